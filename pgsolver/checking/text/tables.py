"""A morphology that is stated as tables of affixes, for a language whose treebank is too small to teach it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from pgsolver.checking.text.analysers import TrainedMorphology
from pgsolver.checking.text.model import Conventions
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.morphology.entries import Reading, distance, feature_text
from pgsolver.sources.morphology.lexicon import Inflection
from pgsolver.trees.dependencies import feature_values
from pgsolver.trees.spelling import key_of, unvocalised
from pgsolver.trees.surface import Written

Values = dict[str, str]
_STEM = "-"  # In a template, this stands for the stem.
_SHORT, _COMMONER = 3, 5  # These are a number of letters, and a ratio of frequencies.
_VARIABLE_END = 2  # So many last letters are spelt as in the word list, since an affix may change the seat of a hamza.


def alternatives(stated: str | Sequence[str]) -> list[Values]:
    """The sets of features that some texts such as ``Case=Nom,Gen|Number=Sing`` stand for."""
    found = []
    for values in map(feature_values, [stated] if isinstance(stated, str) else stated):
        found += [
            dict(zip(values, own, strict=True)) for own in product(*(text.split(",") for text in values.values()))
        ]
    return found


def unified(ours: Sequence[Values], theirs: Sequence[Values]) -> list[Values]:
    """Each pair that does not conflict, as one."""
    return [one | other for one, other in product(ours, theirs) if one | other == other | one]


class Table:
    """A paradigm: each prefix with each suffix whose features do not conflict with it."""

    def __init__(self, stated: Mapping[str, Any], affixes: Mapping[str, Mapping[str, Any]]) -> None:
        self.parts_of_speech, self.kind = stated.get("pos", "").split(), stated.get("kind", "")
        self._stem, self._attested = re.compile(stated["stem"]), stated.get("attested", {})
        self._contraction, common = stated.get("contraction"), alternatives(stated.get("features", "_"))
        sides = (stated.get(side, {"": "_"}) for side in ("prefixes", "suffixes"))
        prefixes, suffixes = (affixes[side] if isinstance(side, str) else side for side in sides)
        cells = {
            (prefix, suffix): unified(common, unified(alternatives(prefixes[prefix]), alternatives(suffixes[suffix])))
            for prefix, suffix in product(prefixes, suffixes)
        }
        self._cells = {affixes: values for affixes, values in cells.items() if values}

    def analysis(self, form: str, frequency: Callable[[str], float]) -> tuple[str, list[Values]] | None:
        """The shortest stem whose other forms are common enough beside this one, and the form's features."""
        stems = [
            (form[len(prefix) : len(form) - len(suffix)], values)
            for (prefix, suffix), values in self._cells.items()
            if form.startswith(prefix) and form.removeprefix(prefix).endswith(suffix)
        ]
        for stem, values in sorted(stems, key=lambda pair: len(pair[0])):
            if self._stem.fullmatch(stem) and all(
                sum(frequency(own.replace(_STEM, stem)) for own in templates.split()) > share * frequency(form)
                for templates, share in self._attested.items()
            ):
                return stem, values
        return None

    def forms(self, stem: str) -> Iterator[tuple[str, list[Values]]]:
        for (prefix, suffix), values in self._cells.items():
            yield prefix + stem + suffix, values
            if self._contraction and not suffix:
                short = re.sub(self._contraction["drop"], "", stem)
                yield prefix + short, [{**own, **feature_values(self._contraction["features"])} for own in values]


class _Analysis(NamedTuple):
    table: Table
    stem: str
    values: list[Values]


