"""The properties without conditions that a treebank shows beyond chance."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, permutations
from typing import NamedTuple

from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.core.significance import (
    LEAST_CASES,
    MERE_TENDENCY,
    TOLERANCE,
    discovery_threshold,
    evidence,
    holds,
    repeated_by_chance,
    threshold,
)
from pgsolver.grammar.induction import Pair, ProductionCounts, confidence
from pgsolver.grammar.patterns import SISTER, Condition, Pattern
from pgsolver.grammar.properties import (
    ADJACENCY,
    CORE_TYPES,
    EXCLUSION,
    LINEARITY,
    OBLIGATION,
    REQUIREMENT,
    SET_TYPES,
    UNIQUENESS,
    Property,
)
from pgsolver.trees.view import View

Productions = Mapping[Production, int]

_SLIP = 1 / 60  # A label is a slip if its count is at most this share of the square root of the category's.
_HEADLESS = 0.0005  # The rarest heads leave the obligation set until this share of the phrases has none.
_LEAST_DIRECT = 5  # An order that follows from two others needs so many cases in which it does not.
_USUAL_HEAD, _USUAL_COMPLEMENT = 0.95, 0.9  # These are their least shares of a category's phrases.
_MOST_COMPLEMENTS = 4


class Trial(NamedTuple):
    """A property with its record, and the violations that chance predicts in its cases."""

    prop: Property
    cases: int
    violations: int
    expected: float


def significant_properties(
    categories: Mapping[str, Category], productions: Mapping[str, Productions], view: View
) -> dict[str, list[Property]]:
    """For each category, those of its properties that hold beyond chance. `categories` has every possible one."""
    children: Counter[str] = Counter()
    for own in productions.values():
        for production, count in own.items():
            for label in production.children:
                children[label] += count
    trials = [
        trial
        for name, category in categories.items()
        for trial in _trials(category, productions[name], children, view)
        # A property that could not pass even without a violation cannot pass by accident (Tarone's correction).
        if trial.cases >= LEAST_CASES and trial.expected >= 1
    ]
    kept: dict[str, list[Property]] = {name: [] for name in categories}
    for kind in CORE_TYPES:
        tried = [trial for trial in trials if trial.prop.type is kind]
        shown = [float(evidence(*trial[1:]) * holds(*trial[1:], TOLERANCE[kind])) for trial in tried]
        bar = discovery_threshold(shown)
        for trial, strength in zip(tried, shown, strict=True):
            if strength >= bar:
                kept[trial.prop.category].append(trial.prop)
    return {name: _without_indirect_order(own, productions[name]) for name, own in kept.items()}


def allowing_coordination(properties: list[Property], productions: Productions, view: View) -> Iterator[Property]:
    """Conjuncts are too rare in a small treebank to pass for more than slips, but the tagset says what joins them.

    So nothing excludes a conjunction, and a label that mostly repeats beside one is unique only where there is none.
    """
    conjunctions = () if view.kind.marks_heads else tuple(view.tagset.labels_in_role("coordination"))
    for prop in properties:
        if prop.type is EXCLUSION and (prop.source in conjunctions or prop.target in conjunctions):
            continue
        cases = Counter[tuple[bool, bool]]()
        for production, count in productions.items() if prop.type is UNIQUENESS and conjunctions else ():
            if times := production.children.count(prop.source):
                cases[times > 1, any(label in conjunctions for label in production.children)] += count
        if cases[True, True] > cases[True, False]:
            support, source = (
                cases[False, False] + cases[True, False],
                Pattern([prop.source], [Condition(SISTER, conjunctions, True)]),
            )
            prop = replace(prop, source=source, support=support, confidence=confidence(support, cases[False, False]))
        yield prop


def _trials(category: Category, productions: Productions, children: Counter[str], view: View) -> Iterator[Trial]:
    counts = ProductionCounts(productions)
    phrases, present = counts.phrases, counts.present
    allowed = [label for label in category.constituents or () if present[label] > _SLIP * math.sqrt(phrases)]
    frequent = {label for label in allowed if present[label] >= LEAST_CASES}
    if view.kind.marks_heads:  # Which word a punctuation mark depends on is only a convention.
        frequent = {label for label in frequent if not view.tagset.is_punctuation(label)}
    if not view.kind.marks_heads:
        yield from _complement_trials(category.name, productions, counts, children)
    repeats, disorder, distance = _by_chance(productions, frequent)
    for prop in category.properties:
        source, target = prop.source, prop.target
        together = counts.together.get((source, target), 0)
        if prop.type in SET_TYPES:
            members = [label for label in prop.members if label in allowed]
            yield from _set_trial(prop, members, productions, children)
        elif source not in frequent or (target and target not in frequent):
            continue
        elif prop.type is UNIQUENESS:
            expected = present[source] * repeated_by_chance(repeats[source] / phrases)
            yield Trial(prop, present[source], present[source] - counts.once[source], expected)
        elif prop.type is LINEARITY:
            yield Trial(prop, together, together - counts.preceding[source, target], disorder[source, target])
        elif prop.type is ADJACENCY:
            yield Trial(prop, together, together - counts.touching[source, target], distance[source, target])
        elif prop.type is REQUIREMENT:
            expected = present[source] * (1 - present[target] / phrases)
            yield Trial(prop, present[source], present[source] - together, expected)
        elif prop.type is EXCLUSION:
            cases, expected = min(present[source], present[target]), present[source] * present[target] / phrases
            # Children compete for the room in a phrase, so any two meet somewhat less often than chance predicts.
            if evidence(cases, together, MERE_TENDENCY * expected) >= threshold(1):
                yield Trial(prop, cases, together, expected)


def _complement_trials(
    category: str, productions: Productions, counts: ProductionCounts, children: Counter[str]
) -> Iterator[Trial]:
    """The usual head of a category may need one of a few complements, as a preposition needs a noun or a clause."""
    heads = Counter[str]()
    for production, count in productions.items():
        heads[production.children[production.head or 0]] += count
    for source in (label for label, count in heads.items() if count >= _USUAL_HEAD * counts.phrases):
        cases, targets = counts.present[source], list[str]()
        left = {production: count for production, count in productions.items() if source in production.children}
        while len(targets) < _MOST_COMPLEMENTS and sum(left.values()) > TOLERANCE[REQUIREMENT] * cases:
            present = ProductionCounts(left).present
            if not (others := sorted(present.keys() - {source})):
                break
            targets.append(max(others, key=present.__getitem__))
            left = {production: count for production, count in left.items() if targets[-1] not in production.children}
        if len(targets) > 1 and counts.together[source, targets[0]] >= _USUAL_COMPLEMENT * cases:
            prop, broken = Property(category, REQUIREMENT, source, Pattern(targets)), sum(left.values())
            # By chance, the head's sisters are drawn from the children of the whole treebank.
            other = 1 - sum(children[target] for target in targets) / children.total()
            expected = sum(count * other ** (len(own.children) - 1) for own, count in productions.items())
            prop = replace(prop, support=cases, confidence=confidence(cases, cases - broken))
            yield Trial(prop, cases, broken, expected)


def _by_chance(productions: Productions, labels: set[str]) -> tuple[Counter[str], dict[Pair, float], dict[Pair, float]]:
    """How often each label occurs, and how often children in random order would violate linearity and adjacency."""
    occurrences: Counter[str] = Counter()
    disorder = dict.fromkeys(permutations(labels, 2), 0.0)
    distance = dict(disorder)
    for production, count in productions.items():
        times, size = Counter(label for label in production.children if label in labels), len(production.children)
        for label in times:
            occurrences[label] += count * times[label]
        for pair in permutations(times, 2):
            both = times[pair[0]] + times[pair[1]]
            disorder[pair] += count * (1 - 1 / math.comb(both, times[pair[0]]))
            # One child can touch two others, but no more.
            touching = 2 / size if both == 2 else 2 / (size * (size - 1)) if both == 3 else 0
            distance[pair] += count * (1 - touching)
    return occurrences, disorder, distance


def _set_trial(prop: Property, members: list[str], productions: Productions, children: Counter[str]) -> Iterator[Trial]:
    """The set without its rarest members. By chance, each child is drawn from those of the whole treebank."""
    phrases = sum(productions.values())

    def violations(labels: list[str]) -> int:
        is_broken = set(labels).isdisjoint if prop.type is OBLIGATION else lambda own: not set(own) <= set(labels)
        return sum(count for production, count in productions.items() if is_broken(production.children))

    while prop.type is OBLIGATION and len(members) > 1 and violations(members[:-1]) <= _HEADLESS * phrases:
        members = members[:-1]
    # As many new members are to be expected as have been seen just once (Good and Turing).
    seen = Counter(
        label for each, count in productions.items() for label in each.children for _ in range(min(count, 2))
    )
    if not members or sum(seen[label] == 1 for label in members) > TOLERANCE[prop.type] * phrases:
        return
    share = sum(children[label] for label in members) / children.total()
    expected = sum(
        count * ((1 - share) ** len(each.children) if prop.type is OBLIGATION else 1 - share ** len(each.children))
        for each, count in productions.items()
    )
    broken = violations(members)
    counted = replace(prop, members=tuple(members), confidence=confidence(phrases, phrases - broken))
    yield Trial(counted, phrases, broken, expected)


def _without_indirect_order(properties: list[Property], productions: Productions) -> list[Property]:
    """A subject precedes the full stop only because the verb stands between them, and that is said already."""
    ordered = {(prop.source, prop.target) for prop in properties if prop.type is LINEARITY}
    direct: Counter[Pair] = Counter()
    for production, count in productions.items():
        labels = set(production.children)
        head = production.children[production.head or 0]
        close = {
            *pairwise(production.children),
            *((head, label) for label in labels),
            *((label, head) for label in labels),
        }
        for first, last in ordered & close:
            if not any((first, middle) in ordered and (middle, last) in ordered for middle in labels):
                direct[first, last] += count
    return [
        prop for prop in properties if prop.type is not LINEARITY or direct[prop.source, prop.target] >= _LEAST_DIRECT
    ]
