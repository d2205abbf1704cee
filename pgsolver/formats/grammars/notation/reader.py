"""Text to grammar."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.grammars.notation.figures import read_figures
from pgsolver.formats.grammars.notation.scanner import OPERATORS, Scanner
from pgsolver.formats.grammars.parts import SETTINGS, VERSION, CategoryDraft, Figures, GrammarDraft, join_comments
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import ANY_LABEL, Pattern, labels_of
from pgsolver.grammar.properties import (
    CONSTITUENCY,
    OBLIGATION,
    SET_TYPES,
    UNIQUENESS,
    Property,
    PropertyType,
    show_set,
)

_UNARY = {kind.value: kind for kind in (CONSTITUENCY, OBLIGATION, UNIQUENESS)}


class _Member(NamedTuple):
    label: str
    figures: Figures | None


def read_notation(text: str, file: str | None = None) -> Grammar:
    return _Reader(text, file).grammar()


def read_properties(text: str, category: str) -> list[Property]:
    """The properties that one statement gives a category, such as ``DT < {NN, NNS}``."""
    reader, draft = _Reader(text, None), CategoryDraft(category)
    reader.draft.set("format", str(VERSION))
    reader.statement(draft)
    if reader.scanner.kind != "end":
        reader.scanner.expected("the end of the property")
    return list(draft.properties.values())


def read_query(text: str) -> tuple[tuple[str, ...], list[Property]]:
    """The categories and the properties of ``NP: DT < NN``. There are no categories for ``*``, or if none is named."""
    # Labels may hold colons too. The one that ends the categories has a space after it, or follows a plain name.
    colons = [match.start() for match in re.finditer(r'"(?:[^"\\]|\\.)*"|\[[^\]]*\]|:', text) if match[0] == ":"]
    spaced = [at for at in colons if text[at + 1 : at + 2].isspace()]
    for at in (spaced or [each for each in colons if re.fullmatch(r"\s*[A-Z]+", text[:each])])[:1]:
        reader = _Reader(text[:at], None)
        reader.draft.set("format", str(VERSION))
        labels = [member.label for member in reader.members()]
        if reader.scanner.kind == "end":
            if any(isinstance(label, Pattern) and label.conditions for label in labels):
                raise PgsolverError("a category takes no conditions; put them on its head, as in head[lemma=be]")
            named = tuple(name for label in labels for name in labels_of(label))
            return named, read_properties(text[at + 1 :], "|".join(named) or ANY_LABEL)
    return (), read_properties(text, ANY_LABEL)


def read_pattern(text: str) -> str:
    """One label, or a pattern."""
    scanner = Scanner(text, None)
    label = scanner.pattern(alternatives=True)
    if scanner.kind != "end":
        scanner.expected("the end of the label")
    return label


def _merged(*given: Figures | None) -> Figures:
    """A member's own figures come before those of its statement."""
    first, *others = [figures for figures in given if figures] or [Figures()]
    for other in others:
        first = Figures(*(theirs if ours is None else ours for ours, theirs in zip(first, other, strict=True)))
    return first


