"""Training the analyser, and making the sentences that the parser will meet: mistagged, and at times damaged."""

from collections.abc import Sequence
from itertools import pairwise

from pgsolver.sources.interface import Progress
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.morphology.entries import WordList
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.sources.morphology.training import AnalyserTraining
from pgsolver.sources.transition.conversion import to_transitions
from pgsolver.sources.transition.parser import folded
from pgsolver.sources.transition.perceptron import Example
from pgsolver.trees.dependencies import DependencyTree, Token

_FOLDS = 4
_GOLD, _PREDICTED, _DAMAGED = 0.15, 0.55, 0.15  # The parser meets a sentence in each way this often.
_FEWEST_JACKKNIFED = 40  # With fewer sentences, a tagger of some of them would teach the parser only noise.


def prepare(
    treebank: Sequence[DependencyTree], listed: WordList, seed: int, progress: Progress
) -> tuple[Analyser, list[list[Example]]]:
    """Each fold is tagged by a tagger of the others, so that its tags are as wrong as those of new text."""
    progress("Learning words and tags", 0, _FOLDS + 2)
    training = AnalyserTraining(treebank, listed, seed)
    analyser, sentences = training.analyser(), []
    tagger = analyser.tagger
    for done, (first, last) in enumerate(pairwise(len(treebank) * edge // _FOLDS for edge in range(_FOLDS + 1)), 2):
        progress("Learning words and tags", done, _FOLDS + 2)
        if len(treebank) >= _FEWEST_JACKKNIFED:
            tagger = training.tagger([*range(first), *range(last, len(treebank))], quick=True)
        for tree, copies in zip(treebank[first:last], training.damaged[first:last], strict=True):
            derivation = to_transitions(tree)
            examples = [Example(seen(tree, tree.tokens), derivation, _GOLD)]
            examples.append(Example(_tagged(tree, tagger), derivation, _PREDICTED))
            sentences.append(
                examples + [Example(_tagged(each, tagger), to_transitions(each), _DAMAGED) for each in copies]
            )
    progress("Learning words and tags", _FOLDS + 2, _FOLDS + 2)
    return analyser, sentences


def _tagged(tree: DependencyTree, tagger: WordTagger) -> DependencyTree:
    return seen(tree, tagger.tag([Token(token.form) for token in tree.tokens]))


def seen(tree: DependencyTree, tokens: Sequence[Token]) -> DependencyTree:
    return DependencyTree(tuple(folded(tokens))).with_arcs(tree.heads, [token.relation for token in tree.tokens])
