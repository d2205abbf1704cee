"""Findings as `check --json` stores them, for `--baseline` and for `fix`."""

import json
from typing import Any, TypeVar

from pgsolver.checking.findings import VERSION, CellChange, Finding, Findings, Fix, LikeCase, TextEdit
from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import read_text, source_name
from pgsolver.formats.output import PathLike

T = TypeVar("T")
_CELL = "column", "from", "to"
FindingsLike = Findings | PathLike


def as_findings(findings: FindingsLike) -> Findings:
    """A stored finding has no `property`, and only its `id` must be there."""
    if isinstance(findings, Findings):
        return findings
    file = source_name(findings)
    try:
        document = json.loads(read_text(findings))
    except json.JSONDecodeError as error:
        raise PgsolverError(f"not the JSON that `check --json` writes: {error.msg}", file, error.lineno) from None
    except RecursionError:
        raise PgsolverError("not the JSON that `check --json` writes: it is nested too deep", file) from None
    if not isinstance(document, dict) or not isinstance(document.get("findings"), list):
        raise PgsolverError("not the JSON that `check --json` writes: it has no list of findings", file)
    if document.get("version", VERSION) != VERSION:
        raise PgsolverError(
            f"the findings have version {document['version']!r}, and this pgsolver reads {VERSION}", file
        )
    found = []
    for number, record in enumerate(document["findings"], 1):
        try:
            found.append(_finding(record))
        except ValueError as error:
            raise PgsolverError(f"finding {number}: {error}", file) from None
    return Findings(tuple(found), 0)


def _field(record: Any, key: str, kind: type[T], required: bool = False) -> T | None:
    if not isinstance(record, dict):
        raise ValueError("expected an object in braces")
    value = record.get(key)
    if (value is None and not required) or type(value) is kind:
        return value
    raise ValueError(f"{key!r} is missing" if value is None else f"{key!r} has the wrong type")


def _finding(record: Any) -> Finding:
    fix = _field(record, "fix", dict)
    return Finding(
        id=_field(record, "id", str, required=True) or "",
        file=_field(record, "file", str),
        line=_field(record, "line", int),
        column=_field(record, "column", int),
        sentence=_field(record, "sentence", int) or 0,
        sent_id=_field(record, "sent_id", str),
        word=_field(record, "word", int) or 0,
        span=(0, 0),
        category=_field(record, "category", str) or "",
        property=None,
        message=_field(record, "message", str) or "",
        confidence=record["confidence"] if type(record.get("confidence")) in (int, float) else 0,
        fix=None if fix is None else _fix(fix),
        context=_field(record, "context", str),
        like_cases=tuple(
            LikeCase(_field(case, "address", str) or "", _field(case, "sent_id", str), _field(case, "text", str) or "")
            for case in _field(record, "like_cases", list) or ()
        ),
        fingerprint=_field(record, "fingerprint", str) or "",
    )


def _fix(record: Any) -> Fix:
    changes = tuple(
        CellChange(_field(cell, "word", int, True) or 0, *(_field(cell, key, str, True) or "" for key in _CELL))
        for cell in _field(record, "changes", list) or ()
    )
    edits = tuple(
        TextEdit(
            *(_field(edit, key, int, True) or 0 for key in ("line", "column")),  # type: ignore[arg-type]
            *(_field(edit, key, str, True) or "" for key in ("from", "to")),
        )
        for edit in _field(record, "edits", list) or ()
    )
    description, text, tree = (_field(record, key, str) for key in ("description", "text", "tree"))
    return Fix(description or "", text, changes, tree, edits)
