"""The features that a word takes from its place in the tree, such as a relative pronoun's number."""

from collections.abc import Sequence
from typing import NamedTuple

from pgsolver.checking.text.model import Conventions
from pgsolver.sources.morphology.entries import Reading, feature_text
from pgsolver.trees.dependencies import DependencyTree, dependents_of, feature_values, universal
from pgsolver.trees.spelling import key_of

_SUBJECTS, _CLAUSE_SUBJECTS = ("nsubj", "csubj"), ("nsubj", "csubj", "expl")
_NOUNS = ("NOUN", "PROPN")
_GENITIVES = (*_NOUNS, "PRON", "NUM", "DET", "X")
_CONSTRUCT, _INDEFINITE = "Definite=Cons", "Definite=Ind"
_SINGULAR, _PLURAL = "Sing", "Plur"
_EITHER = frozenset({_SINGULAR, _PLURAL})


class Notion(NamedTuple):
    """The `numbers` in which a subject may agree, and the word that they come from."""

    numbers: frozenset[str]
    controller: int


class Context:
    """`readings` has those of each word in this tree, given those of its form.

    `controllers` has the word from which a subject took its number, where that is another.
    """

    def __init__(self, tree: DependencyTree, readings: Sequence[Sequence[Reading]], conventions: Conventions) -> None:
        self._tokens, self._conventions, self._of_forms = tree.tokens, conventions, readings
        self._below = [[word - 1 for word in own] for own in dependents_of(tree.heads)[1:]]
        self.readings, self.controllers = list(readings), dict[int, int]()
        if conventions.article:
            self.readings = [self.allowed(place, own) or own for place, own in enumerate(readings)]
        for place, token in enumerate(tree.tokens if conventions.notional_number else ()):
            if universal(token.relation) in _SUBJECTS:
                self._settle_subject(place)

    def allowed(self, place: int, readings: Sequence[Reading]) -> Sequence[Reading]:
        """A word may be in the construct state before any noun, and must be if that is its genitive."""
        if not self._conventions.article:
            return readings
        following = self._tokens[place + 1 : place + 2]
        if not following or (
            following[0].upos not in _GENITIVES and following[0].relation != self._conventions.chain_relation
        ):
            return [reading for reading in readings if _CONSTRUCT not in reading.features]
        has_genitive = place + 1 in self._dependents(place, self._conventions.chain_relation)
        if has_genitive and any(_CONSTRUCT in reading.features for reading in readings):
            return [reading for reading in readings if _INDEFINITE not in reading.features]
        return readings

    def _dependents(self, place: int, *relations: str) -> list[int]:
        return [word for word in self._below[place] if universal(self._tokens[word].relation) in relations]

    def _settle_subject(self, place: int) -> None:
        clause = (self._tokens[place].head or 0) - 1
        inner = max(self._dependents(clause, *_CLAUSE_SUBJECTS), default=place)
        copulas = [word for word in self._dependents(clause, "cop") if place < word < inner < clause]
        if copulas:
            # In "the point is that they left", the outer subject and its copula are no part of the inner clause.
            for word in (place, *copulas):
                self.readings[word] = [self._of_forms[word][0]._replace(features="_")]
        elif notion := self._notion(place):
            reading, values = self._of_forms[place][0], dict(feature_values(self._of_forms[place][0].features))
            is_plain = notion.numbers != _EITHER
            values.pop("Number", None)
            person = self._value(notion.controller, "Person") if self._is_relative(place) else None
            values |= {"Person": person or self._conventions.default_person, "Number": min(notion.numbers)}
            agreeing = {name: value for name, value in values.items() if is_plain or name not in ("Number", "Person")}
            self.readings[place] = [reading._replace(features=feature_text(agreeing))]
            if notion.controller != place:
                self.controllers[place] = notion.controller

    def _value(self, place: int, name: str) -> str | None:
        return feature_values(self._of_forms[place][0].features).get(name)

    def _is_relative(self, place: int) -> bool:
        token = self._tokens[place]
        is_listed = key_of(token.form) in self._conventions.notional_number.get("relatives", ())
        return (
            is_listed
            and universal(token.relation) in _SUBJECTS
            and (
                self._tokens[(token.head or 0) - 1].relation.endswith("relcl")
                or (place > 0 and self._tokens[place - 1].upos in _NOUNS)
            )
        )

    def _notion(self, place: int) -> Notion | None:
        """None if the word agrees by its own form."""
        if self._is_relative(place):
            return self._of_antecedent(place)
        own = self._of_word(place)
        if conjuncts := self._dependents(place, "conj"):
            # Conjuncts may be taken together, as one notion, or by the nearest of them.
            numbers = [(own or self._of_form(place)).numbers, *(self._of_noun(word).numbers for word in conjuncts)]
            return Notion(frozenset({_PLURAL}).union(*numbers), place)
        return own

    def _of_word(self, place: int) -> Notion | None:
        token, lists = self._tokens[place], self._conventions.notional_number
        keys = {key_of(token.form), key_of(self._of_forms[place][0].lemma)}
        if not keys.isdisjoint(lists.get("partitives", ())):
            wholes = [word for word in self._dependents(place, self._conventions.chain_relation) if word > place]
            return self._of_noun(wholes[0]) if wholes else Notion(_EITHER, place)
        if not keys.isdisjoint(lists.get("collectives", ())) and _SINGULAR in self._of_form(place).numbers:
            return Notion(_EITHER, place)
        for number, name in ((_SINGULAR, "singular"), (_PLURAL, "plural")):
            if key_of(token.form) in lists.get(name, ()):
                return Notion(frozenset({number}), place)
        if token.upos in ("VERB", "AUX") or universal(token.relation) == "csubj":
            is_gerund = self._value(place, "VerbForm") in ("Ger", "Part") and not self._dependents(place, *_SUBJECTS)
            return Notion(frozenset({_SINGULAR}) if is_gerund else _EITHER, place)
        # An acronym is seldom in a word list, and the guess from its ending allows any number.
        is_acronym = (
            token.upos in _NOUNS and token.form.isupper() and not token.form.endswith("S") and not self._is_shouted
        )
        return Notion(frozenset({_SINGULAR}), place) if is_acronym else None

    @property
    def _is_shouted(self) -> bool:
        return all(token.form == token.form.upper() for token in self._tokens)

    def _of_form(self, place: int) -> Notion:
        numbers = {feature_values(reading.features).get("Number") for reading in self._of_forms[place]}
        return Notion(_EITHER & numbers if numbers <= _EITHER else _EITHER, place)

    def _of_noun(self, place: int) -> Notion:
        return self._notion(place) or self._of_form(place)

    def _of_antecedent(self, place: int) -> Notion:
        """A parser seldom knows which noun of a chain is meant, so any may be. After a comma, so may the clause."""
        clause = self._tokens[(self._tokens[place].head or 0) - 1]
        top = antecedent = (clause.head or 0) - 1
        if universal(clause.relation) != "acl" or not 0 <= antecedent < place or self._tokens[top].upos == "VERB":
            return Notion(_EITHER, place)
        links = (self._conventions.chain_relation, "conj", "appos")
        while (
            universal(self._tokens[top].relation) in links
            and self._tokens[(self._tokens[top].head or 0) - 1].upos != "VERB"
        ):
            if (above := (self._tokens[top].head or 0) - 1) < 0:
                break
            top = above
        chain = [top]
        for noun in chain:
            chain += [word for word in self._dependents(noun, *links) if noun < word < place]
        numbers = frozenset[str]().union(*(self._of_noun(noun).numbers for noun in {antecedent, *chain}))
        is_apart = self._tokens[place - 1].upos == "PUNCT"
        return Notion(numbers | {_SINGULAR} if is_apart else numbers, self._of_noun(antecedent).controller)
