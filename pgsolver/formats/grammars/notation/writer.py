"""Grammar to text."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from pgsolver.formats.grammars.notation.figures import write_figures
from pgsolver.formats.grammars.notation.scanner import ASCII_SYMBOLS, spell
from pgsolver.formats.grammars.parts import head_count_lines, lexicon_lines, settings_of
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import SET_TYPES, SYMBOLS, UNIQUENESS, Property, PropertyType

_WIDTH = 110
_BAR = re.compile(r'\|(?=[^\[\]"]*\])')


def notation_lines(grammar: Grammar, *, ascii_only: bool = False, counts: bool = True) -> Iterator[str]:
    """The grammar's text. Without `counts`, the productions, head counts and lexicon at its end are left out."""
    if grammar.comment:
        yield from _comment(grammar.comment)
        yield ""
    for name, value in settings_of(grammar if counts else replace(grammar, lexicon=None)).items():
        yield f"{name} {value}"
    if grammar.start:
        yield from _set("start ", map(spell, grammar.start), "")
    for names, category in _blocks(grammar):
        yield ""
        yield from _block(names, category, ASCII_SYMBOLS if ascii_only else SYMBOLS)
    if counts:
        yield from _counts(grammar)


def notation_text(grammar: Grammar) -> str:
    return "".join(f"{line}\n" for line in notation_lines(grammar))


def _counts(grammar: Grammar) -> Iterator[str]:
    for category in grammar.categories.values():
        if category.productions:
            yield ""
            yield f"productions {spell(category.name)} {{"
            for children, count in category.productions.items():
                yield f"  {' '.join(map(spell, children))} [{count}]"
            yield "}"
    if grammar.head_counts:
        yield ""
        for line in head_count_lines(grammar):
            yield f"head-counts {line}"
    if grammar.lexicon:
        yield ""
        for line in lexicon_lines(grammar):
            yield f"lexicon {line}"


def _blocks(grammar: Grammar) -> list[tuple[Sequence[str], Category]]:
    """Each category's own properties; and then, once, those that several categories have, if it has patterns."""
    having: dict[Property, list[str]] = {}
    if not grammar.has_patterns:
        return [([name], category) for name, category in grammar.categories.items()]
    for prop in grammar.properties():
        having.setdefault(replace(prop, category=""), []).append(prop.category)
    shared: dict[tuple[str, ...], list[Property]] = {}
    for prop, names in having.items():
        if len(names) > 1:
            shared.setdefault(tuple(sorted(names)), []).append(prop)
    blocks: list[tuple[Sequence[str], Category]] = []
    for name, category in grammar.categories.items():
        own = [prop for prop in category.properties if len(having[replace(prop, category="")]) == 1]
        if own or category.comment or not category.properties:
            blocks.append(([name], replace(category, properties=tuple(own))))
    return blocks + [(names, Category("", tuple(properties))) for names, properties in shared.items()]


def _block(names: Sequence[str], category: Category, symbols: Mapping[PropertyType, str]) -> Iterator[str]:
    yield from _comment(category.comment)
    yield from _set("", map(spell, names), " {") if len(names) > 1 else [f"{spell(names[0])} {{"]
    for rank, (kind, properties) in enumerate(groupby(category.properties, attrgetter("type"))):
        if rank and kind in symbols and len(category.properties) > 20:
            yield ""
        for run in _runs(properties):
            for line in (*_comment(run[0].comment), *_statement(run, symbols)):
                yield from _wrapped(f"  {line}") if run[0].has_patterns and line[0] != "#" else [f"  {line}"]
    yield "}"


def _wrapped(line: str) -> Iterator[str]:
    """A long row of values in a condition goes on after one of its bars."""
    opening = line.find("=")
    while len(line) > _WIDTH and (
        cuts := [match.end() for match in _BAR.finditer(line, opening) if match.end() < _WIDTH]
    ):
        yield line[: cuts[-1]]
        line, opening = "      " + line[cuts[-1] :], 0
    yield line


def _runs(properties: Iterable[Property]) -> list[list[Property]]:
    """Neighbouring properties of one type that a single statement can hold."""
    runs: list[list[Property]] = []
    for prop in properties:
        first = runs[-1][0] if runs and not (prop.comment or prop.has_patterns or runs[-1][0].has_patterns) else None
        if first and (prop.type is UNIQUENESS or (prop.source, prop.feature) == (first.source, first.feature)):
            runs[-1].append(prop)
        else:
            runs.append([prop])
    return runs


def _statement(run: list[Property], symbols: Mapping[PropertyType, str]) -> Iterator[str]:
    first = run[0]
    if first.type in SET_TYPES:
        yield from _set(f"{first.type} ", map(spell, first.members), write_figures(first))
        return
    unary = first.type is UNIQUENESS
    opening = f"{first.type} " if unary else f"{spell(first.source)} {symbols[first.type]} "
    closing = f" in {spell(first.feature)}" if first.feature else ""
    labels = [spell(prop.source if unary else prop.target) for prop in run]
    figures = [write_figures(prop) for prop in run]
    if len(run) == 1:
        yield opening + labels[0] + closing + figures[0]
    elif len(set(figures)) == 1:
        yield from _set(opening, labels, closing + figures[0])
    else:
        yield from _set(opening, map(str.__add__, labels, figures), closing)


def _set(opening: str, members: Iterable[str], closing: str) -> Iterator[str]:
    line = opening + "{"
    indent = " " * min(len(line), 16)
    for rank, member in enumerate(members):
        if rank and len(line) + len(member) > _WIDTH:
            yield line + ","
            line = indent + member
        else:
            line += f", {member}" if rank else member
    yield line + "}" + closing


def _comment(text: str) -> Iterator[str]:
    for line in text.splitlines():
        yield f"# {line}".rstrip()
