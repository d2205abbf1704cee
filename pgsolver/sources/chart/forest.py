"""The pruned forest of a sentence: the mask within which every finer grammar parses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgsolver.sources.chart.grammar import Floats, Grammar
from pgsolver.sources.chart.treebank import Indices
from pgsolver.sources.jit import jit


@dataclass(frozen=True)
class Forest:
    """Items are a span's top or bottom symbols, children before parents and the root last; none is a dead end.

    `start`, `end` and `symbol` have shape (items,). The edges that build item i are ``starts[i]:starts[i + 1]`` of
    `rule`, `left` and `right`; the edge of a chain rule has -1 for `right`. `leaves` are the items with no edge, the
    tags, and `leaf_weights` their lexical weights. `words` are spelt as in the treebank.
    """

    grammar: Grammar
    words: Sequence[str]
    start: Indices
    end: Indices
    symbol: Indices
    starts: Indices
    rule: Indices
    left: Indices
    right: Indices
    leaves: Indices
    leaf_weights: Floats

    @cached_property
    def parent(self) -> Indices:
        """The item that each edge builds."""
        return np.repeat(np.arange(len(self.symbol), dtype=np.int32), np.diff(self.starts))

    @cached_property
    def weights(self) -> Floats:
        """The coarse grammar's log weight of each edge, those over a tag including the word's."""
        lexical = np.zeros(len(self.symbol))
        lexical[self.leaves] = np.log(self.leaf_weights)
        return np.log(self.grammar.probabilities[self.rule]) + lexical[self.left]

    def posteriors(self, weights: Floats) -> Floats:
        """The posterior of each edge, when a tree's log weight is the sum of its edges' finite `weights`."""
        return _posteriors(self.starts, self.left, self.right, weights)


@jit
def _posteriors(starts: Indices, left: Indices, right: Indices, weights: Floats) -> Floats:
    items = len(starts) - 1
    inside = np.zeros(items + 1)  # logarithms; the extra one is the absent right child, -1
    shares = np.empty(len(weights))
    for item in range(items):
        greatest, total = -np.inf, 0.0
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] = weights[edge] + inside[left[edge]] + inside[right[edge]]
            greatest = max(greatest, shares[edge])
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] = np.exp(shares[edge] - greatest)
            total += shares[edge]
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] /= total
        if total > 0:
            inside[item] = greatest + np.log(total)
    mass = np.zeros(items + 1)
    mass[items - 1] = 1.0
    for item in range(items - 1, -1, -1):
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] *= mass[item]
            mass[left[edge]] += shares[edge]
            mass[right[edge]] += shares[edge]
    return shares
