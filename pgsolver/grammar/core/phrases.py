"""The phrases of one category as arrays, on which a property can be counted at once."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgsolver.grammar.core.census import CATEGORY, CHILDREN, LABEL, MARKS, PLACE, WORDS, Ints, Rows
from pgsolver.grammar.core.significance import LEAST_CASES
from pgsolver.grammar.government import government_of
from pgsolver.grammar.patterns import HAS, LEMMA, POS, SIDE, SISTER, WORD, Condition, Pattern, labels_of
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION, LINEARITY, REQUIREMENT, UNIQUENESS, Property

Bools = NDArray[np.bool_]

_MOST_LABELS = 30
_COLUMNS = {WORD: WORDS, LEMMA: WORDS, HAS: CHILDREN}


class Phrases:
    """Arrays have an element for each child, and the children of a phrase stand together, in order.

    `labelled` gives the children that have a label, `having` the phrases that have one, and `heading` the share of
    its children that are heads.
    """

    def __init__(self, name: str, rows: Rows, values: Sequence[Any]) -> None:
        self.name, self.rows, self.values = name, rows, values
        self.place = rows[:, PLACE]
        self.phrase: Ints = np.cumsum(self.place == 0) - 1
        self.sizes = np.bincount(self.phrase)
        self.labelled = cache(lambda label: self.each(LABEL, label.__eq__))
        self.having = cache(lambda label: self.count(self.labelled(label)) > 0)
        self.heading = cache(lambda label: float(self.is_head[self.labelled(label)].mean()))
        self.feature, self._bearers = cache(self._feature), cache(self._find_bearers)
        self._distinct = cache(lambda column: np.unique(rows[:, column], return_inverse=True))

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def labels(self) -> dict[str, int]:
        """The number of children with each label, the commonest first."""
        numbers, counts = np.unique(self.rows[:, LABEL], return_counts=True)
        found = [(self.values[number], int(count)) for number, count in zip(numbers, counts, strict=True)]
        return dict(sorted(found, key=lambda pair: (-pair[1], pair[0])))

    @cached_property
    def frequent_labels(self) -> list[str]:
        """Those about which something could be shown."""
        return [label for label, count in self.labels.items() if count >= LEAST_CASES][:_MOST_LABELS]

    @cached_property
    def is_head(self) -> Bools:
        return self.meeting(Condition(SIDE, ("head",)))

    def each(self, column: int, compute: Callable[[Any], Any]) -> NDArray[Any]:
        """For each child, what `compute` makes of its value in a column."""
        numbers, inverse = self._distinct(column)
        return np.array([compute(self.values[number]) for number in numbers])[inverse]

    def _feature(self, name: str) -> tuple[list[str], Ints]:
        """The values of a feature that has one at most, and the index of each child's among them; -1 for none."""
        column = _COLUMNS.get(name, MARKS)
        names = sorted({value for at in self._distinct(column)[0] for key, value in self.values[at] if key == name})
        index = {value: rank for rank, value in enumerate(names)}
        return names, self.each(column, lambda features: index.get(dict(features).get(name, ""), -1))

    def commonest_tag(self, label: str) -> str:
        """The part of speech that most often heads the children with a label."""
        tags, tag_of = self.feature(POS)
        return tags[np.bincount(tag_of[self.labelled(label)]).argmax()]

    def count(self, children: Bools | Ints) -> Ints:
        """How many of these children each phrase has."""
        return np.bincount(self.phrase[children], minlength=len(self))

    def meeting(self, condition: Condition) -> Bools:
        """The children that meet a condition."""
        if condition.feature == SISTER:
            labelled = self.matching(Pattern(condition.values))
            met = self.count(labelled)[self.phrase] > labelled
        else:
            column = _COLUMNS.get(condition.feature, MARKS)
            numbers, inverse = self._distinct(column)
            bears = np.zeros(len(numbers), bool)
            for pair in condition.pairs:
                bears[self._bearers(column).get(pair, [])] = True
            met = bears[inverse]
        return ~met if condition.negated else met

    def matching(self, label: str) -> Bools:
        """The children that have a label, or match a pattern."""
        found: Bools = np.logical_or.reduce([self.labelled(name) for name in labels_of(label)])
        for condition in label.conditions if isinstance(label, Pattern) else ():
            found = found & self.meeting(condition)
        return found

    def pairs(self, sources: Bools, targets: Bools) -> tuple[Ints, Ints]:
        """Every source with every target that is its sister."""
        left, right = np.flatnonzero(sources), np.flatnonzero(targets)
        counts = self.count(right)
        times = counts[self.phrase[left]]
        firsts = (np.cumsum(counts) - counts)[self.phrase[left]]
        source = np.repeat(left, times)
        target = right[np.arange(times.sum()) + np.repeat(firsts - (np.cumsum(times) - times), times)]
        return source[source != target], target[source != target]

    def record(self, prop: Property) -> tuple[int, int]:
        """The phrases in which a property is at stake, and those that violate it.

        An exclusion is at stake wherever its source is; one that states government also needs a word to govern.
        """
        sources = self.matching(prop.source)
        counts = self.count(sources)
        if prop.type is UNIQUENESS:
            return int(np.count_nonzero(counts)), int(np.count_nonzero(counts > 1))
        targets = self.matching(prop.target)
        government = government_of(prop)
        if prop.type is REQUIREMENT or (prop.type is EXCLUSION and not government):
            broken = (self.count(targets) > 0) == (prop.type is EXCLUSION)
            return int(np.count_nonzero(counts)), int(np.count_nonzero(counts[broken]))
        if government:
            marked = self.feature(government.forbidden.feature)[1] >= 0
            source, target = self.pairs(sources, self.matching(government.governed) & marked)
            broken = targets[target]
        elif prop.type is AGREEMENT:
            values = self.feature(prop.feature)[1]
            source, target = self.pairs(sources & (values >= 0), targets & (values >= 0))
            broken = values[source] != values[target]
        else:
            source, target = self.pairs(sources, targets)
            broken = source > target if prop.type is LINEARITY else abs(source - target) > 1
        return int(np.count_nonzero(self.count(source))), int(np.count_nonzero(self.count(source[broken])))

    def _find_bearers(self, column: int) -> dict[tuple[str, str], list[int]]:
        """For each feature with its value, the places of those that have it among a column's distinct values."""
        bearers = defaultdict(list)
        for place, number in enumerate(self._distinct(column)[0].tolist()):
            for pair in self.values[number]:
                bearers[pair].append(place)
        return dict(bearers)


def by_category(rows: Rows, values: Sequence[Any]) -> Iterator[Phrases]:
    """The phrases of each category among some rows of a census."""
    for number in np.unique(rows[:, CATEGORY]):
        yield Phrases(values[number], rows[rows[:, CATEGORY] == number], values)
