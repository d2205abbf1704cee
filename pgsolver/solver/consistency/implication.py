"""The properties of a category that follow from its others: no phrase can violate them alone."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pgsolver.grammar.category import Category, type_rank
from pgsolver.grammar.properties import (
    ADJACENCY,
    CONSTITUENCY,
    EXCLUSION,
    LINEARITY,
    OBLIGATION,
    REQUIREMENT,
    Property,
)
from pgsolver.grammar.rules import PropertyIndex
from pgsolver.solver.consistency.obstacles import FOREIGN, obstacles
from pgsolver.solver.consistency.ordering import Orderer, Pattern


class Implication(NamedTuple):
    """Whatever violates `property` violates one of `by`, and none of those can be spared."""

    property: Property
    by: tuple[Property, ...]


class _Violation(NamedTuple):
    """A phrase violates a property when it has one of the `patterns` and none of the `absent` labels."""

    patterns: Sequence[Pattern]
    absent: frozenset[str] = frozenset()


def implications(orderer: Orderer, category: Category) -> list[Implication]:
    """Properties that can all go at once, each explained by some that stay; none that stays follows from the rest.

    Of properties that imply one another, the lightest goes, and the obligation last. A category that allows no phrase
    would imply anything, and is left as it is.
    """
    rules = PropertyIndex(category.properties)
    if obstacles(orderer, rules, ()) is not None:
        return []
    # Only constituency can keep out a label that no property mentions, so it never follows.
    open_ = [prop for prop in category.properties if prop.is_core and prop.type is not CONSTITUENCY]
    dropped = {}
    for prop in sorted(open_, key=lambda prop: (prop.type is OBLIGATION, prop.weight)):
        rules.remove(prop)
        violation = _violation(prop, category.labels)
        if _blocked(orderer, rules, violation.patterns, violation.absent) is None:
            rules.add(prop)
        else:
            dropped[prop] = violation
    explained = [(prop, _premises(orderer, rules, dropped[prop])) for prop in open_ if prop in dropped]
    return [Implication(prop, premises) for prop, premises in explained if premises is not None]


def _violation(prop: Property, labels: Sequence[str]) -> _Violation:
    a, b = prop.source, prop.target
    if prop.type is OBLIGATION:
        return _Violation([(label,) for label in (FOREIGN, *labels)], frozenset(prop.members))
    if prop.type is REQUIREMENT:
        return _Violation([(a,)], frozenset([b]))
    if prop.type is LINEARITY:
        return _Violation([(b, a)])
    if prop.type is EXCLUSION:
        return _Violation([(a, b), (b, a)])
    if prop.type is ADJACENCY:
        return _Violation([each for between in (FOREIGN, *labels) for each in ((a, between, b), (b, between, a))])
    return _Violation([(a, a)])


def _blocked(
    orderer: Orderer, rules: PropertyIndex, patterns: Iterable[Pattern], absent: frozenset[str]
) -> dict[Pattern, list[Property]] | None:
    """What stands in the way of each pattern; None as soon as one is possible."""
    blocked = {}
    for pattern in patterns:
        found = obstacles(orderer, rules, pattern, absent)
        if found is None:
            return None
        blocked[pattern] = found
    return blocked


def _premises(orderer: Orderer, rules: PropertyIndex, violation: _Violation) -> tuple[Property, ...] | None:
    """A minimal set of the rules that blocks a violation. Deleting one reopens only the patterns that it blocked."""
    blocked = _blocked(orderer, rules, *violation)
    if blocked is None:  # the work ran out
        return None
    blocks: dict[Property, dict[Pattern, None]] = {}
    _note(blocks, blocked)
    core, needed = PropertyIndex(blocks), []
    for prop in list(blocks):
        core.remove(prop)
        blocked = _blocked(orderer, core, blocks[prop], violation.absent)
        if blocked is None:
            core.add(prop)
            needed.append(prop)
        else:
            _note(blocks, blocked)
    return tuple(sorted(needed, key=type_rank))


def _note(blocks: dict[Property, dict[Pattern, None]], blocked: dict[Pattern, list[Property]]) -> None:
    for pattern, properties in blocked.items():
        for prop in properties:
            blocks.setdefault(prop, {})[pattern] = None
