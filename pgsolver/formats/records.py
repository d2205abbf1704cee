"""Results as JSON and CSV."""

import csv
import json
import re
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from tempfile import SpooledTemporaryFile
from typing import Any, TextIO

Record = dict[str, Any]
# Pairs are taken one by one, so a later value may be a total of the records before it.
Document = Mapping[str, Any] | Iterable[tuple[str, Any]]

_HELD, _HELD_BACK = 1 << 20, 1 << 13
_ON_ONE_LINE = json.JSONEncoder(ensure_ascii=False, allow_nan=False)
_INDENTED = json.JSONEncoder(ensure_ascii=False, allow_nan=False, indent=2)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CONTROLS = re.compile("[\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff]")


class Spool:
    """A list of records that waits in a temporary file until the document comes to it."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_HELD, "w+", encoding="utf-8", newline="\n")  # noqa: SIM115
        weakref.finalize(self, self._file.close)  # After an error, the document never comes to it.

    def extend(self, records: Iterable[object]) -> None:
        for record in records:
            self._file.write(f"{_json(record)}\n")

    def texts(self) -> Iterator[str]:
        with self._file:
            self._file.seek(0)
            yield from (line[:-1] for line in self._file)


def rounded_share(share: float, digits: int) -> float:
    """A share that is not exactly 0 or 1 never rounds to either, so that a single violation still shows."""
    step = 10.0**-digits
    return round(min(max(share, step), 1 - step) if 0 < share < 1 else share, digits)


def write_json(document: Document, stream: TextIO) -> None:
    """An iterator or a `Spool` among the values is written as a list, a record to a line, as the records come."""
    # The start is held back, so that a fault near the start of the input leaves no broken document.
    pending, separator, held = "{", "", _HELD_BACK
    for key, value in document.items() if isinstance(document, Mapping) else document:
        pending += f"{separator}\n  {_json(key)}: "
        if isinstance(value, Iterator | Spool):
            opening = "["
            for text in value.texts() if isinstance(value, Spool) else map(_json, value):
                pending, opening = f"{pending}{opening}\n    {text}", ","
                if len(pending) > held:
                    stream.write(pending)
                    pending, held = "", 0
            pending += "[]" if opening == "[" else "\n  ]"
        else:
            pending += _json(value, _INDENTED).replace("\n", "\n  ")
        separator = ","
    stream.write(f"{pending}\n}}\n")


def _json(value: object, encoder: json.JSONEncoder = _ON_ONE_LINE) -> str:
    return _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", encoder.encode(value))


def write_csv(columns: Sequence[str], records: Iterable[Mapping[str, Any]], stream: TextIO) -> None:
    """An absent value is an empty cell. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(record.get(column)) for column in columns] for record in records)


def _inert(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
