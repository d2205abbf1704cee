"""Fitting the lexicon by stochastic gradient descent."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.chunker.lexicon import UNKNOWN, Lexicon, word_features
from pgsolver.sources.interface import Progress
from pgsolver.sources.jit import jit
from pgsolver.sources.unknown_words import is_buckwalter

_EPOCHS = 6
_RATE = 0.3
_DROPOUT = 0.2  # the share of a word's features hidden at each step, so that none is relied on
_FORGETTING = 1.0  # a word seen n times is taken for unknown once in n + 1, so that its spelling has to speak for it
_SMALLEST_WEIGHT = 0.02


def train_lexicon(
    sentences: Sequence[Sequence[str]], tags: NDArray[np.int64], tag_count: int, context: bool, progress: Progress
) -> Lexicon:
    """`tags` are those of all the words in a row, from 0. A feature has a weight for each tag that it was seen with."""
    buckwalter = is_buckwalter(set(chain.from_iterable(sentences)))
    names, features = _number_features(sentences, context, buckwalter, progress)
    frequency = np.bincount(features.ravel(), minlength=len(names))
    # The words themselves are always kept: they are what the model knows.
    kept = frequency > 1
    kept[: len(UNKNOWN)] = kept[features[:, : len(UNKNOWN)]] = True
    names = [name for name, keep in zip(names, kept.tolist(), strict=True) if keep]
    forgetting = _FORGETTING / (_FORGETTING + frequency[features[:, : len(UNKNOWN)]])
    features = np.where(kept, np.cumsum(kept) - 1, len(names)).astype(np.int32)[features]

    seen = [np.unique(column.astype(np.int64) * tag_count + tags) for column in features.T]
    pairs = np.unique(np.concatenate([np.arange(len(UNKNOWN) * tag_count), *seen]))
    owners, pair_tags = np.divmod(pairs[pairs < len(names) * tag_count], tag_count)
    starts = np.searchsorted(owners, np.arange(len(names) + 2))
    weights, squares = np.zeros(len(owners), np.float32), np.ones(len(owners), np.float32)
    random = np.random.default_rng(0)
    for epoch in range(_EPOCHS):
        shown = np.where(random.random(features.shape, np.float32) < _DROPOUT, np.int32(len(names)), features)
        forgotten = random.random((len(tags), 1)) < forgetting
        shown[:, : len(UNKNOWN)] = np.where(forgotten, np.arange(len(UNKNOWN)), features[:, : len(UNKNOWN)])
        order = random.permutation(len(tags))
        _descend(shown[order], tags[order], starts, pair_tags.astype(np.uint16), weights, squares, tag_count, _RATE)
        progress("Learning the lexicon", epoch + 1, _EPOCHS)
    return _pruned(Lexicon(names, starts, pair_tags, weights, tag_count, context, buckwalter), owners)


def _number_features(
    sentences: Sequence[Sequence[str]], context: bool, buckwalter: bool, progress: Progress
) -> tuple[list[str], NDArray[np.int32]]:
    """The names of the features, and their numbers for each word: shape (words, features of a word)."""
    numbers = defaultdict(count(len(UNKNOWN)).__next__, {name: number for number, name in enumerate(UNKNOWN)})
    blocks = []
    for done, words in enumerate(sentences, 1):
        rows = word_features(words, context=context, buckwalter=buckwalter)
        block = np.fromiter(map(numbers.__getitem__, chain.from_iterable(rows)), np.int32)
        blocks.append(block.reshape(len(words), -1))
        progress("Reading the words", done, len(sentences))
    return list(numbers), np.concatenate(blocks)


def _pruned(lexicon: Lexicon, owners: NDArray[np.int64]) -> Lexicon:
    """Without the weights near 0 and the features left with none, at the precision in which it is stored."""
    large = np.abs(lexicon.weights) >= _SMALLEST_WEIGHT
    counts = np.bincount(owners[large], minlength=len(lexicon.features))
    kept = (counts > 0) | [name in UNKNOWN or name.startswith(("w ", "l ")) for name in lexicon.features]
    return Lexicon(
        [name for name, keep in zip(lexicon.features, kept.tolist(), strict=True) if keep],
        np.cumsum(np.concatenate([[0], counts[kept], [0]])),
        lexicon.tags[large],
        lexicon.weights[large].astype(np.float16).astype(np.float32),
        lexicon.tag_count,
        lexicon.context,
        lexicon.buckwalter,
    )


@jit
def _descend(
    features: NDArray[np.int32],
    right: NDArray[np.int64],
    starts: NDArray[np.int64],
    tags: NDArray[np.uint16],
    weights: NDArray[np.float32],
    squares: NDArray[np.float32],
    tag_count: int,
    rate: float,
) -> None:
    """One pass of AdaGrad on the log likelihood. Gradients too small to matter are skipped."""
    scores = np.zeros(tag_count)
    for word in range(len(right)):
        for tag in range(tag_count):
            scores[tag] = 0.0
        for feature in features[word]:
            for entry in range(starts[feature], starts[feature + 1]):
                scores[tags[entry]] += weights[entry]
        highest, total = -np.inf, 0.0
        for tag in range(tag_count):
            highest = max(highest, scores[tag])
        for tag in range(tag_count):
            scores[tag] = np.exp(scores[tag] - highest)
            total += scores[tag]
        if scores[right[word]] > 0.998 * total:
            continue
        scores[right[word]] -= total
        for feature in features[word]:
            for entry in range(starts[feature], starts[feature + 1]):
                if abs(scores[tags[entry]]) > 1e-4 * total:
                    gradient = scores[tags[entry]] / total
                    squares[entry] += gradient * gradient
                    weights[entry] -= rate * gradient / np.sqrt(squares[entry])
