"""Edits as variables. A phrase's children become slots in which edits may put other children."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pgsolver.grammar.patterns import SIDE, SISTER, Pattern
from pgsolver.grammar.properties import ADJACENCY, DEPENDENCY, LINEARITY, OBLIGATION, REQUIREMENT, Property
from pgsolver.grammar.relabelling import Variant
from pgsolver.solver.circuit import FALSE, Circuit, Literal
from pgsolver.solver.encoding import Children
from pgsolver.solver.repair.appearance import Appearances, Pair, Place
from pgsolver.solver.repair.labels import SuitableLabels
from pgsolver.trees.edits import DELETE, INFLECT, INSERT, MOVE, REATTACH, RELABEL, Change, EditKind
from pgsolver.trees.geometry import Geometry, Reattachment
from pgsolver.trees.nodes import Node, Normalised

# Among repairs of one size: structure before words, and words kept before words added or lost.
_COSTS = {INFLECT: 0, REATTACH: 50, RELABEL: 100, MOVE: 170, INSERT: 600, DELETE: 800}
_RETAGGING, _AWKWARD, _UNUSUAL = 100, 40, 150
_MENDED_BY = {LINEARITY: MOVE, ADJACENCY: MOVE, OBLIGATION: INSERT, REQUIREMENT: INSERT, DEPENDENCY: INSERT}
_CHANGED_BY = {SIDE: MOVE, SISTER: INSERT}  # Whatever its type, a property with such a condition may be mended so.

# What an edit does, apart from its details: its kind and the node that it changes, or the phrase that it adds to.
Site = tuple[EditKind, Node | None]


class Option(NamedTuple):
    change: Change
    site: Site
    size: int
    cost: int


class EditModel:
    """Only the edits that touch a phrase whose `children` were asked for exist: no other can matter yet.

    Moves and insertions are most of the variables and seldom the answer. So outside the `detailed` phrases each is
    relaxed to one edit that excuses whatever such edits could mend. Up to `room` of them can stand side by side.
    """

    def __init__(
        self,
        normalised: Normalised,
        labels: SuitableLabels,
        room: int,
        detailed: Collection[Site],
        wording: Mapping[Node, Sequence[Pair]],
    ) -> None:
        relabelling = labels.relabelling
        self._labels = labels
        self.relaxations: dict[Site, Literal] = {}
        self._detailed = detailed
        self.circuit = Circuit()
        self.options: dict[Literal, Option] = {}
        self.geometry = Geometry(normalised)
        self.head_words = relabelling.view.head_words(normalised)
        self._words = normalised.words
        self._relabelling = relabelling
        self._room = room
        self._variants: dict[Node, dict[Variant, Literal]] = {}
        self._appearances = Appearances(self, relabelling, wording)
        self._places: dict[Node, list[Place]] = {}
        self._departures: dict[Node, dict[Reattachment, Literal]] = {}
        self._deletions: dict[Node, Literal] = {}
        self._crossings: dict[int, list[Literal]] = defaultdict(list)
        self._children: dict[Node, Children] = {}

    def survives(self, node: Node) -> Literal:
        return self.circuit.all([~self._deleted(each) for each in self.geometry.lineage(node)])

    def variants(self, node: Node) -> dict[Variant, Literal]:
        if node not in self._variants:
            variants = self._labels.variants(node, self._words)
            self._variants[node] = literals = {variant: self.circuit.variable() for variant in variants}
            self.circuit.exactly_one(literals.values())
            for variant, literal in literals.items():
                if variant.kind:
                    is_tag = not node.children and not self._relabelling.view.kind.words_are_phrases
                    cost = variant.cost + _RETAGGING * (variant.kind is RELABEL and is_tag)
                    if variant.kind is RELABEL and node in self.geometry.parents:
                        cost += self._oddity(variant.seen, self.geometry.parents[node])
                    self._offer(literal, Change(variant.kind, node, variant.label), variant.size, cost)
        return self._variants[node]

    def children(self, phrase: Node) -> Children:
        """The phrase's children after the edits, as the encoding of properties takes them."""
        if phrase not in self._children:
            slots = self._appearances.slots(phrase)
            self.circuit.at_most_one(slot.head for slot in slots)
            self._children[phrase] = children = Children(self.circuit, slots)
            filled = map(children.filled, range(len(slots)))
            self.circuit.require_any([~self.survives(phrase), self.relaxed(INSERT, phrase), *filled])
        return self._children[phrase]

    def places(self, phrase: Node) -> list[Place]:
        """Where children may stand in the phrase, from left to right."""
        if phrase not in self._places:
            moves: dict[Node, list[Literal]] = {child: [] for child in phrase.children}
            arrivals = [each for each in self.geometry.arrivals(phrase) if each in self._leaving(each.node)]
            gaps = [list(self._gap(phrase, gap, arrivals, moves)) for gap in range(len(phrase.children) + 1)]
            self._places[phrase] = places = gaps[0]
            for child, following in zip(phrase.children, gaps[1:], strict=True):
                fates = [self._deleted(child), *self._leaving(child).values(), *moves[child]]
                self.circuit.at_most_one(fates)
                places += [Place([(child, ~self.circuit.any(fates))], {}), *following]
        return self._places[phrase]

    def violated(self, phrase: Node, prop: Property) -> Literal:
        """Whether the edited phrase violates the property, with no relaxed edit to excuse it."""
        patterns = [end for end in (prop.source, prop.target) if isinstance(end, Pattern)]
        features = [condition.feature for pattern in patterns for condition in pattern.conditions]
        kinds = [_MENDED_BY.get(prop.type), *map(_CHANGED_BY.get, features)]
        excused = self.circuit.any([self.relaxed(kind, phrase) for kind in kinds if kind])
        return self.circuit.both(self.children(phrase).verdict(prop).violated, ~excused)

    def relaxed(self, kind: EditKind, phrase: Node) -> Literal:
        """The one edit that stands for all moves, or all insertions, in a phrase that is not detailed."""
        if (kind, phrase) in self._detailed:
            return FALSE
        if (kind, phrase) not in self.relaxations:
            self.relaxations[kind, phrase] = self._offer(self.circuit.variable(), Change(kind, None, target=phrase))
        return self.relaxations[kind, phrase]

    def _offer(self, literal: Literal, change: Change, size: int = 1, cost: int = 0) -> Literal:
        site = change.kind, change.node or change.target
        self.options[literal] = Option(change, site, size, _COSTS[change.kind] + cost)
        return literal

    def _oddity(self, label: str, phrase: Node) -> int:
        """The cost of a child that such a phrase seldom has."""
        return 0 if self._labels.usage.is_usual_child(label, self._relabelling.view.category(phrase)) else _UNUSUAL

    def _deleted(self, node: Node) -> Literal:
        if node not in self._deletions:
            self._deletions[node] = FALSE
            if not self._relabelling.is_anchored(node):
                # Dropping a phrase is as many edits as it has words, or it would be the easy way out of everything.
                words = max(1, node.end - node.start)
                self._deletions[node] = self._offer(self.circuit.variable(), Change(DELETE, node), words)
        return self._deletions[node]

    def _leaving(self, node: Node) -> dict[Reattachment, Literal]:
        if node not in self._departures:
            circuit, parent = self.circuit, self.geometry.parents[node]
            self._departures[node] = literals = {}
            for attachment in () if self._relabelling.is_anchored(node) else self.geometry.departures(node):
                change = Change(REATTACH, node, "", attachment.target, attachment.gap, self._rank(attachment))
                # Going down into its only sister would leave a bracket around nothing but another.
                is_idle = set(parent.children) == {node, attachment.target}
                # A dependent keeps its relation, which seldom suits another head.
                cost = node.end - node.start + _AWKWARD * (is_idle + 2 * self._relabelling.view.kind.marks_heads)
                is_head = node is parent.children[self._relabelling.view.head(parent)]
                cost += self._oddity(node.label, attachment.target) + _UNUSUAL * is_head
                literals[attachment] = literal = self._offer(circuit.variable(), change, 1, cost)
                for end in (parent, attachment.target):
                    circuit.forbid_together(literal, ~self.survives(end))
                # Two nodes that crossed the same boundary might pass each other.
                self._crossings[attachment.boundary].append(literal)
                circuit.at_most_one(self._crossings[attachment.boundary])
            circuit.at_most_one([self._deleted(node), *literals.values()])
        return self._departures[node]

    def _rank(self, attachment: Reattachment) -> int:
        """The place of a re-attached child among the new children of one gap.

        Those that come from the left stand before those that come from the right. Before, between and after them,
        `room` places are kept for moved and inserted children.
        """
        return (self._room + 1) * (1 + attachment.leftward) - 1

    def _gap(
        self, phrase: Node, gap: int, arrivals: list[Reattachment], moves: dict[Node, list[Literal]]
    ) -> Iterator[Place]:
        arriving: dict[int, list[tuple[Node, Literal]]] = defaultdict(list)
        for attachment in arrivals:
            if attachment.gap == gap:
                arriving[self._rank(attachment)].append((attachment.node, self._leaving(attachment.node)[attachment]))
        step = self._room + 1
        for rank in range(3 * step - 1):
            block, offset = divmod(rank, step)
            if offset == self._room:
                yield from [Place(arriving[rank], {})] if rank in arriving else ()
            # The outer blocks only allow a second edit beside a re-attachment, which the first pass forgoes.
            elif block == 1 or (self._room > 1 and (step - 1 if block == 0 else 2 * step - 1) in arriving):
                yield self._open_place(Change(MOVE, None, "", phrase, gap, rank), moves)

    def _open_place(self, place: Change, moves: dict[Node, list[Literal]]) -> Place:
        """A place that a moved or an inserted child may fill."""
        circuit = self.circuit
        occupants = []
        for origin, child in enumerate(moves if (MOVE, place.target) in self._detailed else ()):
            distance = min(abs(place.gap - origin), abs(place.gap - origin - 1))
            if distance or self._room > 1:
                literal = self._offer(circuit.variable(), replace(place, node=child), 1, distance)
                moves[child].append(literal)
                occupants.append((child, literal))
        inserted = {}
        for label, cost in self._labels.insertions() if (INSERT, place.target) in self._detailed else ():
            cost += 50 * self._relabelling.is_phrase(label)
            inserted[label] = self._offer(circuit.variable(), replace(place, kind=INSERT, label=label), 1, cost)
        circuit.at_most_one([*(literal for _, literal in occupants), *inserted.values()])
        return Place(occupants, inserted)
