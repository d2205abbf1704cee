"""Labelled arcs with scores: what a dependency source supplies and the solver chooses among."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from pgsolver.trees.dependencies import DependencyTree, find_cycle

Scored = TypeVar("Scored", "Arc", "_Edge")


class Arc(NamedTuple):
    """Words count from 1, and the head 0 makes a word the root. `score` is the arc's probability."""

    dependent: int
    head: int
    relation: str
    score: float = 1.0


@dataclass(frozen=True, slots=True)
class ArcCandidates:
    """What a source proposes for one `sentence`, whose words it has tagged. Some of the `arcs` form a tree.

    `backed_off` says that the sentence was too long, and was parsed in pieces.
    """

    sentence: DependencyTree
    arcs: tuple[Arc, ...]
    backed_off: bool = False


def arcs_of(tree: DependencyTree, score: float = 1.0) -> list[Arc]:
    return [Arc(word, token.head or 0, token.relation, score) for word, token in enumerate(tree.tokens, 1)]


def with_chosen(sentence: DependencyTree, chosen: Sequence[Arc]) -> DependencyTree:
    """`chosen` has an arc for each word, in their order."""
    return sentence.with_arcs([arc.head for arc in chosen], [arc.relation for arc in chosen])


def is_tree(chosen: Sequence[Arc]) -> bool:
    heads = [arc.head for arc in chosen]
    return heads.count(0) == 1 and not find_cycle(heads)


def summed(arcs: Iterable[Arc], share: float = 1.0) -> tuple[Arc, ...]:
    """Each arc once, with this share of the sum of its scores."""
    scores: defaultdict[tuple[int, int, str], float] = defaultdict(float)
    for arc in arcs:
        scores[arc[:3]] += share * arc.score
    return tuple(Arc(*key, score) for key, score in scores.items())


def likeliest(arcs: Iterable[Scored]) -> list[Scored]:
    """The best arc of each word, in their order. They need not form a tree."""
    best: dict[int, Scored] = {}
    for arc in arcs:
        if arc.dependent not in best or arc.score > best[arc.dependent].score:
            best[arc.dependent] = arc
    return [best[word] for word in sorted(best)]


def best_arcs(arcs: Sequence[Arc]) -> tuple[Arc, ...]:
    """The tree with one root and most expected correct arcs, which may cross. The arcs must hold such a tree."""
    if is_tree(greedy := likeliest(arcs)):
        return tuple(greedy)
    # A root costs more than all the other arcs together, so only one is taken.
    cost = 1 + sum(arc.score for arc in greedy)
    edges = [_Edge(arc.dependent, arc.head, arc.score - cost * (not arc.head), arc) for arc in arcs]
    return tuple(sorted(edge.stands_for for edge in _arborescence(edges)))


class _Edge(NamedTuple):
    """An arc between two words, or between two cycles that were each contracted to their first word."""

    dependent: int
    head: int
    score: float
    stands_for: Any


def _arborescence(edges: list[_Edge]) -> list[_Edge]:
    """Chu, Liu and Edmonds. That of networkx copies the graph for each cycle, and takes seconds on a long sentence."""
    length, contracted = max(edge.dependent for edge in edges), []
    while True:
        best = {edge.dependent: edge for edge in likeliest(edges)}
        cycle = find_cycle([best[word].head if word in best else 0 for word in range(1, length + 1)])
        if not cycle:
            break
        contracted.append([best[word] for word in cycle])
        merged = dict.fromkeys(cycle, cycle[0])
        edges = [
            _Edge(dependent, head, edge.score - best[edge.dependent].score * (edge.dependent in merged), edge)
            for edge in edges
            if (dependent := merged.get(edge.dependent, edge.dependent)) != (head := merged.get(edge.head, edge.head))
        ]
    chosen = list(best.values())
    for cycle_edges in reversed(contracted):
        chosen = [edge.stands_for for edge in chosen]
        entered = {edge.dependent for edge in chosen}
        chosen += [edge for edge in cycle_edges if edge.dependent not in entered]
    return chosen
