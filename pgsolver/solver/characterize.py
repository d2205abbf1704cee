"""The query in which the tree is given: every candidate is chosen, and the solver decides the verdicts."""

from collections.abc import Iterable, Sequence

from pgsolver.grammar.category import Category, type_rank
from pgsolver.grammar.characterization import Characterization, Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property
from pgsolver.solver.circuit import FALSE, TRUE, Circuit, Literal, Outcome
from pgsolver.solver.encoding import Children, Slot, whole_weight
from pgsolver.trees.candidates import Candidate, phrases_of

_PRODUCTIONS_PER_MODEL = 200
_REMEMBERED = 200_000


class Characterizer:
    """Characterizes productions. A treebank repeats few productions, so each is solved once and remembered.

    With `folding`, the children go into the encoding as constants, and its verdicts fold to constants without a search.
    That suits a caller who asks about one sentence at a time.
    """

    def __init__(self, grammar: Grammar, *, folding: bool = False) -> None:
        self.grammar, self._folding = grammar, folding
        self._solved: dict[Production, Characterization] = {}
        self._readings: dict[tuple[Production, tuple[tuple[str, ...], ...]], Production] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Characterizer, (self.grammar,)

    def characterize(self, productions: Sequence[Production]) -> list[Characterization]:
        if len(self._solved) > _REMEMBERED:
            self._solved.clear()
            self._readings.clear()
        solved = self._solved
        new = [production for production in dict.fromkeys(productions) if production not in solved]
        for first in range(0, len(new), _PRODUCTIONS_PER_MODEL):
            self._solve(new[first : first + _PRODUCTIONS_PER_MODEL])
        return [solved[production] for production in productions]

    def violations(self, tree: Iterable[Candidate]) -> list[tuple[Candidate, Property]]:
        """What a tree of candidates violates among the core types; candidates have no heads or features."""
        phrases = phrases_of(tree)
        productions = [_production(*each) for each in phrases]
        return [
            (phrase, prop)
            for (phrase, _), characterization in zip(phrases, self.characterize(productions), strict=True)
            for prop in characterization.violated
            if prop.is_core
        ]

    def prepare(self, trees: Iterable[Iterable[Candidate]]) -> None:
        """Solve the productions of many trees together, which is cheaper than tree by tree."""
        self.characterize([_production(*each) for tree in trees for each in phrases_of(tree)])

    def best_reading(self, production: Production, readings: tuple[tuple[str, ...], ...]) -> Production:
        """The production with the reading of each child that violates least; ties go to the earlier readings.

        Each has a model of its own, so that a tie falls the same way whatever else is in the batch.
        """
        key = production, readings
        if key not in self._readings:
            circuit, category = Circuit(), self.grammar.categories[production.category]
            choices = [circuit.choice(_distinguishable(options, category)) for options in readings]
            children = _children(circuit, production, choices)
            at_stake = list(category.at_stake([*children.labels, *category.patterns]))
            costs = [(literal, rank) for choice in choices for rank, literal in enumerate(choice.values())]
            # Fewest violations first, then the lightest ones, then the usual readings.
            per_weight = 1 + sum(rank for _, rank in costs)
            weights = [per_weight * whole_weight(prop) for prop in at_stake]
            per_violation = per_weight + sum(weights)
            costs += [(children.verdict(p).violated, per_violation + w) for p, w in zip(at_stake, weights, strict=True)]
            outcome = circuit.solve(costs)
            chosen = [label for choice in choices for label, literal in choice.items() if outcome[literal]]
            self._readings[key] = production._replace(children=tuple(chosen))
        return self._readings[key]

    def _solve(self, productions: Iterable[Production]) -> None:
        circuit = Circuit()
        asked = []
        for production in productions:
            category: Category | None = self.grammar.categories.get(production.category)
            if category is None:
                self._solved[production] = Characterization(production, None)
                continue
            chosen = [{label: TRUE if self._folding else _chosen(circuit)} for label in production.children]
            children = _children(circuit, production, chosen)
            at_stake = sorted(
                category.at_stake(category.present(production.children, production.features)), key=type_rank
            )
            asked.append((production, category, [(prop, children.verdict(prop)) for prop in at_stake]))
        if not asked:
            return
        outcome = Outcome([1], True, 0) if self._folding else circuit.solve()
        for production, category, verdicts in asked:
            upheld = [prop for prop, (pertinent, violated) in verdicts if outcome[pertinent] and not outcome[violated]]
            broken = [prop for prop, verdict in verdicts if outcome[verdict.violated]]
            self._solved[production] = Characterization(production, category, tuple(upheld), tuple(broken))


def _production(phrase: Candidate, children: list[Candidate]) -> Production:
    return Production(phrase.label, tuple([child.label for child in children]))


def _distinguishable(labels: Sequence[str], category: Category) -> list[str]:
    """The labels that a category never mentions all fare alike, so the first stands for them."""
    mentioned = set(category.labels)
    mentioned.update([label for label in labels if label not in mentioned][:1])
    return [label for label in labels if label in mentioned]


def _chosen(circuit: Circuit) -> Literal:
    literal = circuit.variable()
    circuit.require(literal)
    return literal


def _children(circuit: Circuit, production: Production, choices: Sequence[dict[str, Literal]]) -> Children:
    features = production.features or [()] * len(choices)
    slots = [
        Slot(labels, TRUE if place == production.head else FALSE, dict.fromkeys(features[place], TRUE))
        for place, labels in enumerate(choices)
    ]
    return Children(circuit, slots)
