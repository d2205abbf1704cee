"""How well a corpus satisfies a grammar."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Literal, NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Index
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees
from pgsolver.tasks.default_grammar import grammar_for
from pgsolver.tasks.score_by_file import named_inputs, score_by_file
from pgsolver.tasks.verdict_counts import Scores, VerdictCounts
from pgsolver.tasks.workers.dispatch import Jobs


class IndexRow(NamedTuple):
    """The graded index of one phrase or, with no category, of one sentence."""

    sentence: int
    address: str
    span: tuple[int, int]
    category: str | None
    grade: Index


def score(
    trees: Trees,
    grammar: GrammarLike | None = None,
    *,
    mapping: MappingLike = None,
    jobs: Jobs = 1,
    by: Literal["file"] | None = None,
) -> Scores:
    """Count the satisfied and violated properties of a corpus: per type, per category and per property.

    Without a `grammar`, it takes the shipped core grammar that fits the trees, and says which in a warning.
    With ``by="file"``, `trees` is a list of inputs, or a dictionary of them by name; each is a path or some trees.
    The result then also has the scores of each, in `by_file`, and the properties on which they differ.
    """
    if by not in (None, "file"):
        raise PgsolverError(f"by must be 'file' or None, not {by!r}; the other tables come from to_frame(by)")
    if by == "file":
        inputs = named_inputs(trees)
        chosen, sentences = grammar_for(inputs[0][1] if inputs else (), grammar, mapping)
        inputs[:1] = [(name, sentences) for name, _ in inputs[:1]]
        return score_by_file(Checker(chosen, mapping), inputs, jobs)
    paths = sum(isinstance(item, str | os.PathLike) for item in trees) if isinstance(trees, list | tuple) else 0
    chosen, sentences = grammar_for(trees, grammar, mapping)
    scoring = Scoring(Checker(chosen, mapping), jobs, inputs=max(paths, 1))
    scoring.add(sentences)
    return scoring.scores


class Scoring:
    """One pass over a corpus, by `add` or `index_rows`; then its `scores`, which pool so many `inputs`."""

    def __init__(self, checker: Checker, jobs: Jobs, inputs: int = 1) -> None:
        self._checker = checker
        self._jobs = jobs
        self._inputs = inputs
        self._counts = VerdictCounts()

    def add(self, trees: Trees) -> None:
        for counts in self._checker.map(VerdictCounts.of, trees, self._jobs):
            self._counts.update(counts)

    def index_rows(self, trees: Trees, per_phrase: bool) -> Iterator[IndexRow]:
        for rows, counts in self._checker.map(partial(_index_rows, per_phrase), trees, self._jobs):
            self._counts.update(counts)
            yield from rows

    @cached_property
    def scores(self) -> Scores:
        return replace(self._counts.scores(self._checker.grammar), inputs=self._inputs)


def _index_rows(per_phrase: bool, analyses: list[Analysis]) -> tuple[list[IndexRow], VerdictCounts]:
    rows = []
    for analysis in analyses:
        place = analysis.sentence.number, analysis.sentence.address
        if per_phrase:
            rows += [IndexRow(*place, phrase.span, phrase.category, phrase.index) for phrase in analysis.phrases]
        else:
            rows.append(IndexRow(*place, (0, len(analysis.normalised.words)), None, analysis.index))
    return rows, VerdictCounts.of(analyses)
