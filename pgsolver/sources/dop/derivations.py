"""A sentence's derivations: span posteriors, the most probable derivation, and sampling from the top down."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices, distinct_rows
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.hypergraph import Hypergraph
from pgsolver.sources.jit import jit

Keys = NDArray[np.uint64]

_BATCH = 128


@dataclass(frozen=True)
class DerivationGraph:
    """The edges of `graph` have log `weights`. `origin` is the edge of `forest` that each refines, or -1."""

    forest: Forest
    graph: Hypergraph
    weights: Floats
    origin: Indices

    @cached_property
    def _posteriors(self) -> Floats:
        return self.graph.posteriors(self.weights)

    @cached_property
    def posteriors(self) -> Floats:
        """Of the forest's edges, summed over derivations."""
        return np.bincount(self.origin + 1, self._posteriors, len(self.forest.rule) + 1)[1:].astype(np.float64)

    def most_probable_derivation(self) -> Indices:
        """As edges of the forest."""
        edges = self.origin[self.graph.best(self.weights)]
        return edges[edges >= 0]

    def tree_count(self) -> int:
        """No fewer than the trees that have a derivation: the forest's, leaving out the edges that none uses."""
        forest, used = self.forest, self.posteriors > 0
        counts = [0] * len(forest.symbol) + [1]
        for leaf in forest.leaves.tolist():
            counts[leaf] = 1
        for parent, left, right in np.column_stack([forest.parent, forest.left, forest.right])[used].tolist():
            counts[parent] += counts[left] * counts[right]
        return counts[-2]

    def samples(self, seed: int, trees: dict[int, Indices]) -> Iterator[int]:
        """Endless draws of a derivation in proportion to its probability, each given as a key of its tree.

        `trees` gets the forest's edges for each key that comes.
        """
        generator, graph = np.random.default_rng(seed), self.graph
        keys, cumulative = self._edge_keys(generator), _cumulative(graph.starts, self._posteriors)
        size = 4 * len(self.forest.words) - 2  # a tree has so many nodes: a top and a bottom for each span
        while True:
            drawn = np.empty((_BATCH, size - len(self.forest.words)), np.int32)
            chances = generator.random((_BATCH, 2 * size))
            _sample(graph.starts, graph.left, graph.right, self.origin, cumulative, chances, drawn)
            for key, edges in zip(keys[drawn].sum(axis=1).tolist(), drawn, strict=True):
                trees.setdefault(key, edges)
                yield key

    def _edge_keys(self, generator: np.random.Generator) -> Keys:
        """A random number for each labelled span, whose sum tells trees apart however they were binarised."""
        forest = self.forest
        chains: dict[tuple[str, ...], int] = {(): 0}
        labels = np.array([chains.setdefault(own, len(chains)) for own in forest.grammar.labels], np.int32)[forest.rule]
        spans, _, span = distinct_rows(labels, forest.start[forest.parent], forest.end[forest.parent])
        keys: Keys = generator.integers(2**64, size=len(spans), dtype=np.uint64)[span] * (labels > 0)
        return keys


@jit
def _cumulative(starts: Indices, posteriors: Floats) -> Floats:
    """Running sums within each item. An edge's share of them is its share of the item's inside probability."""
    sums = posteriors.copy()
    for item in range(len(starts) - 1):
        for edge in range(starts[item] + 1, starts[item + 1]):
            sums[edge] += sums[edge - 1]
    return sums


@jit
def _sample(
    starts: Indices, left: Indices, right: Indices, origin: Indices, cumulative: Floats, chances: Floats, drawn: Indices
) -> None:
    """Fill each row of `drawn` with the forest's edges under one derivation, using a row of uniform `chances`."""
    pending = np.empty(chances.shape[1], np.int32)
    for sample in range(len(drawn)):
        pending[0] = len(starts) - 2
        met, done, written = 1, 0, 0
        while done < met:
            edge, last = starts[pending[done]], starts[pending[done] + 1] - 1
            target = chances[sample, done] * cumulative[last]
            while edge < last:
                middle = (edge + last) // 2
                edge, last = (middle + 1, last) if cumulative[middle] <= target else (edge, middle)
            if origin[edge] >= 0:
                drawn[sample, written] = origin[edge]
                written += 1
            for child in (left[edge], right[edge]):
                if child >= 0:
                    pending[met] = child
                    met += 1
            done += 1
