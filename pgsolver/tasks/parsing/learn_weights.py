"""Learned weights for a model, weighed on jackknifed parses of its treebank."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from pgsolver.errors import PgsolverError
from pgsolver.sources.registry import SourceKind
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.workers.dispatch import map_batches
from pgsolver.trees.candidates import spans_of
from pgsolver.trees.kinds import PHRASE_STRUCTURE
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

if TYPE_CHECKING:
    from pgsolver.plausibility.learned.training import Example
    from pgsolver.sources.pcfg.training import Settings

FOLDS = 5

_FEWEST_TREES = 2 * FOLDS
_LONGEST = 60  # words; longer sentences are few, and would take much of the time


def learn_weights(
    model: ModelLike, trees: Trees, *, jobs: int = 1, progress: Callable[[str, int, int], None] | None = None
) -> Model:
    """The model with weights learned from `trees`, which are usually those that it was trained on.

    Its source is not trained again. `progress` is as for `train`.
    """
    from pgsolver.plausibility.learned.training import learn
    from pgsolver.sources.interface import no_progress

    model, progress = as_model(model), progress or no_progress
    view = replace(model.grammar.view, keep_empty=False)
    sentences = list(sentences_of(trees))
    for sentence in sentences:
        sentence.require(PHRASE_STRUCTURE, "weights are learned from phrase-structure trees, not dependency trees")
    originals = [sentence.tree for sentence in sentences if sentence.tree]
    check_learnable(model.kind, originals)
    examples: list[Example] = []
    progress("parsing held-out trees", 0, FOLDS)
    jackknife = _Jackknife(originals, view, _pcfg_settings(model))
    for done, parsed in enumerate(map_batches(jackknife, range(FOLDS), jobs, 1), 1):
        examples += parsed
        progress("parsing held-out trees", done, FOLDS)
    weights = learn(examples, view.tagset, progress)
    if model.source != "pcfg":
        weights = weights.uncalibrated()
    return replace(model, parts={**model.parts, "weights": weights.parameters()})


def check_learnable(kind: SourceKind, trees: Sequence[Tree]) -> None:
    if kind.gives != "phrases":
        raise PgsolverError(f"weights are learned for sources of whole phrase-structure trees, not for {kind.name}")
    if (usable := sum(0 < len(tree.words()) <= _LONGEST for tree in trees)) < _FEWEST_TREES:
        raise PgsolverError(f"learning weights takes {_FEWEST_TREES} trees of up to {_LONGEST} words, not {usable}")


def _pcfg_settings(model: Model) -> Settings:
    """A PCFG's own settings, less those that a fold may lack the grammar or the categories for."""
    from pgsolver.sources.pcfg.training import Settings

    if model.source != "pcfg":
        return Settings()
    settings: Settings = model.kind.read_settings({**model.settings, "property_weights": "", "lexicalise": ""})
    return settings


@dataclass(frozen=True)
class _Jackknife:
    """Parses a fold with a PCFG of the other folds. A fold is a run of trees, so that its texts are new to the PCFG."""

    trees: list[Tree]
    view: View
    settings: Settings

    def __call__(self, folds: list[int]) -> list[Example]:
        from pgsolver.plausibility.learned.training import Example
        from pgsolver.sources.pcfg.training import train

        [fold] = folds
        start, end = (len(self.trees) * edge // FOLDS for edge in (fold, fold + 1))
        parser = train(self.trees[:start] + self.trees[end:], self.view, self.settings)
        held_out = [(tree.words(), spans_of(tree)) for tree in map(self.view.tree, self.trees[start:end])]
        return [Example(parser.candidates(words), gold) for words, gold in held_out if 0 < len(words) <= _LONGEST]
