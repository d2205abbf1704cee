"""The coarse pass: inside probabilities over the whole chart, then the likely edges from the root down.

A cell holds its symbols' probabilities divided by their greatest, whose logarithm is kept apart, so nothing
underflows however long the sentence. The cell of the words ``[start, end)`` is ``end * (end - 1) // 2 + start``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.grammar import Floats, Grammar, SortedRules
from pgsolver.sources.chart.treebank import Indices
from pgsolver.sources.jit import jit

_NEGLIGIBLE = 1e-150  # beside its cell's best; the product of two such numbers is still a normal float


def parse_forest(
    grammar: Grammar, words: Sequence[str], weights: Floats, pruning: float, brackets: Iterable[tuple[int, int]] = ()
) -> Forest | None:
    """The edges whose posterior reaches `pruning`, and enough others to complete them; None if there is no parse.

    `weights` has shape (words, tags). No span crosses one of `brackets`.
    """
    length = len(words)
    allowed = np.ones((length + 1, length + 1), np.bool_)
    for start, end in brackets:
        allowed[:start, start + 1 : end] = allowed[start + 1 : end, end + 1 :] = False
    cells = length * (length + 1) // 2
    top, bottom = np.zeros((2, cells, len(grammar.symbols)))
    scale = np.full(cells, -np.inf)
    _inside(*grammar.bottom_up, weights, allowed, top, bottom, scale)
    if not top[cells - length, grammar.root] > 0:
        return None
    capacity = 1024 * length
    while True:
        items, edges = np.empty((capacity, 4), np.int32), np.empty((capacity, 3), np.int32)
        posterior, number = np.zeros((2, *top.shape)), np.full((2, *top.shape), -1, np.int32)
        posterior[0, cells - length, grammar.root] = 1.0
        item_count, edge_count = _descend(
            *grammar.top_down, length, top, bottom, scale, pruning, posterior, number, items, edges
        )
        if item_count >= 0:
            return _bottom_up(grammar, words, weights, items[:item_count], edges[:edge_count], number.ravel())
        capacity *= 4


def _bottom_up(
    grammar: Grammar, words: Sequence[str], weights: Floats, items: Indices, edges: Indices, number: Indices
) -> Forest:
    """Turn round what `_descend` found, so that children come before their parents."""
    start, end, symbol, first_edge = items[::-1].T.copy()
    rule, left, right = edges[::-1].T.copy()
    starts = np.concatenate([np.zeros(1, np.int32), len(edges) - first_edge])
    last = len(items) - 1
    left, right = last - number[left], np.where(right < 0, -1, last - number[right])
    leaves = np.flatnonzero(starts[1:] == starts[:-1]).astype(np.int32)
    leaf_weights = weights[start[leaves], symbol[leaves] - grammar.first_tag]
    return Forest(grammar, words, start, end, symbol, starts, rule, left, right, leaves, leaf_weights)


@jit
def _inside(
    binary: SortedRules,
    chains: SortedRules,
    weights: Floats,
    allowed: NDArray[np.bool_],
    top: Floats,
    bottom: Floats,
    scale: Floats,
) -> None:
    """Fill `top` and `bottom`, shape (cells, symbols), and the log `scale`, shape (cells,)."""
    length, tags = weights.shape
    symbols = top.shape[1]
    phrases = symbols - tags
    pairs = np.zeros((symbols, symbols))
    used = np.zeros(symbols, np.bool_)
    for end in range(1, length + 1):
        row = end * (end - 1) // 2
        for start in range(end - 1, -1, -1):
            cell = row + start
            shift = -np.inf
            if start == end - 1:
                shift = 0.0
                for tag in range(tags):
                    bottom[cell, phrases + tag] = weights[start, tag]
            elif allowed[start, end]:
                for middle in range(start + 1, end):
                    shift = max(shift, scale[middle * (middle - 1) // 2 + start] + scale[row + middle])
            if shift == -np.inf:
                continue
            # Sum over the split points first, a row of right children at a time, so that each rule is met only once.
            for middle in range(start + 1, end):
                left_cell, right_cell = middle * (middle - 1) // 2 + start, row + middle
                factor = np.exp(scale[left_cell] + scale[right_cell] - shift)
                width = symbols if middle == end - 1 else phrases
                for left in range(symbols if middle == start + 1 else phrases):
                    weight = factor * top[left_cell, left]
                    if weight > _NEGLIGIBLE:
                        used[left] = True
                        for right in range(width):
                            pairs[left, right] += weight * top[right_cell, right]
            for left in range(symbols):
                if used[left]:
                    for rule in range(binary.starts[left], binary.starts[left + 1]):
                        bottom[cell, binary.parent[rule]] += binary.probability[rule] * pairs[left, binary.right[rule]]
                    used[left] = False
                    for right in range(symbols):
                        pairs[left, right] = 0.0
            greatest = 0.0
            for symbol in range(symbols):
                if bottom[cell, symbol] > 0:
                    greatest = max(greatest, bottom[cell, symbol])
                    for rule in range(chains.starts[symbol], chains.starts[symbol + 1]):
                        top[cell, chains.parent[rule]] += chains.probability[rule] * bottom[cell, symbol]
            if greatest > 0:
                scale[cell] = shift + np.log(greatest)
                for symbol in range(symbols):
                    top[cell, symbol] /= greatest
                    bottom[cell, symbol] /= greatest


@jit
def _descend(
    binary: SortedRules,
    chains: SortedRules,
    length: int,
    top: Floats,
    bottom: Floats,
    scale: Floats,
    pruning: float,
    posterior: Floats,
    number: Indices,
    items: Indices,
    edges: Indices,
) -> tuple[int, int]:
    """The outside pass: share each item's posterior among its edges, and follow only those that get enough.

    `posterior` and `number` have shape (2, cells, symbols), the tops first. Writes `items` (start, end, symbol, first
    edge) and `edges` (rule, left, right: flat indices of `number`), and returns their counts; -1 if they do not fit.
    """
    cells, symbols = top.shape
    ceiling = np.zeros(cells)
    for cell in range(cells):
        for symbol in range(symbols):
            ceiling[cell] = max(ceiling[cell], top[cell, symbol])
    item_count = edge_count = 0
    for end in range(length, 0, -1):
        row = end * (end - 1) // 2
        for start in range(end):
            cell = row + start
            for place in range(2 * symbols):
                layer, symbol = (0, place) if place < symbols else (1, place - symbols)
                mass = posterior[layer, cell, symbol]
                if mass == 0:
                    continue
                if item_count == len(items):
                    return -1, -1
                first_edge = edge_count
                number[layer, cell, symbol] = item_count
                items[item_count, 0], items[item_count, 1] = start, end
                items[item_count, 2], items[item_count, 3] = symbol, first_edge
                item_count += 1
                if layer == 1 and start == end - 1:
                    continue
                least = min(pruning, mass / 4)
                while edge_count == first_edge:  # an item keeps its best edges, however unlikely
                    if layer == 0:
                        for rule in range(chains.starts[symbol], chains.starts[symbol + 1]):
                            below = chains.left[rule]
                            share = mass * (chains.probability[rule] * bottom[cell, below] / top[cell, symbol])
                            if share > least:
                                if edge_count == len(edges):
                                    return -1, -1
                                posterior[1, cell, below] += share
                                edges[edge_count, 0] = chains.number[rule]
                                edges[edge_count, 1], edges[edge_count, 2] = (cells + cell) * symbols + below, -1
                                edge_count += 1
                    for middle in range(start + 1, end if layer == 1 else 0):
                        left_cell, right_cell = middle * (middle - 1) // 2 + start, row + middle
                        factor = (
                            mass * np.exp(scale[left_cell] + scale[right_cell] - scale[cell]) / bottom[cell, symbol]
                        )
                        bound = factor * ceiling[left_cell] * ceiling[right_cell]
                        for rule in range(binary.starts[symbol], binary.starts[symbol + 1]):
                            if bound * binary.probability[rule] <= least:
                                break
                            left, right = binary.left[rule], binary.right[rule]
                            share = factor * binary.probability[rule] * (top[left_cell, left] * top[right_cell, right])
                            if share > least:
                                if edge_count == len(edges):
                                    return -1, -1
                                posterior[0, left_cell, left] += share
                                posterior[0, right_cell, right] += share
                                edges[edge_count, 0] = binary.number[rule]
                                edges[edge_count, 1] = left_cell * symbols + left
                                edges[edge_count, 2] = right_cell * symbols + right
                                edge_count += 1
                    least /= 4
    return item_count, edge_count
