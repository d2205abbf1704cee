"""PARSEVAL: labelled brackets of a test tree against those of a gold tree.

The conventions are evalb's COLLINS settings, except that the gold tags decide what is punctuation. So a tagging error
cannot change a sentence's length, and every sentence is scored.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple, Protocol

from pgsolver.errors import PgsolverError
from pgsolver.trees.candidates import Candidate
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.view import View

Bracket = tuple[str, int, int]

BAND = 10
_PUNCTUATION = frozenset({",", ":", "``", "''", ".", "PONCT", "PUNC", "PUNCT", "PU", "$,", "$.", "$("})
# Penn tagsets call these punctuation, but published scores count them as words.
_SCORED_AS_WORDS = frozenset({"-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-", "HYPH", "NFP"})
_SAME_LABEL = {"PRT": "ADVP"}


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0


def band_of(length: int) -> int:
    """A length band goes by its longest length."""
    return max(-(-length // BAND), 1) * BAND


def band_name(band: int) -> str:
    return f"{band - BAND + 1}-{band}"


class Matches(NamedTuple):
    """How many things the gold trees have, how many the test trees have, and how many both have."""

    gold: int = 0
    test: int = 0
    matched: int = 0

    @property
    def precision(self) -> float:
        return percent(self.matched, self.test)

    @property
    def recall(self) -> float:
        return percent(self.matched, self.gold)

    @property
    def f1(self) -> float:
        return percent(2 * self.matched, self.gold + self.test)


def matches_by_label(gold: Counter[str], test: Counter[str], matched: Counter[str]) -> dict[str, Matches]:
    """The commonest gold label comes first."""
    labels = sorted(gold | test, key=lambda label: (-gold[label], label))
    return {label: Matches(gold[label], test[label], matched[label]) for label in labels}


def pooled(matches: Iterable[Matches]) -> Matches:
    return Matches(*map(sum, zip(*matches, strict=True)))


class BracketCounts(NamedTuple):
    """What PARSEVAL counts, for one sentence or for a sum of them. Rates are in percent."""

    sentences: int = 0
    failed: int = 0
    gold: int = 0
    test: int = 0
    matched: int = 0
    exact: int = 0  # sentences with all the gold brackets and no other
    crossing: int = 0  # test brackets that cross a gold one
    uncrossed: int = 0  # parsed sentences with no such bracket
    words: int = 0  # punctuation included: all that a tagger has to tag
    correct_tags: int = 0

    def plus(self, other: BracketCounts) -> BracketCounts:
        return BracketCounts(*map(operator.add, self, other))

    @property
    def brackets(self) -> Matches:
        return Matches(self.gold, self.test, self.matched)

    @property
    def f1(self) -> float:
        return self.brackets.f1

    @property
    def exact_match(self) -> float:
        return percent(self.exact, self.sentences)

    @property
    def average_crossing(self) -> float:
        return self.crossing / max(self.sentences - self.failed, 1)

    @property
    def no_crossing(self) -> float:
        return percent(self.uncrossed, self.sentences - self.failed)

    @property
    def tagging_accuracy(self) -> float:
        return percent(self.correct_tags, self.words)


class Comparison(NamedTuple):
    """One sentence. `length` counts punctuation; the brackets' spans do not."""

    length: int
    counts: BracketCounts
    gold: Counter[Bracket]
    test: Counter[Bracket]


def compare(gold: Normalised, test: Normalised | None, view: View) -> Comparison:
    """Score one sentence; `test` is None for a failed parse, which counts against recall."""
    if test is not None and len(test.words) != len(gold.words):
        raise PgsolverError(f"the gold tree has {len(gold.words)} words and the test tree has {len(test.words)}")
    length, position = len(gold.words), scored_positions([word.label for word in gold.words], view)
    expected = _brackets(gold, position)
    if test is None:
        counts = BracketCounts(sentences=1, failed=1, gold=expected.total(), words=length)
        return Comparison(length, counts, expected, Counter())
    found = _brackets(test, position)
    crossing = count_crossing(expected, (found - expected).elements())
    counts = BracketCounts(
        sentences=1,
        gold=expected.total(),
        test=found.total(),
        matched=(expected & found).total(),
        exact=int(expected == found),
        crossing=crossing,
        uncrossed=int(not crossing),
        words=length,
        correct_tags=sum(right.label == given.label for right, given in zip(gold.words, test.words, strict=True)),
    )
    return Comparison(length, counts, expected, found)


