"""A corpus meets a grammar: what each of its phrases satisfies and violates."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.labels.mappings import load_mapping
from pgsolver.formats.output import PathLike
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.coverage import LabelCounts, warn_of_unknown_labels
from pgsolver.tasks.workers.dispatch import BATCH, Jobs, map_batches
from pgsolver.trees.labels.mapping import Mapping
from pgsolver.trees.sentence import Sentence

Result = TypeVar("Result")

# The thing itself, its path or its shipped name.
GrammarLike = Grammar | PathLike
MappingLike = Mapping | PathLike | None


class Checker(SentenceCharacterizer):
    """It loads its grammar and its mapping, and analyses a whole corpus in batches."""

    def __init__(self, grammar: GrammarLike, mapping: MappingLike = None, folding: bool = False) -> None:
        loaded = mapping if mapping is None or isinstance(mapping, Mapping) else load_mapping(mapping)
        super().__init__(as_grammar(grammar), loaded, folding)

    def map(
        self,
        summarise: Callable[[list[Analysis]], Result],
        trees: Trees,
        jobs: Jobs = 1,
        size: int = BATCH,
        *,
        warns: bool = True,
    ) -> Iterator[Result]:
        """Summarise the analyses of each batch, where they were made; at the end, warn of labels that are unknown."""
        labels = LabelCounts()
        for result, seen in map_batches(partial(self._summarise, summarise), sentences_of(trees), jobs, size):
            labels.update(seen)
            yield result
        if warns:
            warn_of_unknown_labels(labels, self.grammar, self.view, self.readings)

    def _summarise(
        self, summarise: Callable[[list[Analysis]], Result], sentences: list[Sentence]
    ) -> tuple[Result, LabelCounts]:
        analyses = self.analyse(sentences)
        return summarise(analyses), LabelCounts.of(analyses)


def characterize(trees: Trees, grammar: GrammarLike, *, mapping: MappingLike = None) -> Iterator[Analysis]:
    """Stream an analysis of each sentence: what each of its phrases satisfies and violates."""
    for analyses in Checker(grammar, mapping).map(list, trees):
        yield from analyses
