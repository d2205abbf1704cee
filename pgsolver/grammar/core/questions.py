"""A question that is put to the phrases of a category: a bare property, which may hold under some conditions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgsolver.grammar.core.census import Ints
from pgsolver.grammar.core.conditions import Conditions, Options, Role, Test
from pgsolver.grammar.core.phrases import Bools
from pgsolver.grammar.core.significance import SLIPS, Floats
from pgsolver.grammar.patterns import FUNCTION, SISTER, Condition, Pattern, labels_of
from pgsolver.grammar.properties import Property


class Question:
    """A bare property and its cases: for each, the `source` and the `target` child, whether they violate it
    (`broken`), and the `chance` that they would. With no `target`, a case is one child.
    """

    most_conditions = 1
    may_be_bare = False  # Otherwise the bare property has been tried as a plain one.
    tolerance = SLIPS  # This share of the cases that meet the conditions may be exceptions.
    siblings = 1  # So many such questions are asked about one pair of labels, and share the risk.
    preference = 1.0

    def __init__(
        self,
        prop: Property,
        conditions: Conditions,
        source: Ints,
        target: Ints | None,
        broken: Bools,
        chance: ArrayLike,
    ) -> None:
        self.prop, self.conditions, self.phrases = prop, conditions, conditions.phrases
        self.source, self.target, self.broken = source, target, broken
        self.chance: Floats = np.broadcast_to(np.asarray(chance, float), broken.shape)
        self._uncaught = self.chance
        self._columns: dict[Test, tuple[Bools, NDArray[np.integer], Ints]] = {}

    def allows(self, test: Test) -> bool:
        """Whether a condition makes sense here."""
        end = self.prop.target if test.role is Role.TARGET else self.prop.source
        # What a phrase is not to the phrase above it says little of its insides.
        is_outer = test.condition.feature == FUNCTION and self.conditions.view.kind.is_head(end)
        return not (self.conditions.is_content_word(test.condition) or (is_outer and test.condition.negated))

    def accepts(self, tests: Sequence[Test]) -> bool:
        """Whether some conditions make sense together."""
        return True

    def elsewhere(self, test: Test) -> float:
        """The violations that there must be where a condition is not met, as a share of those that chance predicts.

        A condition that only parts 99% from 90% has picked the lucky cases of a tendency.
        """
        return 0.4

    def caution(self, conditions: int) -> float:
        """How many times the usual evidence is needed. Words go together for their meaning too, and not by chance."""
        return 1

    def confirms(self, tests: Sequence[Test], covered: Bools, bar: float) -> bool:
        """A last test of a candidate, which would cost too much to run on them all."""
        return True

    def uncaught(self) -> Floats:
        """For each case, the chance of a violation that no kept property would catch."""
        return self._uncaught

    def settle(self, covered: Bools) -> None:
        """Note that a property was kept for these cases."""
        self._uncaught = self._uncaught * ~covered

    def stated(self, tests: Sequence[Test]) -> Property:
        """The property with its conditions."""
        return with_tests(self.prop, tests)

    def covered(self, tests: Iterable[Test]) -> Bools:
        """The cases that meet some of the tests of the `table`."""
        covered = np.ones(len(self.broken), bool)
        for meets, kinds, children in map(self._columns.__getitem__, tests):
            covered &= meets[kinds[children]]
        return covered

    def table(self) -> tuple[list[Test], Floats, Ints]:
        """The tests that are allowed; which of them each kind of case meets; and the kind of each case."""
        ends = [(Role.SOURCE, self.prop.source, self.source), (Role.TARGET, self.prop.target, self.target)]
        parts = [(role, self.conditions.of(labels_of(end)[0]), own) for role, end, own in ends if own is not None]
        keys = np.zeros(len(self.broken), np.int64)
        for role, options, children in [*parts, (Role.SOURCE, self.conditions.sisters, self.source)]:
            if self._add_columns(role, options, children):
                keys = keys * options.meets.shape[1] + options.kinds[children]
        _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
        meets = np.empty((len(self._columns), len(first)), np.float32)
        for at, (column, own, children) in enumerate(self._columns.values()):
            meets[at] = column[own[children[first]]]
        return list(self._columns), meets.T, kinds

    def _add_columns(self, role: Role, options: Options, children: Ints) -> bool:
        named, before = {*labels_of(self.prop.source), *labels_of(self.prop.target)}, len(self._columns)
        met = options.meets @ np.bincount(options.kinds[children], minlength=options.meets.shape[1])
        for at in np.flatnonzero((met > 0) & (met < len(children))):
            test = Test(role, condition := options.conditions[at])
            if not (condition.feature == SISTER and condition.values[0] in named) and self.allows(test):
                self._columns[test] = options.meets[at], options.kinds, children
        return len(self._columns) > before


def with_tests(prop: Property, tests: Sequence[Test]) -> Property:
    """A property with further conditions on its ends."""
    source, target = (
        with_conditions(end, [test.condition for test in tests if test.role is role])
        for role, end in zip(Role, (prop.source, prop.target), strict=True)
    )
    return replace(prop, source=source, target=target)


def with_conditions(end: str, conditions: Sequence[Condition]) -> str:
    """A label or a pattern with further conditions. Two values that are both ruled out become one condition."""
    merged: dict[object, Condition] = {}
    for condition in (*(end.conditions if isinstance(end, Pattern) else ()), *conditions):
        key = condition.feature if condition.negated else condition
        merged[key] = condition._replace(values=merged[key].values + condition.values) if key in merged else condition
    return Pattern(labels_of(end), merged.values()) if merged else end
