"""Which searches make a sentence's repairs: one for the whole of it if that is within reach, else one per phrase."""

from dataclasses import replace

from pgsolver.solver.repair.fillers import Fillers
from pgsolver.solver.repair.labels import SuitableLabels
from pgsolver.solver.repair.search import Check, RepairSearch, Solution
from pgsolver.trees.tree import Tree

_MOST_PHRASES_AT_ONCE = 4
_MOST_ROOM = 3

# Each step edits the tree that the one before it gave. Nearly all repairs have one.
Steps = list[Solution]


class Repairer:
    def __init__(self, labels: SuitableLabels, fillers: Fillers, check: Check) -> None:
        self._labels = labels
        self._check = check
        self._fillers = fillers

    def repairs(self, tree: Tree, most: int) -> list[Steps]:
        """Up to `most` repairs that edit different places, the smallest first and none more than one edit larger."""
        if self._violating_phrases(tree) <= _MOST_PHRASES_AT_ONCE:
            search, best = self._smallest(tree)
            if best:
                # Alternatives to a long repair take long to find, and differ from it in details.
                wanted = most if best.size <= _MOST_ROOM + 1 else 1
                return [[solution] for solution in _with_alternatives(best, search, wanted)]
            if search.exhausted:
                return []
        return [steps] if (steps := self._phrase_by_phrase(tree)) else []

    def _smallest(self, tree: Tree) -> tuple[RepairSearch, Solution | None]:
        """With room for n arrivals between two children, the search sees every repair of n edits."""
        search = self._search(tree, room=1)
        best = search.next()
        if best is None and search.exhausted:
            search = self._search(tree, _MOST_ROOM)
            best = search.next()
        if best is None or best.size <= 2:
            return search, best
        if best.size > _MOST_ROOM + 1:
            return search, replace(best, proved=False)
        roomy = self._search(tree, best.size - 1)
        if smaller := roomy.next(best.size - 1):
            return roomy, smaller
        return search, replace(best, proved=roomy.exhausted)

    def _phrase_by_phrase(self, tree: Tree) -> Steps | None:
        """From the words up. A step mends one phrase and spoils none, so the violating ones run out."""
        steps = []
        for _ in range(self._violating_phrases(tree)):
            searches = (self._search(tree, room, first_only=True) for room in (1, _MOST_ROOM))
            step = next(filter(None, (search.next() for search in searches)), None)
            if step is None:
                return None
            steps.append(replace(step, proved=False))
            tree = step.edited.in_word_order()
            if not self._violating_phrases(tree):
                return steps
        return None

    def _search(self, tree: Tree, room: int, first_only: bool = False) -> RepairSearch:
        return RepairSearch(tree, self._labels, self._fillers, self._check, room, first_only)

    def _violating_phrases(self, tree: Tree) -> int:
        return sum(bool(verdict.violated) for verdict in self._check(tree).characterizations)


def _with_alternatives(best: Solution, search: RepairSearch, most: int) -> list[Solution]:
    found = [best]
    while len(found) < most and (other := search.next(best.size + 1)):
        if all(other.edited.tree != each.edited.tree for each in found):  # either of two children can make a swap
            found.append(replace(other, proved=False))
    return found
