"""A run of prose, with the place in its file of each character."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple


class Role(Enum):
    """How some characters of a file are read."""

    COPIED = auto()  # They stand for themselves, one by one.
    RESPELT = auto()  # Together they stand for other text, as an entity or a decomposed letter does.
    OPAQUE = auto()  # They are one word of which nothing is known, such as code or a formula.
    BREAK = auto()  # They end a line and indent the next.


class Run(NamedTuple):
    """The prose from `at` to the next run comes from the source's characters ``[start, end)``."""

    at: int
    start: int
    end: int
    role: Role


class Origin(NamedTuple):
    """`source` has the whole lines that a passage is in. What lies between two `runs` is markup.

    Where markup closes before a character of the prose, `closings` has the place in the source after it.
    """

    source: str
    runs: Sequence[Run]
    closings: Mapping[int, int]
    is_marked_up: bool


class Passage(NamedTuple):
    """One or more sentences: composed, unwrapped and without markup. They begin on this `line`."""

    text: str
    file: str | None = None
    line: int = 1
    read_from: Origin | None = None

    @property
    def origin(self) -> Origin:
        """A text that was not read from a document is its own source."""
        return self.read_from or Origin(self.text, [Run(0, 0, len(self.text), Role.COPIED)], {}, False)

    def run_at(self, offset: int) -> tuple[Run, int]:
        """The run that holds a character of the text, and the offset at which that run ends."""
        runs = self.origin.runs
        following = bisect_right(runs, offset, key=attrgetter("at"))
        return runs[following - 1], runs[following].at if following < len(runs) else len(self.text)

    def extent(self, offset: int) -> tuple[int, int]:
        """The characters of the source that one of the text comes from."""
        run, _ = self.run_at(offset)
        start = run.start + offset - run.at
        return (start, start + 1) if run.role is Role.COPIED else (run.start, run.end)

    def position(self, place: int) -> tuple[int, int]:
        """The line and the column, both from 1, of a place in the source."""
        source = self.origin.source
        return self.line + source.count("\n", 0, place), place - source.rfind("\n", 0, place)

    def is_opaque(self, start: int, end: int) -> bool:
        """Whether any of these characters stands for code, a formula or the like."""
        return any(self.run_at(offset)[0].role is Role.OPAQUE for offset in range(start, end))
