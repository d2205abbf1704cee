"""A parser's output against gold trees: brackets, and with a grammar, satisfied properties."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, tee
from typing import NamedTuple

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.output import PathLike
from pgsolver.tasks.characterize import GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.evaluation.alignment import check_words, in_step
from pgsolver.tasks.evaluation.arc_scores import ArcScores
from pgsolver.tasks.evaluation.parseval import Bootstrap, BracketScores, Comparison, compare, paired_bootstrap
from pgsolver.tasks.evaluation.property_matching import PropertyCounts, PropertyMatcher, PropertyScores
from pgsolver.tasks.evaluation.tokenisation import on_gold_words
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.nodes import Normalised
from pgsolver.trees.results import Tabular
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

_SAMPLE = 100
FEWEST_TO_RESAMPLE = 20  # sentences; with fewer, a bootstrap overstates its confidence

Row = tuple[Sentence, ...]  # the gold sentence, then each parser's


class ParserScores(NamedTuple):
    """`properties` is there when a grammar was given, and `arcs` when the trees are dependency trees."""

    brackets: BracketScores
    properties: PropertyScores | None
    arcs: ArcScores | None


@dataclass(frozen=True)
class Evaluation(Tabular):
    """The test trees' `ParserScores`; with a second parser's output, its scores and a test of the difference.

    The difference is in F1 or, for dependency trees, in LAS without subtypes.
    """

    brackets: BracketScores
    properties: PropertyScores | None = field(repr=False)
    arcs: ArcScores | None
    other: ParserScores | None = field(default=None, repr=False)
    bootstrap: Bootstrap | None = None

    @property
    def parsers(self) -> list[ParserScores]:
        return [ParserScores(self.brackets, self.properties, self.arcs), *([self.other] if self.other else [])]


def evaluate(
    gold: Trees,
    test: Trees,
    other: Trees | None = None,
    *,
    grammar: GrammarLike | None = None,
    mapping: MappingLike = None,
    tagset: PathLike | Tagset | None = None,
    ignore_words: bool = False,
    jobs: Jobs = 1,
) -> Evaluation:
    """Score `test`, and `other` beside it, against `gold`. `mapping` leads from the parsers' tags to the grammar's."""
    if mapping is not None and grammar is None:
        raise PgsolverError("a mapping leads to a grammar's tags, so it needs a grammar: pass -g GRAMMAR")
    outputs = [test] if other is None else [test, other]
    view, gold_sentences = choose_view(sentences_of(gold), tagset)
    sample = list(islice(gold_sentences, _SAMPLE))
    matcher = None if grammar is None else PropertyMatcher(grammar, mapping, sample)
    expected, *copies = tee(chain(sample, gold_sentences), 1 + len(outputs))
    rows = in_step([expected, *map(on_gold_words, copies, map(sentences_of, outputs))])
    totals = [_Totals() for _ in outputs]
    without_gold: list[Sentence] = []
    for batch in map_batches(_Scorer(view, matcher, ignore_words), rows, jobs):
        without_gold += batch.without_gold
        for total, scored in zip(totals, batch.parsers, strict=False):
            total.add(*scored)
    _warn_of_missing(without_gold)
    if not totals[0].brackets.sentences:
        raise PgsolverError("there is no gold tree to score against")
    first = totals[0].scores(matcher)
    if other is None:
        return Evaluation(*first)
    if first.brackets.total.sentences < FEWEST_TO_RESAMPLE:
        warn(f"the bootstrap test cannot be trusted on fewer than {FEWEST_TO_RESAMPLE} sentences")
    second = totals[1].scores(matcher)
    return Evaluation(*first, second, paired_bootstrap(first.arcs or first.brackets, second.arcs or second.brackets))


@dataclass
class _Totals:
    brackets: BracketScores = field(default_factory=BracketScores)
    properties: PropertyCounts = field(default_factory=PropertyCounts)
    arcs: ArcScores = field(default_factory=ArcScores)

    def add(self, comparisons: list[Comparison], properties: PropertyCounts, arcs: ArcScores) -> None:
        for comparison in comparisons:
            self.brackets.add(comparison)
        self.properties.update(properties)
        self.arcs.update(arcs)

    def scores(self, matcher: PropertyMatcher | None) -> ParserScores:
        properties = matcher.scores(self.properties) if matcher else None
        return ParserScores(self.brackets, properties, self.arcs if self.arcs.sentences else None)


def _warn_of_missing(without_gold: list[Sentence]) -> None:
    if without_gold:
        first, more = without_gold[0], len(without_gold) - 1
        rest = f", nor are {more:,} more like it" if more else ""
        warn(f"{first.address}: sentence {first.number} has no gold tree and is not scored{rest}")


class _Batch(NamedTuple):
    """`parsers` is empty if no sentence has a gold tree."""

    without_gold: list[Sentence]
    parsers: list[tuple[list[Comparison], PropertyCounts, ArcScores]]


@dataclass(frozen=True)
class _Scorer:
    """BracketScores a batch of rows, for each parser."""

    view: View
    matcher: PropertyMatcher | None
    ignore_words: bool

    def __call__(self, rows: list[Row]) -> _Batch:
        for right, *parses in rows:
            for parse in parses:
                check_words(right, parse, ignore_words=self.ignore_words)
        without_gold = [row[0] for row in rows if row[0].tree is None]
        if len(without_gold) == len(rows):
            return _Batch(without_gold, [])
        gold, *outputs = zip(*(row for row in rows if row[0].tree), strict=True)
        expected = [self.view.normalise(sentence.tree) for sentence in gold]
        counts = self.matcher.count(gold, outputs) if self.matcher else [PropertyCounts() for _ in outputs]
        scored = zip(outputs, counts, strict=True)
        return _Batch(without_gold, [(self._compare(expected, each), own, _arcs(gold, each)) for each, own in scored])

    def _compare(self, expected: list[Normalised], parses: Sequence[Sentence]) -> list[Comparison]:
        view = self.view.through(self.matcher.test_only_mapping) if self.matcher else self.view
        comparisons = []
        for right, parse in zip(expected, parses, strict=True):
            given = view.normalise(parse.tree) if parse.tree else None
            if given and view.mapping is not None:
                _accept_readings(right, given, view)
            comparisons.append(compare(right, given, self.view))
        return comparisons


def _arcs(gold: Sequence[Sentence], parses: Sequence[Sentence]) -> ArcScores:
    arcs = ArcScores()
    for right, parse in zip(gold, parses, strict=True):
        if right.dependencies is not None:
            arcs.add(right.dependencies, parse)
    return arcs


def _accept_readings(gold: Normalised, test: Normalised, view: View) -> None:
    """Through a mapping, a tag is right when the gold tag is one of its readings."""
    for right, given in zip(gold.words, test.words, strict=True):
        readings = view.readings(given.source.label)
        if right.label in (view.tagset.project(each, view.granularity, phrase=False) for each in readings):
            given.label = right.label
