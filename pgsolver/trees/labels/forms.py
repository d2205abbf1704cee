"""Forms: templates such as ``[{determiner}+]{stem}[+CASE_{case}]`` that both read and spell labels."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from pgsolver.errors import PgsolverError, suggestion

STEM = "stem"
_MAX_NESTING = 8
_PIECE = re.compile(r"\{([^{}]*)\}|\\(.)|([^\[\]{}\\]+)|(.)", re.DOTALL)


class _Slot(NamedTuple):
    feature: str


# A list is a part in square brackets, which may be left out.
_Parts = list["str | _Slot | _Parts"]


class Form:
    """`spellings` lists what may fill each slot; a slot with no spellings takes any text."""

    def __init__(self, template: str, spellings: Mapping[str, Collection[str]]) -> None:
        self._spellings = spellings
        self._parts = _parse(template)
        self._slots = list(_slots(self._parts))
        for feature in self._slots:
            if feature not in spellings:
                raise PgsolverError(
                    f"the form {template!r} has no feature {feature!r}: {suggestion(feature, spellings)}"
                )

    @property
    def features(self) -> frozenset[str]:
        return frozenset(self._slots) - {STEM}

    def read(self, label: str) -> dict[str, str] | None:
        """What fills each slot in a label of this form. A feature that is marked twice keeps its first mark."""
        # Most labels fail this test, which spares compiling the pattern.
        if STEM in self._required and not any(stem in label for stem in self._spellings[STEM]):
            return None
        match = self._pattern.fullmatch(label)
        if match is None:
            return None
        filled: dict[str, str] = {}
        for feature, text in zip(self._slots, match.groups(), strict=True):
            if text:
                filled.setdefault(feature, text)
        return filled

    def spell(self, filled: Mapping[str, str]) -> str | None:
        """The label with these slots filled, or None if this form cannot say just that."""
        return _spell(self._parts, filled) if self.features >= filled.keys() - {STEM} else None

    @cached_property
    def _required(self) -> frozenset[str]:
        return frozenset(part.feature for part in self._parts if isinstance(part, _Slot))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(self._expression(self._parts))

    def _expression(self, parts: _Parts) -> str:
        pieces = []
        for part in parts:
            if isinstance(part, str):
                pieces.append(re.escape(part))
            elif isinstance(part, _Slot):
                longest_first = sorted(self._spellings[part.feature], key=len, reverse=True)
                pieces.append(f"({'|'.join(map(re.escape, longest_first)) or '.+?'})")
            else:
                pieces.append(f"(?:{self._expression(part)})?")
        return "".join(pieces)


def _parse(template: str) -> _Parts:
    stack: list[_Parts] = [[]]
    for piece in _PIECE.finditer(template):
        feature, escaped, text, mark = piece.groups()
        if feature is not None:
            stack[-1].append(_Slot(feature))
        elif mark is None:
            stack[-1].append(escaped or text)
        elif mark == "[" and len(stack) <= _MAX_NESTING:
            stack.append([])
        elif mark == "]" and len(stack) > 1:
            optional = stack.pop()
            stack[-1].append(optional)
        else:
            raise PgsolverError(f"the form {template!r} has a stray {mark!r}")
    if len(stack) > 1:
        raise PgsolverError(f"the form {template!r} has a '[' that is never closed")
    return stack[0]


def _slots(parts: _Parts) -> Iterator[str]:
    for part in parts:
        if isinstance(part, _Slot):
            yield part.feature
        elif isinstance(part, list):
            yield from _slots(part)


def _spell(parts: _Parts, filled: Mapping[str, str]) -> str | None:
    label = ""
    for part in parts:
        text: str | None
        if isinstance(part, str):
            text = part
        elif isinstance(part, _Slot):
            text = filled.get(part.feature)
        else:
            text = _spell(part, filled) if any(feature in filled for feature in _slots(part)) else ""
        if text is None:
            return None
        label += text
    return label
