"""Treebanks, grammars and inline verdicts in XML, checked against the schemas that come with the package."""

import re
from collections.abc import Iterator
from functools import cache

from lxml import etree

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import read_chunks, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.safe_xml import NAMESPACE, STRAY_TEXT, Element, stream_elements
from pgsolver.formats.shipped import DATA

_TREEBANK = "XML_file_ATB"
SCHEMAS = {_TREEBANK: "treebank.xsd", "GP": "grammar.xsd"}
_INLINE = "inline.xsd"
_PREFIXES = {"pg": NAMESPACE}


class Validation:
    """Go through its `faults`; after that, `schema` names the one that was used."""

    def __init__(self, path: PathLike, encoding: str | None = None) -> None:
        self._path, self._encoding, self.file = path, encoding, source_name(path)
        self._root: Element | None = None
        self._has_inline = False

    @property
    def schema(self) -> str:
        """The name of the schema; of both, for our own treebank with inline verdicts."""
        assert self._root is not None
        if self._root.tag not in SCHEMAS:
            return _INLINE
        return f"{self._root_schema} and {_INLINE}" if self._has_inline else self._root_schema

    @property
    def _root_schema(self) -> str:
        assert self._root is not None
        return "enriched.xsd" if "properties" in self._root.attributes else SCHEMAS[self._root.tag]

    def faults(self) -> Iterator[PgsolverError]:
        """A treebank is checked a sentence at a time, so it may be of any size.

        In another tool's XML, only the verdicts that `enrich --inline` has added are checked.
        Our own reader parses it, because that opens nothing outside the file and counts lines past 65,535.
        """
        told: set[tuple[int, str]] = set()
        for element in stream_elements(
            read_chunks(self._path, self._encoding), self.file, self._is_unit, with_ours=True
        ):
            root = element.parent
            if element.is_ours:
                self._root, self._has_inline = self._root or element, True
                yield from self._faults_of(element, _INLINE, told)
            else:
                whole = element if root is None else Element(root.tag, root.attributes, root.line, children=[element])
                yield from self._faults_of(whole, self._root_schema, told)
        if self._root is None:
            raise PgsolverError("this is not XML: it has no element", self.file)
        if self._root.tag == _TREEBANK:
            yield from self._faults_of(self._root, self._root_schema, told)
        elif self._root.tag not in SCHEMAS and not self._has_inline:
            found = "text outside any element" if self._root.tag == STRAY_TEXT else f"<{self._root.tag}>"
            expected = f"XML whose root is <{_TREEBANK}> or <GP>, or with the verdicts of `enrich --inline`"
            raise PgsolverError(f"expected {expected}, and found {found}", self.file, self._root.line)

    def _is_unit(self, element: Element) -> bool:
        if self._root is None:
            self._root = element
            return element.tag == "GP"
        if self._root.tag not in SCHEMAS:
            return False
        if element.parent is None:
            cause = "text stands outside the root" if element.tag == STRAY_TEXT else "a second document starts here"
            raise PgsolverError(f"{cause}, which XML does not allow", self.file, element.line)
        return True

    def _faults_of(self, whole: Element, name: str, told: set[tuple[int, str]]) -> Iterator[PgsolverError]:
        schema = _schema(name)
        try:
            root, lines = _as_lxml(whole)
        except ValueError as error:
            raise PgsolverError(f"the schema has no place for this: {error}", self.file, whole.line) from None
        if schema.validate(root):
            return
        for entry in schema.error_log:
            found = root.getroottree().xpath(entry.path or "/*", namespaces=_PREFIXES)
            line = lines.get(found[0], whole.line) if found else whole.line
            cause = re.sub(r"^Element '([^']*)'", r"<\1>", entry.message.replace(f"{{{NAMESPACE}}}", "pg:")).rstrip(".")
            if (line, cause) not in told:
                told.add((line, cause))
                yield PgsolverError(cause, self.file, line)


@cache
def _schema(name: str) -> etree.XMLSchema:
    return etree.XMLSchema(file=str(DATA.parent / "schemas" / name))


def _as_lxml(top: Element) -> tuple[etree._Element, dict[etree._Element, int]]:
    """With the line of each element."""
    root = etree.Element(_full_name(top), nsmap=_PREFIXES)
    lines, pending = {}, [(top, root)]
    while pending:
        element, copy = pending.pop()
        copy.attrib.update(dict(pair for pair in element.attributes.items() if not _is_declaration(*pair)))
        copy.text = element.text if element.text.strip() else None
        lines[copy] = element.line
        pending += [(child, etree.SubElement(copy, _full_name(child))) for child in element.children]
    return root, lines


def _full_name(element: Element) -> str:
    return f"{{{NAMESPACE}}}{element.tag}" if element.is_ours else element.tag


def _is_declaration(name: str, value: str) -> bool:
    return name.startswith(("xmlns:", "xsi:")) or (name, value) == ("xmlns", NAMESPACE)
