"""Edits as variables. A phrase's children become slots in which edits may put other children."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from pgsolver.grammar.properties import ADJACENCY, DEPENDENCY, LINEARITY, OBLIGATION, REQUIREMENT, Property
from pgsolver.grammar.relabelling import Relabelling, Variant
from pgsolver.solver.circuit import FALSE, TRUE, Circuit, Literal
from pgsolver.solver.encoding import Children, Slot
from pgsolver.trees.edits import DELETE, INFLECT, INSERT, MOVE, REATTACH, RELABEL, Change, EditKind
from pgsolver.trees.geometry import Geometry, Reattachment
from pgsolver.trees.nodes import Node, Normalised

# Among repairs of one size: structure before words, and words kept before words added or lost.
_COSTS = {INFLECT: 0, REATTACH: 50, RELABEL: 100, MOVE: 170, INSERT: 600, DELETE: 800}
_RETAGGING, _AWKWARD = 100, 40
_MENDED_BY = {LINEARITY: MOVE, ADJACENCY: MOVE, OBLIGATION: INSERT, REQUIREMENT: INSERT, DEPENDENCY: INSERT}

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
        relabelling: Relabelling,
        room: int,
        detailed: Collection[Site],
        contexts: Mapping[Node, list[tuple[str, str]]],
    ) -> None:
        """A node is taken to keep its `contexts`, such as its word and its side, until a check says otherwise."""
        self._contexts = contexts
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
        self._appearances: dict[Node, Slot] = {}
        self._departures: dict[Node, dict[Reattachment, Literal]] = {}
        self._deletions: dict[Node, Literal] = {}
        self._crossings: dict[int, list[Literal]] = defaultdict(list)
        self._children: dict[Node, Children] = {}

    def survives(self, node: Node) -> Literal:
        return self.circuit.all([~self._deleted(each) for each in self.geometry.lineage(node)])

    def variants(self, node: Node) -> dict[Variant, Literal]:
        if node not in self._variants:
            variants = self._relabelling.variants(node, self._words)
            self._variants[node] = literals = {variant: self.circuit.variable() for variant in variants}
            self.circuit.exactly_one(literals.values())
            for variant, literal in literals.items():
                if variant.kind:
                    is_tag = not node.children and not self._relabelling.view.kind.words_are_phrases
                    cost = variant.cost + _RETAGGING * (variant.kind is RELABEL and is_tag)
                    self._offer(literal, Change(variant.kind, node, variant.label), variant.size, cost)
        return self._variants[node]

    def children(self, phrase: Node) -> Children:
        if phrase not in self._children:
            moves: dict[Node, list[Literal]] = {child: [] for child in phrase.children}
            arrivals = [each for each in self.geometry.arrivals(phrase) if each in self._leaving(each.node)]
            gaps = [list(self._gap(phrase, gap, arrivals, moves)) for gap in range(len(phrase.children) + 1)]
            slots = gaps[0]
            for child, following in zip(phrase.children, gaps[1:], strict=True):
                fates = [self._deleted(child), *self._leaving(child).values(), *moves[child]]
                self.circuit.at_most_one(fates)
                slots += [self._slot([(child, ~self.circuit.any(fates))]), *following]
            self.circuit.at_most_one(slot.head for slot in slots)
            self._children[phrase] = children = Children(self.circuit, slots)
            filled = map(children.filled, range(len(slots)))
            self.circuit.require_any([~self.survives(phrase), self._relaxed(INSERT, phrase), *filled])
        return self._children[phrase]

    def violated(self, phrase: Node, prop: Property) -> Literal:
        excused = self._relaxed(_MENDED_BY[prop.type], phrase) if prop.type in _MENDED_BY else FALSE
        return self.circuit.both(self.children(phrase).verdict(prop).violated, ~excused)

    def _relaxed(self, kind: EditKind, phrase: Node) -> Literal:
        if (kind, phrase) in self._detailed:
            return FALSE
        if (kind, phrase) not in self.relaxations:
            self.relaxations[kind, phrase] = self._offer(self.circuit.variable(), Change(kind, None, target=phrase))
        return self.relaxations[kind, phrase]

    def _offer(self, literal: Literal, change: Change, size: int = 1, cost: int = 0) -> Literal:
        site = change.kind, change.node or change.target
        self.options[literal] = Option(change, site, size, _COSTS[change.kind] + cost)
        return literal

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
    ) -> Iterator[Slot]:
        arriving: dict[int, list[tuple[Node, Literal]]] = defaultdict(list)
        for attachment in arrivals:
            if attachment.gap == gap:
                arriving[self._rank(attachment)].append((attachment.node, self._leaving(attachment.node)[attachment]))
        step = self._room + 1
        for rank in range(3 * step - 1):
            block, offset = divmod(rank, step)
            if offset == self._room:
                yield from [self._slot(arriving[rank])] if rank in arriving else ()
            # The outer blocks only allow a second edit beside a re-attachment, which the first pass forgoes.
            elif block == 1 or (self._room > 1 and (step - 1 if block == 0 else 2 * step - 1) in arriving):
                yield self._open_slot(Change(MOVE, None, "", phrase, gap, rank), moves)

    def _open_slot(self, place: Change, moves: dict[Node, list[Literal]]) -> Slot:
        """A slot that a moved or an inserted child may fill."""
        circuit = self.circuit
        occupants = []
        for origin, child in enumerate(moves if (MOVE, place.target) in self._detailed else ()):
            distance = min(abs(place.gap - origin), abs(place.gap - origin - 1))
            if distance or self._room > 1:
                literal = self._offer(circuit.variable(), replace(place, node=child), 1, distance)
                moves[child].append(literal)
                occupants.append((child, literal))
        inserted = {}
        for label, cost in self._relabelling.label_costs.items() if (INSERT, place.target) in self._detailed else ():
            cost += 50 * self._relabelling.is_phrase(label)
            inserted[label] = self._offer(circuit.variable(), replace(place, kind=INSERT, label=label), 1, cost)
        circuit.at_most_one([*(literal for _, literal in occupants), *inserted.values()])
        return self._slot(occupants, inserted)

    def _slot(self, occupants: list[tuple[Node, Literal]], inserted: dict[str, Literal] | None = None) -> Slot:
        circuit = self.circuit
        labels: dict[str, list[Literal]] = defaultdict(list, {key: [value] for key, value in (inserted or {}).items()})
        values: dict[tuple[str, str], list[Literal]] = defaultdict(list)
        for node, here in occupants:
            appearance = self._appearance(node)
            for label, literal in appearance.labels.items():
                labels[label].append(circuit.both(here, literal))
            for pair, literal in appearance.values.items():
                values[pair].append(circuit.both(here, literal))
        if self._relabelling.view.kind.marks_heads:
            head = circuit.any(here for node, here in occupants if self._relabelling.is_anchored(node))
        else:
            head = circuit.variable()  # head rules are not encoded: any child may be the head, until a check says not
        return Slot(
            {label: circuit.any(literals) for label, literals in labels.items()},
            head,
            {pair: circuit.any(literals) for pair, literals in values.items()},
        )

    def _appearance(self, node: Node) -> Slot:
        """The label of a node, and the features of its head word, wherever it stands."""
        if node not in self._appearances:
            labels: dict[str, list[Literal]] = defaultdict(list)
            for variant, literal in self.variants(node).items():
                labels[variant.seen].append(literal)
            values = defaultdict(list, {pair: [TRUE] for pair in self._contexts.get(node, ())})
            if self._relabelling.grammar.features:
                for variant, literal in self.variants(self.head_words.get(node, node)).items():
                    for pair in variant.features:
                        values[pair].append(literal)
            self._appearances[node] = Slot(
                {label: self.circuit.any(literals) for label, literals in labels.items()},
                TRUE,
                {pair: self.circuit.any(literals) for pair, literals in values.items()},
            )
        return self._appearances[node]
