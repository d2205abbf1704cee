"""The query in which only tags are given: every span and category is a candidate, and the grammar alone decides."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from pgsolver.grammar.attested import likeliest_tree
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.properties import SET_TYPES, Property
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.circuit import FALSE, Circuit, Literal
from pgsolver.solver.conflicts import minimal_conflict
from pgsolver.solver.encoding import whole_weight
from pgsolver.solver.forest import Forest
from pgsolver.trees.candidates import Candidate, Place, phrases_of

# In CP-SAT's deterministic units, of a few seconds each. A short input gets more, since a proof is then within reach.
_SHORT = 10
_WORK_IF_SHORT = 6.0
_WORK_IF_LONG = 2.0
_TIDYING_WORK = 0.1

# How many phrases may stand over one span. Two are always offered, and three if the grammar can use them.
_CHAINS = 2, 3
# The size of a model is about its categories times the summed lengths of its spans.
_LARGEST_MODEL = 16_000


@dataclass(frozen=True)
class Structure:
    """The least violating tree found, and whether no tree is `proved` to violate less.

    `conflict` has properties that no tree over the words satisfies together; it is empty if none was established.
    """

    tree: list[Candidate]
    proved: bool
    conflict: tuple[Property, ...] = ()
    conflict_is_minimal: bool = False


def find_structure(
    characterizer: Characterizer, tags: Sequence[Sequence[str]], roots: Sequence[str] = (), work: float | None = None
) -> Structure:
    """`tags` has each word's possible tags; `roots` are the categories that may span them all, or empty for any."""
    categories = characterizer.grammar.plain_categories
    roots = roots or list(categories)
    attested = likeliest_tree(categories.values(), tags, roots, _CHAINS[0])
    if attested and not characterizer.violations(attested):
        return Structure(attested, True)
    if work is None:
        work = _WORK_IF_SHORT if len(tags) <= _SHORT else _WORK_IF_LONG
    search = _StructureSearch(characterizer, tags, roots)
    tree, proved = search.least_violating(work)
    if attested and len(characterizer.violations(attested)) <= len(characterizer.violations(tree)):
        tree = attested
    else:
        tree = search.tidied(tree, min(work, _TIDYING_WORK))
    if not characterizer.violations(tree):
        return Structure(tree, True)
    if not search.is_complete:
        return Structure(tree, False)
    return Structure(tree, proved, *search.conflict(tree, work))


