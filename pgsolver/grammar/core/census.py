"""Every child of every phrase of a treebank, with what a pattern may ask of it, as rows of numbers in a file."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import count
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.grammar.productions import child_features, role_features, side_of, whole_of, word_features
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

Ints = NDArray[np.intp]
Rows = NDArray[np.int32]

# A row has the child's place in its phrase, and then the numbers of five values.
PLACE, CATEGORY, LABEL, MARKS, WORDS, CHILDREN = range(6)
_WIDTH = 6
_SAMPLE = 1_000_000  # The search reads about this many children at most, which bounds its time and its memory.


class Batch(NamedTuple):
    """The rows of some sentences, which number the `values`; and the count of each (word, part of speech)."""

    rows: Rows
    values: list[Any]
    tagged_words: Counter[tuple[str, str]]


def batch_of(view: View, trees: Iterable[tuple[Sentence, Normalised]]) -> Batch:
    """Describe the children of the phrases of some sentences."""
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    marks: dict[tuple[str, str, str], int] = {}
    rows: list[int] = []
    tagged_words: Counter[tuple[str, str]] = Counter()
    childless, is_dependency = numbers[()], view.kind.marks_heads
    for sentence, normalised in trees:
        tagged_words.update((word.source.word or "", view.category(word)) for word in normalised.words)
        # Each node has its head word, and the numbers of that word and of its own children.
        known: dict[Node, tuple[Node, int, int]] = {}
        for phrase in normalised.phrases:
            category, head = numbers[view.category_label(phrase.source.label)], view.head(phrase)
            # In phrase structure, the head's tag says what matters of a child's insides.
            below = numbers[tuple(sorted(set(child_features(phrase, view))))] if is_dependency else childless
            for place, child in enumerate(phrase.children):
                word, spelling, children = known.get(child) or (
                    child,
                    numbers[word_features(child.source.word or "", sentence.lemma(child))],
                    childless,
                )
                whole = whole_of(child, phrase, view) if is_dependency else child
                key = word.source.label, whole.source.label, side_of(place, head)
                if key not in marks:
                    role = role_features(view, view.category(word), *key[1:])
                    marks[key] = numbers[view.tag_features(word.source.label) + role]
                rows += place, category, numbers[child.label], marks[key], spelling, children
                if place == head:
                    known[phrase] = word, spelling, below
    return Batch(np.array(rows, np.int32).reshape(-1, _WIDTH), list(numbers), tagged_words)


def counted_pairs(first: NDArray[np.integer], second: NDArray[np.integer]) -> list[tuple[tuple[int, int], int]]:
    """The distinct pairs of numbers in two columns, each with its count."""
    keys, counts = np.unique(first.astype(np.int64) << 32 | second, return_counts=True)
    return [(divmod(key, 1 << 32), count) for key, count in zip(keys.tolist(), counts.tolist(), strict=True)]


class Census:
    """The rows go to an empty scratch `file`, so that memory grows with the vocabulary and not with the treebank."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._numbers: dict[Any, int] = defaultdict(count().__next__)
        self._sizes: list[int] = []
        self.tagged_words: Counter[tuple[str, str]] = Counter()

    def add(self, batch: Batch) -> None:
        rows = batch.rows.copy()
        rows[:, CATEGORY:] = np.array([self._numbers[value] for value in batch.values])[rows[:, CATEGORY:]]
        self._file.write(rows.tobytes())
        self._sizes.append(len(rows))
        self.tagged_words.update(batch.tagged_words)

    @property
    def values(self) -> list[Any]:
        """What the numbers stand for: the name of a category or a label, or else features."""
        return list(self._numbers)

    def parts(self) -> Iterator[Rows]:
        """All the rows, in parts of whole batches. Each part is a sample from all over the treebank."""
        ends = np.cumsum([0, *self._sizes]) * _WIDTH * 4
        stride = -(-sum(self._sizes) // _SAMPLE)
        for first in range(stride):
            data = bytearray()
            for start, end in zip(ends[first:-1:stride], ends[first + 1 :: stride], strict=True):
                self._file.seek(start)
                data += self._file.read(end - start)
            yield np.frombuffer(data, np.int32).reshape(-1, _WIDTH)
