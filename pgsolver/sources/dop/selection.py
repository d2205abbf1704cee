"""Selecting the most probable of many outcomes from samples, with a promised chance of being right.

The promise holds whenever the best outcome is at least `theta` times as probable as the second (Chappelier and
Rajman, section 4).
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

RULES = ("bem", "bks", "bkst")

_LARGEST_GRID = 300_000


class Selection(NamedTuple):
    """`confident` is false if the limit on samples came before the rule was met."""

    winner: int
    samples: int
    confident: bool


def select(samples: Iterable[int], outcomes: int, rule: str, theta: float, confidence: float, limit: int) -> Selection:
    """The commonest sample when `rule` stops. `outcomes` counts all the possible ones, drawn or not."""
    # BKST may err at either of its two stops, so they share the risk. At the full risk each, it breaks its promise.
    risk = (1 - confidence) / (2 if rule == "bkst" else 1)
    odds = risk / (1 - risk)
    # Finding the fixed size takes time, and the sequential rule has mostly stopped long before it is near.
    find_size_at = {"bem": 1, "bks": 0, "bkst": _ample_size(outcomes, theta, risk) // 4 + 1}[rule]
    size = None
    counts: Counter[int] = Counter()
    winner = lead = drawn = 0
    seen = 0.0  # the sum of theta ** (count - lead) over the outcomes seen, the winner among them
    for drawn, sample in enumerate(islice(samples, limit), 1):
        count = counts[sample] = counts[sample] + 1
        seen += theta ** (count - lead) - (theta ** (count - 1 - lead) if count > 1 else 0)
        if count > lead:  # the first to reach a count wins a tie, which is as good as drawing lots
            winner, lead, seen = sample, count, seen / theta
        if drawn == find_size_at:
            size = fixed_size(outcomes, theta, 1 - risk, limit)
        if size and drawn >= size:
            return Selection(winner, drawn, True)
        if rule != "bem" and seen - 1 <= odds and seen - 1 + _unseen(outcomes - len(counts), theta, lead) <= odds:
            return Selection(winner, drawn, True)
    return Selection(winner, drawn, False)


def _unseen(outcomes: int, theta: float, lead: int) -> float:
    """What the outcomes with no sample add to the odds of a wrong choice. They may be too many for a float."""
    return math.exp(min(math.log(outcomes) - lead * math.log(theta), 700)) if outcomes > 0 else 0.0


def _ample_size(outcomes: int, theta: float, risk: float) -> int:
    """A fixed size that is enough by Chernoff's bound on each rival: about twice the fewest."""
    if outcomes == 1:
        return 1
    gap = (math.sqrt(theta) - 1) ** 2 / (theta + min(outcomes, 10**100) - 1)
    return math.ceil((math.log(risk) - math.log(outcomes - 1)) / math.log1p(-gap))


@lru_cache(4096)
def fixed_size(outcomes: int, theta: float, confidence: float, limit: int) -> int | None:
    """The fewest samples whose commonest is the best outcome with `confidence`; None if `limit` is too few.

    Where the exact chance would take too long to compute, this is a size that is sure to be enough.
    """
    ample = _ample_size(outcomes, theta, 1 - confidence)
    most = min(ample, limit)
    tractable = 1 < outcomes < 2 * theta * limit and math.prod(_grid(outcomes, theta, most)) <= _LARGEST_GRID
    if tractable and least_chance(outcomes, theta, most) >= confidence:
        return 1 + bisect_left(range(1, most), confidence, key=partial(least_chance, outcomes, theta))
    return ample if ample <= limit else None


def _grid(outcomes: int, theta: float, size: int) -> tuple[int, int]:
    """How many counts of the best outcome matter, and how many points of the circle tell the totals apart."""
    best = theta * size / (theta + outcomes - 1)
    return int(best + 8 * math.sqrt(best)) + 16, 2 * int(5 * math.sqrt(size)) + 24


def least_chance(outcomes: int, theta: float, size: int) -> float:
    """The chance of a right choice in the worst case, where all the rivals are `theta` times less probable.

    With a Poisson number of samples the counts are independent, so their generating functions multiply; the
    coefficient for `size` samples in all is read off their values on the unit circle.
    """
    rival = size / (theta + outcomes - 1)
    best = theta * rival
    highest, points = _grid(outcomes, theta, size)
    counts = np.arange(highest)
    log_factorials = np.cumsum(np.log(np.maximum(counts, 1)))
    angles = 2 * np.pi * np.arange(points // 2 + 1) / points  # the other half of the circle mirrors this one
    powers = np.exp(1j * np.outer(counts, angles))
    best_terms, rival_terms = (
        np.exp(counts * math.log(mean) - mean - log_factorials)[:, None] * powers for mean in (best, rival)
    )
    at_most = np.cumsum(rival_terms, axis=0)
    fewer = at_most - rival_terms
    # No rival has more than the best, and ties are shared: the mean of x ** (outcomes - 1) between the two.
    apart = np.abs(rival_terms) * outcomes > 1e-6 * np.abs(at_most) + 1e-200
    shared = (at_most**outcomes - fewer**outcomes) / (outcomes * np.where(apart, rival_terms, 1))
    values = (best_terms * np.where(apart, shared, at_most ** (outcomes - 1))).sum(axis=0)
    coefficient = np.fft.irfft(values.conj(), points)[size % points]
    return float(coefficient / math.exp(size * math.log(size) - size - math.lgamma(size + 1)))
