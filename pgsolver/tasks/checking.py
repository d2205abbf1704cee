"""Trees meet a grammar: normalise them, and have the solver characterize their phrases."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import TypeVar

from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.labels.mappings import load_mapping
from pgsolver.formats.output import PathLike
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization, Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.production_reader import ProductionReader
from pgsolver.solver.characterize import Characterizer
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.coverage import LabelCounts, warn_of_unknown_labels
from pgsolver.tasks.workers.dispatch import BATCH, Jobs, map_batches
from pgsolver.trees.labels.mapping import Mapping
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence

Result = TypeVar("Result")

# The thing itself, its path or its shipped name.
GrammarLike = Grammar | PathLike
MappingLike = Mapping | PathLike | None


class Checker:
    """A grammar, and the mapping if there is one, ready to analyse sentences."""

    def __init__(self, grammar: GrammarLike, mapping: MappingLike = None, *, folding: bool = False) -> None:
        self.grammar = as_grammar(grammar)
        self.mapping = mapping if mapping is None or isinstance(mapping, Mapping) else load_mapping(mapping)
        self.view = self.grammar.view.through(self.mapping)
        self.characterizer = Characterizer(self.grammar, folding=folding)
        self._read = ProductionReader(self.grammar, self.view)
        self._readings: dict[str, tuple[str, ...]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Checker, (self.grammar, self.mapping)

    def analyse(self, sentences: Sequence[Sentence]) -> list[Analysis]:
        views = [self.view.normalise(each.tree) if each.tree else Normalised([], [], []) for each in sentences]
        productions = [each for pair in zip(sentences, views, strict=True) for each in self.productions(*pair)]
        characterizations = self.characterizer.characterize(productions)
        if self.mapping is not None:
            self._choose_readings([phrase for view in views for phrase in view.phrases], characterizations)
        remaining = iter(characterizations)
        return [
            Analysis(sentence, normalised, list(islice(remaining, len(normalised.phrases))))
            for sentence, normalised in zip(sentences, views, strict=True)
        ]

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

    def readings(self, tag: str) -> tuple[str, ...]:
        """What a tree's tag may be in the grammar, the most usual first."""
        if tag not in self._readings:
            tagset, known = self.view.tagset, self.grammar.labels
            offered = [tagset.project(each, self.view.granularity, phrase=False) for each in self.view.readings(tag)]
            found = [reading for reading in offered if reading in known]
            self._readings[tag] = tuple(dict.fromkeys(found or offered[:1]))
        return self._readings[tag]

    def _summarise(
        self, summarise: Callable[[list[Analysis]], Result], sentences: list[Sentence]
    ) -> tuple[Result, LabelCounts]:
        analyses = self.analyse(sentences)
        return summarise(analyses), LabelCounts.of(analyses)

    def productions(self, sentence: Sentence, normalised: Normalised) -> list[Production]:
        """What the grammar sees of each phrase. Under a mapping, each word takes its most usual reading."""
        if self.mapping is not None:
            for word in normalised.words:
                word.label = self.readings(word.source.label)[0]
        return self._read(sentence, normalised)

    def _choose_readings(self, phrases: list[Node], characterizations: list[Characterization]) -> None:
        """Where the usual readings of a phrase's tags violate something, let the solver choose among them all."""
        chosen: dict[int, Production] = {}
        for place, (phrase, usual) in enumerate(zip(phrases, characterizations, strict=True)):
            if usual.violated:
                options = tuple((c.label,) if c.children else self.readings(c.source.label) for c in phrase.children)
                if any(len(readings) > 1 for readings in options):
                    chosen[place] = self.characterizer.best_reading(usual.production, options)
        for place, characterization in zip(chosen, self.characterizer.characterize([*chosen.values()]), strict=True):
            characterizations[place] = characterization
            for child, label in zip(phrases[place].children, characterization.production.children, strict=True):
                child.label = label


def characterize(trees: Trees, grammar: GrammarLike, *, mapping: MappingLike = None) -> Iterator[Analysis]:
    """Stream an analysis of each sentence: what each of its phrases satisfies and violates."""
    for analyses in Checker(grammar, mapping).map(list, trees):
        yield from analyses
