"""A dependency model's segmenter and tagger, at the service of a model of the same trees converted to phrases."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from pgsolver.grammar.schemes.to_phrases import PhraseScheme
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.trees.dependencies import Token

_INFLECTED = ("NOUN", "PROPN", "ADJ", "VERB", "AUX")  # The tags of other words depend on their place in the tree.
_NEGLIGIBLE, _LIKELY, _SURE = 0.002, 0.01, 0.95


@dataclass(frozen=True)
class BorrowedAnalyser:
    """It has a word list, so it knows the inflection of many words that a small treebank lacks."""

    analyser: Analyser
    scheme: PhraseScheme

    def tags(self, words: Sequence[str], known: Collection[str]) -> list[list[str]]:
        """The likely tags of each word among those that are `known`, or none where any should be tried."""
        tagger, allowed = self.analyser.tagger, []
        for previous, word, shares in zip(["", *words], words, tagger.probabilities(words), strict=False):
            found = Counter[str]()
            for number in np.flatnonzero(shares >= _NEGLIGIBLE).tolist():
                if tagger.tags[number].upos in _INFLECTED:
                    found[self.scheme.tag(tagger.tagged(Token(word), tagger.tags[number]), previous)] += shares[number]
            likely = [tag for tag, share in found.most_common() if share >= _LIKELY and tag in known]
            allowed.append(likely if found.total() >= _SURE else [])
        return allowed
