"""What the tasks ask of a source of candidates."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from pgsolver.trees.candidates import Candidates, Span
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.surface import Written

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Called with the name of a stage, the steps done in it and its steps in all.
Progress = Callable[[str, int, int], None]
# These are the tags that each word may have; an empty entry allows any.
Tags = Sequence[Sequence[str]] | None


def no_progress(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller that shows none."""


class Parameters(NamedTuple):
    """All that a trained source stores: JSON values and numeric arrays, so that loading runs no code."""

    values: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def merged(*parts: Parameters) -> Parameters:
    values = {name: value for part in parts for name, value in part.values.items()}
    return Parameters(values, {name: array for part in parts for name, array in part.arrays.items()})


class Source(ABC):
    """A trained parser, which offers candidates for the solver to choose among."""

    @abstractmethod
    def parameters(self) -> Parameters: ...

    @classmethod
    @abstractmethod
    def from_parameters(cls, parameters: Parameters) -> Self: ...

    @abstractmethod
    def knows(self, word: str) -> bool:
        """Whether the word occurred in training."""

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        """How often each (word, part of speech) occurred in training; empty if the source has not kept that."""
        return {}

    def tuned(self, **changes: Any) -> Self:
        """The same source under other values of the settings that can change after training."""
        return replace(self, **changes)  # type: ignore[type-var]


class PhraseSource(Source):
    @abstractmethod
    def candidates(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        """Never fails on one word or more. A source of whole trees offers nothing that crosses one of `brackets`."""


class ViterbiSource(PhraseSource):
    @abstractmethod
    def viterbi(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        """Like `candidates`, but `best` is the tree of the most probable derivation."""


class Restrictions(NamedTuple):
    """For a chart parser: the tags that each word may have, and the spans that no phrase may cross."""

    tags: list[list[str]]
    brackets: list[Span]


class ChunkSource(PhraseSource):
    @abstractmethod
    def restrictions(self, words: Sequence[str], tags: Tags = None) -> Restrictions: ...


class ScoredTree(NamedTuple):
    tree: DependencyTree
    probability: float


class DependencySource(Source):
    @abstractmethod
    def segment(self, text: str) -> list[Written]:
        """The tokens of raw text. It is an error if the source has not learned to find them."""

    @abstractmethod
    def candidates(self, sentence: DependencyTree, count: int) -> list[ScoredTree]:
        """From one to `count` different trees, best first. Probabilities are relative to what the search kept.

        Words without a part of speech are tagged first.
        """
