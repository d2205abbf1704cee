"""What the tasks ask of a source of candidates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

from pgsolver.trees.candidates import Candidates

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Called with the name of a stage, the steps done in it and its steps in all.
Progress = Callable[[str, int, int], None]


def no_progress(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller that shows none."""


class Parameters(NamedTuple):
    """All that a trained source stores: JSON values and numeric arrays, so that loading runs no code."""

    values: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def merged(*parts: Parameters) -> Parameters:
    values = {name: value for part in parts for name, value in part.values.items()}
    return Parameters(values, {name: array for part in parts for name, array in part.arrays.items()})


class Source(Protocol):
    def candidates(self, words: Sequence[str], tags: Sequence[Sequence[str]] | None = None) -> Candidates:
        """Never fails on one word or more. `tags` gives each word's allowed tags; an empty entry allows any."""

    def knows(self, word: str) -> bool:
        """Whether the word occurred in training."""

    def parameters(self) -> Parameters: ...

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self: ...
