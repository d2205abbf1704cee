"""From expected counts to smoothed probabilities."""

from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Indices
from pgsolver.sources.jit import jit
from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.inside_outside import LatentRules
from pgsolver.sources.latent.lanes import LANES, Table, add, load, multiply, spread, store, table, total

_NEVER = 1e-10  # added to a state's count, so that an unused one divides nothing by zero


class Smoothing(NamedTuple):
    rules: float = 0.01  # the share of a rule's probability that ignores the state of its parent
    words: float = 0.1  # the same for a word and the state of its tag
    entries: float = 2.0  # the occurrences of a word that its class counts for
    classes: float = 5.0  # the words of a class that the wider class counts for


class Estimate:
    """The probabilities of a latent grammar; `update` follows the counts as training changes them in place.

    `emissions` (classes, states) holds P(word | tag, state) / P(word | tag) for the words of each class, and
    `frequencies` (symbols, states) the count of each state.
    """

    def __init__(self, counts: ExpectedCounts, smoothing: Smoothing) -> None:
        backbone, width = counts.backbone, counts.rules.shape[1]
        self._counts, self._smoothing = counts, smoothing
        self._parents = np.ascontiguousarray(backbone.rules[:, 0])
        children = counts.rows[:, 1:].astype(np.uint8)
        self.rules = LatentRules(counts.first_row, counts.states[self._parents], children, table(len(children), width))
        self.emissions = table(len(backbone.class_symbols), width)
        self.frequencies = table(len(counts.states), width)
        self.update()

    def update(self) -> None:
        counts, smoothing, frequencies = self._counts, self._smoothing, self.frequencies
        backbone, first_row = counts.backbone, self.rules.first_row
        frequencies[:] = 0
        _sum_by_symbol(first_row, self._parents, counts.states, counts.rules, frequencies)
        entries = np.arange(len(counts.words) + 1, dtype=np.int32)
        _sum_by_symbol(entries, backbone.entry_symbols, counts.states, counts.words, frequencies)
        exists = np.arange(frequencies.shape[1]) < counts.states[:, None]
        own = exists / (frequencies + np.float32(_NEVER))
        shared = exists / (frequencies.sum(axis=1, keepdims=True) + np.float32(_NEVER))
        _mix(
            *(first_row, self._parents, counts.states, counts.rules),
            *(own * np.float32(1 - smoothing.rules), shared * np.float32(smoothing.rules), self.rules.probabilities),
        )
        _class_distributions(
            *(backbone.classes.parent, backbone.class_symbols, counts.states, counts.words, frequencies * shared),
            *(smoothing, self.emissions),
        )
        own *= frequencies.sum(axis=1, keepdims=True) * np.float32(1 - smoothing.words)
        classes = np.arange(len(self.emissions) + 1, dtype=np.int32)
        shared = exists * np.float32(smoothing.words)
        _mix(classes, backbone.class_symbols, counts.states, self.emissions, own, shared, self.emissions)


@jit
def _sum_by_symbol(first_row: Indices, symbols: Indices, states: Indices, counts: Table, sums: Table) -> None:
    for group, symbol in enumerate(symbols):
        for block in range(0, states[symbol], LANES):
            summed = spread(0)
            for row in range(first_row[group], first_row[group + 1]):
                summed = add(summed, load(counts, row, block))
            store(sums, symbol, block, add(load(sums, symbol, block), summed))


@jit
def _mix(
    first_row: Indices, symbols: Indices, states: Indices, counts: Table, own: Table, shared: Table, mixed: Table
) -> None:
    """``mixed[row] = counts[row] * own[symbol] + counts[row].sum() * shared[symbol]``"""
    for group, symbol in enumerate(symbols):
        for row in range(first_row[group], first_row[group + 1]):
            summed = spread(0)
            for block in range(0, states[symbol], LANES):
                summed = add(summed, load(counts, row, block))
            summed = spread(total(summed))
            for block in range(0, states[symbol], LANES):
                specific = multiply(load(counts, row, block), load(own, symbol, block))
                store(mixed, row, block, add(specific, multiply(summed, load(shared, symbol, block))))


@jit
def _class_distributions(
    parents: Indices,
    symbols: Indices,
    states: Indices,
    words: Table,
    priors: Table,
    smoothing: Smoothing,
    distributions: Table,
) -> None:
    """P(state | class), each class smoothed with its parent. In a class every word has one vote, however frequent."""
    first_entry = len(parents) - len(words)
    sizes = np.zeros(len(parents), np.float32)
    for node in range(first_entry):
        for block in range(0, states[symbols[node]], LANES):
            store(distributions, node, block, spread(0))
    for node in range(len(parents) - 1, -1, -1):
        parent, votes, share = parents[node], sizes[node], np.float32(1)
        if node >= first_entry:
            for block in range(0, states[symbols[node]], LANES):
                store(distributions, node, block, load(words, node - first_entry, block))
                sizes[node] += total(load(distributions, node, block))
            votes, share = np.float32(1), np.float32(1) / (sizes[node] + np.float32(_NEVER))
        if parent >= 0:
            sizes[parent] += votes
            for block in range(0, states[symbols[node]], LANES):
                vote = multiply(load(distributions, node, block), spread(share))
                store(distributions, parent, block, add(load(distributions, parent, block), vote))
    for node, parent in enumerate(parents):
        weight = smoothing.entries if node >= first_entry else smoothing.classes
        for block in range(0, states[symbols[node]], LANES):
            wider = load(distributions, parent, block) if parent >= 0 else load(priors, symbols[node], block)
            smoothed = add(load(distributions, node, block), multiply(wider, spread(weight)))
            store(distributions, node, block, multiply(smoothed, spread(1 / (sizes[node] + weight + _NEVER))))
