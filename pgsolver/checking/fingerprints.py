"""What a fix was made for, so that it is applied there after other edits, and nowhere else."""

import re
from collections import defaultdict
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple, Self

from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.trees.sentence import Sentence

_FORM = re.compile(r"(?s)(.*?)(?:-(\d{1,9})\+(\d{1,9}):(\w+))?(?:#(\d{1,9})/(\d{1,9}))?")


def digest(*parts: object) -> str:
    """Short, and the same on every machine."""
    return blake2b("\n".join(map(str, parts)).encode(errors="replace"), digest_size=5).hexdigest()


def tree_digest(sentence: Sentence) -> str:
    """It changes with any word or annotation of the sentence, but not with its comments or its layout."""
    if sentence.dependencies:
        return digest(*map(tuple, sentence.dependencies.tokens))
    return digest(sentence.tree and to_brackets(sentence.tree))


class Fingerprint(NamedTuple):
    """The digest of a tree or of a line, which has this `rank` among so many identical `twins` in its file.

    Of a wrapped sentence, `whole` is the digest of that line with so many more `above` and `below`.
    """

    own: str
    above: int = 0
    below: int = 0
    whole: str = ""
    rank: int = 1
    twins: int = 1

    @classmethod
    def of_lines(cls, lines: Sequence[str], row: int) -> Self:
        """That of one of a sentence's lines, counted from 0."""
        return cls(digest(lines[row]), row, len(lines) - row - 1, digest(*lines) if len(lines) > 1 else "")

    @classmethod
    def read(cls, text: str) -> Self:
        """The reverse of `str`."""
        match = _FORM.fullmatch(text)
        assert match is not None
        own, above, below, whole, rank, twins = match.groups()
        return cls(own, int(above or 0), int(below or 0), whole or "", int(rank or 1), int(twins or 1))

    def __str__(self) -> str:
        wrapped = f"-{self.above}+{self.below}:{self.whole}" if self.whole else ""
        return self.own + wrapped + (f"#{self.rank}/{self.twins}" if self.twins > 1 else "")

    def among(self, alike: Sequence[int], place: int) -> Self:
        """With the rank of its place among those of its twins."""
        return self._replace(rank=alike.index(place) + 1, twins=len(alike))

    def found_among(self, alike: Sequence[int], place: int | None) -> int | None:
        """Which of today's twins it is. If one has come or gone, only the one that has kept its place is sure."""
        if len(alike) == self.twins and 0 < self.rank <= self.twins:
            return alike[self.rank - 1]
        return place if place in alike else None


class LineIndex:
    """The lines of a file, by their fingerprints."""

    def __init__(self, lines: Sequence[str]) -> None:
        self._lines, self._numbers = lines, defaultdict(list)
        for number, line in enumerate(lines, 1):
            self._numbers[digest(line)].append(number)

    def alike(self, fingerprint: Fingerprint) -> list[int]:
        """The numbers of the lines that fit it."""
        own, above, below, whole, *_ = fingerprint
        numbers = self._numbers.get(own, [])
        if not whole:
            return numbers
        return [at for at in numbers if at > above and digest(*self._lines[at - 1 - above : at + below]) == whole]
