"""Whether a violation survives every plausible parse: the solver searches the arcs, and in each tree the readings."""

import math
from collections.abc import Sequence

from pgsolver.checking.text.readings import Readings
from pgsolver.checking.thresholds import IMPLAUSIBLE, LEAST_ARC
from pgsolver.checking.violations import Verdict, Violation
from pgsolver.grammar.patterns import HAS, SISTER, Pattern, labels_of
from pgsolver.solver.arc_graph import ArcGraph
from pgsolver.solver.circuit import Circuit, Literal
from pgsolver.solver.objective import UNIT, Objective
from pgsolver.solver.search import Solution, TreeSearch
from pgsolver.trees.arcs import Arc, arcs_of, with_chosen
from pgsolver.trees.dependencies import universal

_WORK = 0.02
_OF_NOTIONS = ("conj", "nmod")  # These dependents may change the number or the state of their head.


class _Survival:
    """The penalty on a tree in which some words violate no less than in the `verdict`, whatever their readings."""

    def __init__(self, readings: Readings, verdict: Verdict, words: set[int]) -> None:
        self._readings, self._tree, self._words = readings, verdict.tree, words
        self._before, self._known = self._count(verdict), dict[tuple[Arc, ...], bool]()

    def _count(self, verdict: Verdict) -> int:
        return sum(not self._words.isdisjoint(violation.words) for violation in verdict.violations)

    def incurred(self, tree: Sequence[Arc]) -> dict[tuple[Arc, ...], int]:
        if (arcs := tuple(tree)) not in self._known:
            self._known[arcs] = self._count(self._readings.verdict(with_chosen(self._tree, arcs))) >= self._before
        return {arcs: round(-IMPLAUSIBLE * UNIT)} if self._known[arcs] else {}

    def literal(self, graph: ArcGraph, fault: tuple[Arc, ...]) -> Literal:
        return graph.circuit.all(graph.chosen[arc] for arc in fault)


def escape(readings: Readings, verdict: Verdict, violation: Violation, arcs: Sequence[Arc]) -> float:
    """The log odds of the likeliest tree of the `arcs` that is rid of the violation, against the verdict's own tree."""
    shares, words = {arc[:3]: arc.score for arc in arcs}, set(violation.words)
    own = [arc._replace(score=max(shares.get(arc[:3], 0), LEAST_ARC)) for arc in arcs_of(verdict.tree)]
    heads, labels = (
        {*words, violation.children[violation.phrase.characterization.production.head or 0]},
        _labels(violation),
    )

    def matters(arc: Arc) -> bool:
        return arc.dependent - 1 in words or (arc.head - 1 in heads and universal(arc.relation) in labels)

    rivals = [
        arc
        for arc in arcs
        if arc.score >= LEAST_ARC
        and arc[:3] != (usual := own[arc.dependent - 1])[:3]
        and (matters(arc) or matters(usual))
    ]
    if not rivals:
        return IMPLAUSIBLE
    weighed = [arc._replace(score=math.log(arc.score / own[arc.dependent - 1].score)) for arc in (*own, *rivals)]
    objective = Objective([_Survival(readings, verdict, words)])
    search = TreeSearch(ArcGraph(Circuit(), weighed), objective, _WORK)
    return search.choose(Solution.of(weighed[: len(own)], objective), 1).solutions[0].score


def _labels(violation: Violation) -> set[str]:
    """The relations of the dependents that bear on the property."""
    ends = violation.prop.source, violation.prop.target
    conditions = (condition for end in ends if isinstance(end, Pattern) for condition in end.conditions)
    asked = (value for feature, values, _ in conditions if feature in (HAS, SISTER) for value in values)
    return {*asked, *labels_of(ends[0]), *labels_of(ends[1]), *_OF_NOTIONS}
