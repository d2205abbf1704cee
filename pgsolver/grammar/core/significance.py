"""When counts show that a property holds. Evidence is a log-likelihood ratio, in nats."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgsolver.grammar.properties import AGREEMENT, LINEARITY, UNIQUENESS, PropertyType

Floats = NDArray[np.floating]

RISK = 0.05  # This is the chance of keeping any accident among all the properties of one kind that are tried.
SLIPS = 0.01  # This share of a property's cases may be errors of annotation.
# Order, repetition and features also vary with style, so a rule about those may have more exceptions.
TOLERANCE = dict.fromkeys(PropertyType, SLIPS) | {LINEARITY: 0.03, UNIQUENESS: 0.03, AGREEMENT: 0.04}
OF_CHANCE = 0.1  # Where chance itself predicts few violations, only this share of them is tolerated.
DOUBT = 0.1  # The cases must rule out a rate of exceptions as high as this.
MERE_TENDENCY = 0.2  # What is violated this often, as a share of what chance predicts, is no rule.
LEAST_EXCEPTIONS = 10  # A condition that only keeps out fewer violations than these may be keeping out slips.
LEAST_CASES = math.ceil(math.log(RISK) / math.log(1 - DOUBT))


def threshold(tried: float) -> float:
    """The evidence that one of so many hypotheses needs, by Bonferroni's correction."""
    return math.log(max(tried, 1) / RISK)


def discovery_threshold(evidences: Sequence[float]) -> float:
    """The evidence that keeps the share of accidents among what passes to `RISK` (Benjamini and Hochberg)."""
    ranked = enumerate(sorted(evidences, reverse=True), 1)
    return min((own for rank, own in ranked if own >= threshold(len(evidences) / rank)), default=math.inf)


def evidence(cases: ArrayLike, violations: ArrayLike, expected: ArrayLike) -> Floats:
    """How far the violations fall short of those that chance predicts; 0 if they do not.

    Chance does as well with a probability of at most exp(-evidence), even where its odds vary from case to case
    (Hoeffding's bound).
    """
    return np.where(np.less(violations, expected), _divergence(cases, violations, expected), 0.0)


def is_needed(inside: Floats, whole: Floats, elsewhere: ArrayLike, bar: float) -> NDArray[np.bool_]:
    """Whether a condition makes a difference, by a G-test between the cases `inside` it and the rest of the `whole`.

    Each has the cases, their violations, and those that chance predicts. Of the last, the rest must reach the share
    `elsewhere`.
    """
    cases, violations, expected = np.maximum(whole[:3] - inside[:3], 0)
    rate = whole[1] / np.maximum(whole[0], 1)
    own = evidence(inside[0], inside[1], rate * inside[0])
    differs = (own > 0) & (own + _divergence(cases, violations, rate * cases) >= bar)
    return np.asarray(differs & (violations >= np.maximum(np.multiply(elsewhere, expected), LEAST_EXCEPTIONS)))


def repeated_by_chance(mean: float) -> float:
    """How often a Poisson count with this mean is above 1, given that it is above 0."""
    return 1 - mean / math.expm1(min(mean, 100)) if mean else 0


def holds(cases: ArrayLike, violations: ArrayLike, expected: ArrayLike, tolerance: float) -> NDArray[np.bool_]:
    """Whether the violations are few enough to be slips, among enough cases to tell."""
    tolerated = np.minimum(np.multiply(cases, tolerance), np.multiply(expected, OF_CHANCE))
    is_sure = evidence(cases, violations, np.multiply(cases, DOUBT)) >= threshold(1)
    return np.logical_and(np.less_equal(violations, tolerated), is_sure)


def _divergence(cases: ArrayLike, observed: ArrayLike, expected: ArrayLike) -> Floats:
    def term(seen: ArrayLike, predicted: ArrayLike) -> Floats:
        ratio = np.maximum(seen, 1e-12) / np.maximum(predicted, 1e-12)
        return np.asarray(np.multiply(seen, np.log(ratio)), float)

    return term(observed, expected) + term(np.subtract(cases, observed), np.subtract(cases, expected))
