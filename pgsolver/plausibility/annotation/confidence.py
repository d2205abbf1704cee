"""How sure it is that an annotation is wrong, from the case for one fix."""

import math
from typing import NamedTuple

from pgsolver.plausibility.annotation.decisions import ATTACHMENT, FEATURE
from pgsolver.plausibility.annotation.precedents import Precedent


class Grounds(NamedTuple):
    """`odds` are those of the fix's first step, and `gain` is what it adds to the likelihood of all the decisions."""

    question: str
    odds: float
    gain: float
    mended: int  # The violations of induced properties that go, less those that come.
    precedent: Precedent | None
    is_subtle: bool  # Only a subtype, or a tag within one part of speech, would change.
    rarity: float  # The log of how much commoner the new value is than the old.
    is_known: bool  # The treebank has the word elsewhere.

    @property
    def confidence(self) -> float:
        """The weights are set by judgement. Fitted to one treebank's corrections, they learned its change of rules."""
        log_odds = self.odds / 4 + 1.5 * math.asinh(self.gain / 4) + math.tanh(self.mended) / 2 - 4
        # A rare label is always unlikely, and is seldom chosen by accident.
        log_odds += 0.3 * self.is_known - self.rarity / 8 - self.is_subtle - (self.question == ATTACHMENT) / 2
        log_odds += 1.5 * (self.question == FEATURE and self.mended > 0)
        if like := self.precedent:
            log_odds += 0.5 + like.closeness / 6 - 0.15 * math.log1p(like.keeping)
        return 1 / (1 + math.exp(-log_odds))
