"""The counts behind graded, head-conditioned properties: what ``induce --lexicalize`` adds to a grammar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import blake2b

from pgsolver.errors import PgsolverError
from pgsolver.grammar.graded.attachments import attachments
from pgsolver.grammar.graded.observations import Context, HeadedSentence, observe
from pgsolver.trees.view import Normalised, View

Event = tuple[Context, str]  # a context and its outcome
Table = dict[Context, dict[str, int]]
Row = tuple[str, str, tuple[str, ...], tuple[tuple[str, int], ...]]

MIN_SUPPORT = 6  # a refined context that is rarer than this is not kept
GENERAL = 2  # the length of the most general contexts: the property's name and one condition
_SENTENCES = "sentences"


def events(sentence: HeadedSentence) -> Iterator[Event]:
    for observation in observe(sentence):
        yield observation.context, observation.outcome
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


def _fingerprint(normalised: Normalised) -> tuple[Context, str]:
    """A 48-bit digest of a tree, split so that the digests spread over 256 rows."""
    parts = [f"{leaf.label} {leaf.source.word}" for leaf in normalised.words]
    parts += [f"{phrase.label} {phrase.start} {phrase.end}" for phrase in normalised.phrases]
    digest = blake2b("\n".join(parts).encode(errors="replace"), digest_size=6).hexdigest()
    return (_SENTENCES, "", digest[:2]), digest[2:]


@dataclass(frozen=True)
class HeadCounts:
    """How often each outcome followed each context, and a digest of each tree that was counted."""

    table: Mapping[Context, Mapping[str, int]] = field(repr=False, hash=False)

    def has_counted(self, normalised: Normalised) -> bool:
        context, digest = _fingerprint(normalised)
        return digest in self.table.get(context, ())

    def rows(self) -> Iterator[Row]:
        """Sorted rows of (first condition, property, further conditions, outcomes with their counts)."""
        for context in sorted(self.table, key=lambda context: (context[1], context)):
            yield context[1], context[0], context[2:], tuple(sorted(self.table[context].items()))

    @classmethod
    def from_rows(cls, rows: Iterable[Row]) -> HeadCounts:
        table: Table = {}
        for row in rows:
            try:
                category, name, conditions, outcomes = row
                context, counts = (name, category, *conditions), dict(outcomes)
                "".join((*context, *counts))  # refuses all but strings
                if not counts or any(type(count) is not int or not 0 < count < 1 << 63 for count in counts.values()):
                    raise ValueError
            except (TypeError, ValueError):
                cause = (
                    "a row of head counts needs a category, a property, conditions, and outcomes with positive counts"
                )
                raise PgsolverError(f"{cause}; found {row!r:.80}") from None
            if table.setdefault(context, counts) is not counts:
                raise PgsolverError(f"the head counts have two rows for {context!r:.80}")
        return cls(table)


class HeadCounter:
    """Gathers `HeadCounts`. Counters can be merged, in any order, with the same result."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._events: Counter[Event] = Counter()
        self._trees: Counter[Event] = Counter()

    def add(self, normalised: Normalised) -> None:
        self._events.update(events(HeadedSentence(normalised, self._view)))
        self._trees[_fingerprint(normalised)] += 1

    def update(self, other: HeadCounter) -> None:
        self._events.update(other._events)
        self._trees.update(other._trees)

    def finish(self) -> HeadCounts:
        counted = tabulate(self._events).items()
        table = {context: outcomes for context, outcomes in counted if is_kept(context, sum(outcomes.values()))}
        for (context, digest), count in self._trees.items():
            table.setdefault(context, {})[digest] = count
        return HeadCounts(table)
