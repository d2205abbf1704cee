"""The phrases most likely to be wrong, found without gold trees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import TYPE_CHECKING

from pgsolver.checking import stages
from pgsolver.checking.findings import Reason
from pgsolver.checking.phrases.counted import HeadScorer, ProductionScorer, counted_scorer
from pgsolver.checking.phrases.pipeline import Alternative, Doubt, PhrasePipeline
from pgsolver.checking.phrases.scorers import FindingScorer
from pgsolver.checking.pipeline import Scorer
from pgsolver.checking.thresholds import SAMPLE
from pgsolver.errors import PgsolverError, warn
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.selection import plain_grammar
from pgsolver.sources.interface import no_progress
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.workers.dispatch import Jobs
from pgsolver.trees.results import Result, Tabular
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

if TYPE_CHECKING:
    from pgsolver.tasks.parsing.model import ModelLike


@dataclass(frozen=True, slots=True)
class Suspect(Result):
    """`score` runs from 0 to 1. `tree` is the phrase as its file has it; `children` are labels with their spans.

    `preferred` is the analysis of the solver, if a model was given.
    """

    sentence: int
    address: str
    span: tuple[int, int]
    category: str
    score: float
    reasons: tuple[Reason, ...]
    children: tuple[tuple[str, int, int], ...] = field(repr=False)
    sentence_words: tuple[str, ...] = field(repr=False)
    tree: Tree = field(repr=False)
    preferred: Alternative | None = field(default=None, repr=False)

    @property
    def words(self) -> tuple[str, ...]:
        return self.sentence_words[slice(*self.span)]


@dataclass(frozen=True)
class Ranking(Tabular):
    """The most suspect phrases first. `left_out` counts the sentences that were judged without their own counts."""

    suspects: tuple[Suspect, ...]
    sentences: int
    phrases: int
    left_out: int
    lexicalized: bool

    def __iter__(self) -> Iterator[Suspect]:
        return iter(self.suspects)

    def __len__(self) -> int:
        return len(self.suspects)


@dataclass(frozen=True)
class Ranker:
    """The pipeline's findings as suspects. `counted` is its scorer of counts, if it has one."""

    pipeline: PhrasePipeline
    counted: HeadScorer | ProductionScorer | None

    def rank(self, analyses: list[Analysis]) -> tuple[list[Suspect], Counter[str]]:
        """The suspects of a batch, and its totals."""
        found = []
        for verdict, errors in self.pipeline(analyses).items():
            words, address = tuple(verdict.analysis.words if errors else ()), verdict.analysis.sentence.address
            for finding, choice in errors:
                phrase, alternative = choice.candidates[0].change, choice.candidates[0].alternative
                children = tuple((child.label, child.start, child.end) for child in phrase.children)
                place = finding.sentence, address, finding.span, finding.category
                preferred = alternative() if alternative else None
                found.append(
                    Suspect(*place, finding.confidence, finding.reasons, children, words, phrase.source, preferred)
                )
        left_out = sum(self.counted.leaves_out(own) for own in analyses if own.sentence.tree) if self.counted else 0
        phrases = sum(len(analysis.characterizations) for analysis in analyses)
        return found, Counter(sentences=len(analyses), phrases=phrases, left_out=left_out)


def suspects(
    trees: Trees,
    grammar: GrammarLike | None = None,
    *,
    model: ModelLike | None = None,
    top: int = 20,
    mapping: MappingLike = None,
    leave_out: bool | None = None,
    jobs: Jobs = 1,
) -> Ranking:
    """The `top` most surprising phrases, each with its reasons. Only those are kept in memory.

    A sentence that the grammar was induced from is judged without its own counts; `leave_out` says so for all or none.
    A parser `model` adds how little its candidates support each phrase, and stands in for a missing `grammar`.
    """
    checker, ranker, sentences = prepare(
        trees, grammar, model=model, top=top, mapping=mapping, leave_out=leave_out, jobs=jobs
    )
    kept, totals = list[Suspect](), Counter[str]()
    for found, counts in checker.map(ranker.rank, sentences, jobs):
        totals.update(counts)
        kept = best_of([*kept, *found], top)
    lexicalized = isinstance(ranker.counted, HeadScorer)
    return Ranking(tuple(kept), totals["sentences"], totals["phrases"], totals["left_out"], lexicalized)


def best_of(found: list[Suspect], top: int) -> list[Suspect]:
    """The sort is stable, so ties stay in the corpus's order."""
    return sorted(found, key=lambda suspect: -suspect.score)[:top]


def prepare(
    trees: Trees,
    grammar: GrammarLike | None,
    *,
    top: int,
    model: ModelLike | None = None,
    mapping: MappingLike = None,
    leave_out: bool | None = None,
    jobs: Jobs = 1,
) -> tuple[Checker, Ranker, Iterator[Sentence]]:
    """The sharpest ranker that the grammar and the model allow, the checker that feeds it, and the sentences."""
    if top < 1:
        raise PgsolverError(f"the number of suspects to list must be 1 or more, not {top}")
    if model is not None:
        from pgsolver.tasks.parsing.model import as_model

        model = as_model(model)
        grammar = model.grammar if grammar is None else grammar
    if grammar is None:
        raise PgsolverError("suspects needs a grammar, a model or both")
    whole = Checker(grammar, mapping)
    checker = Checker(plain_grammar(whole.grammar), whole.mapping)
    sentences = sentences_of(trees)
    sample = list(islice(sentences, SAMPLE))
    analyses = checker.analyse(sample)
    counted = counted_scorer(whole.grammar, checker.view, analyses, leave_out)
    is_own = counted is not None and sum(counted.leaves_out(own) for own in analyses if own.sentence.tree) == SAMPLE
    sharper: Scorer[Doubt] | None = None
    if model is not None:
        from pgsolver.checking.phrases.parser import ModelScorer

        sharper = ModelScorer(model, checker.view)
    elif checker.view.kind.marks_heads and is_own:  # Such a treebank is large enough for `check` to learn from.
        from pgsolver.tasks.check_trees import treebank_findings  # This loads numba.

        sample += sentences
        sharper = FindingScorer(treebank_findings(sample, None, None, None, no_progress, jobs)[0])
    elif counted is None:
        warn("the grammar has no counts, so only its violations are ranked; one induced with --lexicalize does better")
    elif whole.grammar.head_counts is None:
        warn("the grammar has no counts of heads; one induced with --lexicalize finds errors much better")
    return checker, Ranker(stages.for_phrases(checker.view, top, counted, sharper), counted), chain(sample, sentences)
