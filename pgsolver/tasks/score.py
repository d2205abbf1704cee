"""How well a corpus satisfies a grammar."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from pgsolver.errors import PgsolverError, warn
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Index
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.default_grammar import grammar_for
from pgsolver.tasks.score_by_file import named_inputs, score_by_file
from pgsolver.tasks.verdict_counts import Judging, Scores, VerdictCounts
from pgsolver.tasks.workers.dispatch import Jobs
from pgsolver.trees.sentence import Sentence

if TYPE_CHECKING:
    from pgsolver.tasks.parsing.model import ModelLike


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
    estimate: bool = False,
    model: ModelLike | None = None,
    neural: bool = False,
    language: str | None = None,
) -> Scores:
    """Count the satisfied and violated properties of a corpus: per type, per category and per property.

    Without a `grammar`, it takes the shipped core grammar that fits the trees, and says which in a warning.
    With ``by="file"``, `trees` is a list of inputs, or a dictionary of them by name; each is a path or some trees.
    The result then also has the scores of each, in `by_file`, and the properties on which they differ.

    With `estimate`, a parser's `model` judges how accurate the trees are, and the result has an `estimated_f1`. The
    default is the shipped model of the trees' language, or of `language`; with `neural`, its neural counterpart.
    """
    if by not in (None, "file"):
        raise PgsolverError(f"by must be 'file' or None, not {by!r}; the other tables come from to_frame(by)")
    judges = Judges(estimate, model, neural, language)
    if by == "file":
        inputs = named_inputs(trees)
        checker, judge, sentences = judges.with_checker(inputs[0][1] if inputs else (), grammar, mapping)
        inputs[:1] = [(name, sentences) for name, _ in inputs[:1]]
        return score_by_file(checker, inputs, jobs, judge)
    paths = sum(isinstance(item, str | os.PathLike) for item in trees) if isinstance(trees, list | tuple) else 0
    checker, judge, sentences = judges.with_checker(trees, grammar, mapping)
    scoring = Scoring(checker, jobs, max(paths, 1), judge)
    scoring.add(sentences)
    return scoring.scores


class Judges(NamedTuple):
    """The arguments of `score` that choose a model. To name one is to ask for its estimate."""

    estimate: bool
    model: ModelLike | None
    neural: bool
    language: str | None

    def with_checker(
        self, trees: Trees, grammar: GrammarLike | None, mapping: MappingLike, say: Callable[[str], None] = warn
    ) -> tuple[Checker, Judging | None, Iterator[Sentence]]:
        """Also all the sentences again. Where no core grammar fits them, the model's own grammar serves."""
        if not (self.estimate or self.neural or self.model is not None):
            chosen, sentences = grammar_for(trees, grammar, mapping, say)
            return Checker(chosen, mapping), None, sentences
        from pgsolver.tasks.estimation.judge import Judge, judge_for  # This loads numba.

        model, sentences = judge_for(sentences_of(trees), self.model, self.neural, self.language)
        chosen, sentences = grammar_for(sentences, grammar, mapping, say, lambda: model.grammar)
        checker = Checker(chosen, mapping)
        return checker, Judge(model, checker.mapping), sentences


class Scoring:
    """One pass over a corpus, by `add` or `index_rows`; then its `scores`, which pool so many `inputs`."""

    def __init__(self, checker: Checker, jobs: Jobs, inputs: int = 1, judge: Judging | None = None) -> None:
        self._judge = judge
        self._checker = checker
        self._jobs = jobs
        self._inputs = inputs
        self._counts = VerdictCounts()

    def add(self, trees: Trees) -> None:
        for counts in self._checker.map(partial(VerdictCounts.of, judge=self._judge), trees, self._jobs):
            self._counts.update(counts)

    def index_rows(self, trees: Trees, per_phrase: bool) -> Iterator[IndexRow]:
        for rows, counts in self._checker.map(partial(_index_rows, per_phrase, self._judge), trees, self._jobs):
            self._counts.update(counts)
            yield from rows

    @cached_property
    def scores(self) -> Scores:
        scores = self._counts.scores(self._checker.grammar)
        for caveat in scores.estimate.caveats if scores.estimate else ():
            warn(caveat)
        return replace(scores, inputs=self._inputs)


def _index_rows(
    per_phrase: bool, judge: Judging | None, analyses: list[Analysis]
) -> tuple[list[IndexRow], VerdictCounts]:
    rows = []
    for analysis in analyses:
        place = analysis.sentence.number, analysis.sentence.address
        if per_phrase:
            rows += [IndexRow(*place, phrase.span, phrase.category, phrase.index) for phrase in analysis.phrases]
        else:
            rows.append(IndexRow(*place, (0, len(analysis.normalised.words)), None, analysis.index))
    return rows, VerdictCounts.of(analyses, judge)
