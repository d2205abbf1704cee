"""TIGER-XML: words in the order of their ``t`` elements, and phrases that list their children by identifier."""

from collections.abc import Iterable, Iterator

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.safe_xml import Element, Stream, escape, stream_elements
from pgsolver.formats.treebanks.entries import Entry, entry, required, shown
from pgsolver.formats.treebanks.links import Linked, links_of, tree_from_links
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

HEADER = '<?xml version="1.0" encoding="UTF-8"?>\n<corpus id="corpus">\n<body>\n'
FOOTER = "</body>\n</corpus>\n"


def read(chunks: Iterable[str], file: str, stream: Stream = stream_elements) -> Iterator[Entry]:
    def is_sentence(element: Element) -> bool:
        if element.tag == "subcorpus" and (other := element.attributes.get("external")):
            advice = "other files are never opened, so give it as an input if it is not one"
            warn(f"{file}:{element.line}: the subcorpus {other[:200]!r} is not read from here: {advice}")
        return element.tag == "s"

    for sentence in stream(chunks, file, is_sentence):
        yield entry(_tree, sentence, file, sentence.line, sentence.attributes.get("id"))


def _tree(sentence: Element) -> Tree | None:
    graph = sentence.find("graph")
    if graph is None:
        raise PgsolverError("the sentence has no <graph>")
    words = [word for group in graph.find_all("terminals") for word in group.find_all("t")]
    phrases = [phrase for group in graph.find_all("nonterminals") for phrase in group.find_all("nt")]
    nodes: dict[str, Linked] = {}
    for element in words + phrases:
        key = required(element, "id")
        if key in nodes:
            raise PgsolverError(f"two nodes have the id {shown(key)}", line=element.line)
        if element.tag == "t":
            nodes[key] = Linked(required(element, "pos"), required(element, "word"), None, "")
        else:
            nodes[key] = Linked(required(element, "cat"), None, None, "", element)
    for phrase in phrases:
        for edge in phrase.find_all("edge"):
            child = required(edge, "idref")
            if child not in nodes:
                raise PgsolverError(f"an edge leads to {shown(child)}, which is not in the sentence", line=edge.line)
            if nodes[child].parent is not None:
                raise PgsolverError(f"{shown(child)} has two parents", line=edge.line)
            function = edge.attributes.get("label", "")
            nodes[child] = nodes[child]._replace(parent=phrase.attributes["id"], function=function)
    return tree_from_links(nodes, always_wrap=False)


def render_sentence(sentence: Sentence) -> str:
    name = f"s{sentence.number}"
    nodes = links_of(sentence.tree)
    edges: dict[str | None, str] = {}
    for key, node in nodes.items():
        edge = f'<edge label="{escape(node.function)}" idref="{name}_{key}"/>'
        edges[node.parent] = edges.get(node.parent, "") + edge
    words, phrases = [], []
    for key, node in nodes.items():
        if node.word is None:
            phrases.append(f'      <nt id="{name}_{key}" cat="{escape(node.label)}">{edges[key]}</nt>\n')
        else:
            words.append(f'      <t id="{name}_{key}" word="{escape(node.word)}" pos="{escape(node.label)}"/>\n')
    phrases.append(f'      <nt id="{name}_VROOT" cat="VROOT">{edges.get(None, "")}</nt>\n')
    return (
        f'<s id="{name}">\n  <graph root="{name}_VROOT">\n    <terminals>\n{"".join(words)}    </terminals>\n'
        f"    <nonterminals>\n{''.join(phrases)}    </nonterminals>\n  </graph>\n</s>\n"
    )
