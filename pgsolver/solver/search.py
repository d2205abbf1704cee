"""The lazy search for the best trees among candidates, be they phrases or arcs."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from pgsolver.solver.circuit import Circuit, Literal, Outcome
from pgsolver.solver.objective import HARD, UNIT, Objective

WORK = 0.1  # for each tree asked for, in CP-SAT's deterministic time


class Solution(NamedTuple):
    """A tree of candidates, its value under the objective, and those of its faults that break a demand."""

    tree: tuple[Any, ...]
    value: int
    unmet: tuple[Hashable, ...]

    @classmethod
    def of(cls, tree: Sequence[Any], objective: Objective) -> "Solution":
        faults = objective.faults(tree)
        unmet = tuple(fault for (_, fault), cost in faults.items() if cost == HARD)
        return cls(tuple(tree), sum(map(objective.gain, tree)) - sum(faults.values()), unmet)

    @property
    def score(self) -> float:
        """The value in brackets or arcs, without what the unmet demands cost."""
        return (self.value + HARD * len(self.unmet)) / UNIT

    def unless_beaten_by(self, rival: "Solution") -> "Solution":
        return rival if rival.value > self.value else self


class Choice(NamedTuple):
    """Different trees, best first. `proved` says that no tree left out is better than one of them."""

    solutions: list[Solution]
    proved: bool
    searched: bool


class Variables(Protocol):
    """A literal for each candidate, with the constraints that make the chosen ones a tree."""

    circuit: Circuit

    @property
    def chosen(self) -> Mapping[Any, Literal]: ...

    def solution(self, outcome: Outcome) -> Sequence[Any] | None:
        """The chosen candidates, in their order. None if they are no tree; the circuit then rules them out."""


class TreeSearch:
    """Faults that are not yet encoded cost nothing, so the model's optimum bounds the true one from above."""

    def __init__(self, variables: Variables, objective: Objective, work: float) -> None:
        self._proved = True
        self._objective = objective
        self._work = work
        self._variables, self._circuit = variables, variables.circuit
        self._losses = [(literal, -objective.gain(each)) for each, literal in variables.chosen.items()]
        self._faults: dict[tuple[int, Hashable], tuple[Literal, int]] = {}

    def choose(self, incumbent: Solution, count: int, shape: Callable[[Any], Hashable] = tuple) -> Choice:
        """From one to `count` trees of different `shape`, all of which meet as many demands as the first."""
        found: dict[Hashable, Solution] = {}
        best = self._best(incumbent)
        while best is not None and all(len(best.unmet) <= len(earlier.unmet) for earlier in found.values()):
            found.setdefault(shape(best.tree), best)
            if len(found) == count:
                break
            self._exclude(best.tree)
            best = self._best(None)
        ranked = sorted(found.values(), key=lambda solution: -solution.value)
        return Choice([each for each in ranked if len(each.unmet) == len(ranked[0].unmet)], self._proved, searched=True)

    def _best(self, incumbent: Solution | None) -> Solution | None:
        """The best tree that is not excluded; or when the work runs out, the best one met."""
        if incumbent is not None:
            self._encode(incumbent.tree)
        while self._work > 0:
            losses = [*self._losses, *self._faults.values()]
            outcome = self._circuit.solve(losses, work=self._work, cores=True)
            self._work -= self._circuit.cost(outcome)
            if not outcome.found:
                self._proved &= outcome.proved
                return incumbent
            if (tree := self._variables.solution(outcome)) is None:
                continue
            solution = Solution.of(tree, self._objective)
            incumbent = solution if incumbent is None else incumbent.unless_beaten_by(solution)
            if outcome.proved and incumbent.value >= -sum(loss for literal, loss in losses if outcome[literal]):
                return incumbent
            self._encode(solution.tree)
        self._proved = False
        return incumbent

    def _exclude(self, tree: Sequence[Any]) -> None:
        members, chosen = set(tree), self._variables.chosen
        self._circuit.require_any(
            ~literal if candidate in members else literal for candidate, literal in chosen.items()
        )

    def _encode(self, tree: Sequence[Any]) -> None:
        for (index, fault), cost in self._objective.faults(tree).items():
            if (index, fault) not in self._faults:
                self._faults[index, fault] = self._objective.penalties[index].literal(self._variables, fault), cost
