"""Which learned properties favoured a parse over its nearest rival, and which opposed it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pgsolver.grammar.graded.learned import LearnedProperty
from pgsolver.solver.objective import Objective
from pgsolver.solver.parse import choose_trees
from pgsolver.tasks.explanation.explain import Explanation
from pgsolver.tasks.parsing.model import Model
from pgsolver.trees.candidates import Candidate, phrases_of, spans_of, tree_of
from pgsolver.trees.tree import Tree

Branching = tuple[Candidate, list[Candidate]]  # a phrase and its children


class Argument(NamedTuple):
    """A property that holds `times` more often in the chosen tree than in its rival; negative if less often."""

    learned: LearnedProperty
    times: int

    @property
    def effect(self) -> float:
        """What it adds to the log odds of the chosen tree against the rival."""
        return self.times * self.learned.weight


@dataclass(frozen=True)
class Preference:
    """The `rival` is the source's own tree if that was `overruled`, and else the solver's next best.

    `only_chosen` and `only_rival` are the phrases in which the two differ. The weightiest `arguments` come first.
    """

    rival: Tree
    overruled: bool
    only_chosen: list[Branching]
    only_rival: list[Branching]
    arguments: list[Argument]

    @property
    def effect(self) -> float:
        return sum(argument.effect for argument in self.arguments)


def with_preference(explanation: Explanation, model: Model) -> Explanation:
    tree = explanation.analysis.sentence.tree
    return replace(explanation, preference=preference(model, tree) if tree else None)


def preference(model: Model, tree: Tree) -> Preference | None:
    """For a tree that the model parsed. None if it has no learned properties, or the candidates form no other tree."""
    if model.weights is None:
        return None
    words, chosen = tree.words(), spans_of(tree)
    candidates = model.parser.candidates(words)
    rival = tree_of(words, candidates.best)
    overruled = spans_of(rival) != chosen
    if not overruled:
        solutions = choose_trees(model.weights.reweigh(candidates).spans, Objective(), count=2).solutions
        others = [other for each in solutions if spans_of(other := tree_of(words, each.tree)) != chosen]
        if not others:
            return None
        rival = others[0]
    theirs = spans_of(rival)
    times = Counter(model.weights.properties(words, chosen))
    times.subtract(model.weights.properties(words, theirs))
    arguments = sorted((Argument(*pair) for pair in times.items() if pair[1]), key=lambda each: -abs(each.effect))
    return Preference(rival, overruled, _only(chosen, theirs), _only(theirs, chosen), arguments)


def _only(tree: Sequence[Candidate], other: Sequence[Candidate]) -> list[Branching]:
    def shape(branching: Branching) -> tuple[object, ...]:
        return tuple(node.bracket for node in (branching[0], *branching[1]))

    shared = set(map(shape, phrases_of(other)))
    return [branching for branching in phrases_of(tree)[::-1] if shape(branching) not in shared]
