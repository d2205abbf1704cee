"""Which markup a file of prose has."""

import re
from collections.abc import Iterable

MARKDOWN, LATEX = "markdown", "latex"
FORMATS = ("text", MARKDOWN, LATEX)
_NAMES = {
    MARKDOWN: re.compile(r".*\.(md|markdown|mdown|[qr]md)(\.gz)?", re.IGNORECASE | re.DOTALL),
    LATEX: re.compile(r".*\.(tex|ltx)(\.gz)?", re.IGNORECASE | re.DOTALL),
}
_SIGNS = {MARKDOWN: ("```", "~~~"), LATEX: (r"\documentclass", r"\begin{", r"\section{")}


def markup_named(file: str) -> str | None:
    """The markup that a file's name shows."""
    return next((markup for markup, name in _NAMES.items() if name.fullmatch(file)), None)


def markup_of(lines: Iterable[str], file: str | None, format: str | None) -> str | None:
    """Unless the `format` or the file's name tells, the first line that only a markup would have does."""
    named = format if format in _NAMES else markup_named(file or "")
    return named or next((name for line in lines for name, signs in _SIGNS.items() if line.startswith(signs)), None)
