"""The conditions that may be put on the children of one category, and which children meet them."""

from collections import Counter
from collections.abc import Collection
from enum import IntEnum
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.grammar.core.census import CHILDREN, MARKS, WORDS, Ints, counted_pairs
from pgsolver.grammar.core.inflection import Inflection
from pgsolver.grammar.core.phrases import Bools, Phrases
from pgsolver.grammar.patterns import CONTEXT_FEATURES, FUNCTION, HAS, LEMMA, POS, SISTER, WORD, Condition
from pgsolver.trees.view import View

Pair = tuple[str, str]

_LEAST = 8  # Fewer children cannot show that they are an exception.
_MOST_WORDS, _MOST_SISTERS = 40, 62
_CONTROLLERS = ("noun", "pronoun")  # These are types of the tagset.


class Role(IntEnum):
    SOURCE = 0
    TARGET = 1


class Test(NamedTuple):
    """A condition on one end of a property."""

    role: Role
    condition: Condition


class Options(NamedTuple):
    """`meets` has a row for each condition and a column for each kind of child; `kinds` has each child's kind."""

    conditions: list[Condition]
    meets: Bools
    kinds: NDArray[np.integer]


class Conditions:
    """`features` are the morphological ones that may be asked about; `closed_tags` are those of function words."""

    def __init__(
        self,
        phrases: Phrases,
        view: View,
        inflection: Inflection,
        features: Collection[str],
        closed_tags: Collection[str],
    ) -> None:
        self.phrases, self.view, self.inflection = phrases, view, inflection
        self._features, self._closed_tags = features, closed_tags
        self._function_words: set[Pair] = set()
        self.of, self.is_nominal = cache(self._of), cache(self._is_nominal)

    def is_content_word(self, condition: Condition) -> bool:
        """A rule about one of these is more often a fact about the texts than about the language."""
        return condition.feature in (WORD, LEMMA) and (condition.feature, *condition.values) not in self._function_words

    def is_convention(self, label: str) -> bool:
        """In a dependency tree there is always a head, and where punctuation is attached says little."""
        return self.view.kind.marks_heads and (self.view.kind.is_head(label) or self.view.tagset.is_punctuation(label))

    @cached_property
    def sisters(self) -> Options:
        """The labels that a child's phrase has, or lacks."""
        phrases = self.phrases
        labels = [label for label, count in phrases.labels.items() if count >= _LEAST and not self.is_convention(label)]
        labels, sets = labels[:_MOST_SISTERS], np.zeros(len(phrases), np.int64)
        for bit, label in enumerate(labels):
            sets[phrases.phrase[phrases.labelled(label)]] |= 1 << bit
        distinct, kinds = np.unique(sets, return_inverse=True)
        meets = (distinct >> np.arange(len(labels))[:, None] & 1).astype(bool)
        return self._options([(SISTER, label) for label in labels], meets, kinds[phrases.phrase])

    def _is_nominal(self, label: str) -> bool:
        """Whether the children with a label are mostly headed by nouns and pronouns, which control agreement."""
        tags, tag_of = self.phrases.feature(POS)
        nominal = np.array([self.view.tagset.is_of_type(tag, _CONTROLLERS) for tag in tags])
        return bool(nominal[tag_of[self.phrases.labelled(label)]].mean() > 0.5)

    def _of(self, label: str) -> Options:
        """What can be asked of the children with a label."""
        values, own = self.phrases.values, np.flatnonzero(self.phrases.labelled(label))
        marks, children, spellings = self.phrases.rows[own][:, [MARKS, CHILDREN, WORDS]].astype(np.int64).T
        words = self._frequent_words(marks, spellings)
        # The other words are all alike, which leaves few kinds of children.
        spellings[~np.isin(spellings, list(words))] = 0
        shapes = np.unique(marks << 32 | children, return_inverse=True)[1]
        _, first, inverse, counts = np.unique(shapes << 32 | spellings, True, True, True)
        borne = [{*values[marks[at]], *values[children[at]], *words.get(spellings[at], ())} for at in first]
        seen: Counter[Pair] = Counter()
        for pairs, count in zip(borne, counts.tolist(), strict=True):
            seen.update(dict.fromkeys(pairs, count))
        asked = [
            pair for pair, count in seen.items() if _LEAST <= count <= len(own) - _LEAST and self._may_ask(label, *pair)
        ]
        # Of two conditions that the same children meet, the one that a linguist would name stands for both.
        columns: dict[bytes, Pair] = {}
        for pair in sorted(
            asked, key=lambda pair: (pair[0] in CONTEXT_FEATURES, pair[0] != POS, pair[0] == LEMMA, pair)
        ):
            columns.setdefault(bytes([pair in pairs for pairs in borne]), pair)
        kinds = np.zeros(len(self.phrases.rows), np.int32)
        kinds[own] = inverse
        meets = np.frombuffer(b"".join(columns), bool).reshape(len(columns), len(borne))
        return self._options(list(columns.values()), meets, kinds)

    def _options(self, pairs: list[Pair], meets: Bools, kinds: NDArray[np.integer]) -> Options:
        """Each condition, and its negation where that means the same in other trees.

        To lack a value is also to be unmarked for it, and most parsers write no function tags.
        """
        negatable = (POS, HAS, SISTER, WORD, LEMMA, *[FUNCTION] * self.view.kind.marks_heads)
        conditions = [Condition(feature, (value,)) for feature, value in pairs]
        negated = [at for at, condition in enumerate(conditions) if condition.feature in negatable]
        conditions += [conditions[at]._replace(negated=True) for at in negated]
        return Options(conditions, np.concatenate([meets, ~meets[negated]]), kinds)

    def _may_ask(self, label: str, feature: str, value: str) -> bool:
        if feature == HAS:
            return not self.is_convention(value)
        if feature == POS and not self.view.kind.marks_heads:
            # A tag that reaches a phrase only from further down is there for want of a better head.
            return (label, value) in self.inflection.heads
        return feature in CONTEXT_FEATURES or feature in self._features

    def _frequent_words(self, marks: Ints, spellings: Ints) -> dict[int, list[Pair]]:
        """For the number of each frequent word, those of its form and its lemma that are frequent."""
        values = self.phrases.values
        is_closed = cache(lambda number: not self._closed_tags or dict(values[number])[POS] in self._closed_tags)
        entries = counted_pairs(marks, spellings)
        seen: Counter[Pair] = Counter()
        closed: Counter[Pair] = Counter()
        for (own, word), count in entries:
            for pair in values[word]:
                seen[pair] += count
                closed[pair] += count * is_closed(own)
        ranked = sorted((pair for pair in seen if seen[pair] >= _LEAST), key=lambda pair: (-seen[pair], pair))
        ranked = [pair for pair in ranked if any(map(str.isalpha, pair[1]))]
        frequent = {pair for name in (WORD, LEMMA) for pair in [own for own in ranked if own[0] == name][:_MOST_WORDS]}
        self._function_words.update(pair for pair in frequent if 2 * closed[pair] > seen[pair])
        found = {word: [pair for pair in values[word] if pair in frequent] for (_, word), _ in entries}
        return {word: pairs for word, pairs in found.items() if pairs}
