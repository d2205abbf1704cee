"""How surprising each phrase is under the counts, with the evidence."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import NamedTuple

from pgsolver.grammar.head_counts import Context, Table
from pgsolver.plausibility.context import Event
from pgsolver.plausibility.counted.attachments import TAKEN, Attachment, Site, attachments
from pgsolver.plausibility.counted.counting import GENERAL, is_kept
from pgsolver.plausibility.counted.observations import HeadedSentence, Observation, observe
from pgsolver.sources.smoothing import witten_bell
from pgsolver.trees.nodes import Node

_UNSEEN_OUTCOME = 0.02  # the probability of an outcome before any evidence
_UNSEEN_SITE = 0.3  # likewise, of a site taking a dependent
_LEAST = 1e-5  # one observation cannot be more surprising than this


class Level(NamedTuple):
    """The counts in one context."""

    context: Context
    outcomes: Mapping[str, int]
    support: int


class Estimator:
    """Smoothed estimates from a table of counts, less those in `left_out`."""

    def __init__(self, table: Mapping[Context, Mapping[str, int]], left_out: Table | None = None) -> None:
        self._table, self._left_out = table, left_out or {}
        self._totals: dict[Context, int] = {}
        self._smoothing: dict[Context, tuple[float, float] | None] = {}

    def without(self, left_out: Table) -> Estimator:
        """The same without some of its counts, such as those of one sentence."""
        other = Estimator(self._table, left_out)
        other._totals = self._totals
        return other if left_out else self

    def levels(self, context: Context) -> list[Level]:
        """The counts that bear on a context, from the most general to the most specific."""
        known = takewhile(self._smoothed, (context[:length] for length in range(GENERAL, len(context) + 1)))
        counts = {general: Counter(self._table[general]) - Counter(self._left_out.get(general)) for general in known}
        return [Level(general, outcomes, outcomes.total()) for general, outcomes in counts.items()]

    def knows(self, context: Context) -> bool:
        """Whether anything was counted in the most general form of a context."""
        return self._smoothed(context[:GENERAL]) is not None

    def probability(self, context: Context, outcome: str, prior: float = _UNSEEN_OUTCOME) -> float:
        """That of an outcome, which has the `prior` one before any evidence."""
        for length in range(GENERAL, len(context) + 1):
            if not (smoothed := self._smoothing.get(general := context[:length]) or self._smoothed(general)):
                break
            count = self._table[general].get(outcome, 0)
            if count and (own := self._left_out.get(general)):
                count = max(count - own.get(outcome, 0), 0)
            prior = (count + smoothed[0] * prior) / smoothed[1]
        return prior

    def surprise(self, event: Event) -> float:
        """Minus the logarithm of an event's probability."""
        return _amount(self.probability(*event))

    def _smoothed(self, context: Context) -> tuple[float, float] | None:
        """None if too little is left of the context's counts."""
        if (outcomes := self._table.get(context)) is None:
            return None
        total = self._totals.get(context) or self._totals.setdefault(context, sum(outcomes.values()))
        distinct, own = len(outcomes), self._left_out.get(context)
        for outcome, count in own.items() if own else ():
            counted = outcomes.get(outcome, 0)
            total, distinct = total - min(count, counted), distinct - (0 < counted <= count)
        self._smoothing[context] = witten_bell(total, distinct) if not own or is_kept(context, total) else None
        return self._smoothing[context]


class Rivalry(NamedTuple):
    """A dependent, the site that has it, and the likeliest other site among those that would change the phrase."""

    dependent: Node
    actual: Site
    rival: Site


class Surprise(NamedTuple):
    """Minus the natural logarithm of the probability of what a phrase does under one distribution."""

    phrase: Node
    name: str
    amount: float
    cause: Observation | Rivalry


def lexical_surprises(sentence: HeadedSentence, estimator: Estimator) -> Iterator[Surprise]:
    for phrase, subject, (context, outcome) in observe(sentence):
        # A word of which nothing is known, in another script say, is no evidence against its tag.
        if context[0] != "tagging" or estimator.knows(context):
            yield surprise_at(Observation(phrase, subject, context, outcome), estimator)
    for attachment in attachments(sentence):
        yield from _attachment_surprises(attachment, estimator)


def surprise_at(observation: Observation, estimator: Estimator) -> Surprise:
    """That of one observation."""
    return Surprise(observation.phrase, observation.context[0], estimator.surprise(observation[2:]), observation)


def _amount(probability: float) -> float:
    return -math.log(max(probability, _LEAST))


def _attachment_surprises(attachment: Attachment, estimator: Estimator) -> Iterator[Surprise]:
    """Exactly one site takes the dependent, so each does in proportion to its odds.

    A phrase stays as it is unless one of the sites that affect it does.
    """
    chances = [estimator.probability(site.context, TAKEN, _UNSEEN_SITE) for site in attachment.sites]
    odds = [max(chance, _LEAST) / max(1 - chance, _LEAST) for chance in chances]
    total = sum(odds)
    actual = next(site for site in attachment.sites if site.outcome == TAKEN)
    doubts: dict[Node, float] = {}
    rivals: dict[Node, Site] = {}
    for share, site in sorted(zip(odds, attachment.sites, strict=True), key=lambda pair: -pair[0]):
        for phrase in site.affected:
            doubts[phrase] = doubts.get(phrase, 0) + share / total
            rivals.setdefault(phrase, site)
    for phrase, doubt in doubts.items():
        rivalry = Rivalry(attachment.dependent, actual, rivals[phrase])
        yield Surprise(phrase, actual.context[0], _amount(1 - doubt), rivalry)
