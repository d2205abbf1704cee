"""The evidence added up: what each phrase costs, and why."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility.clues import Alternative, Clue, Reason, Signal
from pgsolver.plausibility.counted.signals import HeadSignal, ProductionSignal, counted_signal, size_clues
from pgsolver.plausibility.fitted import GRAMMAR_SHARE, HEAD_WEIGHTS, MODEL_WEIGHTS, PLAIN_WEIGHTS
from pgsolver.plausibility.violations import violation_clues
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import View

_MOST_REASONS = 3
_TELLING = 0.4  # A clue must add this much to the cost to be given as a further reason.
_TELLING_BESIDE_MODEL = 0.2


class Cost(NamedTuple):
    """`amount` is the log odds that the phrase is wrong."""

    phrase: Node
    amount: float
    clues: list[Clue]

    @property
    def probability(self) -> float:
        return 1 / (1 + math.exp(-self.amount))

    @property
    def alternative(self) -> Alternative | None:
        return next((clue.alternative() for clue in self.clues if clue.alternative), None)


@dataclass(frozen=True)
class Judge:
    """Adds up the clues of its signals. Another kind of evidence is one more signal, with weights for its clues."""

    counted: HeadSignal | ProductionSignal | None
    signals: tuple[Signal, ...]
    weights: Mapping[str, float]
    telling: float = _TELLING

    @classmethod
    def of(cls, grammar: Grammar, view: View, sample: Sequence[Analysis], leave_out: bool | None) -> Judge:
        """The sharpest that the grammar's counts allow. The `sample` tells whether it meets its own treebank."""
        counted = counted_signal(grammar, view, sample, leave_out)
        if isinstance(counted, HeadSignal):
            return cls(counted, (size_clues, violation_clues), HEAD_WEIGHTS)
        return cls(counted, (violation_clues,), PLAIN_WEIGHTS)

    def beside(self, support: Signal, own: Mapping[str, float] = MODEL_WEIGHTS) -> Judge:
        """With a sharper signal, such as a model's, which has its `own` weights."""
        weights = {name: GRAMMAR_SHARE * weight for name, weight in self.weights.items()} | dict(own)
        return replace(self, signals=(*self.signals, support), weights=weights, telling=_TELLING_BESIDE_MODEL)

    def costs(self, analysis: Analysis) -> Iterator[Cost]:
        clues = defaultdict(list)
        for signal in (self.counted, *self.signals) if self.counted else self.signals:
            for clue in signal(analysis):
                clues[clue.phrase].append(clue)
        for phrase, own in clues.items():
            yield Cost(phrase, self.weights["bias"] + sum(map(self._log_odds, own)), own)

    def reasons(self, cost: Cost) -> tuple[Reason, ...]:
        """The strongest first."""
        ranked = sorted((clue for clue in cost.clues if clue.reason), key=self._log_odds, reverse=True)
        telling = [*ranked[:1], *(clue for clue in ranked[1:] if self._log_odds(clue) >= self.telling)]
        return tuple(islice(_distinct(telling), _MOST_REASONS))

    def _log_odds(self, clue: Clue) -> float:
        return self.weights[clue.name] * clue.value


def _distinct(clues: Iterable[Clue]) -> Iterator[Reason]:
    """The two kinds of adjacency mostly make the same point, so only the stronger is given."""
    given = set()
    for clue in clues:
        point = clue.name.removeprefix("word ")
        if clue.reason and point not in given:
            given.add(point)
            yield clue.reason()
