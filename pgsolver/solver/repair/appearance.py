"""What a grammar sees of each child of an edited phrase: its label, its features and the conditions of patterns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pgsolver.grammar.patterns import FUNCTION, HAS, POS, SIDE, SISTER, WITH
from pgsolver.grammar.relabelling import Relabelling
from pgsolver.solver.circuit import FALSE, TRUE, Literal
from pgsolver.solver.encoding import Slot
from pgsolver.solver.repair.labels import part_of_speech
from pgsolver.trees.edits import INSERT
from pgsolver.trees.nodes import Node
from pgsolver.trees.spelling import key_of

if TYPE_CHECKING:
    from pgsolver.solver.repair.model import EditModel

Key = TypeVar("Key")
Pair = tuple[str, str]  # This is a feature with its value.


class Place(NamedTuple):
    """Where one child may stand: one of the `occupants`, or a new child with one of the `inserted` labels."""

    occupants: Sequence[tuple[Node, Literal]]
    inserted: Mapping[str, Literal]


class Appearances:
    """Restates `grammar.productions.contexts` over edits. A phrase is taken to keep its head child.

    `wording` has the conditions that no edit changes: those on a node's head word and lemma.
    """

    def __init__(self, model: EditModel, relabelling: Relabelling, wording: Mapping[Node, Sequence[Pair]]) -> None:
        self._model, self._circuit = model, model.circuit
        self._relabelling, self._view = relabelling, relabelling.view
        self._wording = wording
        self._tested = relabelling.grammar.tested
        self._features = relabelling.grammar.features
        self._of_node: dict[Node, Slot] = {}

    def slots(self, phrase: Node) -> list[Slot]:
        """One for each of the phrase's places."""
        circuit, places = self._circuit, self._model.places(phrase)
        head_child = phrase.children[self._view.head(phrase)]
        labels = [self._merged(self._labels(place)) for place in places]
        slots, past_head = [], FALSE
        for rank, place in enumerate(places):
            is_head = circuit.any(here for node, here in place.occupants if node is head_child)
            values = [*self._values(place), *self._sisters(labels[:rank] + labels[rank + 1 :])]
            if SIDE in self._features:
                before = ~circuit.either(is_head, past_head)
                values += [((SIDE, "before"), before), ((SIDE, "head"), is_head), ((SIDE, "after"), past_head)]
                past_head = ~before
            # Head rules are not encoded: for a dependency property any child may be the head, until a check says not.
            head = is_head if self._view.kind.marks_heads else circuit.variable()
            slots.append(Slot(labels[rank], head, self._merged(values)))
        return slots

    def _labels(self, place: Place) -> Iterator[tuple[str, Literal]]:
        yield from place.inserted.items()
        for node, here in place.occupants:
            for label, literal in self._appearance(node).labels.items():
                yield label, self._circuit.both(here, literal)

    def _values(self, place: Place) -> Iterator[tuple[Pair, Literal]]:
        for node, here in place.occupants:
            for pair, literal in self._appearance(node).values.items():
                yield pair, self._circuit.both(here, literal)
        for label, literal in place.inserted.items() if self._tested else ():
            written = self._relabelling.tree_label(label)
            pairs = [(POS, part_of_speech(written, self._view)), *self._functions(FUNCTION, written)]
            yield from ((pair, literal) for pair in pairs if pair in self._tested)

    def _sisters(self, others: Sequence[Mapping[str, Literal]]) -> Iterator[tuple[Pair, Literal]]:
        for labels in others if SISTER in self._features else ():
            yield from (((SISTER, label), labels[label]) for label in labels if (SISTER, label) in self._tested)

    def _appearance(self, node: Node) -> Slot:
        """The label of a node, and all else that it has wherever it stands."""
        if node not in self._of_node:
            labels = self._merged((variant.seen, literal) for variant, literal in self._model.variants(node).items())
            self._of_node[node] = Slot(labels, TRUE, self._merged(self._own_values(node)))
        return self._of_node[node]

    def _own_values(self, node: Node) -> Iterator[tuple[Pair, Literal]]:
        model = self._model
        yield from ((pair, TRUE) for pair in self._wording.get(node, ()))
        for variant, literal in model.variants(model.head_words.get(node, node)).items() if self._features else ():
            yield from ((pair, literal) for pair in variant.features)
            if POS in self._features and (pair := (POS, part_of_speech(variant.label, self._view))) in self._tested:
                yield pair, literal
        # In a dependency tree the head word stands for its phrase, which has the relation and the dependents.
        whole = model.geometry.parents[node] if self._relabelling.is_anchored(node) else node
        for variant, literal in model.variants(whole).items() if FUNCTION in self._features else ():
            yield from ((pair, literal) for pair in self._functions(FUNCTION, variant.label) if pair in self._tested)
        if whole.children and not self._features.isdisjoint((HAS, WITH)):
            yield from self._contents(whole)

    def _contents(self, phrase: Node) -> Iterator[tuple[Pair, Literal]]:
        """What the `has` and `with` conditions ask about a phrase's children."""
        model, circuit = self._model, self._circuit
        for place in model.places(phrase):
            for node, here in place.occupants:
                if (pair := (WITH, key_of(model.head_words.get(node, node).source.word or ""))) in self._tested:
                    yield pair, here
                for variant, literal in model.variants(node).items():
                    yield from ((pair, circuit.both(here, literal)) for pair in self._had(variant.seen, variant.label))
            for label, literal in place.inserted.items():
                yield from ((pair, literal) for pair in self._had(label, self._relabelling.tree_label(label)))
        if (inserts := model.relaxed(INSERT, phrase)) != FALSE:
            wanted = sorted(pair for pair in self._tested if pair[0] == HAS)
            yield from ((pair, circuit.both(inserts, circuit.variable())) for pair in wanted)

    def _had(self, seen: str, label: str) -> list[Pair]:
        return [pair for pair in ((HAS, seen), *self._functions(HAS, label)) if pair in self._tested]

    def _functions(self, feature: str, label: str) -> list[Pair]:
        return [(feature, name) for name in self._view.functions(label)]

    def _merged(self, ways: Iterable[tuple[Key, Literal]]) -> dict[Key, Literal]:
        """For each key, whether any of its literals is true."""
        literals: dict[Key, list[Literal]] = defaultdict(list)
        for key, literal in ways:
            literals[key].append(literal)
        return {key: self._circuit.any(literals[key]) for key in literals}
