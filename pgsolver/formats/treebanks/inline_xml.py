"""A user's XML, copied byte for byte as its sentences are read, with our elements put in and the earlier ones left out.

We add whole elements only, each just before a closing tag. Each declares its own prefix, and holds its own white space.
"""

import codecs
import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from typing import NamedTuple

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import exact_chunks, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.safe_xml import NAMESPACE, Element, Wanted, stream_elements
from pgsolver.formats.treebanks.entries import Entry
from pgsolver.formats.treebanks.reading import text_entries
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.walks import preorder

DECLARATION = f' xmlns:pg="{NAMESPACE}"'

_START_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_LONE_CR = re.compile(r"\r(?!\n)")
_LEADING_MARKS = re.compile("(?<=\n)\ufeff+")
_MARGIN = re.compile(r"(?:\r\n?|\n)[ \t]*+\Z")
_WIDEST_MARGIN = 200


class Places(NamedTuple):
    """The offsets of the closing tags before which a sentence's verdicts can go.

    `start` is where the sentence's element opens, and `sentence` where it closes, unless it has no closing tag.
    `nodes` has the nodes of the tree that have an element of their own, by their rank in `Tree.walk`.
    """

    number: int
    start: int
    sentence: int | None
    nodes: dict[int, int]


class Original:
    """One XML file. Its text is held only from when `entries` has read it until `copy` has given it out."""

    def __init__(self, path: PathLike, format: str | None, encoding: str | None, in_folder: bool) -> None:
        self.path, self._format, self._encoding, self._in_folder = path, format, encoding, in_folder
        self._held = bytearray()
        self._copied = 0  # The offset of the first byte that is held.
        self._earlier: deque[tuple[int, int]] = deque()  # The spans of the verdicts that the file has already.
        self._element: Element | None = None
        self._encoder: codecs.IncrementalEncoder | None = None

    def entries(self) -> Iterator[tuple[Entry, Places]]:
        """Each sentence or broken tree, with its places."""
        file = source_name(self.path)
        entries = text_entries(self._chunks(), file, self._format, lambda format: self._stream, self._in_folder)
        for number, entry in enumerate(entries, 1):
            if self._element is None:
                raise PgsolverError("--inline adds the verdicts to XML, and this is not XML: leave it out", file)
            yield entry, self._places(number, entry, self._element)
        self._element = None

    def copy(self, added: Mapping[int, list[str]]) -> bytes:
        """The file as far as the last offset in `added`, with those lines of XML at each offset."""
        parts: list[str] = []
        for offset in sorted(added):
            text = self._take(offset)
            # The lines are indented as the closing tag is. Where that does not start a line, they start none either.
            margin = _MARGIN.search(text[-_WIDEST_MARGIN:])
            parts += text, margin[0].join(added[offset]) if margin else "".join(map(str.lstrip, added[offset]))
        return self._encode("".join(parts))

    def rest(self) -> bytes:
        """All that is left, once the entries have ended."""
        return self._encode(self._take(self._copied + len(self._held)), final=True)

    def _chunks(self) -> Iterator[str]:
        """The readers get line feeds for lone CRs, and spaces for byte-order marks, so that no offset moves."""
        last = "\n"
        with closing(exact_chunks(self.path, self._encoding)) as chunks:
            for text, codec in chunks:
                self._encoder = self._encoder or codecs.getincrementalencoder(codec)("xmlcharrefreplace")
                self._held += text.encode("utf-8", "replace")
                text = _LONE_CR.sub("\n", text)
                if "\ufeff" in text:
                    text = _LEADING_MARKS.sub(lambda marks: " " * len(marks[0].encode()), last + text)[1:]
                last = text[-1]
                yield text

    def _stream(self, chunks: Iterable[str], file: str, wanted: Wanted) -> Iterator[Element]:
        def watched(element: Element) -> bool:
            if element.tag == "XML_file_ATB" and "properties" in element.attributes:
                warn(f"{file}: its verdicts in the thesis's form stay as they are; to replace them, leave out --inline")
            return wanted(element)

        for element in stream_elements(chunks, file, watched, with_ours=True):
            if not element.is_ours:
                self._element = element
                yield element
            elif tag := self._start_tag(element):
                end = (
                    tag.end() if tag[0].endswith(b"/>") else self._held.index(b">", element.closing - self._copied) + 1
                )
                self._earlier.append((element.start, self._copied + end))

    def _places(self, number: int, entry: Entry, sentence: Element) -> Places:
        nodes = {}
        if isinstance(entry, Sentence) and entry.tree:
            ranks = {id(node): rank for rank, node in enumerate(entry.tree.walk()) if node.children}
            for element in preorder([sentence]):
                if id(element.tree) in ranks and self._has_closing_tag(element):
                    nodes[ranks[id(element.tree)]] = element.closing
        return Places(number, sentence.start, sentence.closing if self._has_closing_tag(sentence) else None, nodes)

    def _has_closing_tag(self, element: Element) -> bool:
        tag = self._start_tag(element)
        return tag is not None and not tag[0].endswith(b"/>")

    def _start_tag(self, element: Element) -> re.Match[bytes] | None:
        """A line of stray text has none, and nor has an element that an entity stands for."""
        return _START_TAG.match(self._held, element.start - self._copied) if element.closing else None

    def _take(self, end: int) -> str:
        parts, position = [], 0
        while self._earlier and self._earlier[0][0] < end:
            first, last = self._earlier.popleft()
            parts.append(self._held[position : first - self._copied])
            position = last - self._copied
        parts.append(self._held[position : end - self._copied])
        del self._held[: end - self._copied]
        self._copied = end
        return b"".join(parts).decode()

    def _encode(self, text: str, final: bool = False) -> bytes:
        assert self._encoder is not None
        return self._encoder.encode(text, final)
