"""The change that turns one form of a word into another, in a way that carries over to other words."""

from functools import lru_cache
from typing import NamedTuple

from pgsolver.trees.spelling import shared_ending


class AffixChange(NamedTuple):
    """What is taken from and added to each end of a word."""

    old_prefix: str = ""
    new_prefix: str = ""
    old_suffix: str = ""
    new_suffix: str = ""

    def apply(self, word: str) -> str | None:
        """None if the word lacks the old affixes, or nothing would be left of it."""
        start, end = len(self.old_prefix), len(word) - len(self.old_suffix)
        if start < end and word.startswith(self.old_prefix) and word.endswith(self.old_suffix):
            return self.new_prefix + word[start:end] + self.new_suffix
        return None


@lru_cache(1 << 16)
def change_between(old: str, new: str) -> AffixChange:
    """The change that keeps the longest stem. Between unrelated forms it applies to no word."""
    stem, at, to = shared_ending(old[::-1], new[::-1]), 0, 0
    for start in range(len(old)):
        while start + stem < len(old) and (found := new.find(old[start : start + stem + 1])) >= 0:
            stem, at, to = stem + 1, start, found
    return AffixChange(old[:at], new[:to], old[at + stem :], new[to + stem :])
