"""The counts that a lexicalised grammar stores beside its properties. `plausibility` makes and reads them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import blake2b

from pgsolver.errors import PgsolverError
from pgsolver.trees.nodes import Normalised

Context = tuple[str, ...]  # The name of a distribution comes first, and then its conditions.
Table = dict[Context, dict[str, int]]
Row = tuple[str, str, tuple[str, ...], tuple[tuple[str, int], ...]]

_SENTENCES = "sentences"


def fingerprint(normalised: Normalised) -> tuple[Context, str]:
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
        context, digest = fingerprint(normalised)
        return digest in self.table.get(context, ())

    def rows(self) -> Iterator[Row]:
        """Sorted rows of (first condition, name, further conditions, outcomes with their counts)."""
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
                cause = "a row of head counts needs a category, a name, conditions, and outcomes with positive counts"
                raise PgsolverError(f"{cause}; found {row!r:.80}") from None
            if table.setdefault(context, counts) is not counts:
                raise PgsolverError(f"the head counts have two rows for {context!r:.80}")
        return cls(table)
