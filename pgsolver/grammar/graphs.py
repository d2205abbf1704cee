"""A category's properties as graphs over its constituents."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import networkx as nx

from pgsolver.grammar.category import Category
from pgsolver.grammar.properties import LINEARITY, Property
from pgsolver.grammar.selection import has_support


class Precedence(NamedTuple):
    """Every edge leads to a later layer. `cyclic` has the properties that were set aside to make that so."""

    layers: list[list[str]]
    edges: list[Property]
    cyclic: list[Property]


def precedence_graph(properties: Iterable[Property]) -> nx.DiGraph[str]:
    """An edge from A to B, holding its `property`, for each A ≺ B."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_edges_from(
        (prop.source, prop.target, {"property": prop}) for prop in properties if prop.type is LINEARITY
    )
    return graph


def precedence_layers(category: Category, min_support: float = 0) -> Precedence:
    """The order of a category's constituents, for drawing: the transitive reduction of its precedence graph.

    Where properties form a cycle, the lightest gives way. An edge left out is not thereby implied: A ≺ B and B ≺ C
    say nothing of a phrase without a B.
    """
    linear = [prop for prop in category.properties if prop.type is LINEARITY and has_support(prop, min_support)]
    graph = precedence_graph([])
    graph.add_nodes_from(label for prop in linear for label in (prop.source, prop.target))
    cyclic = []
    for prop in sorted(linear, key=lambda prop: -prop.weight):
        if nx.has_path(graph, prop.target, prop.source):
            cyclic.append(prop)
        else:
            graph.add_edge(prop.source, prop.target)
    reduced = nx.transitive_reduction(graph)
    rank = {label: rank for rank, label in enumerate((*category.labels, *category.patterns))}
    layers = [sorted(layer, key=rank.__getitem__) for layer in nx.topological_generations(reduced)]
    return Precedence(layers, [prop for prop in linear if reduced.has_edge(prop.source, prop.target)], cyclic)
