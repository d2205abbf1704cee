"""Trigram models that back off to bigrams and unigrams, as automata."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from pgsolver.sources.chunker.automata import Automaton, Floats, Integers
from pgsolver.sources.smoothing import witten_bell


def count_trigrams(sequences: Iterable[Sequence[int]]) -> Integers:
    """Shape (trigrams, 4): three symbols and their count. Symbols count from 1, and 0 is either end of a sequence."""
    counts: Counter[tuple[int, int, int]] = Counter()
    for sequence in sequences:
        padded = [0, 0, *sequence, 0]
        counts.update(zip(padded, padded[1:], padded[2:], strict=False))
    return np.array([(*trigram, count) for trigram, count in sorted(counts.items())], np.int64).reshape(-1, 4)


def unigram(trigrams: Integers, symbols: int) -> Floats:
    """Shape (1 + symbols,): the probability of stopping, then of each symbol. None is 0."""
    counts = np.bincount(trigrams[:, 2], trigrams[:, 3], symbols + 1) + 0.5
    return np.asarray(counts / counts.sum())


def trigram_model(trigrams: Integers, symbols: int) -> Automaton:
    """A state for each pair of symbols that was seen, then one for each symbol, which stands for its unseen pairs.

    Every state has an arc for every symbol, with the back-off already in its cost. Back-off by empty arcs would
    be smaller, but a path could then skip a trigram that is dearer than its bigram.
    """
    size = symbols + 1
    first, second, third, counts = trigrams.T
    pairs, history = np.unique(np.append(first * size + second, 0), return_inverse=True)
    seen_after_pair, seen_after_symbol = np.zeros((len(pairs), size)), np.zeros((size, size))
    seen_after_pair[history[:-1], third] = counts
    np.add.at(seen_after_symbol, (second, third), counts)
    bigrams = _interpolated(seen_after_symbol, unigram(trigrams, symbols))
    probabilities = np.concatenate([_interpolated(seen_after_pair, bigrams[pairs % size]), bigrams])
    state_of_pair = np.tile(len(pairs) + np.arange(size), (size, 1))
    state_of_pair.flat[pairs] = np.arange(len(pairs))
    return Automaton(state_of_pair[np.concatenate([pairs % size, np.arange(size)])], -np.log(probabilities))


def _interpolated(counts: Floats, fallback: Floats) -> Floats:
    """A history trusts its own counts less, the more different symbols followed it."""
    lent, whole = witten_bell(counts.sum(axis=1, keepdims=True), np.maximum((counts > 0).sum(axis=1, keepdims=True), 1))
    return np.asarray((counts + lent * fallback) / whole)


def restricted(model: Automaton, language: Automaton) -> Automaton:
    """The model over the sequences of a language, with each state's probabilities summing to 1 again."""
    size = len(model.targets)
    numbers = {0: 0}  # of the pairs of states, as language state * size + model state
    pairs = [0]
    targets, costs = [], []
    for pair in pairs:
        language_state, model_state = divmod(pair, size)
        row = model.costs[model_state] + language.costs[language_state]
        costs.append(row + np.log(np.exp(-row).sum()))
        targets.append(np.zeros(len(row), np.int64))
        symbols = np.flatnonzero(np.isfinite(row[1:])) + 1
        reached = (language.targets[language_state, symbols] * size + model.targets[model_state, symbols]).tolist()
        for target in reached:
            if target not in numbers:
                numbers[target] = len(pairs)
                pairs.append(target)
        targets[-1][symbols] = [numbers[target] for target in reached]
    return Automaton(np.array(targets), np.array(costs))
