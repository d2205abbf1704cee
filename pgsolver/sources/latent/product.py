"""Scoring a forest with latent grammars, coarse to fine, and pooling what they say of each span."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.latent.backbone import Backbone
from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.estimation import Estimate, Smoothing
from pgsolver.sources.latent.inside_outside import LatentRules, StateForest, score_forest

_POWER = 0.3  # of the mean that pools the grammars: near 0 it is their product, at 1 their average
_SHARPNESS = 0.87  # below 1, since a product is overconfident; fitted so that the scores are calibrated


class LatentGrammar(NamedTuple):
    """What parsing needs of an `Estimate`."""

    rules: LatentRules
    emissions: NDArray[np.float16]  # the larger table, of which a sentence reads few rows

    @classmethod
    def of(cls, counts: ExpectedCounts) -> LatentGrammar:
        estimate = Estimate(counts, Smoothing())
        return cls(estimate.rules, np.minimum(estimate.emissions, np.finfo(np.float16).max).astype(np.float16))


class Opinions(NamedTuple):
    """`posteriors` has shape (grammars, edges of `forest`)."""

    forest: Forest
    posteriors: Floats


@dataclass(frozen=True)
class Family:
    """The grammars of one binarisation. The `pruner` has fewer states, and prunes the coarse forest for the others."""

    backbone: Backbone
    pruner: LatentGrammar
    grammars: Sequence[LatentGrammar]
    pruning: float

    def opinions(self, coarse: Forest) -> Opinions:
        """A grammar under which the forest is impossible has none."""
        forest = coarse.pruned(edge_posteriors(coarse, self.backbone, [self.pruner])[0], self.pruning)
        posteriors = edge_posteriors(forest, self.backbone, self.grammars)
        return Opinions(forest, posteriors[posteriors.any(axis=1)])


def edge_posteriors(forest: Forest, backbone: Backbone, grammars: Sequence[LatentGrammar]) -> Floats:
    """Shape (grammars, edges)."""
    edges = np.column_stack([forest.parent + 1, forest.left + 1, forest.right + 1, forest.rule]).astype(np.int32)
    tags = forest.symbol[forest.leaves] - forest.grammar.first_tag
    classes = backbone.classes.find(forest.words, forest.start[forest.leaves], tags)
    states = StateForest(edges, edges[-1:, 0], forest.leaves + 1, classes, np.log(forest.leaf_weights))
    scores = (score_forest(states, *grammar) for grammar in grammars)
    return np.array([score.posteriors for score in scores], np.float64)


def pool(coarse: Forest, opinions: Sequence[Opinions]) -> Floats:
    """One posterior for each edge of `coarse` that shows in a tree, and 0 for the others. Shape (edges,).

    Binarisations differ in their rules but agree on what a span may hold: one chain of labels, or none. So each span
    gets a power mean of the grammars' distributions over those. A chain that `coarse` lacks is left out.
    """
    edges, keys = _labelled(coarse)
    order = np.argsort(keys)
    edges, keys = edges[order], keys[order]
    _, first, span = np.unique(keys // len(coarse.grammar.chains), return_index=True, return_inverse=True)
    chains = np.vstack([_aligned(keys, opinion) for opinion in opinions])
    bare = np.maximum(1 - np.add.reduceat(chains, first, axis=1), 0)
    bare[:, coarse.end[coarse.left[edges[first]]] - coarse.start[coarse.left[edges[first]]] == 1] = 0
    chains, bare = (np.mean(shares**_POWER, axis=0) ** (_SHARPNESS / _POWER) for shares in (chains, bare))
    pooled = np.zeros(len(coarse.rule))
    pooled[edges] = chains / np.maximum(np.add.reduceat(chains, first) + bare, 1e-300)[span]
    return pooled


def _labelled(forest: Forest) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
    """The chain edges with a tag or a phrase, and a key for the span and chain of each."""
    grammar = forest.grammar
    over_tag = forest.symbol[forest.left] >= grammar.first_tag
    edges = np.flatnonzero(grammar.has_phrases[forest.rule] | (over_tag & (forest.right < 0)))
    items = forest.left[edges]
    spans = forest.start[items].astype(np.int64) * (len(forest.words) + 1) + forest.end[items]
    return edges, np.asarray(spans * len(grammar.chains) + forest.rule[edges] - len(grammar.binary), np.int64)


def _aligned(keys: NDArray[np.int64], opinions: Opinions) -> Floats:
    """The posteriors of the sorted `keys`. Shape (grammars, keys)."""
    edges, own = _labelled(opinions.forest)
    places = np.minimum(np.searchsorted(keys, own), len(keys) - 1)
    found = keys[places] == own
    aligned = np.zeros((len(opinions.posteriors), len(keys)))
    aligned[:, places[found]] = opinions.posteriors[:, edges[found]]
    return aligned
