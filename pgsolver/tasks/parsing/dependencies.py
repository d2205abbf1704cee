"""Dependency parsing. The solver chooses among the likely arcs; or a beam's trees are ranked by their violations."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from pgsolver.errors import PgsolverError
from pgsolver.solver.attach import ArcViolations, Attachment, Attachments, choose_arcs
from pgsolver.solver.objective import HARD, UNIT, Objective, Penalty, Violations
from pgsolver.solver.search import WORK
from pgsolver.sources.interface import ArcLimits, DependencySource
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.parsing.demands import with_attachments
from pgsolver.tasks.parsing.input import Form, Item, Text, dependency_items
from pgsolver.tasks.parsing.parses import Parse, ParseTotals
from pgsolver.tasks.parsing.setup import Setup
from pgsolver.trees.arcs import ArcCandidates, best_arcs, summed, with_chosen
from pgsolver.trees.dependencies import DependencyTree, to_phrases

_OFFERED = 4  # trees that each model offers, unless more are asked for
_OFFERED_UNDER_DEMANDS = 32


class DependencyParser:
    formats: ClassVar[tuple[str, ...]] = ("conllu", "brackets", "xml")

    def __init__(self, setup: Setup) -> None:
        if setup.options.viterbi:
            raise PgsolverError("--viterbi is for phrase structure, not for dependencies")
        self.models, self.demands, self.options = setup.models, setup.demands, setup.options
        self.scale, self.count = setup.scale, setup.options.k
        self.sources = [model.parser_as(DependencySource) for model in self.models]
        self.by_beam = not (self.demands.require or self.demands.forbid or any(own.scores_arcs for own in self.sources))
        self.checker = setup.grammar and Checker(setup.grammar, folding=not self.by_beam)
        self.violations = self.checker and Violations(self.checker.characterizer, self.scale, self.demands.hard)

    def items(self, texts: Iterable[Text], form: Form, split: bool) -> Iterator[Item]:
        return dependency_items(texts, form, self.sources[0].segment, split)

    def count_unknown(self, item: Item, totals: ParseTotals) -> None:
        """An unknown word that comes with its tag does little harm."""
        tokens = item.place.dependencies.tokens if item.place.dependencies else ()
        totals.count_words([each.form for each in tokens if each.upos == each.xpos == "_"], self.models[0].parser.knows)

    def __call__(self, items: list[Item]) -> list[tuple[Parse, bool]]:
        for source in self.sources:
            source.read_ahead(item.words for item in items)
        parse = self._ranked if self.by_beam else self._chosen
        return [
            parse(item, sentence)
            if item.words and (sentence := item.place.dependencies)
            else (Parse((item.place,)), False)
            for item in items
        ]

    def _chosen(self, item: Item, sentence: DependencyTree) -> tuple[Parse, bool]:
        demanded = Attachments(self.demands.required(item.place.number), self.demands.forbidden(item.place.number))
        offer = self._arcs(sentence, demanded)
        arcs, fallback = with_attachments(offer.arcs, demanded, len(item.words))
        penalties: list[Penalty] = [demanded]
        if self.checker and self.violations:
            penalties.append(ArcViolations(self.checker, self.violations.cost, offer.sentence))
        choice = choose_arcs(arcs, Objective(penalties), self.count, WORK * self.options.effort, fallback)
        trees = [with_chosen(offer.sentence, solution.tree) for solution in choice.solutions]
        parse = Parse(
            tuple(replace(item.place, tree=to_phrases(tree), dependencies=tree) for tree in trees),
            tuple(solution.score for solution in choice.solutions),
            choice.proved,
            offer.backed_off,
            tuple(_describe(fault, item.words) for fault in choice.solutions[0].unmet),
        )
        return parse, choice.searched and choice.solutions[0].tree != best_arcs(offer.arcs)

    def _arcs(self, sentence: DependencyTree, demanded: Attachments) -> ArcCandidates:
        """Each arc scores the mean of what the sources give it. The tags are those of the first."""
        limits = ArcLimits(
            [(arc.dependent, arc.head) for arc in demanded.required],
            [(arc.dependent, arc.head) for arc in demanded.forbidden if not arc.relation],
            wide=bool(self.count > 1 or self.demands.hard or demanded.required or demanded.forbidden),
        )
        first, *others = (source.arcs(sentence, limits) for source in self.sources)
        if not others:
            return first
        return replace(first, arcs=summed((arc for own in (first, *others) for arc in own.arcs), 1 / len(self.sources)))

    def _ranked(self, item: Item, sentence: DependencyTree) -> tuple[Parse, bool]:
        gains = self._offers(sentence)
        sentences = [replace(item.place, tree=to_phrases(tree), dependencies=tree) for tree in gains]
        scores = list(gains.values())
        unmet: list[list[str]] = [[] for _ in sentences]
        if self.checker and self.violations:
            for rank, analysis in enumerate(self.checker.analyse(sentences)):
                for phrase, prop in analysis.violations():
                    if (cost := self.violations.cost(prop)) == HARD:
                        unmet[rank].append(f"{prop} over {phrase.span[0]}-{phrase.span[1]}")
                    else:
                        scores[rank] -= cost / UNIT
        fewest = min(map(len, unmet))
        eligible = (rank for rank in range(len(sentences)) if len(unmet[rank]) == fewest)
        best = sorted(eligible, key=lambda rank: -scores[rank])[: self.count]
        chosen = tuple(sentences[rank] for rank in best)
        # A beam may have dropped a better tree, so nothing is proved.
        parse = Parse(chosen, tuple(scores[rank] for rank in best), proved=False, unmet=tuple(unmet[best[0]]))
        return parse, best[0] != 0

    def _offers(self, sentence: DependencyTree) -> dict[DependencyTree, float]:
        """The trees, best first, each with its probability: the mean of those that the models give it."""
        count = max(self.count, _OFFERED_UNDER_DEMANDS if self.demands.hard else _OFFERED if self.scale else 1)
        probabilities: defaultdict[DependencyTree, float] = defaultdict(float)
        for source in self.sources:
            for tree, probability in source.candidates(sentence, count):
                probabilities[tree] += probability / len(self.models)
        return dict(sorted(probabilities.items(), key=lambda offer: -offer[1]))


def _describe(fault: Hashable, words: Sequence[str]) -> str:
    match fault:
        case (Attachment() as arc, True):
            is_outside = max(arc.head, arc.dependent) > len(words)
            return f"the arc {arc}" + f" (the sentence has {len(words)} words)" * is_outside
        case (Attachment() as arc, False):
            return f"no arc {arc}"
        case (int() as head, prop):
            return f"{prop} at word {head}, “{words[head - 1]}”"
    return str(fault)
