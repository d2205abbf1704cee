"""What the tasks ask of a source of candidates."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, Self

from pgsolver.trees.arcs import ArcCandidates, arcs_of, summed
from pgsolver.trees.candidates import Candidates, Span
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.surface import Written

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pgsolver.sources.morphology.analyser import Analyser

_TREES, _WIDE_TREES = 8, 32  # So many of the best trees give their arcs.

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


class Checkpoint(Protocol):
    """Where an unfinished run is kept. It must refuse to load one of other trees or settings."""

    def load(self) -> Parameters | None: ...

    def save(self, parameters: Parameters) -> None: ...


class Source(ABC):
    """A trained parser, which offers candidates for the solver to choose among."""

    batch_size: ClassVar[int] = 50  # It works best on this many sentences at a time.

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

    def prepare(self) -> None:  # noqa: B027
        """Fetch and check what the source needs beside its model, before the work is shared out."""

    def read_ahead(self, sentences: Iterable[Sequence[str]]) -> None:  # noqa: B027
        """These sentences will be asked about next. It changes no answer."""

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


class ArcLimits(NamedTuple):
    """The (dependent, head) pairs that a tree must have, and must not. If `wide`, unlikely arcs are wanted too."""

    required: Sequence[Span] = ()
    forbidden: Sequence[Span] = ()
    wide: bool = False


class DependencySource(Source):
    analyser: Analyser | None  # It finds the words of raw text, and their lemmas.
    scores_arcs: ClassVar[bool] = False  # If not, it ranks whole trees.

    @abstractmethod
    def segment(self, text: str) -> list[Written]:
        """The tokens of raw text. It is an error if the source has not learned to find them."""

    @abstractmethod
    def candidates(self, sentence: DependencyTree, count: int) -> list[ScoredTree]:
        """From one to `count` different trees, best first. Probabilities are relative to what the search kept.

        Words without a part of speech are tagged first.
        """

    def parse_all(self, sentences: Sequence[DependencyTree], count: int) -> list[list[ScoredTree]]:
        """The `candidates` of each sentence. For the checker, whose tags are always predicted ones."""
        self.read_ahead([token.form for token in sentence.tokens] for sentence in sentences)
        return [self.candidates(sentence, count) for sentence in sentences]

    def arcs(self, sentence: DependencyTree, limits: ArcLimits) -> ArcCandidates:
        """The likely arcs of one word or more. A source may let the `limits` guide it, and need not keep them."""
        trees = self.candidates(sentence, _WIDE_TREES if limits.wide else _TREES)
        arcs = (arc for tree, probability in trees for arc in arcs_of(tree, probability))
        return ArcCandidates(trees[0].tree, summed(arcs, 1 / sum(probability for _, probability in trees)))
