"""Bensalem's two ways to raise a rule's score: the properties that it satisfies, and the tags it was seen over."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.grammar import Derivations, Grammar
from pgsolver.sources.chart.treebank import PARTIAL, PHRASE, Treebank

Production = tuple[str, tuple[str, ...]]
# The log factor of each production, given a weight for each type of property. `plausibility` supplies it.
Bonus = Callable[[Sequence[Production], Mapping[str, float]], Sequence[float]]
Keys = NDArray[np.uint64]

_TYPES = ("constituency", "obligation", "uniqueness", "linearity", "adjacency", "requirement", "exclusion")
_BASE = 0x9E3779B97F4A7C15  # odd, so that it has an inverse modulo 2**64
_RULE_BASE = np.uint64(0xC2B2AE3D27D4EB4F)


def type_weights(text: str) -> dict[str, float]:
    """The weights in a setting such as ``linearity:1,requirement:0.5``; ``all`` names every type."""
    weights: dict[str, float] = {}
    for entry in text.replace(",", " ").split():
        name, _, number = entry.replace("=", ":").partition(":")
        if name not in (*_TYPES, "all"):
            raise PgsolverError(f"unknown property type {name!r}; {suggestion(name, (*_TYPES, 'all'))}")
        try:
            weight = float(number)
        except ValueError:
            weight = math.nan
        if not 0 <= weight <= 1000:
            raise PgsolverError(f"{entry!r} needs a weight from 0 to 1000, as in {name}:0.5")
        weights |= dict.fromkeys(_TYPES if name == "all" else [name], weight)
    return weights


def property_bonus(
    treebank: Treebank, grammar: Grammar, derivations: Derivations, weights: Mapping[str, float], bonus_of: Bonus
) -> Floats:
    """The log factor of each coarse rule: the mean of those of the productions that it completed in the treebank."""
    rules, productions = _completions(treebank, grammar, derivations)
    unary = [list(zip(labels[1:], zip(labels), strict=False)) for labels in grammar.labels]
    distinct = sorted({*productions, *(production for chain in unary for production in chain)})
    factors = dict(zip(distinct, bonus_of(distinct, weights), strict=True))
    totals = np.bincount(np.array(rules, np.intp), [factors[production] for production in productions], len(unary))
    bonus: Floats = totals / grammar.counts + [sum(factors[production] for production in chain) for chain in unary]
    return bonus


def _completions(treebank: Treebank, grammar: Grammar, derivations: Derivations) -> tuple[list[int], list[Production]]:
    """Each use of a binary rule that completes a phrase, and the phrase's production."""
    rules, productions = [], []
    parts: dict[int, tuple[str, ...]] = {}
    table, symbols = grammar.binary.tolist(), grammar.symbols
    uses = np.column_stack([np.arange(len(treebank.left)), derivations.binary_rule, treebank.left, treebank.right])
    for node, rule, left, right in uses[treebank.word < 0].tolist():
        parent, first, second = table[rule]
        children = parts.pop(left, (symbols[first].label,)) + parts.pop(right, (symbols[second].label,))
        if symbols[parent].kind == PARTIAL:
            parts[node] = children
        elif symbols[parent].kind == PHRASE and parent != grammar.root:
            rules.append(rule)
            productions.append((symbols[parent].label, children))
    return rules, productions


class Conformity(NamedTuple):
    """Sorted hashes of a binary rule with the tags under it, and the log factor of each."""

    keys: Keys
    bonus: NDArray[np.float32]

    @classmethod
    def learn(cls, treebank: Treebank, grammar: Grammar, derivations: Derivations, weight: float) -> Conformity:
        """The factor is 1 + `weight` times the share of the rule's uses over those tags, if there were several."""
        is_word = treebank.word >= 0
        end = np.cumsum(is_word, dtype=np.int32)
        leftmost = np.where(is_word, np.arange(len(end)), treebank.left)
        while not is_word[leftmost].all():
            leftmost = leftmost[leftmost]
        rules = derivations.binary_rule[~is_word]
        keys = _keys(derivations.tag[is_word], rules, end[leftmost[~is_word]] - 1, end[~is_word])
        distinct, first, counts = np.unique(keys, return_index=True, return_counts=True)
        bonus = np.log1p(weight * counts / grammar.counts[rules[first]])
        return cls(distinct[counts > 1], bonus[counts > 1].astype(np.float32))

    def of_edges(self, forest: Forest, posteriors: Floats) -> Floats:
        """The log factor of each edge, over the tags that `posteriors` make likeliest."""
        mass = np.bincount(forest.left, posteriors, len(forest.symbol))
        leaves = forest.leaves[np.lexsort((-mass[forest.leaves], forest.start[forest.leaves]))]
        likeliest = leaves[np.unique(forest.start[leaves], return_index=True)[1]]
        tags = forest.symbol[likeliest] - forest.grammar.first_tag
        keys = _keys(tags, forest.rule, forest.start[forest.parent], forest.end[forest.parent])
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.bonus[places], 0).astype(np.float64)


def _keys(tags: Indices, rules: Indices, start: Indices, end: Indices) -> Keys:
    """A polynomial hash of each rule with ``tags[start:end]``, from prefix sums modulo 2**64."""
    powers, inverses = (np.cumprod(np.full(len(tags), base, np.uint64)) for base in (_BASE, pow(_BASE, -1, 2**64)))
    sums = np.concatenate([np.zeros(1, np.uint64), np.cumsum((tags.astype(np.uint64) + 1) * powers)])
    keys: Keys = (sums[end] - sums[start]) * inverses[start] + rules.astype(np.uint64) * _RULE_BASE
    return keys
