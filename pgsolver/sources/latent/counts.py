"""A latent grammar as expected counts, which is how it is trained, reshaped and stored."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Arrays, Indices, check_indices, distinct_rows, slice_starts
from pgsolver.sources.latent.backbone import Backbone
from pgsolver.sources.latent.lanes import Table, table

MOST_STATES = 128  # of one symbol; a state is stored in a byte

LEAST_COUNT = 0.01  # an expected count below this is forgotten
_STEPS = 4  # a stored count is one byte: its logarithm, in this many steps to a doubling


@dataclass(frozen=True)
class ExpectedCounts:
    """`states` gives the number of states of each symbol, the backbone's `nothing` included.

    `rows` has shape (rows, 3): a rule, in ascending order, with a state of its left and of its right child. `rules`
    (rows, states) counts the uses of each row by the state of the parent, and `words` (entries, states) those of each
    entry of the lexicon by the state of its tag. Columns past a symbol's states are zero.
    """

    backbone: Backbone
    states: Indices
    rows: Indices
    rules: Table
    words: Table

    @classmethod
    def unsplit(cls, backbone: Backbone) -> ExpectedCounts:
        """The coarse grammar: one state for each symbol."""
        used = np.flatnonzero(~backbone.idle)
        rows = np.zeros((len(used), 3), np.int32)
        rules, words = table(len(used), 1), table(len(backbone.entry_symbols), 1)
        rows[:, 0], rules[:, 0], words[:, 0] = used, backbone.grammar.counts[used], backbone.classes.entry_counts
        return cls(backbone, np.ones(backbone.nothing + 1, np.int32), rows, rules, words)

    @property
    def first_row(self) -> Indices:
        return slice_starts(self.rows[:, 0], len(self.backbone.rules))

    @property
    def parents(self) -> Indices:
        """The parent symbol of each row."""
        return self.backbone.rules[:, 0].take(self.rows[:, 0])

    def pruned(self) -> ExpectedCounts:
        """Without the rows that are hardly used. Every rule keeps its best, so that every tree keeps a derivation."""
        uses = self.rules.max(axis=1)
        best = np.zeros(len(self.backbone.rules), np.float32)
        np.maximum.at(best, self.rows[:, 0], uses)
        kept = np.flatnonzero(uses >= np.minimum(LEAST_COUNT, best[self.rows[:, 0]]))
        rules = table(len(kept), self.rules.shape[1])
        self.rules.take(kept, axis=0, out=rules, mode="clip")
        return replace(self, rows=self.rows[kept], rules=rules)

    def packed(self) -> Arrays:
        """Rounded to a byte for each count, in arrays that deflate well."""
        rule_states, word_states = self.states[self.parents], self.states[self.backbone.entry_symbols]
        return {
            "states": self.states,
            "rows": np.diff(self.first_row),
            "children": np.ascontiguousarray(self.rows[:, 1:].T, np.uint8),
            "rules": _pack(self.rules, rule_states),
            "words": _pack(self.words, word_states),
        }

    @classmethod
    def unpacked(cls, backbone: Backbone, arrays: Arrays) -> ExpectedCounts:
        """Raises ValueError if the arrays do not fit together: the kernels trust what passes here."""
        states, children = arrays["states"].astype(np.int32), arrays["children"].T
        if states.shape != (backbone.nothing + 1,) or states[-1] != 1 or arrays["rows"].sum() != len(children):
            raise ValueError("a latent grammar does not fit its rules")
        check_indices(states - 1, MOST_STATES)
        if not np.array_equal(arrays["rows"] == 0, backbone.idle):
            raise ValueError("a latent grammar lacks a rule")
        rows = np.column_stack([np.repeat(np.arange(len(backbone.rules)), arrays["rows"]), children]).astype(np.int32)
        limits = states[backbone.rules[rows[:, 0]]]
        check_indices(rows[:, 1:], limits[:, 1:])
        rules = _unpack(arrays["rules"], limits[:, 0], int(states.max()))
        words = _unpack(arrays["words"], states[backbone.entry_symbols], int(states.max()))
        return cls(backbone, states, rows, rules, words)


def summed_rows(rows: Indices, counts: Table) -> tuple[Indices, Table]:
    """Equal rows made one, in the order that suits the kernels.

    That order runs along the diagonals of a rule's (left, right) matrix, so that neighbours add to different states.
    """
    _, sizes, number = distinct_rows(rows[:, 0], rows[:, 1] - rows[:, 2] + MOST_STATES, rows[:, 1])
    order, starts = np.argsort(number, kind="stable"), np.cumsum(sizes) - sizes
    summed = table(len(sizes), counts.shape[1])
    for repeat in range(int(sizes.max())):
        some = np.flatnonzero(sizes > repeat) if repeat else slice(None)
        summed[some] += counts[order[starts[some] + repeat]]
    return rows[order[starts]], summed


def _pack(counts: Table, states: Indices) -> NDArray[np.uint8]:
    values = counts[np.arange(counts.shape[1]) < states[:, None]]
    least = np.repeat(np.minimum(LEAST_COUNT, counts.max(axis=1)), states)
    steps = np.rint(_STEPS * np.log2(np.maximum(values / LEAST_COUNT, 1)))
    return np.where(values >= least, np.minimum(steps + 1, 255), 0).astype(np.uint8)


def _unpack(codes: NDArray[np.uint8], states: Indices, columns: int) -> Table:
    if codes.dtype != np.uint8 or codes.shape != (states.sum(),):
        raise ValueError("a latent grammar's counts do not fit its states")
    values = np.append(0, LEAST_COUNT * np.exp2(np.arange(255) / _STEPS)).astype(np.float32)
    counts = table(len(states), columns)
    counts[np.arange(counts.shape[1]) < states[:, None]] = values[codes]
    return counts
