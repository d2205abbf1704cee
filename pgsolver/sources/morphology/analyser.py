"""All that comes before a dependency parser: the segmenter, the tagger and the lexicon, trained and stored together."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from pgsolver.sources.arrays import section, under
from pgsolver.sources.interface import Parameters
from pgsolver.sources.morphology.lexicon import Lexicon
from pgsolver.sources.morphology.segmenter import Segmenter
from pgsolver.sources.morphology.tagging import WordTagger


@dataclass(frozen=True)
class Analyser:
    lexicon: Lexicon
    tagger: WordTagger
    segmenter: Segmenter

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        """How often each (word, part of speech) occurred in training."""
        return self.tagger.features.dictionary.tag_counts([tag.upos for tag in self.tagger.tags])

    def parameters(self) -> Parameters:
        parts = {name: getattr(self, name).parameters for name in ("lexicon", "tagger", "segmenter")}
        arrays = {key: array for name, part in parts.items() for key, array in under(name, part.arrays).items()}
        return Parameters({name: part.values for name, part in parts.items()}, arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        def part(name: str) -> Parameters:
            return Parameters(parameters.values[name], section(name, parameters.arrays))

        tagger = WordTagger(part("tagger"), Lexicon(part("lexicon")))
        return cls(tagger.lexicon, tagger, Segmenter(part("segmenter"), tagger))
