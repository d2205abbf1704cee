"""Every likely way in which a sentence's candidates can be one another's children."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgsolver.plausibility.context import CHILD, LINK, PAIR, PHRASE, TRIPLE, WORD
from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.hypergraph import Hypergraph
from pgsolver.sources.jit import jit
from pgsolver.trees.candidates import Candidate, bottom_up

ROOT = "TOP"
NONE = -1
LONGEST = 400  # words; a longer sentence keeps the probabilities of its source
LEAST = 0.015  # a candidate less likely than this to be a phrase's child is not tried as one
WIDEST = 6  # the children tried for one phrase at one word, which keeps the work quadratic


@dataclass(frozen=True, slots=True)
class Lattice:
    """A forest in which each phrase takes its children from left to right, remembering the last two.

    `nodes` are the candidates, children first, and then a root above them all. A *part* is what a statement can hold
    of: `kinds`, shape (parts,), says which sort, and `roles`, shape (parts, 4), gives the nodes that are its phrase,
    its child, the child before that and the one before that, or NONE. `own`, shape (nodes,), is the part that is
    just that node; NONE if no tree has the node. `likeliest` are the links from each phrase to its likeliest children.

    `parts`, shape (edges, 3), are those that each edge of the `graph` adds.
    """

    nodes: list[Candidate]
    kinds: Indices
    roles: Indices
    own: Indices
    likeliest: Indices
    graph: Hypergraph
    parts: Indices

    @classmethod
    def of(cls, spans: Iterable[Candidate], tree: Iterable[Candidate]) -> Lattice:
        """`tree`, made of some of the `spans`, is in the lattice however unlikely it is.

        If it has a phrase over all the words then so has every tree, and otherwise none has.
        """
        nodes, members = sorted(spans, key=bottom_up), set(tree)
        whole = {node for node in nodes if node.level and not node.start and node.end == nodes[-1].end}
        if whole.isdisjoint(members):
            nodes = [node for node in nodes if node not in whole]
        nodes.append(Candidate(ROOT, 0, nodes[-1].end, nodes[-1].level + 1))
        _, starts, ends, levels, scores = zip(*nodes, strict=True)
        kept = np.array([node in members for node in nodes[:-1]] + [True])
        places = np.array((starts, ends, levels), np.int32)
        parts, own, likeliest, items, edges = _build(
            places, *_plausible_children(places, np.array(scores, float), kept)
        )
        parts, edges = parts.reshape(-1, 5), edges.reshape(-1, 5)
        graph = Hypergraph(starts=items, left=edges[:, 0].copy(), right=edges[:, 1].copy())
        return cls(nodes, parts[:, 0].copy(), parts[:, 1:].copy(), own, likeliest, graph, edges[:, 2:].copy())

    def edge_posteriors(self, weights: Floats) -> Floats:
        """The posterior of each edge, when a tree's log weight is the sum of its parts' `weights`."""
        return self.graph.posteriors(_of_edges(self.parts, weights))

    def posteriors(self, weights: Floats) -> Floats:
        """The posterior of each part."""
        return _of_parts(self.parts, self.edge_posteriors(weights), len(weights))

    def likeliest_children(self) -> dict[int, list[int]]:
        """By phrase, inner ones first."""
        children: dict[int, list[int]] = {}
        for phrase, child in self.roles[self.likeliest, : CHILD + 1].tolist():
            children.setdefault(phrase, []).append(child)
        return children


@jit
def _plausible_children(places: Indices, scores: Floats, kept: NDArray[np.bool_]) -> tuple[Indices, Indices, Floats]:
    """The children of node i are ``children[offsets[i]:offsets[i + 1]]``, each with a rough probability of being one.

    A node is a phrase's child when both are chosen and every place between them is vacant.
    """
    start, end, level = places[0], places[1], places[2]
    count = len(scores)
    filled = np.zeros(count)  # the probability that a node's place is taken, by it or by a rival
    for node in range(count):
        for other in range(count):
            if start[other] == start[node] and end[other] == end[node] and level[other] == level[node]:
                filled[node] += scores[other]
    offsets = np.zeros(count + 1, np.int32)
    children, chances = [np.int32(0)][:0], [0.0][:0]
    chance, needed = np.zeros(count), np.zeros(count, np.bool_)
    for phrase in range(count):
        inside = [
            node
            for node in range(phrase)
            if start[node] >= start[phrase]
            and (end[node] - start[node] < end[phrase] - start[phrase] or level[node] < level[phrase])
        ]
        if phrase == count - 1 and level[phrase - 1] > 0 and start[phrase - 1] == 0:
            inside = [node for node in inside if level[node] > 0 and end[node] - start[node] == end[phrase]]
        for rank, node in enumerate(inside):
            chance[node] = _jointly(scores[phrase], scores[node])
            needed[node] = kept[phrase] and kept[node]
            for later in range(rank + 1, len(inside)):
                other = inside[later]
                if start[other] <= start[node] and (
                    end[other] - start[other] > end[node] - start[node] or level[other] > level[node]
                ):
                    chance[node] = _jointly(chance[node], max(1 - filled[other], 0.0))
                    needed[node] &= not kept[other]
                    if chance[node] < LEAST and not needed[node]:
                        break
        inside = [node for node in inside if needed[node] or chance[node] >= LEAST]
        for node in inside:
            better = 0
            for other in inside:
                if start[other] == start[node]:
                    better += chance[other] > chance[node] or (chance[other] == chance[node] and other < node)
            if needed[node] or better < WIDEST:
                children.append(np.int32(node))
                chances.append(max(chance[node], LEAST))
        offsets[phrase + 1] = len(children)
    return offsets, np.array(children), np.array(chances)


@jit
def _jointly(one: float, other: float) -> float:
    """The probability of two events: halfway between their being independent and the rarer implying the other."""
    return min(one, other) * (1 + max(one, other)) / 2


@jit
def _build(
    places: Indices, offsets: Indices, children: Indices, chances: Floats
) -> tuple[Indices, Indices, Indices, Indices, Indices]:
    """The parts in rows of (kind, roles); `own`; `likeliest`; `starts`; the edges in rows of (left, right, parts)."""
    start, end, level = places[0], places[1], places[2]
    count = len(start)
    parts, edges, likeliest, starts = [0][:0], [0][:0], [0][:0], [0]
    own, item = np.full(count, NONE, np.int32), np.full(count, NONE, np.int32)
    # The items in which a child is the last so far, and the child before it in each item.
    first_item, last_item, before = np.zeros(count, np.int32), np.zeros(count, np.int32), [0][:0]
    for phrase in range(count):
        first, last = offsets[phrase], offsets[phrase + 1]
        row, best = _rows(start, end, phrase, children[first:last], chances[first:last], item)
        if level[phrase] > 0 and not len(row):
            continue
        for child in row:
            link = _add(parts, LINK, phrase, child, NONE, NONE)
            if best[end[child]] == child:
                likeliest.append(link)
            first_item[child] = len(before)
            if start[child] == start[phrase]:
                _add(edges, item[child], NONE, link, NONE, NONE)
                starts.append(len(edges) // 5)
                before.append(NONE)
            for previous in row:
                if end[previous] == start[child]:
                    pair = _add(parts, PAIR, phrase, child, previous, NONE)
                    for state in range(first_item[previous], last_item[previous]):
                        triple = _add(parts, TRIPLE, phrase, child, previous, before[state])
                        _add(edges, item[child], state, link, pair, triple)
                    starts.append(len(edges) // 5)
                    before.append(previous)
            last_item[child] = len(before)
        own[phrase] = _add(parts, PHRASE if level[phrase] > 0 else WORD, phrase, NONE, NONE, NONE)
        if level[phrase] == 0:
            _add(edges, NONE, NONE, own[phrase], NONE, NONE)
        for child in row:
            if end[child] == end[phrase]:
                for state in range(first_item[child], last_item[child]):
                    triple = _add(parts, TRIPLE, phrase, NONE, child, before[state])
                    _add(edges, state, NONE, own[phrase], NONE, triple)
        item[phrase] = len(before)
        starts.append(len(edges) // 5)
        before.append(NONE)
    return _packed(parts), own, _packed(likeliest), _packed(starts), _packed(edges)


@jit
def _rows(
    start: Indices, end: Indices, phrase: int, children: Indices, chances: Floats, item: Indices
) -> tuple[Indices, Indices]:
    """The children that lie in some row from the phrase's start to its end; and by their ends, the likeliest row."""
    likelihood, arriving = np.full(end[phrase] + 1, -np.inf), np.full(end[phrase] + 1, NONE, np.int32)
    likelihood[start[phrase]] = 0.0
    for rank, child in enumerate(children):
        through = likelihood[start[child]] + np.log(chances[rank])
        if item[child] != NONE and through > likelihood[end[child]]:
            likelihood[end[child]], arriving[end[child]] = through, child
    finishes, useful = np.zeros(end[phrase] + 1, np.bool_), np.zeros(len(children), np.bool_)
    finishes[end[phrase]] = True
    for rank in range(len(children) - 1, -1, -1):
        child = children[rank]
        if item[child] != NONE and finishes[end[child]] and likelihood[start[child]] > -np.inf:
            useful[rank] = finishes[start[child]] = True
    best, word = np.full(end[phrase] + 1, NONE, np.int32), end[phrase]
    while arriving[word] != NONE:
        best[word], word = arriving[word], start[arriving[word]]
    return children[useful], best


@jit
def _add(rows: list[Any], first: int, second: int, third: int, fourth: int, fifth: int) -> int:
    """Append a row of five to a flat table, and return its number."""
    for value in (np.int64(first), np.int64(second), np.int64(third), np.int64(fourth), np.int64(fifth)):
        rows.append(value)
    return len(rows) // 5 - 1


@jit
def _packed(values: list[int]) -> Indices:
    return np.array(values, np.int32)


@jit
def _of_edges(parts: Indices, weights: Floats) -> Floats:
    sums = np.zeros(len(parts))
    for edge in range(len(parts)):
        for slot in range(3):
            if parts[edge, slot] != NONE:
                sums[edge] += weights[parts[edge, slot]]
    return sums


@jit
def _of_parts(parts: Indices, posteriors: Floats, count: int) -> Floats:
    sums = np.zeros(count)
    for edge in range(len(parts)):
        for slot in range(3):
            if parts[edge, slot] != NONE:
                sums[parts[edge, slot]] += posteriors[edge]
    return sums
