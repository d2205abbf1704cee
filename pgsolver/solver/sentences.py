"""Whole sentences meet a grammar: they are normalised, and the solver characterizes their phrases."""

from collections.abc import Sequence
from itertools import islice

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization, Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.production_reader import ProductionReader
from pgsolver.solver.characterize import Characterizer
from pgsolver.trees.labels.mapping import Mapping
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence


class SentenceCharacterizer:
    """A grammar, and the mapping if there is one, ready to analyse sentences."""

    def __init__(self, grammar: Grammar, mapping: Mapping | None = None, folding: bool = False) -> None:
        self.grammar, self.mapping, self._folding = grammar, mapping, folding
        self.view = grammar.view.through(mapping)
        self.characterizer = Characterizer(grammar, folding=folding)
        self._read = ProductionReader(grammar, self.view)
        self._readings: dict[str, tuple[str, ...]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.grammar, self.mapping, self._folding)

    def analyse(self, sentences: Sequence[Sentence]) -> list[Analysis]:
        """What each phrase of each sentence satisfies and violates."""
        views = [self.view.normalise(own.tree) if own.tree else Normalised([], [], []) for own in sentences]
        productions = [own for pair in zip(sentences, views, strict=True) for own in self.productions(*pair)]
        characterizations = self.characterizer.characterize(productions)
        if self.mapping is not None:
            self._choose_readings([phrase for view in views for phrase in view.phrases], characterizations)
        remaining = iter(characterizations)
        return [
            Analysis(sentence, normalised, list(islice(remaining, len(normalised.phrases))))
            for sentence, normalised in zip(sentences, views, strict=True)
        ]

    def readings(self, tag: str) -> tuple[str, ...]:
        """What a tree's tag may be in the grammar, the most usual first."""
        if tag not in self._readings:
            tagset, known = self.view.tagset, self.grammar.labels
            offered = [tagset.project(label, self.view.granularity, phrase=False) for label in self.view.readings(tag)]
            found = [reading for reading in offered if reading in known]
            self._readings[tag] = tuple(dict.fromkeys(found or offered[:1]))
        return self._readings[tag]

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
