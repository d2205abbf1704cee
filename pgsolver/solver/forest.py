"""Candidates as variables: a literal for each, and the constraints that make the chosen ones a tree."""

from collections.abc import Iterable
from itertools import combinations

from pgsolver.grammar.properties import Property
from pgsolver.solver.circuit import FALSE, TRUE, Circuit, Literal, Outcome
from pgsolver.solver.encoding import Children, Slot
from pgsolver.trees.candidates import Candidate, Place, Span, bottom_up


class Forest:
    """A phrase's children are worked out only when a property asks for them: most candidates are never asked about."""

    def __init__(self, circuit: Circuit, candidates: Iterable[Candidate]) -> None:
        self.circuit = circuit
        self.chosen = {candidate: circuit.variable() for candidate in candidates}
        self.labels: dict[Place, dict[str, Literal]] = {}
        for candidate, literal in self.chosen.items():
            self.labels.setdefault(candidate.place, {})[candidate.label] = literal
        # The places that start at each word, each before those that can dominate it.
        self._starting: dict[int, list[Place]] = {}
        self._over: dict[Span, list[Place]] = {}
        for place in sorted(self.labels):
            self._starting.setdefault(place.start, []).append(place)
            if place.level:
                self._over.setdefault((place.start, place.end), []).append(place)
        self._topmost: dict[Place, dict[str, Literal]] = {}
        self._children: dict[Place, Children] = {}
        self._require_a_tree()

    def used(self, place: Place) -> Literal:
        return self.circuit.any(self.labels[place].values()) if place.level else TRUE

    def bracketed(self, span: Span) -> Literal:
        """Whether some phrase covers exactly this span."""
        return self.circuit.any(map(self.used, self._over.get(span, ())))

    def violated(self, phrase: Candidate, prop: Property) -> Literal:
        """A property is violated only on a phrase that is chosen."""
        return self.circuit.both(self.chosen[phrase], self.children(phrase.place).verdict(prop).violated)

    def solution(self, outcome: Outcome) -> list[Candidate]:
        return sorted((candidate for candidate, literal in self.chosen.items() if outcome[literal]), key=bottom_up)

    def hint(self, tree: Iterable[Candidate]) -> dict[Literal, bool]:
        members = set(tree)
        return {literal: candidate in members for candidate, literal in self.chosen.items()}

    def children(self, phrase: Place) -> Children:
        """A slot per word, holding the child that starts there, if one does."""
        if phrase not in self._children:
            start, end, _ = phrase
            inside = [place for first in range(start, end) for place in self._starting[first] if _under(place, phrase)]
            slots = []
            for word in range(start, end):
                # A child starts here unless a phrase inside runs across; it is the topmost node that starts here.
                across = self.circuit.any(self.used(place) for place in inside if place.start < word < place.end)
                labels = self._topmost_up_to(max(place for place in inside if place.start == word))
                slots.append(Slot({label: self.circuit.both(~across, literal) for label, literal in labels.items()}))
            self._children[phrase] = Children(self.circuit, slots)
        return self._children[phrase]

    def _topmost_up_to(self, last: Place) -> dict[str, Literal]:
        """The label of the highest chosen node among those that start where `last` does, and are not above it."""
        circuit = self.circuit
        below: dict[str, Literal] = {}
        for place in self._starting[last.start]:
            if place not in self._topmost:
                own, vacant = self.labels[place], ~self.used(place)
                self._topmost[place] = {
                    label: circuit.either(own.get(label, FALSE), circuit.both(vacant, below.get(label, FALSE)))
                    for label in below | own
                }
            below = self._topmost[place]
            if place == last:
                break
        return below

    def _require_a_tree(self) -> None:
        circuit = self.circuit
        for place, labels in self.labels.items():
            (circuit.at_most_one if place.level else circuit.exactly_one)(labels.values())
        for one, other in combinations(self._over, 2):
            if one[0] < other[0] < one[1] < other[1]:
                circuit.forbid_together(self.bracketed(one), self.bracketed(other))
        if (whole := (0, len(self._starting))) in self._over:
            circuit.require(self.bracketed(whole))


def _under(place: Place, phrase: Place) -> bool:
    same_words = place.start == phrase.start and place.end == phrase.end
    return place.level < phrase.level if same_words else place.end <= phrase.end
