"""The properties with conditions that a census shows, with their figures."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product

import numpy as np

from pgsolver.grammar.core.census import PLACE, Census
from pgsolver.grammar.core.conditions import Conditions
from pgsolver.grammar.core.inflection import Inflection
from pgsolver.grammar.core.morphology import Morphology
from pgsolver.grammar.core.phrases import by_category
from pgsolver.grammar.core.search import search
from pgsolver.grammar.core.significance import TOLERANCE
from pgsolver.grammar.core.structure import structure_questions
from pgsolver.grammar.induction import confidence
from pgsolver.grammar.patterns import Pattern
from pgsolver.grammar.properties import UNIQUENESS, Property, PropertyKey
from pgsolver.trees.view import View

_LEAST_GAIN = 0.0003  # A property must catch this many errors for each phrase of the treebank, or it is a detail.


def conditional_properties(
    census: Census, view: View, plain: Mapping[str, Sequence[Property]], closed_tags: Collection[str]
) -> list[Property]:
    """Agreement, and what holds only under conditions, beside the `plain` properties of each category."""
    values, sample = census.values, next(census.parts())
    inflection = Inflection(sample, values)
    least_gain = _LEAST_GAIN * np.count_nonzero(sample[:, PLACE] == 0)
    tried = sum(len(phrases.frequent_labels) ** 2 for phrases in by_category(sample, values)) // 2
    found: list[Property] = []
    agreeing: set[str] = set()
    for phrases in by_category(sample, values):
        morphology = Morphology(Conditions(phrases, view, inflection, inflection.features, closed_tags))
        controlled = search(morphology.agreement(controlled=True), tried, least_gain)
        agreeing.update(prop.feature for prop in controlled)
        found += controlled + search(morphology.agreement(controlled=False), tried, least_gain)
        found += search(morphology.government(), tried, least_gain)
    # What a word takes from a noun, such as its gender, would decide its place only by accident.
    features = set(inflection.features) - agreeing
    for phrases in by_category(sample, values):
        conditions = Conditions(phrases, view, inflection, features, closed_tags)
        found += search(structure_questions(conditions, plain.get(phrases.name, ())), tried, least_gain)
    distinct: dict[PropertyKey, Property] = {}
    for prop in found:
        distinct.setdefault(prop.key, prop)
    return list(_counted(census, _merged(list(distinct.values()))))


def _merged(properties: list[Property]) -> list[Property]:
    """Properties that differ only in the value of one condition are one, but for uniqueness: that would say more."""
    for end, rank in product(("target", "source"), range(3)):
        groups: dict[object, list[Property]] = {}
        for prop in properties:
            pattern = getattr(prop, end)
            conditions = pattern.conditions if isinstance(pattern, Pattern) and prop.type is not UNIQUENESS else ()
            is_open = rank < len(conditions) and not conditions[rank].negated
            key = (_with_values(prop, end, rank, ()), prop.comment) if is_open else prop
            groups.setdefault(key, []).append(prop)
        properties = [
            _with_values(group[0], end, rank, [getattr(prop, end).conditions[rank].values for prop in group])
            if len(group) > 1
            else group[0]
            for group in groups.values()
        ]
    return properties


def _with_values(prop: Property, end: str, rank: int, values: Iterable[tuple[str, ...]]) -> Property:
    pattern = getattr(prop, end)
    conditions = list(pattern.conditions)
    conditions[rank] = conditions[rank]._replace(values=tuple(dict.fromkeys(chain(*values))))
    pattern = Pattern(pattern.labels, conditions)
    return replace(prop, source=pattern) if end == "source" else replace(prop, target=pattern)


def _counted(census: Census, properties: Sequence[Property]) -> Iterator[Property]:
    """The search counts children in a sample. These figures count the phrases of the whole treebank."""
    cases, violations = Counter[Property](), Counter[Property]()
    values = census.values
    for rows in census.parts():
        for phrases in by_category(rows, values):
            for prop in properties:
                if prop.category == phrases.name:
                    at_stake, broken = phrases.record(prop)
                    cases[prop] += at_stake
                    violations[prop] += broken
    for prop in properties:
        if violations[prop] <= max(TOLERANCE.values()) * cases[prop]:
            yield replace(prop, support=cases[prop], confidence=confidence(cases[prop], cases[prop] - violations[prop]))
