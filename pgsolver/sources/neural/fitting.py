"""The one training loop, for a network with any heads; and the calibration of each head."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from pgsolver.sources.arrays import Arrays, section, under
from pgsolver.sources.interface import Checkpoint, Parameters, Progress
from pgsolver.sources.neural.batching import by_length
from pgsolver.sources.neural.lessons import Gold
from pgsolver.sources.neural.network import Network

_RATE, _WARM_UP, _DECAY = 2e-3, 0.03, 0.7  # The rate rises over this share of training, and falls over that.
_TAG_SHARE = 0.5
_STEPS_PER_EPOCH, _FEWEST_WORDS, _MOST_WORDS = 200, 400, 1200  # These set the size of a batch.
_SAMPLE = 1000  # This many sentences give the mean and the deviation of the vectors.


@contextmanager
def training_on(threads: int, seed: int) -> Iterator[None]:
    """The caller's own threads and random numbers are left as they were."""
    before = torch.get_num_threads()
    torch.set_num_threads(threads)
    torch.set_flush_denormal(True)  # The gradients of sure decisions are so tiny that they would slow every sum.
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(seed)
            yield
    finally:
        torch.set_flush_denormal(False)
        torch.set_num_threads(before)


class Examples(NamedTuple):
    vectors: Sequence[NDArray[np.float16]]
    gold: Sequence[Gold]

    @property
    def lengths(self) -> list[int]:
        return list(map(len, self.vectors))

    def only(self, numbers: Sequence[int]) -> "Examples":
        return Examples([self.vectors[number] for number in numbers], [self.gold[number] for number in numbers])

    def batch(self, numbers: Sequence[int]) -> tuple[Tensor, Sequence[Gold]]:
        vectors, gold = self.only(numbers)
        return torch.from_numpy(np.stack(vectors)).float(), gold


def start_from(network: Network[Any], other: Arrays, has_same_labels: bool) -> None:
    """Take over the weights of another network on the same encoder; those of its labels, only if they are the same."""
    own = network.arrays(np.float32)
    shared = (name for name in own.keys() & other.keys() if has_same_labels or ".scores." not in name)
    network.load(own | {name: other[name] for name in shared if "sharpness" not in name})


def standardise(network: Network[Any], examples: Examples) -> None:
    sample = np.concatenate(examples.vectors[:: max(1, len(examples.vectors) // _SAMPLE)], dtype=np.float32)
    network.trunk.mean, network.trunk.deviation = (
        torch.tensor(sample.mean(axis=0)),
        torch.tensor(sample.std(axis=0) + 1e-3),
    )


def fit(
    network: Network[Any], examples: Examples, epochs: int, seed: int, progress: Progress, checkpoint: Checkpoint | None
) -> None:
    """Each epoch draws its own random numbers, so the result is the same after any interruption."""
    lengths = examples.lengths
    size = min(max(sum(lengths) // _STEPS_PER_EPOCH, _FEWEST_WORDS), _MOST_WORDS)
    optimiser = torch.optim.AdamW(network.parameters(), _RATE, betas=(0.9, 0.95), weight_decay=0.05, fused=True)
    saved = checkpoint and checkpoint.load()
    network.train()
    for epoch in range(_resume(network, optimiser, saved) if saved else 0, epochs):
        chance = random.Random(f"{seed} {epoch}")
        torch.manual_seed(chance.getrandbits(32))
        batches = by_length(lengths, size, chance.sample(range(len(lengths)), len(lengths)))
        for step, numbers in enumerate(chance.sample(batches, len(batches))):
            progress("training", done := epoch * len(batches) + step, steps := epochs * len(batches))
            optimiser.param_groups[0]["lr"] = _RATE * min((done + 1) / steps / _WARM_UP, 1, (1 - done / steps) / _DECAY)
            vectors, gold = examples.batch(numbers)
            states = network.trunk(vectors)
            loss = network.structure.loss(states, gold) + _TAG_SHARE * network.tags.loss(states, gold)
            (loss / size).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0, foreach=True)
            optimiser.step()
            optimiser.zero_grad()
        if checkpoint:
            checkpoint.save(_state(network, optimiser, epoch + 1))
    progress("training", 1, 1)


def calibrate(network: Network[Any], held_out: Examples) -> None:
    """Temperature scaling (Guo and others, 2017). The loss is convex in the sharpness, so its slope is bisected."""
    network.eval().requires_grad_(False)
    batches = map(held_out.batch, by_length(held_out.lengths, _MOST_WORDS))
    seen = [(network.trunk(vectors), gold) for vectors, gold in batches]
    for head in (network.tags, network.structure) if seen else ():
        low, high = 0.3, 1.5
        for _ in range(7):
            head.sharpness = torch.tensor(middle := (low + high) / 2, requires_grad=True)
            slope = sum(torch.autograd.grad(head.loss(*batch), head.sharpness)[0].item() for batch in seen)
            low, high = (low, middle) if slope > 0 else (middle, high)
        head.sharpness = torch.tensor((low + high) / 2)


def _state(network: Network[Any], optimiser: torch.optim.Optimizer, epochs: int) -> Parameters:
    moments = optimiser.state_dict()["state"]
    arrays = {f"{number}.{name}": value.numpy() for number, own in moments.items() for name, value in own.items()}
    return Parameters({"epochs": epochs}, under("network", network.arrays(np.float32)) | under("optimiser", arrays))


def _resume(network: Network[Any], optimiser: torch.optim.Optimizer, saved: Parameters) -> int:
    """The epochs that are done."""
    network.load(section("network", saved.arrays))
    moments: dict[int, dict[str, Tensor]] = {}
    for key, array in section("optimiser", saved.arrays).items():
        number, _, name = key.partition(".")
        moments.setdefault(int(number), {})[name] = torch.tensor(array)
    optimiser.load_state_dict(optimiser.state_dict() | {"state": moments})
    return int(saved.values["epochs"])
