"""How surprising each phrase is under the counts, with the evidence."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pgsolver.grammar.head_counts import Context, Table
from pgsolver.plausibility.counted.attachments import TAKEN, Attachment, Site, attachments
from pgsolver.plausibility.counted.counting import GENERAL, is_kept
from pgsolver.plausibility.counted.observations import HeadedSentence, Observation, observe, observe_production
from pgsolver.trees.nodes import Node

_BACK_OFF = 3  # how many counts each distinct outcome lends to the more general context
_UNSEEN_OUTCOME = 0.02  # the probability of an outcome before any evidence
_UNSEEN_SITE = 0.3  # likewise, of a site taking a dependent
_LEAST = 1e-5  # one observation cannot be more surprising than this


class Level(NamedTuple):
    """The counts in one context."""

    context: Context
    outcomes: Mapping[str, int]
    support: int


class Estimator:
    """Witten-Bell estimates from a table of counts, less those in `left_out`."""

    def __init__(self, table: Mapping[Context, Mapping[str, int]], left_out: Table | None = None) -> None:
        self._table = table
        self._left_out = left_out

    def levels(self, context: Context) -> list[Level]:
        """The counts that bear on a context, from the most general to the most specific."""
        return [Level(*level) for level in self._levels(context)]

    def knows(self, context: Context) -> bool:
        return next(self._levels(context), None) is not None

    def probability(self, context: Context, outcome: str, prior: float = _UNSEEN_OUTCOME) -> float:
        for _, outcomes, support in self._levels(context):
            lent = _BACK_OFF * len(outcomes)
            prior = (outcomes.get(outcome, 0) + lent * prior) / (support + lent)
        return prior

    def _levels(self, context: Context) -> Iterator[tuple[Context, Mapping[str, int], int]]:
        for length in range(GENERAL, len(context) + 1):
            general = context[:length]
            outcomes = self._table.get(general)
            if outcomes is None:
                return
            if own := self._left_out and self._left_out.get(general):
                outcomes = _without(outcomes, own)
                if not is_kept(general, sum(outcomes.values())):
                    return
            yield general, outcomes, sum(outcomes.values())


def _without(outcomes: Mapping[str, int], own: Mapping[str, int]) -> dict[str, int]:
    rest = dict(outcomes)
    for outcome, count in own.items():
        if (left := rest.pop(outcome, 0) - count) > 0:
            rest[outcome] = left
    return rest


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
            yield _surprise(Observation(phrase, subject, context, outcome), estimator)
    for attachment in attachments(sentence):
        yield from _attachment_surprises(attachment, estimator)


def production_surprises(
    phrase: Node, category: str, children: Sequence[str], estimator: Estimator
) -> Iterator[Surprise]:
    for context, outcome in observe_production(category, children):
        yield _surprise(Observation(phrase, phrase, context, outcome), estimator)


def _surprise(observation: Observation, estimator: Estimator) -> Surprise:
    probability = estimator.probability(observation.context, observation.outcome)
    return Surprise(observation.phrase, observation.context[0], _amount(probability), observation)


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
