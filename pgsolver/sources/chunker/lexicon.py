"""The emissions: the tagger's probability of each tag, from a word's spelling and, if wanted, its neighbours."""

from __future__ import annotations

from collections.abc import Container, Sequence

import numpy as np

from pgsolver.sources.arrays import Floats, Indices, section, under
from pgsolver.sources.chunker.named_features import named_tagger
from pgsolver.sources.interface import Parameters, merged
from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.sources.tagger.features import Features
from pgsolver.sources.tagger.model import Examples, Parts, Tagger, Weights, fit
from pgsolver.sources.unknown_words import known_spelling

VERSION = 2

# Neighbouring words say part of what the tag sequence says. A lexicon that sees them counts this much, by version.
_CONTEXT_WEIGHTS = {1: 1.5, 2: 2.5}


class ChunkerLexicon:
    """It keeps the `parameters` that it was read from, so that a model is saved in the version that it came in."""

    def __init__(self, parameters: Parameters, tag_count: int) -> None:
        self.parameters, self.context = parameters, bool(parameters.values["context"])
        self.weight = _CONTEXT_WEIGHTS[parameters.values["version"]] if self.context else 1.0
        self.words: Container[str]
        self.dictionary: TagDictionary | None = None
        if parameters.values["version"] == 1:
            self.words = {name[2:] for name in parameters.values["features"] if name.startswith("w ")}
            self._tagger = named_tagger(parameters, tag_count)
        else:
            self.dictionary = dictionary = TagDictionary.from_parameters(parameters, tag_count)
            weights = Weights.unpacked(section("tagger", parameters.arrays), tag_count)
            self.words = dictionary.numbers
            self._tagger = Tagger(Features(dictionary, self.context), weights, Parts.whole(tag_count))

    @classmethod
    def train(cls, sentences: Sequence[Sequence[str]], tags: Indices, tag_count: int, context: bool) -> ChunkerLexicon:
        """`tags` are those of all the words in a row, from 0."""
        dictionary = TagDictionary.of_sentences(sentences, tags, tag_count)
        weights = fit(Examples.of(sentences, tags, Features(dictionary, context)), Parts.whole(tag_count))
        own = Parameters({"version": VERSION, "context": context}, under("tagger", weights.packed()))
        return cls(merged(dictionary.parameters(), own), tag_count)

    def log_probabilities(self, words: Sequence[str]) -> Floats:
        """Shape (words, tags): log P(tag | word)."""
        return np.log(self._tagger.probabilities([known_spelling(word, self.words) for word in words]) + 1e-300)
