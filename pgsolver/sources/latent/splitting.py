"""Splitting every state in two, and merging back the pairs that did not earn their keep."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.jit import jit
from pgsolver.sources.latent.counts import MOST_STATES, ExpectedCounts, summed_rows
from pgsolver.sources.latent.em import Batch, Trainer
from pgsolver.sources.latent.lanes import Table, table

_NOISE = 0.5  # how far the halves of a count differ at first; equal halves would stay equal for ever
_LEAST_GAIN = 5.0  # in log likelihood; a split that gains less fits chance, as in a very small treebank


def splittable(counts: ExpectedCounts) -> NDArray[np.bool_]:
    """Which symbols may be split. Shape (symbols,)."""
    allowed = 2 * counts.states <= MOST_STATES
    allowed[[counts.backbone.grammar.root, counts.backbone.nothing]] = False
    return allowed


def split(counts: ExpectedCounts, symbols: NDArray[np.bool_], random: np.random.Generator) -> ExpectedCounts:
    """State s of each of `symbols` becomes 2s and 2s + 1."""
    backbone, ways = counts.backbone, (1 + symbols).astype(np.int32)
    states = counts.states * ways
    rows, origin = counts.rows.copy(), np.arange(len(counts.rows))
    for side in (1, 2):
        doubled = symbols[backbone.rules[rows[:, 0], side]]
        rows[doubled, side] *= 2
        twins = rows[doubled]
        twins[:, side] += 1
        rows, origin = np.vstack([rows, twins]), np.concatenate([origin, origin[doubled]])
    shared = counts.rules / np.bincount(origin).astype(np.float32)[:, None]
    rows, rules = summed_rows(rows, _split_columns(shared, symbols[counts.parents], int(states.max()))[origin])
    words = _split_columns(counts.words, symbols[backbone.entry_symbols], int(states.max()))
    for values in (rules, words):
        values *= random.random(values.shape, np.float32) * np.float32(2 * _NOISE) + np.float32(1 - _NOISE)
    return ExpectedCounts(backbone, states, rows, rules, words)


def _split_columns(counts: Table, doubled: NDArray[np.bool_], columns: int) -> Table:
    halves = table(len(counts), columns)
    halves[doubled, :columns] = np.repeat(counts[doubled] / 2, 2, axis=1)[:, :columns]
    width = min(counts.shape[1], halves.shape[1])
    halves[~doubled, :width] = counts[~doubled, :width]
    return halves


def merge(trainer: Trainer, batches: Sequence[Batch], symbols: NDArray[np.bool_], share: float) -> ExpectedCounts:
    """Undo at least `share` of the last splits of `symbols`: those whose loss costs the least likelihood."""
    counts, frequencies = trainer.counts, trainer.estimate.frequencies
    pairs = np.where(symbols, counts.states // 2, 0).astype(np.int32)
    first, second = frequencies[:, 0::2].astype(np.float64), frequencies[:, 1::2]
    balance, losses = (first + 1e-10) / (first + second + 2e-10), np.zeros(first.shape)
    for batch in batches:
        for grove, scores in trainer.scores(batch):
            _add_losses(grove.symbols, pairs, balance, scores.inner, scores.outer, losses)
    is_pair = np.arange(len(losses[0])) < pairs[:, None]
    least = max(_LEAST_GAIN, float(np.quantile(losses[is_pair], share))) if is_pair.any() else 0
    is_new = np.ones(frequencies.shape, np.bool_)
    is_new[:, 1::2] = ~(is_pair & (losses <= least))
    return project(counts, (np.cumsum(is_new, axis=1) - 1).astype(np.int32))


def project(counts: ExpectedCounts, target: Indices) -> ExpectedCounts:
    """State s of a symbol becomes ``target[symbol, s]``, which never falls as s rises."""
    backbone = counts.backbone
    states = target[np.arange(len(target)), counts.states - 1] + 1
    rules, words = table(len(counts.rules), int(states.max())), table(len(counts.words), int(states.max()))
    _project_columns(counts.parents, counts.states, target, counts.rules, rules)
    _project_columns(backbone.entry_symbols, counts.states, target, counts.words, words)
    rows = counts.rows.copy()
    rows[:, 1:] = target[backbone.rules[rows[:, 0], 1:], rows[:, 1:]]
    return ExpectedCounts(backbone, states, *summed_rows(rows, rules), words)


@jit
def _project_columns(symbols: Indices, states: Indices, target: Indices, counts: Table, projected: Table) -> None:
    for row, symbol in enumerate(symbols):
        for state in range(states[symbol]):
            projected[row, target[symbol, state]] += counts[row, state]


@jit
def _add_losses(symbols: Indices, pairs: Indices, balance: Floats, inner: Table, outer: Table, losses: Floats) -> None:
    """The log likelihood lost by merging each pair of states at one item at a time, summed over the items."""
    for item, symbol in enumerate(symbols):
        for pair in range(pairs[symbol]):
            first, second = 2 * pair, 2 * pair + 1
            apart = inner[item, first] * outer[item, first] + inner[item, second] * outer[item, second]
            merged = balance[symbol, pair] * inner[item, first] + (1 - balance[symbol, pair]) * inner[item, second]
            change = merged * (outer[item, first] + outer[item, second]) - apart
            losses[symbol, pair] -= change if abs(change) < 1e-2 else np.log(max(1 + change, 1e-6))
