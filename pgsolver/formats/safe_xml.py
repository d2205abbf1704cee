"""XML from anyone: nothing outside the file is ever opened, and entities cannot multiply.

Expat does the parsing because it has no limit on depth, where libxml2 stops at 2,048 levels at best.
The elements that `enrich --inline` adds are set aside here, so that no reader of trees meets them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import MAX_CHARACTERS
from pgsolver.trees.tree import Tree

# The namespace of the elements that we add to other tools' XML. It ends in the version of their format.
_URN, _VERSION = "urn:pgsolver:inline:", "1"
NAMESPACE = _URN + _VERSION

STRAY_TEXT = "#text"  # the tag given to a line of text outside any element
ILLEGAL_CHARACTERS = (
    "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"  # a character class: XML 1.0 cannot hold these
)

_LONGEST_ENTITY = 100
_TOO_LARGE = f"a text or a tag takes more than {MAX_CHARACTERS:,} bytes, which is the limit"
_JUNK = expat.errors.codes[expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT]
# Unless a document is standalone, Expat silently drops the entities that an unread DTD might have declared.
_STANDALONE = b'<?xml version="1.0" standalone="yes"?>'
_BEFORE_DOCUMENT = re.compile(rb"\s+|<\?xml\s[^>]*>|(?P<text>[^<\s][^\n]*)\n")
_SPECIAL = re.compile(f'[&<>"\t\n\r{ILLEGAL_CHARACTERS}]')
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def escape(value: str) -> str:
    """Text to stand between double quotes or between tags. A character that XML cannot hold becomes U+FFFD."""
    if _SPECIAL.search(value) is None:
        return value
    return _SPECIAL.sub(lambda match: _REFERENCES.get(match[0], "\ufffd"), value)


def attribute_text(values: Mapping[str, str | None]) -> str:
    """Attributes as they stand in a tag, each after a space. Those whose value is None are left out."""
    return "".join([f' {name}="{escape(value)}"' for name, value in values.items() if value is not None])


@dataclass(slots=True, eq=False, repr=False)
class Element:
    """`tag` has no namespace prefix; `text` is all the text directly inside the element.

    `start` and `closing` are the offsets of its two tags, in bytes of the whole text as UTF-8.
    `tree` is the node that a reader has made of it, and `is_ours` tells that it is in our namespace.
    """

    tag: str
    attributes: dict[str, str]
    line: int
    parent: Element | None = None
    children: list[Element] = field(default_factory=list)
    text: str = ""
    start: int = 0
    closing: int = 0
    tree: Tree | None = None
    is_ours: bool = False

    def find(self, tag: str) -> Element | None:
        return next((child for child in self.children if child.tag == tag), None)

    def find_all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]


Wanted = Callable[[Element], bool]
# `stream_elements`, or a stand-in for it that watches the elements on their way to a reader.
Stream = Callable[[Iterable[str], str, Wanted], Iterator[Element]]


def stream_elements(
    chunks: Iterable[str], file: str | None, wanted: Wanted, with_ours: bool = False
) -> Iterator[Element]:
    """The outermost elements that are `wanted`, each whole and as soon as it ends; nothing else is kept.

    `wanted` sees an element's tag, attributes and parents. Documents may follow one another in one file.
    An element in our namespace is never among its parent's children; `with_ours` yields it on its own.
    """
    size = 0

    def encoded(chunk: str) -> bytes:
        nonlocal size
        size += len(block := chunk.encode("utf-8", "replace"))
        return block

    blocks = map(encoded, chunks)
    data, line = b"", 1
    while True:
        # Find where the next document starts, past its declaration.
        while (skipped := _BEFORE_DOCUMENT.match(data)) or not _starts_document(data):
            if skipped:
                if skipped["text"] and wanted(stray := Element(STRAY_TEXT, {}, line, text=skipped["text"].decode())):
                    yield stray
                line += skipped[0].count(b"\n")
                data = data[skipped.end() :]
            elif (block := next(blocks, None)) is not None:
                data += block
                if len(data) > MAX_CHARACTERS:
                    raise PgsolverError(_TOO_LARGE, file, line)
            elif not data:
                return
            elif data.startswith(b"<"):
                break
            else:
                data += b"\n"
        document = _Document(file, line, size - len(data), wanted)
        yield from (element for element in document.read(data, blocks) if with_ours or not element.is_ours)
        data, line = document.rest, document.line


def _starts_document(data: bytes) -> bool:
    return data.startswith(b"<") and b">" in data


class _Document:
    """One document's parser. Afterwards `rest` is what followed the document, starting at `line`."""

    def __init__(self, file: str | None, line: int, offset: int, wanted: Wanted) -> None:
        self.file, self.line, self.wanted = file, line, wanted
        self.offset = offset - len(_STANDALONE)
        self.rest = b""
        self.current: Element | None = None
        self.texts: list[list[str]] = []  # for each open element from the wanted one down
        self.aside: tuple[Element, list[list[str]]] | None = None  # our open element, and the `texts` around it
        self.prefixes = [frozenset[str]()]  # for each open element, those that stand for our namespace
        self.finished: list[Element] = []
        self.closed = False
        self.untagged = 0  # This many bytes have come since an element last started.
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._entity

    def read(self, data: bytes, blocks: Iterator[bytes]) -> Iterator[Element]:
        block: bytes | None = _STANDALONE + data
        recent, total = b"", 0
        while True:
            # Expat may put off a block until the next arrives, so the one before is kept too.
            recent = (recent if self.closed else recent[-(1 << 18) :]) + (block or b"")
            total += len(block or b"")
            self.untagged += len(block or b"")
            if self.untagged > MAX_CHARACTERS:
                raise PgsolverError(_TOO_LARGE, self.file, self._here())
            try:
                self.parser.Parse(block or b"", block is None)
            except expat.ExpatError as error:
                yield from self.finished
                self.line += error.lineno - 1
                start = self.parser.ErrorByteIndex - (total - len(recent))
                if not self.closed or start < 0 or (error.code != _JUNK and recent[start:].startswith(b"<")):
                    raise PgsolverError(f"bad XML: {self._cause(error)}", self.file, self.line) from None
                if error.code != _JUNK:  # stray text, which Expat faults somewhere along its line
                    start = max(recent.rfind(b"\n", 0, start), recent.rfind(b">", 0, start)) + 1
                self.rest = recent[start:]
                return
            yield from self.finished
            self.finished.clear()
            if block is None:
                return
            block = next(blocks, None)

    def _cause(self, error: expat.ExpatError) -> str:
        cause = expat.ErrorString(error.code)
        if self.current is None:
            return cause
        if cause == expat.errors.XML_ERROR_NO_ELEMENTS:
            cause = "the file ends"
        return f"{cause}, inside the <{self.current.tag}> of line {self.current.line}"

    def _here(self) -> int:
        return self.line + self.parser.CurrentLineNumber - 1

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, self.untagged = self.current, 0
        prefix, _, name = tag.rpartition(":")
        self.current = element = Element(name, attributes, self._here(), parent)
        element.start = self.offset + self.parser.CurrentByteIndex
        self.prefixes.append(self._our_prefixes(element) if "xmlns" in "".join(attributes) else self.prefixes[-1])
        element.is_ours = prefix in self.prefixes[-1]
        if element.is_ours and self.aside is None:
            self.aside, self.texts = (element, self.texts), [[]]
            return
        if self.texts and parent:
            parent.children.append(element)
        if self.texts or self.wanted(element):
            self.texts.append([])

    def _our_prefixes(self, element: Element) -> frozenset[str]:
        """Expat could resolve prefixes, but it would then refuse those that a file never declares."""
        prefixes = self.prefixes[-1]
        for name, value in element.attributes.items():
            keyword, _, prefix = name.partition(":")
            if keyword != "xmlns":
                continue
            if value.startswith(_URN) and value != NAMESPACE:
                version = value.removeprefix(_URN)[:20]
                cause = f"the inline verdicts are of version {version!r}, and this pgsolver reads {_VERSION}"
                raise PgsolverError(f"{cause}: upgrade it", self.file, element.line)
            prefixes = prefixes | {prefix} if value == NAMESPACE else prefixes - {prefix}
        return prefixes

    def _end(self, tag: str) -> None:
        element = self.current
        assert element is not None
        element.closing = self.offset + self.parser.CurrentByteIndex
        self.prefixes.pop()
        if self.texts:
            element.text = "".join(self.texts.pop())
            if not self.texts:
                self.finished.append(element)
        if self.aside and self.aside[0] is element:
            self.texts, self.aside = self.aside[1], None
        self.current = element.parent
        self.closed = self.current is None

    def _text(self, text: str) -> None:
        if self.texts:
            self.texts[-1].append(text)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None:
            cause = "is external, and external entities are never read"
        elif is_parameter or "&" in value or len(value) > _LONGEST_ENTITY:
            cause = f"could expand without bound: only plain text of up to {_LONGEST_ENTITY} characters is allowed"
        else:
            return
        raise PgsolverError(f"the XML entity {name!r} {cause}", self.file, self._here())
