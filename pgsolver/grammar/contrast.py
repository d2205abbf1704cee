"""Properties that bite: those that a treebank's phrases keep and that damaged copies of them break.

Each piece of damage suggests a few bare properties. Each of those gains conditions, one at a time, until real phrases
seldom violate it; and the best is kept, again and again, until what is left of the damage is not worth a property.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, permutations
from typing import NamedTuple

from pgsolver.grammar.characterization import Production
from pgsolver.grammar.patterns import CONTEXT_FEATURES, FUNCTION, HAS, LEMMA, POS, SIDE, WORD, Condition, Pattern
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION, LINEARITY, REQUIREMENT, Property, PropertyType
from pgsolver.trees.dependencies import HEAD

MOST_PROPERTIES = 40

# One of these is as good as another where a phrase needs a subject, or a verb.
_EQUIVALENTS = (("nsubj", "csubj", "expl"), ("aux", "cop"))
_AUXILIARIES = ("aux", "cop")
_FALSE_ALARM = (
    3.0  # A real phrase that violates a property outweighs this many damaged ones, in like numbers of sentences.
)
_LEAST_SENTENCES = 10
_LEAST_SHARE = 0.0015  # A property must gain this share of all the damage.
_PER_CONDITION = 0.1  # A condition must raise the gain by this share.
_MOST_CONDITIONS = 4
_CATEGORY, _SOURCE, _TARGET = range(3)
_NEGATABLE = (HAS, FUNCTION, POS, LEMMA, "verbform", "mood", "prontype")

Atom = tuple[int, str, str]  # This is a feature and a value, of the category, the source or the target.
Test = tuple[Atom, bool]  # The second part says that the atom is negated.


class Hypothesis(NamedTuple):
    """A bare property. That of an exclusion has the `value` of the `feature` that its source took."""

    type: PropertyType
    source: str
    target: tuple[str, ...]
    feature: str = ""
    value: str = ""


class Breach(NamedTuple):
    """A hypothesis that one piece of `damage`, to one `sentence`, would violate."""

    hypothesis: Hypothesis
    atoms: list[Atom]
    damage: int
    sentence: int


def inflection_breaches(
    production: Production, place: int, changed: Collection[str]
) -> Iterator[tuple[Hypothesis, list[Atom]]]:
    """The child at `place` has new values of the `changed` features."""
    label, own = production.children[place], dict(production.features[place])
    for other, name in enumerate(production.children):
        if other != place and _may_govern(label, name):
            theirs = dict(production.features[other])
            for feature in own.keys() & changed:
                if theirs.get(feature, own[feature]) != own[feature] and name != label:
                    first, second = sorted(
                        (place, other), key=lambda at: (production.children[at] == HEAD, production.children[at])
                    )
                    hypothesis = Hypothesis(
                        AGREEMENT, production.children[first], (production.children[second],), feature
                    )
                    yield hypothesis, _atoms(production, first, second)
                yield Hypothesis(EXCLUSION, label, (name,), feature, own[feature]), _atoms(production, place, other)


def order_breaches(production: Production, place: int) -> Iterator[tuple[Hypothesis, list[Atom]]]:
    """The child at `place` has changed places with one of its neighbours."""
    for left in (place - 1, place):
        if 0 <= left < len(production.children) - 1 and production.children[left] != production.children[left + 1]:
            hypothesis = Hypothesis(LINEARITY, production.children[left + 1], (production.children[left],))
            yield hypothesis, _atoms(production, left + 1, left)


def absence_breaches(production: Production, lost: str) -> Iterator[tuple[Hypothesis, list[Atom]]]:
    group = next((group for group in _EQUIVALENTS if lost in group), (lost,))
    for place, label in enumerate(production.children if set(group).isdisjoint(production.children) else ()):
        if label in (HEAD, "nsubj", *_AUXILIARIES):
            yield Hypothesis(REQUIREMENT, label, group), _atoms(production, place)


def _may_govern(one: str, other: str) -> bool:
    return "punct" not in (one, other) and (HEAD in (one, other) or (one in _AUXILIARIES) != (other in _AUXILIARIES))


def _atoms(production: Production, source: int, target: int | None = None) -> list[Atom]:
    atoms = [(_CATEGORY, "", production.category)]
    for role, place in ((_SOURCE, source), (_TARGET, target)):
        if place is not None:
            features = production.features[place]
            # A word says more than its lemma only where lemmas lump together forms that are used differently.
            is_pronoun, is_head = (POS, "PRON") in features, production.children[place] == HEAD
            useless = (WORD,) * (not is_pronoun) + (POS, SIDE) * is_head
            atoms += [
                (role, name, value) for name, value in features if name not in useless and value not in (HEAD, "punct")
            ]
    return atoms


class _Table:
    """Rows of atoms, held by column: each atom has an integer whose bits are the rows that have it."""

    def __init__(self, rows: Iterable[list[Atom]]) -> None:
        having: defaultdict[Atom, list[int]] = defaultdict(list)
        size = 0
        for size, atoms in enumerate(rows, 1):
            for atom in atoms:
                having[atom].append(size - 1)
        self._having, self._size, self.all = having, size, (1 << size) - 1
        self._columns: dict[Atom, int] = {}

    def __getitem__(self, test: Test) -> int:
        atom, negated = test
        if atom not in self._columns:
            bits = bytearray(self._size // 8 + 1)
            for row in self._having.get(atom, ()):
                bits[row >> 3] |= 1 << (row & 7)
            self._columns[atom] = int.from_bytes(bits, "little")
        return self.all & ~self._columns[atom] if negated else self._columns[atom]

    def atoms(self, least: int) -> list[Atom]:
        return [atom for atom, rows in self._having.items() if len(rows) >= least]


class _Rule(NamedTuple):
    gain: float
    hypothesis: Hypothesis
    tests: list[Test]
    caught: list[Breach]


class Contrast:
    """`rounds` is the number of pieces of damage for each sentence of the treebank."""

    def __init__(self, real: Sequence[Production], breaches: Iterable[Breach], rounds: float) -> None:
        self._breaches: defaultdict[Hypothesis, list[Breach]] = defaultdict(list)
        for breach in breaches:
            self._breaches[breach.hypothesis].append(breach)
        damage = len({breach.damage for own in self._breaches.values() for breach in own})
        self._least, self._cost = max(_LEAST_SHARE * damage, 2 * rounds), _FALSE_ALARM * rounds
        self._breaches = defaultdict(list, {key: own for key, own in self._breaches.items() if len(own) >= self._least})
        self._violating = self._real_violations(real)

    def _real_violations(self, real: Sequence[Production]) -> dict[Hypothesis, _Table]:
        by_pair, rows = defaultdict(list), defaultdict(list)
        for hypothesis in self._breaches:
            by_pair[hypothesis.source, "" if hypothesis.type is REQUIREMENT else hypothesis.target[0]].append(
                hypothesis
            )
        for production in real:
            labels, features = production.children, list(map(dict, production.features))
            for a, label in enumerate(labels):
                for each in by_pair.get((label, ""), ()):
                    if set(each.target).isdisjoint(labels):
                        rows[each].append(_atoms(production, a))
            for a, b in permutations(range(len(labels)), 2):
                broken = [each for each in by_pair.get((labels[a], labels[b]), ()) if _breaks(each, a, b, features)]
                atoms = _atoms(production, a, b) if broken else []
                for each in broken:
                    rows[each].append(atoms)
        return {hypothesis: _Table(rows[hypothesis]) for hypothesis in self._breaches}

    def properties(self) -> list[tuple[Property, list[str]]]:
        """Each property, without a category or figures, and the categories that have it."""
        caught: set[int] = set()
        order, rules = count(), list[_Rule]()
        queue = [(-float(len(own)), next(order), hypothesis) for hypothesis, own in self._breaches.items()]
        heapq.heapify(queue)
        # A hypothesis can only lose by what others catch, so its last gain bounds its next.
        while queue and len(_merged(rules)) < MOST_PROPERTIES:
            hypothesis = heapq.heappop(queue)[2]
            rule = self._refined(hypothesis, [each for each in self._breaches[hypothesis] if each.damage not in caught])
            if rule is None:
                continue
            if not queue or rule.gain >= -queue[0][0]:
                rules.append(rule)
                caught.update(breach.damage for breach in rule.caught)
            heapq.heappush(queue, (-rule.gain, next(order), hypothesis))
        return _merged(rules)

    def _refined(self, hypothesis: Hypothesis, breaches: list[Breach]) -> _Rule | None:
        """The best conditions, chosen by information gain (Quinlan's FOIL)."""
        damaged, real = _Table(breach.atoms for breach in breaches), self._violating[hypothesis]
        options: list[Test] = [(atom, False) for atom in damaged.atoms(math.ceil(self._least))]
        options += [(atom, True) for atom in real.atoms(3) if atom[1] in _NEGATABLE]
        if hypothesis.type is LINEARITY:  # The side is what is in question.
            options = [test for test in options if test[0][1] != SIDE]
        hits, alarms, tests, best = damaged.all, real.all, list[Test](), None
        while (size := hits.bit_count()) >= self._least:
            gain = (size - self._cost * (alarms.bit_count() + 0.5)) * (1 - _PER_CONDITION) ** len(tests)
            if gain >= (best.gain if best else self._least):
                caught = [breach for row, breach in enumerate(breaches) if hits >> row & 1]
                if len({breach.sentence for breach in caught}) >= _LEAST_SENTENCES:
                    best = _Rule(gain, hypothesis, list(tests), caught)
            if not alarms or len(tests) == _MOST_CONDITIONS:
                break
            before = self._purity(size, alarms.bit_count())
            sizes = [((hits & damaged[test]).bit_count(), test) for test in options]
            gains = [
                (kept * (self._purity(kept, (alarms & real[test]).bit_count()) - before), test)
                for kept, test in sizes
                if kept >= self._least
            ]
            worth, test = max(gains, key=lambda pair: pair[0], default=(0.0, None))
            if test is None or worth <= 0:
                break
            tests.append(test)
            hits, alarms = hits & damaged[test], alarms & real[test]
        return best

    def _purity(self, hits: int, alarms: int) -> float:
        return math.log(hits / (hits + self._cost * (alarms + 0.5)))


def _breaks(hypothesis: Hypothesis, a: int, b: int, features: Sequence[dict[str, str]]) -> bool:
    own, theirs = features[a].get(hypothesis.feature), features[b].get(hypothesis.feature)
    if hypothesis.type is AGREEMENT:
        return own != theirs and None not in (own, theirs)
    return a > b if hypothesis.type is LINEARITY else own == hypothesis.value


def _merged(rules: Sequence[_Rule]) -> list[tuple[Property, list[str]]]:
    """Rules that differ only in their categories, or in one lemma or word, are one property."""
    groups: dict[tuple[Hypothesis, frozenset[Test], tuple[object, ...]], list[_Rule]] = {}
    for rule in rules:
        lexical = [atom for atom, negated in rule.tests if atom[1] in (WORD, LEMMA) and not negated][:1]
        rest = frozenset(test for test in rule.tests if test[0] not in lexical and test[0][0] != _CATEGORY)
        groups.setdefault((rule.hypothesis, rest, tuple((role, name) for role, name, _ in lexical)), []).append(rule)
    return [_property(group) for group in groups.values()]


def _property(rules: Sequence[_Rule]) -> tuple[Property, list[str]]:
    kind, source, target, feature, value = rules[0].hypothesis
    values: dict[tuple[int, str, bool], dict[str, None]] = {(_SOURCE, feature, False): {value: None}} if value else {}
    for (role, name, each), negated in (test for rule in rules for test in rule.tests):
        # Two things that a child must have are two conditions, while two words that it may be are one.
        key = role, name if negated or name not in (HAS, FUNCTION) else f"{name} {each}", negated
        values.setdefault(key, {})[each] = None
    ends = []
    for role, labels in ((_SOURCE, (source,)), (_TARGET, target)):
        conditions = [
            Condition(name.split()[0], tuple(own), negated)
            for (its, name, negated), own in values.items()
            if its == role
        ]
        conditions.sort(key=lambda each: (each.negated, each.feature in CONTEXT_FEATURES))
        ends.append(Pattern(labels, conditions) if conditions or len(labels) > 1 else labels[0])
    seen = Counter(breach.atoms[0][2] for rule in rules for breach in rule.caught)
    prop = Property("", kind, ends[0], ends[1])
    return replace(prop, feature=feature if kind is AGREEMENT else ""), sorted(
        name for name in seen if seen[name] >= 0.01 * seen.total()
    )
