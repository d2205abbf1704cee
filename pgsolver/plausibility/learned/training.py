"""Learning the weights: a conditional random field over parses of sentences that their parser had not seen."""

import random
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pgsolver.plausibility.learned.description import Describer, vocabulary
from pgsolver.plausibility.learned.lattice import NONE, Lattice
from pgsolver.plausibility.learned.table import NO_KEY, Keys, Matcher, Table, Weights
from pgsolver.plausibility.learned.weights import STEP, LearnedWeights, prior
from pgsolver.plausibility.templates import SCHEMAS
from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.sources.jit import jit
from pgsolver.sources.unknown_words import is_buckwalter
from pgsolver.trees.candidates import Candidate, Candidates
from pgsolver.trees.labels.tagset import Tagset

PASSES = 2
MOST = 300_000  # the statements kept, at under four bytes each in a model file
_RATE = 0.05
_MARGIN = 0.5  # how far the right tree should lead another, for each bracket that the other has wrong
_TAG_GAIN = 0.25  # of a bracket's
_DECISIVE = 20.0  # a gain weighed by this outweighs every prior
_TELLING = 0.25  # a statement enters the table once it holds of a part whose probability is this far out
_NEGLIGIBLE = 0.005
_ROOM = 250, (1 << 22) - 1  # statements for each sentence, and in all
_SLOPE, _SQUARES, _AVERAGE = range(3)


class Example(NamedTuple):
    candidates: Candidates
    gold: Sequence[Candidate]


def learn(examples: Sequence[Example], tagset: Tagset, progress: Progress = no_progress) -> LearnedWeights:
    """Maximise the probability of the trees nearest to gold, by AdaGrad with a softmax margin and averaging."""
    words = Counter(word for candidates, _ in examples for word in candidates.words)
    labels = {span.label for candidates, _ in examples for span in candidates.spans}
    buckwalter = is_buckwalter(words)
    describer = Describer(vocabulary(words, labels, buckwalter), tagset, buckwalter)
    matcher, table = Matcher.of(SCHEMAS), Table(min(_ROOM[0] * (len(examples) + 100), _ROOM[1]))
    state = np.zeros((len(table.keys), 3), np.float32)
    shuffler = random.Random(0)
    order = [example for _ in range(PASSES) for example in shuffler.sample(examples, len(examples))]
    for step, (candidates, gold) in enumerate(order):
        lattice = Lattice.of(candidates.spans, candidates.best)
        keys, parts = matcher.match(lattice, describer.describe(candidates.words, lattice))
        places = table.places(keys)
        errors = _errors(lattice, gold, table.sums(places, parts, len(lattice.kinds)))
        telling = np.flatnonzero((np.abs(errors) > _TELLING).take(parts))
        places[telling] = table.add(keys[telling])
        _climb(table.weights, state, places, errors.take(parts), 1 - step / len(order))
        progress("learning weights", step + 1, len(order))
    return LearnedWeights(describer, SCHEMAS, *_most_useful(table, state))


def _errors(lattice: Lattice, gold: Sequence[Candidate], weights: Floats) -> Floats:
    """For each part, its probability in the trees nearest to gold less its probability under the `weights`."""
    odds, gains = prior(lattice), _gains(lattice, gold)
    return lattice.posteriors(odds + _DECISIVE * gains) - lattice.posteriors(odds + weights - _MARGIN * gains)


def _gains(lattice: Lattice, gold: Sequence[Candidate]) -> Floats:
    """For each part, what choosing it adds to the brackets that are right less those that are wrong."""
    unmatched = Counter([(label, start, end, level > 0) for label, start, end, level, _ in gold])
    gains = np.zeros(len(lattice.kinds) + 1)
    for node, part in sorted(zip(lattice.nodes, lattice.own.tolist(), strict=True), key=lambda pair: -pair[0].score):
        bracket = node.label, node.start, node.end, node.level > 0
        left = unmatched[bracket] = unmatched.get(bracket, 0) - 1
        gains[part] = (1 if left >= 0 else -1) * (1 if node.level else _TAG_GAIN)
    return gains[:NONE]


def _most_useful(table: Table, state: Weights) -> tuple[Keys, Keys]:
    """The sorted keys of the statements that weigh most and were most often at stake, and their weights in steps."""
    steps = np.rint(state[:, _AVERAGE] / STEP).astype(np.int64)
    found = np.flatnonzero((table.keys != NO_KEY) & (steps != 0))
    use = np.abs(steps[found]) * np.sqrt(state[found, _SQUARES])
    kept = found[np.argsort(-use, kind="stable")[:MOST]]
    kept = kept[np.argsort(table.keys[kept])]
    return table.keys[kept], steps[kept]


@jit
def _climb(weights: Weights, state: Weights, places: Indices, errors: Floats, remaining: float) -> None:
    """One step up the likelihood. A change counts in the average for the share of the steps that are `remaining`."""
    for index, place in enumerate(places):
        if place and abs(errors[index]) > _NEGLIGIBLE:
            state[place, _SLOPE] += errors[index]
    for index, place in enumerate(places):
        if abs(errors[index]) > _NEGLIGIBLE and state[place, _SLOPE] != 0:
            slope = state[place, _SLOPE]
            state[place, _SQUARES] += slope * slope
            change = _RATE * slope / np.sqrt(1 + state[place, _SQUARES])
            weights[place] += change
            state[place, _AVERAGE] += remaining * change
            state[place, _SLOPE] = 0
