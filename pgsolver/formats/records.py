"""Results as JSON and CSV."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

Record = dict[str, Any]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CONTROLS = re.compile("[\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff]")


def write_json(document: Mapping[str, Any], stream: TextIO) -> None:
    text = json.dumps(document, ensure_ascii=False, indent=2, allow_nan=False)
    stream.write(_CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text) + "\n")


def write_csv(columns: Sequence[str], records: Iterable[Mapping[str, Any]], stream: TextIO) -> None:
    """An absent value is an empty cell. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(record.get(column)) for column in columns] for record in records)


def _inert(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
