"""Adding a checker to a dependency model."""

from collections.abc import Sequence
from dataclasses import replace

from pgsolver.formats.model_file import CHECKER
from pgsolver.grammar.grammar import Grammar
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.sources.transition.parser import TransitionParser
from pgsolver.tasks.parsing.model import Model
from pgsolver.tasks.prose.knowledge import Knowledge
from pgsolver.trees.dependencies import DependencyTree


def with_checker(
    model: Model, treebank: Sequence[DependencyTree], progress: Progress = no_progress, given: Grammar | None = None
) -> Model:
    """A model that cannot read raw text, such as a count-based baseline, stays as it is."""
    if model.parser_as(TransitionParser).analyser is None:
        return model
    knowledge = Knowledge.learn(treebank, model.grammar.view.tagset, progress, given)
    return replace(model, parts={**model.parts, CHECKER: knowledge.parameters()})
