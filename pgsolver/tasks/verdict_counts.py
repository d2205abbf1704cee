"""Verdicts counted over a corpus, and the scores that are made of them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeVar

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization, Index
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import EXCLUSION, Property, PropertyKey, PropertyType
from pgsolver.tasks.estimation.estimate import Estimate, EstimateCounts
from pgsolver.tasks.rates import Rate
from pgsolver.trees.results import Tabular
from pgsolver.trees.sentence import Sentence

Key = TypeVar("Key", bound=Hashable)
Judging = Callable[[list[Sentence]], EstimateCounts]


@dataclass(frozen=True)
class Tally(dict[str, float | None]):
    """It is also a dictionary of its figures, since only from dictionaries does pandas make a table with names."""

    evaluated: int = 0
    violated: int = 0

    def __post_init__(self) -> None:
        self.update(
            evaluated=self.evaluated, satisfied=self.satisfied, violated=self.violated, satisfaction=self.satisfaction,
            violation=self.violation,
        )  # fmt: skip

    @property
    def satisfied(self) -> int:
        return self.evaluated - self.violated

    @property
    def satisfaction(self) -> float | None:
        """Satisfied over evaluated; absent when nothing was evaluated."""
        return self.satisfied / self.evaluated if self.evaluated else None

    @property
    def violation(self) -> float | None:
        return self.violated / self.evaluated if self.evaluated else None

    def __add__(self, other: Tally) -> Tally:
        return Tally(self.evaluated + other.evaluated, self.violated + other.violated)


# Small inputs have the same few tallies thousands of times over, so they share them.
_tally = lru_cache(1 << 12)(Tally)


class Instance(NamedTuple):
    """Where to find a phrase."""

    sentence: int
    address: str
    span: tuple[int, int]
    words: str


class PropertyScore(NamedTuple):
    """The shares are the property's part of the satisfactions, and of the violations, of its category and type."""

    property: Property
    tally: Tally
    satisfaction_share: float | None
    violation_share: float | None
    first_violation: Instance | None


class CategoryScore(NamedTuple):
    phrases: int
    violating_phrases: int
    tally: Tally
    by_type: dict[PropertyType, Tally]


class Rates(NamedTuple):
    """Shares of violation, each with its interval.

    `sentences`, `phrases` and `by_category` count the sentences or the phrases that violate something. The other two
    count evaluations of properties. What was never evaluated has no entry.
    """

    sentences: Rate
    phrases: Rate
    by_category: dict[str, Rate]
    by_type: dict[PropertyType, Rate]
    by_category_type: dict[tuple[str, PropertyType], Rate]


class Difference(NamedTuple):
    """A property that the inputs violate at different rates.

    `tallies` has one for each input, and `outlier` is the place there of the input that is least like the rest.
    The p-value allows for the number of properties and of inputs that were compared.
    """

    property: Property
    tallies: list[Tally]
    outlier: int
    p_value: float


@dataclass(frozen=True)
class Scores(Tabular):
    """`sentences` includes the failed parses and `phrases` the undescribed ones. Categories come commonest first.

    The figures pool all the `inputs`. Scoring by file adds `by_file`, with the scores of each input in the order given,
    and `differences`, with the properties on which they differ beyond chance, the surest first.
    If one was asked for, `estimate` has a model's opinion of the trees' accuracy.
    """

    sentences: int
    failed_parses: int
    words: int
    phrases: int
    violating_sentences: int
    violating_phrases: int
    undescribed_categories: dict[str, int]
    index: Index
    by_type: dict[PropertyType, Tally] = field(repr=False)
    by_category: dict[str, CategoryScore] = field(repr=False)
    by_property: list[PropertyScore] = field(repr=False)
    inputs: int = field(default=1, repr=False, compare=False)
    by_file: list[FileScores] = field(default_factory=list, repr=False)
    differences: list[Difference] = field(default_factory=list, repr=False)
    estimate: Estimate | None = field(default=None, repr=False)

    @property
    def estimated_f1(self) -> float | None:
        """In percent; for dependency trees, LAS. Absent without an estimate."""
        return self.estimate.total.f1 if self.estimate and self.estimate.total.found else None

    @property
    def undescribed(self) -> int:
        return sum(self.undescribed_categories.values())

    def most_violated(self) -> list[PropertyScore]:
        violated = [score for score in self.by_property if score.tally.violated]
        return sorted(violated, key=lambda score: (-score.tally.violated, -score.property.weight))


@dataclass(frozen=True, kw_only=True)
class FileScores(Scores):
    """The scores of one input among several. `file` is its name as it was given."""

    file: str
    rates: Rates = field(repr=False)


