"""Bensalem's XML for treebanks, ``XML_file_ATB/Paragraph/Category``, with attributes that make it lossless.

The writer comes in pieces, `header`, `render_sentence` and `FOOTER`, so that workers can render sentences apart.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import ILLEGAL_CHARACTERS, Element, Stream, attribute_text, stream_elements
from pgsolver.formats.treebanks.entries import Entry, build_tree, entry, shown
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import PHRASE, WORD, WRAPPERS, Kind, Tree

VERSION = 1
FOOTER = "</XML_file_ATB>\n"

# For a node and its index: more attributes, each after a space, and XML to stand before the closing tag.
Annotate = Callable[[Tree, str], tuple[str, str] | None]

_DEEPEST_INDENT = 60
_ILLEGAL = re.compile(f"[{ILLEGAL_CHARACTERS}]")
_TO_ESCAPE = re.compile(rf"[\\{ILLEGAL_CHARACTERS}]")
_ESCAPED = re.compile(r"\\u((?![dD][89a-fA-F])[0-9a-fA-F]{4})")
_NUMBER = re.compile(r"[0-9]{1,9}")


def header(attributes: Mapping[str, str] | None = None) -> str:
    """The start of a document. The thesis requires `penntree_name`, the name of the source; it is empty by default."""
    root = {"penntree_name": "", "version": str(VERSION), **(attributes or {})}
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<XML_file_ATB{attribute_text(root)}>\n'


def render_sentence(
    sentence: Sentence, annotate: Annotate | None = None, attributes: Mapping[str, str] | None = None
) -> str:
    """One ``Paragraph``. The outer wrapper is an attribute of it, so `annotate` sees every node but that one."""
    tree, index = sentence.tree, str(sentence.number - 1)
    own = {} if sentence.identifier is None else {"id": sentence.identifier}
    wrapped = tree is not None and tree.label in WRAPPERS and tree.kind is PHRASE and bool(tree.children)
    if tree and wrapped:
        own["wrapper"] = tree.label
    opening = f'  <Paragraph index="{index}"{_exact_attributes(own)}{attribute_text(attributes or {})}'
    if tree is None:
        return f'{opening} failed="true"/>\n'
    tops = tree.children if wrapped else (tree,)
    parts = [f"{opening}>\n"]
    for place, top in enumerate(tops):
        _render(top, index if len(tops) == 1 else f"{index}:{place}", annotate, parts)
    parts.append("  </Paragraph>\n")
    return "".join(parts)


def _render(top: Tree, index: str, annotate: Annotate | None, parts: list[str]) -> None:
    stack: list[tuple[Tree, str, str] | str] = [(top, index, "    ")]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            parts.append(item)
            continue
        node, index, indent = item
        more, inside = (annotate and annotate(node, index)) or ("", "")
        if node.position is not None:
            more = f' position="{node.position}"{more}'
        opening = f'{indent}<Category index="{index}"{_node_attributes(node.label, node.word, node.kind)}{more}'
        if not (node.children or inside):
            parts.append(f"{opening}/>\n")
            continue
        parts.append(f"{opening}>\n")
        stack.append(f"{inside}{indent}</Category>\n")
        deeper = indent + "  " if len(indent) < _DEEPEST_INDENT else indent
        for place in range(len(node.children) - 1, -1, -1):
            stack.append((node.children[place], f"{index}:{place}", deeper))


@lru_cache(1 << 16)
def _node_attributes(label: str, word: str | None, kind: Kind) -> str:
    own = {"label": label} if word is None else {"label": label, "value": word}
    if kind is not Tree(label, (), word).kind:
        own["kind"] = kind.value
    return _exact_attributes(own)


def _exact_attributes(attributes: Mapping[str, str]) -> str:
    """Where XML cannot hold a character, it and every backslash are written as ``\\uXXXX``, and the element says so."""
    if not any(map(_ILLEGAL.search, attributes.values())):
        return attribute_text(attributes)
    coded = {name: _TO_ESCAPE.sub(lambda match: f"\\u{ord(match[0]):04x}", text) for name, text in attributes.items()}
    return attribute_text({**coded, "escaped": "true"})


def read(chunks: Iterable[str], file: str, stream: Stream = stream_elements) -> Iterator[Entry]:
    def wanted(element: Element) -> bool:
        if element.tag == "XML_file_ATB":
            _check_version(element, file)
        return element.tag in ("Paragraph", "Category")

    for element in stream(chunks, file, wanted):
        identifier = _exact(element, "id")
        tops = element.find_all("Category")
        if element.tag == "Category":
            yield entry(_tree, element, file, element.line)
        elif not tops and not _foreign_children(element):
            yield Sentence(None, 1, file, element.line, identifier)
        elif "wrapper" in element.attributes or len(tops) < 2:
            yield entry(_paragraph, element, file, element.line, identifier)
        else:  # a paragraph of the Arabic Treebank can hold several sentences
            yield from (entry(_tree, top, file, top.line, identifier) for top in tops)


def _check_version(root: Element, file: str) -> None:
    version = root.attributes.get("version", "1").partition(".")[0]
    if not _NUMBER.fullmatch(version) or int(version) > VERSION:
        cause = f"this is version {shown(version)} of the treebank XML, and this pgsolver reads {VERSION}: upgrade it"
        raise PgsolverError(cause, file, root.line)


def _foreign_children(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in ("Category", "Characterization", "Caracterization")]


def _categories(element: Element) -> list[Element]:
    for other in _foreign_children(element):
        raise PgsolverError(f"<{other.tag}> does not belong in <{element.tag}>", line=other.line)
    return element.find_all("Category")


def _paragraph(element: Element) -> Tree:
    return _tree(element if "wrapper" in element.attributes else _categories(element)[0])


def _tree(element: Element) -> Tree:
    tree = build_tree(element, _categories, _node)
    positions = [node.position for node in tree.walk() if node.kind is WORD]
    if 0 < len(set(positions) - {None}) < len(positions):
        raise PgsolverError("either no word has a position, or each has one of its own")
    return tree


def _node(element: Element, children: list[Tree]) -> Tree:
    if element.tag == "Paragraph":
        return Tree(element.attributes["wrapper"], children)
    label, word = _exact(element, "label"), _exact(element, "value")
    position, kind = element.attributes.get("position"), element.attributes.get("kind")
    if children and word == "":
        word = None
    if label is None:
        cause = "<Category> has no label"
    elif (word is None) == (not children):
        cause = f"{shown(label)} has " + ("both a word and children" if children else "no word")
    elif position is not None and (children or not _NUMBER.fullmatch(position)):
        cause = f"{shown(position)} is not the position of a word"
    elif kind not in (None, "empty", "metadata", "phrase" if children else "word"):
        cause = f"{shown(label)} cannot be of the kind {shown(kind or '')}"
    else:
        return Tree(label, children, word, Kind(kind) if kind else None, int(position) if position else None)
    raise PgsolverError(cause, line=element.line)


def _exact(element: Element, name: str) -> str | None:
    value = element.attributes.get(name)
    if value and element.attributes.get("escaped") == "true":
        return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value)
    return value
