"""Which learned weights favoured a parse over its nearest rival, and which opposed it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.plausibility.learned.weights import LearnedWeights, Statement
from pgsolver.solver.objective import Objective
from pgsolver.solver.parse import choose_trees
from pgsolver.sources.interface import PhraseSource
from pgsolver.trees.candidates import Candidate, phrases_of, spans_of, tree_of
from pgsolver.trees.tree import Tree

Branching = tuple[Candidate, list[Candidate]]  # a phrase and its children


class Argument(NamedTuple):
    """A statement that holds `times` more often in the chosen tree than in its rival; negative if less often."""

    learned: Statement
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


def preference(source: PhraseSource, weights: LearnedWeights, tree: Tree) -> Preference | None:
    """For a tree that was chosen from the source's candidates. None if they form no other tree."""
    words, chosen = tree.words(), spans_of(tree)
    candidates = source.candidates(words)
    rival = tree_of(words, candidates.best)
    overruled = spans_of(rival) != chosen
    if not overruled:
        solutions = choose_trees(weights.reweigh(candidates).spans, Objective(), count=2).solutions
        others = [other for each in solutions if spans_of(other := tree_of(words, each.tree)) != chosen]
        if not others:
            return None
        rival = others[0]
    theirs = spans_of(rival)
    times = Counter(weights.statements(words, chosen))
    times.subtract(weights.statements(words, theirs))
    arguments = sorted((Argument(*pair) for pair in times.items() if pair[1]), key=lambda each: -abs(each.effect))
    return Preference(rival, overruled, _only(chosen, theirs), _only(theirs, chosen), arguments)


def _only(tree: Sequence[Candidate], other: Sequence[Candidate]) -> list[Branching]:
    def shape(branching: Branching) -> tuple[object, ...]:
        return tuple(node.bracket for node in (branching[0], *branching[1]))

    shared = set(map(shape, phrases_of(other)))
    return [branching for branching in phrases_of(tree)[::-1] if shape(branching) not in shared]
