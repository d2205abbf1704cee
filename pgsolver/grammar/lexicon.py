"""The parts of speech that a treebank gives each word, by which a repair avoids tags that a word never has."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pgsolver.trees.spelling import key_of

_DIGITS = re.compile(r"\d+")
_SIZEABLE = 10_000  # With fewer running words, even articles and prepositions are still turning up.
# A class is closed if words seen once are at most this share of its occurrences, and it has at most this share of them.
_NEW_IN_CLASS, _OF_ALL_NEW = 0.03, 0.01


@dataclass(frozen=True)
class Lexicon:
    """`entries` has, for each word, how often it had each part of speech.

    Capitals and spelling variants do not count, and all numbers of one shape are one word: ``3.14`` is ``0.0``.
    """

    entries: Mapping[str, Mapping[str, int]] = field(repr=False, hash=False)

    @classmethod
    def from_counts(cls, counts: Mapping[tuple[str, str], int]) -> Lexicon:
        """From the count of each (word, part of speech). Words with spaces or control characters are left out."""
        entries: dict[str, dict[str, int]] = {}
        for (word, tag), count in counts.items():
            key = _key(word)
            if key and key.isprintable() and " " not in key:
                tags = entries.setdefault(key, {})
                tags[tag] = tags.get(tag, 0) + count
        return cls(entries)

    def __len__(self) -> int:
        return len(self.entries)

    def tags(self, word: str) -> Mapping[str, int]:
        """The word's parts of speech with their counts; none if it is unknown."""
        return self.entries.get(_key(word), {})

    @cached_property
    def tag_counts(self) -> Counter[str]:
        """How many running words had each part of speech."""
        counts: Counter[str] = Counter()
        for tags in self.entries.values():
            for tag, count in tags.items():
                counts[tag] += count
        return counts

    @cached_property
    def closed_tags(self) -> frozenset[str]:
        """The parts of speech that take next to no new words, such as articles.

        A small lexicon shows none, nor does one without its rare words.
        """
        once = Counter(tag for tags in self.entries.values() if sum(tags.values()) == 1 for tag in tags)
        if self.tag_counts.total() < _SIZEABLE or not once:
            return frozenset()
        return frozenset(
            tag
            for tag, count in self.tag_counts.items()
            if once[tag] <= min(_NEW_IN_CLASS * count, _OF_ALL_NEW * once.total())
        )


def _key(word: str) -> str:
    return _DIGITS.sub("0", key_of(word))
