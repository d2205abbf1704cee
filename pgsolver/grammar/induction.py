"""From counted productions to the properties of a category."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, permutations

from pgsolver.errors import PgsolverError
from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.properties import (
    ADJACENCY,
    AGREEMENT,
    CONSTITUENCY,
    DEPENDENCY,
    EXCLUSION,
    LINEARITY,
    OBLIGATION,
    REQUIREMENT,
    UNIQUENESS,
    Property,
    PropertyType,
)
from pgsolver.trees.labels.tagset import Tagset

Pair = tuple[str, str]


@dataclass(frozen=True)
class Thresholds:
    """The defaults keep what was pertinent at least once and never violated."""

    min_support: float = 0.0
    min_confidence: float = 1.0

    def __post_init__(self) -> None:
        if not self.min_support >= 0:
            raise PgsolverError(f"the minimum support cannot be {self.min_support}: give 0 or more")
        if not 0 <= self.min_confidence <= 1:
            raise PgsolverError(f"the minimum confidence cannot be {self.min_confidence}: give a share from 0 to 1")

    def keep(self, support: float, confidence: float) -> bool:
        return support > 0 and support >= self.min_support and confidence >= self.min_confidence


class ProductionCounts:
    """In how many phrases of one category each configuration of children occurs."""

    def __init__(self, productions: Mapping[Production, int]) -> None:
        self.phrases = sum(productions.values())
        self.present: Counter[str] = Counter()
        self.once: Counter[str] = Counter()
        self.heading: Counter[str] = Counter()
        self.together: Counter[Pair] = Counter()
        self.preceding: Counter[Pair] = Counter()
        self.touching: Counter[Pair] = Counter()
        self.depending: Counter[Pair] = Counter()
        self.comparable: Counter[tuple[str, str, str]] = Counter()
        self.agreeing: Counter[tuple[str, str, str]] = Counter()
        for production, count in productions.items():
            self._add_order(production, count)
            if production.features:
                self._add_features(production, count)

    def _add_order(self, production: Production, count: int) -> None:
        first: dict[str, int] = {}
        last: dict[str, int] = {}
        for position, label in enumerate(production.children):
            first.setdefault(label, position)
            last[label] = position
        head = None if production.head is None else production.children[production.head]
        for label in first:
            self.present[label] += count
            if first[label] == last[label]:
                self.once[label] += count
            if label == head:
                self.heading[label] += count
        for pair in permutations(first, 2):
            a, b = pair
            self.together[pair] += count
            if last[a] < first[b]:
                self.preceding[pair] += count
            if last[a] - first[b] <= 1 and last[b] - first[a] <= 1:
                self.touching[pair] += count
            if b == head:
                self.depending[pair] += count

    def _add_features(self, production: Production, count: int) -> None:
        values: dict[str, dict[str, set[str]]] = {}
        for label, features in zip(production.children, production.features, strict=True):
            for feature, value in features:
                values.setdefault(feature, {}).setdefault(label, set()).add(value)
        for feature, by_label in values.items():
            for a, b in permutations(by_label, 2):
                self.comparable[a, b, feature] += count
                if len(by_label[a] | by_label[b]) == 1:
                    self.agreeing[a, b, feature] += count


def induce_category(
    name: str,
    productions: Mapping[Production, int],
    tagset: Tagset,
    types: Collection[PropertyType],
    thresholds: Thresholds,
) -> Category:
    """The properties that the productions of one category bear out. Commoner labels come first throughout."""
    counts = ProductionCounts(productions)
    constituents = _commonest_first(counts.present)
    properties = []
    if thresholds.keep(counts.phrases, 1.0):
        heads = (
            _commonest_first(counts.heading) if tagset.has_head_rules else _cover(productions, tagset.is_punctuation)
        )
        for kind, members in ((CONSTITUENCY, constituents), (OBLIGATION, heads)):
            properties.append(Property(name, kind, members=members, support=counts.phrases, confidence=1.0))
    for kind, source, target, feature, support, satisfied in _hypotheses(counts, constituents):
        if kind in types and thresholds.keep(support, max(0.0, satisfied / support)):
            stored = support if kind is not EXCLUSION else float(f"{support:.6g}")
            properties.append(Property(name, kind, source, target, (), feature, stored, confidence(support, satisfied)))
    sequences: Counter[tuple[str, ...]] = Counter()
    for production, count in productions.items():
        sequences[production.children] += count
    return Category(name, tuple(properties), dict(sorted(sequences.items(), key=lambda item: (-item[1], item[0]))))


def confidence(support: float, satisfied: float) -> float:
    """The share is rounded here and not on writing, so that a grammar equals its file. Counts stay recoverable."""
    return round(max(0.0, satisfied / support), max(6, len(str(int(support))) + 1))


def _hypotheses(
    counts: ProductionCounts, constituents: tuple[str, ...]
) -> Iterator[tuple[PropertyType, str, str, str, float, float]]:
    """Each property that was ever pertinent: type, source, target, feature, support, and times satisfied."""
    present = counts.present
    features = sorted({feature for _, _, feature in counts.comparable})
    for label in constituents:
        yield UNIQUENESS, label, "", "", present[label], counts.once[label]
    for a, b in permutations(constituents, 2):
        together = counts.together.get((a, b), 0)
        yield REQUIREMENT, a, b, "", present[a], together
        if together:
            yield LINEARITY, a, b, "", together, counts.preceding[a, b]
            yield DEPENDENCY, a, b, "", together, counts.depending[a, b]
    for a, b in combinations(constituents, 2):
        together = counts.together.get((a, b), 0)
        by_chance = present[a] * present[b] / counts.phrases
        yield EXCLUSION, a, b, "", by_chance, by_chance - together
        if together:
            yield ADJACENCY, a, b, "", together, counts.touching[a, b]
            for feature in features:
                if comparable := counts.comparable[a, b, feature]:
                    yield AGREEMENT, a, b, feature, comparable, counts.agreeing[a, b, feature]


def _commonest_first(counts: Mapping[str, int]) -> tuple[str, ...]:
    return tuple(sorted(counts, key=lambda label: (-counts[label], label)))


def _cover(productions: Mapping[Production, int], is_punctuation: Callable[[str], bool]) -> tuple[str, ...]:
    """A small set of labels that meets every production, chosen greedily; punctuation only where nothing else is."""
    uncovered: Counter[frozenset[str]] = Counter()
    for production, count in productions.items():
        labels = frozenset(production.children)
        uncovered[frozenset(label for label in labels if not is_punctuation(label)) or labels] += count
    coverage: Counter[str] = Counter()
    for labels, count in uncovered.items():
        coverage.update(dict.fromkeys(labels, count))
    cover = []
    while uncovered:
        cover.append(best := min(coverage, key=lambda label: (-coverage[label], label)))
        for labels in [labels for labels in uncovered if best in labels]:
            coverage.subtract(dict.fromkeys(labels, uncovered.pop(labels)))
    return tuple(cover)
