"""A parsed sentence meets the grammar, each word with the reading of its form that violates least."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from pgsolver.checking import thresholds
from pgsolver.checking.text.analysers import Morphology
from pgsolver.checking.text.model import Conventions
from pgsolver.checking.violations import Verdict, Violation, verdict_of
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import LEMMA, start_of
from pgsolver.grammar.properties import REQUIREMENT
from pgsolver.solver.readings import OpenPhrase, Option, ReadingModel
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.sources.morphology.entries import Reading, distance, feature_text
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values, universal, with_token_at
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import Features


class Readings:
    """Has the solver choose among the readings of words, and among their other forms."""

    def __init__(self, grammar: Grammar, morphology: Morphology, conventions: Conventions) -> None:
        self.grammar, self._morphology, self._conventions = grammar, morphology, conventions
        self._characterizer = SentenceCharacterizer(grammar, folding=True)
        self._readings, self._seen = lru_cache(1 << 16)(self._find_readings), lru_cache(1 << 14)(self._features)

    def verdict(self, tree: DependencyTree) -> Verdict:
        """A word has the features of one of its readings, whatever the tagger took from its context."""
        readings = [self._readings(token.form, self._preferred(tree, place)) for place, token in enumerate(tree.tokens)]
        verdict = self._under(tree, [own[0] for own in readings])
        if any(len(readings[word]) > 1 for violation in verdict.violations for word in violation.children):
            free = _around(tree, verdict.violations, 1)
            options = [
                self._options(tree.tokens[at].form, own if at in free else own[:1]) for at, own in enumerate(readings)
            ]
            found = ReadingModel(self.grammar, _open(verdict, free), options).best()
            if found and len(found[1]) < len(verdict.violations):
                return self._under(tree, [own[rank] for own, rank in zip(readings, found[0], strict=True)])
        return verdict

    def fits_elsewhere(self, verdict: Verdict, violation: Violation) -> bool:
        """Whether a modifier that disagrees would fit an earlier noun of its chain, as in a construct state."""
        tokens, conventions = verdict.tree.tokens, self._conventions
        last = tokens[place := max(violation.words)]
        head = last.head or 0
        is_modifier = universal(last.relation) in conventions.chained_modifiers
        if not is_modifier or head - 1 not in violation.words or head > place:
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
        choices, options = [], []
        for place, token in enumerate(verdict.tree.tokens):
            own = self._readings(token.form, Reading.of(token))[: None if place in free else 1]
            others = list(self._other_forms(token, own) if place in near else ())
            choices.append([token] * len(own) + [other for other, _ in others])
            respelt = [Option((*self._seen(Reading.of(new)), start_of(new.form)), cost, True) for new, cost in others]
            options.append(self._options(token.form, own) + respelt)
        model = ReadingModel(self.grammar, _open(verdict, free), options)
        apart = [
            (other.number, other.prop) for other in verdict.violations if set(other.words).isdisjoint(violation.words)
        ]
        for word in violation.children if violation.prop.type is REQUIREMENT else violation.words:
            barred: list[tuple[int, int]] = []
            for _ in range(2):
                found = model.best([(violation.number, violation.prop)], word, barred, apart)
                if found is None or len(found[1]) >= len(verdict.violations):
                    break
                changed = {at: choices[at][rank] for at, rank in enumerate(found[0]) if options[at][rank].changed}
                if len(changed) <= thresholds.MOST_INFLECTED:
                    yield changed
                barred += [(word, rank) for rank, other in enumerate(choices[word]) if other.form == changed[word].form]

    def _preferred(self, tree: DependencyTree, place: int) -> Reading:
        """A tagger hides that a verb disagrees by calling it imperative, or gives it a person that nothing suggests."""
        token, reading, usual = tree.tokens[place], Reading.of(tree.tokens[place]), self._conventions.default_person
        if "Mood=" not in reading.features or f"Person={usual}" in reading.features:
            return reading
        clause = token.head if universal(token.relation) in ("aux", "cop") else place + 1
        if clause and universal(tree.tokens[clause - 1].relation) == "conj":
            clause = tree.tokens[clause - 1].head
        subject = next(
            (word for word in tree.tokens if word.head == clause and universal(word.relation) == "nsubj"), None
        )
        if subject is None:
            return reading
        values = {**feature_values(reading.features), "Person": feature_values(subject.features).get("Person", usual)}
        if values["Mood"] == "Imp":
            values |= {"Mood": "Ind", "Tense": "Pres"}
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

    def _under(self, tree: DependencyTree, readings: Sequence[Reading]) -> Verdict:
        pairs = zip(tree.tokens, readings, strict=True)
        tokens = tuple(token._replace(lemma=reading.lemma, features=reading.features) for token, reading in pairs)
        [analysis] = self._characterizer.analyse([Sentence.of(DependencyTree(tokens, tree.other_lines))])
        return verdict_of(analysis, self.grammar.view)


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
