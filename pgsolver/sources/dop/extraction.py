"""Finding the largest fragments that pairs of a treebank's nodes have in common."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Indices, distinct_rows
from pgsolver.sources.chart.grammar import Derivations, Grammar
from pgsolver.sources.chart.split_grammar import States
from pgsolver.sources.chart.treebank import Treebank
from pgsolver.sources.interface import Progress
from pgsolver.sources.jit import jit

_SORT_DEPTH = 6  # the levels of a subtree that decide which nodes are neighbours


class Corpus(NamedTuple):
    """A treebank's nodes in the symbols of a fragment table: the states, then the words, then the table's own rows.

    `production` and `chain` number what a node's bottom and its top do; `plain` says that its chain is the identity.
    """

    left: Indices
    right: Indices
    word: Indices
    binary_rule: Indices
    chain_rule: Indices
    bottom: Indices
    top: Indices
    production: Indices
    chain: Indices
    plain: NDArray[np.bool_]
    first_row: int


def corpus_of(treebank: Treebank, grammar: Grammar, derivations: Derivations, states: States) -> Corpus:
    first_state = np.concatenate([[0], np.cumsum(states.sizes)]).astype(np.int32)
    top_symbol, bottom_symbol, _ = grammar.rules[derivations.chain_rule].T
    bottom, top = first_state[2 * bottom_symbol] + states.bottom, first_state[2 * top_symbol + 1] + states.top
    is_word = treebank.word >= 0
    word = np.where(is_word, first_state[-1] + treebank.word, -1)
    children = (np.where(is_word, word, top[side]) for side in (treebank.left, treebank.right))
    production = distinct_rows(bottom, *children)[2]
    chain = distinct_rows(derivations.chain_rule, bottom, top)[2]
    plain = np.array([len(chain) == 1 for chain in treebank.chains])[treebank.chain]
    first_row = int(first_state[-1]) + len(treebank.words)
    return Corpus(
        left=treebank.left, right=treebank.right, word=word,
        binary_rule=derivations.binary_rule, chain_rule=derivations.chain_rule, bottom=bottom, top=top,
        production=production, chain=chain, plain=plain, first_row=first_row,
    )  # fmt: skip


class _Table(NamedTuple):
    """Distinct `rows` (rule, left, right, state), of which `size[0]` are in use; `slots` is their hash table."""

    rows: Indices
    is_root: NDArray[np.bool_]
    slots: Indices
    size: Indices


def recurring_fragments(
    corpus: Corpus, depth: int, neighbours: int, progress: Progress
) -> tuple[Indices, NDArray[np.bool_]]:
    """The rows of a fragment table, and which are whole fragments: the single rules, and what compared nodes share.

    Nodes are sorted so that the like stand together. Each is compared with its `neighbours` nearest, for the large
    fragments, and with ever fewer of those further off, for the general ones.
    """
    table = _table_of(*_single_rules(corpus))
    for turn, sides in enumerate(((corpus.left, corpus.right), (corpus.right, corpus.left))):
        nodes = _sorted_nodes(corpus, *sides)
        distances = list(_distances(int(np.bincount(corpus.production[nodes]).max(initial=0)), neighbours))
        for done, distance in enumerate(distances):
            progress("comparing trees", turn * len(distances) + done, 2 * len(distances))
            place = 0
            while (place := _compare(corpus, nodes, place, distance, depth, table)) < len(nodes):
                table = _table_of(table.rows[: table.size[0]], table.is_root[: table.size[0]], 2 * len(table.rows))
    progress("comparing trees", 1, 1)
    return table.rows[: table.size[0]], table.is_root[: table.size[0]]


def _single_rules(corpus: Corpus) -> tuple[Indices, NDArray[np.bool_]]:
    inner = corpus.word < 0
    binary = corpus.binary_rule[inner], corpus.top[corpus.left[inner]], corpus.top[corpus.right[inner]]
    chains = corpus.chain_rule, corpus.bottom, np.full_like(corpus.top, -1), corpus.top
    rows = np.vstack([distinct_rows(*binary, corpus.bottom[inner])[0], distinct_rows(*chains)[0]])
    return rows, np.ones(len(rows), np.bool_)


def _table_of(rows: Indices, is_root: NDArray[np.bool_], least: int = 0) -> _Table:
    capacity = 1 << max(2 * len(rows), least - 1).bit_length()
    table = _Table(
        np.empty((capacity, 4), np.int32),
        np.zeros(capacity, np.bool_),
        np.full(2 * capacity, -1, np.int32),
        np.zeros(1, np.int32),
    )
    table.is_root[: len(rows)] = is_root
    _insert_all(table, rows)
    return table


def _sorted_nodes(corpus: Corpus, first: Indices, second: Indices) -> Indices:
    """The binary nodes in the order of their subtrees, level by level, the `first` child before the `second`."""
    inner, rank = corpus.word < 0, corpus.production
    for _ in range(_SORT_DEPTH):
        below = np.append(distinct_rows(corpus.chain, rank)[2], np.int32(0))
        rank = distinct_rows(rank, below[first], below[second])[2]
    nodes = np.flatnonzero(inner).astype(np.int32)
    return nodes[np.argsort(rank[nodes], kind="stable")]


def _distances(longest: int, neighbours: int) -> Iterator[int]:
    distance = 1
    while distance < longest:
        yield distance
        distance += 1 + distance // neighbours


@jit
def _row_of(table: _Table, rule: int, left: int, right: int, state: int) -> int:
    """The number of the row, which is added if new."""
    key = ((rule * 1_000_003 + left) * 998_244_353 + right) * 1_000_000_007 + state
    slot = (key * 0x2545F4914F6CDD1D >> 32) & (len(table.slots) - 1)
    rows = table.rows
    while table.slots[slot] >= 0:
        row = table.slots[slot]
        if rows[row, 0] == rule and rows[row, 1] == left and rows[row, 2] == right and rows[row, 3] == state:
            return int(row)
        slot = (slot + 1) & (len(table.slots) - 1)
    row = table.size[0]
    table.slots[slot] = row
    rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3] = rule, left, right, state
    table.size[0] += 1
    return int(row)


@jit
def _insert_all(table: _Table, rows: Indices) -> None:
    for row in range(len(rows)):
        _row_of(table, rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3])


@jit
def _compare(corpus: Corpus, nodes: Indices, first: int, distance: int, depth: int, table: _Table) -> int:
    """Add what each node from `first` on shares with the one `distance` after. Returns where the table got full."""
    # A row for each pair of nodes met: the two, their depth, the row of their left children, and their shared symbol.
    pairs = np.empty((len(corpus.left), 5), np.int32)
    for place in range(first, len(nodes) - distance):
        if corpus.production[nodes[place]] != corpus.production[nodes[place + distance]]:
            continue
        pairs[0, 0], pairs[0, 1], pairs[0, 2] = nodes[place], nodes[place + distance], 0
        met, done = 1, 0
        while done < met:
            one, other, level = pairs[done, 0], pairs[done, 1], pairs[done, 2]
            same_chain = done == 0 or corpus.chain[one] == corpus.chain[other]
            shared = same_chain and level < depth and corpus.production[one] == corpus.production[other]
            pairs[done, 3] = met if shared else -1
            if shared and corpus.word[one] < 0:
                pairs[met, 0], pairs[met, 1] = corpus.left[one], corpus.left[other]
                pairs[met + 1, 0], pairs[met + 1, 1] = corpus.right[one], corpus.right[other]
                pairs[met, 2] = pairs[met + 1, 2] = level + 1
                met += 2
            done += 1
        if table.size[0] + 2 * met > len(table.rows):
            return place
        for pair in range(met - 1, -1, -1):
            one, other, children = pairs[pair, 0], pairs[pair, 1], pairs[pair, 3]
            symbol = corpus.bottom[one] if children < 0 else corpus.word[one]
            if symbol < 0:
                left, right = pairs[children, 4], pairs[children + 1, 4]
                symbol = corpus.first_row + _row_of(table, corpus.binary_rule[one], left, right, corpus.bottom[one])
            if pair == 0:
                table.is_root[symbol - corpus.first_row] = True
            elif children >= 0 or (
                not corpus.plain[one] and corpus.chain[one] == corpus.chain[other] and pairs[pair, 2] < depth
            ):
                pairs[pair, 4] = corpus.first_row + _row_of(table, corpus.chain_rule[one], symbol, -1, corpus.top[one])
            else:
                pairs[pair, 4] = corpus.top[one]
    return len(nodes)
