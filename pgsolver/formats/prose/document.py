"""A reader says which characters of a file are prose, and this gathers them into passages."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from pgsolver.errors import warn
from pgsolver.formats.prose.passage import Origin, Passage, Role, Run
from pgsolver.formats.prose.wrapping import joints
from pgsolver.formats.text.language import commonest_words
from pgsolver.trees.spelling import COLOUR_CODE, COMBINING

PLACEHOLDER = "XYZ"  # The taggers take this for a name, as they should take code or a formula.
_BREAK = re.compile(rf"(?P<break>\n[^\S\n]*)|{COLOUR_CODE.pattern}")
_CLUSTER = re.compile(rf"(?s).[{COMBINING}]+")


class _Piece(NamedTuple):
    """A piece without a `role` is markup that closes."""

    start: int
    end: int
    text: str
    role: Role | None


class Document:
    """The text of a file, and the passages that have been found in it."""

    def __init__(self, lines: Sequence[str], file: str | None, is_marked_up: bool) -> None:
        self.text, self.file, self.is_marked_up = "\n".join(lines), file, is_marked_up
        self.line_starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
        self._found: list[tuple[int, Passage]] = []

    @property
    def passages(self) -> list[Passage]:
        """In reading order."""
        return [passage for _, passage in sorted(self._found, key=lambda pair: pair[0])]

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Those of the commonest words of its language."""
        return commonest_words(self.text[:5000])

    def line_at(self, place: int) -> int:
        """The number of a character's line."""
        return bisect_right(self.line_starts, place)

    def warn(self, place: int, message: str) -> None:
        """Say what is skipped, and where."""
        warn(f"{self.file or '<text>'}:{self.line_at(place)}: {message}")

    def add(self, pieces: Sequence[_Piece]) -> None:
        """Make one passage, unless the pieces are only what is left of some markup."""
        read = [piece for piece in pieces if piece.role and piece.text]
        letters = (letter for piece in read if piece.role is not Role.OPAQUE for letter in piece.text)
        if self.is_marked_up and not any(map(str.isalpha, letters)):
            return
        line = self.line_at(read[0].start)
        first, last = self.line_starts[line - 1], self.line_starts[self.line_at(max(piece.end for piece in pieces))]
        runs, closings, size = [], {}, 0
        for start, end, text, role in pieces:
            if role is None:
                closings[size] = end - first
            elif text:
                runs.append(Run(size, start - first, end - first, role))
                size += len(text)
        origin = Origin(self.text[first : last - 1], runs, closings, self.is_marked_up)
        self._found.append((read[0].start, Passage("".join(piece.text for piece in read), self.file, line, origin)))


class Paragraph:
    """The prose of one block, given from left to right. Whatever is not given is markup."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._lines: list[list[_Piece]] = [[]]
        self._breaks: list[tuple[int, int]] = []

    def copy(self, start: int, end: int) -> None:
        """These characters are prose, but for colour codes."""
        text = self._document.text
        for match in _BREAK.finditer(text, start, end):
            self._lines[-1] += _composed(text[start : match.start()], start)
            if match["break"]:
                self.line_break(*match.span())
            else:
                self.close(match.end())
            start = match.end()
        self._lines[-1] += _composed(text[start:end], start)

    def respell(self, start: int, end: int, text: str) -> None:
        """These characters stand for the text."""
        self._lines[-1].append(_Piece(start, end, unicodedata.normalize("NFC", text), Role.RESPELT))

    def hide(self, start: int, end: int) -> None:
        """These characters are a word that is not to be read."""
        self._lines[-1].append(_Piece(start, end, PLACEHOLDER, Role.OPAQUE))

    def close(self, end: int) -> None:
        """Emphasis, a link or the like ends here."""
        self._lines[-1].append(_Piece(end, end, "", None))

    def line_break(self, start: int, end: int) -> None:
        """These characters lead to the next line."""
        self._breaks.append((start, end))
        self._lines.append([])

    def finish(self) -> None:
        """Hand the passages to the document, and begin anew."""
        document, held = self._document, list[_Piece]()
        texts = ["".join(piece.text for piece in line) for line in self._lines]
        filled = [number for number, text in enumerate(texts) if text.strip()]
        gaps = joints([texts[at].strip() for at in filled], lambda: document.ranks, document.is_marked_up)
        for number, gap in zip(filled, [*gaps, None], strict=False):
            held += self._lines[number]
            if gap is None:
                document.add(held)
                held = []
            elif not texts[number][-1].isspace():
                held.append(_Piece(*self._breaks[number], gap, Role.BREAK))
        self._lines, self._breaks = [[]], []


def _composed(text: str, offset: int) -> Iterator[_Piece]:
    done = 0
    for cluster in () if unicodedata.is_normalized("NFC", text) else _CLUSTER.finditer(text):
        if (letter := unicodedata.normalize("NFC", cluster[0])) != cluster[0]:
            yield _Piece(offset + done, offset + cluster.start(), text[done : cluster.start()], Role.COPIED)
            yield _Piece(offset + cluster.start(), offset + cluster.end(), letter, Role.RESPELT)
            done = cluster.end()
    yield _Piece(offset + done, offset + len(text), text[done:], Role.COPIED)
