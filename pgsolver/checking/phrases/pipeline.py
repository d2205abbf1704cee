"""The most suspect phrases of a batch of trees, with the reasons for each."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from pgsolver.checking.findings import Finding, Reason
from pgsolver.checking.fingerprints import digest
from pgsolver.checking.pipeline import Candidate, Choice, Pipeline
from pgsolver.checking.thresholds import MOST_REASONS
from pgsolver.checking.violations import Verdict, Violation, verdict_of
from pgsolver.grammar.analysis import Analysis
from pgsolver.trees.nodes import Node
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View


class Alternative(NamedTuple):
    """What a parser would have over the words ``[span[0], span[1])``, which hold those of a suspect."""

    span: tuple[int, int]
    tree: Tree


@dataclass(eq=False)
class Doubt(Candidate[Verdict, Node]):
    """That a phrase is wrong. Few are ever shown, so the `reasons` for its scores are worded on demand."""

    reasons: dict[str, Callable[[], Reason]] = field(default_factory=dict)
    alternative: Callable[[], Alternative] | None = None

    def add(self, name: str, score: float, reason: Callable[[], Reason]) -> None:
        """Note a score with its reason."""
        self.scores[name], self.reasons[name] = score, reason


class EveryPhrase:
    """Proposes that any phrase be changed, without saying how. Scorers get all a sentence's phrases in turn."""

    def propose(self, verdict: Verdict, violations: Sequence[Violation]) -> list[Node]:
        return verdict.analysis.normalised.phrases


@dataclass
class PhrasePipeline(Pipeline[Analysis, Verdict, Node, Doubt]):
    """Keeps the `top` phrases of a batch. A further reason must add the `telling` amount to the log odds."""

    view: View
    top: int
    telling: float

    def verdicts(self, batch: Sequence[Analysis]) -> list[Verdict]:
        return [verdict_of(analysis, self.view) for analysis in batch]

    def candidates(self, changes: Sequence[tuple[Verdict, Node]]) -> list[Doubt]:
        return [Doubt(*change) for change in changes]

    def select(self, candidates: dict[Verdict, list[Doubt]]) -> Iterator[Choice[Verdict, Doubt]]:
        scored = (doubt for doubt in chain.from_iterable(candidates.values()) if doubt.scores)
        for doubt in heapq.nlargest(self.top, scored, key=attrgetter("confidence")):
            yield Choice(doubt.verdict, None, doubt.confidence, [doubt])

    def finding(self, choice: Choice[Verdict, Doubt]) -> Finding:
        [doubt], sentence = choice.candidates, choice.verdict.analysis.sentence
        phrase, weights = doubt.change, self.calibration.weights
        amounts = {name: weights[name] * doubt.scores[name] for name in doubt.reasons}
        ranked = sorted(amounts, key=amounts.__getitem__, reverse=True)
        points: dict[str, str] = {}
        for name in (*ranked[:1], *(name for name in ranked[1:] if amounts[name] >= self.telling)):
            # The two kinds of adjacency mostly make the same point, so only the stronger is given.
            points.setdefault(name.removeprefix("word "), name)
        reasons = tuple(doubt.reasons[name]() for name in list(points.values())[:MOST_REASONS])
        return Finding.in_sentence(
            sentence, id=digest(sentence.number, phrase.start, phrase.end, phrase.label), word=phrase.start + 1,
            span=(phrase.start, phrase.end), category=self.view.category_label(phrase.source.label), property=None,
            message="; ".join(map(str, reasons)), confidence=choice.confidence, fix=None, reasons=reasons,
        )  # fmt: skip
