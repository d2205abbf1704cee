"""One cycle of training: split, learn, merge, learn."""

import math
from collections.abc import Sequence
from concurrent.futures import CancelledError
from threading import Event

import numpy as np

from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.em import Batch, Trainer
from pgsolver.sources.latent.estimation import Smoothing
from pgsolver.sources.latent.splitting import merge, split, splittable

_LEAST_STEPS = 4  # in a pass; a treebank of fewer batches is gone through several times


def split_merge_cycle(
    counts: ExpectedCounts,
    batches: Sequence[Batch],
    passes: int,
    share: float,
    random: np.random.Generator,
    stop: Event,
) -> ExpectedCounts:
    """`share` of the splits is merged back. Raises CancelledError soon after `stop` is set."""
    symbols = splittable(counts)
    trainer = _learn(split(counts, symbols, random), batches, passes, random, stop)
    merged = merge(trainer, batches, symbols, share)
    return _learn(merged, batches, math.ceil(passes / 3), random, stop).counts.pruned()


def _learn(
    counts: ExpectedCounts, batches: Sequence[Batch], passes: int, random: np.random.Generator, stop: Event
) -> Trainer:
    for _ in range(passes):
        trainer = Trainer(counts := counts.pruned(), Smoothing())
        for batch in np.tile(random.permutation(len(batches)), math.ceil(_LEAST_STEPS / len(batches))):
            if stop.is_set():
                raise CancelledError
            trainer.step(batches[batch])
    return trainer
