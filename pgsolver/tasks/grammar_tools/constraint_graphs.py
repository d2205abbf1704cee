"""Properties as the edges of a graph: between a category's constituents, or between a sentence's nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise, product
from typing import Any

import networkx as nx

from pgsolver.errors import PgsolverError
from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.category import Category
from pgsolver.grammar.properties import CONSTITUENCY, OBLIGATION, SET_TYPES, SYMBOLS, UNIQUENESS, Property
from pgsolver.tasks.characterize import Checker
from pgsolver.trees.nodes import Node
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.walks import preorder

_SHORT_NAMES = {**SYMBOLS, CONSTITUENCY: "constituent", OBLIGATION: "obligation", UNIQUENESS: "unique"}


def category_graph(category: Category) -> nx.MultiDiGraph[str]:
    """A set property leads from the category to each member; uniqueness is a loop."""
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(label=category.name)
    graph.add_node("n0", label=category.name, kind="category")
    names = {label: f"n{number}" for number, label in enumerate((*category.labels, *category.patterns), 1)}
    graph.add_nodes_from((name, {"label": label, "kind": "constituent"}) for label, name in names.items())
    for prop in category.properties:
        for member in prop.members:
            graph.add_edge("n0", names[member], **_edge(prop))
        if prop.type not in SET_TYPES:
            graph.add_edge(names[prop.source], names[prop.target or prop.source], **_edge(prop))
    return graph


def sentence_graph(analysis: Analysis, keep: Callable[[Property, bool], bool]) -> nx.MultiDiGraph[str]:
    """The tree, and the properties that `keep` accepts, given each with whether it is violated.

    A satisfied exclusion has only one end in the tree, so it is counted on its phrase and is not an edge.
    """
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(label=" ".join(analysis.words), sentence=analysis.sentence.number)
    names: dict[Node, str] = {}
    for node in preorder(analysis.normalised.roots):
        names[node] = f"n{len(names)}"
        kind = {"kind": "phrase"} if node.children else {"kind": "word", "word": node.source.word or ""}
        graph.add_node(names[node], label=node.label, **kind, start=node.start, end=node.end)
    for phrase in analysis.phrases:
        index = phrase.index
        graph.nodes[names[phrase.node]].update(
            described=phrase.described, satisfied=index.evaluated - index.violated, violated=index.violated
        )
        graph.add_edges_from((names[a], names[b], values) for a, b, values in _phrase_edges(phrase, keep))
    return graph


def analysis_of_sentence(checker: Checker, sentences: Iterable[Sentence], number: int) -> Analysis:
    last = 0
    for sentence in sentences:
        last = sentence.number
        if last == number and sentence.tree is None:
            raise PgsolverError(f"sentence {number} has no tree", sentence.file, sentence.line)
        if last == number:
            (analyses,) = checker.map(list, [sentence])
            return analyses[0]
    raise PgsolverError(f"there is no sentence {number}: the trees end after {last:,}")


def _phrase_edges(
    phrase: Phrase, keep: Callable[[Property, bool], bool]
) -> Iterator[tuple[Node, Node, dict[str, Any]]]:
    verdicts = [(prop, False) for prop in phrase.characterization.upheld] + [(prop, True) for prop in phrase.violated]
    constituency = next((prop for prop, _ in verdicts if prop.type is CONSTITUENCY), None)
    for child, label in zip(phrase.node.children, phrase.children, strict=True):
        if constituency and keep(constituency, outside := label not in constituency.members):
            yield phrase.node, child, _edge(constituency, outside)
        else:
            yield phrase.node, child, {"type": "child"}
    for prop, violated in verdicts:
        if prop is not constituency and keep(prop, violated):
            yield from ((source, target, _edge(prop, violated)) for source, target in _ends(phrase, prop))


def _ends(phrase: Phrase, prop: Property) -> list[tuple[Node, Node]]:
    """Where something is missing, the edge leads to the phrase that lacks it."""
    parent, places = phrase.node, phrase.concerned(prop)
    if prop.type is OBLIGATION:
        return [(parent, parent.children[place]) for place in places] or [(parent, parent)]
    sources, targets = (
        [parent.children[place] for place in places if place in phrase.places(label)]
        for label in (prop.source, prop.target)
    )
    if prop.type is UNIQUENESS:
        return list(pairwise(sources)) or [(sources[0], sources[0])]
    return list(product(sources, targets or [parent]))


def _edge(prop: Property, violated: bool | None = None) -> dict[str, Any]:
    values = {
        "type": prop.type.value,
        "label": f"{_SHORT_NAMES[prop.type]} {prop.feature}".rstrip(),
        "property": prop.formula,
        "verdict": None if violated is None else "violated" if violated else "satisfied",
        "support": None if prop.support is None else float(prop.support),
        "confidence": None if prop.confidence is None else float(prop.confidence),
        "weight": round(float(prop.weight), 6),
    }
    return {name: value for name, value in values.items() if value is not None}
