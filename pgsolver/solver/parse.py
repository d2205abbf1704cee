"""The query in which only the words are given: the solver chooses the candidates that form the best tree."""

from collections.abc import Hashable, Sequence

from pgsolver.solver.circuit import Circuit
from pgsolver.solver.forest import Forest
from pgsolver.solver.objective import Objective
from pgsolver.solver.search import WORK, Choice, Solution, TreeSearch
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, bottom_up

_MOST_CANDIDATES = 4000  # building the forest takes quadratic time, which no budget would bound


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
    incumbent = Solution.of(unconstrained, objective)
    ceiling = sum(map(objective.gain, unconstrained))
    if count == 1 and incumbent.value == ceiling:
        return Choice([incumbent], proved=True, searched=False)
    if fallback:
        incumbent = incumbent.unless_beaten_by(Solution.of(sorted(fallback, key=bottom_up), objective))
    if count == 1:
        candidates = _within_reach(candidates, incumbent, ceiling - incumbent.value, objective)
    if len(candidates) > _MOST_CANDIDATES:
        return Choice([incumbent], proved=False, searched=False)
    return TreeSearch(Forest(Circuit(), candidates), objective, work * count).choose(incumbent, count, _shape)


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
