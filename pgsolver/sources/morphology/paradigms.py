"""The paradigms of one part of speech, as a table of lemmas by cells. An empty cell is filled by analogy."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.morphology.affixes import AffixChange, change_between
from pgsolver.trees.dependencies import feature_values
from pgsolver.trees.spelling import shared_ending

_NEIGHBOURS = 6  # This many lemmas on each side of a word, in the order of their endings, vote on its change.
_INFLECTING = 0.2  # A feature inflects if this share of the lemmas that mark it in several cells have several values.
_LEAST_LEMMAS = 3
_OF_VERBS = {"Mood", "Person"}


class Paradigms:
    """`entries` has rows (form, lemma, cell), the usual form of a cell last. `cells` gives each cell's features.

    The `forms` are sorted by their endings, so that like words have near numbers.
    """

    def __init__(self, forms: Sequence[str], cells: Sequence[str], entries: Indices) -> None:
        self._forms = forms
        lemmas, rows = np.unique(entries[:, 1], return_inverse=True)
        numbers, columns = np.unique(entries[:, 2], return_inverse=True)
        self._rows = dict(zip(lemmas.tolist(), range(len(lemmas)), strict=True))
        self.cells = [cells[number] for number in numbers.tolist()]
        self._columns = {features: column for column, features in enumerate(self.cells)}
        self._table = np.full((len(numbers), len(lemmas)), -1, np.int32)
        self._table[columns, rows] = entries[:, 0]
        self.sisters = lru_cache(None)(self._sisters)
        self._pairs, self._likeness = lru_cache(1 << 12)(self._find_pairs), lru_cache(None)(self._find_likeness)

    def seen(self, lemma: int | None) -> dict[str, int]:
        """The number of the lemma's usual form in each cell that has one."""
        if lemma not in self._rows:
            return {}
        forms = self._table[:, self._rows[lemma]].tolist()
        return {features: form for features, form in zip(self.cells, forms, strict=True) if form >= 0}

    @cached_property
    def inflecting(self) -> frozenset[str]:
        """The features that vary within a lemma, as number does in French nouns and gender does not."""
        values = [feature_values(features) for features in self.cells]
        filled, found = self._table >= 0, set()
        for name in {name for each in values for name in each}:
            marks = np.array([each.get(name, "") for each in values])
            by_value = np.array([filled[marks == value].sum(axis=0) for value in set(marks.tolist()) - {""}])
            several = by_value.sum(axis=0) > 1
            if ((by_value > 0).sum(axis=0) > 1).sum() > _INFLECTING * several.sum():
                found.add(name)
        # A word list that has one mood and one person of every verb would hide that these vary.
        return frozenset(found | _OF_VERBS if "VerbForm" in found or "Aspect" in found else found)

    def _sisters(self, features: str) -> list[str]:
        """The other cells that a word in this cell may have: those that differ only by inflection."""
        own = self._lexical(features)
        return [cell for cell in self.cells if cell != features and self._lexical(cell) == own]

    def _lexical(self, features: str) -> dict[str, str]:
        return {name: value for name, value in feature_values(features).items() if name not in self.inflecting}

    def likeness(self, features: str, other: str) -> float:
        """The share of lemmas that have the same form in two cells; 0 if too few have both."""
        known = features in self._columns and other in self._columns
        return float(self._likeness(features)[self._columns[other]]) if known else 0.0

    def _find_likeness(self, features: str) -> Floats:
        own = self._table[self._columns[features]]
        table, own = self._table[:, own >= 0], own[own >= 0]
        both = (table >= 0).sum(axis=1)
        return np.asarray((table == own).sum(axis=1) / np.maximum(both, 1) * (both >= _LEAST_LEMMAS))

    def by_analogy(self, form: str, place: int, source: str, target: str) -> tuple[str, float]:
        """The form in the `target` cell of a word that has `form` in the `source` cell, and the share of votes for it.

        `place` is the number that the form has, or would have.
        """
        if source not in self._columns or target not in self._columns:
            return form, 0.0
        olds, news = self._pairs(source, target)
        middle = int(np.searchsorted(olds, place))
        near = slice(max(middle - _NEIGHBOURS, 0), middle + _NEIGHBOURS)
        votes: Counter[AffixChange] = Counter()
        for old, new in zip(olds[near].tolist(), news[near].tolist(), strict=True):
            model = self._forms[old]
            votes[change_between(model, self._forms[new])] += 2 ** min(shared_ending(model, form), 4)
        fitting = [(spelt, count) for change, count in votes.most_common() if (spelt := change.apply(form))]
        return (fitting[0][0], fitting[0][1] / (votes.total() + 2)) if fitting else (form, 0.0)

    def _find_pairs(self, source: str, target: str) -> tuple[Indices, Indices]:
        olds, news = self._table[self._columns[source]], self._table[self._columns[target]]
        both = np.flatnonzero((olds >= 0) & (news >= 0))
        both = both[np.argsort(olds[both], kind="stable")]
        return olds[both], news[both]
