"""Numbers, users' text and tables on a terminal."""

import os
import re
import sys
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import PurePath
from typing import Literal

from rich.cells import cell_len

# Controls and bidirectional overrides in a file must not steer the terminal.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]")
_LEFT_TO_RIGHT_MARK = "\u200e"

ABSENT = "–"


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def width(text: str) -> int:
    """The columns that text takes: wide characters count two, and combining ones none."""
    return len(text) if text.isascii() else cell_len(text)


def shortened(text: str, most: int = 48) -> str:
    """At most so many columns. A letter keeps its combining marks."""
    if width(text) <= most:
        return text
    end = bisect_right(range(len(text) + 1), most - 1, key=lambda end: width(text[:end])) - 1
    return text[:end].rstrip() + "…"


@lru_cache(1 << 14)
def direction(text: str) -> Literal["ltr", "rtl"] | None:
    """That of the first letter; figures and punctuation have none."""
    for kind in map(unicodedata.bidirectional, text):
        if kind in ("L", "R", "AL"):
            return "ltr" if kind == "L" else "rtl"
    return None


def fenced(text: str) -> str:
    """Right-to-left text between two invisible marks, or a terminal would reverse the columns next to it as well."""
    return f"{_LEFT_TO_RIGHT_MARK}{text}{_LEFT_TO_RIGHT_MARK}" if _RIGHT_TO_LEFT.search(text) else text


def short_address(address: str, most: int = 32) -> str:
    """``file:line`` without the folders, if they make it too long for a table."""
    return address if len(address) <= most else PurePath(address).name


def percent(share: float | None, digits: int = 1) -> str:
    """A share that is not exactly 0 or 1 never rounds to either: one violation in a million still shows."""
    return ABSENT if share is None else f"{figure(100 * share, digits)}%"


def figure(percentage: float | None, digits: int = 2) -> str:
    """A percentage without its sign. It reads 0 or 100 only if it is exactly that."""
    if percentage is None:
        return ABSENT
    step = 10.0**-digits
    if 0 < percentage < step:
        return f"<{step:.{digits}f}"
    if 100 - step < percentage < 100:
        return f">{100 - step:.{digits}f}"
    return f"{percentage:.{digits}f}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def heading(text: str) -> str:
    """Bold on a terminal."""
    return f"\x1b[1m{text}\x1b[0m" if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else text


def unstyled(text: str) -> str:
    """For a file or a string, whatever standard output is."""
    return text.replace("\x1b[1m", "").replace("\x1b[0m", "")


def table(header: Sequence[str], rows: Iterable[Sequence[str | int]], align: str) -> Iterator[str]:
    """The lines of a table. `align` has ``<`` or ``>`` for each column. No cell is ever cut or wrapped."""
    cells = [[_cell(value) for value in row] for row in (header, *rows)]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]

    def line(row: list[str]) -> str:
        padded = [
            cell + " " * (room - width(cell)) if side == "<" else " " * (room - width(cell)) + cell
            for cell, room, side in zip(row, widths, align, strict=True)
        ]
        return ("  " + "  ".join(padded)).rstrip()

    yield heading(line(cells[0]))
    yield from map(line, cells[1:])


def _cell(value: str | int) -> str:
    return f"{value:,}" if isinstance(value, int) else fenced(printable(value))
