"""Constraint graphs as GraphML, DOT and JSON. Nodes have generated names, so a label or a word is only ever a value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import text_output
from pgsolver.formats.records import Record, write_json
from pgsolver.formats.safe_xml import ILLEGAL_CHARACTERS, escape

if TYPE_CHECKING:
    import networkx as nx

_SUFFIXES = {".graphml": "graphml", ".xml": "graphml", ".dot": "dot", ".gv": "dot"}

_GRAPHML_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}

# Graphviz reads entities and backslash sequences even in quoted labels.
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n", "\r": "\\n"})
_ILLEGAL = re.compile(f"[{ILLEGAL_CHARACTERS}]")
_NODE_STYLES = {"category": "shape=box, style=bold", "phrase": "shape=box", "word": "shape=plaintext"}
_EDGE_STYLES = {
    "obligation": "style=bold",
    "adjacency": "dir=none",
    "requirement": "arrowhead=empty",
    "exclusion": "dir=none, style=dashed",
    "dependency": "style=dotted",
    "agreement": "dir=none, style=dotted",
}
_TO_CHILD = ("child", "constituency")
_VERDICT_COLOURS = {"satisfied": "darkgreen", "violated": "red"}


def graph_format(path: str | None) -> str:
    if path is None or path == "-":
        return "dot"
    suffix = PurePath(path.lower().removesuffix(".gz")).suffix
    if suffix not in _SUFFIXES:
        raise PgsolverError("cannot tell the graph's format: end the name in .graphml or .dot, or give --to", path)
    return _SUFFIXES[suffix]


def save_graph(graph: nx.MultiDiGraph[str], path: str | None, format: str) -> None:
    with text_output(path) as stream:
        if format == "json":
            write_json(_document(graph), stream)
        else:
            stream.writelines(f"{line}\n" for line in (_dot_lines if format == "dot" else _graphml_lines)(graph))


def _document(graph: nx.MultiDiGraph[str]) -> Record:
    return {
        **graph.graph,
        "nodes": [{"id": node, **values} for node, values in graph.nodes(data=True)],
        "edges": [{"source": source, "target": target, **values} for source, target, values in graph.edges(data=True)],
    }


def _graphml_lines(graph: nx.MultiDiGraph[str]) -> Iterator[str]:
    nodes, edges = graph.nodes(data=True), graph.edges(data=True)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield from _keys("graph", [graph.graph])
    yield from _keys("node", (values for _, values in nodes))
    yield from _keys("edge", (values for _, _, values in edges))
    yield f'  <graph edgedefault="directed">{_data("graph", graph.graph)}'
    for node, values in nodes:
        yield f'    <node id="{node}">{_data("node", values)}</node>'
    for number, (source, target, values) in enumerate(edges):
        yield f'    <edge id="e{number}" source="{source}" target="{target}">{_data("edge", values)}</edge>'
    yield "  </graph>"
    yield "</graphml>"


def _keys(owner: str, records: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    types = {name: _GRAPHML_TYPES[type(value)] for values in records for name, value in values.items()}
    for name, kind in types.items():
        yield f'  <key id="{owner}-{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'


def _data(owner: str, values: Mapping[str, Any]) -> str:
    texts = {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in values.items()}
    return "".join(f'<data key="{owner}-{name}">{escape(text)}</data>' for name, text in texts.items())


def _dot_lines(graph: nx.MultiDiGraph[str]) -> Iterator[str]:
    is_tree = "sentence" in graph.graph
    yield "digraph {"
    yield f"  label={_quoted(graph.graph['label'])}; labelloc=t;"
    if is_tree:
        yield "  nodesep=0.6;"
    for node, values in graph.nodes(data=True):
        label = values["label"] + (f"\n{values['word']}" if "word" in values else "")
        yield f"  {node} [{_joined(f'label={_quoted(label)}', _NODE_STYLES.get(values['kind']))}];"
    for source, target, values in graph.edges(data=True):
        yield f"  {source} -> {target} [{_edge_style(values, is_tree=is_tree)}];"
    if is_tree:
        yield from _sibling_order(graph)
    yield "}"


def _sibling_order(graph: nx.MultiDiGraph[str]) -> Iterator[str]:
    """Invisible edges keep the children in their order, which Graphviz would change to suit a violated linearity."""
    for node in graph:
        children = [child for _, child, values in graph.out_edges(node, data=True) if values["type"] in _TO_CHILD]
        if len(children) > 1:
            yield f"  {{rank=same; {' -> '.join(children)} [style=invis, weight=100];}}"


def _edge_style(values: Mapping[str, Any], *, is_tree: bool) -> str:
    """Only the edges to children shape a tree, and they are plain unless something is wrong with them."""
    kind, verdict = values["type"], values.get("verdict")
    to_child = kind in _TO_CHILD
    if to_child and verdict != "violated":
        return "dir=none, color=gray"
    colour = _VERDICT_COLOURS.get(verdict or "")
    # Colour alone would be lost in print.
    label = "✗ " * (verdict == "violated") + values["label"]
    # Many labelled edges within one rank crash dot; external labels take no part in its layout.
    attribute = "xlabel" if is_tree and kind not in (*_TO_CHILD, "obligation") else "label"
    return _joined(
        f"{attribute}={_quoted(label)}, tooltip={_quoted(values['property'])}",
        _EDGE_STYLES.get(kind),
        colour and f"color={colour}, fontcolor={colour}",
        "constraint=false" if kind == "exclusion" or (is_tree and not to_child) else None,
    )


def _joined(*attributes: str | None) -> str:
    return ", ".join(filter(None, attributes))


def _quoted(text: str) -> str:
    return '"' + _ILLEGAL.sub("\ufffd", text).translate(_DOT_ESCAPES) + '"'
