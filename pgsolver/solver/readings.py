"""The query in which the tree is given and the words are open: which readings fit, and which inflections would."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import CONTEXT_FEATURES, LEMMA, START, Pattern
from pgsolver.grammar.properties import Property
from pgsolver.solver.circuit import FALSE, TRUE, Circuit, Literal
from pgsolver.solver.encoding import Children, Slot, whole_weight
from pgsolver.trees.view import Features

_PER_VIOLATION = 10_000  # One violation outweighs every preference among readings.
_WORK = 0.5


class Option(NamedTuple):
    """What a word may be: its morphological features and its lemma, at a cost. `changed` says that it is respelt."""

    features: Features
    cost: int = 0
    changed: bool = False


class OpenPhrase(NamedTuple):
    """`words` has the place in the sentence of each child's head word."""

    production: Production
    words: Sequence[int]


Violation = tuple[int, Property]  # A phrase comes by its number.


class ReadingModel:
    """Each word takes one of its `options`, the same in every phrase that it bears on."""

    def __init__(
        self, grammar: Grammar, phrases: Mapping[int, OpenPhrase], options: Sequence[Sequence[Option]]
    ) -> None:
        self._circuit = circuit = Circuit()
        self._options = options
        self._literals = [[circuit.variable() for _ in own] if len(own) > 1 else [TRUE] for own in options]
        for literals in self._literals:
            if len(literals) > 1:
                circuit.exactly_one(literals)
        values = list(map(self._values, range(len(options))))
        self._violated: dict[Violation, Literal] = {}
        for number, (production, words) in phrases.items():
            if category := grammar.categories.get(production.category):
                slots = [
                    Slot({label: TRUE}, TRUE if place == production.head else FALSE, _context(features) | values[word])
                    for place, (label, features, word) in enumerate(
                        zip(production.children, production.features, words, strict=True)
                    )
                ]
                children = Children(circuit, slots)
                rows = ((label, frozenset(slot.values)) for label, slot in zip(production.children, slots, strict=True))
                possible = dict.fromkeys(each for row in rows for each in _may_match(category.patterns, *row))
                for prop in category.at_stake([*children.labels, *possible]):
                    if (literal := children.verdict(prop).violated) != FALSE:
                        self._violated[number, prop] = literal

    def _values(self, word: int) -> dict[tuple[str, str], Literal]:
        bearers: dict[tuple[str, str], list[Literal]] = defaultdict(list)
        for option, literal in zip(self._options[word], self._literals[word], strict=True):
            for pair in option.features:
                bearers[pair].append(literal)
        count = len(self._options[word])
        return {
            pair: TRUE if len(literals) == count else self._circuit.any(literals) for pair, literals in bearers.items()
        }

    def best(
        self,
        mended: Iterable[Violation] = (),
        changing: int | None = None,
        barred: Collection[tuple[int, int]] = (),
        tolerated: Collection[Violation] = (),
    ) -> tuple[list[int], list[Violation]] | None:
        """The option of each word that violates least and then costs least, and what is still violated.

        The `mended` violations must go, the word `changing` must be respelt, and no word takes a `barred` option.
        The `tolerated` ones cost nothing.
        """
        circuit = self._circuit
        assume = [~self._violated.get(violation, FALSE) for violation in mended]
        assume += [~self._literals[word][option] for word, option in barred]
        if changing is not None:
            own = zip(self._options[changing], self._literals[changing], strict=True)
            assume.append(circuit.any(literal for option, literal in own if option.changed))
        if FALSE in assume:
            return None
        counted = (each for each in self._violated.items() if each[0] not in tolerated)
        costs = [(literal, _PER_VIOLATION + whole_weight(prop)) for (_, prop), literal in counted]
        for options, literals in zip(self._options, self._literals, strict=True):
            costs += [(literal, option.cost) for option, literal in zip(options, literals, strict=True)]
        outcome = circuit.solve(costs, assume=assume, work=_WORK)
        if not outcome.found:
            return None
        chosen = [
            next(rank for rank, literal in enumerate(literals) if outcome[literal]) for literals in self._literals
        ]
        return chosen, [violation for violation, literal in self._violated.items() if outcome[literal]]


@lru_cache(1 << 14)
def _may_match(patterns: tuple[Pattern, ...], label: str, values: frozenset[tuple[str, str]]) -> list[Pattern]:
    """A quick test, so that few patterns need to be encoded."""
    return [
        pattern
        for pattern in patterns
        if (not pattern.labels or label in pattern.labels)
        and all(negated or not pairs.isdisjoint(values) for pairs, negated in pattern.tests)
    ]


def _context(features: Features) -> dict[tuple[str, str], Literal]:
    """What a child is whatever its reading."""
    return {pair: TRUE for pair in features if pair[0] in CONTEXT_FEATURES and pair[0] not in (LEMMA, START)}


def compatible_choice(gains: Sequence[float], clashes: Iterable[Sequence[int]]) -> list[int]:
    """The repairs that together gain most, with at most one from each group that clashes."""
    circuit = Circuit()
    taken = [circuit.variable() for _ in gains]
    for group in clashes:
        circuit.at_most_one(taken[number] for number in group)
    outcome = circuit.solve([(literal, -round(1000 * gain) - 1) for literal, gain in zip(taken, gains, strict=True)])
    return [number for number, literal in enumerate(taken) if outcome[literal]]
