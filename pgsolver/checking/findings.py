"""What the pipeline reports, of prose, of annotation and of suspect phrases alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import Any, NamedTuple, Self

from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.grammar.properties import Property
from pgsolver.trees.results import Result, Tabular
from pgsolver.trees.sentence import Sentence

VERSION = 1  # This is the version of the JSON.


class CellChange(NamedTuple):
    """One cell of CoNLL-U: that of the word with this ID, in a `column` such as ``DEPREL``."""

    word: int
    column: str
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
    """It has a whole corrected line of prose as `text`, or `changes` to cells, or a corrected `tree` in brackets."""

    description: str
    text: str | None = None
    changes: tuple[CellChange, ...] = ()
    tree: str | None = None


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
        fields |= {"sentence": sentence.number, "sent_id": sentence.identifier, "fingerprint": fingerprint(sentence)}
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


def selected(found: Iterable[Finding], sentences: int, baseline: Findings, top: int | None, least: float) -> Findings:
    """The `top` findings that the baseline lacks, or else those with the `least` confidence or more."""
    known, seen, unique = {finding.id for finding in baseline}, Counter[str](), []
    for finding in sorted(found, key=lambda own: (own.sentence, own.word)):
        # A sentence that occurs again gets other identifiers, so that each of its findings can be chosen alone.
        unique.append(replace(finding, id=digest(finding.id, seen[finding.id])) if seen[finding.id] else finding)
        seen[finding.id] += 1
    fresh = sorted((finding for finding in unique if finding.id not in known), key=lambda own: -own.confidence)
    shown = fresh[:top] if top else [finding for finding in fresh if finding.confidence >= least]
    return Findings(tuple(shown), sentences, len(unique) - len(fresh), len(fresh) - len(shown))


def digest(*parts: object) -> str:
    """Short, and the same on every machine."""
    return blake2b("\n".join(map(str, parts)).encode(errors="replace"), digest_size=5).hexdigest()


def fingerprint(sentence: Sentence) -> str:
    """It changes with any word or annotation of the sentence, but not with its comments or its layout."""
    if sentence.dependencies:
        return digest(*map(tuple, sentence.dependencies.tokens))
    return digest(sentence.tree and to_brackets(sentence.tree))
