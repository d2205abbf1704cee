"""Training the classifier: an averaged structured perceptron with a margin and AdaGrad steps.

Each sentence teaches twice: at every step of its gold derivation where another action comes too close, and on the
prefix where the beam's best derivation leads the gold one by most (max-violation).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.interface import Progress
from pgsolver.sources.transition.actions import Actions
from pgsolver.sources.transition.beam import Beam, Integers, Templates, derivation, feature_keys, search
from pgsolver.sources.transition.classifier import MARGIN, Classifier, inventory
from pgsolver.sources.transition.features import compile_templates, encode_words
from pgsolver.sources.transition.system import Transition
from pgsolver.sources.transition.weights import GrowingTable
from pgsolver.trees.dependencies import DependencyTree, Token, projective_heads

_DROPOUT = 0.15  # the share of the templates hidden from each sentence, so that none is relied on
_BLANKING = 0.08  # how often each optional column is hidden, so that input may lack it
_LOCAL_SHARE = 0.2  # the first part of training has no beam: there is nothing yet worth searching with
_VALENCE_RATE = 4.0  # valences have few features and few examples
_SMALLEST_WEIGHT = 0.7  # just under what one update gives
_MOST_WEIGHTS = 2_200_000  # These take 4.5 MB. Half as many again would add 0.3 to the LAS of a large treebank.
_THRESHOLD = 4 * MARGIN


class Example(NamedTuple):
    """One way to meet a sentence: its `tree` with the tags that the parser is to see, and how often, as a `share`."""

    tree: DependencyTree
    derivation: Sequence[Transition]
    share: float = 1.0


def train_classifier(
    sentences: Sequence[Sequence[Example]], *, width: int, epochs: int, seed: int, progress: Progress
) -> Classifier:
    """An epoch meets each sentence once, as one of its examples."""
    actions = Actions.observed_in(example.derivation for examples in sentences for example in examples)
    learner = _Learner(actions)
    templates, groups = compile_templates()
    random = np.random.default_rng(seed)
    total = epochs * len(sentences)
    for _ in range(epochs):
        for index in random.permutation(len(sentences)):
            shares = np.cumsum([example.share for example in sentences[index]])
            tree, transitions, _share = sentences[index][shares.searchsorted(random.random() * shares[-1])]
            shown = random.random(len(templates)) >= _DROPOUT
            beam = 4 * width if learner.date >= _LOCAL_SHARE * total else 0
            words = encode_words(_with_blanks(tree.tokens, random))
            learner.learn(words, _gold(tree, actions.encode(transitions)), templates[shown], groups[:, shown], beam)
            progress("Training the parser", learner.date, total)
    return Classifier(
        actions, learner.weights.averaged(total, _SMALLEST_WEIGHT).rounded(_MOST_WEIGHTS), width, is_rounded=True
    )


def _with_blanks(tokens: Sequence[Token], random: np.random.Generator) -> Sequence[Token]:
    blanks: dict[str, Any] = {column: "_" for column in ("lemma", "xpos", "features") if random.random() < _BLANKING}
    return [token._replace(**blanks) for token in tokens] if blanks else tokens


def _gold(tree: DependencyTree, actions: Integers) -> Integers:
    """As `beam.search` takes it."""
    gold = np.zeros((len(actions), 2), np.int64)
    gold[:, 0] = actions
    gold[1 : len(tree.tokens) + 1, 1] = projective_heads(tree.heads)
    return gold


class _Learner:
    def __init__(self, actions: Actions) -> None:
        rates = np.ones(len(actions) + 3)
        rates[: len(actions.bundles)] = _VALENCE_RATE
        self.weights = GrowingTable(rates)
        self.date = 0
        self._actions = actions
        self._inventory = inventory(actions)

    def learn(
        self, words: Integers, gold: Integers, templates: Templates, groups: NDArray[np.bool_], beam: int
    ) -> None:
        """With a `beam` of 0, learn from the gold derivation's steps alone."""
        width = max(beam, 1)
        guided = Beam(width, _THRESHOLD, gold, MARGIN)
        states, totals, rivals = search(words, templates, self.weights.table, self._inventory, guided)
        right = derivation(states, len(gold) * (width + 1) + width, len(gold))
        contested = rivals >= 0
        good, bad = [right[:, contested]], [np.stack([right[0, contested], rivals[contested]])]
        violations = totals[:, 0] - totals[:, width]
        steps = len(gold) - int(violations[:0:-1].argmax())
        if beam and violations[steps] > 0:
            wrong = derivation(states, steps * (width + 1), steps)
            first = int((right[1, :steps] != wrong[1]).argmax())
            good.append(right[:, first:steps])
            bad.append(wrong[:, first:])
        visited, taken = np.concatenate(good + bad, axis=1)
        if len(taken):
            keys = feature_keys(states, visited.copy(), words, templates)
            pairs, gradients = self._difference(keys, taken, groups)
            self.weights.learn((pairs >> 16).astype(np.uint32), pairs & 0xFFFF, gradients, self.date)
        self.date += 1

    def _difference(
        self, keys: NDArray[np.uint32], taken: Integers, groups: NDArray[np.bool_]
    ) -> tuple[Integers, NDArray[np.float64]]:
        """How much more often each ``key << 16 | class`` occurs in the first half of the steps than in the rest."""
        actions = self._actions
        signs = np.repeat([1.0, -1.0], len(taken) // 2)
        moves = np.maximum((taken - len(actions.bundles)) // len(actions.relations) + 1, 0)
        choices = ((len(actions) + moves, moves >= 0), (taken, moves > 0), (taken, (moves == 0) & (taken > 0)))
        pairs, weights = [], []
        for group, (classes, steps) in zip(groups, choices, strict=True):
            pairs.append((keys[steps][:, group].astype(np.int64) << 16 | classes[steps, None]).ravel())
            weights.append(np.repeat(signs[steps], group.sum()))
        distinct, inverse = np.unique(np.concatenate(pairs), return_inverse=True)
        counts = np.bincount(inverse, np.concatenate(weights)).astype(np.float64)
        return distinct[counts != 0], counts[counts != 0]
