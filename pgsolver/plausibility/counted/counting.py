"""Counting contexts and their outcomes: what ``induce --lexicalize`` adds to a grammar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from pgsolver.grammar.head_counts import Context, HeadCounts, Table, fingerprint
from pgsolver.plausibility.context import Event
from pgsolver.plausibility.counted.attachments import attachments
from pgsolver.plausibility.counted.observations import HeadedSentence, observe
from pgsolver.trees.nodes import Normalised
from pgsolver.trees.view import View

MIN_SUPPORT = 6  # a refined context that is rarer than this is not kept
GENERAL = 2  # the length of the most general contexts: the distribution's name and one condition


def events(sentence: HeadedSentence) -> Iterator[Event]:
    yield from [event for _, _, event in observe(sentence)]
    for attachment in attachments(sentence):
        for site in attachment.sites:
            yield site.context, site.outcome


def tabulate(counts: Mapping[Event, int]) -> Table:
    """Count each event in its own context and in all the more general ones."""
    table: Table = {}
    for (context, outcome), count in counts.items():
        for length in range(GENERAL, len(context) + 1):
            outcomes = table.setdefault(context[:length], {})
            outcomes[outcome] = outcomes.get(outcome, 0) + count
    return table


def is_kept(context: Context, support: int) -> bool:
    return support >= (MIN_SUPPORT if len(context) > GENERAL else 1)


class HeadCounter:
    """Gathers `HeadCounts`. Counters can be merged, in any order, with the same result."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._events: Counter[Event] = Counter()
        self._trees: Counter[Event] = Counter()

    def add(self, normalised: Normalised) -> None:
        self._events.update(events(HeadedSentence(normalised, self._view)))
        self._trees[fingerprint(normalised)] += 1

    def update(self, other: HeadCounter) -> None:
        self._events.update(other._events)
        self._trees.update(other._trees)

    def finish(self) -> HeadCounts:
        counted = tabulate(self._events).items()
        table = {context: outcomes for context, outcomes in counted if is_kept(context, sum(outcomes.values()))}
        for (context, digest), count in self._trees.items():
            table.setdefault(context, {})[digest] = count
        return HeadCounts(table)
