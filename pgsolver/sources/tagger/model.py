"""P(tag | sentence) for each word, by logistic regression. A feature has a weight for each tag it was seen with."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Arrays, Floats, Indices, check_indices, slice_starts
from pgsolver.sources.jit import jit
from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.sources.tagger.features import Features, Hashes

_LEAST_SUPPORT = 2
_EPOCHS = 5
_RATE = 0.15
_DROPOUT = 0.2  # the share of the features hidden at each step
_UNIT = 1 / 16  # a stored weight is one byte, counting these


class Weights(NamedTuple):
    """The feature ``keys[f]`` has the weights ``starts[f]:starts[f + 1]`` of `values`, one for each of `tags` there."""

    keys: Hashes
    starts: Indices
    tags: NDArray[np.uint16]
    values: NDArray[np.float32]

    def packed(self) -> Arrays:
        gaps = np.diff(self.keys, prepend=np.uint32(0)).astype("<u4")
        return {
            "gaps": np.ascontiguousarray(gaps.view(np.uint8).reshape(-1, 4).T),  # byte by byte, they deflate better
            "sizes": np.diff(self.starts).astype(np.uint16),
            "tags": self.tags,
            "values": np.clip(np.rint(self.values / _UNIT), -127, 127).astype(np.int8),
        }

    @classmethod
    def unpacked(cls, arrays: Arrays, tag_count: int) -> Weights:
        keys = np.cumsum(np.ascontiguousarray(arrays["gaps"].T).view("<u4").ravel(), dtype=np.uint32)
        starts = np.append(0, np.cumsum(arrays["sizes"].astype(np.uint16), dtype=np.int64))
        tags, values = arrays["tags"].astype(np.uint16), (arrays["values"] * _UNIT).astype(np.float32)
        if len(starts) != len(keys) + 1 or not tags.shape == values.shape == (starts[-1],):
            raise ValueError("the tagger's weights do not fit its features")
        check_indices(tags.astype(np.int32), tag_count)
        return cls(keys, starts.astype(np.int32), tags, values)


@dataclass(frozen=True)
class Tagger:
    """`features` gives the keys of a sentence's features, in shape (words, templates)."""

    features: Callable[[Sequence[str]], Hashes]
    weights: Weights
    tag_count: int

    def probabilities(self, words: Sequence[str]) -> Floats:
        """Shape (words, tags)."""
        probabilities = np.empty((len(words), self.tag_count))
        for word, features in enumerate(_find(self.features(words), self.weights.keys)):
            _predict(features, self.weights, probabilities[word])
        return probabilities


def train_tagger(
    sentences: Sequence[Sequence[str]], tags: Indices, dictionary: TagDictionary, seed: int, context: bool = True
) -> Weights:
    """AdaGrad with dropout. `tags` are those of all the words in a row."""
    described, random = Features(dictionary, context), np.random.default_rng([seed, 0])
    keys = np.vstack([described(words) for words in sentences])
    frequencies = dictionary.frequencies[dictionary.numbered([word for words in sentences for word in words])]
    distinct, support = np.unique(keys, return_counts=True)
    distinct = distinct[support >= _LEAST_SUPPORT]
    features = _find(keys, distinct)
    tag_count = int(tags.max()) + 1
    pairs, _ = np.unique((features * np.int64(tag_count) + tags[:, None])[features >= 0], return_counts=True)
    starts = slice_starts(pairs // tag_count, len(distinct))
    weights = Weights(distinct, starts, (pairs % tag_count).astype(np.uint16), np.zeros(len(pairs), np.float32))
    squares = np.full(len(pairs), 0.1, np.float32)
    for _ in range(max(_EPOCHS, min(50, 100_000 // len(keys)))):
        order = random.permutation(len(keys))
        shown = features[order]
        shown[random.random(shown.shape, np.float32) < _DROPOUT] = -1
        # Rare words sometimes pose as unknown ones, so that affixes learn to stand alone.
        shown[random.random(len(order)) * (frequencies[order] + 1) < 1, : described.lexical] = -1
        _descend(shown, tags[order], tag_count, weights, squares)
    return _without_zeros(weights._replace(values=weights.values * np.float32(1 - _DROPOUT)))


def _without_zeros(weights: Weights) -> Weights:
    kept = np.abs(weights.values) > _UNIT / 2
    used, starts = np.unique(np.repeat(weights.keys, np.diff(weights.starts))[kept], return_index=True)
    return Weights(used, np.append(starts, kept.sum()).astype(np.int32), weights.tags[kept], weights.values[kept])


def _find(keys: Hashes, known: Hashes) -> Indices:
    """The number of each key among the sorted `known`, or -1."""
    if not len(known):
        return np.full(keys.shape, -1, np.int32)
    numbers = np.minimum(np.searchsorted(known, keys), len(known) - 1).astype(np.int32)
    numbers[known[numbers] != keys] = -1
    return numbers


@jit
def _predict(features: Indices, weights: Weights, probabilities: Floats) -> None:
    _, starts, tags, values = weights
    probabilities[:] = 0
    for feature in features:
        if feature >= 0:
            for weight in range(np.uint64(starts[feature]), np.uint64(starts[feature + 1])):
                probabilities[tags[weight]] += values[weight]
    greatest, total = -np.inf, 0.0
    for score in probabilities:
        greatest = max(greatest, score)
    for tag in range(len(probabilities)):
        probabilities[tag] = np.exp(probabilities[tag] - greatest)
        total += probabilities[tag]
    for tag in range(len(probabilities)):
        probabilities[tag] /= total


@jit
def _descend(features: Indices, gold: Indices, tag_count: int, weights: Weights, squares: NDArray[np.float32]) -> None:
    _, starts, tags, values = weights
    errors = np.empty(tag_count)
    for word in range(len(features)):
        _predict(features[word], weights, errors)
        errors[gold[word]] -= 1
        if errors[gold[word]] > -1e-3:
            continue
        for feature in features[word]:
            if feature >= 0:
                for weight in range(np.uint64(starts[feature]), np.uint64(starts[feature + 1])):
                    error = np.float32(errors[tags[weight]])
                    squares[weight] += error * error
                    values[weight] -= np.float32(_RATE) * error / np.sqrt(squares[weight])
