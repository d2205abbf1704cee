"""A parser model as a source of doubt: how little its candidates support a phrase, and what it would have instead."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Protocol

from pgsolver.checking.findings import Reason
from pgsolver.checking.phrases.pipeline import Alternative, Doubt
from pgsolver.checking.pipeline import by_sentence
from pgsolver.errors import PgsolverError
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility.fitted import PROPERTY_WEIGHTS
from pgsolver.plausibility.learned.lattice import LONGEST, Lattice
from pgsolver.plausibility.learned.support import Support, supports
from pgsolver.plausibility.learned.weights import LearnedWeights, prior, rescored
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.objective import Objective, Violations
from pgsolver.solver.parse import choose_trees
from pgsolver.sources.interface import PhraseSource
from pgsolver.trees.candidates import Candidate, Candidates, phrases_of, tree_of
from pgsolver.trees.kinds import PHRASE_STRUCTURE
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.pooling import anchored
from pgsolver.trees.view import View

_FLOOR = 0.01  # the probability that stands for a phrase which the candidates do not offer


class PhraseModel(Protocol):
    """What is asked of a trained model."""

    @property
    def grammar(self) -> Grammar: ...

    @property
    def weights(self) -> LearnedWeights | None: ...

    @property
    def chart(self) -> PhraseSource: ...


class ModelScorer:
    """The model parses each sentence afresh, from its words alone."""

    def __init__(self, model: PhraseModel, theirs: View) -> None:
        own, self._source = model.grammar.view, model.chart
        if own.tagset.name != theirs.tagset.name:
            raise PgsolverError(f"the model has tagset {own.tagset.name}, and the grammar {theirs.tagset.name}")
        self._source.prepare()
        self._model, self._theirs = model, theirs
        self._view = replace(own, keep_empty=False).through(theirs.mapping)
        self._objective = Objective([Violations(Characterizer(model.grammar), PROPERTY_WEIGHTS["phrases"])])

    def __reduce__(self) -> tuple[object, ...]:
        return ModelScorer, (self._model, self._theirs)

    def score(self, candidates: Sequence[Doubt]) -> None:
        sentences = by_sentence(candidates)
        self._source.read_ahead(
            verdict.analysis.words for verdict in sentences if len(verdict.analysis.words) <= LONGEST
        )
        for verdict, doubts in sentences.items():
            self._score(verdict.analysis, doubts)

    def _score(self, analysis: Analysis, doubts: Sequence[Doubt]) -> None:
        sentence = analysis.sentence
        sentence.require(PHRASE_STRUCTURE, "a model judges phrase structure, not dependencies")
        if sentence.tree is None or not 0 < len(analysis.words) <= LONGEST:
            return
        normalised = self._view.normalise(sentence.tree)
        if normalised.words[0].source.position is not None and _has_crossings(normalised):
            return
        spans = _spans(normalised)
        support, candidates = self._weigh(self._source.candidates(analysis.words), list(spans.values()))
        if candidates.backed_off:
            return
        opinion = _Opinion(candidates, self._objective)
        by_source = {id(node.source): span for node, span in spans.items()}
        for doubt in doubts:
            if span := by_source.get(id(doubt.change.source)):
                doubt.add("support", _surprise(support[span].children), partial(_reason, span, support[span]))
                doubt.alternative = partial(opinion.around, span.start, span.end)

    def _weigh(self, candidates: Candidates, tree: Sequence[Candidate]) -> tuple[dict[Candidate, Support], Candidates]:
        """The support of the tree's phrases, and the candidates as `parse` gives them to the solver."""
        lattice, weights = Lattice.of(candidates.spans, candidates.best), self._model.weights
        if weights is None:
            return supports(lattice, lattice.posteriors(prior(lattice)), tree), anchored(candidates)
        posteriors = lattice.posteriors(weights.of_parts(candidates.words, lattice))
        return supports(lattice, posteriors, tree), rescored(candidates, lattice, posteriors)


class _Opinion:
    """The solver's tree, found only if one of the sentence's phrases is shown."""

    def __init__(self, candidates: Candidates, objective: Objective) -> None:
        self._candidates, self._objective = candidates, objective

    @cached_property
    def _tree(self) -> tuple[Candidate, ...]:
        return choose_trees(self._candidates.spans, self._objective).solutions[0].tree

    def around(self, start: int, end: int) -> Alternative:
        """The smallest span of the tree that has a phrase and holds these words, with all that is in it."""
        words = self._candidates.words
        holding = (phrase for phrase, _ in phrases_of(self._tree) if phrase.start <= start and end <= phrase.end)
        first, last = next((phrase.span for phrase in holding), (0, len(words)))
        tree = tree_of(words, [node for node in self._tree if first <= node.start and node.end <= last])
        return Alternative((first, last), tree.children[0] if len(tree.children) == 1 else tree)


def _spans(normalised: Normalised) -> dict[Node, Candidate]:
    spans = {word: Candidate(word.label, word.start, word.end, 0) for word in normalised.words}
    for phrase in normalised.phrases:
        level = spans[phrase.children[0]].level + 1 if len(phrase.children) == 1 else 1
        spans[phrase] = Candidate(phrase.label, phrase.start, phrase.end, level)
    return spans


def _has_crossings(normalised: Normalised) -> bool:
    return any(
        sum(child.end - child.start for child in own.children) != own.end - own.start for own in normalised.phrases
    )


def _surprise(probability: float) -> float:
    """The log odds against, kept finite."""
    return math.log((1 + _FLOOR - probability) / (probability + _FLOOR))


def _reason(phrase: Candidate, support: Support) -> Reason:
    if not support.bracket:
        return Reason("support", f"the model offers no {phrase.label} over these words")
    given = f"the model gives {phrase.label} over these words {_chance(support.bracket)}"
    return Reason("support", f"{given}, and {_chance(support.children)} with these children")


def _chance(probability: float) -> str:
    return "under 1%" if probability < 0.01 else "over 99%" if probability > 0.99 else f"{probability:.0%}"
