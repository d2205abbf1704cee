"""The labels of one tagset read as those of another."""

from dataclasses import dataclass, field
from functools import cached_property

from pgsolver.trees.labels.tagset import Tagset

_GENERIC = Tagset("generic")


@dataclass(frozen=True)
class Mapping:
    """`rows` pair each label with its readings. `source` and `target` name the two tagsets, where the file does."""

    name: str
    rows: tuple[tuple[str, tuple[str, ...]], ...] = field(repr=False)
    source: str | None = None
    target: str | None = None

    def readings(self, label: str) -> tuple[str, ...]:
        """What a label may be in the other tagset, most usual first; nothing if it is not mapped.

        A label without a row of its own takes that of its category, and keeps its function tags.
        """
        if label in self._table:
            return self._table[label]
        analysis = _GENERIC.hierarchy.analyse(label, phrase=True)
        return tuple("-".join([reading, *analysis.functions]) for reading in self._table.get(analysis.core, ()))

    @cached_property
    def _table(self) -> dict[str, tuple[str, ...]]:
        return dict(self.rows)
