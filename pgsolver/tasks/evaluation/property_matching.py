"""Precision and recall of satisfied properties.

A property that a test phrase satisfies is matched when a gold phrase of the same category and span satisfies it too.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.properties import PropertyKey, PropertyType
from pgsolver.grammar.selection import plain_grammar
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.coverage import LabelCounts, warn_of_unknown_labels
from pgsolver.tasks.evaluation.parseval import Bracket, Matches, band_of, pooled
from pgsolver.trees.sentence import Sentence

Productions = tuple[Production, ...]  # those of one category over one span: several in a chain such as NP → NP
ByType = dict[PropertyType, Matches]


@dataclass(frozen=True)
class PropertyScores:
    """Categories come commonest first; `by_length` is keyed by a band's longest length."""

    by_type: ByType
    by_category: dict[str, ByType]
    by_length: dict[int, ByType]

    @property
    def total(self) -> Matches:
        return pooled(self.by_type.values())


@dataclass
class PropertyCounts:
    """How often gold and test productions met over a span, by length band and category. Few pairs are distinct."""

    pairs: Counter[tuple[int, str, Productions, Productions]] = field(default_factory=Counter)
    gold_labels: LabelCounts = field(default_factory=LabelCounts)
    test_labels: LabelCounts = field(default_factory=LabelCounts)

    def update(self, other: PropertyCounts) -> None:
        self.pairs.update(other.pairs)
        self.gold_labels.update(other.gold_labels)
        self.test_labels.update(other.test_labels)


class PropertyMatcher:
    """The gold trees go through the mapping too if, going by `gold_sample`, they have the parsers' tags."""

    def __init__(self, grammar: GrammarLike, mapping: MappingLike, gold_sample: Sequence[Sentence]) -> None:
        # Categories of particular heads would make a wrong tag cost a phrase all its properties.
        self._test = Checker(plain_grammar(Checker(grammar).grammar), mapping)
        self._gold = self._test
        self.test_only_mapping = None
        if self._test.mapping is not None:
            direct = Checker(self._test.grammar)
            tags = [tag for sentence in gold_sample if sentence.tree for _, tag in sentence.tree.tagged()]
            known = sum(direct.readings(tag)[0] in direct.grammar.labels for tag in tags)
            if known >= sum(bool(self._test.mapping.readings(tag)) for tag in tags):
                self._gold, self.test_only_mapping = direct, self._test.mapping

    def count(self, gold: Sequence[Sentence], outputs: Iterable[Sequence[Sentence]]) -> list[PropertyCounts]:
        expected = self._gold.analyse(gold)
        return [_count(expected, self._test.analyse(parses)) for parses in outputs]

    def scores(self, counts: PropertyCounts) -> PropertyScores:
        for checker, labels in ((self._gold, counts.gold_labels), (self._test, counts.test_labels)):
            warn_of_unknown_labels(labels, checker.grammar, checker.view, checker.readings)
        types = self._test.grammar.counts
        match = cache(self._match)
        cells: defaultdict[tuple[int | str | None, PropertyType], list[Matches]] = defaultdict(list)
        phrases: Counter[str] = Counter()
        self._test.characterizer.characterize([each for *_, gold, test in counts.pairs for each in (*gold, *test)])
        for (band, category, gold, test), times in counts.pairs.items():
            phrases[category] += times * len(gold)
            for kind, matches in match(gold, test).items():
                scaled = Matches(*(times * count for count in matches))
                for row in (None, band, category):
                    cells[row, kind].append(scaled)

        def by_type(row: int | str | None) -> ByType:
            return {kind: pooled(cells[row, kind]) for kind in types}

        described = sorted(phrases.keys() & self._test.grammar.categories, key=lambda name: (-phrases[name], name))
        bands = sorted({band for band, *_ in counts.pairs})
        return PropertyScores(
            by_type(None), {name: by_type(name) for name in described}, {b: by_type(b) for b in bands}
        )

    def _match(self, gold: Productions, test: Productions) -> ByType:
        expected, found = self._satisfied(gold), self._satisfied(test)
        sides = [Counter(key[1] for key in side.elements()) for side in (expected, found, expected & found)]
        return {kind: Matches(*(side[kind] for side in sides)) for kind in sides[0] | sides[1]}

    def _satisfied(self, productions: Productions) -> Counter[PropertyKey]:
        return Counter(
            prop.key for each in self._test.characterizer.characterize(productions) for prop in each.satisfied
        )


def _count(gold: list[Analysis], test: list[Analysis]) -> PropertyCounts:
    counts = PropertyCounts(gold_labels=LabelCounts.of(gold), test_labels=LabelCounts.of(test))
    for right, given in zip(gold, test, strict=True):
        band = band_of(len(right.normalised.words))
        expected, found = _by_bracket(right), _by_bracket(given)
        for bracket in expected | found:
            counts.pairs[band, bracket[0], expected.get(bracket, ()), found.get(bracket, ())] += 1
    return counts


def _by_bracket(analysis: Analysis) -> dict[Bracket, Productions]:
    productions: dict[Bracket, Productions] = {}
    for phrase, characterization in zip(analysis.normalised.phrases, analysis.characterizations, strict=True):
        bracket = characterization.production.category, phrase.start, phrase.end
        productions[bracket] = (*productions.get(bracket, ()), characterization.production)
    return productions
