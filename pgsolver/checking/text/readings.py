"""A parsed sentence meets the grammar, each word with the reading of its form that violates least."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pgsolver.checking import thresholds
from pgsolver.checking.text.analysers import Morphology
from pgsolver.checking.text.context import Context
from pgsolver.checking.text.model import Conventions
from pgsolver.checking.violations import Verdict, Violation, verdict_of
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import LEMMA, labels_of, start_of
from pgsolver.grammar.properties import REQUIREMENT
from pgsolver.solver.readings import OpenPhrase, Option, ReadingModel
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.sources.morphology.entries import Reading, distance, feature_text
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values, universal, with_token_at
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import Features

_INFLECTIONAL = ("Case", "Definite", "Gender", "Mood", "Number", "Person")
_SUBJECTS = ("nsubj", "csubj")
_PARTICIPLE = re.compile("VerbForm=(Part|Ger)")


class Readings:
    """Has the solver choose among the readings of words, and among their other forms."""

    def __init__(self, grammar: Grammar, morphology: Morphology, conventions: Conventions) -> None:
        self.grammar, self._morphology, self._conventions = grammar, morphology, conventions
        self._characterizer = SentenceCharacterizer(grammar, folding=True)
        self._readings, self._seen = lru_cache(1 << 16)(self._find_readings), lru_cache(1 << 14)(self._features)

    def verdict(self, tree: DependencyTree) -> Verdict:
        """A word has the features of one of its readings, whatever the tagger took from its context."""
        context = self._context(tree, [self._preferred(tree, place) for place in range(len(tree.tokens))])
        readings = context.readings
        verdict = self._under(tree, [own[0] for own in readings], context)
        if any(len(readings[word]) > 1 for violation in verdict.violations for word in violation.children):
            free = _around(tree, verdict.violations, 1)
            options = [
                self._options(tree.tokens[at].form, own if at in free else own[:1]) for at, own in enumerate(readings)
            ]
            found = ReadingModel(self.grammar, _open(verdict, free), options).best()
            if found and len(found[1]) < len(verdict.violations):
                return self._under(tree, [own[rank] for own, rank in zip(readings, found[0], strict=True)], context)
        return verdict

    def fits_elsewhere(self, verdict: Verdict, violation: Violation) -> bool:
        """Whether a modifier that disagrees would fit an earlier noun of its chain, as in a construct state."""
        tokens, conventions = verdict.tree.tokens, self._conventions
        last = tokens[place := max(violation.words)]
        head = last.head or 0
        is_modifier = universal(last.relation) in conventions.chained_modifiers
        # All the nouns of a chain are as definite as its last.
        if not is_modifier or "definite" in violation.features or head - 1 not in violation.words or head > place:
            return False
        for _ in range(thresholds.CHAIN):
            is_chained = universal(tokens[head - 1].relation) == conventions.chain_relation
            if not is_chained or not (head := tokens[head - 1].head or 0):
                return False
            moved = with_token_at(verdict.tree, place, last._replace(head=head))
            if tokens[head - 1].upos == "NOUN" and len(self.verdict(moved).violations) < len(verdict.violations):
                return True
        return False

    def inflections(self, verdict: Verdict, violation: Violation) -> Iterator[dict[int, Token]]:
        """For each word of a violation, the cheapest respellings that mend it by changing that word among others."""
        near, free = _around(verdict.tree, [violation], 1), _around(verdict.tree, verdict.violations, 2)
        choices, options, context = [], [], self._context(verdict.tree, list(map(Reading.of, verdict.tree.tokens)))
        for place, token in enumerate(verdict.tree.tokens):
            own = context.readings[place][: None if place in free else 1]
            is_open = place in near and place not in context.controllers and universal(token.relation) != "csubj"
            forms = self._other_forms(token, own) if is_open else ()
            others = [
                (new, cost)
                for new, cost in forms
                if context.allowed(place, [Reading.of(new)])
                and not (place in violation.words and dodges(violation, token, new))
            ]
            choices.append([token] * len(own) + [other for other, _ in others])
            respelt = [Option((*self._seen(Reading.of(new)), start_of(new.form)), cost, True) for new, cost in others]
            options.append(self._options(token.form, own) + respelt)
        model = ReadingModel(self.grammar, _open(verdict, free), options)
        apart = [
            (other.number, other.prop) for other in verdict.violations if set(other.words).isdisjoint(violation.words)
        ]
        labels = {*labels_of(violation.prop.source), *labels_of(violation.prop.target)}
        named = [
            word for word, label in zip(violation.children, violation.phrase.children, strict=True) if label in labels
        ]
        for word in named if violation.prop.type is REQUIREMENT else violation.words:
            barred: list[tuple[int, int]] = []
            for _ in range(2):
                found = model.best([(violation.number, violation.prop)], word, barred, apart)
                if found is None or len(found[1]) >= len(verdict.violations):
                    break
                changed = {at: choices[at][rank] for at, rank in enumerate(found[0]) if options[at][rank].changed}
                if len(changed) <= thresholds.MOST_INFLECTED:
                    yield changed
                barred += [(word, rank) for rank, other in enumerate(choices[word]) if other.form == changed[word].form]

    def _context(self, tree: DependencyTree, preferred: Sequence[Reading]) -> Context:
        readings = [self._readings(token.form, own) for token, own in zip(tree.tokens, preferred, strict=True)]
        return Context(tree, readings, self._conventions)

    def _preferred(self, tree: DependencyTree, place: int) -> Reading:
        """A tagger hides that a verb disagrees, by a mood or a person that nothing suggests, or as an infinitive."""
        token, reading, usual = tree.tokens[place], Reading.of(tree.tokens[place]), self._conventions.default_person
        is_plain = f"Person={usual}" in reading.features and "Mood=Sub" not in reading.features
        if token.upos not in ("VERB", "AUX") or is_plain or _PARTICIPLE.search(reading.features):
            return reading
        clause = token.head if universal(token.relation) in ("aux", "cop") else place + 1
        is_governed = _is_governed(tree.tokens[:place], clause)
        if clause and universal(tree.tokens[clause - 1].relation) == "conj" and not _subject(tree, clause):
            clause = tree.tokens[clause - 1].head
            is_governed |= _is_governed(tree.tokens, clause)
        values = dict(feature_values(reading.features))
        if (subject := _subject(tree, clause)) is None or (is_governed and "Person" not in values):
            return reading
        own = feature_values(subject.features if universal(subject.relation) == "nsubj" else "_")
        values["Person"] = own.get("Person", usual)
        if values.get("VerbForm") == "Inf" or values.get("Mood") == "Imp":
            values |= {"Mood": "Ind", "Tense": "Pres", "VerbForm": "Fin"}
        elif values.get("Mood") == "Sub" and self._conventions.notional_number:
            values["Mood"] = "Ind"
        # The number is left open, so that the person decides.
        values = values if f"Person={values['Person']}" in reading.features else values | {"Number": ""}
        return reading._replace(features=feature_text(values))

    def _other_forms(self, token: Token, readings: Sequence[Reading]) -> Iterator[tuple[Token, int]]:
        lemmas = {(reading.lemma, reading.upos): reading for reading in reversed(readings)}.values()
        forms = [inflection for reading in lemmas for inflection in self._morphology.inflections(token.form, reading)]
        for form, own, cost in sorted(forms, key=lambda inflection: inflection.cost)[: thresholds.MOST_FORMS]:
            # The new form may have readings beside those that it was spelt for.
            others = [other for other in self._morphology.credible(form, token.upos) if other.lemma == own[0].lemma]
            for reading in {self._seen(other): other for other in (*others, *reversed(own))}.values():
                new = token._replace(form=form, lemma=reading.lemma, features=reading.features)
                yield new, round(thresholds.INFLECTION_COST * (1 + cost))

    def _find_readings(self, form: str, tagged: Reading) -> tuple[Reading, ...]:
        """Those that the grammar can tell apart, the nearest to the tagger's first."""
        marked = feature_values(tagged.features).keys()

        def remoteness(reading: Reading) -> tuple[int, bool]:
            unlike = len(feature_values(reading.features).keys() ^ marked) > 1
            return distance(reading.features, tagged.features) + 2 * unlike, reading.lemma != tagged.lemma

        distinct: dict[Features, Reading] = {}
        for reading in sorted(self._morphology.credible(form, tagged.upos) or [tagged], key=remoteness):
            distinct.setdefault(self._seen(reading), reading)
        return tuple(distinct.values())

    def _features(self, reading: Reading) -> Features:
        grammar, lemma = self.grammar, (LEMMA, key_of(reading.lemma))
        marked = grammar.view.tag_features(f"X/dep##{reading.features}##")
        return *(pair for pair in marked if pair[0] in grammar.features), *([lemma] * (lemma in grammar.tested))

    def _options(self, form: str, readings: Sequence[Reading]) -> list[Option]:
        return [Option((*self._seen(reading), start_of(form)), min(rank, 1)) for rank, reading in enumerate(readings)]

    def _under(self, tree: DependencyTree, readings: Sequence[Reading], context: Context) -> Verdict:
        pairs = zip(tree.tokens, readings, strict=True)
        tokens = tuple(token._replace(lemma=reading.lemma, features=reading.features) for token, reading in pairs)
        [analysis] = self._characterizer.analyse([Sentence.of(DependencyTree(tokens, tree.other_lines))])
        return verdict_of(analysis, self.grammar.view, context.controllers)