class _StructureSearch:
    """A property is encoded, over all its phrases, only once some solution has violated it."""

    def __init__(self, characterizer: Characterizer, tags: Sequence[Sequence[str]], roots: Sequence[str]) -> None:
        self._characterizer = characterizer
        self._categories = characterizer.grammar.plain_categories
        self._roots = roots
        self._length = len(tags)
        self._words = [Candidate(tag, at, at + 1, 0) for at, each in enumerate(tags) for tag in dict.fromkeys(each)]
        self._flat = [Candidate(each[0], at, at + 1, 0) for at, each in enumerate(tags)]
        self._spans = _spans(len(tags), _LARGEST_MODEL // len(self._categories))
        self.is_complete = 2 * len(self._spans) == len(tags) * (len(tags) + 1)
        self._model = self._new_model()

    def least_violating(self, work: float) -> tuple[list[Candidate], bool]:
        model, violations = self._model, self._characterizer.violations
        flat = ([*self._flat, Candidate(root, 0, self._length, 1)] for root in self._roots)
        best = min(flat, key=lambda tree: len(violations(tree)))
        model.encode(p for category in self._categories.values() for p in category.properties if p.type in SET_TYPES)
        floor = 0
        while floor < len(violations(best)) and work > 0:
            count = [(literal, 1) for literals in model.violations.values() for literal in literals]
            model.circuit.require_sum(count, low=floor)
            outcome = model.circuit.solve(count, work=work, cores=True)
            work -= model.circuit.cost(outcome)
            if not outcome.found:
                break
            tree = model.forest.solution(outcome)
            best = min(best, tree, key=lambda each: len(violations(each)))
            if outcome.proved:
                floor = sum(outcome[literal] for literal, _ in count)
            model.encode(self._around(tree))
        return best, floor >= len(violations(best))

    def _around(self, tree: list[Candidate]) -> Iterator[Property]:
        """What a tree violates and, to save rounds, what else its faulty phrases could violate with these words."""
        faulty = {phrase for phrase, _ in self._characterizer.violations(tree)}
        for phrase, children in phrases_of(tree):
            if phrase in faulty:
                at_stake = self._categories[phrase.label].at_stake({each.label for each in (*children, *self._words)})
                yield from (prop for prop in at_stake if prop.is_core)

    def tidied(self, tree: list[Candidate], work: float) -> list[Candidate]:
        """A tree that violates no more: if possible, with lighter violations and fewer and commoner phrases."""
        model, violations = self._model, self._characterizer.violations
        most = len(violations(tree))
        ranks = {name: min(rank, 9) for rank, name in enumerate(self._categories)}
        phrases = {each: 10 + ranks[each.label] for each in model.forest.chosen if each.level}

        def cost(candidates: list[Candidate]) -> int:
            broken = sum(whole_weight(prop) for _, prop in violations(candidates))
            return broken + sum(phrases.get(each, 0) for each in candidates)

        while work > 0:
            model.encode(prop for _, prop in violations(tree))
            broken = [(literal, prop) for prop, literals in model.violations.items() for literal in literals]
            model.circuit.require_sum([(literal, 1) for literal, _ in broken], high=most)
            costs = [(model.forest.chosen[each], price) for each, price in phrases.items()]
            costs += [(literal, whole_weight(prop)) for literal, prop in broken]
            outcome = model.circuit.solve(costs, hint=model.forest.hint(tree), work=work)
            work -= model.circuit.cost(outcome) / 10
            found = model.forest.solution(outcome) if outcome.found else tree
            if not model.encode(prop for _, prop in violations(found)):
                return min(tree, found, key=cost)
        return tree

    def conflict(self, tree: list[Candidate], work: float) -> tuple[tuple[Property, ...], bool]:
        """Enforce one more property of each tree that escapes, until none does; then drop those not needed."""
        model = self._new_model()
        escaped = [{prop for _, prop in self._characterizer.violations(tree)}]
        order = {prop: rank for rank, prop in enumerate(self._characterizer.grammar.properties())}

        def can_hold(properties: list[Property]) -> bool | None:
            nonlocal work
            if any(violated.isdisjoint(properties) for violated in escaped):
                return True
            model.encode(properties)
            held = [~literal for prop in properties for literal in model.violations[prop]]
            outcome = model.circuit.solve(assume=held, work=work)
            work -= model.circuit.cost(outcome)
            if outcome.found:
                escaped.append({prop for _, prop in self._characterizer.violations(model.forest.solution(outcome))})
            return True if outcome.found else False if outcome.proved else None

        enforced: list[Property] = []
        while answer := can_hold(enforced):
            violated = next(each for each in escaped if each.isdisjoint(enforced))
            if not violated or work <= 0:
                return (), False
            # Sets first: they rule out the most trees, and make the shortest explanations.
            enforced.append(min(violated, key=lambda prop: (prop.type not in SET_TYPES, order[prop])))
        if answer is None:
            return (), False
        needed, minimal = minimal_conflict(enforced[::-1], can_hold)
        return tuple(sorted(needed, key=order.__getitem__)), minimal

    def _new_model(self) -> _Model:
        phrases = [
            Candidate(name, start, end, level)
            for start, end in self._spans
            for level in range(1, self._chain + 1)
            for name in self._categories
        ]
        model = _Model([*self._words, *phrases])
        circuit, forest = model.circuit, model.forest
        for start, end in self._spans:
            for level in range(2, self._chain + 1):  # chains are filled from below, so each tree is there once
                circuit.forbid_together(
                    forest.used(Place(start, end, level)), ~forest.used(Place(start, end, level - 1))
                )
        for level in range(1, self._chain + 1):
            covered = forest.used(Place(0, self._length, level + 1)) if level < self._chain else FALSE
            for name, literal in forest.labels[Place(0, self._length, level)].items():
                if name not in self._roots:
                    circuit.forbid_together(literal, ~covered)
        return model

    @cached_property
    def _chain(self) -> int:
        names = list(self._categories)
        pairs = [Production(parent, (child,)) for parent in names for child in names if parent != child]
        unary = [each.production for each in self._characterizer.characterize(pairs) if not each.violated]
        stacks = any(upper.children[0] == lower.category for upper in unary for lower in unary)
        return _CHAINS[stacks]


class _Model:
    def __init__(self, candidates: list[Candidate]) -> None:
        self.circuit = Circuit()
        self.forest = Forest(self.circuit, candidates)
        self.violations: dict[Property, list[Literal]] = {}
        self._phrases: dict[str, list[Candidate]] = {}
        for candidate in candidates:
            if candidate.level:
                self._phrases.setdefault(candidate.label, []).append(candidate)

    def encode(self, properties: Iterable[Property]) -> bool:
        """Whether any of the properties was new."""
        new = [prop for prop in dict.fromkeys(properties) if prop not in self.violations]
        for prop in new:
            self.violations[prop] = [self.forest.violated(phrase, prop) for phrase in self._phrases[prop.category]]
        return bool(new)


def _spans(length: int, room: int) -> list[tuple[int, int]]:
    """All spans if they fit. Else the whole, then short ones and those that end the sentence, as far as they fit."""

    def rank(span: tuple[int, int]) -> float:
        start, end = span
        return min(end - start, 4.5) if end >= length - 1 or not start else end - start

    spans = [(0, length)]
    for span in sorted(((start, end) for end in range(1, length + 1) for start in range(end)), key=rank):
        room -= span[1] - span[0]
        if room < 0:
            break
        if span != (0, length):
            spans.append(span)
    return spans
