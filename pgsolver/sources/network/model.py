"""Embeddings of words and affixes, two LSTM layers, and classifiers of tags and of spans."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Arrays, Floats, Indices
from pgsolver.sources.network.lstm import Layer, Tensor, forward
from pgsolver.sources.tagger.features import hashed
from pgsolver.sources.unknown_words import is_buckwalter, shape

EMBEDDING, STATE, HIDDEN, LAYERS = 96, 112, 160, 2
AFFIX_ROWS = 1 << 13  # Affixes and shapes share this many rows by their hashes. The unknown word and the words follow.


class Vocabulary:
    def __init__(self, words: Sequence[str]) -> None:
        self.words, self._buckwalter = list(words), is_buckwalter(words)
        self._numbers = {word: number for number, word in enumerate(words, AFFIX_ROWS + 1)}
        self._rows = lru_cache(1 << 16)(self._rows_of)

    def rows(self, words: Sequence[str]) -> Indices:
        """The rows of the embeddings to add up for each word, the word's own first. An empty word is at either end."""
        return np.array([self._rows(word) for word in ("", *words, "")], np.int32)

    def _rows_of(self, word: str) -> list[int]:
        lower = word if self._buckwalter else word.lower()
        parts = [f"={shape(word, buckwalter=self._buckwalter)}", f"{lower[:2]}<", f"{lower[:4]}<<"]
        parts += [f"{size}>{lower[-size:]}" for size in range(1, 5)]
        return [self._numbers.get(lower, AFFIX_ROWS), *(key % AFFIX_ROWS for key in hashed(parts))]


def shapes(words: int, tags: int, labels: int) -> dict[str, tuple[int, ...]]:
    """The network's weights by name."""
    found: dict[str, tuple[int, ...]] = {"embeddings": (AFFIX_ROWS + 1 + words, EMBEDDING)}
    for layer in range(LAYERS):
        sizes = 2 * STATE if layer else EMBEDDING, STATE, 1
        found |= {f"{name}{layer}": (2, size, 4 * STATE) for name, size in zip(Layer._fields, sizes, strict=True)}
    found |= {
        "tags": (2 * STATE, tags),
        "tag_bias": (tags,),
        "edges": (4 * STATE, 2 * HIDDEN),
        "edge_bias": (2 * HIDDEN,),
    }
    return found | {"labels": (HIDDEN, labels), "label_bias": (labels,)}


def layers(weights: Arrays) -> list[Layer]:
    return [Layer(*(weights[f"{name}{layer}"] for name in Layer._fields)) for layer in range(LAYERS)]


def fenceposts(states: Tensor) -> Tensor:
    """The place between two words is described by the states of both."""
    return np.concatenate([states[:-1], states[1:]], axis=-1)


def softmax(scores: Tensor) -> Tensor:
    odds: Tensor = np.exp(scores - scores.max(axis=-1, keepdims=True))
    odds /= odds.sum(axis=-1, keepdims=True)
    return odds


class Opinion(NamedTuple):
    """`tags` (words, tags) are probabilities. `edges` describes each place as the start of a span, and as its end."""

    tags: Floats
    edges: Tensor


def packed(words: Sequence[str], labels: Sequence[str], weights: Arrays) -> Arrays:
    """The embeddings are most of the weights, and are stored in under a byte each. The names are JSON, as bytes."""
    unit = float(weights["embeddings"].std()) / 4
    arrays: Arrays = {name: array.astype(np.float16) for name, array in weights.items()}
    arrays["embeddings"] = np.clip(np.rint(weights["embeddings"] / unit), -127, 127).astype(np.int8)
    names = json.dumps({"words": list(words), "labels": list(labels), "unit": unit})
    return arrays | {"names": np.frombuffer(names.encode(), np.uint8)}


class SpanNetwork:
    def __init__(self, arrays: Arrays, tag_count: int) -> None:
        values = json.loads(arrays["names"].tobytes())
        self._vocabulary = Vocabulary(values["words"])
        self.labels = {label: number for number, label in enumerate(values["labels"])}
        expected = shapes(len(values["words"]), tag_count, len(self.labels))
        if any(arrays[name].shape != size or not np.isfinite(arrays[name]).all() for name, size in expected.items()):
            raise ValueError("the network's weights do not fit together")
        self._embeddings, self._unit = arrays["embeddings"], np.float32(values["unit"])
        self._weights = {name: arrays[name].astype(np.float32) for name in expected if name != "embeddings"}
        self._layers = layers(self._weights)
        self.read = lru_cache(1)(self._read)  # A sentence is asked about twice: for its tags, and then for its spans.

    def _read(self, words: tuple[str, ...]) -> Opinion:
        weights = self._weights
        states = (self._embeddings[self._vocabulary.rows(words)].sum(axis=1, dtype=np.float32) * self._unit)[:, None]
        for layer in self._layers:
            states, _ = forward(layer, states)
        tags = softmax(states[1:-1, 0] @ weights["tags"] + weights["tag_bias"])
        return Opinion(tags.astype(np.float64), fenceposts(states[:, 0]) @ weights["edges"] + weights["edge_bias"])

    def log_odds(self, words: tuple[str, ...], starts: Sequence[int], ends: Sequence[int]) -> Tensor:
        """Shape (spans, labels): that each span has a phrase with each label."""
        edges = self.read(words).edges
        hidden = np.maximum(edges[list(starts), :HIDDEN] + edges[list(ends), HIDDEN:], 0)
        return np.asarray(hidden @ self._weights["labels"] + self._weights["label_bias"])
