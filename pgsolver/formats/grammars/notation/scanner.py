"""The words of the notation: labels, operators, figures and comments."""

import json
import re
from functools import lru_cache
from typing import NoReturn

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.parts import SETTINGS
from pgsolver.grammar.patterns import ANY_LABEL, Pattern, read_conditions
from pgsolver.grammar.properties import (
    ADJACENCY,
    AGREEMENT,
    DEPENDENCY,
    EXCLUSION,
    LINEARITY,
    REQUIREMENT,
    SYMBOLS,
    PropertyType,
)

ASCII_SYMBOLS = {LINEARITY: "<", ADJACENCY: "+-", REQUIREMENT: "=>", EXCLUSION: "><", DEPENDENCY: "~>", AGREEMENT: "=="}
OPERATORS = {symbol: kind for symbols in (SYMBOLS, ASCII_SYMBOLS) for kind, symbol in symbols.items()}
KEYWORDS = frozenset({*SETTINGS, "start", "productions", "head-counts", "lexicon", *PropertyType})

_OPERATOR = "|".join(re.escape(symbol) for symbol in OPERATORS)
# Direction marks are what editors leave around right-to-left text.
_BLANKS = r"\s\u200e\u200f\u061c\ufeff"
_BARE = rf'(?!#)(?:(?!{_OPERATOR})[^{_BLANKS}{{}}\[\],;">\x00-\x1f\x7f-\x9f])+'
_CONDITIONS = (
    r"""\[\s*(?!(?:support|confidence|weight)\b)[\w-]+(?:\[\w+\])?\s*!?=(?:"(?:[^"\\\n]|\\.)*"|\[\w+\]|[^\[\]"{}])*\]"""
)
_TOKEN = re.compile(
    rf"(?:(?!\n)[{_BLANKS}])*(?:(?P<bare>{_BARE})|(?P<mark>[{{}},;\n])"
    rf"|(?P<conditions>{_CONDITIONS})|(?P<figures>\[[^\]\n]*\])|(?P<operator>{_OPERATOR})"
    r'|(?P<quoted>"(?:[^"\\\n]|\\.)*")|(?P<comment>#[^\n]*)|(?P<end>\Z)|(?P<stray>.))'
)
_IS_BARE = re.compile(_BARE).fullmatch


@lru_cache(maxsize=1 << 14, typed=True)
def spell(label: str) -> str:
    """A label as the notation writes it: in double quotes only if it must be."""
    if isinstance(label, Pattern) or (
        _IS_BARE(label) and label not in KEYWORDS and label.isprintable() and not _is_pattern(label)
    ):
        return label
    return json.dumps(label, ensure_ascii=not label.isprintable())


def _is_pattern(bare: str) -> bool:
    return bare == ANY_LABEL or ("|" in bare and "##" not in bare)


class Scanner:
    """Holds the current token. Comments are no tokens: they gather in `comments` until someone takes them."""

    def __init__(self, text: str, file: str | None) -> None:
        self._text = text
        self._file = file
        self._next = 0
        self.comments: list[str] = []
        self.kind = self.value = ""
        self.offset = 0
        self.advance()

    def advance(self) -> str:
        """Move on, and return the token left behind."""
        passed = self.value
        while True:
            match = _TOKEN.match(self._text, self._next)
            assert match and match.lastgroup
            self._next = match.end()
            self.kind = match.lastgroup
            self.value = match[self.kind]
            if self.kind != "comment":
                self.offset = self._next - len(self.value)
                return passed
            self.comments.append(self.value[1:].removeprefix(" ").rstrip())

    def accept(self, text: str) -> bool:
        if self.value != text:
            return False
        self.advance()
        return True

    def skip_lines(self) -> None:
        while self.value == "\n":
            self.advance()

    def take_comments(self) -> list[str]:
        taken, self.comments = self.comments, []
        return taken

    def rest_of_line(self) -> str:
        """What follows the current token on its line, uninterpreted."""
        end = self._text.find("\n", self._next)
        end = len(self._text) if end < 0 else end
        rest, self._next = self._text[self._next : end], end
        self.advance()
        return rest.strip()

    def label(self) -> str:
        # Where only a label can stand, a comma is the Penn tag.
        if self.kind == "bare" or self.value == ",":
            return self.advance()
        if self.kind != "quoted":
            self.expected("a label", '; a tag such as # or < goes in double quotes: "#"')
        try:
            label: str = json.loads(self.value)
            label.encode()
        except ValueError:
            self.fail('bad escape in a quoted label: write \\\\ for a backslash and \\" for a quote')
        if not label:
            self.fail("a label cannot be empty")
        self.advance()
        return label

    def pattern(self, alternatives: bool) -> str:
        """A label, or a pattern. Without `alternatives`, as in format 1, only its conditions make it one."""
        is_special = self.kind == "bare" and _is_pattern(self.value)
        first = self.label()
        labels = [each for each in first.split("|") if each not in ("", ANY_LABEL)] if is_special else [first]
        # A quoted label breaks a row of alternatives into several tokens.
        is_open = is_special and first.endswith("|")
        while alternatives and (self.kind == "quoted" if is_open else self.kind == "bare" and self.value[0] == "|"):
            is_special, text = True, self.label()
            labels += [text] if is_open else filter(None, text.split("|"))
            is_open = not is_open and text.endswith("|")
        if self.kind == "conditions":
            try:
                conditions = read_conditions(self.value[1:-1])
            except PgsolverError as error:
                self.fail(error.cause)
            self.advance()
            return Pattern(labels, conditions)
        return Pattern(labels) if is_special and alternatives else first

    def expected(self, wanted: str, advice: str = "") -> NoReturn:
        if self.value in ('"', "["):
            self.fail(f"this {self.value} is not closed on its line")
        found = {"": "the end of the file", "\n": "the end of the line"}.get(self.value, repr(self.value))
        self.fail(f"expected {wanted}, found {found}{advice}")

    def fail(self, cause: str, offset: int | None = None) -> NoReturn:
        offset = self.offset if offset is None else offset
        line = self._text.count("\n", 0, offset) + 1
        raise PgsolverError(cause, self._file, line, offset - self._text.rfind("\n", 0, offset))