def _is_punctuation(tag: str, view: View) -> bool:
    return tag in _PUNCTUATION or (tag not in _SCORED_AS_WORDS and view.tagset.is_punctuation(tag))


def scored_positions(tags: Iterable[str], view: View) -> list[int]:
    """For each place between words, how many words before it are not punctuation."""
    return [0, *accumulate(not _is_punctuation(tag, view) for tag in tags)]


def scored_bracket(phrase: Node | Candidate, position: Sequence[int]) -> Bracket | None:
    """None for a phrase of punctuation alone."""
    start, end = position[phrase.start], position[phrase.end]
    return (_SAME_LABEL.get(phrase.label, phrase.label), start, end) if start < end else None


def _brackets(tree: Normalised, position: Sequence[int]) -> Counter[Bracket]:
    return Counter(filter(None, (scored_bracket(phrase, position) for phrase in tree.phrases)))


def count_crossing(gold: Iterable[Bracket], test: Iterable[Bracket]) -> int:
    """The test brackets that overlap a gold one with neither inside the other."""
    spans = {(left, right) for _, left, right in gold}
    return sum(
        any(left < start < right < end or start < left < end < right for left, right in spans) for _, start, end in test
    )


@dataclass
class BracketScores:
    """Running totals. `by_length` is keyed by a band's longest length: 10 for 1-10 words, 20 for 11-20."""

    total: BracketCounts = field(default_factory=BracketCounts)
    by_length: dict[int, BracketCounts] = field(default_factory=dict)
    sentences: list[Matches] = field(default_factory=list, repr=False)
    _gold: Counter[str] = field(default_factory=Counter, repr=False)
    _test: Counter[str] = field(default_factory=Counter, repr=False)
    _matched: Counter[str] = field(default_factory=Counter, repr=False)

    def add(self, sentence: Comparison) -> None:
        band = band_of(sentence.length)
        self.total = self.total.plus(sentence.counts)
        self.by_length[band] = self.by_length.get(band, BracketCounts()).plus(sentence.counts)
        self.sentences.append(sentence.counts.brackets)
        self._gold.update(label for label, _, _ in sentence.gold.elements())
        self._test.update(label for label, _, _ in sentence.test.elements())
        self._matched.update(label for label, _, _ in (sentence.gold & sentence.test).elements())

    @property
    def by_category(self) -> dict[str, Matches]:
        return matches_by_label(self._gold, self._test, self._matched)

    def __str__(self) -> str:
        bands = ", ".join(f"{band_name(band)}: {counts.f1:.1f}" for band, counts in sorted(self.by_length.items()))
        return f"F1 {self.total.f1:.2f} ({bands}), tags {self.total.tagging_accuracy:.1f}, failed {self.total.failed}"


class Bootstrap(NamedTuple):
    """The second F1 minus the first, its 95% interval, and the two-sided p-value of there being no difference."""

    difference: float
    low: float
    high: float
    p_value: float
    samples: int


class BySentence(Protocol):
    sentences: list[Matches]


def paired_bootstrap(first: BySentence, second: BySentence, samples: int = 10_000, seed: int = 0) -> Bootstrap:
    """Resample the sentences, the same ones for both parsers (Berg-Kirkpatrick, Burkett and Klein, 2012)."""
    import numpy as np

    pairs = list(zip(first.sentences, second.sentences, strict=True))
    # (sentences, 4): the numerator and the denominator of each parser's F1.
    table = np.array([(2 * a.matched, a.gold + a.test, 2 * b.matched, b.gold + b.test) for a, b in pairs], dtype=float)
    random = np.random.default_rng(seed)
    size = len(pairs)
    sums = np.array([np.bincount(random.integers(size, size=size), minlength=size) @ table for _ in range(samples)])
    differences = 100 * (sums[:, 2] / np.maximum(sums[:, 3], 1) - sums[:, 0] / np.maximum(sums[:, 1], 1))
    observed = pooled(second.sentences).f1 - pooled(first.sentences).f1
    # Centred on the observed difference, the samples show what chance alone would give.
    as_large = int(np.sum(np.abs(differences - observed) >= abs(observed) - 1e-9))
    low, high = np.percentile(differences, [2.5, 97.5])
    return Bootstrap(observed, float(low), float(high), (as_large + 1) / (samples + 1), samples)
