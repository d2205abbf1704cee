"""A change to the prose of a passage, as the least change to its source. Markup and all other bytes stay."""

import re
import unicodedata
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise

from pgsolver.formats.prose.passage import Passage, Role
from pgsolver.formats.treebanks.source import Splice
from pgsolver.trees.spelling import COMBINING, shared_ending

_TOKEN = re.compile(rf"(?s)[\w{COMBINING}]+|.")
_HARMLESS = re.compile(rf"(?:[^\W_]|[{COMBINING} '’,.;:?،؛؟-])*")  # No markup gives these a meaning inside a line.


def splices_for(passage: Passage, start: int, old: str, new: str, is_reordering: bool) -> list[Splice] | None:
    """What turns the text `old`, which begins at `start`, into `new`. None if that would disturb the markup."""
    changes = [Splice(start + first, start + last, text) for first, last, text in _changes(old, new)]
    if not changes or (is_reordering and _has_markup(passage, changes[0].start, changes[-1].end + 1)):
        return None
    found: list[Splice] = []
    for change in changes:
        options = [own for variant in _variants(passage.text, change) if (own := _in_source(passage, variant))]
        if not options:
            return None
        # Lines are joined only if there is no other way.
        found += min(options, key=lambda own: passage.origin.source.count("\n", own[0].start, own[-1].end))
    return found if all(one.end <= other.start for one, other in pairwise(found)) else None


def _changes(old: str, new: str) -> Iterator[Splice]:
    """Words are compared, and then the letters of those that differ."""
    before, after = _TOKEN.findall(old), _TOKEN.findall(new)
    for kind, start, end, first, last in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if kind != "equal":
            offset, lost, gained = len("".join(before[:start])), "".join(before[start:end]), "".join(after[first:last])
            head = shared_ending(lost[::-1], gained[::-1])
            tail = shared_ending(lost[head:], gained[head:])
            yield Splice(offset + head, offset + len(lost) - tail, gained[head : len(gained) - tail])


def _variants(text: str, change: Splice) -> Iterator[Splice]:
    """A word may be deleted with the space on either side, and of a doubled word either may go."""
    yield change
    start, end, new = change
    if new or " " not in text[start:end]:
        return
    while start and text[start - 1] == text[end - 1]:
        start, end = start - 1, end - 1
    while True:
        if " " in (text[start], text[end - 1]):
            yield Splice(start, end, "")
        if text[start] != text[end : end + 1]:
            return
        start, end = start + 1, end + 1


def _follows_markup(passage: Passage, offset: int) -> bool:
    return 0 < offset < len(passage.text) and passage.extent(offset - 1)[1] < passage.extent(offset)[0]


def _has_markup(passage: Passage, start: int, end: int) -> bool:
    return any(_follows_markup(passage, offset) for offset in range(start, end))


def _outside(passage: Passage, offset: int) -> int:
    """The place before a character that is after any markup that closes there, and before any that opens."""
    return passage.origin.closings.get(offset, passage.extent(offset - 1)[1]) if offset else passage.extent(0)[0]


def _in_source(passage: Passage, change: Splice) -> list[Splice] | None:
    origin, text, (start, end, new) = passage.origin, passage.text, _in_whole_runs(passage, change)
    if origin.is_marked_up and not _HARMLESS.fullmatch(change.text):
        return None
    if unicodedata.is_normalized("NFD", origin.source) and not unicodedata.is_normalized("NFC", origin.source):
        new = unicodedata.normalize("NFD", new)
    if start == end:
        # An ending goes inside the markup of its word, and so does a prefix. A new word goes outside.
        if new != new.strip():
            place = _outside(passage, start)
        else:
            is_ending = start == len(text) or bool(text[start - 1 : start].strip())
            place = passage.extent(start - 1)[1] if is_ending else passage.extent(start)[0]
        return [Splice(place, place, new)]
    is_enclosed = all(_follows_markup(passage, at) or at in origin.closings or not at for at in (start, end))
    if passage.is_opaque(start, end) or _has_markup(passage, start + 1, end) or (is_enclosed and not new.strip()):
        return None
    first, last = passage.extent(start)[0], passage.extent(end - 1)[1]
    if new.endswith(" ") and end in origin.closings:
        return [Splice(first, last, new.rstrip()), Splice(origin.closings[end], origin.closings[end], " ")]
    for run, _ in map(passage.run_at, range(start, end)):
        new = new.replace(" ", origin.source[run.start : run.end], 1) if run.role is Role.BREAK else new
    return [Splice(first, last, new)]


def _in_whole_runs(passage: Passage, change: Splice) -> Splice:
    """A letter that is written with several characters is replaced whole."""
    text, (start, end, _) = passage.text, change
    if start < len(text) and (run := passage.run_at(start)[0]).role is not Role.COPIED:
        start = run.at
    if end and (found := passage.run_at(end - 1))[0].role is not Role.COPIED:
        end = found[1]
    return Splice(start, end, text[start : change.start] + change.text + text[change.end : end])
