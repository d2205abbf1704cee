"""How often some properties hold in a sample, with an example and an exception of each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.grammar.analysis import concerned_in, places_in
from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.government import government_of
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import POS
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION, OBLIGATION, Property, PropertyKey
from pgsolver.solver.characterize import Characterizer
from pgsolver.tasks.description.examples import Attested, Example

_SHORT_ENOUGH = 6  # Of the examples that cost no more than this, the most typical is best.


@dataclass(frozen=True)
class Figures:
    """So many `cases`, of which so many were `exceptions`.

    For an exclusion between two labels, the cases are the meetings that chance predicts, and `by_chance` is true.
    """

    cases: float
    exceptions: int
    by_chance: bool = False

    @property
    def rate(self) -> float:
        """The share of the cases that were no exceptions."""
        return max(0.0, 1 - self.exceptions / self.cases)

    @staticmethod
    def of(prop: Property) -> Figures | None:
        """Those that the grammar gives, if any."""
        return Figures(prop.support, prop.exceptions, _is_by_chance(prop)) if prop.support else None

    @staticmethod
    def total(parts: Iterable[Figures | None]) -> Figures | None:
        """Those of several properties of one type together."""
        known = [part for part in parts if part]
        if not known:
            return None
        return Figures(sum(part.cases for part in known), sum(part.exceptions for part in known), known[0].by_chance)


class Illustration(NamedTuple):
    """What a sample shows of one statement."""

    figures: Figures | None
    example: Example | None
    exception: Example | None


class Illustrator:
    """The verdicts of the `properties` on the productions of a sample."""

    def __init__(self, properties: Iterable[Property], attested: Attested[Production]) -> None:
        self._attested = attested
        by_category: dict[str, list[Property]] = defaultdict(list)
        for prop in properties:
            by_category[prop.category].append(prop)
        grammar = Grammar({name: Category(name, tuple(own)) for name, own in by_category.items()})
        self._satisfying: dict[PropertyKey, list[Production]] = defaultdict(list)
        self._violating: dict[PropertyKey, list[Production]] = defaultdict(list)
        self._having: dict[tuple[str, str], list[Production]] = defaultdict(list)
        self._phrases: dict[str, int] = defaultdict(int)
        for verdicts in Characterizer(grammar, folding=True).characterize(list(attested.counts)):
            production = verdicts.production
            self._phrases[production.category] += attested.counts[production]
            for label in verdicts.present:
                self._having[production.category, label].append(production)
            for prop in verdicts.upheld:
                self._satisfying[prop.key].append(production)
            for prop in verdicts.violated:
                self._violating[prop.key].append(production)

    def __call__(self, properties: Sequence[Property]) -> Illustration:
        satisfying = {prop: self._cases_kept(prop) for prop in properties}
        violating = {prop: self._violating[prop.key] for prop in properties}
        figures = Figures.total(self._figures(prop, satisfying[prop]) for prop in properties)
        return Illustration(figures, self._best(satisfying, False), self._best(violating, True))

    def _cases_kept(self, prop: Property) -> list[Production]:
        """An exclusion has a case wherever its source is; one that states government also needs a word to govern."""
        if prop.type is not EXCLUSION:
            return self._satisfying[prop.key]
        violating = set(self._violating[prop.key])
        kept = [own for own in self._having[prop.category, prop.source] if own not in violating]
        return [own for own in kept if _governed(own, prop)] if government_of(prop) else kept

    def _figures(self, prop: Property, kept: list[Production]) -> Figures | None:
        exceptions = self._count(self._violating[prop.key])
        cases: float = exceptions + self._count(kept)
        if cases and _is_by_chance(prop):
            cases *= self._count(self._having[prop.category, prop.target]) / self._phrases[prop.category]
        return Figures(cases, exceptions, _is_by_chance(prop)) if cases else None

    def _count(self, productions: Iterable[Production]) -> int:
        return sum(map(self._attested.counts.__getitem__, productions))

    def _best(self, cases: dict[Property, list[Production]], is_violation: bool) -> Example | None:
        ranked = []
        for prop, productions in cases.items():
            for production in productions:
                places, occurrence = _concerned(production, prop, is_violation), self._attested.best[production][1]
                cost = occurrence.cost(_shown(production, places))
                # One word alone shows little.
                is_bare = len(production.children) == 1 and not is_violation
                rank = is_bare, max(cost, _SHORT_ENOUGH), -self._attested.counts[production], occurrence.sentence
                ranked.append((rank, prop, production, places))
        if not ranked:
            return None
        _, prop, production, places = min(ranked, key=lambda entry: entry[0])
        labels = [_label(production, place, prop) for place in places]
        return self._attested.best[production][1].quoted(places, labels, _shown(production, places))


def _is_by_chance(prop: Property) -> bool:
    return prop.type is EXCLUSION and not prop.has_patterns


def _governed(production: Production, prop: Property) -> list[int]:
    government = government_of(prop)
    assert government is not None
    feature = government.forbidden.feature
    places = places_in(production, government.governed)
    return [place for place in places if feature == POS or feature in dict(production.features[place])]


def _concerned(production: Production, prop: Property, is_violation: bool) -> list[int]:
    if prop.type is OBLIGATION and not is_violation:
        return [production.head or 0]
    if government_of(prop) and not is_violation:
        return sorted({*places_in(production, prop.source), *_governed(production, prop)})
    return concerned_in(production, prop)


def _shown(production: Production, places: list[int]) -> list[int]:
    """One child is shown in its whole phrase, and several with the head."""
    return [*places, production.head or 0] if len(places) > 1 else []


def _label(production: Production, place: int, prop: Property) -> str:
    """A child's value of the feature that is at stake, or else its label."""
    government = government_of(prop)
    if prop.type is AGREEMENT:
        return dict(production.features[place])[prop.feature]
    if government and place in _governed(production, prop):
        return dict(production.features[place]).get(government.forbidden.feature, production.children[place])
    return production.children[place]
