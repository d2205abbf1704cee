"""A PCFG whose symbols are the coarse ones, split into states by some of their marks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import (
    Floats,
    Indices,
    check_counts,
    check_indices,
    check_shape,
    distinct_rows,
    slice_starts,
)
from pgsolver.sources.chart import split_kernels as kernels
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.grammar import Derivations, Grammar
from pgsolver.sources.chart.lexicon import Lexicon
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.treebank import Treebank
from pgsolver.sources.interface import Parameters
from pgsolver.sources.smoothing import witten_bell

_BOTTOM, _TOP = range(2)
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class SplitCounts(NamedTuple):
    """All that is stored of a split grammar. States are numbered within their symbol and layer.

    `sizes`, shape (2 * symbols,), counts each symbol's bottom states and its top states. `rules` has sorted rows
    (coarse rule, left state, parent state, right state, count), and `emissions` (word, tag, state, count).
    """

    sizes: Indices
    rules: Indices
    emissions: Indices


class States(NamedTuple):
    """The `bottom` and `top` state of each node of a treebank, and the `sizes` of `SplitCounts`."""

    bottom: Indices
    top: Indices
    sizes: Indices


def split_states(treebank: Treebank, grammar: Grammar, splits: Sequence[str], min_state: int) -> States:
    """The states that the marks of `splits` tell apart, each split applying where it leaves `min_state` occurrences."""
    numbers = {symbol: number for number, symbol in enumerate(grammar.symbols)}
    symbol = np.array([numbers[state.symbol] for state in treebank.states], np.int32)
    columns = _mark_columns(treebank, splits)
    bottom, bottom_sizes = _split_layer(treebank.bottom, symbol, columns, min_state)
    top, top_sizes = _split_layer(treebank.top, symbol, columns, min_state)
    return States(bottom, top, np.column_stack([bottom_sizes, top_sizes]).ravel())


def count(treebank: Treebank, derivations: Derivations, states: States) -> SplitCounts:
    bottom, top, sizes = states
    inner, word = treebank.word < 0, treebank.word >= 0
    binary = derivations.binary_rule[inner], top[treebank.left[inner]], bottom[inner], top[treebank.right[inner]]
    chains = derivations.chain_rule, bottom, top, np.zeros_like(top)
    rules = np.vstack([np.column_stack(distinct_rows(*columns)[:2]) for columns in (binary, chains)])
    emissions = np.column_stack(distinct_rows(treebank.word[word], derivations.tag[word], bottom[word])[:2])
    return SplitCounts(sizes, rules, emissions)


def _mark_columns(treebank: Treebank, splits: Sequence[str]) -> list[Indices]:
    """For each split, a number for the mark that it gave each of the treebank's states."""
    marks = [dict(state.marks) for state in treebank.states]
    numbers: dict[str | None, int] = {}
    return [np.array([numbers.setdefault(own.get(name), len(numbers)) for own in marks], np.int32) for name in splits]


def _split_layer(nodes: Indices, symbol: Indices, columns: list[Indices], least: int) -> tuple[Indices, Indices]:
    """Each node's state within its symbol, and each symbol's number of states. Rare marks share one state."""
    used, node_state, occurrences = np.unique(nodes, return_inverse=True, return_counts=True)
    group = symbol[used]
    for column in columns:
        _, _, finer = distinct_rows(group, column[used])
        frequent = np.bincount(finer, occurrences)[finer] >= least
        _, _, group = distinct_rows(group, np.where(frequent, column[used], -1))
    rows, _, row = distinct_rows(symbol[used], group)
    starts = slice_starts(rows[:, 0], int(symbol.max()) + 1)
    return (row - starts[symbol[used]])[node_state], np.diff(starts)


