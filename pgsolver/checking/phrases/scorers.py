"""Scores of phrases from a grammar's verdicts, and from the findings in a treebank's annotation."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

from pgsolver.checking.findings import Finding, Reason
from pgsolver.checking.phrases.pipeline import Doubt
from pgsolver.checking.pipeline import by_sentence
from pgsolver.checking.wording.counts import violation_reason
from pgsolver.plausibility.fitted import ANNOTATION_WEIGHTS


class ViolationScorer:
    """The weight of what a phrase violates, or that the grammar does not describe it."""

    def score(self, candidates: Sequence[Doubt]) -> None:
        for verdict, doubts in by_sentence(candidates).items():
            for doubt, own in zip(doubts, verdict.analysis.characterizations, strict=True):
                if own.category is None:
                    text = f"the grammar has no category {own.production.category}"
                    doubt.add("undescribed", 1.0, partial(Reason, "undescribed", text))
                elif own.violated:
                    doubt.add("violation", math.log1p(own.index.violated_weight), partial(violation_reason, own))


class FindingScorer:
    """A phrase of a dependency tree answers for the surest of some `findings` among its dependents."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._found: dict[int, list[Finding]] = defaultdict(list)
        for finding in sorted(findings, key=lambda own: (own.confidence, own.message)):
            self._found[finding.sentence].append(finding)

    def score(self, candidates: Sequence[Doubt]) -> None:
        for verdict, doubts in by_sentence(candidates).items():
            for finding in self._found.get(verdict.analysis.sentence.number, ()):
                head = verdict.analysis.normalised.words[(verdict.tree.heads[finding.word - 1] or finding.word) - 1]
                score = max(math.log(finding.confidence / (1 - finding.confidence)) - ANNOTATION_WEIGHTS["bias"], 0)
                for doubt in (doubt for doubt in doubts if head in doubt.change.children):
                    doubt.add("annotation", score, partial(Reason, "annotation", finding.message))
