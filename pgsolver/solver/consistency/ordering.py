"""Whether given children can stand in some order. A short search finds the easy orders; CP-SAT decides the rest."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

from pgsolver.grammar.properties import LINEARITY, Property, PropertyType
from pgsolver.grammar.rules import PropertyIndex
from pgsolver.solver.circuit import FALSE, TRUE, Circuit
from pgsolver.solver.conflicts import minimal_conflict
from pgsolver.solver.encoding import Children, Slot

# Labels that stand in this order, with or without other children between them.
Pattern = tuple[str, ...]

# A question with numbers for its labels: the pattern, the other children, and the properties between them.
_Shape = tuple[Pattern, Pattern, frozenset[tuple[PropertyType, str, str]]]

_STEPS_PER_CHILD = 8
_WORK_PER_QUESTION = 1.0
WORK = 5.0


class Orderer:
    """Thousands of questions have a few shapes, so each shape is solved once.

    When the `work` runs out, an order is taken to exist, so that nothing is ever claimed without proof.
    """

    def __init__(self, work: float = WORK) -> None:
        self._allowance = work
        self._impossible: dict[_Shape, bool | None] = {}
        self.renew()

    def renew(self) -> None:
        """Start again with all the work, and no question counted as `undecided`."""
        self.undecided = 0
        self._work = self._allowance

    def unorderable(self, rules: PropertyIndex, pattern: Pattern, others: Sequence[str]) -> list[str] | None:
        """If no order suits the pattern with one of each other label, a few of those labels that already have none."""
        if _finds_order(rules, pattern, others):
            return None
        orderable = partial(_finds_order, rules, pattern)
        few = minimal_conflict(others[::-1], orderable)[0] if others and orderable(()) else []
        for suspects in (few, list(others)):
            if impossible := self._is_impossible(rules, pattern, suspects):
                return [*dict.fromkeys(pattern), *suspects]
        self.undecided += impossible is None
        return None

    def _is_impossible(self, rules: PropertyIndex, pattern: Pattern, others: Sequence[str]) -> bool | None:
        number = {label: str(n) for n, label in enumerate(dict.fromkeys((*pattern, *others)))}
        shape = (
            tuple([number[label] for label in pattern]),
            tuple([number[label] for label in others]),
            frozenset((prop.type, number[prop.source], number[prop.target]) for prop in rules.order_among(number)),
        )
        if shape not in self._impossible and self._work > 0:
            properties = [Property("", *link) for link in sorted(shape[2])]
            outcome = _orders(shape[0], shape[1], properties).solve(work=min(self._work, _WORK_PER_QUESTION))
            self._work -= outcome.work
            self._impossible[shape] = not outcome.found if outcome.found or outcome.proved else None
        return self._impossible.get(shape)


def _orders(pattern: Pattern, others: Pattern, properties: Iterable[Property]) -> Circuit:
    """A model whose solutions are the orders of these children that violate none of the properties."""
    circuit, counts = Circuit(), Counter((*pattern, *others))
    slots = [Slot(circuit.choice(counts)) for _ in range(counts.total())]
    for label, count in counts.items():
        circuit.require_sum([(slot.labels[label], 1) for slot in slots], count, count)
    # For each length, whether that much of the pattern has been passed.
    passed = [TRUE] + [FALSE] * len(pattern)
    for slot in slots:
        steps = zip(pairwise(passed), pattern, strict=True)
        passed[1:] = [circuit.either(now, circuit.both(less, slot.labels[label])) for (less, now), label in steps]
    circuit.require(passed[-1])
    children = Children(circuit, slots)
    for prop in properties:
        circuit.require(~children.verdict(prop).violated)
    return circuit


def _finds_order(rules: PropertyIndex, pattern: Pattern, others: Sequence[str]) -> bool:
    """A topological sort that keeps neighbours together and backtracks a little. Failing proves nothing."""
    earlier, neighbours = _masks(rules, pattern, others)
    everyone = (1 << len(earlier)) - 1
    # The children placed so far, and those of the rest that may come next, as bit masks.
    stack, seen = [(0, everyone)], set()
    for _ in range(_STEPS_PER_CHILD * (len(earlier) + 1)):
        if not stack:
            break
        placed, candidates = stack.pop()
        if placed == everyone:
            return True
        for child, before in enumerate(earlier):
            if candidates >> child & 1 and not before & ~placed:
                after = placed | 1 << child
                waiting = neighbours[child] & ~after
                state = after, waiting or everyone & ~after
                if waiting.bit_count() < 2 and state not in seen:
                    seen.add(state)
                    stack.append(state)
    return False


def _masks(rules: PropertyIndex, pattern: Pattern, others: Sequence[str]) -> tuple[list[int], list[int]]:
    """For each child, those that must come earlier and those that must stand next to it."""
    labels = (*pattern, *others)
    places: dict[str, int] = {}
    for place, label in enumerate(labels):
        places[label] = places.get(label, 0) | 1 << place
    earlier, neighbours = dict.fromkeys(places, 0), dict.fromkeys(places, 0)
    for prop in rules.order_among(places):
        if prop.type is LINEARITY:
            earlier[prop.target] |= places[prop.source]
        else:
            neighbours[prop.target] |= places[prop.source]
            neighbours[prop.source] |= places[prop.target]
    before = [earlier[label] for label in labels]
    for place in range(1, len(pattern)):
        before[place] |= 1 << (place - 1)
    return before, [neighbours[label] for label in labels]
