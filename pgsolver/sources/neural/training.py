"""Training heads on a frozen encoder. PyTorch is imported only then, so the settings can be read without it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pgsolver.errors import PgsolverError
from pgsolver.sources.interface import Checkpoint, Progress, Source, no_progress
from pgsolver.sources.morphology.damage import Damager
from pgsolver.sources.morphology.entries import read_word_list
from pgsolver.sources.morphology.training import AnalyserTraining
from pgsolver.sources.neural.extra import require_extra
from pgsolver.sources.neural.heads import Heads
from pgsolver.sources.neural.lessons import Lessons, dependency_lessons, phrase_lessons
from pgsolver.sources.neural.parser import NeuralDependencyParser, NeuralPhraseParser, NeuralSource
from pgsolver.sources.settings import check_ranges
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_WORDS_MET = 3_000_000  # By default, training goes on until it has met about this many words.
_FEWEST_EPOCHS, _MOST_EPOCHS = 6, 25


@dataclass(frozen=True)
class Settings:
    encoder: str = field(default="FacebookAI/xlm-roberta-base", metadata={"help": "a Hugging Face model, or a folder"})
    layers: str = field(default="", metadata={"help": "the layers to read, such as 4,8; by default one, 2/3 up"})
    epochs: int = field(default=0, metadata={"help": "passes over the treebank; by default 6 to 25, by its size"})
    dropout: float = field(default=0.3, metadata={"help": "the share of the units that each sentence loses"})
    start: str = field(default="", metadata={"help": "a neural model to go on from, such as english-ud-neural"})
    lexicon: str = field(default="", metadata={"help": "a word list that widens the lexicon (CoNLL-U)", "file": True})
    keep_vectors: bool = field(default=False, metadata={"help": "leave the vectors in the cache for another training"})
    seed: int = field(default=0, metadata={"help": "the same seed, trees, settings and jobs give the same model"})

    def __post_init__(self) -> None:
        check_ranges(self, epochs=(0, 1000), dropout=(0, 0.9), seed=(0, 2**32 - 1))
        if not re.fullmatch(r"(?:[1-9][0-9]{0,2}(?:,[1-9][0-9]{0,2})*)?", self.layers):
            raise PgsolverError(f"layers must be numbers from 1 up, such as 4,8, not {self.layers!r}")


def train(
    trees: Sequence[Tree],
    view: View,
    treebank: Sequence[DependencyTree | None],
    settings: Settings,
    progress: Progress = no_progress,
    *,
    files: Mapping[str, str] | None = None,
    start: Source | None = None,
    jobs: int = 1,
    checkpoint: Checkpoint | None = None,
) -> Source:
    """The `treebank` serves for dependencies, and else the `trees`. `start` is `settings.start`, loaded."""
    run = Run(settings, progress, start, jobs, checkpoint)
    if not view.kind.marks_heads:
        lessons = phrase_lessons([tree for tree in map(view.tree, trees) if tree.words()])
        return NeuralPhraseParser(run.heads(lessons, dependencies=False), lessons.dictionary())
    parsed = [tree for tree in treebank if tree is not None and tree.is_parsed]
    listed = read_word_list((files or {}).get("lexicon", ""), settings.lexicon)
    progress("learning words", 0, 1)
    analyser = AnalyserTraining(parsed, listed, settings.seed).analyser()
    progress("learning words", 1, 1)
    lessons = dependency_lessons(parsed, Damager(parsed, analyser.lexicon, settings.seed))
    return NeuralDependencyParser(run.heads(lessons, dependencies=True), analyser)


class Run:
    """One training. A wrong encoder or `start` is found before any time is spent."""

    def __init__(
        self, settings: Settings, progress: Progress, start: Source | None, jobs: int, checkpoint: Checkpoint | None
    ) -> None:
        require_extra()
        from pgsolver.sources.neural.encoder import identified

        self._settings, self._progress, self._jobs, self._checkpoint = settings, progress, jobs, checkpoint
        self._start = start.heads if isinstance(start, NeuralSource) else None
        if start and not self._start:
            raise PgsolverError(f"training can go on only from a neural model, and {settings.start} is none")
        layers = [int(layer) for layer in settings.layers.split(",") if layer]
        self._encoder = identified(settings.encoder, layers or (self._start.encoder.layers if self._start else ()))
        if self._start and self._start.encoder[1:] != self._encoder[1:]:
            name, _, used = self._start.encoder
            raise PgsolverError(f"{settings.start} reads the layers {used} of the encoder {name}: use the same")

    def heads(self, lessons: Lessons, *, dependencies: bool) -> Heads:
        from pgsolver.sources.neural import fitting
        from pgsolver.sources.neural.network import ArcHead, Network, SpanHead
        from pgsolver.sources.neural.vectors import StoredVectors

        if not lessons.labels:
            raise PgsolverError("there is no tree with a phrase to train on")
        settings, words = self._settings, sum(map(len, lessons.words))
        epochs = settings.epochs or min(max(round(_WORDS_MET / words), _FEWEST_EPOCHS), _MOST_EPOCHS)
        with fitting.training_on(self._jobs, settings.seed):
            vectors = StoredVectors(self._encoder, lessons.words, self._jobs, self._progress)
            examples = fitting.Examples(vectors.sentences, lessons.gold)
            structure = (ArcHead if dependencies else SpanHead)(len(lessons.labels))
            network: Network[Any] = Network(vectors.sentences[0].shape[1], lessons.tags, structure, settings.dropout)
            if self._start:
                is_alike = (self._start.tags, self._start.labels) == (lessons.tags, lessons.labels)
                fitting.start_from(network, self._start.weights, is_alike)
            fitting.standardise(network, examples)
            learned = examples.only(sorted(set(range(len(lessons.gold))) - set(lessons.held_out)))
            fitting.fit(network, learned, epochs, settings.seed, self._progress, self._checkpoint)
            fitting.calibrate(network, examples.only(lessons.held_out))
        if not settings.keep_vectors:
            vectors.delete()
        return Heads(self._encoder, lessons.tags, lessons.labels, network.arrays())
