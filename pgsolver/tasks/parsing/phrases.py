"""Phrase-structure parsing: the sources offer candidates, and the solver chooses among them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import ClassVar

from pgsolver.errors import PgsolverError
from pgsolver.formats.text.tokeniser import Tokeniser
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.objective import Bracket, Objective, Penalty, Required, Shallow, Violations
from pgsolver.solver.parse import choose_trees
from pgsolver.solver.search import WORK
from pgsolver.sources.interface import (
    ChunkSource,
    PhraseSource,
    ViterbiSource,
)
from pgsolver.tasks.parsing.demands import offered, tree_with
from pgsolver.tasks.parsing.input import Form, Item, Sentences, Text, segmented_words, text_items
from pgsolver.tasks.parsing.model import Model
from pgsolver.tasks.parsing.parses import Parse, ParseTotals
from pgsolver.tasks.parsing.setup import Setup
from pgsolver.trees.candidates import Candidate, Candidates, Span, spans_of, tree_of
from pgsolver.trees.pooling import anchored, joined, pooled


class PhraseParser:
    """The `models` offer candidates; the `chunker` only narrows their charts."""

    formats: ClassVar[tuple[str, ...]] = ("brackets", "xml", "chunks")
    by_beam = False

    def __init__(self, setup: Setup) -> None:
        self._first, self.view, self.demands, self.options = setup.models[:1], setup.view, setup.demands, setup.options
        charts = [model for model in setup.models if model.kind.gives == "phrases"]
        chunkers = [model for model in setup.models if model.kind.gives == "chunks"]
        if charts and len(chunkers) > 1:
            raise PgsolverError("only one chunker can narrow a chart")
        self.models, self.chunker = charts or chunkers, chunkers[0] if charts and chunkers else None
        for model in self.models:
            self._offering(model)
        self.violations = setup.grammar and Violations(
            Characterizer(setup.grammar), setup.scale, setup.demands.hard, setup.seen_as
        )
        self._reweighs = setup.scale > 0 and not setup.options.viterbi

    def _offering(self, model: Model) -> Callable[..., Candidates]:
        if self.options.viterbi:
            return model.parser_as(ViterbiSource, "has no Viterbi mode").viterbi
        return model.parser_as(PhraseSource).candidates

    def items(self, texts: Iterable[Text], form: Form, split: bool) -> Iterator[Item]:
        return text_items(texts, form, next(map(_tokeniser, self._first), None), split)

    def count_unknown(self, item: Item, totals: ParseTotals) -> None:
        for model in self._first:
            totals.count_words(item.words, model.parser.knows)
            tags = (model.grammar.view.tag_label(tag) for choices in item.tags or () for tag in choices)
            totals.unknown_tags.update(tag for tag in tags if tag not in model.tags)

    def __call__(self, items: list[Item]) -> list[tuple[Parse, bool]]:
        for model in self.models:
            model.parser.read_ahead(item.words[slice(*span)] for item in items for span in _sentence_spans(item, []))
        offers = [self._offer(item) if item.words else None for item in items]
        if violations := self.violations:
            violations.characterizer.prepare(violations.relabelled(offer[0].best) for offer in offers if offer)
        return [
            self._choose(item, *offer) if offer else (Parse((item.place,)), False)
            for item, offer in zip(items, offers, strict=True)
        ]

    def _penalties(self, item: Item) -> list[Penalty]:
        """What the objective takes from a tree's expected correct brackets."""
        penalties: list[Penalty] = [self.violations] if self.violations else []
        if not item.rivals and all(model.kind.gives == "chunks" for model in self.models):
            penalties.append(Shallow())
        return penalties

    def _offer(self, item: Item) -> tuple[Candidates, Sequence[Candidate]]:
        """The candidates for the solver, and the sources' own tree."""
        required = [bracket.span for bracket in self.demands.required(item.place.number)]
        tags = None
        if item.tags and self.models:
            tags = [list(map(self.models[0].grammar.view.tag_label, choices)) for choices in item.tags]
        sentences = _sentence_spans(item, required)
        found = [
            [self._from_model(model, item.words, tags, required, span) for span in sentences] for model in self.models
        ]
        own = self._pooled(item, found)
        if not (self._reweighs and any(model.weights is not None for model in self.models)):
            return own, own.best
        weighed = [
            pieces if model.weights is None else list(map(model.weights.reweigh, pieces))
            for model, pieces in zip(self.models, found, strict=True)
        ]
        return self._pooled(item, weighed), own.best

    def _pooled(self, item: Item, by_model: list[list[Candidates]]) -> Candidates:
        rivals = list(map(joined, by_model))
        for tree in item.rivals:
            assert self.view is not None
            spans = tuple(spans_of(self.view.tree(tree)))
            rivals.append(Candidates(tuple(item.words), spans, spans))
        if len(rivals) == 1 or self.options.viterbi:
            rivals = [anchored(rival) for rival in rivals]
        return pooled(rivals)

    def _from_model(
        self, model: Model, words: Sequence[str], tags: Sequence[Sequence[str]] | None, required: list[Span], span: Span
    ) -> Candidates:
        start, end = span
        words, tags = words[start:end], tags and tags[start:end]
        brackets = [(first - start, last - start) for first, last in required if start <= first and last <= end]
        if model.borrowed and not tags:
            tags = model.borrowed.tags(words, model.tags)
        if self.chunker:
            tags, chunks = self.chunker.parser_as(ChunkSource).restrictions(words, tags)
            brackets += chunks
        return self._offering(model)(words, tags, brackets=brackets)

    def _choose(self, item: Item, candidates: Candidates, own: Sequence[Candidate]) -> tuple[Parse, bool]:
        required, forbidden = self.demands.required(item.place.number), self.demands.forbidden(item.place.number)
        spans: Sequence[Candidate] = candidates.spans
        if required or forbidden:
            fitting = [bracket for bracket in required if bracket.end <= len(item.words)]
            spans = offered(spans, fitting, forbidden, self._labels(candidates))
        required += _roots(item, candidates, spans)
        objective = Objective([*self._penalties(item), Required(required)])
        work = WORK * self.options.effort * (len(item.breaks) + 1)
        choice = choose_trees(spans, objective, self.options.k, work, tree_with(spans, required) if required else ())
        best = choice.solutions[0]
        parse = Parse(
            tuple(replace(item.place, tree=tree_of(item.words, each.tree)) for each in choice.solutions),
            tuple(each.score for each in choice.solutions),
            choice.proved,
            candidates.backed_off,
            tuple(_describe(fault, len(item.words)) for fault in best.unmet),
            dict(candidates.notes),
        )
        return parse, {(each.bracket, each.level) for each in best.tree} != {(each.bracket, each.level) for each in own}

    def _labels(self, candidates: Candidates) -> list[str]:
        """The categories, commonest first."""
        if self.models:
            return list(self.models[0].categories)
        return list(dict.fromkeys(span.label for span in candidates.spans if span.level))


