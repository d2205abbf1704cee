"""Which line breaks only wrap a paragraph, and which end a sentence that has no full stop."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from pgsolver.trees.spelling import key_of
from pgsolver.trees.whole_words import STOPS, is_abbreviation

_STOP = rf"[{STOPS}][\s\"'”’»)\]]*"
_ENDED, _INNER_STOP = re.compile(rf"{_STOP}$"), re.compile(rf"\w\w{_STOP}\s\w")
_ITEM = re.compile(r"(?:[-*+•–]|\d{1,2}[.)])\s")
_HYPHENATED = re.compile(r"\w[-‐]$")
_FIRST_WORD = re.compile(r"\W*(\w*)")
_PAUSES = ",،(“«"
_NEVER_LAST = 6  # So many of a language's commonest words are articles, prepositions and conjunctions.
_NEVER_NAMES = 64  # So many of them have a capital only at the start of a sentence.
_FULL = 0.85  # Not every tool fills a line to the last column.


class _Break(NamedTuple):
    """What the two lines at a break show. A line `is_full` if the next word would hardly have fitted on it."""

    is_stopped: bool
    is_full: bool
    continues: bool
    begins: bool
    is_item: bool


def joints(lines: Sequence[str], ranks: Callable[[], Mapping[str, int]], presumed: bool) -> list[str | None]:
    """What stands for each break of a block: a space, nothing after a hyphen, or None where a passage ends.

    `ranks` gives those of the language's commonest words. In a markup language, wrapping is `presumed`.
    """
    if len(lines) < 2:
        return []
    width = max((len(line) for line in lines if " " in line), default=0)
    # Where every line starts in lower case, that says nothing.
    is_cased = not all(_first_word(line).islower() for line in lines[:9])
    breaks = [_read(*pair, width, is_cased or presumed, ranks) for pair in pairwise(lines)]
    unstopped = [own for own in breaks if not own.is_stopped and not own.is_item]
    is_sure = 3 * sum(own.continues for own in unstopped) >= len(unstopped) > 0
    full = sum(own.is_full for own in unstopped) / max(len(unstopped), 1)
    has_stops = bool(_ENDED.search(lines[-1][-20:]))
    is_likely = (has_stops and full >= 0.75) or (full >= 0.5 and any(map(_INNER_STOP.search, lines)))

    def is_wrap(own: _Break) -> bool:
        if own.is_item and not (is_sure and own.is_full and not own.is_stopped):
            return False
        if own.is_stopped or own.continues:
            return own.continues
        if presumed:
            return is_sure or not own.begins
        return own.is_full and (is_sure or (is_likely and not own.begins))

    pairs = zip(breaks, lines, strict=False)
    return [("" if _HYPHENATED.search(line[-2:]) else " ") if is_wrap(own) else None for own, line in pairs]


def _first_word(line: str) -> str:
    match = _FIRST_WORD.match(line)
    return match[1] if match else ""


def _read(line: str, following: str, width: int, is_cased: bool, ranks: Callable[[], Mapping[str, int]]) -> _Break:
    last, first = line.rsplit(None, 1)[-1], _first_word(following)
    is_full = len(line) + 1 + len(following.split(None, 1)[0]) > _FULL * width
    is_lower, is_item = is_cased and first.islower(), bool(_ITEM.match(following))
    if _ENDED.search(line[-20:]) or (is_item and line.endswith(":")):
        return _Break(True, is_full, is_lower or is_abbreviation(last), False, is_item)
    is_common = len(first) > 1 and first.istitle() and ranks().get(key_of(first), _NEVER_NAMES) < _NEVER_NAMES
    dangles = ranks().get(key_of(last), _NEVER_LAST + 1) <= _NEVER_LAST
    begins = is_common and not dangles
    continues = is_lower or (dangles and not is_common) or line[-1] in _PAUSES or bool(_HYPHENATED.search(last))
    return _Break(False, is_full, continues, begins, is_item)
