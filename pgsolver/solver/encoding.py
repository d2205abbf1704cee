"""What each property means, as logic over a phrase's children. Every query uses this one encoding."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from pgsolver.grammar.patterns import Pattern
from pgsolver.grammar.properties import Property
from pgsolver.solver.circuit import FALSE, TRUE, Circuit, Literal


class Slot(NamedTuple):
    """A place where a child may stand. At most one of `labels` is true; with none, the place is vacant.

    `values` says which (feature, value) pairs the child has.
    """

    labels: Mapping[str, Literal]
    head: Literal = FALSE
    values: Mapping[tuple[str, str], Literal] = MappingProxyType({})


class Verdict(NamedTuple):
    pertinent: Literal
    violated: Literal


def whole_weight(prop: Property) -> int:
    """A property's weight for breaking ties in an objective: in hundredths, and capped so that sums cannot overflow."""
    return min(round(100 * prop.weight), 10**6)


class Children:
    """The children of one phrase, as slots from left to right."""

    def __init__(self, circuit: Circuit, slots: Sequence[Slot]) -> None:
        self.circuit = circuit
        self.slots = slots
        self._places: dict[str, dict[int, Literal]] = {}
        for place, slot in enumerate(slots):
            for label, literal in slot.labels.items():
                if literal != FALSE:
                    self._places.setdefault(label, {})[place] = literal
        self._matches: dict[Pattern, dict[int, Literal]] = {}
        self._has: dict[str, Literal] = {}
        self._before: dict[str, list[Literal]] = {}
        self._far_before: dict[str, list[Literal]] = {}

    @property
    def labels(self) -> Sequence[str]:
        """The labels that a child may have."""
        return list(self._places)

    def has(self, label: str) -> Literal:
        if label not in self._has:
            self._has[label] = self.circuit.any(self._at(label).values())
        return self._has[label]

    def filled(self, place: int) -> Literal:
        return self.circuit.any(self.slots[place].labels.values())

    def verdict(self, prop: Property) -> Verdict:
        verdict: Verdict = getattr(self, f"_{prop.type}")(prop)
        return verdict

    def _constituency(self, prop: Property) -> Verdict:
        # Violated by a child outside the set.
        return Verdict(TRUE, self.circuit.any(self.has(label) for label in self._places if label not in prop.members))

    def _obligation(self, prop: Property) -> Verdict:
        # Violated when no child is in the set.
        return Verdict(TRUE, ~self.circuit.any(self.has(label) for label in self._places if label in prop.members))

    def _uniqueness(self, prop: Property) -> Verdict:
        # Violated by an A after an A.
        return Verdict(self.has(prop.source), self._follows(prop.source, prop.source))

    def _linearity(self, prop: Property) -> Verdict:
        # Violated by an A after a B.
        return Verdict(self._has_both(prop), self._follows(prop.source, prop.target))

    def _adjacency(self, prop: Property) -> Verdict:
        # Violated by an A and a B, in either order, with a child between them.
        apart = self._follows_apart(prop.source, prop.target), self._follows_apart(prop.target, prop.source)
        return Verdict(self._has_both(prop), self.circuit.either(*apart))

    def _requirement(self, prop: Property) -> Verdict:
        # Violated by an A without a B.
        return Verdict(self.has(prop.source), self.circuit.both(self.has(prop.source), ~self.has(prop.target)))

    def _exclusion(self, prop: Property) -> Verdict:
        # Violated by an A with a B.
        return Verdict(self.circuit.either(self.has(prop.source), self.has(prop.target)), self._has_both(prop))

    def _dependency(self, prop: Property) -> Verdict:
        # Violated by an A with a B when the head is not a B.
        both, places = self.circuit.both, self._at(prop.target)
        heading = self.circuit.any(both(literal, self.slots[place].head) for place, literal in places.items())
        return Verdict(self._has_both(prop), both(self._has_both(prop), ~heading))

    def _agreement(self, prop: Property) -> Verdict:
        # Violated by an A and a B with different values of the feature.
        circuit = self.circuit
        ours, theirs = self._values(prop.source, prop.feature), self._values(prop.target, prop.feature)
        clashes = [circuit.both(ours[one], theirs[other]) for one in ours for other in theirs if one != other]
        return Verdict(circuit.both(circuit.any(ours.values()), circuit.any(theirs.values())), circuit.any(clashes))

    def _at(self, label: str) -> Mapping[int, Literal]:
        if isinstance(label, Pattern):
            if label not in self._matches:
                self._matches[label] = self._matching(label)
            return self._matches[label]
        return self._places.get(label, {})

    def _matching(self, pattern: Pattern) -> dict[int, Literal]:
        """A child matches when it has one of the labels and meets every condition."""
        circuit, found = self.circuit, {}
        for place, slot in enumerate(self.slots):
            labelled = circuit.any(
                [slot.labels[label] for label in pattern.labels or slot.labels if label in slot.labels]
            )
            if labelled != FALSE:
                bears = [
                    circuit.any([literal for pair, literal in slot.values.items() if pair in pairs])
                    for pairs, _ in pattern.tests
                ]
                met = [
                    ~literal if negated else literal for literal, (_, negated) in zip(bears, pattern.tests, strict=True)
                ]
                if (matches := circuit.all([labelled, *met])) != FALSE:
                    found[place] = matches
        return found

    def _has_both(self, prop: Property) -> Literal:
        return self.circuit.both(self.has(prop.source), self.has(prop.target))

    def _values(self, label: str, feature: str) -> dict[str, Literal]:
        """For each value of the feature, whether a child with the label has it."""
        bearers: dict[str, list[Literal]] = {}
        for place, literal in self._at(label).items():
            for (name, value), bears in self.slots[place].values.items():
                if name == feature:
                    bearers.setdefault(value, []).append(self.circuit.both(literal, bears))
        return {value: self.circuit.any(literals) for value, literals in bearers.items()}

    def _seen_before(self, label: str) -> list[Literal]:
        """For each place, whether the label stands somewhere to its left."""
        if label not in self._before:
            seen, places = [FALSE], self._at(label)
            for place in range(len(self.slots) - 1):
                seen.append(self.circuit.either(seen[-1], places[place]) if place in places else seen[-1])
            self._before[label] = seen
        return self._before[label]

    def _follows(self, later: str, earlier: str) -> Literal:
        seen = self._seen_before(earlier)
        return self.circuit.any([self.circuit.both(literal, seen[place]) for place, literal in self._at(later).items()])

    def _follows_apart(self, later: str, earlier: str) -> Literal:
        circuit, seen = self.circuit, self._seen_before(earlier)
        # For each place so far, whether `earlier` and then some other child stand to its left.
        passed = self._far_before.setdefault(earlier, [FALSE])
        for place in range(len(passed) - 1, max(self._at(later), default=0)):
            passed.append(circuit.either(passed[-1], circuit.both(seen[place], self.filled(place))))
        return circuit.any([circuit.both(literal, passed[place]) for place, literal in self._at(later).items()])
