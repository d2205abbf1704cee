"""Phrases as examples: which of them read best, and how they are quoted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from pgsolver.trees.spelling import PENN_ESCAPES, unvocalised

Key = TypeVar("Key", bound=Hashable)

_GAP = "…"
_MOST_WORDS = 9  # A longer stretch is quoted with gaps.
_MOST_IN_CHILD = 3
_ODD = 5


class Piece(NamedTuple):
    """Some words of an example. They are `marked` if they are a child that the statement speaks of."""

    text: str
    marked: bool


@dataclass(frozen=True)
class Example:
    """A short quotation from the trees. `labels` has the label, or the value at stake, of each marked piece."""

    pieces: tuple[Piece, ...]
    labels: tuple[str, ...]
    sentence: int
    address: str

    @property
    def text(self) -> str:
        """The words, with square brackets around the marked ones."""
        return " ".join(f"[{piece.text}]" if piece.marked else piece.text for piece in self.pieces)


class Child(NamedTuple):
    """The places in its sentence of a child's words, ``[start, end)``, and of its head word."""

    start: int
    end: int
    head: int
    is_phrase: bool


class Occurrence(NamedTuple):
    """Some children of one phrase, in the sentence that has these `words`."""

    words: Sequence[str]
    children: tuple[Child, ...]
    sentence: int
    address: str

    def cost(self, places: Collection[int] = ()) -> int:
        """How badly these children, or all, would read. A symbol, a figure or an acronym counts for several words.

        So does a phrase of one word, which may have lost the others with an empty element.
        """
        start, end = self._stretch(places)
        stubs = sum(child.is_phrase and start <= child.start == child.end - 1 < end for child in self.children)
        return end - start + 2 * stubs + _ODD * sum(map(_is_odd, self.words[start:end]))

    def quoted(self, places: Collection[int], labels: Sequence[str], shown: Collection[int] = ()) -> Example:
        """The stretch that holds the `shown` children, or else all of them, with those at some `places` marked."""
        start, end = self._stretch(shown)
        marked = [self.children[place] for place in places]
        owners = {at: child for child in marked for at in range(child.start, child.end)}
        pieces = []
        for child, run in groupby(range(start, end), owners.get):
            kept = list(run)
            words = self.words[kept[0] : kept[-1] + 1]
            if end - start > _MOST_WORDS and len(words) > _MOST_IN_CHILD:
                words = list(self._abridged(child)) if child else [words[0], _GAP, words[-1]]
            pieces.append(Piece(" ".join(PENN_ESCAPES.get(word, word) for word in words), child is not None))
        return Example(tuple(pieces), tuple(labels), self.sentence, self.address)

    def _stretch(self, places: Collection[int]) -> tuple[int, int]:
        children = [self.children[place] for place in places] or self.children
        return min(child.start for child in children), max(child.end for child in children)

    def _abridged(self, child: Child) -> Iterator[str]:
        """Its first two words and its head."""
        kept = {child.start, child.start + 1, child.head}
        for is_kept, run in groupby(range(child.start, child.end), kept.__contains__):
            yield from (self.words[at] for at in run) if is_kept else [_GAP]


@lru_cache(1 << 16)
def _is_odd(word: str) -> bool:
    letters = unvocalised(word).replace("'", "")
    return not letters.isalpha() or letters.isupper() or letters[1:] != letters[1:].lower()


def without_lemmas(words: list[str]) -> list[str]:
    """Some treebanks join each word to its lemma, as in ``menn-maður``. Then every word has a hyphen."""
    parts = [word.split("-") for word in words]
    if len(words) > 1 and all(len(own) > 1 and own[0] for own in parts):
        return ["-".join(own[: len(own) // 2]) for own in parts]
    return words


@dataclass
class Attested(Generic[Key]):
    """How often each of some things occurs, and the occurrence of it that reads best."""

    counts: Counter[Key] = field(default_factory=Counter)
    best: dict[Key, tuple[int, Occurrence]] = field(default_factory=dict)

    def add(self, key: Key, occurrence: Occurrence, cost: int, count: int = 1) -> None:
        """Note that it occurs. Of two occurrences that cost the same, the earlier stays."""
        self.counts[key] += count
        if key not in self.best or cost < self.best[key][0]:
            self.best[key] = cost, occurrence

    def only(self, keep: Callable[[Key], bool]) -> Attested[Key]:
        """The part whose keys pass a test."""
        best = {key: found for key, found in self.best.items() if keep(key)}
        return Attested(Counter({key: self.counts[key] for key in best}), best)

    def update(self, other: Attested[Key]) -> None:
        """Add what a later batch has."""
        for key, (cost, occurrence) in other.best.items():
            self.add(key, occurrence, cost, other.counts[key])
