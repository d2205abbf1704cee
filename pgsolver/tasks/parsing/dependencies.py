"""Dependency parsing: the best trees of the parser, ranked by probability less weighted violations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import ClassVar

from pgsolver.errors import PgsolverError
from pgsolver.solver.objective import HARD, UNIT, Violations
from pgsolver.sources.interface import (
    DependencySource,
)
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.parsing.input import Form, Item, Text, dependency_items
from pgsolver.tasks.parsing.parses import Parse, ParseTotals
from pgsolver.tasks.parsing.setup import Setup
from pgsolver.trees.dependencies import DependencyTree, to_phrases

_OFFERED = 4  # trees that each model offers, unless more are asked for
_OFFERED_UNDER_DEMANDS = 32


class DependencyParser:
    formats: ClassVar[tuple[str, ...]] = ("conllu", "brackets", "xml")

    def __init__(self, setup: Setup) -> None:
        if setup.demands.require or setup.demands.forbid or setup.options.viterbi:
            raise PgsolverError("--require, --forbid and --viterbi are for phrase structure, not for dependencies")
        self.models, self.demands, self.scale, self.count = setup.models, setup.demands, setup.scale, setup.options.k
        self.checker = setup.grammar and Checker(setup.grammar)

    def items(self, texts: Iterable[Text], form: Form, split: bool) -> Iterator[Item]:
        return dependency_items(texts, form, self.models[0].parser_as(DependencySource).segment, split)

    def count_unknown(self, item: Item, totals: ParseTotals) -> None:
        """An unknown word that comes with its tag does little harm."""
        tokens = item.place.dependencies.tokens if item.place.dependencies else ()
        totals.count_words([each.form for each in tokens if each.upos == each.xpos == "_"], self.models[0].parser.knows)

    def __call__(self, items: list[Item]) -> list[tuple[Parse, bool]]:
        return [self._parse(item) for item in items]

    def _parse(self, item: Item) -> tuple[Parse, bool]:
        assert item.place.dependencies is not None
        if not item.words:
            return Parse((item.place,)), False
        gains = self._offers(item.place.dependencies)
        sentences = [replace(item.place, tree=to_phrases(tree), dependencies=tree) for tree in gains]
        scores = list(gains.values())
        unmet: list[list[str]] = [[] for _ in sentences]
        if self.checker:
            violations = Violations(self.checker.characterizer, self.scale, self.demands.hard)
            for rank, analysis in enumerate(self.checker.analyse(sentences)):
                for phrase, prop in analysis.violations():
                    if (cost := violations.cost(prop)) == HARD:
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
        for model in self.models:
            for tree, probability in model.parser_as(DependencySource).candidates(sentence, count):
                probabilities[tree] += probability / len(self.models)
        return dict(sorted(probabilities.items(), key=lambda offer: -offer[1]))
