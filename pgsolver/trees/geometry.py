"""Where a child can be re-attached without changing the order of the words."""

from collections.abc import Iterator
from typing import NamedTuple

from pgsolver.trees.nodes import Node, Normalised


class Reattachment(NamedTuple):
    """`node` crosses the word `boundary` into the `gap` of `target`; `leftward` says in which direction it leaves."""

    node: Node
    target: Node
    gap: int
    boundary: int
    leftward: bool


class Geometry:
    def __init__(self, normalised: Normalised) -> None:
        self.parents = {child: phrase for phrase in normalised.phrases for child in phrase.children}
        self._places = {child: place for phrase in normalised.phrases for place, child in enumerate(phrase.children)}

    def lineage(self, node: Node) -> Iterator[Node]:
        """The node and its ancestors, as far as they have a parent."""
        while node in self.parents:
            yield node
            node = self.parents[node]

    def departures(self, node: Node) -> Iterator[Reattachment]:
        """Down into the sibling beside it; or from the edge of its phrase, up or across into the next phrase."""
        for leftward in (True, False):
            boundary = node.start if leftward else node.end
            parent, sibling = self.parents[node], self.beside(node, leftward)
            if sibling is None and parent in self.parents:
                yield Reattachment(
                    node, self.parents[parent], self._places[parent] + (not leftward), boundary, leftward
                )
                sibling = self.beside(parent, leftward)
            if sibling and sibling.children and boundary == (sibling.end if leftward else sibling.start):
                yield Reattachment(node, sibling, len(sibling.children) if leftward else 0, boundary, leftward)

    def arrivals(self, phrase: Node) -> list[Reattachment]:
        near = [edge for child in phrase.children for edge in (*child.children[:1], *child.children[-1:])]
        for leftward in (True, False):
            if sibling := self.beside(phrase, leftward):
                near += [sibling, *(sibling.children[-1:] if leftward else sibling.children[:1])]
        return [each for node in dict.fromkeys(near) for each in self.departures(node) if each.target is phrase]

    def beside(self, node: Node, leftward: bool) -> Node | None:
        if node not in self.parents:
            return None
        siblings, place = self.parents[node].children, self._places[node] + (-1 if leftward else 1)
        return siblings[place] if 0 <= place < len(siblings) else None
