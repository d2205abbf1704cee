"""The coarse pass: inside probabilities over the whole chart, then the likely edges from the root down.

A cell holds its symbols' probabilities divided by its greatest top, whose logarithm is kept apart, so nothing
underflows however long the sentence. The cell of the words ``[start, end)`` is ``end * (end - 1) // 2 + start``.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.grammar import Grammar, SortedRules
from pgsolver.sources.jit import jit

Cells = NDArray[np.float32]

_NEGLIGIBLE = 1e-30  # beside its cell's best; single precision ends soon after
_LANES = 32  # rows are padded to a multiple of this, so that the vectorised loop leaves no remainder


class _Chart(NamedTuple):
    """`top` and `bottom` have shape (cells, padded symbols); `scale`, a logarithm, has shape (cells,)."""

    length: int
    phrases: int
    top: Cells
    bottom: Cells
    scale: Floats


class _Found(NamedTuple):
    """Rows of `items` (start, end, symbol, first edge) and of `edges` (rule, left place, right place), parents first.

    `posterior` and the item's `number` are by place: (2 * cell + layer) * padded symbols + symbol, a top in layer 0.
    """

    items: Indices
    edges: Indices
    posterior: Floats
    number: Indices


class _Item(NamedTuple):
    """A symbol over a span, with the posterior `mass` that its edges share."""

    start: int
    end: int
    symbol: int
    mass: float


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
    cells, padded = length * (length + 1) // 2, _LANES * math.ceil(len(grammar.symbols) / _LANES)
    top, bottom = np.zeros((2, cells, padded), np.float32)
    chart = _Chart(length, grammar.first_tag, top, bottom, np.full(cells, -np.inf))
    _inside(*grammar.bottom_up, weights, allowed, chart)
    if not top[cells - length, grammar.root] > 0:
        return None
    capacity = length * (len(grammar.rules) + 1024)
    while True:
        items, edges = np.empty((2 * capacity, 4), np.int32), np.empty((capacity, 3), np.int32)
        found = _Found(items, edges, np.zeros(2 * top.size), np.empty(2 * top.size, np.int32))
        found.posterior[2 * (cells - length) * padded + grammar.root] = 1.0
        item_count, edge_count = _descend(*grammar.top_down, chart, pruning, found)
        if item_count:
            return _bottom_up(grammar, words, weights, items[:item_count], edges[:edge_count], found.number)
        capacity *= 2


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
    return Forest(
        grammar=grammar, words=words, start=start, end=end, symbol=symbol,
        starts=starts, rule=rule, left=left, right=right, leaves=leaves, leaf_weights=leaf_weights,
    )  # fmt: skip


@jit
def _inside(
    binary: SortedRules, chains: SortedRules, weights: Floats, allowed: NDArray[np.bool_], chart: _Chart
) -> None:
    phrases, tags = chart.phrases, weights.shape[1]
    pairs = np.zeros((phrases, (phrases + _LANES - 1) // _LANES * _LANES), np.float32)
    lower, upper = np.zeros(phrases + tags), np.zeros(phrases + tags)
    for end in range(1, chart.length + 1):
        row = end * (end - 1) // 2
        for tag in range(tags):
            lower[phrases + tag] = weights[end - 1, tag]
        _close_cell(chains, chart, row + end - 1, 0.0, lower, upper)
        for start in range(end - 2, -1, -1):
            shift = -np.inf
            for middle in range(start + 1, end):
                shift = max(shift, chart.scale[middle * (middle - 1) // 2 + start] + chart.scale[row + middle])
            if allowed[start, end] and shift > -np.inf:
                _join_phrases(binary, chart, start, end, shift, pairs, lower)
                _join_tags(binary, chart, start, end, shift, lower)
                _close_cell(chains, chart, row + start, shift, lower, upper)


@jit
def _join_phrases(
    binary: SortedRules, chart: _Chart, start: int, end: int, shift: float, pairs: Cells, lower: Floats
) -> None:
    """Sums over the split points first, a row of right children at a time, so that each rule is met only once."""
    top, scale = chart.top, chart.scale
    phrases, width = pairs.shape
    pairs.fill(0.0)
    for middle in range(start + 1, end):
        left_cell, right_cell = np.uint64(middle * (middle - 1) // 2 + start), np.uint64(end * (end - 1) // 2 + middle)
        factor = np.float32(np.exp(scale[left_cell] + scale[right_cell] - shift))
        for left in range(phrases):
            weight = factor * top[left_cell, left]
            if weight > _NEGLIGIBLE:
                for right in range(width):
                    pairs[left, right] += weight * top[right_cell, right]
    for rule in range(binary.starts[phrases]):
        lower[binary.parent[rule]] += binary.probability[rule] * pairs[binary.left[rule], binary.right[rule]]


@jit
def _join_tags(binary: SortedRules, chart: _Chart, start: int, end: int, shift: float, lower: Floats) -> None:
    """The rules over a tag of the span's first word or of its last, which are few."""
    top, row, symbols = chart.top, end * (end - 1) // 2, len(lower)
    for middle, keys in ((start + 1, 0), (end - 1, symbols)):
        left_cell, right_cell = np.uint64(middle * (middle - 1) // 2 + start), np.uint64(row + middle)
        factor = np.exp(chart.scale[left_cell] + chart.scale[right_cell] - shift)
        for tag in range(chart.phrases, symbols):
            if top[right_cell if keys else left_cell, tag] > 0:
                for rule in range(binary.starts[keys + tag], binary.starts[keys + tag + 1]):
                    weight = factor * binary.probability[rule] * top[left_cell, binary.left[rule]]
                    lower[binary.parent[rule]] += weight * top[right_cell, binary.right[rule]]


@jit
def _close_cell(chains: SortedRules, chart: _Chart, cell: int, shift: float, lower: Floats, upper: Floats) -> None:
    """Apply the chain rules to the bottoms in `lower`, store both layers, and clear the two buffers."""
    greatest = 0.0
    for symbol in range(len(lower)):
        if lower[symbol] > 0:
            for rule in range(chains.starts[symbol], chains.starts[symbol + 1]):
                upper[chains.parent[rule]] += chains.probability[rule] * lower[symbol]
                greatest = max(greatest, upper[chains.parent[rule]])
    if greatest > 0:
        chart.scale[cell] = shift + np.log(greatest)
        for symbol in range(len(lower)):
            # So a top that is kept has a bottom well above the least single-precision number.
            chart.top[cell, symbol] = upper[symbol] / greatest if upper[symbol] > _NEGLIGIBLE * greatest else 0.0
            chart.bottom[cell, symbol] = lower[symbol] / greatest
    for symbol in range(len(lower)):
        lower[symbol] = upper[symbol] = 0.0


@jit
def _descend(binary: SortedRules, chains: SortedRules, chart: _Chart, pruning: float, found: _Found) -> tuple[int, int]:
    """The outside pass: share each item's posterior among its edges, and follow only those that get enough.

    Returns the numbers of items and edges, or zeros if they do not fit.
    """
    symbols = chart.top.shape[1]
    items = edges = 0
    for end in range(chart.length, 0, -1):
        for start in range(end):
            cell = end * (end - 1) // 2 + start
            for layer in range(2):
                for symbol in range(symbols if start == end - 1 else chart.phrases):
                    place = (2 * cell + layer) * symbols + symbol
                    if found.posterior[place] == 0:
                        continue
                    if edges + chart.length * len(binary.left) + len(chains.left) > len(found.edges):
                        return 0, 0
                    found.number[place] = items
                    found.items[items, 0], found.items[items, 1] = start, end
                    found.items[items, 2], found.items[items, 3] = symbol, edges
                    items += 1
                    first, item = edges, _Item(start, end, symbol, max(found.posterior[place], _NEGLIGIBLE))
                    least = min(pruning, item.mass / 4)
                    while edges == first and (layer == 0 or start < end - 1):
                        if layer == 0:
                            edges = _follow_chains(chains, chart, item, least, found, edges)
                        else:
                            edges = _follow_splits(binary, chart, item, least, found, edges)
                        least /= 4  # an item keeps its best edges, however unlikely
    return items, edges


@jit
def _follow_chains(chains: SortedRules, chart: _Chart, item: _Item, least: float, found: _Found, edge: int) -> int:
    start, end, symbol, mass = item
    cell = end * (end - 1) // 2 + start
    for rule in range(chains.starts[symbol], chains.starts[symbol + 1]):
        share = mass * chains.probability[rule] * chart.bottom[cell, chains.left[rule]] / chart.top[cell, symbol]
        if share > least:
            below = (2 * cell + 1) * chart.top.shape[1] + chains.left[rule]
            found.posterior[below] += share
            found.edges[edge, 0], found.edges[edge, 1], found.edges[edge, 2] = chains.number[rule], below, -1
            edge += 1
    return edge


@jit
def _follow_splits(binary: SortedRules, chart: _Chart, item: _Item, least: float, found: _Found, edge: int) -> int:
    start, end, symbol, mass = item
    top, scale, row = chart.top, chart.scale, end * (end - 1) // 2
    for middle in range(start + 1, end):
        left_cell, right_cell = middle * (middle - 1) // 2 + start, row + middle
        factor = mass * np.exp(scale[left_cell] + scale[right_cell] - scale[row + start])
        factor /= chart.bottom[row + start, symbol]
        for tags in range(4):
            if (tags & 2 and middle > start + 1) or (tags & 1 and middle < end - 1):
                continue
            for rule in range(binary.starts[4 * symbol + tags], binary.starts[4 * symbol + tags + 1]):
                bound, left, right = factor * binary.probability[rule], binary.left[rule], binary.right[rule]
                if not bound > least:  # no top exceeds 1, and the later rules are less likely
                    break
                share = bound * top[np.uint64(left_cell), left] * top[np.uint64(right_cell), right]
                if share > least:
                    found.edges[edge, 0] = binary.number[rule]
                    found.edges[edge, 1] = 2 * left_cell * top.shape[1] + left
                    found.edges[edge, 2] = 2 * right_cell * top.shape[1] + right
                    found.posterior[found.edges[edge, 1]] += share
                    found.posterior[found.edges[edge, 2]] += share
                    edge += 1
    return edge
