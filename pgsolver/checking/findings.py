"""What the pipeline reports, of prose, of annotation and of suspect phrases alike."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from pgsolver.checking.fingerprints import tree_digest
from pgsolver.formats.treebanks.conll_columns import COLUMNS
from pgsolver.grammar.properties import Property
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.results import Result, Tabular
from pgsolver.trees.sentence import Sentence

VERSION = 1  # This is the version of the JSON.


class CellChange(NamedTuple):
    """One cell of CoNLL-U: that of the word with this ID, in a `column` such as ``DEPREL``."""

    word: int
    column: str
    old: str
    new: str


def cell_changes(old: DependencyTree, new: DependencyTree) -> tuple[CellChange, ...]:
    """The cells in which two trees of the same words differ."""
    return tuple(
        CellChange(word, column, str(before), str(after))
        for word, pair in enumerate(zip(old.tokens, new.tokens, strict=True), 1)
        for column, before, after in zip(COLUMNS[1:], *pair, strict=True)
        if before != after
    )


class TextEdit(NamedTuple):
    """The `old` characters, which begin at this `line` and `column` of a file, give way to `new` ones."""

    line: int
    column: int
    old: str
    new: str


class LikeCase(NamedTuple):
    """`text` has a few words of the sentence at that `address`."""

    address: str
    sent_id: str | None
    text: str


class Reason(NamedTuple):
    """Why a phrase is suspect: what it does was done in `held` of `support` like cases in the treebank.

    `property` names the kind of evidence; only a violation's is a type of property.
    """

    property: str
    text: str
    held: int | None = None
    support: int | None = None

    def __str__(self) -> str:
        return f"{self.property}: {self.text}"


@dataclass(frozen=True)
class Fix(Result):
    """It has a whole corrected line of prose as `text`, or `changes` to cells, or a corrected `tree` in brackets.

    Where prose changes outside the finding's line, or that line is very long, it has `edits` instead of `text`.
    """

    description: str
    text: str | None = None
    changes: tuple[CellChange, ...] = ()
    tree: str | None = None
    edits: tuple[TextEdit, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Finding(Result):
    """`word` counts from 1 in its sentence, and `line` and `column` are where it stands. `span` is the phrase's.

    `property` is None if the finding is only unlikely. `fingerprint` stands for all that the fix was made for.
    In a treebank, findings of one `pattern` are alike, and `like_cases` were annotated as the fix would have it.
    """

    id: str
    file: str | None
    line: int | None
    column: int | None = None
    sentence: int
    sent_id: str | None = None
    word: int
    span: tuple[int, int]
    category: str
    property: Property | None
    message: str
    confidence: float
    fix: Fix | None
    alternatives: tuple[Fix, ...] = ()
    pattern: str | None = None
    like_cases: tuple[LikeCase, ...] = ()
    context: str | None = None
    fingerprint: str = field(repr=False)
    reasons: tuple[Reason, ...] = field(default=(), repr=False)

    @classmethod
    def in_sentence(cls, sentence: Sentence, **fields: Any) -> Self:
        """A finding with the place of a tree."""
        fields |= {"sentence": sentence.number, "sent_id": sentence.identifier, "fingerprint": tree_digest(sentence)}
        return cls(file=sentence.file, line=sentence.line, **fields)


@dataclass(frozen=True)
class Findings(Tabular):
    """The surest first. `silenced` counts those that a baseline holds, and `hidden` those below the cut."""

    findings: tuple[Finding, ...]
    sentences: int
    silenced: int = 0
    hidden: int = 0

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return len(self.findings)