class _Reader:
    def __init__(self, text: str, file: str | None) -> None:
        self.scanner = Scanner(text, file)
        self.draft = GrammarDraft(file)

    def grammar(self) -> Grammar:
        scanner, draft = self.scanner, self.draft
        places = {"granularity": 0, "start": 0}
        while True:
            self._skip_to_statement()
            if scanner.kind == "end":
                break
            if scanner.value in places:
                places[scanner.value] = scanner.offset
            with self._at(scanner.offset):
                self._top_level_statement()
        draft.comments += scanner.take_comments()
        with self._at(places["granularity"]):
            draft.view()
        with self._at(places["start"]):
            return draft.finish()

    @contextmanager
    def _at(self, offset: int) -> Iterator[None]:
        """Give a place to the errors that have none."""
        try:
            yield
        except PgsolverError as error:
            if error.line is not None:
                raise
            self.scanner.fail(str(error), offset)

    def _skip_to_statement(self) -> None:
        """A comment that a blank line follows speaks of the grammar, and not of the next category."""
        scanner = self.scanner
        while scanner.value == "\n":
            before = len(scanner.comments)
            scanner.advance()
            if scanner.value == "\n" and len(scanner.comments) == before > 0:
                self.draft.comments += [*scanner.take_comments(), ""]

    def _top_level_statement(self) -> None:
        scanner, draft = self.scanner, self.draft
        keyword = scanner.value
        if keyword in SETTINGS:
            value = scanner.rest_of_line()
            if not value.startswith("{"):  # an embedded tagset is JSON, and may hold a #
                value, _, comment = value.partition("#")
                scanner.comments += [comment.strip()] if comment else []
            draft.set(keyword, value.strip())
        elif keyword == "head-counts":
            draft.add_head_counts(scanner.rest_of_line())
        elif keyword == "lexicon" and draft.version > 2:  # In earlier formats it may name a category.
            draft.add_words(scanner.rest_of_line())
        elif scanner.accept("start"):
            draft.start += self._plain_labels(self.members())
        elif scanner.accept("productions"):
            self._productions()
        else:
            self._category()
        draft.comments += scanner.take_comments()

    def _block(self, name: str) -> Iterator[None]:
        """Yield at the start of each statement between braces."""
        scanner = self.scanner
        scanner.skip_lines()
        opening = scanner.offset
        if not scanner.accept("{"):
            scanner.expected(f"{{ to open the block of {name}")
        while True:
            while scanner.value in ("\n", ";"):
                scanner.advance()
            if scanner.kind == "end":
                scanner.fail(f"the block of {name} is not closed: a }} is missing", opening)
            if scanner.value == "}":
                return
            yield
            if scanner.value not in ("\n", ";", "}", ""):
                scanner.expected("the end of the line")

    def _category(self) -> None:
        scanner = self.scanner
        if scanner.value == "}":
            scanner.fail("this } closes no block")
        if scanner.value == "{":
            self._shared_block()
            return
        category = self.draft.category(scanner.label())
        category.comments += scanner.take_comments()
        for _ in self._block(category.name):
            self.statement(category)
        scanner.advance()
        category.comments += scanner.take_comments()

    def _shared_block(self) -> None:
        """Several categories, as a set, with the properties that they all have."""
        names, shared = self._plain_labels(self.members()), CategoryDraft("")
        self.draft.comments += self.scanner.take_comments()
        for _ in self._block(show_set(names)):
            self.statement(shared)
        self.scanner.advance()
        for name in names:
            category = self.draft.categories.setdefault(name, CategoryDraft(name, shared=True))
            for prop in shared.properties.values():
                category.add(replace(prop, category=name))

    def _productions(self) -> None:
        scanner = self.scanner
        name = scanner.label()
        if name not in self.draft.categories:
            raise PgsolverError(f"the productions of {name} need its block of properties before them")
        for _ in self._block(name):
            children = []
            while scanner.kind != "figures":
                if scanner.value == "\n":
                    scanner.expected("the production's count, such as [12]")
                children.append(scanner.label())
            try:
                self.draft.categories[name].add_production(tuple(children), scanner.value[1:-1].strip())
            except PgsolverError as error:
                scanner.fail(error.cause)
            scanner.advance()
        scanner.advance()

    def statement(self, category: CategoryDraft) -> None:
        with self._at(self.scanner.offset):
            kind = _UNARY.get(self.scanner.value)
            if kind is None:
                self._relation(category)
            else:
                self.scanner.advance()
                self._unary(category, kind)

    def _unary(self, category: CategoryDraft, kind: PropertyType) -> None:
        members = self.members()
        figures = self._figures()
        comment = join_comments(self.scanner.take_comments())
        if kind in SET_TYPES:
            labels = self._plain_labels([members[0]._replace(figures=None)] if len(members) == 1 else members)
            category.add(
                Property(category.name, kind, "", "", labels, "", *_merged(members[0].figures, figures), comment)
            )
            return
        for label, own in members:
            category.add(Property(category.name, kind, label, "", (), "", *_merged(own, figures), comment))
            comment = ""

    def _relation(self, category: CategoryDraft) -> None:
        scanner = self.scanner
        sources = self.members()
        if scanner.kind != "operator":
            self._explain_missing_operator(sources[0].label, category.name)
        kind = OPERATORS[scanner.advance()]
        targets = self.members()
        feature = scanner.label().lower() if scanner.accept("in") else ""
        figures = self._figures()
        comment = join_comments(scanner.take_comments())
        for source, target in product(sources, targets):
            # {A, B, C} >< {A, B, C} is the natural way to say that the three exclude one another.
            if source.label == target.label and len(sources) > 1 < len(targets):
                continue
            own = _merged(target.figures, source.figures, figures)
            category.add(Property(category.name, kind, source.label, target.label, (), feature, *own, comment))
            comment = ""

    def _explain_missing_operator(self, word: str, category: str) -> None:
        advice = ""
        if word.islower() and (close := suggestion(word, _UNARY)).startswith("did"):
            advice = f"; {close}"
        elif self.scanner.value == "{":
            advice = f"; is the block of {category} closed?"
        self.scanner.expected(f"an operator (<, +-, =>, ><, ~>, ==) after {word}", advice)

    def members(self) -> list[_Member]:
        """One label, or a set of them that may run over several lines."""
        scanner = self.scanner
        if not scanner.accept("{"):
            return [_Member(scanner.pattern(self.draft.version > 1), self._figures())]
        members: list[_Member] = []
        while True:
            scanner.skip_lines()
            if members and scanner.accept("}"):
                return members
            if scanner.value == "}":
                scanner.fail("a set cannot be empty")
            members.append(_Member(scanner.pattern(self.draft.version > 1), self._figures()))
            scanner.skip_lines()
            if scanner.value != "}" and not scanner.accept(","):
                scanner.expected("a comma or } in the set")

    def _plain_labels(self, members: list[_Member]) -> tuple[str, ...]:
        if any(isinstance(member.label, Pattern) for member in members):
            raise PgsolverError("this set takes plain labels; a requirement or an exclusion can have conditions")
        if any(member.figures for member in members):
            raise PgsolverError("this set is one whole: its figures go after the closing }")
        return tuple(dict.fromkeys(member.label for member in members))

    def _figures(self) -> Figures | None:
        scanner = self.scanner
        if scanner.kind != "figures":
            return None
        try:
            figures = read_figures(scanner.value)
        except PgsolverError as error:
            scanner.fail(error.cause)
        scanner.advance()
        return figures
