"""What a parse maximises: the expected correct brackets or arcs, less penalties."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from pgsolver.grammar.properties import Property
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.circuit import FALSE, Circuit, Literal
from pgsolver.solver.encoding import Children, Slot
from pgsolver.solver.forest import Forest
from pgsolver.trees.arcs import Arc
from pgsolver.trees.best_tree import THRESHOLD
from pgsolver.trees.candidates import Candidate, Span, bottom_up

UNIT = 100_000  # one certain bracket, in CP-SAT's whole numbers
# A demand costs more than any tree can gain. It gives way only where no tree meets it, so there is always a tree.
HARD = 10**7 * UNIT

_HEAVIEST = 1000 * UNIT


class Penalty(Protocol):
    """Faults that a tree may have. The search encodes a fault only once some tree has had it."""

    def incurred(self, tree: Sequence[Any]) -> Mapping[Any, int]:
        """The tree's faults with their costs. A cost is positive, and the same in every tree with that fault."""

    def literal(self, variables: Any, fault: Any, /) -> Literal:
        """True in exactly the trees that have the fault."""


@dataclass(frozen=True)
class Objective:
    penalties: Sequence[Penalty] = ()
    threshold: float = THRESHOLD

    def gain(self, candidate: Candidate | Arc) -> int:
        """Only a phrase pays the threshold: every word must have a tag and an arc."""
        is_phrase = isinstance(candidate, Candidate) and candidate.level
        return round(UNIT * (candidate.score - self.threshold if is_phrase else candidate.score))

    def faults(self, tree: Sequence[Any]) -> dict[tuple[int, Hashable], int]:
        """Each fault comes with the index of its penalty."""
        return {
            (index, fault): cost
            for index, penalty in enumerate(self.penalties)
            for fault, cost in penalty.incurred(tree).items()
        }


@dataclass(frozen=True)
class Violations:
    """A violation costs its property's weight times `scale`, in brackets. The `hard` properties are demands.

    `seen_as` has the grammar's label for each of the candidates' that differs.
    """

    characterizer: Characterizer
    scale: float
    hard: Collection[Property] = frozenset()
    seen_as: Mapping[str, str] = field(default_factory=dict)

    def cost(self, prop: Property) -> int:
        return HARD if prop in self.hard else round(min(UNIT * self.scale * prop.weight, _HEAVIEST))

    def incurred(self, tree: Sequence[Candidate]) -> dict[tuple[Candidate, Property], int]:
        seen = self.relabelled(tree)
        costs = {(seen[phrase], prop): self.cost(prop) for phrase, prop in self.characterizer.violations(seen)}
        return {violation: cost for violation, cost in costs.items() if cost}

    def literal(self, forest: Forest, fault: tuple[Candidate, Property]) -> Literal:
        phrase, prop = fault
        if not self.seen_as:
            return forest.violated(phrase, prop)
        slots = [self._merged(forest.circuit, slot) for slot in forest.children(phrase.place).slots]
        return forest.circuit.both(forest.chosen[phrase], Children(forest.circuit, slots).verdict(prop).violated)

    def relabelled(self, tree: Sequence[Candidate]) -> dict[Candidate, Candidate]:
        """The tree's candidates, each under what the grammar sees of it."""
        seen_as = self.seen_as
        return {each._replace(label=seen_as[each.label]) if each.label in seen_as else each: each for each in tree}

    def _merged(self, circuit: Circuit, slot: Slot) -> Slot:
        labels: dict[str, Literal] = {}
        for label, literal in slot.labels.items():
            seen = self.seen_as.get(label, label)
            labels[seen] = circuit.either(labels.get(seen, FALSE), literal)
        return Slot(labels)


class Bracket(NamedTuple):
    """A phrase over the words ``[start, end)``; without a `label`, of any category."""

    start: int
    end: int
    label: str | None = None

    @property
    def span(self) -> Span:
        return self.start, self.end

    def matches(self, candidate: Candidate) -> bool:
        return candidate.level > 0 and candidate.span == self.span and self.label in (None, candidate.label)

    def __str__(self) -> str:
        return f"{self.label}:{self.start}-{self.end}" if self.label else f"{self.start}-{self.end}"


@dataclass(frozen=True)
class Required:
    brackets: Sequence[Bracket]

    def incurred(self, tree: Sequence[Candidate]) -> dict[Bracket, int]:
        return {bracket: HARD for bracket in self.brackets if not any(map(bracket.matches, tree))}

    def literal(self, forest: Forest, fault: Bracket) -> Literal:
        return ~forest.circuit.any(literal for each, literal in forest.chosen.items() if fault.matches(each))


class Shallow:
    """The demand that no phrase holds another, as among chunks."""

    def incurred(self, tree: Sequence[Candidate]) -> dict[tuple[Candidate, Candidate], int]:
        phrases = [each for each in tree if each.level]
        return {(outer, inner): HARD for outer in phrases for inner in phrases if _holds(outer, inner)}

    def literal(self, forest: Forest, fault: tuple[Candidate, Candidate]) -> Literal:
        return forest.circuit.all(forest.chosen[each] for each in fault)


def _holds(outer: Candidate, inner: Candidate) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end and bottom_up(inner) < bottom_up(outer)
