"""Expected counts of right brackets or arcs, and the estimate that is made of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pgsolver.tasks.evaluation.parseval import percent

_UNKNOWN_LABELS, _UNKNOWN_WORDS = 0.1, 0.6  # Above these shares, the trees are not of the model's kind.
_COMMON_WORDS, _FEWEST_COMMON = 0.25, 10  # A text in the model's language has over this share of the expected ones.
_OWN, _FEWEST_OWN = 0.985, 30  # No other parser agrees so well with the model, on so many brackets or arcs.
_FEW = 300  # With fewer brackets or arcs, chance alone moves the true figure by over three points.
_LISTED = 6


class Expected(NamedTuple):
    """How many brackets or arcs the trees have, and how many of them and of the gold ones the model expects."""

    found: float = 0.0
    right: float = 0.0
    gold: float = 0.0

    @property
    def f1(self) -> float:
        return percent(2 * self.right, self.found + self.gold)

    def plus(self, other: Expected) -> Expected:
        return Expected(self.found + other.found, self.right + other.right, self.gold + other.gold)


class Estimate(NamedTuple):
    """What a `model` expects of the `measure`, F1 or LAS. `by_label` has each category or relation, commonest first.

    The `caveats` say why it may be far off.
    """

    model: str
    measure: str
    total: Expected
    by_label: dict[str, Expected]
    caveats: tuple[str, ...]


@dataclass
class EstimateCounts:
    """It adds up across batches. `totals` has what the caveats need."""

    model: str
    measure: str
    by_label: dict[str, Expected] = field(default_factory=dict)
    totals: Counter[str] = field(default_factory=Counter)
    unknown_labels: Counter[str] = field(default_factory=Counter)
    common_share: float = 0.0  # The model's commonest words had this share of those that it was trained on.

    def add(self, label: str, expected: Expected) -> None:
        self.by_label[label] = self.by_label.get(label, Expected()).plus(expected)

    def plus(self, other: EstimateCounts | None) -> EstimateCounts:
        """Neither is changed."""
        if other is None:
            return self
        totals, unknown = self.totals + other.totals, self.unknown_labels + other.unknown_labels
        both = EstimateCounts(self.model, self.measure, dict(other.by_label), totals, unknown, self.common_share)
        for label, expected in self.by_label.items():
            both.add(label, expected)
        return both

    def estimate(self) -> Estimate:
        """A failed parse has no words to judge, so it is taken to miss as much as the average sentence has."""
        scale = 1 + self.totals["failed"] / max(self.totals["parsed"], 1)
        ranked = sorted(self.by_label.items(), key=lambda item: (-item[1].found, item[0]))
        by_label = {label: own._replace(gold=scale * own.gold) for label, own in ranked}
        total = Expected(*map(sum, zip(*by_label.values(), strict=True)))
        shown = {label: own for label, own in by_label.items() if own.found or own.gold >= 0.5}
        return Estimate(self.model, self.measure, total, shown, tuple(self._caveats(total)))

    def _caveats(self, total: Expected) -> Iterator[str]:
        totals, unit = self.totals, "arcs" if self.measure == "LAS" else "brackets"
        usual = self.common_share * totals["words"]
        lacks_common = usual >= _FEWEST_COMMON and totals["common words"] < _COMMON_WORDS * usual
        if lacks_common or totals["unknown words"] > _UNKNOWN_WORDS * totals["words"]:
            unknown = f"it does not know {totals['unknown words']:,} of the {totals['words']:,} words"
            yield f"the trees do not seem to be in the language of the model {self.model}: {unknown}"
        if any(totals[f"unknown {kind}"] > _UNKNOWN_LABELS * totals[kind] for kind in ("tags", "links")):
            labels = ", ".join(label for label, _ in self.unknown_labels.most_common(_LISTED))
            yield f"the trees have labels that the model {self.model} does not know, and takes for errors: {labels}"
        if total.found >= _FEWEST_OWN and 2 * totals["agreeing"] >= _OWN * (total.found + totals["own"]):
            yield (
                f"the trees seem to be the own output of the model {self.model}, which cannot see its own errors: "
                "the estimate is too high, so judge them with another model"
            )
        if 0 < total.found < _FEW:
            yield f"the estimate rests on only {total.found:,.0f} {unit}, so chance may move it by several points"
