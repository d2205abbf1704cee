"""Extracting a tree-substitution grammar from a treebank."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.split_grammar import SplitGrammar, count, split_states
from pgsolver.sources.chart.splits import annotation, frequent_words, split_names
from pgsolver.sources.chart.transforms import Binarise
from pgsolver.sources.chart.treebank import flatten
from pgsolver.sources.dop.extraction import corpus_of, recurring_fragments
from pgsolver.sources.dop.fragments import Fragments
from pgsolver.sources.dop.parser import DECISIONS, Decision, DopParser
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.sources.settings import check_ranges
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_SMOOTHING = 0.4
_FREQUENT_WORDS = 200


@dataclass(frozen=True)
class Settings:
    depth: int = field(default=12, metadata={"help": "the most levels in a binarised fragment; 1 gives a PCFG"})
    neighbours: int = field(default=10, metadata={"help": "how thoroughly nodes are compared for what they share"})
    min_count: int = field(default=2, metadata={"help": "fragments seen less often are dropped, but not single rules"})
    splits: str = field(
        default="parent,tag-parent,base,recursion,unary", metadata={"help": "annotations, as for the pcfg source"}
    )
    history: int = field(default=1, metadata={"help": "the sisters that a binarised rule remembers"})
    min_state: int = field(default=50, metadata={"help": "a split applies where it leaves this many occurrences"})
    rule: str = field(default="bkst", metadata={"help": f"how the tree is chosen: {', '.join(DECISIONS)}"})
    theta: float = field(default=1.5, metadata={"help": "the least ratio of the best parse to the second that matters"})
    confidence: float = field(default=0.95, metadata={"help": "the promised chance of selecting the best parse"})
    samples: int = field(default=10_000, metadata={"help": "the most derivations drawn for a sentence"})
    seed: int = field(default=0, metadata={"help": "of the sampling"})
    pruning: float = field(default=2e-4, metadata={"help": "the least posterior of an edge under the PCFG"})

    def __post_init__(self) -> None:
        split_names(self.splits)
        check_ranges(self, depth=(1, 1000), neighbours=(1, 10**6), min_count=(2, 10**6))
        check_ranges(self, history=(0, 100), min_state=(1, 10**6))
        self.search()

    def search(self) -> Decision:
        return Decision(self.rule, self.theta, self.confidence, self.samples, self.seed, self.pruning)


def train(trees: Sequence[Tree], view: View, settings: Settings, progress: Progress = no_progress) -> DopParser:
    splits = split_names(settings.splits)
    transform = annotation(splits, settings.history, frequent_words(trees, _FREQUENT_WORDS))
    treebank = flatten(trees, view, transform, progress)
    chart, derivations = ChartParser.count(treebank)
    states = split_states(treebank, chart.grammar, Binarise(settings.history).names + splits, settings.min_state)
    pcfg = SplitGrammar(count(treebank, derivations, states), chart, _SMOOTHING, 1)
    corpus = corpus_of(treebank, chart.grammar, derivations, states)
    rows, is_root = recurring_fragments(corpus, settings.depth, settings.neighbours, progress)
    progress("counting fragments", 0, 1)
    fragments = Fragments.count(corpus, treebank.roots, rows, is_root, settings.min_count)
    progress("counting fragments", 1, 1)
    return DopParser(chart, pcfg, fragments, settings.search())
