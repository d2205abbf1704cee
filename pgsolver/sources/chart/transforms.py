"""Transforms that lose nothing, from a treebank's tree to the binary tree that a chart grammar derives.

They work on a list of constituents, children before parents and the root last, and may change it in place.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from pgsolver.trees.nodes import Node
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View
from pgsolver.trees.walks import postorder

ROOT = "TOP"

Marks = tuple[tuple[str, str], ...]  # (name of a split, value)


@dataclass(slots=True, eq=False)
class Constituent:
    """A phrase or a tag in the view's labels. `source` is the original node, with its function tags and empties.

    A `partial` constituent is a part of a phrase, made by binarisation. `above` is the unary chain that was
    collapsed into this constituent, lowest first.
    """

    label: str
    children: tuple[Constituent, ...]
    source: Tree
    head: int = 0
    marks: Marks = ()
    partial: bool = False
    above: tuple[Constituent, ...] = ()

    @property
    def word(self) -> str:
        return self.source.word or ""


Constituents = list[Constituent]


class Transform(Protocol):
    def apply(self, nodes: Constituents) -> Constituents: ...


def constituents(tree: Tree, view: View) -> Constituents:
    """The tree without empty elements and function tags, under a root; nothing if it has no word.

    Where branches cross, the words come in the order of the branches, since a chart's phrases have no gaps.
    """
    normalised = view.normalise(tree)
    built: dict[Node, Constituent] = {word: Constituent(word.label, (), word.source) for word in normalised.words}
    for phrase in normalised.phrases:
        children = tuple([built[child] for child in phrase.children if child in built])
        if len(children) == len(phrase.children):
            built[phrase] = Constituent(phrase.label, children, phrase.source, view.head(phrase))
        elif children:  # the view keeps empty elements, which no chart can propose
            head = view.tagset.head(phrase.source.label, [child.source.label for child in children])
            built[phrase] = Constituent(phrase.label, children, phrase.source, head)
    roots = tuple([built[root] for root in normalised.roots if root in built])
    return postorder([Constituent(ROOT, roots, Tree(ROOT))]) if roots else []


@dataclass(frozen=True)
class Pipeline:
    """Transforms one after the other."""

    steps: Sequence[Transform]

    def apply(self, nodes: Constituents) -> Constituents:
        for step in self.steps:
            nodes = step.apply(nodes)
        return nodes


@dataclass(frozen=True)
class Split:
    """Marks constituents, so that a grammar may tell apart those of one label. `values` yields the marks."""

    name: str
    values: Callable[[Constituents], Iterable[tuple[Constituent, str]]]

    def apply(self, nodes: Constituents) -> Constituents:
        name = self.name
        for node, value in self.values(nodes):
            node.marks += ((name, value),)
        return nodes


@dataclass(frozen=True)
class Binarise:
    """From the head outwards: first its right sisters, then its left ones.

    A partial phrase has the marks of its phrase. With horizontal Markovisation of `order` 1 or more it also has the
    mark ``side``, and ``sister1``, ``sister2``, ... name the children that it took last.
    """

    order: int = 0

    @cached_property
    def names(self) -> list[str]:
        """The names of the marks, the most telling first."""
        return ["side", *(f"sister{distance + 1}" for distance in range(self.order))] if self.order else []

    def apply(self, nodes: Constituents) -> Constituents:
        for node in nodes:
            if len(node.children) > 2:
                self._binarise(node)
        return postorder([nodes[-1]])

    def _binarise(self, phrase: Constituent) -> None:
        children, head = phrase.children, phrase.head
        inner = children[head]
        taken = [inner.label]
        for index in (*range(head + 1, len(children)), *reversed(range(head))):
            sister, on_left = children[index], index < head
            taken.append(sister.label)
            history = "left" if on_left else "right", *taken[: -self.order - 1 : -1]
            marks = (*phrase.marks, *zip(self.names, history, strict=False))
            pair = (sister, inner) if on_left else (inner, sister)
            inner = Constituent(phrase.label, pair, phrase.source, int(on_left), marks, partial=True)
        phrase.children, phrase.head = inner.children, inner.head


@dataclass(frozen=True)
class CollapseUnaries:
    """Leaves one constituent over each span: the lowest, which remembers the chain above it."""

    def apply(self, nodes: Constituents) -> Constituents:
        kept: Constituents = []
        lowest: dict[Constituent, Constituent] = {}
        for node in nodes:
            if len(node.children) == 1:
                lowest[node] = kept[-1]
                kept[-1].above += (node,)
            else:
                if node.children:
                    node.children = tuple([lowest.get(child, child) for child in node.children])
                kept.append(node)
        return kept
