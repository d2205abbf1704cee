"""What the two grammar formats share: their version, their settings and the checks on what they hold."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.tagsets import load_tagset, tagset_from_reference, tagset_reference
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.head_counts import HeadCounts, Row
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.grammar.patterns import SISTER
from pgsolver.grammar.properties import AGREEMENT, SET_TYPES, Property, PropertyKey
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.view import View

# Version 2 adds patterns, and 3 the lexicon and `sister`. A grammar is written in the lowest that holds it.
VERSION = 3
SETTINGS = ("format", "tagset", "granularity", "keep-empty", "lexicalized")

_LARGEST_FIGURE = 1e15
_WORDS_PER_LINE = 100


class Figures(NamedTuple):
    support: float | None = None
    confidence: float | None = None
    weight: float | None = None


def checked_figures(support: float | None, confidence: float | None, weight: float | None) -> Figures:
    for name, value in (("support", support), ("weight", weight)):
        if value is not None and not 0 <= value <= _LARGEST_FIGURE:
            raise PgsolverError(f"a {name} lies between 0 and {_LARGEST_FIGURE:g}, and cannot be {value:g}")
    if confidence is not None and not 0 <= confidence <= 1:
        raise PgsolverError(f"a confidence lies between 0 and 1 (100%), and cannot be {confidence:g}")
    return Figures(support, 1.0 if confidence is None and support is not None else confidence, weight)


def show_number(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return str(int(number)) if number == math.floor(number) else repr(number)


def settings_of(grammar: Grammar) -> dict[str, str]:
    settings = {
        "format": str(3 if grammar.lexicon or SISTER in grammar.features else 2 if grammar.has_patterns else 1),
        "tagset": tagset_reference(grammar.view.tagset),
        "granularity": grammar.view.granularity,
    }
    switches = {"keep-empty": grammar.view.keep_empty, "lexicalized": grammar.lexicalized}
    return settings | {name: "yes" for name, on in switches.items() if on}


def head_count_lines(grammar: Grammar) -> Iterator[str]:
    for row in grammar.head_counts.rows() if grammar.head_counts else ():
        yield _json_line(row)


def lexicon_lines(grammar: Grammar) -> Iterator[str]:
    """Each line has counts of tags, and then the words that have just those counts: ``{"NN":2,"VB":1} bark sail``."""
    alike: dict[tuple[tuple[str, int], ...], list[str]] = {}
    for word, tags in sorted(grammar.lexicon.entries.items()) if grammar.lexicon else ():
        alike.setdefault(tuple(sorted(tags.items())), []).append(word)
    for counts, words in sorted(alike.items()):
        for start in range(0, len(words), _WORDS_PER_LINE):
            yield " ".join((_json_line(dict(counts)), *words[start : start + _WORDS_PER_LINE]))


def _json_line(value: object) -> str:
    line = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return line if line.isprintable() else json.dumps(value, separators=(",", ":"))


@dataclass
class CategoryDraft:
    name: str
    comments: list[str] = field(default_factory=list)
    productions: dict[tuple[str, ...], int] = field(default_factory=dict)
    properties: dict[PropertyKey, Property] = field(default_factory=dict)
    shared: bool = False  # So far it has been named only in blocks of several categories.

    def add(self, prop: Property) -> None:
        if prop.type in SET_TYPES and not prop.members:
            raise PgsolverError(f"the {prop.type} set of {self.name} is empty")
        if prop.source and prop.source == prop.target:
            raise PgsolverError(f"{prop.formula} relates a category to itself; uniqueness says that it occurs once")
        if (prop.type is AGREEMENT) != bool(prop.feature):
            raise PgsolverError("agreement, and only agreement, names a feature, as in: DET == NOUN in number")
        earlier = self.properties.setdefault(prop.key, prop)
        if earlier is not prop and earlier != replace(prop, source=earlier.source, target=earlier.target):
            difference = "a second set" if prop.type in SET_TYPES else "other figures"
            raise PgsolverError(f"{earlier} is given again with {difference}")

    def add_production(self, children: tuple[str, ...], count: str) -> None:
        if not (children and count.isascii() and count.isdigit() and len(count) < 16 and int(count)):
            raise PgsolverError("a production has one child or more, and a count of 1 or more")
        self.productions[children] = self.productions.get(children, 0) + int(count)


@dataclass
class GrammarDraft:
    """A grammar as a reader gathers it. Its errors have no place yet: the reader knows where it is."""

    file: str | None
    comments: list[str] = field(default_factory=list)
    start: tuple[str, ...] = ()
    categories: dict[str, CategoryDraft] = field(default_factory=dict)
    words: dict[str, dict[str, int]] = field(default_factory=dict)
    _tagset: Tagset = field(default_factory=lambda: Tagset("generic"))
    _settings: dict[str, str] = field(default_factory=dict)
    _head_rows: list[Row] = field(default_factory=list)

    @property
    def version(self) -> int:
        return int(self._settings.get("format", 1))

    def set(self, name: str, value: str) -> None:
        if name in self._settings:
            raise PgsolverError(f"{name} is set twice")
        self._settings[name] = value
        if name == "format" and value not in map(str, range(1, VERSION + 1)):
            raise PgsolverError(
                f"grammar format {value!r} is unknown to this pgsolver, which reads up to {VERSION}: upgrade"
            )
        if name in ("keep-empty", "lexicalized") and value not in ("yes", "no"):
            raise PgsolverError(f"{name} is yes or no, not {value!r}")
        if name == "tagset" and value.endswith(".toml"):
            self._tagset = load_tagset(Path(self.file or "").parent / value)
        elif name == "tagset":
            self._tagset = tagset_from_reference(value)

    def category(self, name: str) -> CategoryDraft:
        if name in self.categories and not self.categories[name].shared:
            raise PgsolverError(f"{name} is described twice: a category has one block")
        category = self.categories.setdefault(name, CategoryDraft(name))
        category.shared = False
        return category

    def add_head_counts(self, line: str) -> None:
        try:
            category, kind, context, outcomes = json.loads(line)
            self._head_rows.append((category, kind, tuple(context), tuple((each, count) for each, count in outcomes)))
        except (ValueError, TypeError, RecursionError) as error:
            raise PgsolverError("damaged head counts: induce the grammar again") from error

    def add_words(self, line: str) -> None:
        """Read one of the `lexicon_lines`."""
        try:
            tags, end = json.JSONDecoder().raw_decode(line)
            words = line[end:].lower().split()
            if not (tags and words and all(type(count) is int and count > 0 for count in tags.values())):
                raise ValueError
        except (ValueError, AttributeError, RecursionError):
            raise PgsolverError('a lexicon line has counts and then words, as in {"NN":2,"VB":1} bark sail') from None
        for word in words:
            if self.words.setdefault(word, tags) is not tags:
                raise PgsolverError(f"the lexicon lists {word!r} twice: give all its tags on one line")

    def view(self) -> View:
        granularity = self._tagset.check_granularity(self._settings.get("granularity", "default"))
        return View(self._tagset, granularity, self._settings.get("keep-empty") == "yes")

    def finish(self) -> Grammar:
        if not self.categories:
            raise PgsolverError("the grammar describes no category")
        if unknown := [name for name in self.start if name not in self.categories]:
            raise PgsolverError(f"the start category {unknown[0]} is not described")
        categories = {
            name: Category(name, tuple(draft.properties.values()), draft.productions, join_comments(draft.comments))
            for name, draft in self.categories.items()
        }
        head_counts = HeadCounts.from_rows(self._head_rows) if self._head_rows else None
        lexicalized = self._settings.get("lexicalized") == "yes"
        comment, lexicon = join_comments(self.comments), Lexicon(self.words) if self.words else None
        return Grammar(categories, self.view(), self.start, lexicalized, head_counts, comment, lexicon)


def join_comments(lines: list[str]) -> str:
    return "\n".join(lines).strip("\n")
