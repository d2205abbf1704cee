"""A transformed treebank as flat arrays, from which every chart grammar is counted."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.arrays import Indices
from pgsolver.sources.chart.transforms import CollapseUnaries, Constituent, Marks, Transform, constituents
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

PHRASE, PARTIAL, TAG = range(3)


class Symbol(NamedTuple):
    kind: int
    label: str


class State(NamedTuple):
    """A symbol with the marks that the splits gave it."""

    symbol: Symbol
    marks: Marks


@dataclass(frozen=True)
class Treebank:
    """One node for each span of each binary tree, children before parents; the arrays have shape (nodes,).

    A node's `chain` numbers one of `chains`: the `states` over its span, lowest first, often just one. A word has
    -1 for `left` and `right`, and the other nodes have -1 for `word`. `roots` has shape (sentences,).
    """

    states: list[State]
    chains: list[tuple[int, ...]]
    words: list[str]
    chain: Indices
    left: Indices
    right: Indices
    word: Indices
    roots: Indices

    @cached_property
    def bottom(self) -> Indices:
        """The lowest state of each node: the one that has two children, or a word."""
        return np.array([chain[0] for chain in self.chains], np.int32)[self.chain]

    @cached_property
    def top(self) -> Indices:
        """The highest state of each node: the one that its parent sees."""
        return np.array([chain[-1] for chain in self.chains], np.int32)[self.chain]

    def sentences(self) -> list[list[str]]:
        parts = np.split(self.word, self.roots[:-1] + 1)
        return [[self.words[word] for word in part[part >= 0].tolist()] for part in parts]


def flatten(trees: Sequence[Tree], view: View, transform: Transform, progress: Progress = no_progress) -> Treebank:
    """`transform` must binarise; unary chains are collapsed here."""
    chains: dict[tuple[tuple[int, str, Marks], ...], int] = {}
    words: dict[str, int] = {}
    rows, roots = array("i"), array("i")
    for done, tree in enumerate(trees):
        if done % 200 == 0:
            progress("transforming trees", done, len(trees))
        if not (nodes := constituents(tree, view)):
            continue
        pending: list[int] = []
        for number, node in enumerate(CollapseUnaries().apply(transform.apply(nodes)), len(rows) // 4):
            key = (_state(node), *map(_state, node.above)) if node.above else (_state(node),)
            chain = chains.setdefault(key, len(chains))
            if node.children:
                right = pending.pop()
                rows.extend((chain, pending.pop(), right, -1))
            else:
                rows.extend((chain, -1, -1, words.setdefault(node.word, len(words))))
            pending.append(number)
        roots.extend(pending)
    progress("transforming trees", len(trees), len(trees))
    if not roots:
        raise PgsolverError("there is no tree with a word to train on")
    states: dict[tuple[int, str, Marks], int] = {}
    numbered = [tuple(states.setdefault(state, len(states)) for state in key) for key in chains]
    chain_of, left_of, right_of, word_of = np.array(rows, np.int32).reshape(-1, 4).T.copy()
    named = [State(Symbol(kind, label), marks) for kind, label, marks in states]
    # Numbered as they came, the words would spell out the first sentences in a stored model.
    ranks = {word: rank for rank, word in enumerate(sorted(words))}
    word_of = np.array([*(ranks[word] for word in words), -1], np.int32)[word_of]
    return Treebank(named, numbered, list(ranks), chain_of, left_of, right_of, word_of, np.array(roots, np.int32))


def _state(node: Constituent) -> tuple[int, str, Marks]:
    return (PARTIAL if node.partial else PHRASE if node.children else TAG), node.label, node.marks
