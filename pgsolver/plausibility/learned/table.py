"""The weights of statements, in an open-addressed table. A key holds a statement whole: its schema and its values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.plausibility.context import KINDS, MOST_BLANKS, ROLES, Schema, column
from pgsolver.plausibility.learned.description import ATTRIBUTES, RELATIONS, UNKNOWN, VALUE_BITS, Description, Values
from pgsolver.plausibility.learned.lattice import Lattice
from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.jit import jit

Keys = NDArray[np.int64]
Weights = NDArray[np.float32]

NO_KEY = 0
MOST_SCHEMAS = (1 << 63 - MOST_BLANKS * VALUE_BITS) - 1
_RELATION = len(ROLES)
_VACANT = -1
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio


class Matcher(NamedTuple):
    """Schemas as arrays. `by_kind`, shape (kinds, most schemas of a kind), lists their numbers; `blanks`, shape
    (schemas, MOST_BLANKS, 2), has each blank's role and column."""

    by_kind: Indices
    blanks: Indices

    @classmethod
    def of(cls, schemas: Sequence[Schema]) -> Matcher:
        numbers = [[number for number, schema in enumerate(schemas) if schema.kind == kind] for kind in KINDS]
        by_kind = np.full((len(KINDS), max(map(len, numbers))), _VACANT, np.int32)
        for kind, own in enumerate(numbers):
            by_kind[kind, : len(own)] = own
        blanks = np.full((len(schemas), MOST_BLANKS, 2), _VACANT, np.int32)
        for number, schema in enumerate(schemas):
            blanks[number, : len(schema.blanks)] = [column(blank, ATTRIBUTES, RELATIONS) for blank in schema.blanks]
        return cls(by_kind, blanks)

    def match(self, lattice: Lattice, description: Description) -> tuple[Keys, Indices]:
        """Every statement that holds somewhere in the lattice, and the part that it holds of."""
        return _keys(self.by_kind, self.blanks, lattice.kinds, lattice.roles, *description)


def schema_of(keys: Keys) -> Keys:
    return (keys >> MOST_BLANKS * VALUE_BITS) - 1


def values_of(key: int) -> list[int]:
    values = [key >> VALUE_BITS * place & (1 << VALUE_BITS) - 1 for place in reversed(range(MOST_BLANKS))]
    return [value for value in values if value != UNKNOWN]


class Table:
    """`keys` and `weights` have a place for each of a power of two of statements; a vacant place weighs nothing."""

    def __init__(self, room: int) -> None:
        size = 1 << (2 * room).bit_length()
        self.keys: Keys = np.zeros(size, np.int64)
        self.weights: Weights = np.zeros(size, np.float32)
        self._room = room

    def places(self, keys: Keys) -> Indices:
        """Where each key is. Place 0 is never filled, and stands for every absent key."""
        return _places(self.keys, keys, 0)[0]

    def add(self, keys: Keys) -> Indices:
        """Like `places`, but absent keys are added while there is room."""
        places, added = _places(self.keys, keys, self._room)
        self._room -= added
        return places

    def sums(self, places: Indices, parts: Indices, count: int) -> Floats:
        """The total weight of each of `count` parts, where the statement at ``places[i]`` holds of ``parts[i]``."""
        return np.asarray(np.bincount(parts, self.weights.take(places), count), float)


@jit
def _keys(
    by_kind: Indices, blanks: Indices, kinds: Indices, roles: Indices, nodes: Values, relations: Values
) -> tuple[Keys, Indices]:
    most, count = len(kinds) * by_kind.shape[1], 0
    keys, parts = np.empty(most, np.int64), np.empty(most, np.int32)
    for part in range(len(kinds)):
        for rank in range(by_kind.shape[1]):
            schema = by_kind[kinds[part], rank]
            if schema == _VACANT:
                break
            key, known = schema + 1, True
            for blank in range(MOST_BLANKS):
                role, attribute = blanks[schema, blank, 0], blanks[schema, blank, 1]
                key <<= VALUE_BITS
                if role != _VACANT:
                    value = relations[part, attribute] if role == _RELATION else nodes[roles[part, role], attribute]
                    known &= value != UNKNOWN
                    key |= value
            keys[count], parts[count] = key, part
            count += known
    return keys[:count], parts[:count]


@jit
def _places(table: Keys, keys: Keys, room: int) -> tuple[Indices, int]:
    places, mask, added = np.zeros(len(keys), np.int32), len(table) - 1, 0
    for index, key in enumerate(keys):
        place = np.int64(np.uint64(key ^ key >> 29) * _SCATTER >> np.uint64(34)) & mask
        while place == 0 or (table[place] != key and table[place] != NO_KEY):
            place = place + 1 & mask
        if table[place] == NO_KEY and added < room:
            table[place] = key
            added += 1
        if table[place] == key:
            places[index] = place
    return places, added
