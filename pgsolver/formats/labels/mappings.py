"""Mapping files: a table with a label and its readings on each row, as an editor or a spreadsheet saves it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.decoding import read_text, source_name
from pgsolver.formats.labels.tagsets import shipped_tagsets
from pgsolver.formats.output import PathLike
from pgsolver.formats.shipped import DATA
from pgsolver.trees.labels.mapping import Mapping

FORMAT = 1
_SHIPPED = DATA / "mappings"
_MAX_EXPANSIONS = 100_000
_VERSION = re.compile(r"#\s*pgsolver mapping (\d{1,9})\b")
_COMMENT = re.compile(r'"?#(?![\t,;"])')  # a `#` alone in its cell is the Penn tag
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)  # Excel's
_FIRST_CELL = re.compile(r'[\s,;]*(?:"[^"]*"|[^\s,;|]+)[ \xa0]*([\t,;|])')
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069\ufeff]")
_BETWEEN_READINGS = re.compile(r"\s+(?:[|/]|or)\s+|(?:(?<=\w)|(?<=\w\$))[,;|](?![^{}]*\})|\s+")
_ARROW = re.compile(r"^(?:-+>|=>?|→)\s+")
_ALTERNATIVES = re.compile(r"\{([^{}]*,[^{}]*)\}")
_LABEL_TITLES = frozenset({"from", "source", "label", "tag", "pos", "stanford", "ptb"})
_READING_TITLES = frozenset({"to", "target", "reading", "readings", "mapped", "maps"})


class _Row(NamedTuple):
    line: int
    cells: list[str]


def shipped_mappings() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.tsv"))


def shipped_mapping(source: str, target: str) -> str | None:
    """The name of the shipped mapping from one tagset to another, if there is one."""
    name = f"{source}-to-{target}"
    return name if name in shipped_mappings() else None


def load_mapping(name: PathLike, encoding: str | None = None) -> Mapping:
    """A shipped mapping by its name, or a user's by its path."""
    if isinstance(name, str) and name in shipped_mappings():
        return _parse(read_text(_SHIPPED / f"{name}.tsv"), name, name)
    if isinstance(name, str) and re.fullmatch(r"[\w-]*", name) and not Path(name).is_file():
        raise PgsolverError(f"no mapping or file is named {name!r}: {suggestion(name, shipped_mappings())}")
    return _parse(read_text(name, encoding), Path(name).name, source_name(name))


def _parse(text: str, name: str, file: str) -> Mapping:
    rows = list(_rows(text, file))
    # Whatever stands above a header is the table's title.
    start = next((index + 1 for index, row in enumerate(rows[:5]) if _is_header(row.cells)), 0)
    titles = list(map(_title, rows[start - 1].cells)) if start else []
    if not rows[start:]:
        raise PgsolverError("this mapping is empty: each row should hold a label and then its readings", file, 1)
    label_column, ignored = _columns(titles, rows[start:])
    table: dict[str, dict[str, None]] = {}
    for line, cells in rows[start:]:
        label = cells[label_column] if label_column < len(cells) else ""
        written = [cell for column, cell in enumerate(cells) if cell and column not in ignored]
        if not label:
            raise PgsolverError("this row has no label: repeat the label on each of its rows", file, line)
        if not written or len(label.split()) > 1:
            cause = f"expected one label and then its readings, with the same separator on every row; found {label!r}"
            raise PgsolverError(cause + ("" if written else " alone"), file, line)
        for pattern in filter(None, _BETWEEN_READINGS.split(_ARROW.sub("", " ".join(written)))):
            table.setdefault(label, {}).update(dict.fromkeys(_expand(pattern, file, line)))
    tagsets = [title for title in titles if title in shipped_tagsets()]
    source, target = tagsets if len(tagsets) == 2 else (None, None)
    return Mapping(name, tuple((label, tuple(readings)) for label, readings in table.items()), source, target)


def _rows(text: str, file: str) -> Iterator[_Row]:
    lines: list[tuple[int, str]] = []
    delimiter = None
    for number, line in enumerate(_INVISIBLE.sub("", text).split("\n"), 1):
        if (version := _VERSION.match(line)) and int(version[1]) > FORMAT:
            raise PgsolverError(f"version {version[1]} is newer than this pgsolver reads; upgrade it", file, number)
        if not lines and (hint := _SEPARATOR_HINT.fullmatch(line)):
            delimiter = hint[1]
        elif line.strip() and not _COMMENT.match(line.lstrip()):
            lines.append((number, line))
    delimiter = delimiter or _delimiter([line for _, line in lines])
    for number, line in lines:
        try:
            cells = line.split() if delimiter is None else _cells(line, delimiter)
        except csv.Error as error:
            cause = f'cannot read this row ({error}); a quotation mark as a label is written """"'
            raise PgsolverError(cause, file, number) from None
        if any(cells):
            yield _Row(number, cells)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        if delimiter != "\t":
            raise
        cells = line.split("\t")  # typed by hand, with a bare quotation mark as a label
    return [cell.strip() for cell in cells]


def _delimiter(lines: list[str]) -> str | None:
    """The mark that follows the first cell on most rows; None where spaces do."""
    marks = Counter(match[1] for line in lines if (match := _FIRST_CELL.match(line)))
    mark, rows = marks.most_common(1)[0] if marks else (None, 0)
    return mark if 2 * rows >= len(lines) else None


def _title(cell: str) -> str:
    """The word by which a header's cell is known: "Source tag" is ``source``, and "Reading 2" is ``reading``."""
    return re.split(r"[\s_\d]", cell.lower())[0]


def _is_header(cells: list[str]) -> bool:
    known = {*_LABEL_TITLES, *_READING_TITLES, *shipped_tagsets()}
    return len(known.intersection(map(_title, cells))) >= 2  # one would not do: TO and POS are tags too


def _columns(titles: list[str], rows: list[_Row]) -> tuple[int, set[int]]:
    """The labels' column, and the columns that hold no readings: a header may name some for notes."""
    named = [column for column, title in enumerate(titles) if title in _LABEL_TITLES]
    tagsets = [column for column, title in enumerate(titles) if title in shipped_tagsets()]
    indent = min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows)
    targeted = not _READING_TITLES.isdisjoint(titles)
    label = min(named if named and targeted else named + tagsets, default=indent)
    others = set(range(len(titles))) - {*named, *tagsets}
    return label, {label, *(column for column in others if titles[column] not in ("", *_READING_TITLES))}


def _expand(pattern: str, file: str, line: int) -> list[str]:
    """``NOUN{,+CASE_{NOM,ACC}}`` stands for NOUN, NOUN+CASE_NOM and NOUN+CASE_ACC, as in a shell."""
    readings: list[str] = []
    pending = [pattern]
    for _ in range(_MAX_EXPANSIONS):
        if not pending:
            return readings
        text = pending.pop()
        if group := _ALTERNATIVES.search(text):
            pending += [text[: group.start()] + choice + text[group.end() :] for choice in group[1].split(",")[::-1]]
        elif len(text) > 1 and ("{" in text or "}" in text):
            raise PgsolverError(f"braces in {pattern!r} should pair up around alternatives, as in {{A,B}}", file, line)
        elif text:
            readings.append(text)
    raise PgsolverError(f"{pattern[:60]!r} stands for too many readings", file, line)
