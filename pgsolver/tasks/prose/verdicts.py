"""A parsed sentence meets the grammar, each word with the reading of its form that violates least."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.patterns import LEMMA, start_of
from pgsolver.grammar.properties import REQUIREMENT, Property
from pgsolver.solver.readings import OpenPhrase, Option, ReadingModel
from pgsolver.sources.morphology.entries import Reading, distance, feature_text, feature_values
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.tasks.checking import Checker
from pgsolver.trees.dependencies import DependencyTree, Token, to_phrases, universal
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import Features

_PER_INFLECTION = 100
_MOST_FORMS = 8
_MOST_CHANGED = 3
_RARE, _SLIP = 0.03, 0.2  # A reading needs this share of its form; more if the word list lacks it.


class Violation(NamedTuple):
    """`number` is the phrase's among those of `analysis.normalised`.

    `children` has the place in the sentence of each child's head word, and `words` those that the property is about.
    """

    analysis: Analysis
    number: int
    prop: Property
    children: Sequence[int]
    words: Sequence[int]

    @property
    def phrase(self) -> Phrase:
        return Phrase(self.analysis.normalised.phrases[self.number], self.analysis.characterizations[self.number])


class Verdict(NamedTuple):
    tree: DependencyTree
    analysis: Analysis
    phrases: list[OpenPhrase]
    violations: list[Violation]


def _preferred(tree: DependencyTree, place: int) -> Reading:
    """A tagger hides that a verb disagrees by calling it imperative, or gives it a person that nothing suggests."""
    token, reading = tree.tokens[place], Reading.of(tree.tokens[place])
    if "Mood=" not in reading.features or "Person=3" in reading.features:
        return reading
    clause = token.head if universal(token.relation) in ("aux", "cop") else place + 1
    if clause and universal(tree.tokens[clause - 1].relation) == "conj":
        clause = tree.tokens[clause - 1].head
    subject = next((each for each in tree.tokens if each.head == clause and universal(each.relation) == "nsubj"), None)
    if subject is None:
        return reading
    values = {**feature_values(reading.features), "Person": feature_values(subject.features).get("Person", "3")}
    if values["Mood"] == "Imp":
        values |= {"Mood": "Ind", "Tense": "Pres"}
    # The number is left open, so that the person decides.
    values = values if f"Person={values['Person']}" in reading.features else values | {"Number": ""}
    return reading._replace(features=feature_text(values))


def _around(tree: DependencyTree, violations: Sequence[Violation], depth: int) -> set[int]:
    """The children of the violating phrases, and the words up to `depth` arcs below those concerned."""
    found = {word for each in violations for word in each.words}
    for _ in range(depth):
        found |= {place for place, head in enumerate(tree.heads) if head - 1 in found}
    return found | {word for each in violations for word in each.children}


def _open(verdict: Verdict, free: set[int]) -> dict[int, OpenPhrase]:
    """The verdict on any other phrase cannot change."""
    return {number: each for number, each in enumerate(verdict.phrases) if not free.isdisjoint(each.words)}


class Verdicts:
    def __init__(self, checker: Checker, tagger: WordTagger) -> None:
        self.checker, self._tagger = checker, tagger
        self._readings, self._seen = lru_cache(1 << 16)(self._find_readings), lru_cache(1 << 14)(self._features)

    def of(self, tree: DependencyTree) -> Verdict:
        """A word has the features of one of its readings, whatever the tagger took from its context."""
        readings = [self._readings(token.form, _preferred(tree, place)) for place, token in enumerate(tree.tokens)]
        verdict = self._under(tree, [own[0] for own in readings])
        if any(len(readings[word]) > 1 for each in verdict.violations for word in each.children):
            free = _around(tree, verdict.violations, 1)
            options = [
                self._options(tree.tokens[at].form, own if at in free else own[:1]) for at, own in enumerate(readings)
            ]
            found = ReadingModel(self.checker.grammar, _open(verdict, free), options).best()
            if found and len(found[1]) < len(verdict.violations):
                return self._under(tree, [own[rank] for own, rank in zip(readings, found[0], strict=True)])
        return verdict

    def fits_elsewhere(self, verdict: Verdict, violation: Violation) -> bool:
        """Whether a modifier that disagrees would fit an earlier noun of its chain, as in a construct state."""
        tree = verdict.tree
        last = tree.tokens[place := max(violation.words)]
        head = last.head or 0
        if universal(last.relation) not in ("amod", "acl") or head - 1 not in violation.words or head > place:
            return False
        for _ in range(2):
            if universal(tree.tokens[head - 1].relation) != "nmod" or not (head := tree.tokens[head - 1].head or 0):
                return False
            moved = DependencyTree((*tree.tokens[:place], last._replace(head=head), *tree.tokens[place + 1 :]))
            if tree.tokens[head - 1].upos == "NOUN" and len(self.of(moved).violations) < len(verdict.violations):
                return True
        return False

    def inflections(self, verdict: Verdict, violation: Violation) -> Iterator[dict[int, Token]]:
        """For each word of a violation, the cheapest respellings that mend it by changing that word among others."""
        tokens = verdict.tree.tokens
        near, free = _around(verdict.tree, [violation], 1), _around(verdict.tree, verdict.violations, 2)
        choices, options = [], []
        for place, token in enumerate(tokens):
            own = self._readings(token.form, Reading.of(token))[: None if place in free else 1]
            others = list(self._other_forms(token, own) if place in near else ())
            choices.append([token] * len(own) + [each for each, _ in others])
            options.append(
                self._options(token.form, own)
                + [Option((*self._seen(Reading.of(each)), start_of(each.form)), cost, True) for each, cost in others]
            )
        model = ReadingModel(self.checker.grammar, _open(verdict, free), options)
        apart = [(each.number, each.prop) for each in verdict.violations if set(each.words).isdisjoint(violation.words)]
        for word in violation.children if violation.prop.type is REQUIREMENT else violation.words:
            barred: list[tuple[int, int]] = []
            for _ in range(2):
                found = model.best([(violation.number, violation.prop)], word, barred, apart)
                if found is None or len(found[1]) >= len(verdict.violations):
                    break
                changed = {
                    place: choices[place][rank] for place, rank in enumerate(found[0]) if options[place][rank].changed
                }
                if len(changed) <= _MOST_CHANGED:
                    yield changed
                barred += [(word, rank) for rank, each in enumerate(choices[word]) if each.form == changed[word].form]

    def _other_forms(self, token: Token, readings: Sequence[Reading]) -> Iterator[tuple[Token, int]]:
        lemmas = {(each.lemma, each.upos): each for each in reversed(readings)}.values()
        forms = [each for reading in lemmas for each in self._tagger.lexicon.inflections(token.form, reading)]
        for form, own, cost in sorted(forms, key=lambda each: each.cost)[:_MOST_FORMS]:
            # The new form may have readings beside those that it was spelt for.
            others = [each for each in self._credible(form, token.upos) if each.lemma == own[0].lemma]
            for reading in {self._seen(each): each for each in (*others, *reversed(own))}.values():
                yield (
                    token._replace(form=form, lemma=reading.lemma, features=reading.features),
                    round(_PER_INFLECTION * (1 + cost)),
                )

    def _find_readings(self, form: str, tagged: Reading) -> tuple[Reading, ...]:
        """Those that the grammar can tell apart, the nearest to the tagger's first."""
        found = self._credible(form, tagged.upos) or [tagged]
        marked = feature_values(tagged.features).keys()

        def remoteness(each: Reading) -> tuple[int, bool]:
            unlike = len(feature_values(each.features).keys() ^ marked) > 1
            return distance(each.features, tagged.features) + 2 * unlike, each.lemma != tagged.lemma

        ranked = sorted(found, key=remoteness)
        distinct: dict[Features, Reading] = {}
        for reading in ranked:
            distinct.setdefault(self._seen(reading), reading)
        return tuple(distinct.values())

    def _credible(self, form: str, upos: str) -> list[Reading]:
        """A common noun is not excused by a name spelt like it, nor by a reading that it hardly ever has."""
        found, lexicon = self._tagger.readings_as(form, upos), self._tagger.lexicon
        seen = {each: known for each, known in lexicon.entries(form).items() if each.upos == upos == "NOUN"}
        total, is_listed = sum(each.times for each in seen.values()), any(each.listed for each in seen.values())
        if usual := [
            each
            for each, (times, listed) in seen.items()
            if (times + 1 > _RARE * total if listed or not is_listed else times > _SLIP * total)
        ]:
            alike = (other for each in usual for other in lexicon.extended(form, each) if "Ptan" not in other.features)
            found = tuple(dict.fromkeys([*usual, *alike]))
        if not form.isalpha():
            # A contraction is too rare to have been seen in all the cells of its full form.
            full = (each for reading in found for each in lexicon.spell(reading)[:1] if each.isalpha())
            found = tuple(
                dict.fromkeys([*found, *(each for word in full for each in self._tagger.readings_as(word, upos))])
            )
        # A plurale tantum agrees as any plural does.
        return [each._replace(features=each.features.replace("Number=Ptan", "Number=Plur")) for each in found]

    def _features(self, reading: Reading) -> Features:
        grammar, marked = self.checker.grammar, self.checker.view.tag_features(f"X/dep##{reading.features}##")
        lemma = LEMMA, key_of(reading.lemma)
        return *(pair for pair in marked if pair[0] in grammar.features), *([lemma] * (lemma in grammar.tested))

    def _options(self, form: str, readings: Sequence[Reading]) -> list[Option]:
        return [Option((*self._seen(reading), start_of(form)), min(rank, 1)) for rank, reading in enumerate(readings)]

    def _under(self, tree: DependencyTree, readings: Sequence[Reading]) -> Verdict:
        tokens = (
            token._replace(lemma=each.lemma, features=each.features)
            for token, each in zip(tree.tokens, readings, strict=True)
        )
        tree = DependencyTree(tuple(tokens), tree.other_lines)
        [analysis] = self.checker.analyse([Sentence(to_phrases(tree), dependencies=tree)])
        heads, phrases, violations = self.checker.view.head_words(analysis.normalised), [], []
        for number, (node, verdicts) in enumerate(
            zip(analysis.normalised.phrases, analysis.characterizations, strict=True)
        ):
            words = [heads.get(child, child).start for child in node.children]
            phrases.append(OpenPhrase(verdicts.production, words))
            for prop in verdicts.violated:
                concerned = [words[place] for place in Phrase(node, verdicts).concerned(prop)] or [heads[node].start]
                violations.append(Violation(analysis, number, prop, words, concerned))
        return Verdict(tree, analysis, phrases, violations)
