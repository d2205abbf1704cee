"""The phrases most likely to be wrong, found without gold trees."""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from pgsolver.errors import PgsolverError, warn
from pgsolver.grammar.selection import plain_grammar
from pgsolver.tasks.analysis import Analysis
from pgsolver.tasks.checking import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.suspicion.reasons import Reason
from pgsolver.tasks.suspicion.signals import (
    Alternative,
    Clue,
    HeadSignal,
    ProductionSignal,
    Signal,
    counted_signal,
    size_clues,
    violation_clues,
)
from pgsolver.tasks.workers.dispatch import Jobs
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import Node, View

if TYPE_CHECKING:
    from pgsolver.tasks.parsing.model import ModelLike

# A logistic regression on two parsers' errors in the CRAFT development set: `benchmarks/suspects.py --fit` prints it.
# "undescribed" is not fitted, since those parsers know no category that the grammar lacks.
HEAD_WEIGHTS = {
    "bias": -2.7,
    "words": 0.4,
    "children": -1.1,
    "attachment": 1.8,
    "coordination": 1.5,
    "adjacency": 0.7,
    "word adjacency": 0.4,
    "left edge": 0.5,
    "bracketing": 0.4,
    "projection": 0.5,
    "government": 0.5,
    "tagging": 1.1,
    "violation": 1.9,
    "undescribed": 2.0,
}
# Not fitted. A regression gives "succession" no weight, but it orders the unseen productions and says what is odd.
PLAIN_WEIGHTS = {"bias": -2.6, "production": 0.2, "succession": 0.3, "violation": 1.5, "undescribed": 2.0}
# With a model: `benchmarks/weights.py --fit` prints these. The grammar's clues keep a share of their weights.
MODEL_WEIGHTS = {"bias": -0.52, "support": 0.66}
GRAMMAR_SHARE = 0.15

_MOST_REASONS = 3
_TELLING = 0.4  # the log-odds that a clue must add to be given as a further reason
_TELLING_BESIDE_MODEL = 0.2
_SAMPLE = 500  # sentences by which a grammar recognises its own treebank


@dataclass(frozen=True, slots=True)
class Suspect:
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
class Ranking:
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


class _Batch(NamedTuple):
    suspects: list[Suspect]
    totals: Counter[str]


@dataclass(frozen=True)
class Ranker:
    """Adds up the clues of its signals. Another source of doubt is one more signal, with weights for its clues."""

    view: View
    counted: HeadSignal | ProductionSignal | None
    signals: tuple[Signal, ...]
    weights: Mapping[str, float]
    top: int
    telling: float = _TELLING

    def clues(self, analysis: Analysis) -> dict[Node, list[Clue]]:
        clues = defaultdict(list)
        for signal in (self.counted, *self.signals) if self.counted else self.signals:
            for clue in signal(analysis):
                clues[clue.phrase].append(clue)
        return clues

    def rank(self, analyses: list[Analysis]) -> _Batch:
        scored = (
            (self._score(clues), analysis, clues) for analysis in analyses for clues in self.clues(analysis).values()
        )
        best = heapq.nlargest(self.top, scored, key=lambda item: item[0])
        words = {id(analysis): tuple(analysis.words) for _, analysis, _ in best}
        suspects = [self._suspect(score, analysis, clues, words[id(analysis)]) for score, analysis, clues in best]
        parsed = [analysis for analysis in analyses if analysis.sentence.tree is not None]
        totals = Counter(
            sentences=len(analyses),
            phrases=sum(len(analysis.characterizations) for analysis in analyses),
            left_out=sum(map(self.counted.leaves_out, parsed)) if self.counted else 0,
        )
        return _Batch(suspects, totals)

    def _log_odds(self, clue: Clue) -> float:
        return self.weights[clue.name] * clue.value

    def _score(self, clues: list[Clue]) -> float:
        log_odds = self.weights["bias"] + sum(map(self._log_odds, clues))
        return 1 / (1 + math.exp(-log_odds))

    def _suspect(self, score: float, analysis: Analysis, clues: list[Clue], words: tuple[str, ...]) -> Suspect:
        ranked = sorted((clue for clue in clues if clue.reason), key=self._log_odds, reverse=True)
        telling = [*ranked[:1], *(clue for clue in ranked[1:] if self._log_odds(clue) >= self.telling)]
        phrase, sentence = clues[0].phrase, analysis.sentence
        return Suspect(
            sentence=sentence.number,
            address=sentence.address,
            span=(phrase.start, phrase.end),
            category=self.view.category_label(phrase.source.label),
            score=score,
            reasons=tuple(islice(_reasons(telling), _MOST_REASONS)),
            children=tuple((child.label, child.start, child.end) for child in phrase.children),
            sentence_words=words,
            tree=phrase.source,
            preferred=next((clue.alternative() for clue in clues if clue.alternative), None),
        )


def _reasons(clues: Iterable[Clue]) -> Iterator[Reason]:
    """The two adjacency properties mostly make the same point, so only the stronger is given."""
    given = set()
    for clue in clues:
        point = clue.name.removeprefix("word ")
        if clue.reason and point not in given:
            given.add(point)
            yield clue.reason()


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
    checker, ranker, sentences = prepare(trees, grammar, model=model, top=top, mapping=mapping, leave_out=leave_out)
    kept: list[Suspect] = []
    totals: Counter[str] = Counter()
    for batch in checker.map(ranker.rank, sentences, jobs):
        totals.update(batch.totals)
        kept += batch.suspects
        if len(kept) > 2 * top:
            kept = _best(kept, top)
    lexicalized = isinstance(ranker.counted, HeadSignal)
    return Ranking(tuple(_best(kept, top)), totals["sentences"], totals["phrases"], totals["left_out"], lexicalized)


def _best(found: list[Suspect], top: int) -> list[Suspect]:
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
    sample = list(islice(sentences, _SAMPLE))
    counted = counted_signal(checker, whole.grammar.head_counts, sample, leave_out)
    if isinstance(counted, HeadSignal):
        ranker = Ranker(checker.view, counted, (size_clues, violation_clues), HEAD_WEIGHTS, top)
    else:
        ranker = Ranker(checker.view, counted, (violation_clues,), PLAIN_WEIGHTS, top)
    if model is not None:
        from pgsolver.tasks.suspicion.support import ModelSignal

        weights = {name: GRAMMAR_SHARE * weight for name, weight in ranker.weights.items()} | MODEL_WEIGHTS
        signals: tuple[Signal, ...] = (*ranker.signals, ModelSignal(model, checker))
        ranker = replace(ranker, signals=signals, weights=weights, telling=_TELLING_BESIDE_MODEL)
    elif isinstance(counted, ProductionSignal):
        warn("the grammar has no counts of heads; one induced with --lexicalize finds errors much better")
    elif counted is None:
        warn("the grammar has no counts, so only its violations are ranked; one induced with --lexicalize does better")
    return checker, ranker, chain(sample, sentences)
