"""Counting a PCFG from a treebank."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.split_grammar import SplitGrammar, count, split_states
from pgsolver.sources.chart.splits import NAMES, annotation, frequent_words, split_names
from pgsolver.sources.chart.transforms import Binarise
from pgsolver.sources.chart.treebank import flatten
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.sources.pcfg.parser import PcfgParser
from pgsolver.sources.pcfg.scoring import Bonus, Conformity, property_bonus, type_weights
from pgsolver.sources.settings import check_ranges
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_CHEAP_SPLITS = ("base", "recursion", "unary")  # they add few rules and prune well, so the middle pass has them


@dataclass(frozen=True)
class Settings:
    splits: str = field(
        default="word,parent,tag-parent,base,recursion,unary,head-tag,gap,function",
        metadata={"help": f"the annotations of the symbols, the most important first; from {', '.join(NAMES)}"},
    )
    history: int = field(default=1, metadata={"help": "the sisters that a binarised rule remembers"})
    frequent_words: int = field(default=200, metadata={"help": "how many words the word and head-word splits mark"})
    lexicalise: str = field(default="", metadata={"help": "the categories that head-word marks, such as VP,PP, or all"})
    min_state: int = field(default=50, metadata={"help": "a split applies where it leaves this many occurrences"})
    min_rule: int = field(default=2, metadata={"help": "split rules seen less often are pruned"})
    smoothing: float = field(default=0.4, metadata={"help": "how readily a split symbol backs off to its plain one"})
    pruning: float = field(
        default=4e-4, metadata={"help": "the least posterior of an edge; lower is slower and better"}
    )
    property_weights: str = field(
        default="",
        metadata={"help": "raise rules by the properties that they satisfy, as in linearity:1,adjacency:0.5"},
    )
    conformity: float = field(default=0.0, metadata={"help": "raise rules that were seen over the same tags"})

    def __post_init__(self) -> None:
        split_names(self.splits)
        type_weights(self.property_weights)
        check_ranges(self, history=(0, 100), smoothing=(0, 1000), pruning=(1e-7, 0.1), conformity=(0, 1000))
        check_ranges(self, frequent_words=(0, 10**6), min_state=(1, 10**6), min_rule=(1, 10**6))


def train(
    trees: Sequence[Tree],
    view: View,
    settings: Settings,
    progress: Progress = no_progress,
    *,
    bonus_of: Bonus | None = None,
) -> PcfgParser:
    """`bonus_of` is asked only if the settings give weights to property types."""
    splits, weights = split_names(settings.splits), type_weights(settings.property_weights)
    if weights and bonus_of is None:
        raise PgsolverError("property_weights needs a property grammar")
    lexicalised = [label for label in settings.lexicalise.replace(",", " ").split() if label != "all"]
    if settings.lexicalise and "head-word" not in splits:
        splits.append("head-word")
    transform = annotation(splits, settings.history, frequent_words(trees, settings.frequent_words), lexicalised)
    treebank = flatten(trees, view, transform, progress)
    progress("counting rules", 0, 1)
    chart, derivations = ChartParser.count(treebank)
    grammar = chart.grammar
    _check_categories(lexicalised, chart)
    passes = [name for name in splits if name in _CHEAP_SPLITS], Binarise(settings.history).names + splits
    counts = (
        count(treebank, derivations, split_states(treebank, grammar, names, settings.min_state)) for names in passes
    )
    middle, fine = (SplitGrammar(own, chart, settings.smoothing, settings.min_rule) for own in counts)
    bonus = np.zeros(len(grammar.rules))
    if weights and bonus_of:
        bonus = property_bonus(treebank, grammar, derivations, weights, bonus_of)
    conformity = Conformity(np.zeros(0, np.uint64), np.zeros(0, np.float32))
    if settings.conformity:
        conformity = Conformity.learn(treebank, grammar, derivations, settings.conformity)
    progress("counting rules", 1, 1)
    return PcfgParser(chart, middle, fine, bonus, conformity, settings.pruning)


def _check_categories(labels: Sequence[str], chart: ChartParser) -> None:
    known = {symbol.label for symbol in chart.grammar.symbols[: chart.grammar.first_tag]}
    for label in labels:
        if label not in known:
            raise PgsolverError(f"lexicalise: the treebank has no category {label!r}; {suggestion(label, known)}")