def _tokeniser(model: Model) -> Sentences:
    if model.borrowed:
        return partial(segmented_words, model.borrowed.analyser.segmenter.segment)
    return Tokeniser(model.parser.knows, model.habits).sentences


def _sentence_spans(item: Item, required: list[Span]) -> list[Span]:
    """A line's sentences; but a required bracket across two makes them one."""
    breaks = [at for at in item.breaks if not any(start < at < end for start, end in required)]
    return list(pairwise([0, *breaks, len(item.words)]))


def _roots(item: Item, candidates: Candidates, spans: Sequence[Candidate]) -> list[Bracket]:
    """Each of a line's several sentences keeps a phrase over it, as a lone sentence does."""
    if not item.breaks:
        return []
    rooted = {each.span for each in candidates.best if each.level} & {each.span for each in spans if each.level}
    return [Bracket(*span) for span in _sentence_spans(item, []) if span in rooted]


def _describe(fault: Hashable, length: int) -> str:
    match fault:
        case Bracket():
            return f"the bracket {fault}" + (f" (the sentence has {length} words)" if fault.end > length else "")
        case (Candidate() as outer, Candidate() as inner):
            return f"no chunk inside another ({inner.start}-{inner.end} is in {outer.start}-{outer.end})"
        case (Candidate() as phrase, prop):
            return f"{prop} over {phrase.start}-{phrase.end}"
    return str(fault)
