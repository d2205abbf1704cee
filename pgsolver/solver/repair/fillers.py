"""A smallest well-formed phrase of a category, for a repair that inserts one."""

from pgsolver.grammar.relabelling import Relabelling
from pgsolver.solver.circuit import Circuit
from pgsolver.solver.encoding import Children, Slot
from pgsolver.trees.edits import PLACEHOLDER
from pgsolver.trees.tree import WORD, Tree

_MOST_CHILDREN = 5
_DEEPEST = 4
_WORK = 1.0


class Fillers:
    def __init__(self, relabelling: Relabelling) -> None:
        self._relabelling = relabelling
        self._found: dict[tuple[str, frozenset[str]], Tree | None] = {}

    def tree(self, label: str, within: frozenset[str] = frozenset()) -> Tree | None:
        """A word or a phrase with this label that violates nothing, or None. `within` are the phrases around it."""
        if not self._relabelling.is_phrase(label):
            return Tree(self._relabelling.tree_label(label), word=PLACEHOLDER, kind=WORD)
        if label in within or len(within) == _DEEPEST:
            return None
        if (label, within) not in self._found:
            self._found[label, within] = self._phrase(label, within | {label})
        return self._found[label, within]

    def _phrase(self, name: str, within: frozenset[str]) -> Tree | None:
        relabelling, circuit = self._relabelling, Circuit()
        category = relabelling.grammar.categories[name]
        labels = [
            label for label in category.constituents or relabelling.label_costs if label in relabelling.label_costs
        ]
        choices = [circuit.choice(labels, optional=place > 0) for place in range(_MOST_CHILDREN)]
        children = Children(circuit, [Slot(choice) for choice in choices])
        for prop in category.at_stake(labels):
            if prop.is_core:
                circuit.require(~children.verdict(prop).violated)
        costs = [
            (literal, 100 + 200 * relabelling.is_phrase(label) + relabelling.label_costs[label])
            for choice in choices
            for label, literal in choice.items()
        ]
        while (outcome := circuit.solve(costs, work=_WORK)).found:
            chosen = [label for choice in choices for label, literal in choice.items() if outcome[literal]]
            trees = [self.tree(label, within) for label in chosen]
            if all(trees):
                return Tree(name, filter(None, trees))
            circuit.require(~children.has(chosen[trees.index(None)]))
        return None
