"""Sparse weights: a hash table from a feature's key to the few classes that it has a weight for."""

from __future__ import annotations

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Arrays, by_byte, from_bytes
from pgsolver.sources.jit import jit

_KEY, _START, _COUNT = range(3)
_STEP = 0.5


class Weights(NamedTuple):
    """The weights of key number i are the next ``counts[i]`` of `classes` and `values`."""

    keys: NDArray[np.uint32]
    counts: NDArray[np.uint16]
    classes: NDArray[np.uint16]
    values: NDArray[np.float16]

    def rounded(self, most: int) -> Self:
        """The `most` largest weights, in whole steps and in the order of their keys, so that they store small."""
        owners, sizes = np.repeat(self.keys, self.counts), np.abs(self.values.astype(np.float32))
        kept = np.flatnonzero(sizes > np.sort(sizes)[-most - 1]) if len(sizes) > most else np.arange(len(sizes))
        kept = kept[np.lexsort((self.classes[kept], owners[kept]))]
        keys, counts = np.unique(owners[kept], return_counts=True)
        return type(self)(
            keys,
            counts.astype(np.uint16),
            self.classes[kept],
            (np.rint(self.values[kept] / _STEP) * _STEP).astype(np.float16),
        )

    def packed(self) -> Arrays:
        """They must have been `rounded`."""
        gaps, steps = np.diff(self.keys, prepend=np.uint32(0)), np.rint(self.values / _STEP).astype(np.int16)
        folded = (2 * np.abs(steps) + (steps < 0)).astype(np.uint16)  # The sign goes last, so that the high byte is 0.
        return {
            "gaps": by_byte(gaps),
            "counts": by_byte(self.counts),
            "classes": by_byte(self.classes),
            "steps": by_byte(folded),
        }

    @classmethod
    def unpacked(cls, arrays: Arrays) -> Self:
        if "gaps" not in arrays:  # Version 1 stored them as they are.
            return cls(*(arrays[name] for name in cls._fields))
        counts, classes, folded = (from_bytes(arrays[name], "u2") for name in ("counts", "classes", "steps"))
        values = (np.arange(1 << 16) // 2 * np.tile([_STEP, -_STEP], 1 << 15)).astype(np.float16)
        return cls(np.cumsum(from_bytes(arrays["gaps"], "u4"), dtype=np.uint32), counts, classes, values[folded])


class Table(NamedTuple):
    """`slots` (a power of two, 3): a key or 0, its first entry, its number of entries. `entries` (n, 2): class, weight.

    A key stands in the slot that its low bits name, or in the next free one.
    """

    slots: NDArray[np.uint32]
    entries: NDArray[np.float32]

    @classmethod
    def of(cls, weights: Weights) -> Table:
        ends = np.cumsum(weights.counts, dtype=np.uint32)
        rows = np.stack([weights.keys, ends - weights.counts, weights.counts], axis=1, dtype=np.uint32)
        return cls(_slots_of(rows, len(rows)), np.stack([weights.classes, weights.values], axis=1, dtype=np.float32))


class _Gradients(NamedTuple):
    """One update: the gradient of the weight of each key for a class, and the time at which it is made."""

    keys: NDArray[np.uint32]
    classes: NDArray[np.int64]
    values: NDArray[np.float64]
    date: int


class GrowingTable:
    """A table that learns by AdaGrad, at a rate for each class, and can give each weight's average over time."""

    def __init__(self, rates: NDArray[np.float64]) -> None:
        self.table = Table(np.zeros((1024, 3), np.uint32), np.zeros((1024, 2), np.float32))
        self._rates = rates
        # For each entry: the sum of its changes times their dates, and the sum of its squared gradients.
        self._sums = np.zeros((1024, 2), np.float32)
        self._used = np.zeros(2, np.int64)  # slots, entries

    def learn(
        self, keys: NDArray[np.uint32], classes: NDArray[np.int64], gradients: NDArray[np.float64], date: int
    ) -> None:
        slots, entries = self.table
        if 2 * (self._used[0] + len(keys)) > len(slots):
            slots = _slots_of(slots[slots[:, _KEY] > 0], int(self._used[0]) + len(keys))
        done, update = 0, _Gradients(keys, classes, gradients, date)
        while True:
            done = _learn(Table(slots, entries), self._sums, self._used, update, self._rates, done)
            if done == len(keys):
                break
            entries = np.concatenate([entries, np.zeros_like(entries)])
            self._sums = np.concatenate([self._sums, np.zeros_like(self._sums)])
        self.table = Table(slots, entries)

    def averaged(self, date: int, smallest: float) -> Weights:
        """The mean weights from date 0 to `date`, without those nearer to 0 than `smallest`."""
        slots, entries = self.table
        keys, starts, counts = slots[slots[:, _KEY] > 0].astype(np.int64).T
        owners = np.repeat(np.arange(len(keys)), counts)
        places = np.arange(len(owners)) + (starts - (np.cumsum(counts) - counts))[owners]
        values = entries[places, 1] - self._sums[places, 0] / date
        kept = np.abs(values) >= smallest
        counts = np.bincount(owners[kept], minlength=len(keys))
        return Weights(
            keys[counts > 0].astype(np.uint32),
            counts[counts > 0].astype(np.uint16),
            entries[places[kept], 0].astype(np.uint16),
            values[kept].astype(np.float16),
        )


def _slots_of(rows: NDArray[np.uint32], room: int) -> NDArray[np.uint32]:
    slots = np.zeros((2 << room.bit_length(), 3), np.uint32)
    _place(rows, slots)
    return slots


@jit
def _find(slots: NDArray[np.uint32], key: int) -> int:
    mask = len(slots) - 1
    slot = key & mask
    while slots[slot, _KEY] != 0 and slots[slot, _KEY] != key:
        slot = (slot + 1) & mask
    return slot


@jit
def _place(rows: NDArray[np.uint32], slots: NDArray[np.uint32]) -> None:
    for row in range(len(rows)):
        slot = _find(slots, rows[row, _KEY])
        for column in range(3):
            slots[slot, column] = rows[row, column]


@jit
def _learn(
    table: Table,
    sums: NDArray[np.float32],
    used: NDArray[np.int64],
    update: _Gradients,
    rates: NDArray[np.float64],
    first: int,
) -> int:
    """Follow the gradients from `first` on. Gives the one at which the entries ran out, or else their number."""
    (slots, entries), (keys, classes, gradients, date) = table, update
    for index in range(first, len(keys)):
        slot = _find(slots, keys[index])
        start, count = int(slots[slot, _START]), int(slots[slot, _COUNT])
        place = 0
        while place < count and entries[start + place, 0] != classes[index]:
            place += 1
        if place == count:
            if count & (count - 1) == 0:  # a key's entries fill a power of two: move them to twice the room
                room, moved = max(2 * count, 1), used[1]
                if moved + room > len(entries):
                    return index
                for entry in range(count):
                    for column in range(2):
                        entries[moved + entry, column] = entries[start + entry, column]
                        sums[moved + entry, column] = sums[start + entry, column]
                used[0] += count == 0
                used[1] += room
                start = moved
            slots[slot, _KEY], slots[slot, _START], slots[slot, _COUNT] = keys[index], start, count + 1
            entries[start + place, 0] = classes[index]
        sums[start + place, 1] += gradients[index] ** 2
        change = rates[classes[index]] * gradients[index] / np.sqrt(1 + sums[start + place, 1])
        entries[start + place, 1] += change
        sums[start + place, 0] += date * change
    return len(keys)
