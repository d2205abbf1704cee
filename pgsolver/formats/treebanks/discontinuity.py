"""Trees whose branches may cross: counting the gaps, and removing the crossings.

A word directly under the wrapper is *loose*: TIGER and NEGRA leave punctuation there. It makes no gap in a phrase.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from pgsolver.errors import warn
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import PHRASE, WORD, WRAPPERS, Tree


def without_position(node: Tree, children: list[Tree]) -> Tree:
    return Tree(node.label, children, node.word, node.kind)


def has_positions(tree: Tree) -> bool:
    first = tree
    while first.children and first.kind is PHRASE:
        first = first.children[0]
    if first.kind is WORD:
        return first.position is not None
    return any(node.position is not None for node in tree.walk())


class _Block(NamedTuple):
    """A continuous subtree over the leaves ``[start, end)``."""

    start: int
    end: int
    tree: Tree


class Discontinuities:
    """A tally of the phrases with gaps in a stream of sentences."""

    def __init__(self) -> None:
        self.phrases = self.sentences = 0
        self.first = ""

    def add(self, sentence: Sentence) -> None:
        if sentence.tree and (count := count_discontinuous(sentence.tree)):
            self.phrases += count
            self.sentences += 1
            self.first = self.first or sentence.address

    def update(self, later: Discontinuities) -> None:
        self.phrases += later.phrases
        self.sentences += later.sentences
        self.first = self.first or later.first

    def report(self, policy: str) -> None:
        if self.phrases:
            phrases = f"{self.phrases:,} discontinuous phrase{'s' * (self.phrases > 1)}"
            sentences = f"{self.sentences:,} sentences, the first here" if self.sentences > 1 else "this sentence"
            warn(f"{self.first}: {phrases} in {sentences}; {policy}")


def count_discontinuous(tree: Tree) -> int:
    """How many phrases have a gap."""
    if not has_positions(tree):
        return 0
    order = _Order(tree)
    count = 0

    def extent(node: Tree, parts: list[tuple[int, int, int]]) -> tuple[int, int, int]:
        nonlocal count
        if not parts:
            place = order.places[id(node)]
            return place, place + 1, order.attached(place, place + 1)
        starts, ends, sizes = zip(*parts, strict=True)
        count += order.attached(min(starts), max(ends)) > sum(sizes)
        return min(starts), max(ends), sum(sizes)

    tree.fold(extent)
    return count


def without_crossings(tree: Tree) -> Tree:
    """The tree with its words in sentence order: a phrase keeps its longest stretch, and the rest moves to its parent.

    A loose word goes into the lowest phrase that surrounds it. No node is added or lost.
    """
    if not has_positions(tree):
        return tree
    order = _Order(tree)

    def blocks(node: Tree, parts: list[list[_Block]]) -> list[_Block]:
        if not parts:
            place = order.places[id(node)]
            return [] if place in order.loose else [_Block(place, place + 1, without_position(node, []))]
        stretches: list[list[_Block]] = []
        for block in sorted(block for part in parts for block in part):
            if not stretches or order.attached(stretches[-1][-1].end, block.start):
                stretches.append([])
            stretches[-1].append(block)
        kept = max(stretches, key=lambda stretch: stretch[-1].end - stretch[0].start, default=[])
        start, end = (0, len(order.places)) if node is tree else (kept[0].start, kept[-1].end)
        phrase = _Block(start, end, Tree(node.label, order.with_loose(kept, start, end), kind=node.kind))
        return [phrase, *(block for stretch in stretches if stretch is not kept for block in stretch)]

    return tree.fold(blocks)[0].tree


class _Order:
    """The leaves in sentence order. One that has no position stays after the leaf before it in the tree."""

    def __init__(self, tree: Tree) -> None:
        leaves = [node for node in tree.walk() if not node.children]
        keys = [0]
        for leaf in leaves:
            keys.append(keys[-1] if leaf.position is None else leaf.position)
        ranked = sorted(range(len(leaves)), key=keys[1:].__getitem__)
        self.places = {id(leaves[index]): place for place, index in enumerate(ranked)}
        tops = tree.children if tree.label in WRAPPERS else ()
        self.loose = {self.places[id(top)]: top for top in tops if not top.children}
        self._attached_before = [0, *accumulate(place not in self.loose for place in range(len(leaves)))]

    def attached(self, start: int, end: int) -> int:
        return self._attached_before[end] - self._attached_before[start]

    def with_loose(self, blocks: Sequence[_Block], start: int, end: int) -> list[Tree]:
        children: list[Tree] = []
        for block in blocks:
            children += [*self._loose_between(start, block.start), block.tree]
            start = block.end
        return children + self._loose_between(start, end)

    def _loose_between(self, start: int, end: int) -> list[Tree]:
        return [without_position(self.loose[place], []) for place in range(start, end)]