class TabledMorphology(TrainedMorphology):
    """A form has every reading that its spelling allows, and no feature that its spelling does not show."""

    def __init__(self, analyser: Analyser, conventions: Conventions) -> None:
        super().__init__(analyser, conventions)
        self._tables = [Table(stated, conventions.affixes) for stated in conventions.paradigms]
        self._classes = [
            (frozenset(map(key_of, own.get("words", "").split())), re.compile(own.get("shape", "(?!)")), own)
            for own in conventions.noun_classes
        ]
        self._article, self._elisions = conventions.article, conventions.elisions
        self._conjunctions = conventions.conjunctions
        self.readings = lru_cache(1 << 16)(self._readings)
        self.inflections = lru_cache(1 << 16)(self._inflections)

    def spellings(self, reading: Reading) -> Sequence[str]:
        """No form depends on the next word."""
        return ()

    def credible(self, form: str, upos: str) -> Sequence[Reading]:
        return self.readings(form, upos)

    def fused(self, first: str, second: str) -> str | None:
        if first in self._elisions and second.startswith(self._article):
            rest = second.removeprefix(self._article)
            return first + self._elisions[first] * (not rest.startswith(self._elisions[first])) + rest
        return super().fused(first, second)

    def segment(self, text: str) -> list[Written]:
        return [
            token._replace(words=self._with_whole_article(self._with_conjunction(token.words)))
            for token in self._segment(text)
        ]

    def _with_conjunction(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """A conjunction is cut from a verb that is far commoner without it."""
        (first, rest), frequency = (words[0][:1], words[0][1:]), self._lexicon.frequency
        if first not in self._conjunctions or len(rest) < _SHORT or self.known(words[0]):
            return words
        is_verb = any("Person=" in reading.features for reading in self.readings(rest, "VERB"))
        return (first, rest, *words[1:]) if is_verb and frequency(rest) > _COMMONER * frequency(words[0]) else words

    def _with_whole_article(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """An article that has lost a letter after a clitic gets it back. No pronoun is cut from a word that has one."""
        *clitics, word = words
        host = "".join(clitics[-1:])
        # A noun that merely begins like the article can take a second one, and a preposition is short.
        if host.startswith(self._article) and len(host) > _SHORT and self._article + host not in self._lexicon:
            return *clitics[:-1], host + word
        if (left := self._elisions.get(unvocalised(host))) and word.startswith(left):
            wholes = (self._article + rest for rest in (word.removeprefix(left), word))
            return *clitics, max(wholes, key=self._lexicon.frequency)
        return words

    def _analyses(self, form: str, upos: str) -> list[_Analysis]:
        """Of each kind of table, the first that fits. One that names no part of speech settles the matter."""
        found: dict[str, _Analysis] = {}
        for table in self._tables:
            is_wanted = table.kind not in found and upos in (table.parts_of_speech or [upos])
            if is_wanted and (analysis := table.analysis(unvocalised(form), self._lexicon.frequency)):
                found[table.kind] = _Analysis(table, *analysis)
                if not table.parts_of_speech:
                    break
        return list(found.values())

    def _readings(self, form: str, upos: str) -> tuple[Reading, ...]:
        lemma, analyses = self._lexicon.lemma(form, upos, "_"), self._analyses(form, upos)
        cells = [values for own in analyses for values in self._with_inherent(own, own.values, upos)]
        return tuple(dict.fromkeys(Reading(lemma, upos, feature_text(values)) for values in cells or [{}]))

    def _with_inherent(self, analysis: _Analysis, cells: list[Values], upos: str) -> list[Values]:
        """A noun's gender and number are those of its class, unless an ending of its table states the number."""
        if upos != "NOUN" or any("Number" in values for values in cells):
            return cells
        word = min((form for form, _ in analysis.table.forms(analysis.stem)), key=len)
        return [values | own for own in self._inherent(word) for values in cells]

    def _inherent(self, word: str) -> list[Values]:
        """By a list of words; or else by the treebank, and by the shape of the word where that agrees with it."""
        for words, _, stated in self._classes:
            if key_of(word) in words:
                return alternatives(stated["features"])
        shaped: list[Values] = next(
            (alternatives(own["features"]) for _, shape, own in self._classes if shape.fullmatch(word)), [{}]
        )
        entries = (reading for form in (word, self._article + word) for reading in self.known(form))
        marked = [feature_values(reading.features) for reading in entries if reading.upos == "NOUN"]
        seen = [{name: own[name] for name in ("Gender", "Number") if name in own} for own in marked]
        return unified(shaped, seen) or seen or shaped

    def _inflections(self, form: str, reading: Reading) -> tuple[Inflection, ...]:
        """Only forms that the word list has, unless it lacks the word itself."""
        found: dict[str, Inflection] = {}
        own = [typed.features for typed in self.readings(form, reading.upos)]
        for analysis in self._analyses(form, reading.upos):
            for made, cells in analysis.table.forms(analysis.stem):
                if key_of(made) != key_of(form) and (made in self._lexicon or form not in self._lexicon):
                    texts = map(feature_text, self._with_inherent(analysis, cells, reading.upos))
                    costs = {text: min(distance(text, typed) for typed in own) for text in texts}
                    readings = tuple(reading._replace(features=text) for text in sorted(costs, key=costs.__getitem__))
                    found.setdefault(key_of(made), Inflection(self._as_listed(made), readings, min(costs.values())))
        return tuple(sorted(found.values(), key=lambda other: (other.cost, -self.frequency(other.form))))

    def _as_listed(self, form: str) -> str:
        listed = self._lexicon.spelling(form)
        return form[:-_VARIABLE_END] + listed[-_VARIABLE_END:] if len(listed) == len(form) else form


def morphology_of(analyser: Analyser, conventions: Conventions) -> TrainedMorphology:
    return (TabledMorphology if conventions.paradigms else TrainedMorphology)(analyser, conventions)
