"""Stepwise EM over a treebank whose trees are known and whose states are not (Liang and Klein, 2009).

The counts move towards those of each batch of sentences in turn, so the common rules learn many times in one pass.
With a single batch this is plain EM.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices, distinct_rows
from pgsolver.sources.chart.grammar import Derivations
from pgsolver.sources.chart.treebank import Treebank
from pgsolver.sources.jit import jit
from pgsolver.sources.latent.backbone import Backbone
from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.estimation import Estimate, Smoothing
from pgsolver.sources.latent.inside_outside import StateForest, StateScores, score_forest
from pgsolver.sources.latent.lanes import LANES, Table, add, load, multiply, spread, store, table

_MEMORY = 0.25  # what the uses of a rule outside a batch weigh against those in it
_BATCHES = 16
_SMALLEST_BATCH = 150  # sentences
_GROVE = 3000  # nodes scored at once, few enough for the processor's cache


class Grove(NamedTuple):
    """Some trees as one forest. `symbols` has shape (items,); `entries` are the lexicon's, one for each of `leaves`."""

    edges: Indices
    symbols: Indices
    leaves: Indices
    entries: Indices
    roots: Indices


class Batch(NamedTuple):
    """`rule_uses` (rules,) and `entry_uses` (entries,) count what the groves hold."""

    groves: list[Grove]
    rule_uses: NDArray[np.intp]
    entry_uses: NDArray[np.intp]


def batches(treebank: Treebank, derivations: Derivations, backbone: Backbone) -> list[Batch]:
    """The sentences dealt out like cards, so that every batch samples the whole treebank."""
    count = max(1, min(_BATCHES, len(treebank.roots) // _SMALLEST_BATCH))
    sentence = np.searchsorted(treebank.roots, np.arange(len(treebank.word)))
    is_word = treebank.word >= 0
    entry = np.full(len(is_word), -1, np.int32)
    entry[is_word] = distinct_rows(treebank.word[is_word], derivations.tag[is_word])[2]
    dealt = []
    for batch in range(count):
        nodes = np.flatnonzero(sentence % count == batch)
        cuts = np.unique(np.searchsorted(sentence[nodes], sentence[nodes[::_GROVE]]))[1:]
        groves = [_grove(part, treebank, derivations, entry, backbone) for part in np.split(nodes, cuts)]
        rules = np.concatenate([grove.edges[:, 3] for grove in groves])
        entries = np.concatenate([grove.entries for grove in groves])
        rule_uses = np.bincount(rules, minlength=len(backbone.rules))
        dealt.append(Batch(groves, rule_uses, np.bincount(entries, minlength=len(backbone.entry_symbols))))
    return dealt


def _grove(
    nodes: NDArray[np.intp], treebank: Treebank, derivations: Derivations, entry: Indices, backbone: Backbone
) -> Grove:
    chain, binary = derivations.chain_rule[nodes], derivations.binary_rule[nodes]
    unary, inner = ~backbone.idle[chain], binary >= 0
    top = np.cumsum(1 + unary)
    bottom = top - unary
    left, right = (top[np.searchsorted(nodes, side[nodes[inner]])] for side in (treebank.left, treebank.right))
    binary_edges = np.column_stack([bottom[inner], left, right, binary[inner]])
    unary_edges = np.column_stack([top, bottom, np.zeros_like(top), chain])[unary]
    edges = np.vstack([binary_edges, unary_edges]).astype(np.int32)
    symbols = np.full(top[-1] + 1, backbone.nothing, np.int32)
    symbols[top], symbols[bottom] = backbone.rules[chain, 0], backbone.rules[chain, 1]
    leaves, roots = bottom[~inner].astype(np.int32), top[np.isin(nodes, treebank.roots)].astype(np.int32)
    return Grove(edges[np.argsort(edges[:, 0])], symbols, leaves, entry[nodes[~inner]], roots)


class Trainer:
    """Improves `counts` in place."""

    def __init__(self, counts: ExpectedCounts, smoothing: Smoothing) -> None:
        self.counts, self.estimate = counts, Estimate(counts, smoothing)
        self._rule_uses, self._word_uses = table(*counts.rules.shape), table(*counts.words.shape)

    def scores(self, batch: Batch, uses: Table | None = None) -> Iterator[tuple[Grove, StateScores]]:
        rules, emissions = self.estimate.rules, self.estimate.emissions
        emissions = emissions[self.counts.backbone.classes.first_entry :]
        for grove in batch.groves:
            forest = StateForest(grove.edges, grove.roots, grove.leaves, grove.entries)
            yield grove, score_forest(forest, rules, emissions, uses)

    def step(self, batch: Batch) -> float:
        """Learn from a batch. Returns its log likelihood before the step, less a constant for its words."""
        counts, backbone, rules = self.counts, self.counts.backbone, self.estimate.rules
        likelihood = 0.0
        for grove, scores in self.scores(batch, self._rule_uses):
            _count_words(grove.leaves, grove.entries, scores.inner, scores.outer, self._word_uses)
            likelihood += float(scores.log_scales[grove.roots].sum())
        _blend(
            rules.first_row,
            rules.parent_states,
            backbone.grammar.counts,
            batch.rule_uses,
            self._rule_uses,
            counts.rules,
        )
        entries, states = np.arange(len(counts.words) + 1, dtype=np.int32), counts.states[backbone.entry_symbols]
        totals = backbone.classes.entry_counts.astype(np.float64)
        _blend(entries, states, totals, batch.entry_uses, self._word_uses, counts.words)
        self.estimate.update()
        return likelihood


@jit
def _count_words(leaves: Indices, entries: Indices, inner: Table, outer: Table, uses: Table) -> None:
    for index, leaf in enumerate(leaves):
        for block in range(0, uses.shape[1], LANES):
            posterior = multiply(load(inner, leaf, block), load(outer, leaf, block))
            store(uses, entries[index], block, add(load(uses, entries[index], block), posterior))


@jit
def _blend(
    first_row: Indices, states: Indices, totals: Floats, in_batch: NDArray[np.intp], uses: Table, counts: Table
) -> None:
    """Move each rule's `counts` towards the batch's `uses`, keeping their total, and clear `uses`."""
    for rule, seen in enumerate(in_batch):
        if seen == 0:
            continue
        memory = _MEMORY * (totals[rule] - seen)
        kept, gain = spread(memory / (memory + seen)), spread(totals[rule] / (memory + seen))
        for row in range(first_row[rule], first_row[rule + 1]):
            for block in range(0, states[rule], LANES):
                blend = add(multiply(kept, load(counts, row, block)), multiply(gain, load(uses, row, block)))
                store(counts, row, block, blend)
                store(uses, row, block, spread(0))
