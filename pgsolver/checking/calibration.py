"""From the scores of a candidate to the probability that it is right."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

BIAS = "bias"


class Calibration(NamedTuple):
    """A logistic regression on named scores, and on `hidden` units, each of which comes with its own weight.

    One of the `weights` is the bias. A score without a weight does not count, and nor does a weight without a score.
    """

    weights: Mapping[str, float]
    hidden: tuple[tuple[float, Calibration], ...] = ()

    def log_odds(self, scores: Mapping[str, float]) -> float:
        """The weighted sum."""
        weights = self.weights
        total = weights[BIAS] + sum([weights.get(name, 0.0) * score for name, score in scores.items()])
        for weight, unit in self.hidden:
            total += weight * math.tanh(unit.log_odds(scores))
        return total

    def probability(self, scores: Mapping[str, float]) -> float:
        """That of the weighted sum, taken as log odds."""
        return 1 / (1 + math.exp(min(-self.log_odds(scores), 700)))

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Calibration:
        """Read ``{"weights": {...}, "hidden": [{"weight": ..., "weights": {...}}]}``."""
        weights = {name: float(weight) for name, weight in record["weights"].items()}
        hidden = tuple((float(unit["weight"]), cls.from_record(unit)) for unit in record.get("hidden", ()))
        return cls(weights | {BIAS: weights[BIAS]}, hidden)
