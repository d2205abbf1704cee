"""P(tag | sentence) for each word by logistic regression on its form and its neighbours, in any script.

A feature is known by a hash of its values, and has a weight for each tag that it was seen with.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.chart.grammar import Floats, check_indices
from pgsolver.sources.chart.lexicon import Lexicon
from pgsolver.sources.chart.treebank import Indices, Treebank, slice_starts
from pgsolver.sources.jit import jit
from pgsolver.sources.latent.storage import Arrays
from pgsolver.sources.unknown_words import is_buckwalter, shape

Hashes = NDArray[np.uint32]

_NONE, _WORD, _LOWER, _SHAPE, _OUTLINE, _TAGS, _USUAL = range(7)
_PREFIXES, _SUFFIXES = range(7, 11), range(11, 16)
_REACH = 2

# Each feature joins two (offset, attribute) pairs.
_ALONE = (0, _NONE)
_LEXICAL = [
    *(((0, attribute), _ALONE) for attribute in (_WORD, _LOWER, _TAGS)),
    *(((0, _LOWER), (offset, attribute)) for offset in (-1, 1) for attribute in (_LOWER, _USUAL)),
    *(((0, _TAGS), (offset, _USUAL)) for offset in (-1, 1)),
]
_GENERAL = [
    *(((0, attribute), _ALONE) for attribute in (_NONE, _SHAPE, _OUTLINE, *_PREFIXES, *_SUFFIXES)),
    *(((offset, attribute), _ALONE) for offset in (-2, -1, 1, 2) for attribute in (_LOWER, _TAGS)),
    *(((offset, attribute), _ALONE) for offset in (-1, 1) for attribute in (_SHAPE, _SUFFIXES[1])),
    *(((first, _USUAL), (second, _USUAL)) for first, second in ((-2, -1), (-1, 1), (1, 2))),
    *(((0, attribute), (offset, _USUAL)) for offset in (-1, 1) for attribute in (_SHAPE, _SUFFIXES[1])),
    ((0, _SHAPE), (0, _SUFFIXES[1])),
]
_TEMPLATES = np.array(_LEXICAL + _GENERAL)
_LEXICAL_COUNT = len(_LEXICAL)

_FAMILIAR = 3  # occurrences after which a word's tags in the lexicon are a feature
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


class Features:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon, self._buckwalter = lexicon, is_buckwalter(lexicon.words)
        self._starts = slice_starts(lexicon.entries[:, 0], len(lexicon.words))
        self._attributes = lru_cache(1 << 15)(self._describe)

    def keys(self, words: Sequence[str]) -> Hashes:
        """Shape (words, templates)."""
        margin = [""] * _REACH
        attributes = np.array([self._attributes(word) for word in (*margin, *words, *margin)], np.uint64)
        parts = attributes[np.arange(len(words))[:, None, None] + _REACH + _TEMPLATES[:, :, 0], _TEMPLATES[:, :, 1]]
        salted = parts[:, :, 0] + (np.arange(len(_TEMPLATES), dtype=np.uint64) << np.uint64(32))
        mixed = (salted * np.uint64(0x9E3779B97F4A7C15) ^ parts[:, :, 1]) * np.uint64(0xBF58476D1CE4E5B9)
        return np.asarray(mixed >> np.uint64(32), np.uint32)

    def _describe(self, word: str) -> Hashes:
        lower = word if self._buckwalter else word.lower()
        kind = shape(word, buckwalter=self._buckwalter)
        outline = " ".join(shape(letter, buckwalter=self._buckwalter) for letter in word[:3] + word[3:][-2:])
        tags = self._tags(word) or self._tags(lower)
        usual = str(tags[0]) if tags else f"{kind} {lower[-1:]}"
        affixes = [lower[:size] for size in range(1, len(_PREFIXES) + 1)]
        affixes += [lower[-size:] for size in range(1, len(_SUFFIXES) + 1)]
        values = ["", word, lower, kind, outline, str(tags), usual, *affixes]
        return np.array([crc32(value.encode("utf-8", "surrogatepass")) for value in values], np.uint32)

    def _tags(self, word: str) -> list[int]:
        """The tags that a familiar word often has, the commonest first."""
        if (number := self._lexicon.numbers.get(word)) is None:
            return []
        entries = self._lexicon.entries[self._starts[number] : self._starts[number + 1]].tolist()
        total = sum(count for _, _, count in entries)
        often = sorted((-count, tag) for _, tag, count in entries if count >= 0.1 * total and total >= _FAMILIAR)
        return [tag for _, tag in often]


def tag_probabilities(keys: Hashes, weights: Weights, tag_count: int) -> Floats:
    """Shape (words, tags), from the words' `Features.keys`."""
    probabilities = np.empty((len(keys), tag_count))
    for word, features in enumerate(_find(keys, weights.keys)):
        _predict(features, weights, probabilities[word])
    return probabilities


def train_tagger(treebank: Treebank, tags: Indices, lexicon: Lexicon, random: np.random.Generator) -> Weights:
    """`tags` has the tag of each node of the treebank."""
    nodes = np.flatnonzero(treebank.word >= 0)
    numbers, features = treebank.word[nodes], Features(lexicon)
    sentences = np.split(numbers, np.searchsorted(nodes, treebank.roots[:-1], side="right"))
    keys = np.vstack([features.keys([lexicon.words[word] for word in sentence.tolist()]) for sentence in sentences])
    return _fit(keys, tags[nodes], lexicon.frequencies[numbers], random)


def _fit(keys: Hashes, tags: Indices, frequencies: Floats, random: np.random.Generator) -> Weights:
    """AdaGrad with dropout. `tags` and `frequencies` give each word's tag and how often the treebank has the word."""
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
        shown[random.random(len(order)) * (frequencies[order] + 1) < 1, :_LEXICAL_COUNT] = -1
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
