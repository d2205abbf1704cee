"""The search for the conditions under which a property holds.

A question has cases, each a child or two, some of which violate a bare property. Every condition and every pair of
conditions is counted at once, by products of matrices. The best of those that hold beyond chance is kept, and then
the best for what it leaves open, until nothing is left that is worth a property.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from pgsolver.grammar.core.census import Ints
from pgsolver.grammar.core.conditions import Test
from pgsolver.grammar.core.phrases import Bools
from pgsolver.grammar.core.questions import Question
from pgsolver.grammar.core.significance import (
    DOUBT,
    LEAST_CASES,
    LEAST_EXCEPTIONS,
    MERE_TENDENCY,
    OF_CHANCE,
    Floats,
    evidence,
    holds,
    is_needed,
    threshold,
)
from pgsolver.grammar.patterns import FUNCTION, HAS, LEMMA, POS, SISTER, WORD
from pgsolver.grammar.properties import Property

_FALSE_ALARM = 8  # A real phrase that violates a property outweighs so many errors that it would catch.
_NEW = 0.1  # This share of what a property catches must be caught by no other.
_ALIKE = 0.75  # Many conditions pick out nearly the same cases, so their logarithm counts for only this much.
_MOST_CANDIDATES = 60
# Of conditions that do about as well, a linguist would name a feature first, then a place in the tree, then a word.
_PER_CONDITION, _NEGATION = 0.95, 0.95
_PREFERENCE = {POS: 0.95, FUNCTION: 0.92, HAS: 0.95, SISTER: 0.85, LEMMA: 0.8, WORD: 0.8}

# A record has, for some cases, their number, their violations, those that chance predicts, and those still uncaught.
CASES, VIOLATIONS, EXPECTED, UNCAUGHT = range(4)


class _Candidate(NamedTuple):
    """The property must catch at least `least_gain` violations by chance that the others do not."""

    question: Question
    tests: tuple[Test, ...]
    least_gain: float


def search(questions: Iterable[Question], tried: int, least_gain: float) -> list[Property]:
    """The properties that answer some questions, the most telling first.

    The risk is shared among `tried` pairs of labels. A property must catch at least `least_gain` of the violations
    that chance would bring about, beyond those that the others catch.
    """
    order = count()
    queue = [
        (-merit, next(order), candidate)
        for question in questions
        for merit, candidate in _candidates(question, threshold(tried * question.siblings), least_gain)
    ]
    heapq.heapify(queue)
    kept: list[_Candidate] = []
    # A candidate can only lose by what others catch, so its last merit bounds its next.
    while queue:
        question, tests, needed = candidate = heapq.heappop(queue)[2]
        covered = question.covered(tests)
        uncaught = question.uncaught() * covered
        gain, alarms = float(uncaught.sum()), int(np.count_nonzero(question.broken & (uncaught > 0)))
        if gain < needed or alarms > OF_CHANCE * gain:
            continue
        merit = _merit(question, tests, gain, alarms)
        if queue and merit < -queue[0][0]:
            heapq.heappush(queue, (-merit, next(order), candidate))
        elif question.confirms(tests, covered, threshold(tried * question.siblings)):
            question.settle(covered)
            kept = [earlier for earlier in kept if not _is_overtaken(earlier, question, covered)]
            kept.append(candidate)
    return [question.stated(tests) for question, tests, _ in kept]


def _is_overtaken(earlier: _Candidate, question: Question, covered: Bools) -> bool:
    """Whether a later and wider answer to the same question leaves too little to an earlier one."""
    if earlier.question is not question:
        return False
    return bool(question.chance[question.covered(earlier.tests) & ~covered].sum() < earlier.least_gain)


def _merit(question: Question, tests: Sequence[Test], gain: float, alarms: float) -> float:
    preferences = (
        _PER_CONDITION * _PREFERENCE.get(feature, 1) * (_NEGATION if negated else 1)
        for _, (feature, _, negated) in tests
    )
    return (gain - _FALSE_ALARM * alarms) * question.preference * math.prod(preferences)


def _candidates(question: Question, bar: float, least_gain: float) -> list[tuple[float, _Candidate]]:
    """The best conjunctions of tests, with their merit."""
    least_gain = max(least_gain, bar / 2)
    if len(question.broken) < LEAST_CASES or question.uncaught().sum() < least_gain:
        return []
    ranked = [
        (
            _merit(question, tests, record[UNCAUGHT], record[VIOLATIONS] * record[UNCAUGHT] / record[EXPECTED]),
            _Candidate(question, tests, max(least_gain, _NEW * record[EXPECTED])),
        )
        for tests, record in _conjunctions(question, bar, least_gain)
        if question.accepts(tests)
    ]
    return heapq.nlargest(_MOST_CANDIDATES, ranked, key=lambda entry: entry[0])


def _conjunctions(question: Question, bar: float, least_gain: float) -> Iterator[tuple[tuple[Test, ...], Floats]]:
    """The tests under which the property holds beyond chance, and of which none can be spared; with their records."""
    tests, meets, kinds = question.table()
    weights: Floats = np.array(
        [np.bincount(kinds, own) for own in (None, question.broken, question.chance, question.uncaught())]
    )
    totals, singles = weights.sum(1), (weights.astype(np.float32) @ meets).astype(float)
    if question.may_be_bare and _passes(question, totals, bar * question.caution(0), 0):
        yield (), totals
    choice, needed = math.log(max(len(tests), 1)), threshold(len(tests))
    elsewhere = np.array([question.elsewhere(test) for test in tests])
    passing = _passes(question, singles, bar * question.caution(1), choice)
    passing &= is_needed(singles, totals[:, None], elsewhere, needed)
    for at in np.flatnonzero(passing):
        yield (tests[at],), singles[:, at]
    # A pair catches no more than either of its tests, and each must leave some violations for the other to remove.
    useful = np.flatnonzero((singles[UNCAUGHT] >= least_gain) & (singles[VIOLATIONS] >= LEAST_EXCEPTIONS))
    if question.most_conditions < 2 or len(useful) < 2:
        return
    first, second, records = _pairs(meets[:, useful], weights)
    passing = _passes(question, records, bar * question.caution(2), 2 * choice)
    for own, other in ((first, second), (second, first)):
        passing &= is_needed(records, singles[:, useful[other]], elsewhere[useful[own]], needed)
    for at in np.flatnonzero(passing):
        yield (tests[useful[first[at]]], tests[useful[second[at]]]), records[:, at]


def _pairs(meets: Floats, weights: Floats) -> tuple[Ints, Ints, Floats]:
    """The pairs of columns under which violations are rare, and their records."""

    def both(own: Floats) -> Floats:
        rows = meets[own > 0] * np.sqrt(own[own > 0, None]).astype(np.float32)
        return rows.T @ rows

    cases, violations = both(weights[CASES]).round(), both(weights[VIOLATIONS]).round()
    first, second = np.nonzero(np.triu((cases >= LEAST_CASES) & (violations <= OF_CHANCE * cases), 1))
    counts = (cases, violations, *map(both, weights[EXPECTED:] if len(first) else np.zeros_like(weights[EXPECTED:])))
    return first, second, np.array([own[first, second] for own in counts], float)


def _passes(question: Question, records: Floats, bar: float, choice: float) -> Bools:
    """Whether the property holds beyond chance, allowing for the logarithm of the `choice` of conditions.

    Among many conditions, one would also make a mere tendency look like a rule.
    """
    cases, violations, expected = records[:UNCAUGHT]
    tendency = np.maximum(DOUBT * cases, MERE_TENDENCY * expected)
    return (
        holds(cases, violations, expected, question.tolerance)
        & (evidence(cases, violations, expected) >= bar + choice)
        & (evidence(cases, violations, tendency) >= threshold(1) + _ALIKE * choice)
    )
