"""Kernels that match a fragment table, bottom-up: against the treebank, to count, and against a forest, to parse."""

from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.dop.extraction import Corpus
from pgsolver.sources.jit import jit

_SCAN = 8  # a range is scanned unless it is this many times longer than the list of symbols sought in it


class Index(NamedTuple):
    """The rows whose left symbol is s are ``starts[s]:starts[s + 1]``, sorted by `rule` and `right`.

    `symbol` is the row's own. `state` and `weight` are by symbol: a row's root, and its log probability as a fragment.
    """

    starts: Indices
    rule: Indices
    right: Indices
    symbol: Indices
    state: Indices
    weight: Floats


class Edges(NamedTuple):
    """A forest's `starts`, `rule`, `left` and `right`; and the symbols of its leaves, by item, with log weights."""

    starts: Indices
    rule: Indices
    left: Indices
    right: Indices
    seed_starts: Indices
    seed_symbol: Indices
    seed_weight: Floats


@jit
def _first_from(values: Indices, low: int, high: int, wanted: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@jit
def _match(
    index: Index, rule: int, symbols: Indices, lefts: Indices, rights: Indices, where: Indices, found: Indices
) -> int:
    """Write a row (symbol, left place, right place) to `found` for each table row that joins the two by `rule`.

    `lefts` and `rights` each hold the bounds of a slice of `symbols`; `rights` is empty for a chain. `where`, by
    symbol, is all -1 before and after. Returns the number of rows.
    """
    for place in range(rights[0], rights[1]):
        where[symbols[place]] = place
    count = 0
    for left in range(lefts[0], lefts[1]):
        low = _first_from(index.rule, index.starts[symbols[left]], index.starts[symbols[left] + 1], rule)
        high = _first_from(index.rule, low, index.starts[symbols[left] + 1], rule + 1)
        if high - low > _SCAN * (rights[1] - rights[0]) > 0:
            for right in range(rights[0], rights[1]):
                row = _first_from(index.right, low, high, symbols[right])
                while row < high and index.right[row] == symbols[right]:
                    found[count, 0], found[count, 1], found[count, 2] = index.symbol[row], left, right
                    count, row = count + 1, row + 1
        else:
            for row in range(low, high):
                if index.right[row] < 0 or where[index.right[row]] >= 0:
                    right = -1 if index.right[row] < 0 else where[index.right[row]]
                    found[count, 0], found[count, 1], found[count, 2] = index.symbol[row], left, right
                    count += 1
    for place in range(rights[0], rights[1]):
        where[symbols[place]] = -1
    return count


@jit
def count_matches(index: Index, corpus: Corpus, roots: Indices, symbols: Indices, counts: Indices) -> bool:
    """Add up the nodes at which each symbol matches. False if one tree's matches do not fit in `symbols`."""
    where = np.full(len(counts), -1, np.int32)
    found = np.empty((len(counts), 3), np.int32)
    bounds = np.zeros((len(corpus.left) + 1, 2), np.int32)  # the last stays empty, for a chain's right
    size = tree = 0
    for node in range(len(corpus.left)):
        for is_top in range(2):
            state, matches = corpus.top[node] if is_top else corpus.bottom[node], 0
            if is_top:
                matches = _match(index, corpus.chain_rule[node], symbols, bounds[node], bounds[-1], where, found)
            elif corpus.word[node] < 0:
                lefts, rights = bounds[corpus.left[node]], bounds[corpus.right[node]]
                matches = _match(index, corpus.binary_rule[node], symbols, lefts, rights, where, found)
            if size + matches + 2 > len(symbols):
                return False
            bounds[node, 0], symbols[size] = size, state
            size += 1
            if not is_top and corpus.word[node] >= 0:
                symbols[size] = corpus.word[node]
                size += 1
            for match in range(matches):
                if index.state[found[match, 0]] == state:
                    symbols[size] = found[match, 0]
                    counts[found[match, 0]] += 1
                    size += 1
            bounds[node, 1] = size
        if node == roots[tree]:
            size, tree = 0, tree + 1
    return True


@jit
def expand(index: Index, forest: Edges, where: Indices, found: Indices, edges: Indices, weights: Floats) -> int:
    """Write the graph of derivations: `edges` has rows (parent, left, right, the forest's edge or -1).

    An item of the graph is a symbol over an item of the forest; the root's state comes last. Returns the number of
    edges: 0 if there is no derivation, -1 if they do not fit. `where` is as for `_match`.
    """
    symbols = np.empty(len(edges), np.int32)
    bounds = np.zeros((len(forest.starts), 2), np.int32)
    size = count = 0
    for item in range(len(forest.starts) - 1):
        first, first_edge = size, count
        if count + forest.seed_starts[item + 1] - forest.seed_starts[item] > len(edges):
            return -1
        for seed in range(forest.seed_starts[item], forest.seed_starts[item + 1]):
            edges[count, 0], edges[count, 1], edges[count, 2], edges[count, 3] = forest.seed_symbol[seed], -1, -1, -1
            weights[count] = forest.seed_weight[seed]
            count += 1
        for edge in range(forest.starts[item], forest.starts[item + 1]):
            lefts, rights = bounds[forest.left[edge]], bounds[forest.right[edge]]
            matches = _match(index, forest.rule[edge], symbols, lefts, rights, where, found)
            if count + matches > len(edges):
                return -1
            for match in range(matches):
                edges[count, 0], edges[count, 1], edges[count, 2] = found[match, 0], found[match, 1], found[match, 2]
                edges[count, 3], weights[count] = edge, 0.0
                count += 1
        if 2 * count - first_edge > len(edges):
            return -1
        size = _number_parents(edges[first_edge:count], symbols, size, where)
        first_edge = count
        for place in range(first, size):  # a whole fragment substitutes for the state at its root
            if index.weight[symbols[place]] > -np.inf:
                edges[count, 0], edges[count, 1] = index.state[symbols[place]], place
                edges[count, 2], edges[count, 3], weights[count] = -1, -1, index.weight[symbols[place]]
                count += 1
        size = _number_parents(edges[first_edge:count], symbols, size, where)
        bounds[item, 0], bounds[item, 1] = first, size
    return count if bounds[-2, 1] > bounds[-2, 0] else 0


@jit
def _number_parents(edges: Indices, symbols: Indices, size: int, where: Indices) -> int:
    """Replace each edge's parent symbol by a new item, one for each symbol. Returns the new number of items."""
    first = size
    for edge in range(len(edges)):
        if where[edges[edge, 0]] < 0:
            where[edges[edge, 0]], symbols[size] = size, edges[edge, 0]
            size += 1
        edges[edge, 0] = where[edges[edge, 0]]
    for item in range(first, size):
        where[symbols[item]] = -1
    return size
