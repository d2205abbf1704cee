"""Which tags a word may have: its counts in the treebank, smoothed with what its form suggests."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.chart.grammar import Derivations, Grammar
from pgsolver.sources.chart.treebank import Treebank
from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.sources.unknown_words import RARE, UnknownWords

_GUESS_WEIGHT = 0.5  # the occurrences that a word's form counts for
_CASE_WEIGHT = 2.0  # the same, for the guess against the word's other capitalisation
_FAMILIAR = 50  # a word seen more often has only the tags that it was seen with
_UNLIKELY = 2e-3  # a tag this much less likely than the best, and never seen with the word, is not tried


class Lexicon(TagDictionary):
    """Tag t is the grammar's symbol ``first_tag + t``."""

    def __init__(self, words: list[str], entries: Indices, tag_count: int) -> None:
        super().__init__(words, entries, tag_count)
        totals = np.bincount(entries[:, 1], entries[:, 2], tag_count)
        self._prior: Floats = totals / totals.sum()
        self._usual_weights = lru_cache(1 << 14)(self._likely_weights)

    @classmethod
    def of(cls, treebank: Treebank, grammar: Grammar, derivations: Derivations) -> Lexicon:
        is_word = treebank.word >= 0
        return cls.count(treebank.words, treebank.word[is_word], derivations.tag[is_word], len(grammar.tags))

    def weights(self, words: Sequence[str], allowed: Sequence[Sequence[int]]) -> Floats:
        """P(tag | word) / P(tag), which is P(word | tag) up to a factor for each word. Shape (words, tags).

        A word with `allowed` tags has those and no other.
        """
        weights = np.zeros((len(words), len(self._prior)))
        for position, (word, tags) in enumerate(zip(words, allowed, strict=True)):
            if tags:
                weights[position, tags] = (self._probabilities(word, position == 0) / self._prior)[list(tags)]
            else:
                weights[position] = self._usual_weights(word, position == 0)
        return weights

    def _likely_weights(self, word: str, first: bool) -> Floats:
        counts = self._counts(word)
        if (total := float(counts.sum())) > _FAMILIAR:
            return counts / (total * self._prior)
        probabilities = self._probabilities(word, first)
        likely = (probabilities >= _UNLIKELY * probabilities.max()) | (counts > 0)
        return np.where(likely, probabilities / self._prior, 0.0)

    def _probabilities(self, word: str, first: bool) -> Floats:
        guess = self._unknown.probabilities(word)
        if (lower := word.lower()) != word:
            if first and word == word.capitalize():  # this capital may say nothing of the word
                guess = (guess + self._unknown.probabilities(lower)) / 2
            guess = _smooth(self._counts(lower), guess, _CASE_WEIGHT)
        return _smooth(self._counts(word), guess, _GUESS_WEIGHT)

    def _counts(self, word: str) -> Floats:
        counts, entries = np.zeros(self.tag_count), self.entries_of(word)
        counts[entries[:, 1]] = entries[:, 2]
        return counts

    @cached_property
    def _unknown(self) -> UnknownWords:
        rare = self.entries[self.frequencies[self.entries[:, 0]] <= RARE]
        entries = rare if len(rare) else self.entries
        return UnknownWords(((self.words[word], tag) for word, tag, _ in entries.tolist()), len(self._prior))


def _smooth(counts: Floats, prior: Floats, weight: float) -> Floats:
    return (counts + weight * prior) / (float(counts.sum()) + weight)
