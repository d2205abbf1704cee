"""Training the network by Adam, on batches of sentences of one length."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Arrays, Indices
from pgsolver.sources.jit import jit
from pgsolver.sources.network.lstm import Layer, Tensor, backward, forward
from pgsolver.sources.network.model import (
    AFFIX_ROWS,
    HIDDEN,
    Vocabulary,
    fenceposts,
    layers,
    packed,
    shapes,
    softmax,
)
from pgsolver.sources.unknown_words import is_buckwalter
from pgsolver.trees.candidates import spans_of
from pgsolver.trees.tree import Tree

_LONGEST = 70  # Longer sentences are few, and their spans would take much of the time.
_BATCH_WORDS = 400
_RATE, _EMBEDDING_RATE = 0.004, 0.3
_WARM_UP = 100
_DROPOUT = 0.2


class Example(NamedTuple):
    """`brackets` has rows (the span's number in `_spans`, label)."""

    rows: Indices
    tags: Indices
    brackets: Indices


def train_network(
    trees: Sequence[Tree], tags: Sequence[str], epochs: int, seed: int, go_on: Callable[[], None]
) -> Arrays:
    """The `trees` are normalised. `go_on` is called after each batch, and may raise an error to stop."""
    counts = Counter(word for tree in trees for word in tree.words())
    keeps_case, folded = is_buckwalter(counts), Counter[str]()
    for word, count in counts.items():
        folded[word if keeps_case else word.lower()] += count
    vocabulary = Vocabulary(sorted(word for word, count in folded.items() if count > 1))
    labels = sorted({node.label for tree in trees for top in tree.children for node in top.walk() if node.children})
    numbers = [{name: number for number, name in enumerate(names)} for names in (tags, labels)]
    by_length = defaultdict(list)
    for tree in trees:
        if 0 < len(words := tree.words()) <= _LONGEST:
            by_length[len(words)].append(_example(tree, vocabulary, *numbers))
    random = np.random.default_rng([seed, 2])
    weights = {
        name: _initial(name, size, random)
        for name, size in shapes(len(vocabulary.words), len(tags), len(labels)).items()
    }
    # A word seen n times poses as unknown once in n + 1, so that its affixes learn to stand alone.
    forgetting = 1 / (1 + np.array([0] * (AFFIX_ROWS + 1) + [folded[word] for word in vocabulary.words]))
    batches = [batch for _ in range(epochs) for batch in _batches(by_length, random)]
    optimiser = _Adam(weights)
    for step, batch in enumerate(batches):
        rows = np.stack([example.rows for example in batch], axis=1)
        rows[..., 0] = np.where(random.random(rows.shape[:2]) < forgetting[rows[..., 0]], AFFIX_ROWS, rows[..., 0])
        pace = min((step + 1) / _WARM_UP, 1, 2 * (1 - step / len(batches)))
        optimiser.step(rows, gradients(weights, rows, batch, random), pace)
        go_on()
    return packed(vocabulary.words, labels, weights)


def _example(tree: Tree, vocabulary: Vocabulary, tags: Mapping[str, int], labels: Mapping[str, int]) -> Example:
    spans = spans_of(tree)
    brackets = [(each.end * (each.end - 1) // 2 + each.start, labels[each.label]) for each in spans if each.level]
    own_tags = np.array([tags[each.label] for each in spans if not each.level], np.int32)
    return Example(vocabulary.rows(tree.words()), own_tags, np.array(brackets, np.int32).reshape(-1, 2))


def _initial(name: str, size: tuple[int, ...], random: np.random.Generator) -> Tensor:
    if "bias" in name:
        bias = np.full(size, -5.0 * (name == "label_bias"), np.float32)  # Nearly all spans have no phrase.
        if name.startswith("bias"):
            bias[..., size[-1] // 4 : size[-1] // 2] = 0.5  # The forget gates start open.
        return bias
    return random.standard_normal(size, np.float32) * np.float32(
        0.05 if name == "embeddings" else 0.7 / size[-2] ** 0.5
    )


def _batches(by_length: Mapping[int, list[Example]], random: np.random.Generator) -> list[list[Example]]:
    batches = []
    for length, examples in sorted(by_length.items()):
        parts = np.array_split(random.permutation(len(examples)), -(-len(examples) * (length + 2) // _BATCH_WORDS))
        batches += [[examples[number] for number in part] for part in parts if len(part)]
    return [batches[number] for number in random.permutation(len(batches))]


@lru_cache(_LONGEST)
def _spans(length: int) -> tuple[Indices, Indices]:
    """The start and the end of every span, by its number."""
    ends, starts = np.tril_indices(length + 1, -1)
    return starts.astype(np.int32), ends.astype(np.int32)


def gradients(weights: Arrays, rows: Indices, batch: Sequence[Example], random: np.random.Generator | None) -> Arrays:
    """Of the summed log loss of tags and brackets. That of `embeddings` is for each word's sum of `rows`.

    There is no dropout without `random`.
    """

    def mask(like: Tensor) -> Tensor:
        kept = (
            np.ones_like(like)
            if random is None
            else (random.random(like.shape, np.float32) > _DROPOUT) / np.float32(1 - _DROPOUT)
        )
        return kept.astype(np.float32)

    states = weights["embeddings"][rows].sum(axis=2)
    masks, traces = [mask(states)], []
    for layer in layers(weights):
        states, trace = forward(layer, states * masks[-1])
        masks.append(mask(states))
        traces.append(trace)
    errors, found = _output_gradients(weights, states * masks[-1], batch)
    errors *= masks[-1]
    for number, layer in reversed(list(enumerate(layers(weights)))):
        errors, own = backward(layer, traces[number], errors)
        errors *= masks[number]
        found |= {f"{name}{number}": array for name, array in zip(Layer._fields, own, strict=True)}
    return found | {"embeddings": errors}


def _output_gradients(weights: Arrays, states: Tensor, batch: Sequence[Example]) -> tuple[Tensor, Arrays]:
    """The gradient of the last layer's `states`, and those of the weights above it."""
    length, count, size = len(states) - 2, len(batch), states.shape[2]
    words, places = states[1:-1].reshape(-1, size), fenceposts(states).reshape(-1, 2 * size)
    of_tags = softmax(words @ weights["tags"] + weights["tag_bias"])
    of_tags[np.arange(len(words)), np.stack([example.tags for example in batch], axis=1).ravel()] -= 1
    edges = (places @ weights["edges"] + weights["edge_bias"]).reshape(length + 1, count, -1)
    starts, ends = _spans(length)
    hidden = _hidden(edges, starts, ends)
    of_labels = 0.5 + 0.5 * np.tanh(0.5 * (hidden @ weights["labels"] + weights["label_bias"]))
    for sentence, example in enumerate(batch):
        of_labels[example.brackets[:, 0] * count + sentence, example.brackets[:, 1]] -= 1
    of_edges = _edge_errors(hidden, of_labels @ weights["labels"].T, starts, ends, edges).reshape(len(places), -1)
    of_places = (of_edges @ weights["edges"].T).reshape(length + 1, count, -1)
    errors = np.zeros_like(states)
    errors[1:-1] = (of_tags @ weights["tags"].T).reshape(length, count, size)
    errors[:-1] += of_places[..., :size]
    errors[1:] += of_places[..., size:]
    found: Arrays = {}
    for name, inputs, own in (("tag", words, of_tags), ("edge", places, of_edges), ("label", hidden, of_labels)):
        found |= {f"{name}s": inputs.T @ own, f"{name}_bias": own.sum(axis=0)}
    return errors, found


@jit
def _hidden(edges: Tensor, starts: Indices, ends: Indices) -> Tensor:
    """Shape (spans * sentences, HIDDEN)."""
    count = edges.shape[1]
    hidden = np.empty((len(starts) * count, HIDDEN), np.float32)
    for row in range(len(hidden)):
        start, end = edges[starts[row // count], row % count], edges[ends[row // count], row % count]
        for unit in range(HIDDEN):
            hidden[row, unit] = max(start[unit] + end[HIDDEN + unit], np.float32(0))
    return hidden


@jit
def _edge_errors(hidden: Tensor, errors: Tensor, starts: Indices, ends: Indices, edges: Tensor) -> Tensor:
    count, found = edges.shape[1], np.zeros_like(edges)
    for row in range(len(hidden)):
        start, end = found[starts[row // count], row % count], found[ends[row // count], row % count]
        for unit in range(HIDDEN):
            error = errors[row, unit] if hidden[row, unit] > 0 else np.float32(0)
            start[unit] += error
            end[HIDDEN + unit] += error
    return found


class _Adam:
    """The embeddings, of which a batch touches few rows, learn by AdaGrad instead."""

    def __init__(self, weights: Arrays) -> None:
        self._weights, self._steps = weights, 0
        self._moments = {
            name: np.zeros((2, array.size), np.float32) for name, array in weights.items() if name != "embeddings"
        }
        self._squares = np.full(len(weights["embeddings"]), 0.05, np.float32)

    def step(self, rows: Indices, slopes: Arrays, pace: float) -> None:
        self._steps += 1
        rate = np.float32(_RATE * pace * (1 - 0.99**self._steps) ** 0.5)
        for name, moments in self._moments.items():
            _adam(self._weights[name].reshape(-1), slopes[name].reshape(-1), moments[0], moments[1], rate)
        words = slopes["embeddings"].reshape(-1, slopes["embeddings"].shape[2])
        _adagrad(
            self._weights["embeddings"], rows.reshape(len(words), -1), words, self._squares, _EMBEDDING_RATE * pace
        )


@jit
def _adam(weights: Tensor, slopes: Tensor, means: Tensor, squares: Tensor, rate: np.float32) -> None:
    for at in range(len(weights)):
        means[at] += np.float32(0.1) * (slopes[at] - means[at])
        squares[at] += np.float32(0.01) * (slopes[at] * slopes[at] + np.float32(1e-12) - squares[at])
        weights[at] -= rate * means[at] / np.sqrt(squares[at])


@jit
def _adagrad(table: Tensor, rows: Indices, slopes: Tensor, squares: Tensor, rate: float) -> None:
    for word in range(len(rows)):
        square = np.float32(0)
        for slope in slopes[word]:
            square += slope * slope
        for row in rows[word]:
            squares[row] += square / len(slopes[word])
            step = np.float32(rate / np.sqrt(squares[row]))
            for unit in range(table.shape[1]):
                table[row, unit] -= step * slopes[word, unit]
