"""Parsing with fragments, inside the forest that a PCFG leaves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, Self

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.sources.arrays import Indices, check_counts, check_indices
from pgsolver.sources.chart.decoding import Refinement
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.split_grammar import SplitGrammar
from pgsolver.sources.dop.derivations import DerivationGraph
from pgsolver.sources.dop.fragments import Fragments
from pgsolver.sources.dop.selection import RULES, Selection, select
from pgsolver.sources.interface import (
    Parameters,
    Tags,
    ViterbiSource,
    merged,
)
from pgsolver.sources.settings import check_ranges
from pgsolver.trees.candidates import Candidates, Span

DECISIONS = (*RULES, "derivation", "brackets")

_COARSE_CAUTION = 0.03  # the coarse grammar is the worse judge, so it prunes that much less


@dataclass(frozen=True)
class Decision:
    """How a sentence's tree is chosen; the fields are those of the training's `Settings`."""

    rule: str
    theta: float
    confidence: float
    samples: int
    seed: int
    pruning: float

    def __post_init__(self) -> None:
        if self.rule not in DECISIONS:
            raise PgsolverError(f"unknown rule {self.rule!r}; {suggestion(self.rule, DECISIONS)}")
        check_ranges(self, theta=(1.01, 1000), confidence=(0.5, 0.99999), samples=(1, 10**6))
        check_ranges(self, seed=(0, 2**63), pruning=(1e-7, 0.1))


@dataclass(frozen=True)
class DopParser(ViterbiSource):
    """`pcfg` prunes the chart, and its states are the labels of the fragments."""

    chart: ChartParser
    pcfg: SplitGrammar
    fragments: Fragments
    search: Decision

    def candidates(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        """Scores are exact posteriors; `best` follows the search's rule. No candidate crosses one of `brackets`."""
        selections: list[Selection] = []
        analyse = partial(self._analyse, selections=selections)
        found = self.chart.candidates(words, tags, brackets, analyse, _COARSE_CAUTION * self.search.pruning)
        if self.search.rule not in RULES:
            return found
        confident = not found.backed_off and all(selection.confident for selection in selections)
        samples = sum(selection.samples for selection in selections)
        return replace(found, notes=(("samples", samples), ("confident", confident)))

    def viterbi(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        return self.tuned(rule="derivation").candidates(words, tags, brackets=brackets)

    def _analyse(self, coarse: Forest, selections: list[Selection]) -> Refinement | None:
        posteriors = self.pcfg.posteriors(coarse, coarse.lexical_weights)
        if posteriors is None:
            return None
        forest = coarse.pruned(posteriors, self.search.pruning)
        graph = self.fragments.derivations(forest, self.pcfg, self.chart.lexicon)
        if graph is None:
            return Refinement(posteriors, backed_off=True)
        return Refinement(graph.posteriors, self._tree(graph, selections), forest)

    def _tree(self, graph: DerivationGraph, selections: list[Selection]) -> Indices | None:
        search = self.search
        if search.rule not in RULES:
            return graph.most_probable_derivation() if search.rule == "derivation" else None
        trees: dict[int, Indices] = {}
        samples = graph.samples(search.seed, trees)
        selections.append(
            select(samples, graph.tree_count(), search.rule, search.theta, search.confidence, search.samples)
        )
        return trees[selections[-1].winner]

    def tuned(self, **changes: Any) -> Self:
        return replace(self, search=replace(self.search, **changes))

    def knows(self, word: str) -> bool:
        return self.chart.lexicon.knows(word)

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        return self.chart.lexicon.tag_counts(self.chart.grammar.tags)

    def parameters(self) -> Parameters:
        arrays = {"fragments": self.fragments.rows.T.copy(), "fragment_counts": self.fragments.counts}
        own = Parameters({"search": asdict(self.search)}, arrays)
        return merged(self.chart.parameters(), self.pcfg.parameters("pcfg"), own)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values, arrays = parameters
        chart = ChartParser.from_parameters(parameters)
        pcfg = SplitGrammar.from_parameters(parameters, "pcfg", chart)
        first_row = int(pcfg.first_state[-1]) + len(chart.lexicon.words)
        fragments = Fragments(arrays["fragments"].T, arrays["fragment_counts"], first_row)
        check_indices(fragments.rows[:, 0], len(chart.grammar.rules))
        check_counts(fragments.counts + 1)
        return cls(chart, pcfg, fragments, Decision(**values["search"]))
