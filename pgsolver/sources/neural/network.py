"""The trained part of the parser: a BiLSTM over the encoder's vectors, and heads for tags, spans and arcs.

A batch holds sentences of one length, so nothing is padded or masked. Shapes are written with B for its sentences
and N for their words.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from pgsolver.sources.arrays import Arrays
from pgsolver.sources.morphology.tagging import Tag
from pgsolver.sources.neural.lessons import Gold, Label
from pgsolver.sources.neural.marginals import span_marginals
from pgsolver.sources.tagger.model import Parts

_STATE, _PAIR, _ARC = 400, 200, 256
_LAYERS = 2
_SKIP = 0.2  # This share of a layer's input passes it by. All of it would drown the LSTM's small states.


class Trunk(nn.Module):
    """From vectors (B, N, size) to states (B, N + 2, state), with one more before the words and one after."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, size: int, dropout: float) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(size))
        self.register_buffer("deviation", torch.ones(size))
        self.projection = nn.Linear(size, _STATE)
        self.edges = nn.Parameter(torch.randn(2, 1, 1, _STATE))
        self.layers = nn.ModuleList(
            nn.LSTM(_STATE, _STATE // 2, batch_first=True, bidirectional=True) for _ in range(_LAYERS)
        )
        self.norms = nn.ModuleList(nn.LayerNorm(_STATE) for _ in range(_LAYERS))
        self._dropout = dropout

    def forward(self, vectors: Tensor) -> Tensor:
        words = self.projection(self._dropped((vectors - self.mean) / self.deviation))
        words = functional.dropout1d(words, self._dropout / 3, self.training)
        first, last = self.edges.expand(2, len(words), 1, _STATE)
        states = torch.cat([first, words, last], dim=1)
        for layer, norm in zip(self.layers, self.norms, strict=True):
            states = norm(_SKIP * states + layer(self._dropped(states))[0])
        return self._dropped(states)

    def _dropped(self, states: Tensor) -> Tensor:
        """The words of a sentence lose the same units (Gal and Ghahramani, 2016)."""
        return functional.dropout1d(states.transpose(1, 2), self._dropout, self.training).transpose(1, 2)


class Head(nn.Module, ABC):
    """Its scores are multiplied by `sharpness`, the inverse of a temperature, which is fitted after training."""

    sharpness: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("sharpness", torch.ones(()))

    @abstractmethod
    def loss(self, states: Tensor, gold: Sequence[Gold]) -> Tensor:
        """It has the gradient of the negative log likelihood of the batch."""


class TagHead(Head):
    """A tag scores the sum of its parts, such as a part of speech and each feature, so rare tags learn from others."""

    membership: Tensor

    def __init__(self, parts: Parts) -> None:
        super().__init__()
        self.scores = nn.Linear(_STATE, parts.size)
        membership = np.zeros((parts.size, count := len(parts.starts) - 1), np.float32)
        membership[parts.numbers, np.repeat(range(count), np.diff(parts.starts))] = 1
        self.register_buffer("membership", torch.from_numpy(membership), persistent=False)

    def forward(self, states: Tensor) -> Tensor:
        """Shape (B, N, tags)."""
        scores: Tensor = self.scores(states[:, 1:-1]) @ self.membership
        return scores.float() * self.sharpness

    def loss(self, states: Tensor, gold: Sequence[Gold]) -> Tensor:
        return _cross_entropy(self(states), torch.from_numpy(np.stack([each.tags for each in gold])))


class PairClassifier(nn.Module):
    """Scores labels for pairs of places. Each place is projected once, however many pairs it is in."""

    def __init__(self, size: int, labels: int) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(size, _PAIR), nn.Linear(size, _PAIR, bias=False)
        self.scores = nn.Linear(_PAIR, labels)

    def forward(self, first: Tensor, second: Tensor) -> Tensor:
        scores: Tensor = self.scores((first + second).relu_())
        return scores.float()


class SpanHead(Head):
    """Scores each span for each unary chain of labels, and learns as a tree CRF."""

    def __init__(self, chains: int) -> None:
        super().__init__()
        self.chains = PairClassifier(2 * _STATE, chains)
        nn.init.constant_(self.chains.scores.bias, -6.0)  # Few spans are phrases.

    def forward(self, states: Tensor) -> Tensor:
        """Shape (B, spans, chains), with the spans in the order of `all_spans`."""
        starts, ends = map(torch.from_numpy, all_spans(states.shape[1] - 2))
        posts = torch.cat([states[:, :-1], states[:, 1:]], dim=-1)
        first, second = self.chains.first(posts), self.chains.second(posts)
        scores: Tensor = self.chains(first.index_select(1, starts), second.index_select(1, ends))
        return scores * self.sharpness

    def loss(self, states: Tensor, gold: Sequence[Gold]) -> Tensor:
        scores, length = self(states), states.shape[1] - 2
        errors = chain_marginals(scores.detach(), length)
        places = np.zeros((length + 1, length + 1), np.int64)
        places[all_spans(length)] = range(scores.shape[1])
        for own, (_, links) in zip(errors.numpy(), gold, strict=True):
            own[places[links[:, 0], links[:, 1]], links[:, 2]] -= 1
        return (scores * errors).sum()  # type: ignore[no-any-return]


def all_spans(length: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The starts and the ends of every span of so many words."""
    starts, ends = np.triu_indices(length + 1, 1)
    return starts, ends


def chain_marginals(scores: Tensor, length: int) -> Tensor:
    """The probability of each chain over each span, from the scores of a `SpanHead` and in their shape."""
    shares, (starts, ends) = scores.softmax(dim=-1), all_spans(length)
    charts = np.zeros((len(scores), length + 1, length + 1))
    charts[:, starts, ends] = (scores.amax(dim=-1) - shares.amax(dim=-1).log()).numpy()
    marginals = np.stack([span_marginals(chart)[starts, ends] for chart in charts], dtype=np.float32)
    # Numbers near the smallest float are very slow to multiply.
    return torch.threshold_(shares.mul_(torch.from_numpy(marginals)[..., None]), 1e-12, 0)


class ArcHead(Head):
    """A biaffine scorer of arcs (Dozat and Manning, 2017), and a classifier of their relations."""

    def __init__(self, relations: int) -> None:
        super().__init__()
        self.dependents, self.heads = nn.Linear(_STATE, _ARC), nn.Linear(_STATE, _ARC)
        self.biaffine = nn.Linear(_ARC, _ARC)
        nn.init.zeros_(self.biaffine.weight)
        self.relations = PairClassifier(_STATE, relations)
        self.dropout = nn.Dropout(0.2)

    def forward(self, states: Tensor) -> Tensor:
        """Shape (B, N, N + 1): each word under each head. The state before the words stands for the root."""
        dependents = self.dropout(functional.gelu(self.dependents(states[:, 1:-1])))
        heads = self.dropout(functional.gelu(self.heads(states[:, :-1])))
        scores: Tensor = self.biaffine(dependents) @ heads.transpose(1, 2)
        return scores.float() * (self.sharpness / 4)

    def labelled(self, states: Tensor, dependents: Tensor, heads: Tensor) -> Tensor:
        """Shape (B, arcs, relations), for arcs in shape (B, arcs). Words count from 1."""
        first = self.relations.first(states).take_along_dim(dependents[..., None], dim=1)
        second = self.relations.second(states).take_along_dim(heads[..., None], dim=1)
        scores: Tensor = self.relations(first, second)
        return scores * self.sharpness

    def loss(self, states: Tensor, gold: Sequence[Gold]) -> Tensor:
        dependents, heads, relations = torch.from_numpy(np.stack([each.links for each in gold])).long().unbind(dim=-1)
        return _cross_entropy(self(states), heads) + _cross_entropy(self.labelled(states, dependents, heads), relations)


Structure = TypeVar("Structure", bound=Head)


class Network(nn.Module, Generic[Structure]):
    """`size` is that of the encoder's vectors. A tag is a name, or a part of speech with its XPOS and features."""

    def __init__(self, size: int, tags: Sequence[Label], structure: Structure, dropout: float = 0.0) -> None:
        super().__init__()
        parts = Parts.of(Tag(*tag).parts if len(tag) > 1 else tag for tag in tags)
        self.trunk, self.tags, self.structure = Trunk(size, dropout), TagHead(parts), structure

    def arrays(self, kind: type[np.floating] = np.float16) -> Arrays:
        return {name: weights.numpy().astype(kind) for name, weights in self.state_dict().items()}

    def load(self, arrays: Arrays) -> None:
        try:
            self.load_state_dict({name: torch.from_numpy(array.astype(np.float32)) for name, array in arrays.items()})
        except RuntimeError:
            raise ValueError("the network's weights do not fit together") from None


def _cross_entropy(scores: Tensor, gold: Tensor) -> Tensor:
    return functional.cross_entropy(scores.flatten(0, 1), gold.flatten().long(), reduction="sum")
