"""A finding as a maintainer reviews it: the tree as it is, and as each fix would leave it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pgsolver.checking.findings import Finding, Findings, Fix
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.grammar.analysis import Analysis
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.fixing.splices import Refusal, with_changes
from pgsolver.trees.sentence import Sentence


class Case(NamedTuple):
    """`after` runs parallel to the finding's fix and its alternatives."""

    finding: Finding
    before: Analysis
    after: list[Analysis]


class Review(NamedTuple):
    """`baseline` holds the findings that were rejected earlier."""

    findings: Findings
    cases: list[Case]
    baseline: Findings


def cases_of(
    findings: Findings, sentences: Mapping[int, Sentence], mended: Mapping[Fix, Sentence], checker: Checker
) -> Iterator[Case]:
    for finding in findings:
        sentence = sentences[finding.sentence]
        try:
            fixed = [_fixed(sentence, fix, mended) for fix in (finding.fix, *finding.alternatives) if fix]
        except Refusal:
            fixed = []
        before, *after = checker.analyse([sentence, *fixed])
        yield Case(finding, before, after)


def _fixed(sentence: Sentence, fix: Fix, mended: Mapping[Fix, Sentence]) -> Sentence:
    if fix in mended:
        return mended[fix]
    if fix.tree is not None:
        return Sentence(parse_brackets(fix.tree))
    assert sentence.dependencies is not None
    return Sentence.of(with_changes(sentence.dependencies, fix.changes))
