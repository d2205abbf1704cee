"""Parsing with a product of latent grammars."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.arrays import Floats, section
from pgsolver.sources.chart.coarse import parse_forest
from pgsolver.sources.chart.decoding import Refinement
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.grammar import Grammar
from pgsolver.sources.chart.lexicon import Lexicon
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.interface import (
    Parameters,
    PhraseSource,
    Tags,
)
from pgsolver.sources.latent.backbone import Backbone, WordClasses
from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.product import Family, LatentGrammar, Opinions, pool
from pgsolver.sources.latent.storage import VERSION, coarse_name, grammar_name, pruner_name
from pgsolver.sources.network.model import SpanNetwork
from pgsolver.sources.network.opinion import with_network
from pgsolver.sources.tagger.features import Features
from pgsolver.sources.tagger.model import Parts, Tagger, Weights
from pgsolver.trees.candidates import Candidates, Span

FAMILIES = 2  # phrases binarised from the left, and from the right; the grammars take turns


class _Pruning(NamedTuple):
    """The least posterior of an edge under the unsplit grammar, which is a poor judge, and under the pruner."""

    coarse: float
    middle: float


_PRUNING, _PRUNING_BESIDE_NETWORK = _Pruning(5e-6, 1e-5), _Pruning(2e-5, 1e-4)
_NETWORK_SHARE = 0.5  # The network has this much of the say on tags.
_UNLIKELY_TAG = 1e-4
_CERTAIN = 0.9999  # the second family does not look for phrases that cross one which the first is this sure of
_PRIOR_POWER = 0.7  # Bayes' rule has 1, but the tagger has seen context that the grammars count again


class TaggingLexicon(Lexicon):
    """A lexicon that weighs a word's tags in their context."""

    def __init__(self, lexicon: Lexicon, tagger: Weights, network: SpanNetwork | None) -> None:
        super().__init__(lexicon.words, lexicon.entries, lexicon.tag_count)
        self._network = network
        self._tagger = Tagger(Features(self), tagger, Parts.whole(self.tag_count))

    def weights(self, words: Sequence[str], allowed: Sequence[Sequence[int]]) -> Floats:
        probabilities = self._tagger.probabilities(words)
        if self._network:
            probabilities = (
                probabilities ** (1 - _NETWORK_SHARE) * self._network.read(tuple(words)).tags ** _NETWORK_SHARE
            )
        weights = probabilities * (probabilities >= _UNLIKELY_TAG * probabilities.max(axis=1, keepdims=True))
        for position, tags in enumerate(map(list, allowed)):
            if tags:
                given = probabilities[position, tags] + 1e-300
                weights[position] = 0
                weights[position, tags] = np.maximum(given / given.max(), _UNLIKELY_TAG)
        return np.asarray(weights / self._prior**_PRIOR_POWER)


class LatentParser(PhraseSource):
    def __init__(self, parameters: Parameters) -> None:
        values, arrays = self._parameters = parameters
        if not 1 <= values["version"] <= VERSION:
            raise PgsolverError(
                f"this latent model has version {values['version']}, and this pgsolver reads up to {VERSION}"
            )
        count = values["grammars"]
        families = range(min(FAMILIES, count))
        coarse = [Grammar.from_parameters(Parameters(values, section(coarse_name(own), arrays))) for own in families]
        lexicon = Lexicon.from_parameters(parameters, tag_count := len(coarse[0].tags))
        tagger = Weights.unpacked(section("tagger", arrays), tag_count)
        self._network = SpanNetwork(stored, tag_count) if (stored := section("network", arrays)) else None
        # A model with a network needs fewer of the unlikely edges.
        self._pruning = _PRUNING_BESIDE_NETWORK if self._network else _PRUNING
        self._chart = ChartParser(coarse[0], TaggingLexicon(lexicon, tagger, self._network))
        classes = WordClasses(lexicon, tag_count)
        self._families = []
        for family in families:
            backbone = Backbone(coarse[family], classes)
            names = pruner_name(family), *map(grammar_name, range(family, count, FAMILIES))
            pruner, *grammars = (
                LatentGrammar.of(ExpectedCounts.unpacked(backbone, section(name, arrays))) for name in names
            )
            self._families.append(Family(backbone, pruner, grammars, self._pruning.middle))

    def candidates(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        """`best` has the most expected correct brackets. No candidate crosses one of `brackets`."""
        found = self._chart.candidates(words, tags, brackets, self._analyse, self._pruning.coarse)
        if self._network is None or found.backed_off:
            return found
        return with_network(found, self._network, tuple(map(self._chart.lexicon.spelling, words)))

    def _analyse(self, coarse: Forest) -> Refinement | None:
        first, *others = self._families
        opinions = [first.opinions(coarse)]
        if not len(opinions[0].posteriors):
            return None
        for family in others:
            if forest := _reparse(opinions[0], family.backbone.grammar, self._pruning.coarse):
                opinions.append(family.opinions(forest))
        return Refinement(pool(coarse, opinions))

    def tuned(self, **changes: Any) -> Self:
        """The parser with only its first `grammars` grammars, which is faster."""
        values, arrays = self._parameters
        if changes["grammars"] > values["grammars"]:
            raise PgsolverError(f"grammars must be at most {values['grammars']}, which is what the model holds")
        return type(self)(Parameters(values | changes, arrays))

    def knows(self, word: str) -> bool:
        return self._chart.lexicon.knows(word)

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        return self._chart.lexicon.tag_counts(self._chart.grammar.tags)

    def parameters(self) -> Parameters:
        return self._parameters

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        return cls(parameters)


def _reparse(opinions: Opinions, grammar: Grammar, pruning: float) -> Forest | None:
    """The coarse forest under another binarisation, with the tags that are left and inside the certain phrases."""
    forest, leaves = opinions.forest, opinions.forest.leaves
    weights = np.zeros((len(forest.words), len(grammar.tags)))
    weights[forest.start[leaves], forest.symbol[leaves] - grammar.first_tag] = forest.leaf_weights
    phrases = np.flatnonzero(forest.grammar.has_phrases[forest.rule])
    support = np.zeros((len(forest.words) + 1,) * 2)
    items = forest.left[phrases]
    np.add.at(support, (forest.start[items], forest.end[items]), opinions.posteriors[:, phrases].mean(axis=0))
    certain = [(start, end) for start, end in np.argwhere(support > _CERTAIN).tolist() if end - start > 1]
    return parse_forest(grammar, forest.words, weights, pruning, certain)
