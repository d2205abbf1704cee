"""The pruned forest of a sentence: the mask within which every finer grammar parses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.chart.grammar import Grammar
from pgsolver.sources.hypergraph import Hypergraph
from pgsolver.sources.jit import jit


@dataclass(frozen=True, kw_only=True)
class Forest(Hypergraph):
    """Items are a span's top or bottom symbols; none is a dead end.

    `start`, `end` and `symbol` have shape (items,), and `rule` (edges,); a chain rule has no right child. `leaves`
    are the items with no edge, the tags, with their `leaf_weights`. `words` are spelt as in the treebank.
    """

    grammar: Grammar
    words: Sequence[str]
    start: Indices
    end: Indices
    symbol: Indices
    rule: Indices
    leaves: Indices
    leaf_weights: Floats

    @cached_property
    def parent(self) -> Indices:
        """The item that each edge builds."""
        return np.repeat(np.arange(len(self.symbol), dtype=np.int32), np.diff(self.starts))

    @cached_property
    def is_top(self) -> NDArray[np.bool_]:
        """Which items are top symbols, built by chain rules."""
        is_top = np.zeros(len(self.symbol), np.bool_)
        is_top[self.parent[self.right < 0]] = True
        return is_top

    @cached_property
    def lexical_weights(self) -> Floats:
        """For each edge, the log weight of the tag under it, or 0."""
        weights = np.zeros(len(self.symbol))
        weights[self.leaves] = np.log(self.leaf_weights)
        return weights[self.left]

    @cached_property
    def weights(self) -> Floats:
        """The coarse grammar's log weight of each edge, those over a tag including the word's."""
        return np.log(self.grammar.probabilities[self.rule]) + self.lexical_weights

    def pruned(self, posteriors: Floats, least: float) -> Forest:
        """The edges whose posterior reaches `least`, and enough others to complete them."""
        items, likely = _reached(self.starts, self.left, self.right, posteriors, least)
        edges = np.flatnonzero(likely)
        number = np.append(np.cumsum(items, dtype=np.int32), np.int32(0)) - 1  # -1 stays -1
        kept, leaves = np.flatnonzero(items), items[self.leaves]
        starts = np.searchsorted(edges, self.starts[np.append(kept, len(items))]).astype(np.int32)
        return replace(
            self, start=self.start[kept], end=self.end[kept], symbol=self.symbol[kept],
            starts=starts, rule=self.rule[edges], left=number[self.left[edges]], right=number[self.right[edges]],
            leaves=number[self.leaves[leaves]], leaf_weights=self.leaf_weights[leaves],
        )  # fmt: skip


@jit
def _reached(
    starts: Indices, left: Indices, right: Indices, posteriors: Floats, least: float
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which items the root reaches by likely edges, an item's likeliest always among them; and those edges."""
    count = len(starts) - 1
    items, edges = np.zeros(count + 1, np.bool_), np.zeros(len(posteriors), np.bool_)
    items[count - 1] = True
    for item in range(count - 1, -1, -1):
        if items[item]:
            likeliest = 0.0
            for edge in range(starts[item], starts[item + 1]):
                likeliest = max(likeliest, posteriors[edge])
            for edge in range(starts[item], starts[item + 1]):
                if posteriors[edge] >= min(least, likeliest):
                    edges[edge] = items[left[edge]] = items[right[edge]] = True
    return items[:count], edges
