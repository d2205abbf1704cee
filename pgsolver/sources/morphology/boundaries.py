"""What the segmenter sees of a place between two characters."""

import math
import re
from collections.abc import Callable
from functools import lru_cache

from pgsolver.sources.morphology.lexicon import Lexicon
from pgsolver.sources.tagger.features import hashed
from pgsolver.sources.unknown_words import shape

LEXICAL = 3  # The first features name the whole word, and are sometimes hidden in training.
_WINDOWS = (
    (1, 0),
    (0, 1),
    (1, 1),
    (2, 0),
    (0, 2),
    (2, 1),
    (1, 2),
    (2, 2),
    (3, 0),
    (0, 3),
    (3, 1),
    (1, 3),
    (4, 0),
    (0, 4),
)
_REACH = 24  # Nothing farther away counts, so a very long run of characters takes linear time.
_LONGEST_CLITIC = 3
_LAST_RUN, _FIRST_RUN = re.compile(r"\w*$"), re.compile(r"\w*")
_ADDRESS = re.compile(r"://|www\.|\w@\w")


def outline(chunk: str) -> str:
    """What matters of the next run of characters: whether it starts with a capital, a digit or a mark."""
    return _kind(chunk[:1])


@lru_cache(1 << 12)
def _kind(character: str) -> str:
    return shape(character) if character.isalnum() else character


class BoundaryFeatures:
    """`word_class` gives the usual class of a folded word in lower case, or nothing if it is unknown."""

    def __init__(self, word_class: Callable[[str], str], lexicon: Lexicon) -> None:
        self._class, self._frequency = lru_cache(1 << 16)(word_class), lru_cache(1 << 16)(lexicon.frequency)

    def __call__(self, chunk: str, following: str) -> list[list[int]]:
        """The keys of the place after each character of a run without spaces. `following` outlines the next run."""
        lower = "".join(character.lower()[0] for character in chunk)
        kinds, is_address = "".join(map(_kind, chunk)), bool(_ADDRESS.search(lower))
        rows = []
        for at in range(1, len(chunk) + 1):
            first, last = max(at - _REACH, 0), at + _REACH
            left, right, before, after = lower[first:at], lower[at:last], kinds[first:at], kinds[at:last]
            values = self._of_letters(left, right)
            values += [f"{before[-size:]} {after[:size]}" for size in (1, 2, 4)]
            values += [f"{before[-1]} {after[:1]} {is_address}", f"{before[-4:]} {after[:2]} {following}"]
            values += [f"{left} {right[:2]} {following}", f"{before[0]} {len(left)} {right[:3]} {not following}"]
            rows.append(hashed(f"{number} {value}" for number, value in enumerate(values)))
        return rows

    def _of_letters(self, left: str, right: str) -> list[str]:
        head, tail = _LAST_RUN.search(left)[0], _FIRST_RUN.match(right)[0]  # type: ignore[index]
        known, whole = self._class, self._class(head + tail)
        values = [f"{left} {right}", f"{head} {tail}", f"{head} {right[:5]}"]
        values += [f"{left[-before:] if before else ''} {right[:after]}" for before, after in _WINDOWS]
        values += [left, right, head, tail, f"{head} {right[:2]}", f"{left[-1]} {tail}", f"{head} {len(tail)}"]
        values += [
            f"{known(head)} {known(tail)} {whole} {bool(head)} {bool(tail)}",
            f"{known(left)} {right[:1]} {known(left + right[:1])}",
        ]
        # A short piece may be a clitic if the rest is a word, or is one once another clitic is taken from its far end.
        short_head, short_tail = (piece if len(piece) <= _LONGEST_CLITIC else "*" for piece in (head, tail))
        sizes = range(1, _LONGEST_CLITIC + 1)
        stem = next((f"{tail[-n:]} {own}" for n in sizes if len(tail) > n + 1 and (own := known(tail[:-n]))), "")
        values += [f"{short_head} {known(tail)} {bool(whole)}", f"{short_head} {stem}"]
        stem = next((f"{head[:n]} {own}" for n in sizes if len(head) > n + 1 and (own := known(head[n:]))), "")
        values += [f"{short_tail} {known(head)} {bool(whole)}", f"{short_tail} {stem}"]
        return [
            *values,
            f"{short_head} {self._gain(tail, head + tail)}",
            f"{short_tail} {self._gain(head, head + tail)}",
        ]

    def _gain(self, part: str, whole: str) -> str:
        """How much commoner a part is than the whole, by the word list."""
        own, theirs = self._frequency(part), self._frequency(whole)
        return str(round(math.log(own / theirs))) if own and theirs else f"{bool(own)} {bool(theirs)}"
