"""Training a product of latent grammars: in parallel, repeatably, and from where an earlier run stopped.

The work is a set of tasks: the tagger, and each cycle of each grammar. A task draws on its own random numbers and
starts from stored arrays, so its result is the same on any thread and after any interruption.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from threading import Event
from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Arrays, section, under
from pgsolver.sources.chart.grammar import Derivations, Grammar
from pgsolver.sources.chart.lexicon import Lexicon
from pgsolver.sources.chart.transforms import Binarise, Constituents
from pgsolver.sources.chart.treebank import Treebank, flatten
from pgsolver.sources.interface import Checkpoint, Parameters, Progress, no_progress
from pgsolver.sources.latent.backbone import Backbone, WordClasses
from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.cycle import split_merge_cycle
from pgsolver.sources.latent.em import batches
from pgsolver.sources.latent.parser import FAMILIES, LatentParser
from pgsolver.sources.latent.storage import VERSION, coarse_name, grammar_name, pruner_name
from pgsolver.sources.network.training import train_network
from pgsolver.sources.settings import check_ranges
from pgsolver.sources.tagger.features import Features
from pgsolver.sources.tagger.model import Examples, Parts, fit
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_PRUNER_CYCLES = 3


@dataclass(frozen=True)
class Settings:
    grammars: int = field(default=8, metadata={"help": "the grammars in the product; more are slower and better"})
    cycles: int = field(default=6, metadata={"help": "rounds of splitting and merging, each slower than the last"})
    passes: int = field(default=8, metadata={"help": "passes of EM over the treebank after each split"})
    merge: float = field(default=0.5, metadata={"help": "the share of each cycle's splits that is undone"})
    network: int = field(default=0, metadata={"help": "passes that train a network as a second opinion; 8 is good"})
    seed: int = field(default=0, metadata={"help": "the same seed, trees and settings give the same model"})

    def __post_init__(self) -> None:
        check_ranges(self, grammars=(1, 64), cycles=(1, 8), passes=(1, 1000), merge=(0, 1), seed=(0, 2**63))
        check_ranges(self, network=(0, 1000))


def train(
    trees: Sequence[Tree],
    view: View,
    settings: Settings,
    progress: Progress = no_progress,
    *,
    jobs: int = 1,
    checkpoint: Checkpoint | None = None,
) -> LatentParser:
    """`jobs` threads share the work. `progress` and `checkpoint` are called on the caller's thread only."""
    sides = [_BinariseFrom(right=bool(family)) for family in range(min(FAMILIES, settings.grammars))]
    run = _Run([flatten(trees, view, side, progress) for side in sides], settings, trees, view)
    if checkpoint and (saved := checkpoint.load()):
        run.resume(saved)
    waiting = deque(run.first_tasks())
    running: dict[Future[Arrays], _Task] = {}
    with ThreadPoolExecutor(jobs) as pool:
        try:
            while waiting or running:
                progress("splitting and merging", *run.steps())
                while waiting and len(running) < jobs:
                    task = waiting.popleft()
                    running[pool.submit(run.perform, task)] = task
                for finished in wait(running, return_when=FIRST_COMPLETED).done:
                    waiting += run.record(running.pop(finished), finished.result())
                if checkpoint:
                    checkpoint.save(run.state())
        finally:
            run.stop.set()  # after Ctrl-C, the threads must not run to the end of their tasks
    progress("splitting and merging", *run.steps())
    return LatentParser(run.model())


@dataclass(frozen=True)
class _BinariseFrom:
    """Binarises from one end of every phrase, which needs no head rules."""

    right: bool

    def apply(self, nodes: Constituents) -> Constituents:
        for node in nodes:
            node.head = len(node.children) - 1 if self.right and node.children else 0
        return Binarise().apply(nodes)


class _Task(NamedTuple):
    """One cycle of one grammar, both from 0; or, by its name, the tagger or the network."""

    part: int | str
    cycle: int = 0


