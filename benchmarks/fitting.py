"""The weights that turn the evidence for a fix into a confidence, and that order the repairs of one error."""

from typing import NamedTuple

import numpy as np

_HIDDEN, _STEPS, _RATE = 10, 400, 0.02


class Caution(NamedTuple):
    """What a `false_alarm` costs beside a miss, since good sentences are the commoner; and how the weights `decay`."""

    false_alarm: float = 3.0
    decay: float = 2e-3


USUAL = Caution()


class Bag(NamedTuple):
    """The scores of each repair of a sentence, and which `restore` the original. It is flagged if any is sure."""

    is_wrong: bool
    cases: list
    restore: list


def _descend(weights, gradients, decay):
    """Adam, on the whole set at once."""
    means, squares = ([np.zeros_like(each) for each in weights] for _ in range(2))
    for step in range(1, _STEPS + 1):
        for weight, gradient, mean, square in zip(weights, gradients(), means, squares, strict=True):
            decayed = gradient + decay * weight
            mean += 0.1 * (decayed - mean)
            square += 0.01 * (decayed**2 - square)
            weight -= _RATE * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
    return [each.round(4).tolist() for each in weights]


def _stacked(bags):
    names = [*sorted({name for bag in bags for scores in bag.cases for name in scores}), "bias"]
    rows = [scores | {"bias": 1} for bag in bags for scores in bag.cases]
    inputs = np.array([[scores.get(name, 0) for name in names] for scores in rows], float)
    sizes = [len(bag.cases) for bag in bags]
    return names, inputs, np.repeat(np.arange(len(bags)), sizes), np.cumsum([0, *sizes[:-1]])


def _softmax(scores, owners, starts):
    powers = np.exp(scores - np.maximum.reduceat(scores, starts)[owners])
    return powers / np.add.reduceat(powers, starts)[owners]


def fit_confidence(bags, caution=USUAL):
    """A wrong sentence answers for the case that restores it, if it has one; a good one for its surest."""
    bags = [bag for bag in bags if bag.cases]
    names, inputs, owners, starts = _stacked(bags)
    is_wrong = np.array([bag.is_wrong for bag in bags])
    counts = np.array([not any(bag.restore) or bag.restore[at] for bag in bags for at in range(len(bag.cases))])
    costs = np.where(is_wrong, [1 if any(bag.restore) else 0.4 for bag in bags], caution.false_alarm) / len(bags)
    hidden = np.random.default_rng(0).normal(0, 0.2, (inputs.shape[1], _HIDDEN))
    output = np.zeros(inputs.shape[1] + _HIDDEN)

    def gradients():
        units = np.tanh(inputs @ hidden)
        both = np.hstack([inputs[:, :-1], units, inputs[:, -1:]])
        scores = both @ output
        shares = _softmax(np.where(counts, 2 * scores, -1e3), owners, starts)
        pooled = np.add.reduceat(shares * scores, starts)
        slopes = ((1 / (1 + np.exp(-pooled)) - is_wrong) * costs)[owners] * shares
        return inputs.T @ (np.outer(slopes, output[-_HIDDEN - 1 : -1]) * (1 - units**2)), both.T @ slopes

    hidden_weights, output_weights = _descend([hidden, output], gradients, caution.decay)
    direct, of_units = [*output_weights[: -_HIDDEN - 1], output_weights[-1]], output_weights[-_HIDDEN - 1 : -1]
    units = zip(of_units, zip(*hidden_weights, strict=True), strict=True)
    return _named(names, direct) | {"hidden": [{"weight": weight} | _named(names, own) for weight, own in units]}


def _named(names, weights):
    return {"weights": dict(zip(names, weights, strict=True))}


def fit_merit(bags):
    """Among the repairs of a sentence, the one that restores it should come first."""
    bags = [bag for bag in bags if any(bag.restore)]
    names, inputs, owners, starts = _stacked(bags)
    wanted = np.array([restores / sum(bag.restore) for bag in bags for restores in bag.restore])
    weights = np.zeros(inputs.shape[1])

    def gradients():
        return [inputs.T @ (_softmax(inputs @ weights, owners, starts) - wanted) / len(bags)]

    return _named(names, *_descend([weights], gradients, USUAL.decay))
