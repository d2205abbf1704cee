"""The pruned forest of a sentence: the mask within which every finer grammar parses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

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

    def posteriors(self, weights: Floats) -> Floats:
        """The posterior of each edge, when a tree's log weight is the sum of its edges' finite `weights`."""
        return edge_posteriors(self.starts, self.left, self.right, weights)

    def best(self, weights: Floats) -> Indices:
        """The edges of the tree of greatest log weight, parents first."""
        return best_edges(self.starts, self.left, self.right, weights)

    def pruned(self, posteriors: Floats, least: float) -> Forest:
        """The edges whose posterior reaches `least`, and enough others to complete them."""
        items, likely = _reached(self.starts, self.left, self.right, posteriors, least)
        edges = np.flatnonzero(likely)
        number = np.append(np.cumsum(items, dtype=np.int32), np.int32(0)) - 1  # -1 stays -1
        kept, leaves = np.flatnonzero(items), items[self.leaves]
        starts = np.searchsorted(edges, self.starts[np.append(kept, len(items))]).astype(np.int32)
        spans = self.start[kept], self.end[kept], self.symbol[kept]
        rules = self.rule[edges], number[self.left[edges]], number[self.right[edges]]
        tags = number[self.leaves[leaves]], self.leaf_weights[leaves]
        return Forest(self.grammar, self.words, *spans, starts, *rules, *tags)


def best_edges(starts: Indices, left: Indices, right: Indices, weights: Floats) -> Indices:
    """Viterbi over any graph laid out like a forest."""
    choices = _choices(starts, left, right, weights)
    edges = [choices[-1]]
    for edge in edges:
        edges += [choices[child] for child in (left[edge], right[edge]) if min(child, choices[child]) >= 0]
    return np.array(edges, np.int32)


@jit
def edge_posteriors(starts: Indices, left: Indices, right: Indices, weights: Floats) -> Floats:
    """Inside and outside over any graph laid out like a forest."""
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


@jit
def _choices(starts: Indices, left: Indices, right: Indices, weights: Floats) -> Indices:
    """The best edge of each item; -1 for a leaf."""
    items = len(starts) - 1
    best = np.zeros(items + 1)
    choices = np.empty(items, np.int32)
    for item in range(items):
        choices[item] = -1
        for edge in range(starts[item], starts[item + 1]):
            weight = weights[edge] + best[left[edge]] + best[right[edge]]
            if choices[item] < 0 or weight > best[item]:
                best[item], choices[item] = weight, edge
    return choices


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
