"""Training the analyser, on a treebank and on damaged copies of its sentences."""

from collections.abc import Sequence

from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.morphology.damage import Damager
from pgsolver.sources.morphology.entries import WordList
from pgsolver.sources.morphology.lexicon import Lexicon
from pgsolver.sources.morphology.segmenter import Segmenter
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.trees.dependencies import DependencyTree

_COPIES = 2  # Each sentence is damaged this many times.
_TAGGED_DAMAGE = 2  # The tagger learns from a damaged copy of one sentence in this many.


class AnalyserTraining:
    """`damaged` has the copies of each sentence."""

    def __init__(self, treebank: Sequence[DependencyTree], listed: WordList, seed: int) -> None:
        self._treebank, self._seed, self._lexicon = treebank, seed, Lexicon.train(treebank, listed)
        damage = Damager(treebank, self._lexicon, seed)
        self.damaged = [[copy for _ in range(_COPIES) if (copy := damage(tree)) is not None] for tree in treebank]

    def tagger(self, numbers: Sequence[int], quick: bool) -> WordTagger:
        """One that has seen only the sentences with these numbers."""
        extra = [tree.tokens for number in numbers[::_TAGGED_DAMAGE] for tree in self.damaged[number][:1]]
        sentences = [self._treebank[number].tokens for number in numbers]
        return WordTagger.train(sentences, self._lexicon, self._seed, extra, quick)

    def analyser(self) -> Analyser:
        tagger = self.tagger(range(len(self._treebank)), quick=False)
        return Analyser(self._lexicon, tagger, Segmenter.train(self._treebank, tagger, self._seed))
