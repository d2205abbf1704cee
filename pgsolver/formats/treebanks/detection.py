"""Which format a file is in, told from how its text starts."""

import re
from collections.abc import Callable, Iterator

from pgsolver.formats.decoding import split_lines
from pgsolver.formats.treebanks import (
    alpino_xml,
    brackets,
    category_xml,
    conllu,
    corenlp,
    ftb_xml,
    negra_export,
    ontonotes,
    stanford_xml,
    tiger_xml,
)
from pgsolver.formats.treebanks.bracket_syntax import INVISIBLE
from pgsolver.formats.treebanks.entries import Entry

HEAD = 1 << 18  # Detection looks at this many characters, and at more of XML, whose header can be long.

# A reader takes a text in chunks and the name of its file. One of `XML_FORMATS` may also be given a `Stream`.
Reader = Callable[..., Iterator[Entry]]


def _of_stanford(read: Reader) -> Reader:
    """For the formats that Stanford's parsers write."""
    return lambda *arguments: corenlp.without_fallbacks(read(*arguments))


READERS: dict[str, Reader] = {
    "brackets": _of_stanford(brackets.read),
    "xml": category_xml.read,
    "stanford-xml": _of_stanford(stanford_xml.read),
    "corenlp-xml": _of_stanford(corenlp.read_xml),
    "corenlp-json": _of_stanford(corenlp.read_json),
    "corenlp-text": _of_stanford(corenlp.read_text),
    "tiger": tiger_xml.read,
    "alpino": alpino_xml.read,
    "ontonotes": ontonotes.read,
    "export": negra_export.read,
    "ftb": ftb_xml.read,
    "conllu": lambda chunks, file: conllu.read_conllu(split_lines(chunks, file), file),
}

_XML_ELEMENTS = {
    "XML_file_ATB": "xml",
    "Category": "xml",
    "node": "stanford-xml",
    "tree": "stanford-xml",
    "sentences": "corenlp-xml",
    "graph": "tiger",
    "subcorpus": "tiger",
    "alpino_ds": "alpino",
    "SENT": "ftb",
}
XML_FORMATS = frozenset(_XML_ELEMENTS.values())
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_ELEMENT = re.compile(rf"<(?:\w+:)?({'|'.join(_XML_ELEMENTS)})[\s/>]")
_STANFORD = re.compile(r"""<(?:node value=|s [^<>]*skipped=)["']""")
_EXPORT = re.compile(r"#(?<!\S#)(?:BOS[ \t]+[^\s()]+|FORMAT[ \t]+[34])\s")
_GAP = rf"[\s{INVISIBLE}]*+"
_BRACKETS = re.compile(
    rf"^[ \t{INVISIBLE}]*+(?:[-+.\d]++[ \t]++)?\((?!/){_GAP}[^\s()]*+{_GAP}\((?:\)|{_GAP}[^\s()]*+[\s(])"
    rf"|^{brackets.SKIPPED}",
    re.MULTILINE,
)


def detect(head: str) -> str | None:
    """The name of a format in `READERS`, or None if the text does not look like trees."""
    start = head.lstrip()
    # A tool's log may stand before its XML or JSON.
    is_xml = start.startswith("<") or "\n<?xml " in start
    if is_xml and (element := _XML_ELEMENT.search(_XML_COMMENT.sub("", start))):
        return _XML_ELEMENTS[element[1]]
    if corenlp.SENTENCES.search(start) or (start.startswith(("[", "{")) and corenlp.TREE_KEY.search(start)):
        return "corenlp-json"
    if corenlp.HEADING.search(start):
        return "corenlp-text"
    if ontonotes.FIRST_ROW.match(start):
        return "ontonotes"
    if _STANFORD.search(start):
        return "stanford-xml"
    if _EXPORT.search(start):
        return "export"
    if conllu.is_conllu(start):
        return "conllu"
    return "brackets" if _BRACKETS.search(start) else None
