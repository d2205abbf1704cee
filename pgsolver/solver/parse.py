"""The query in which only the words are given: the solver chooses the candidates that form the best tree."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from pgsolver.solver.circuit import Circuit, Literal
from pgsolver.solver.forest import Forest
from pgsolver.solver.objective import HARD, UNIT, Objective
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, bottom_up

WORK = 0.1  # for each tree asked for, in CP-SAT's deterministic time

_MOST_CANDIDATES = 4000  # building the forest takes quadratic time, which no budget would bound


class Solution(NamedTuple):
    """A tree, its value under the objective, and those of its faults that break a demand."""

    tree: tuple[Candidate, ...]
    value: int
    unmet: tuple[Hashable, ...]

    @property
    def score(self) -> float:
        """The value in brackets, without what the unmet demands cost."""
        return (self.value + HARD * len(self.unmet)) / UNIT


class Choice(NamedTuple):
    """Different trees, best first. `proved` says that no tree left out is better than one of them."""

    solutions: list[Solution]
    proved: bool
    searched: bool


def choose_trees(
    candidates: Sequence[Candidate],
    objective: Objective,
    count: int = 1,
    work: float = WORK,
    fallback: Sequence[Candidate] = (),
) -> Choice:
    """From one to `count` trees, all of which meet as many demands as the first.

    The tree with most expected correct brackets is the incumbent, unless `fallback` is a better one.
    """
    unconstrained = best_tree(candidates, objective.threshold)
    incumbent = _solution(unconstrained, objective)
    ceiling = sum(map(objective.gain, unconstrained))
    if count == 1 and incumbent.value == ceiling:
        return Choice([incumbent], proved=True, searched=False)
    if fallback:
        incumbent = _better(incumbent, _solution(fallback, objective))
    if count == 1:
        candidates = _within_reach(candidates, incumbent, ceiling - incumbent.value, objective)
    if len(candidates) > _MOST_CANDIDATES:
        return Choice([incumbent], proved=False, searched=False)
    search = _ParseSearch(candidates, objective, work * count)
    found: dict[Hashable, Solution] = {}
    best = search.best(incumbent)
    while best is not None and all(len(best.unmet) <= len(earlier.unmet) for earlier in found.values()):
        found.setdefault(_shape(best.tree), best)
        if len(found) == count:
            break
        search.exclude(best.tree)
        best = search.best(None)
    ranked = sorted(found.values(), key=lambda solution: -solution.value)
    return Choice([each for each in ranked if len(each.unmet) == len(ranked[0].unmet)], search.proved, searched=True)


class _ParseSearch:
    """Faults that are not yet encoded cost nothing, so the model's optimum bounds the true one from above."""

    def __init__(self, candidates: Sequence[Candidate], objective: Objective, work: float) -> None:
        self.proved = True
        self._objective = objective
        self._work = work
        self._circuit = Circuit()
        self._forest = Forest(self._circuit, candidates)
        self._losses = [(literal, -objective.gain(each)) for each, literal in self._forest.chosen.items()]
        self._faults: dict[tuple[int, Hashable], tuple[Literal, int]] = {}

    def best(self, incumbent: Solution | None) -> Solution | None:
        """The best tree that is not excluded; or when the work runs out, the best one met."""
        if incumbent is not None:
            self._encode(incumbent.tree)
        while self._work > 0:
            losses = [*self._losses, *self._faults.values()]
            outcome = self._circuit.solve(losses, work=self._work, cores=True)
            self._work -= self._circuit.cost(outcome)
            if not outcome.found:
                self.proved &= outcome.proved
                return incumbent
            solution = _solution(self._forest.solution(outcome), self._objective)
            incumbent = solution if incumbent is None else _better(incumbent, solution)
            if outcome.proved and incumbent.value >= -sum(loss for literal, loss in losses if outcome[literal]):
                return incumbent
            self._encode(solution.tree)
        self.proved = False
        return incumbent

    def exclude(self, tree: Sequence[Candidate]) -> None:
        self._circuit.require_any(
            ~literal if chosen else literal for literal, chosen in self._forest.hint(tree).items()
        )

    def _encode(self, tree: Sequence[Candidate]) -> None:
        for (index, fault), cost in self._objective.faults(tree).items():
            if (index, fault) not in self._faults:
                self._faults[index, fault] = self._objective.penalties[index].literal(self._forest, fault), cost


def _solution(tree: Sequence[Candidate], objective: Objective) -> Solution:
    ordered = tuple(sorted(tree, key=bottom_up))
    faults = objective.faults(ordered)
    unmet = tuple(fault for (_, fault), cost in faults.items() if cost == HARD)
    return Solution(ordered, sum(map(objective.gain, ordered)) - sum(faults.values()), unmet)


def _better(incumbent: Solution, rival: Solution) -> Solution:
    return rival if rival.value > incumbent.value else incumbent


def _shape(tree: Sequence[Candidate]) -> Hashable:
    """What is written of a tree: choices that differ only in their levels are the same one."""
    return tuple([each.bracket for each in tree])


def _within_reach(
    candidates: Sequence[Candidate], incumbent: Solution, slack: int, objective: Objective
) -> list[Candidate]:
    """Without the candidates that alone lose more than the `slack` between the incumbent and the ceiling."""
    best_tags: dict[int, int] = {}
    for each in candidates:
        if not each.level:
            best_tags[each.start] = max(objective.gain(each), best_tags.get(each.start, 0))

    def loss(candidate: Candidate) -> int:
        if not candidate.level:
            return best_tags[candidate.start] - objective.gain(candidate)
        is_whole = candidate.end - candidate.start == len(best_tags)  # one of these must be chosen, whatever it loses
        return 0 if is_whole else -objective.gain(candidate)

    kept = set(incumbent.tree)
    return [each for each in candidates if each in kept or loss(each) < slack]
