"""Questions about the order of a phrase's children, and about which of them occur."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from pgsolver.grammar.category import Category
from pgsolver.grammar.core.conditions import Conditions, Test
from pgsolver.grammar.core.phrases import Bools
from pgsolver.grammar.core.questions import Question, with_conditions, with_tests
from pgsolver.grammar.core.significance import (
    LEAST_CASES,
    MERE_TENDENCY,
    OF_CHANCE,
    SLIPS,
    TOLERANCE,
    Floats,
    repeated_by_chance,
)
from pgsolver.grammar.patterns import CONTEXT_FEATURES, FUNCTION, LEMMA, SIDE, SISTER, WORD, Condition, Pattern
from pgsolver.grammar.properties import ADJACENCY, EXCLUSION, LINEARITY, REQUIREMENT, UNIQUENESS, Property

_CONDITIONAL_TOLERANCE = 0.02  # Among all the conditions, some would lift any tendency above the plain tolerance.
_NEARLY_ALL = 0.95  # What so many phrases have is asked for by the category, and not by one of its children.
_LEXICAL = (WORD, LEMMA)
_HEAD = Condition(SIDE, ("head",))


class Order(Question):
    """When does the source come before the target? Or, for adjacency, stand next to it?"""

    most_conditions = 2
    siblings = 3

    def __init__(self, prop: Property, conditions: Conditions) -> None:
        phrases = conditions.phrases
        source, target = phrases.pairs(phrases.labelled(prop.source), phrases.labelled(prop.target))
        apart = abs(source - target) > 1
        if prop.type is LINEARITY:
            super().__init__(prop, conditions, source, target, source > target, 0.5)
        else:
            super().__init__(prop, conditions, source, target, apart, 1 - 2 / phrases.sizes[phrases.phrase[source]])
        self.tolerance = _tolerance(self, _CONDITIONAL_TOLERANCE)
        # Two dependents that stand apart are ordered by what is between them, and not by a rule of their own.
        self.settle(apart & ~(phrases.is_head[source] | phrases.is_head[target]))

    def allows(self, test: Test) -> bool:
        ends, kind = (self.prop.source, self.prop.target), self.conditions.view.kind
        if test.condition == _HEAD:
            # That the last of two nouns is the head comes from the head rules, and says nothing of their order.
            head = self.conditions.view.tagset.head
            return head(self.phrases.name, ends) == test.role != head(self.phrases.name, ends[::-1])
        if any(map(self.conditions.view.tagset.is_punctuation, ends)):
            return False
        # The side is what is in question; and two children may be neighbours for want of a sister to part them.
        if test.condition.feature in ((SIDE, SISTER) if self.prop.type is ADJACENCY else (SIDE,)):
            return False
        # A modifier, such as an adjective, may have a place of its own beside its head.
        is_modifier = kind.is_head(ends[1 - test.role]) and not self.conditions.is_nominal(ends[test.role])
        return super().allows(test) or (is_modifier and not test.condition.negated)

    def accepts(self, tests: Sequence[Test]) -> bool:
        """Order has so many tendencies that a second condition may only name a second word as an exception."""
        return len(tests) < 2 or all(test.condition.feature in _LEXICAL and test.condition.negated for test in tests)

    def elsewhere(self, test: Test) -> float:
        """Most conditions must part a fixed order from one that is all but free, or they only pick lucky cases."""
        feature, ends = test.condition.feature, (self.prop.source, self.prop.target)
        if feature == SISTER:
            return 0.8
        has_head = any(self.phrases.heading(label) > 0.5 for label in ends)
        return MERE_TENDENCY if feature == SIDE or (has_head and feature in CONTEXT_FEATURES) else 0.6


class Uniqueness(Question):
    """Does the source occur once, at least beside some sister, or where one, such as a conjunction, is absent?

    `single` has the children that are known not to repeat.
    """

    most_conditions = 2

    def __init__(self, prop: Property, conditions: Conditions, single: Bools) -> None:
        phrases = conditions.phrases
        children = np.flatnonzero(phrases.matching(prop.source))
        counts = phrases.count(children)
        firsts = children[np.unique(phrases.phrase[children], return_index=True)[1]]
        super().__init__(prop, conditions, firsts, None, counts[counts > 0] > 1, repeated_by_chance(counts.mean()))
        self.tolerance = _tolerance(self, TOLERANCE[UNIQUENESS]) if prop.source in phrases.labels else SLIPS
        self._single, self.may_be_bare = single, isinstance(prop.source, Pattern)

    def allows(self, test: Test) -> bool:
        return test.condition.feature == SISTER and not self.may_be_bare

    def accepts(self, tests: Sequence[Test]) -> bool:
        """A second condition may only name a second sister that lets the source repeat."""
        return len(tests) < 2 or all(test.condition.negated for test in tests)

    def elsewhere(self, test: Test) -> float:
        return 0.1

    def confirms(self, tests: Sequence[Test], covered: Bools, bar: float) -> bool:
        """A sister that lets the source repeat must be the exception. One that forbids it must do so but for slips."""
        if any(test.condition.negated for test in tests):
            return bool(covered.mean() >= 0.5)
        return not tests or bool(self.broken[covered].mean() <= _CONDITIONAL_TOLERANCE)

    def uncaught(self) -> Floats:
        return self.chance * ~self._single[self.source]

    def settle(self, covered: Bools) -> None:
        self._single[self.source[covered]] = True


class Requirement(Question):
    """When does the source need the target, or else one of its `rivals`, which are never found with it?

    `required` has, for each label, the phrases that are known to need it.
    """

    most_conditions = 2
    siblings = 2

    def __init__(
        self, prop: Property, conditions: Conditions, required: dict[str, Bools], rivals: Collection[str]
    ) -> None:
        phrases = conditions.phrases
        source, lacking = np.flatnonzero(phrases.labelled(prop.source)), ~phrases.having(prop.target)
        super().__init__(prop, conditions, source, None, lacking[phrases.phrase[source]], lacking.mean())
        self._required, self._rivals = required, rivals

    def allows(self, test: Test) -> bool:
        feature, values, negated = test.condition
        if feature == SISTER:
            return negated and values[0] in self._rivals
        return feature != SIDE and not self.conditions.is_content_word(test.condition)

    def accepts(self, tests: Sequence[Test]) -> bool:
        """A word needs no second condition. Every phrase has some dependent, so a head needs a condition of its own."""
        features = [test.condition.feature for test in tests]
        if len(tests) > 1 and (features[0] == features[1] == SISTER or not set(features).isdisjoint(_LEXICAL)):
            return False
        return not (
            self.conditions.view.kind.is_head(self.prop.source) and all(test.condition.negated for test in tests)
        )

    def uncaught(self) -> Floats:
        return self.chance * ~self._required[self.prop.target][self.phrases.phrase[self.source]]

    def settle(self, covered: Bools) -> None:
        self._required[self.prop.target][self.phrases.phrase[self.source[covered]]] = True

    def stated(self, tests: Sequence[Test]) -> Property:
        """To need one sister unless there is another is to need one of the two."""
        others = [test.condition.values[0] for test in tests if test.condition.feature == SISTER]
        prop = with_tests(self.prop, [test for test in tests if test.condition.feature != SISTER])
        labels = sorted([prop.target, *others], key=list(self.phrases.labels).index)
        return replace(prop, target=Pattern(labels)) if others else prop


class Exclusion(Question):
    """Is there a function word that, as the source, rules the target out?"""

    def __init__(self, prop: Property, conditions: Conditions) -> None:
        phrases = conditions.phrases
        source = np.flatnonzero(phrases.labelled(prop.source))
        broken = phrases.having(prop.target)[phrases.phrase[source]]
        super().__init__(prop, conditions, source, None, broken, broken.mean())

    def allows(self, test: Test) -> bool:
        return super().allows(test) and test.condition.feature in _LEXICAL and not test.condition.negated

    def caution(self, conditions: int) -> float:
        return 4


def structure_questions(conditions: Conditions, plain: Collection[Property]) -> Iterator[Question]:
    """The questions that a category's `plain` properties leave open."""
    phrases, view = conditions.phrases, conditions.view
    required: dict[str, Bools] = defaultdict(lambda: np.zeros(len(phrases), bool))
    for prop in plain:
        if prop.type is REQUIREMENT:
            required[prop.target] |= phrases.having(prop.source)
    excluded = Category(phrases.name, tuple(plain)).exclusions
    for label in phrases.frequent_labels:
        if not conditions.is_convention(label):
            yield from _uniqueness_questions(conditions, label)
    labels = [
        label for label in phrases.frequent_labels if view.kind.is_head(label) or not conditions.is_convention(label)
    ]
    for source, target in permutations(labels, 2):
        if np.count_nonzero(phrases.having(source) & phrases.having(target)) < LEAST_CASES:
            continue
        bare = Property(phrases.name, LINEARITY, source, target)
        questions: list[Question] = [Order(bare, conditions)]
        if view.kind.is_head(target):
            questions.append(Order(replace(bare, type=ADJACENCY), conditions))
        elif not any(map(view.tagset.is_punctuation, (source, target))):
            if not view.kind.is_head(source):
                questions.append(Exclusion(replace(bare, type=EXCLUSION), conditions))
            if phrases.having(target).mean() < _NEARLY_ALL:
                questions.append(
                    Requirement(replace(bare, type=REQUIREMENT), conditions, required, excluded.get(target, ()))
                )
        yield from filter(_is_open, questions)


