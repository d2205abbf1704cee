"""Grammars in the thesis's GP XML. Further attributes and elements hold what its DTD has no place for."""

import json
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.grammars.notation.scanner import Scanner
from pgsolver.formats.grammars.parts import (
    SETTINGS,
    CategoryDraft,
    Figures,
    GrammarDraft,
    checked_figures,
    head_count_lines,
    lexicon_lines,
    settings_of,
    show_number,
)
from pgsolver.formats.safe_xml import Element, attribute_text, escape, stream_elements
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import Pattern
from pgsolver.grammar.properties import CONSTITUENCY, OBLIGATION, SET_TYPES, UNIQUENESS, Property, PropertyType

# The thesis names the types in French, in full or abbreviated.
_FRENCH = (
    "const constituance", "oblig", "unic unicite", "lin linearite", "adjc adj adjacence", "exig exigence", "excl",
    "dep dependance", "accord",
)  # fmt: skip
_TYPES = {name: kind for kind, names in zip(PropertyType, _FRENCH, strict=True) for name in (kind, *names.split())}


def grammar_xml_lines(grammar: Grammar) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f"<GP{attribute_text({**settings_of(grammar), 'comment': grammar.comment or None})}>"
    for name in grammar.start:
        yield f'  <Start name="{escape(name)}"/>'
    for index, category in enumerate(grammar.categories.values()):
        yield from _phrase(category, index)
    for tag, lines in (("HeadCounts", head_count_lines(grammar)), ("Lexicon", lexicon_lines(grammar))):
        for line in lines:
            yield f"  <{tag}>{line.replace('&', '&amp;').replace('<', '&lt;').replace('>', '&gt;')}</{tag}>"
    yield "</GP>"


def _phrase(category: Category, index: int) -> Iterator[str]:
    own = {"index": str(index), "name": category.name, "comment": category.comment or None}
    yield f"  <Phrase{attribute_text(own)}>"
    rows: list[dict[str, str | None]] = []
    for prop in category.properties:
        if prop.type is CONSTITUENCY:
            yield f"    <Constituents{attribute_text(_figures(prop))}>"
            for rank, member in enumerate(prop.members):
                yield f'      <Constituent index="{index}:{rank}" name="{escape(member)}"/>'
            yield "    </Constituents>"
        elif prop.type is OBLIGATION:
            rows += [property_attributes(prop, member) | _figures(prop) for member in prop.members]
        else:
            attributes = property_attributes(prop)
            patterns = " ".join(end for end in ("source", "target") if isinstance(attributes[end], Pattern))
            rows.append(attributes | {"patterns": patterns or None} | _figures(prop))
    yield "    <Characterization>"
    for rank, row in enumerate(rows):
        yield f'      <Property index="{index}:{rank}"{attribute_text(row)}/>'
    yield "    </Characterization>"
    for children, count in category.productions.items():
        listed = "".join(f'<Child name="{escape(child)}"/>' for child in children)
        yield f'    <Production count="{count}">{listed}</Production>'
    yield "  </Phrase>"


def property_attributes(prop: Property, member: str = "") -> dict[str, str | None]:
    """As in the thesis, a property of one label has the phrase's category as its source."""
    unary = prop.type in SET_TYPES or prop.type is UNIQUENESS
    return {
        "type": prop.type,
        "forme": "unary" if unary else "binary",
        "source": prop.category if unary else prop.source,
        "target": (member or prop.source) if unary else prop.target,
        "feature": prop.feature or None,
    }


def _figures(prop: Property) -> dict[str, str | None]:
    numbers = {"support": prop.support, "confidence": prop.confidence, "weight": prop.given_weight}
    shown: dict[str, str | None] = {name: show_number(value) for name, value in numbers.items() if value is not None}
    return shown | {"comment": prop.comment or None}


def read_grammar_xml(text: str, file: str | None = None) -> Grammar:
    draft = GrammarDraft(file)
    root: Element | None = None

    def is_section(element: Element) -> bool:
        nonlocal root
        if element.parent is None:
            with _at(file, element):
                if element.tag != "GP" or root is not None:
                    raise PgsolverError(f"expected one <GP> element holding a grammar, found <{element.tag}>")
                root = element
                _read_settings(element, draft)
        return element.parent is not None

    blocks = (text[start : start + (1 << 16)] for start in range(0, len(text), 1 << 16))
    for element in stream_elements(blocks, file, is_section):
        with _at(file, element):
            if element.tag == "Phrase":
                _read_phrase(element, draft.category(_required(element, "name")), file)
            elif element.tag == "Start":
                draft.start += (_required(element, "name"),)
            elif element.tag == "HeadCounts":
                draft.add_head_counts(element.text)
            elif element.tag == "Lexicon":
                draft.add_words(element.text.strip())
            else:
                raise PgsolverError(f"unexpected <{element.tag}> in <GP>")
    with _at(file, root or Element("", {}, 1)):
        return draft.finish()