class _Run:
    def __init__(self, treebanks: list[Treebank], settings: Settings, trees: Sequence[Tree], view: View) -> None:
        self.settings, self.stop, self._trees, self._view = settings, Event(), trees, view
        self._named = ["network", "tagger"] if settings.network else ["tagger"]
        counted = [Grammar.count(treebank) for treebank in treebanks]
        self._treebank, (coarse, derivations) = treebanks[0], counted[0]
        self._derivations: Derivations = derivations
        self._lexicon = Lexicon.of(self._treebank, coarse, derivations)
        classes = WordClasses(self._lexicon, len(coarse.tags))
        self._backbones = [Backbone(grammar, classes) for grammar, _ in counted]
        self._batches = [
            batches(treebank, own, backbone)
            for treebank, (_, own), backbone in zip(treebanks, counted, self._backbones, strict=True)
        ]
        self._cycles_done = [0] * settings.grammars
        self._arrays: Arrays = {}

    def resume(self, saved: Parameters) -> None:
        self._cycles_done, self._arrays = list(saved.values["cycles_done"]), dict(saved.arrays)

    def state(self) -> Parameters:
        return Parameters({"cycles_done": list(self._cycles_done)}, self._arrays)

    def first_tasks(self) -> list[_Task]:
        tasks = [_Task(grammar, done) for grammar, done in enumerate(self._cycles_done) if done < self.settings.cycles]
        return [_Task(name) for name in self._named if not section(name, self._arrays)] + tasks

    def steps(self) -> tuple[int, int]:
        """The work done and in all. A cycle takes about twice as long as the one before."""
        done = sum(2**cycles - 1 for cycles in self._cycles_done)
        done += sum(bool(section(name, self._arrays)) for name in self._named)
        return done, self.settings.grammars * (2**self.settings.cycles - 1) + len(self._named)

    def perform(self, task: _Task) -> Arrays:
        settings = self.settings
        if task.part == "network":
            trees, labels = list(map(self._view.tree, self._trees)), self._backbones[0].grammar.tags
            return train_network(trees, labels, settings.network, settings.seed, self._go_on)
        if isinstance(task.part, str):
            tags = self._derivations.tag[self._treebank.word >= 0]
            examples = Examples.of(self._treebank.sentences(), tags, Features(self._lexicon))
            return fit(examples, Parts.whole(self._lexicon.tag_count), settings.seed).packed()
        random, family = np.random.default_rng([settings.seed, 1, task.part, task.cycle]), task.part % FAMILIES
        backbone, stored = self._backbones[family], section(grammar_name(task.part), self._arrays)
        counts = ExpectedCounts.unpacked(backbone, stored) if stored else ExpectedCounts.unsplit(backbone)
        return split_merge_cycle(
            counts, self._batches[family], settings.passes, settings.merge, random, self.stop
        ).packed()

    def _go_on(self) -> None:
        if self.stop.is_set():
            raise CancelledError

    def record(self, task: _Task, result: Arrays) -> list[_Task]:
        """Keep a task's result, and return what can start now. The arrays are a new dictionary: threads read them."""
        if isinstance(task.part, str):
            self._arrays = self._arrays | under(task.part, result)
            return []
        done = self._cycles_done[task.part] = task.cycle + 1
        self._arrays = self._arrays | under(grammar_name(task.part), result)
        if task.part < FAMILIES and done <= _PRUNER_CYCLES:
            self._arrays = self._arrays | under(pruner_name(task.part), result)
        return [_Task(task.part, done)] if done < self.settings.cycles else []

    def model(self) -> Parameters:
        values, arrays = self._lexicon.parameters()
        for family, backbone in enumerate(self._backbones):
            shared, own = backbone.grammar.parameters()  # symbols and chains do not depend on the binarisation
            values, arrays = values | shared, arrays | under(coarse_name(family), own)
        values |= {"version": VERSION if self.settings.network else 1, "grammars": self.settings.grammars}
        return Parameters(values, dict(sorted((arrays | self._arrays).items())))