def dodges(violation: Violation, old: Token, new: Token) -> bool:
    """Whether a new form merely hides the feature at stake, as "be" does the number of "is"."""
    lost = feature_values(old.features).keys() - feature_values(new.features).keys()
    return any(name.lower() in violation.features for name in lost.intersection(_INFLECTIONAL))


def _is_governed(tokens: Sequence[Token], clause: int | None) -> bool:
    """Whether one of these words is an auxiliary of the clause, or its mark of the infinitive."""
    own = (word for word in tokens if word.head == clause)
    return any(universal(word.relation) == "aux" or (word.relation, word.upos) == ("mark", "PART") for word in own)


def _subject(tree: DependencyTree, clause: int | None) -> Token | None:
    return next((word for word in tree.tokens if word.head == clause and universal(word.relation) in _SUBJECTS), None)


def _around(tree: DependencyTree, violations: Sequence[Violation], depth: int) -> set[int]:
    """The children of the violating phrases, and the words up to `depth` arcs below those concerned."""
    found = {word for violation in violations for word in violation.words}
    for _ in range(depth):
        found |= {place for place, head in enumerate(tree.heads) if head - 1 in found}
    return found | {word for violation in violations for word in violation.children}


def _open(verdict: Verdict, free: set[int]) -> dict[int, OpenPhrase]:
    """The phrases that have some `free` word. The verdict on any other cannot change."""
    phrases = enumerate(zip(verdict.analysis.characterizations, verdict.children, strict=True))
    return {number: OpenPhrase(own.production, words) for number, (own, words) in phrases if not free.isdisjoint(words)}
