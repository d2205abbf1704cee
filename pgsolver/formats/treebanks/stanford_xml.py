"""The Stanford Parser's XML: ``xmlTree`` with or without a document root, and ``<corpus>`` with either tree style."""

from collections.abc import Iterable, Iterator

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import STRAY_TEXT, Element, Stream, stream_elements
from pgsolver.formats.treebanks.brackets import SKIPPED, parse_or_failure
from pgsolver.formats.treebanks.entries import Entry, build_tree, entry, required, shown
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree


def read(chunks: Iterable[str], file: str, stream: Stream = stream_elements) -> Iterator[Entry]:
    for element in stream(chunks, file, lambda element: element.tag in ("s", "tree", "node", STRAY_TEXT)):
        if element.tag != STRAY_TEXT:
            yield entry(_sentence, element, file, element.line, element.attributes.get("id"))
        elif is_failed_parse(element):
            yield Sentence(None, 1, file, element.line)


def is_failed_parse(element: Element) -> bool:
    """Whether this is the line of text that stands for a failed parse where there is no document root."""
    return element.tag == STRAY_TEXT and element.text.strip() in (SKIPPED, "(())")


def _sentence(element: Element) -> Tree | None:
    if element.tag == "s":
        trees = element.find_all("tree") or element.find_all("node")  # several are the same tree in several styles
        if not trees:
            if element.attributes.get("skipped") == "true" or not (element.children or element.text.strip()):
                return None
            raise PgsolverError("the sentence has no <tree>")
        element = trees[0]
    if element.tag == "tree":
        if not element.children:
            return parse_or_failure(element.text)
        if len(element.children) > 1:
            raise PgsolverError(f"expected one tree, and found {len(element.children)}")
        element = element.children[0]
    return build_tree(element, _subtrees, _node) if element.children else None


def _subtrees(element: Element) -> list[Element]:
    if [child.tag for child in element.children] == ["leaf"]:
        return []
    for child in element.children:
        if child.tag == "leaf":
            raise PgsolverError(f"the word {shown(required(child, 'value'))} has no tag", line=child.line)
        if child.tag != "node":
            raise PgsolverError(f"<{child.tag}> does not belong in <{element.tag}>", line=child.line)
    return element.children


def _node(element: Element, children: list[Tree]) -> Tree:
    if children:
        is_top = element.parent is None or element.parent.tag != "node"
        return Tree(element.attributes.get("value", "") if is_top else required(element, "value"), children)
    label = required(element, "value")
    if not element.children:
        raise PgsolverError(f"{shown(label)} has no word", line=element.line)
    return Tree(label, (), required(element.children[0], "value"))
