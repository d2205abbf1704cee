"""Precedence cycles that matter: labels that could share a phrase, except that no order suits them."""

from collections import deque
from typing import NamedTuple

from pgsolver.grammar.category import Category
from pgsolver.grammar.properties import Property
from pgsolver.grammar.rules import PropertyIndex

PATHS_PER_CATEGORY = 50_000


class Cycle(NamedTuple):
    """Each of `labels` precedes the next, and the last the first. `needed_by` has the labels that require them all."""

    category: str
    labels: tuple[str, ...]
    properties: tuple[Property, ...]
    needed_by: tuple[str, ...]


def precedence_cycles(category: Category, most_paths: int = PATHS_PER_CATEGORY) -> tuple[list[Cycle], bool]:
    """The cycles, shortest first, and whether the search was complete: their number can be exponential.

    A cycle with a chord is left out, since some of its labels already form a shorter one.
    """
    import networkx as nx

    from pgsolver.grammar.graphs import precedence_graph

    graph, rules = (
        precedence_graph(prop for prop in category.properties if prop.is_core),
        PropertyIndex(category.properties),
    )
    component = {label: n for n, labels in enumerate(nx.strongly_connected_components(graph)) for label in labels}
    rank = {label: rank for rank, label in enumerate(category.labels)}
    closed: list[tuple[str, ...]] = []
    paths: deque[tuple[str, ...]] = deque((label,) for label in category.labels if label in graph)
    while paths and (most_paths := most_paths - 1) >= 0:
        path = paths.popleft()
        first = path[0]
        for label in rules.precedes[path[-1]]:
            # A cycle is found once, from its earliest label.
            if component[label] != component[first] or rank[label] <= rank[first] or _is_shortcut(rules, path, label):
                continue
            if rules.headed(longer := (*path, label)):
                (closed if first in rules.precedes[label] else paths).append(longer)
    return _described(category, rules, closed), not paths


def _is_shortcut(rules: PropertyIndex, path: tuple[str, ...], label: str) -> bool:
    onward = rules.precedes[label]
    return any(label in rules.precedes[each] for each in path[:-1]) or any(each in onward for each in path[1:])


def _described(category: Category, rules: PropertyIndex, cycles: list[tuple[str, ...]]) -> list[Cycle]:
    closures = {label: rules.closure([label]).labels for label in category.labels} if cycles else {}
    return [
        Cycle(
            category.name,
            labels,
            tuple(rules.precedes[a][b] for a, b in zip(labels, (*labels[1:], labels[0]), strict=True)),
            tuple(label for label, closure in closures.items() if all(each in closure for each in labels)),
        )
        for labels in cycles
    ]
