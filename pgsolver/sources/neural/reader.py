"""The encoder and the trunk together: from the words of sentences to the states that the heads read."""

import os
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import accumulate
from typing import Generic

import numpy as np
import torch
from torch import Tensor

from pgsolver.sources.neural.batching import by_length
from pgsolver.sources.neural.encoder import Encoder
from pgsolver.sources.neural.heads import EncoderName, Heads
from pgsolver.sources.neural.network import Network, Structure

_ENCODED_TOGETHER, _READ_TOGETHER = 10_000, 1000  # words
_REMEMBERED = 20_000  # words


@contextmanager
def inference() -> Iterator[None]:
    """On one thread, so that sums repeat exactly and `--jobs` has the other cores."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.inference_mode():
            yield
    finally:
        torch.set_num_threads(threads)


class Reader(Generic[Structure]):
    """It keeps the states of the sentences that it last read ahead, and of a few before those."""

    def __init__(self, heads: Heads, structure: Callable[[int], Structure]) -> None:
        self._encoder = heads.encoder._replace(layers=tuple(heads.encoder.layers))
        with torch.random.fork_rng(devices=[]):
            self.network = Network(len(heads.weights["trunk.mean"]), heads.tags, structure(len(heads.labels)))
        self.network.load(heads.weights)
        self.network.eval()
        self._states: dict[tuple[str, ...], Tensor] = {}

    def read_ahead(self, sentences: Iterable[Sequence[str]]) -> None:
        wanted = dict.fromkeys(tuple(words) for words in sentences if words)
        kept = {words: self._states.pop(words) for words in wanted if words in self._states}
        # The checker comes back to a sentence after it has parsed the rewordings.
        earlier = list(self._states.items())[::-1]
        count = bisect(list(accumulate(len(words) for words, _ in earlier)), _REMEMBERED)
        self._states = dict(reversed(earlier[:count])) | kept
        self._states |= self._read([words for words in wanted if words not in kept])

    def states(self, words: Sequence[str]) -> Tensor:
        """Shape (1, words + 2, state)."""
        states = self._states.get(key := tuple(words))
        return self._read([key])[key] if states is None else states

    def _read(self, sentences: list[tuple[str, ...]]) -> dict[tuple[str, ...], Tensor]:
        found: dict[tuple[str, ...], Tensor] = {}
        for part in _parts(sorted(sentences, key=len)):
            with inference():
                vectors = _loaded(self._encoder, os.getpid())(part)
                for batch in by_length(list(map(len, part)), _READ_TOGETHER):
                    # Training kept its vectors in half precision.
                    stacked = np.stack([vectors[number] for number in batch], dtype=np.float16)
                    states = self.network.trunk(torch.from_numpy(stacked).float())
                    found |= {part[number]: own for number, own in zip(batch, states.split(1), strict=True)}
        return found


@cache
def _loaded(encoder: EncoderName, process: int) -> Encoder:
    """Models share their encoder. A forked process needs its own, since the runtime's threads do not follow it."""
    return Encoder(encoder)


def _parts(sentences: list[tuple[str, ...]]) -> Iterator[list[tuple[str, ...]]]:
    first = words = 0
    for last, sentence in enumerate(sentences, 1):
        words += len(sentence)
        if words >= _ENCODED_TOGETHER or last == len(sentences):
            yield sentences[first:last]
            first, words = last, 0