@dataclass
class VerdictCounts:
    """Verdicts counted over some sentences, in a form that adds up across batches."""

    totals: Counter[str] = field(default_factory=Counter)
    phrases: Counter[str] = field(default_factory=Counter)
    violating: Counter[str] = field(default_factory=Counter)
    upheld: Counter[PropertyKey] = field(default_factory=Counter)
    violated: Counter[PropertyKey] = field(default_factory=Counter)
    having: Counter[tuple[str, str]] = field(default_factory=Counter)  # phrases of a category that have a label
    instances: dict[PropertyKey, Instance] = field(default_factory=dict)
    estimate: EstimateCounts | None = None

    @staticmethod
    def of(analyses: list[Analysis], judge: Judging | None = None) -> VerdictCounts:
        counts = VerdictCounts(estimate=judge([analysis.sentence for analysis in analyses]) if judge else None)
        distinct: Counter[Characterization] = Counter()
        for analysis in analyses:
            distinct.update(analysis.characterizations)
            counts._add_sentence(analysis)
        for characterization, count in distinct.items():
            counts._add_phrases(characterization, count)
        return counts

    def _add_sentence(self, analysis: Analysis) -> None:
        sentence = analysis.sentence
        self.totals["sentences"] += 1
        self.totals["failed"] += sentence.tree is None
        self.totals["words"] += len(analysis.normalised.words)
        if analysis.violates:
            self.totals["violating"] += 1
            for phrase, prop in analysis.violations():
                if prop.key not in self.instances:
                    words = " ".join(analysis.words[slice(*phrase.span)])
                    self.instances[prop.key] = Instance(sentence.number, sentence.address, phrase.span, words)

    def _add_phrases(self, characterization: Characterization, count: int) -> None:
        category = characterization.production.category
        self.phrases[category] += count
        for label in characterization.present:
            self.having[category, label] += count
        for prop in characterization.upheld:
            self.upheld[prop.key] += count
        for prop in characterization.violated:
            self.violated[prop.key] += count
        if characterization.violated:
            self.violating[category] += count

    def update(self, other: VerdictCounts) -> None:
        for name in ("totals", "phrases", "violating", "upheld", "violated", "having"):
            getattr(self, name).update(getattr(other, name))
        for key, instance in other.instances.items():
            self.instances.setdefault(key, instance)
        self.estimate = other.estimate.plus(self.estimate) if other.estimate else self.estimate

    def tally(self, prop: Property) -> Tally:
        violated = self.violated[prop.key]
        if prop.type is EXCLUSION:
            either = self.having[prop.category, prop.source] + self.having[prop.category, prop.target] - violated
            return _tally(either, violated)
        return _tally(self.upheld[prop.key] + violated, violated)

    def scores(self, grammar: Grammar) -> Scores:
        tallies = [(prop, tally) for prop in grammar.properties() if (tally := self.tally(prop)).evaluated]
        cells = _pooled(tallies, lambda prop: (prop.category, prop.type))
        by_type, pooled = _pooled(tallies, lambda prop: prop.type), _pooled(tallies, lambda prop: prop.category)
        names = sorted(self.phrases, key=lambda name: (-self.phrases[name], name))
        by_category = {
            name: CategoryScore(
                self.phrases[name],
                self.violating[name],
                pooled[name],
                {kind: cells[name, kind] for kind in grammar.counts},
            )
            for name in names
            if name in grammar.categories
        }
        return Scores(
            sentences=self.totals["sentences"],
            failed_parses=self.totals["failed"],
            words=self.totals["words"],
            phrases=self.phrases.total(),
            violating_sentences=self.totals["violating"],
            violating_phrases=self.violating.total(),
            undescribed_categories={name: self.phrases[name] for name in names if name not in grammar.categories},
            index=Index.total(
                Index(tally.evaluated, tally.violated, prop.weight * tally.evaluated, prop.weight * tally.violated)
                for prop, tally in tallies
            ),
            by_type={kind: by_type[kind] for kind in grammar.counts},
            by_category=by_category,
            by_property=[self._property_score(prop, tally, cells[prop.category, prop.type]) for prop, tally in tallies],
            estimate=self.estimate.estimate() if self.estimate else None,
        )

    def _property_score(self, prop: Property, tally: Tally, cell: Tally) -> PropertyScore:
        satisfaction_share = tally.satisfied / cell.satisfied if cell.satisfied else None
        violation_share = tally.violated / cell.violated if cell.violated else None
        return PropertyScore(prop, tally, satisfaction_share, violation_share, self.instances.get(prop.key))


def _pooled(tallies: Iterable[tuple[Property, Tally]], key: Callable[[Property], Key]) -> dict[Key, Tally]:
    pooled: dict[Key, Tally] = defaultdict(Tally)
    for prop, tally in tallies:
        pooled[key(prop)] += tally
    return pooled
