"""The child sequences that a category allows, enumerated by python-constraint."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from constraint import Constraint, OptimizedBacktrackingSolver, Problem

from pgsolver.grammar.category import Category
from pgsolver.grammar.rules import PropertyIndex
from pgsolver.solver.consistency.obstacles import obstacles
from pgsolver.solver.consistency.ordering import Orderer

STEPS_PER_SEQUENCE = 500_000


class SearchExhausted(Exception):
    """The search went on too long without a new sequence. All those shorter than `length` have been given."""

    def __init__(self, length: int) -> None:
        super().__init__(length)
        self.length = length


def sequences(
    category: Category, labels: Sequence[str], max_length: int, steps: int = STEPS_PER_SEQUENCE
) -> Iterator[tuple[str, ...]]:
    """Shortest first, then in the order of `labels`. At most `steps` children are tried between two sequences."""
    rules, orderer = PropertyIndex(category.properties), Orderer()
    usable = [label for label in labels if obstacles(orderer, rules, (label,)) is None]
    if all(obstacles(orderer, rules, (label, label)) is not None for label in usable):
        max_length = min(max_length, len(usable))
    for length in range(1, max_length + 1):
        budget = _Budget(steps)
        for solution in _problem(rules, usable, length, budget).getSolutionIter():
            budget.steps = steps
            yield tuple(solution[place] for place in range(length))


def _problem(rules: PropertyIndex, labels: list[str], length: int, budget: _Budget) -> Problem:
    """A variable for each place. All have as many constraints, so the solver fills them from left to right."""
    # Forward checking would shuffle the values, and with them the order of the sequences.
    problem, places = Problem(OptimizedBacktrackingSolver(forwardcheck=False)), range(length)
    problem.addVariables(places, labels[::-1])  # values are taken from the end
    problem.addConstraint(budget, places)
    for left, right in combinations(places, 2):
        problem.addConstraint(partial(_may_precede, rules, right == left + 1), (left, right))
    problem.addConstraint(_Completable(rules), places)
    return problem


def _may_precede(rules: PropertyIndex, adjacent: bool, left: str, right: str) -> bool:
    if left == right:
        return rules.uniqueness(left) is None
    apart = not adjacent and right in rules.touches[left]
    return not (apart or left in rules.precedes[right] or right in rules.excludes[left])


class _Budget(Constraint):  # type: ignore[misc]
    def __init__(self, steps: int) -> None:
        self.steps = steps

    def __call__(self, places: Sequence[int], *_: Any) -> bool:
        self.steps -= 1
        if self.steps < 0:
            raise SearchExhausted(len(places))
        return True


class _Completable(Constraint):  # type: ignore[misc]
    """Requirement and obligation, tested on each beginning: what it lacks must fit in the places that are left."""

    def __init__(self, rules: PropertyIndex) -> None:
        self.rules = rules

    def __call__(self, places: Sequence[int], domains: Any, chosen: Mapping[int, str], *_: Any) -> bool:
        present, room = dict.fromkeys(chosen.values()), len(places) - len(chosen)
        heads = self.rules.obligation.members if self.rules.obligation else ()
        if not heads or any(head in present for head in heads):
            return self._fits(present, (), room)
        return room > 0 and any(self._fits(present, (head,), room) for head in heads)

    def _fits(self, present: Mapping[str, None], head: tuple[str, ...], room: int) -> bool:
        closure, clash = self.rules.closure((*present, *head))
        missing = [label for label in closure if label not in present]
        too_late = any(each in self.rules.precedes[label] for label in missing for each in present)
        return clash is None and len(missing) <= room and not too_late