@contextmanager
def _at(file: str | None, element: Element) -> Iterator[None]:
    """Give a place to the errors that have none."""
    try:
        yield
    except PgsolverError as error:
        if error.line is not None:
            raise
        raise PgsolverError(str(error), file, element.line) from None


def _read_settings(root: Element, draft: GrammarDraft) -> None:
    for name in SETTINGS:
        if name in root.attributes:
            draft.set(name, root.attributes[name])
    draft.comments += root.attributes.get("comment", "").splitlines()


def _read_phrase(phrase: Element, category: CategoryDraft, file: str | None) -> None:
    category.comments += phrase.attributes.get("comment", "").splitlines()
    # A set comes a member at a time.
    sets: dict[PropertyType, Property] = {}
    for group in phrase.children:
        if group.tag == "Production":
            with _at(file, group):
                children = tuple(_required(child, "name") for child in group.children)
                category.add_production(children, _required(group, "count"))
            continue
        if group.tag not in ("Constituents", "Characterization", "Caracterization"):
            raise PgsolverError(f"unexpected <{group.tag}> in <Phrase>", file, group.line)
        for element in group.children:
            with _at(file, element):
                prop = _read_property(element, group, category.name)
                if prop.type in SET_TYPES:
                    earlier = sets.get(prop.type, prop)
                    sets[prop.type] = replace(earlier, members=tuple(dict.fromkeys(earlier.members + prop.members)))
                else:
                    category.add(prop)
    for prop in sets.values():
        category.add(prop)


def _read_property(element: Element, group: Element, category: str) -> Property:
    expected = "Constituent" if group.tag == "Constituents" else "Property"
    if element.tag != expected:
        raise PgsolverError(f"expected <{expected}> in <{group.tag}>, found <{element.tag}>")
    if element.tag == "Constituent":
        members = (_required(element, "name"),)
        return Property(category, CONSTITUENCY, "", "", members, "", *_read_figures(group), _comment(group))
    kind = _read_type(_required(element, "type"))
    rest = element.attributes.get("feature", "").lower(), *_read_figures(element), _comment(element)
    if kind not in SET_TYPES and kind is not UNIQUENESS:
        return Property(category, kind, _end(element, "source"), _end(element, "target"), (), *rest)
    label = _end(element, "target" if element.attributes.get("target") else "source")
    if label == category and element.attributes.get("source", category) != category:
        label = element.attributes["source"] or label  # written the other way round
    if kind is UNIQUENESS:
        return Property(category, kind, label, "", (), *rest)
    return Property(category, kind, "", "", (label,), *rest)


def _end(element: Element, name: str) -> str:
    """The `patterns` attribute names the ends that are written in the notation."""
    text = _required(element, name)
    if name not in element.attributes.get("patterns", "").split():
        return text
    try:
        scanner = Scanner(text, None)
        pattern = scanner.pattern(alternatives=True)
        if scanner.kind != "end":
            scanner.expected("the end of the pattern")
    except PgsolverError as error:
        raise PgsolverError(f"the {name} {text!r} is no pattern: {error.cause}") from None
    return pattern


def _read_type(name: str) -> PropertyType:
    plain = unicodedata.normalize("NFD", name.strip().lower()).replace("\u0301", "")
    if plain not in _TYPES:
        raise PgsolverError(f"unknown property type {name!r}; {suggestion(plain, PropertyType)}")
    return _TYPES[plain]


def _read_figures(element: Element) -> Figures:
    numbers: list[float | None] = []
    for name in Figures._fields:
        text = element.attributes.get(name)
        try:
            numbers.append(None if text is None else float(text))
        except ValueError:
            raise PgsolverError(f"the {name} {json.dumps(text)} is not a number") from None
    return checked_figures(*numbers)


def _comment(element: Element) -> str:
    return element.attributes.get("comment", "")


def _required(element: Element, name: str) -> str:
    if not (value := element.attributes.get(name)):
        raise PgsolverError(f"<{element.tag}> lacks its {name} attribute")
    return value