class SplitGrammar:
    """Relative frequencies, smoothed after Witten and Bell: a state may back off to its symbol's pooled rules.

    It does so as if it had done so `smoothing` times for each distinct rule that it was seen with. Rules seen fewer
    than `min_count` times are left to the pooled ones.
    """

    def __init__(self, counts: SplitCounts, chart: ChartParser, smoothing: float, min_count: int) -> None:
        self.counts, self._lexicon, self._smoothing, self._min_count = counts, chart.lexicon, smoothing, min_count
        grammar, lexicon = chart.grammar, chart.lexicon
        self.first_state = np.concatenate([[0], np.cumsum(counts.sizes)]).astype(np.int32)
        self._check(grammar, lexicon)
        self._rules = self._estimate_rules(grammar, smoothing, min_count)
        self._emissions = self._estimate_emissions(grammar, lexicon)

    def posteriors(self, forest: Forest, weights: Floats) -> Floats | None:
        """The posterior of each edge, or None if the forest holds no tree of this grammar.

        `weights` has a log factor for each edge, which includes the forest's lexical weights.
        """
        graph, inside = self.graph(forest, weights)
        posteriors = np.zeros(len(weights))
        return posteriors if kernels.inside_outside(self._rules, graph, inside, posteriors) > -np.inf else None

    def viterbi(self, forest: Forest, weights: Floats) -> Indices | None:
        """The edges of the most probable derivation, parents first."""
        graph, inside = self.graph(forest, weights)
        choices = np.full((len(inside), 3), -1, np.int32)
        with np.errstate(divide="ignore"):
            kernels.viterbi(self._rules, graph, np.log(inside), choices)
        places, edges = [graph.offsets[-2]], []
        for place in places:
            edge, left, right = choices[place]
            if edge >= 0:
                edges.append(edge)
                places += (left, right)
        return np.array(edges, np.int32) if edges else None

    def parameters(self, name: str) -> Parameters:
        """Under a `name`, since a model may hold several."""
        # By columns, the tables deflate to half the size.
        arrays = {f"{name}_{part}": np.ascontiguousarray(table.T) for part, table in self.counts._asdict().items()}
        return Parameters({name: {"smoothing": self._smoothing, "min_count": self._min_count}}, arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters, name: str, chart: ChartParser) -> SplitGrammar:
        counts = SplitCounts(*(parameters.arrays[f"{name}_{part}"].T for part in SplitCounts._fields))
        return cls(counts, chart, parameters.values[name]["smoothing"], parameters.values[name]["min_count"])

    def graph(self, forest: Forest, weights: Floats) -> tuple[kernels.Graph, Floats]:
        """The forest laid out for the kernels, and its inside vector with only the leaves filled."""
        layered = 2 * forest.symbol + forest.is_top
        offsets = np.zeros(len(layered) + 1, np.uint32)
        np.cumsum(self.counts.sizes[layered] + 1, out=offsets[1:], dtype=np.uint32)
        graph = kernels.Graph(
            forest.starts, forest.rule, forest.left, forest.right, weights, offsets, self.first_state[layered]
        )
        inside = np.zeros(offsets[-1] + 1)
        words = self._lexicon.numbered(forest.words)[forest.start[forest.leaves]]
        kernels.fill_leaves(self._emissions, graph, forest.leaves, words, inside)
        return graph, inside

    def _layered(self, grammar: Grammar) -> Indices:
        """Each coarse rule's parent, left and right as indices of `sizes`. Shape (rules, 3)."""
        is_chain = np.arange(len(grammar.rules)) >= len(grammar.binary)
        layers = np.where(is_chain[:, None], [_TOP, _BOTTOM, _BOTTOM], [_BOTTOM, _TOP, _TOP])
        return (2 * grammar.rules + layers).astype(np.int32)

    def _check(self, grammar: Grammar, lexicon: Lexicon) -> None:
        sizes, rules, emissions = self.counts
        check_shape(sizes, 2 * len(grammar.symbols))
        check_shape(rules, None, 5)
        check_shape(emissions, None, 4)
        check_counts(rules[:, 4], grammar.counts.sum())
        check_counts(emissions[:, 3], lexicon.entries[:, 2].sum())
        check_indices(sizes, len(rules) + 1)
        check_indices(rules[:, 0], len(grammar.rules))
        check_indices(rules[:, [2, 1, 3]], sizes[self._layered(grammar)[rules[:, 0]]])
        check_indices(emissions[:, :2], np.array([len(lexicon.words), len(grammar.tags)]))
        check_indices(emissions[:, 2], sizes[2 * (grammar.first_tag + emissions[:, 1])])

    def _estimate_rules(self, grammar: Grammar, smoothing: float, min_count: int) -> kernels.SplitRules:
        coarse, left, parent, right, counts = self.counts.rules.T
        symbol = self._layered(grammar)[:, 0]
        state, states = self.first_state[symbol[coarse]] + parent, int(self.first_state[-1])
        kept = counts >= min_count
        lent, whole = witten_bell(np.bincount(state, counts, states), np.bincount(state, kept, states), smoothing)
        escapes, totals = lent + np.bincount(state, counts * ~kept, states), np.maximum(whole, 1)
        rows = np.column_stack([coarse, left, parent, right])[kept]
        probability = (counts / totals[state])[kept]
        if escapes.any():
            pooled, _, row = distinct_rows(coarse, left, self.counts.sizes[symbol[coarse]], right)
            pooled_probability = np.bincount(row, counts) / np.bincount(symbol[coarse], counts)[symbol[pooled[:, 0]]]
            rows, probability = np.vstack([rows, pooled]), np.concatenate([probability, pooled_probability])
        # Scatter each coarse rule's rules: neighbours that add to the same place would wait for one another.
        order = np.lexsort((np.arange(len(rows)) * _GOLDEN_RATIO % 1, rows[:, 0]))
        starts = slice_starts(rows[order, 0], len(grammar.rules)).astype(np.uint32)
        narrow = np.uint16 if self.counts.sizes.max() < 2**16 else np.uint32  # so that the table stays in the cache
        left, parent, right = np.ascontiguousarray(rows[order, 1:].T, narrow)
        return kernels.SplitRules(starts, parent, left, right, probability[order].astype(np.float32), escapes / totals)

    def _estimate_emissions(self, grammar: Grammar, lexicon: Lexicon) -> kernels.Emissions:
        word, tag, own_state, counts = self.counts.emissions.T
        state, states = self.first_state[2 * (grammar.first_tag + tag)] + own_state, int(self.first_state[-1])
        symbol = np.repeat(np.arange(len(self.counts.sizes)), self.counts.sizes)

        def within_tag(weights: Floats) -> Floats:
            totals = np.bincount(state, weights, states)
            return totals / np.maximum(np.bincount(symbol, totals)[symbol], 1e-30)

        # Every word counts once, however frequent, towards what a new word is like.
        novel = within_tag(counts / lexicon.frequencies[word])
        starts = slice_starts(word, len(lexicon.words) + 1)
        return kernels.Emissions(starts, state, counts.astype(np.float64), within_tag(counts * 1.0), novel)
