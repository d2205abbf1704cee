"""How sure a rate of violation is, given that the phrases of one sentence may go wrong together.

Sentences are taken to be independent. Counts of phrases are divided by their design effect (Rao and Scott, 1992), and
the usual methods for independent trials are applied to what is left.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import NormalDist

# The risk that an interval misses, and that a list of differences has even one that is due to chance.
RISK = 0.05

_Z = NormalDist().inv_cdf(1 - RISK / 2)


@dataclass(frozen=True, slots=True)
class Rate:
    """So many violated of so many evaluated. The other fields are sums over sentences, which give the variance."""

    evaluated: int = 0
    violated: int = 0
    evaluated_squares: int = field(default=0, repr=False)
    violated_squares: int = field(default=0, repr=False)
    products: int = field(default=0, repr=False)

    @staticmethod
    def of(evaluated: int, violated: int, sentences: int = 1) -> Rate:
        """The rate of some sentences, each of which has these two counts."""
        sums = evaluated, violated, evaluated**2, violated**2, evaluated * violated
        return Rate(*(sentences * term for term in sums))

    def __add__(self, other: Rate) -> Rate:
        return Rate(
            self.evaluated + other.evaluated,
            self.violated + other.violated,
            self.evaluated_squares + other.evaluated_squares,
            self.violated_squares + other.violated_squares,
            self.products + other.products,
        )

    @property
    def share(self) -> float | None:
        """Violated over evaluated; absent when nothing was evaluated."""
        return self.violated / self.evaluated if self.evaluated else None

    @property
    def design_effect(self) -> float:
        """The variance between sentences, over what it would be if their phrases were independent; at least 1."""
        if not 0 < self.violated < self.evaluated:
            return 1.0
        share = self.violated / self.evaluated
        residuals = self.violated_squares - 2 * share * self.products + share**2 * self.evaluated_squares
        return max(1.0, residuals / (self.violated * (1 - share)))

    @property
    def interval(self) -> tuple[float, float] | None:
        """Wilson's 95% interval for the share, widened by the design effect; absent when nothing was evaluated."""
        if (share := self.share) is None:
            return None
        pull = _Z**2 * self.design_effect / self.evaluated
        centre, reach = share + pull / 2, math.sqrt(pull * share * (1 - share) + pull**2 / 4)
        # At either end the formula is exact, but floating point is not.
        low = (centre - reach) / (1 + pull) if share > 0 else 0.0
        high = (centre + reach) / (1 + pull) if share < 1 else 1.0
        return low, high


def most_unlike(counts: Sequence[tuple[int, int]], design_effect: float) -> tuple[float, int]:
    """The p-value that samples of (violated, satisfied) share one rate, and the place of the one least like the rest.

    Each sample is tested against all the others, and the p-value allows for the number of those tests. At least two
    samples must have something in them.
    """
    all_violated, all_satisfied = map(sum, zip(*counts, strict=True))
    total = all_violated + all_satisfied
    tests = []
    for place, (violated, satisfied) in enumerate(counts):
        if size := violated + satisfied:
            cells = violated, satisfied, all_violated - violated, all_satisfied - satisfied
            # Vast differences all have a p-value of 0 in floating point, so a multiple of chi-squared ranks them.
            distance = (violated * total - all_violated * size) ** 2 / (size * (total - size))
            tests.append((fisher(*(round(cell / design_effect) for cell in cells)), -distance, place))
    p_value, _, place = min(tests)
    # With two samples, both tests are the same one.
    return min(1.0, p_value * (len(tests) if len(tests) > 2 else 1)), place


def fisher(violated: int, satisfied: int, other_violated: int, other_satisfied: int) -> float:
    """The two-sided p-value of Fisher's exact test on two samples: twice the smaller tail."""
    if violated * other_satisfied > satisfied * other_violated:
        return fisher(other_violated, other_satisfied, violated, satisfied)
    size, other_size = violated + satisfied, other_violated + other_satisfied
    ways = _log_choices(size, violated) + _log_choices(other_size, other_violated)
    term = math.exp(ways - _log_choices(size + other_size, violated + other_violated))
    tail = 0.0
    # Each step moves a violation to the other sample. The terms shrink, so the sum may stop when they add nothing.
    while tail + term > tail:
        tail += term
        satisfied, other_violated = satisfied + 1, other_violated + 1
        term *= violated * other_satisfied / (satisfied * other_violated)
        violated, other_satisfied = violated - 1, other_satisfied - 1
    return min(1.0, 2 * tail)


def _log_choices(items: int, chosen: int) -> float:
    return math.lgamma(items + 1) - math.lgamma(chosen + 1) - math.lgamma(items - chosen + 1)
