"""Boolean variables and gates on a CP-SAT model, with constants folded and equal gates shared.

The model is written as CP-SAT's own protocol buffer. Its `cp_model` wrapper would cost every command most of a
second to import (it loads pandas), and several times more to build a model.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ortools.sat.python import cp_model_helper as cp_sat

# As in CP-SAT, a literal is a variable's index and ~literal is its negation. Variable 0 is always true.
Literal = int
TRUE: Literal = 0
FALSE: Literal = ~TRUE

Terms = Iterable[tuple[Literal, int]]

_UNBOUNDED = 2**60
_BUILDING_WORK = 2e-6  # per variable
_LARGE = 2000  # variables; from here on a search may be long, and a thread costs nothing beside it


@dataclass(frozen=True, slots=True)
class Outcome:
    """The result of one search. `proved` means optimal, or with no solution, infeasible; else the work ran out."""

    values: list[int] | None
    proved: bool
    work: float

    @property
    def found(self) -> bool:
        return self.values is not None

    def __getitem__(self, literal: Literal) -> bool:
        assert self.values is not None
        return bool(self.values[literal]) if literal >= 0 else not self.values[~literal]


class Circuit:
    def __init__(self) -> None:
        from ortools.sat.python import cp_model_helper as cp_sat

        self._model = cp_sat.CpModelProto()
        self._unwritten = ["variables{domain:[1,1]}"]
        self._gates: dict[frozenset[Literal], Literal] = {}
        self.size = 1

    def variable(self) -> Literal:
        self._unwritten.append("variables{domain:[0,1]}")
        self.size += 1
        return self.size - 1

    def all(self, literals: Iterable[Literal]) -> Literal:
        inputs = frozenset(literals)
        if FALSE in inputs:
            return FALSE
        if TRUE in inputs:
            inputs -= {TRUE}
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        gate = self._gates.get(inputs)
        if gate is None:
            gate = self._gates[inputs] = self.variable()
            ordered = sorted(inputs)
            self._unwritten.append(
                f"constraints{{enforcement_literal:{gate} bool_and{{literals:{ordered}}}}}"
                f"constraints{{bool_or{{literals:{[gate, *[~each for each in ordered]]}}}}}"
            )
        return gate

    def any(self, literals: Iterable[Literal]) -> Literal:
        return ~self.all([~literal for literal in literals])

    def both(self, first: Literal, second: Literal) -> Literal:
        return self.all((first, second))

    def either(self, first: Literal, second: Literal) -> Literal:
        return ~self.all((~first, ~second))

    def require_any(self, literals: Iterable[Literal]) -> None:
        clause = [literal for literal in literals if literal != FALSE]
        if TRUE not in clause:
            self._unwritten.append(f"constraints{{bool_or{{literals:{clause}}}}}")

    def require(self, literal: Literal) -> None:
        self.require_any((literal,))

    def forbid_together(self, *literals: Literal) -> None:
        self.require_any([~literal for literal in literals])

    def at_most_one(self, literals: Iterable[Literal]) -> None:
        if len(open_ := [literal for literal in literals if literal != FALSE]) > 1:
            self._unwritten.append(f"constraints{{at_most_one{{literals:{open_}}}}}")

    def exactly_one(self, literals: Iterable[Literal]) -> None:
        self._unwritten.append(f"constraints{{exactly_one{{literals:{list(literals)}}}}}")

    def choice(self, options: Iterable[str], *, optional: bool = False) -> dict[str, Literal]:
        """A literal per option, exactly one of them true; or at most one, if `optional`."""
        literals = {option: self.variable() for option in options}
        (self.at_most_one if optional else self.exactly_one)(literals.values())
        return literals

    def require_sum(self, terms: Terms, low: int = -_UNBOUNDED, high: int = _UNBOUNDED, when: Literal = TRUE) -> None:
        linear, offset = _linear(terms)
        condition = "" if when == TRUE else f"enforcement_literal:{when} "
        self._unwritten.append(f"constraints{{{condition}linear{{{linear} domain:{[low - offset, high - offset]}}}}}")

    def solve(
        self,
        minimize: Terms | None = None,
        *,
        assume: Iterable[Literal] = (),
        hint: Mapping[Literal, bool] | None = None,
        work: float | None = None,
        cores: bool = False,
    ) -> Outcome:
        """Search for at most `work` units of deterministic time (roughly seconds), so that runs repeat exactly.

        `cores` raises the bound by conflicts, which pays when the optimum has few true terms.
        """
        from ortools.sat.python import cp_model_helper as cp_sat

        self._merge(self._model, "".join(self._unwritten))
        self._unwritten.clear()
        extra = [f"constraints{{bool_and{{literals:{assumed}}}}}"] if (assumed := list(assume)) else []
        if minimize is not None:
            extra.append(f"objective{{{_linear(minimize)[0]}}}")
        if hint:
            # One entry per variable: a duplicate would make the model invalid.
            hinted = {max(literal, ~literal): int(value == (literal >= 0)) for literal, value in hint.items()}
            extra.append(f"solution_hint{{vars:{list(hinted)} values:{list(hinted.values())}}}")
        model = self._model
        if extra:
            model = cp_sat.CpModelProto()
            model.copy_from(self._model)
            self._merge(model, "".join(extra))
        solver: Any = cp_sat.SolveWrapper()
        solver.set_parameters(_parameters(work, cores))
        response = solver.solve(model) if self.size < _LARGE else _interruptibly(solver, model)
        status = cp_sat.CpSolverStatus
        if response.status == status.MODEL_INVALID:
            raise RuntimeError(f"invalid CP-SAT model: {response.solution_info}")
        found = response.status in (status.OPTIMAL, status.FEASIBLE)
        proved = response.status in (status.OPTIMAL, status.INFEASIBLE)
        return Outcome(list(response.solution) if found else None, proved, response.deterministic_time)

    def cost(self, outcome: Outcome) -> float:
        """The work of a search and of loading the model, so that many rounds on a large one also use up a budget."""
        return outcome.work + _BUILDING_WORK * self.size

    @staticmethod
    def _merge(model: cp_sat.CpModelProto, text: str) -> None:
        if not model.merge_text_format(text):
            raise RuntimeError("malformed CP-SAT model")


def _interruptibly(solver: Any, model: cp_sat.CpModelProto) -> Any:
    """Python handles Ctrl-C only between its own instructions, so it waits here while another thread searches."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(solver.solve, model).result()
        except BaseException:
            solver.stop_search()
            raise


def _linear(terms: Terms) -> tuple[str, int]:
    """A weighted sum of literals as one over variables, and the constant left over."""
    coefficients: dict[int, int] = {}
    offset = 0
    for literal, weight in terms:
        if literal < 0:
            literal, weight, offset = ~literal, -weight, offset + weight
        coefficients[literal] = coefficients.get(literal, 0) + weight
    return f"vars:{list(coefficients)} coeffs:{list(coefficients.values())}", offset


def _parameters(work: float | None, cores: bool) -> cp_sat.SatParameters:
    from ortools.sat.python import cp_model_helper as cp_sat

    parameters = cp_sat.SatParameters()
    parameters.num_workers = 1  # more would not repeat exactly
    parameters.catch_sigint_signal = False  # or Ctrl-C is swallowed
    # The models are small and already folded: simplifying them takes longer than solving them.
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.use_sat_inprocessing = False
    parameters.linearization_level = 0
    parameters.optimize_with_core = cores
    parameters.cover_optimization = False
    parameters.core_minimization_level = 1
    if work is not None:
        parameters.max_deterministic_time = max(work, 0.0)
    return parameters
