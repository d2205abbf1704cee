"""Parsing in three passes: the coarse grammar, a lightly split one that prunes further, and the full one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

from pgsolver.sources.arrays import Floats, check_shape
from pgsolver.sources.chart.decoding import Refinement
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.split_grammar import SplitGrammar
from pgsolver.sources.interface import (
    Parameters,
    Tags,
    ViterbiSource,
    merged,
)
from pgsolver.sources.pcfg.scoring import Conformity
from pgsolver.trees.candidates import Candidates, Span

_COARSE_CAUTION = 0.1  # the coarse grammar is the worse judge, so it prunes that much less


@dataclass(frozen=True)
class PcfgParser(ViterbiSource):
    """`rule_bonus`, shape (coarse rules,), is a log factor for each rule; `conformity` may be empty."""

    chart: ChartParser
    middle: SplitGrammar
    fine: SplitGrammar
    rule_bonus: Floats
    conformity: Conformity
    pruning: float

    def candidates(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        """`best` has the most expected correct brackets. No candidate crosses one of `brackets`."""
        return self.chart.candidates(words, tags, brackets, self._analyse, _COARSE_CAUTION * self.pruning)

    def viterbi(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        analyse = partial(self._analyse, viterbi=True)
        return self.chart.candidates(words, tags, brackets, analyse, _COARSE_CAUTION * self.pruning)

    def _analyse(self, coarse: Forest, *, viterbi: bool = False) -> Refinement | None:
        rough = self.middle.posteriors(coarse, coarse.lexical_weights)
        if rough is None:
            return None
        forest = coarse.pruned(rough, self.pruning)
        weights = forest.lexical_weights + self.rule_bonus[forest.rule]
        if len(self.conformity.keys):
            weights += self.conformity.of_edges(forest, forest.posteriors(forest.weights))
        posteriors = self.fine.posteriors(forest, weights)
        if posteriors is None:
            return Refinement(rough, backed_off=True)
        return Refinement(posteriors, self.fine.viterbi(forest, weights) if viterbi else None, forest)

    def knows(self, word: str) -> bool:
        return self.chart.lexicon.knows(word)

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        return self.chart.lexicon.tag_counts(self.chart.grammar.tags)

    def parameters(self) -> Parameters:
        keys, bonus = self.conformity
        own = Parameters(
            {"pruning": self.pruning},
            {"rule_bonus": self.rule_bonus, "conformity_keys": keys, "conformity_bonus": bonus},
        )
        return merged(self.chart.parameters(), self.middle.parameters("middle"), self.fine.parameters("fine"), own)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values, arrays = parameters
        chart = ChartParser.from_parameters(parameters)
        middle, fine = (SplitGrammar.from_parameters(parameters, name, chart) for name in ("middle", "fine"))
        conformity = Conformity(arrays["conformity_keys"], arrays["conformity_bonus"])
        check_shape(conformity.keys, None)
        check_shape(conformity.bonus, len(conformity.keys), fractions=True)
        check_shape(arrays["rule_bonus"], len(chart.grammar.rules), fractions=True)
        return cls(chart, middle, fine, arrays["rule_bonus"], conformity, values["pruning"])
