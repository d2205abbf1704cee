"""The tag dictionary: how often a treebank has each word with each tag."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from pgsolver.sources.arrays import (
    Floats,
    Indices,
    check_counts,
    check_indices,
    check_shape,
    distinct_rows,
    slice_starts,
)
from pgsolver.sources.interface import Parameters
from pgsolver.sources.unknown_words import known_spelling


class TagDictionary:
    """`entries` has sorted rows (word, tag, count)."""

    def __init__(self, words: list[str], entries: Indices, tag_count: int) -> None:
        self.words, self.entries, self.tag_count = words, entries, tag_count
        self.numbers = {word: number for number, word in enumerate(words)}
        self._starts = slice_starts(entries[:, 0], len(words))

    @classmethod
    def count(cls, words: list[str], occurrences: Indices, tags: Indices, tag_count: int) -> Self:
        """From the number and the tag of each running word."""
        pairs, counts, _ = distinct_rows(occurrences, tags)
        return cls(words, np.column_stack([pairs, counts]), tag_count)

    @classmethod
    def of_sentences(cls, sentences: Sequence[Sequence[str]], tags: Indices, tag_count: int) -> Self:
        running = [word for words in sentences for word in words]
        numbers = {word: number for number, word in enumerate(sorted(set(running)))}
        return cls.count(list(numbers), np.array([numbers[word] for word in running], np.int32), tags, tag_count)

    def spelling(self, word: str) -> str:
        """The word as the treebank writes it."""
        return known_spelling(word, self.numbers)

    def knows(self, word: str) -> bool:
        return self.spelling(word) in self.numbers

    def tag_counts(self, tags: Sequence[str]) -> Counter[tuple[str, str]]:
        """The count of each (word, tag). `tags` names the tags by their numbers, and several may share a name."""
        counts: Counter[tuple[str, str]] = Counter()
        for word, tag, count in self.entries.tolist():
            counts[self.words[word], tags[tag]] += count
        return counts

    def numbered(self, words: Sequence[str]) -> Indices:
        """The words' numbers; an unknown word has the one after the last."""
        return np.array([self.numbers.get(word, len(self.words)) for word in words], np.int32)

    def entries_of(self, word: str) -> Indices:
        """The rows of a word; none if it is unknown."""
        number = self.numbers.get(word)
        return self.entries[:0] if number is None else self.entries[self._starts[number] : self._starts[number + 1]]

    @cached_property
    def frequencies(self) -> Floats:
        """How often each word occurred. Shape (words,)."""
        return np.bincount(self.entries[:, 0], self.entries[:, 2], len(self.words)).astype(np.float64)

    def parameters(self) -> Parameters:
        return Parameters({"words": self.words}, {"lexicon": self.entries})

    @classmethod
    def from_parameters(cls, parameters: Parameters, tag_count: int) -> Self:
        words, entries = parameters.values["words"], parameters.arrays["lexicon"]
        check_shape(entries, None, 3)
        check_indices(entries[:, :2], np.array([len(words), tag_count]))
        check_counts(entries[:, 2])
        steps = np.diff(entries[:, 0], prepend=-1, append=len(words))
        if steps.min() < 0 or steps.max() > 1:
            raise ValueError("the lexicon's entries do not fit its words")
        return cls(words, entries, tag_count)