def _uniqueness_questions(conditions: Conditions, label: str) -> Iterator[Question]:
    """A label that repeats may do so only with other functions, after other function words, or for one word."""
    phrases = conditions.phrases
    bare, single = Property(phrases.name, UNIQUENESS, label), np.zeros(len(phrases.rows), bool)
    if not _is_open(general := Uniqueness(bare, conditions, single)):
        return
    yield general
    is_phrase = (label, phrases.commonest_tag(label)) in conditions.inflection.heads
    for condition in conditions.of(label).conditions:
        feature, _, negated = condition
        is_introducer = is_phrase and not (
            negated or conditions.is_content_word(condition) or conditions.is_nominal(label)
        )
        if (feature == FUNCTION and not negated) or (
            feature == WORD and (is_introducer or (negated and not is_phrase))
        ):
            question = Uniqueness(replace(bare, source=with_conditions(label, [condition])), conditions, single)
            if not negated or question.broken.sum() <= MERE_TENDENCY * general.broken.sum():
                yield question


def _tolerance(question: Question, most: float) -> float:
    """A condition must at least halve the rate of exceptions."""
    return min(most, float(question.broken.sum()) / max(len(question.broken), 1) / 2)


def _is_open(question: Question) -> bool:
    """A property that holds but for slips needs no condition."""
    return bool(question.broken.mean() > min(SLIPS, OF_CHANCE * question.chance.mean()))
