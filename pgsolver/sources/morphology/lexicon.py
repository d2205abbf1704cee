"""Both directions of morphology: the readings of a form, and the forms of a lemma."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache, cached_property, lru_cache
from itertools import count
from typing import NamedTuple, Self, TypeVar

import numpy as np

from pgsolver.sources.arrays import Indices, check_indices, check_shape, slice_starts
from pgsolver.sources.interface import Parameters
from pgsolver.sources.morphology.affixes import change_between
from pgsolver.sources.morphology.entries import Attestation, Reading, WordList, distance, gather
from pgsolver.sources.morphology.paradigms import Paradigms
from pgsolver.trees.dependencies import DependencyTree, feature_values
from pgsolver.trees.spelling import fold_text, key_of, shared_ending, unvocalised

Item = TypeVar("Item")

_FORM, _LEMMA, _CELL, _TIMES, _LISTED = range(5)
_SYNCRETIC = 0.1  # Analogy is asked whether two cells share a form only if they do in this share of the lemmas.
_SURE = 0.5  # A spelling by analogy needs this share of the votes.
_NEIGHBOURS = 8
_MOST_CELLS, _MOST_UNSEEN, _MOST_SOURCES = 16, 3, 3
_STEPS = 4  # A stored frequency is one byte: its logarithm, in this many steps to a doubling.


class Inflection(NamedTuple):
    """Another form of a word. Its `cost` grows with the features that change, and with the rarity of the new ones."""

    form: str
    readings: tuple[Reading, ...]
    cost: float


class Lexicon:
    """`entries` has sorted rows (form, lemma, cell, times, listed). A cell is a part of speech with features.

    Forms are looked up by `key_of`, and sorted by the endings of those keys.
    """

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = values, arrays = parameters
        check_shape(parameters.arrays["entries"], 5, None)
        check_shape(parameters.arrays["frequencies"], None)
        self._spelt: list[str] = values["forms"].split("\n")
        self._lemmas: list[str] = values["lemmas"].split("\n")
        self._cells: list[tuple[str, str]] = [(upos, features) for upos, features in values["cells"]]
        # A form of marks alone folds to nothing, and is then its own key.
        self._keys = [
            key or form for key, form in zip(fold_text(values["forms"]).lower().split("\n"), self._spelt, strict=True)
        ]
        self._numbers = _numbered(self._keys)
        self._entries, self._frequencies = arrays["entries"].T.astype(np.int32), arrays["frequencies"]
        self._entries[:, _FORM] = np.cumsum(self._entries[:, _FORM])
        check_indices(self._entries[:, :_TIMES], np.array([len(self._keys), len(self._lemmas), len(self._cells)]))
        if self._frequencies.shape != (len(self._keys),):
            raise ValueError("the lexicon's frequencies do not fit its forms")
        self._starts = slice_starts(self._entries[:, _FORM], len(self._keys))
        self._selections: dict[tuple[str, str | None], Indices] = {}
        self.paradigms, self.entries = cache(self._paradigms), lru_cache(1 << 16)(self._entries_of)
        self.inflections, self.cell_totals = lru_cache(1 << 16)(self._inflections), cache(self._cell_totals)
        self._listed_cells = cache(self._find_listed_cells)
        self.extended, self.lemma = lru_cache(1 << 16)(self._extended), lru_cache(1 << 16)(self._lemma)

    @classmethod
    def train(cls, treebank: Iterable[DependencyTree], listed: WordList) -> Self:
        entries = gather(treebank, listed)
        spellings: dict[str, Counter[str]] = {}
        frequencies: Counter[str] = Counter()
        for form, frequency in listed.frequencies.items():
            spellings.setdefault(key_of(form), Counter())[unvocalised(form).lower() or form] += round(frequency)
            frequencies[key_of(form)] += round(100 * frequency)
        for (form, _), attestation in entries.items():
            spellings.setdefault(key_of(form), Counter())[form] += 10**6 * (attestation.times + 1)
        numbers = {key: number for number, key in enumerate(sorted(spellings, key=lambda key: key[::-1]))}
        lemmas = _numbered(sorted({reading.lemma for _, reading in entries}, key=lambda lemma: lemma[::-1]))
        cells = _numbered(sorted({(reading.upos, reading.features) for _, reading in entries}))
        rows = sorted(
            (numbers[key_of(form)], lemmas[lemma], cells[upos, features], *attestation)
            for (form, (lemma, upos, features)), attestation in entries.items()
        )
        table = np.array(rows, np.int32).reshape(-1, 5).T.copy()
        table[_FORM] = np.diff(table[_FORM], prepend=0)  # The gaps deflate far better.
        forms = "\n".join(spellings[key].most_common(1)[0][0] for key in numbers)
        steps = np.rint(_STEPS * np.log2([1 + frequencies[key] for key in numbers])).astype(np.uint8)
        values = {"forms": forms, "lemmas": "\n".join(lemmas), "cells": [list(cell) for cell in cells]}
        return cls(Parameters(values, {"entries": table, "frequencies": steps}))

    def __contains__(self, form: object) -> bool:
        return key_of(str(form)) in self._numbers

    def frequency(self, form: str) -> float:
        """Occurrences per million words, by the word list; 0 if that does not say."""
        number = self._numbers.get(key_of(form))
        return 0.0 if number is None else (2 ** (int(self._frequencies[number]) / _STEPS) - 1) / 100

    def spelling(self, form: str) -> str:
        """The commonest of a form's variant spellings."""
        number = self._numbers.get(key_of(form))
        return form if number is None else self._spelt[number]

    def _entries_of(self, form: str) -> Mapping[Reading, Attestation]:
        """The readings that were seen or listed, the commonest first."""
        number = self._numbers.get(key_of(form))
        rows = [] if number is None else self._entries[self._starts[number] : self._starts[number + 1]].tolist()
        rows.sort(key=lambda row: row[_TIMES])
        found = {
            Reading(self._lemmas[lemma], *self._cells[cell]): Attestation(times, bool(listed))
            for _, lemma, cell, times, listed in rows
        }
        return dict(reversed(found.items()))

    def listed_as(self, form: str) -> str:
        """The kinds of word that the word list says a form is, as a hint for the tagger."""
        readings = [reading for reading, attestation in self.entries(form).items() if attestation.listed]
        marks = ((reading.upos, feature_values(reading.features)) for reading in readings)
        return " ".join(sorted({upos + own.get("VerbForm", "") + own.get("Number", "") for upos, own in marks}))

    def _extended(self, form: str, reading: Reading) -> tuple[Reading, ...]:
        """A reading of the form, with the others of its lemma that are spelt alike though nobody has listed them."""
        paradigms, key = self.paradigms(reading.upos), key_of(form)
        seen, listed = paradigms.seen(self._lemma_numbers.get(reading.lemma)), self._listed_cells(reading.upos)
        alike = [
            cell
            for cell in paradigms.sisters(reading.features)
            if cell not in seen
            and (not listed or cell in listed or feature_values(cell).keys() == feature_values(reading.features).keys())
            and paradigms.likeness(reading.features, cell) > _SYNCRETIC
            and not feature_values(cell).items() < feature_values(reading.features).items()
            and paradigms.by_analogy(key, self._place(key), reading.features, cell)[0] == key
        ]
        return reading, *(reading._replace(features=cell) for cell in alike)

    def spell(self, reading: Reading, known: tuple[str, str] | None = None) -> list[str]:
        """The forms of a lemma with these features, the usual one first, in lower case.

        Where none was seen, one is made by analogy from the lemma's other forms, or a `known` form and its features.
        """
        lemma, paradigms = self._lemma_numbers.get(reading.lemma), self.paradigms(reading.upos)
        seen = paradigms.seen(lemma)
        if lemma is not None and reading.features in seen:
            order, starts = self._by_lemma
            rows = self._entries[order[starts[lemma] : starts[lemma + 1]]]
            own = [row for row in rows.tolist() if self._cells[row[_CELL]] == (reading.upos, reading.features)]
            return list(dict.fromkeys(self._spelt[row[_FORM]] for row in sorted(own, key=lambda row: -row[_TIMES])))
        sources = {features: self._spelt[form] for features, form in seen.items()}
        if known:
            sources[known[1]] = unvocalised(known[0]).lower()
        elif not sources:
            sources[self._citation(reading.upos)] = unvocalised(reading.lemma).lower()
        guesses = [(1.0, form) for features, form in sources.items() if features == reading.features]
        nearest = sorted(sources.items(), key=lambda each: distance(each[0], reading.features))
        for features, form in nearest[:_MOST_SOURCES]:
            key = key_of(form)
            spelt, votes = paradigms.by_analogy(key, self._place(key), features, reading.features)
            # The change is made again on the form as it is written, which keeps its hamzas.
            change = change_between(key, spelt)
            stem = form[len(change.old_prefix) : len(form) - len(change.old_suffix)] if len(form) == len(key) else None
            written = (
                self._spelt[self._numbers[spelt]]
                if spelt in self._numbers
                else stem and change.new_prefix + stem + change.new_suffix
            )
            guesses.append((votes + paradigms.likeness(features, reading.features) / 2, written or spelt))
        votes, form = max(guesses, default=(0.0, ""))
        return [form] if votes >= _SURE else []

    def _inflections(self, form: str, reading: Reading) -> tuple[Inflection, ...]:
        """The word's other forms, each with the cells that it fills, the nearest and commonest first.

        A form must be known, unless the word itself is not.
        """
        totals, found = self.cell_totals(reading.upos), dict[str, list[Reading]]()

        def cost(cell: str) -> float:
            return distance(reading.features, cell) - math.log((totals[cell] + 1) / (totals.total() + 1)) / 4

        cells = [cell for cell in self.paradigms(reading.upos).sisters(reading.features) if totals[cell]]
        cells = sorted(cells, key=cost)[:_MOST_CELLS]
        if any(known.listed for known in self.entries(form).values()):
            # Analogy is slow, and a listed word has most of its forms listed.
            seen = self.paradigms(reading.upos).seen(self._lemma_numbers.get(reading.lemma))
            unseen = [cell for cell in cells if cell not in seen and cell in self._listed_cells(reading.upos)]
            cells = [cell for cell in cells if cell in seen or cell in unseen[:_MOST_UNSEEN]]
        for cell in cells:
            other = reading._replace(features=cell)
            spellings = [each for each in self.spell(other, (form, reading.features)) if each[0].isalpha()]
            whole = next((each for each in spellings if not self._is_elided(each, other)), None)
            if whole and key_of(form) not in map(key_of, spellings) and (whole in self or form not in self):
                found.setdefault(whole, []).append(other)
        return tuple(Inflection(spelt, tuple(own), cost(own[0].features)) for spelt, own in found.items())

    def _is_elided(self, form: str, reading: Reading) -> bool:
        """Such a form depends on its neighbour: French "l'", or an Arabic noun whose article has lost its alef."""
        lemmas = (each.lemma for each in self.entries(f"\N{ARABIC LETTER ALEF}{form}"))
        return not form[-1].isalpha() or (form.startswith("\N{ARABIC LETTER LAM}") and reading.lemma in lemmas)

    def _find_listed_cells(self, upos: str) -> set[str]:
        rows = self._rows_of(upos)
        return {self._cells[cell][1] for cell in np.unique(rows[rows[:, _LISTED] > 0, _CELL]).tolist()}

    def _cell_totals(self, upos: str) -> Counter[str]:
        """How often the treebank has each cell of a part of speech."""
        rows = self._rows_of(upos)
        totals = np.bincount(rows[:, _CELL], rows[:, _TIMES], len(self._cells)).astype(int).tolist()
        return Counter({features: total for (_, features), total in zip(self._cells, totals, strict=True) if total})

    def _lemma(self, form: str, upos: str, features: str) -> str:
        """The lemma that was seen with the form; or else one by analogy with the forms that end like it."""
        entries = [reading for reading in self.entries(form) if reading.upos == upos]
        if entries:
            return next((each for each in entries if each.features == features), entries[0]).lemma
        key, rows = key_of(form), self._rows_of(upos, features)
        middle, votes = int(np.searchsorted(rows[:, _FORM], self._place(key))), Counter[str]()
        capitals = 0
        for number, lemma in rows[max(middle - _NEIGHBOURS, 0) : middle + _NEIGHBOURS, :_CELL].tolist():
            model = self._keys[number]
            capitals += 1 if self._lemmas[lemma][:1].isupper() else -1
            if guess := change_between(model, key_of(self._lemmas[lemma])).apply(key):
                votes[guess] += 2 ** min(shared_ending(model, key), 4) * (4 if guess in self._lemma_keys else 1)
        guess = votes.most_common(1)[0][0] if votes else key
        if capitals > 0:
            return form[: len(guess)] if key.startswith(guess) and len(key) == len(form) else guess.capitalize()
        return self._lemma_keys.get(guess) or (unvocalised(form).lower() or form if guess == key else guess)

    def _place(self, key: str) -> int:
        number = self._numbers.get(key)
        return bisect_left(self._keys, key[::-1], key=lambda each: each[::-1]) if number is None else number

    @cached_property
    def _lemma_numbers(self) -> dict[str, int]:
        return _numbered(self._lemmas)

    @cached_property
    def _lemma_keys(self) -> dict[str, str]:
        keys = fold_text(self.parameters.values["lemmas"]).split("\n")
        return dict(zip(keys, self._lemmas, strict=True))

    @cached_property
    def _by_lemma(self) -> tuple[Indices, Indices]:
        order = np.argsort(self._entries[:, _LEMMA], kind="stable").astype(np.int32)
        return order, slice_starts(self._entries[order, _LEMMA], len(self._lemmas))

    def _rows_of(self, upos: str, features: str | None = None) -> Indices:
        """The entries of one cell; or if that has none, of the whole part of speech."""
        if (upos, features) not in self._selections:
            wanted = [cell == (upos, features) for cell in self._cells]
            if not any(wanted):
                wanted = [cell[0] == upos for cell in self._cells]
            self._selections[upos, features] = self._entries[np.array(wanted, np.bool_)[self._entries[:, _CELL]]]
        return self._selections[upos, features]

    def _paradigms(self, upos: str) -> Paradigms:
        rows = self._rows_of(upos)
        rows = rows[np.argsort(2 * rows[:, _TIMES] + rows[:, _LISTED], kind="stable")]
        return Paradigms(self._keys, [features for _, features in self._cells], rows[:, :_TIMES])

    def _citation(self, upos: str) -> str:
        """The cell whose form is most often the lemma itself."""
        rows = self._rows_of(upos)
        sample = rows[:: len(rows) // 2000 + 1, :_TIMES].tolist()
        cells = Counter(cell for form, lemma, cell in sample if self._keys[form] == key_of(self._lemmas[lemma]))
        return self._cells[cells.most_common(1)[0][0]][1] if cells else "_"


def _numbered(items: Iterable[Item]) -> dict[Item, int]:
    return dict(zip(items, count()))
