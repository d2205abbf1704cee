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
            elif self._is_acronym(place):
                self.readings[place] = [readings[place][0]._replace(features=f"Number={_SINGULAR}")]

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
        bound = [reading for reading in readings if _INDEFINITE not in reading.features]
        if has_genitive and not bound and following[0].upos == "PRON":
            return [reading._replace(features="_") for reading in readings[:1]]  # The word was wrongly cut.
        construct = [reading for reading in bound if _CONSTRUCT in reading.features]
        return (construct or bound) if has_genitive and bound else readings

    def _dependents(self, place: int, *relations: str) -> list[int]:
        return [word for word in self._below[place] if universal(self._tokens[word].relation) in relations]

    def _settle_subject(self, place: int) -> None:
        clause = (self._tokens[place].head or 0) - 1
        marks = [word for word in self._dependents(clause, "mark") if self._tokens[word].upos == "SCONJ"]
        inner = max(
            (word for word in (*self._dependents(clause, *_CLAUSE_SUBJECTS), *marks) if word < clause), default=0
        )
        copulas = [word for word in self._dependents(clause, "cop") if place < word < inner]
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
        if self._is_part_of_subject(place):
            return Notion(_EITHER, place)
        own = self._of_word(place)
        if conjuncts := self._dependents(place, "conj"):
            if self._are_several(place, conjuncts):
                return Notion(frozenset({_PLURAL}), place)
            # Conjuncts may be taken together, as one notion, or by the nearest of them.
            numbers = [(own or self._of_form(place)).numbers, *(self._of_noun(word).numbers for word in conjuncts)]
            return Notion(frozenset({_PLURAL}).union(*numbers), place)
        return own

    def _is_part_of_subject(self, place: int) -> bool:
        """Whether the parser has cut off the beginning of a subject, before "of" or "and"."""
        tokens, start = self._tokens, place
        if universal(tokens[place].relation) not in _SUBJECTS:
            return False
        while earlier := [word for word in self._below[start] if word < start]:
            start = earlier[0]
        before, lists = key_of(tokens[start - 1].form) if start else None, self._conventions.notional_number
        clause = tokens[(tokens[place].head or 0) - 1]
        first = (clause.head or 0) - 1
        is_noun = clause.relation == "conj" and tokens[first].upos in _NOUNS and not self._dependents(first, "cop")
        return before in lists.get("genitives", ()) or (before in lists.get("additives", ()) and is_noun)

    def _are_several(self, first: int, others: Sequence[int]) -> bool:
        """Nouns before their verb cannot be one notion if they are added up, and each has its own possessive."""
        tokens, adding = self._tokens, self._conventions.notional_number.get("additives", ())
        is_sum = any(key_of(tokens[word].form) in adding for word in self._dependents(others[-1], "cc"))
        are_owned = all(any(tokens[word].relation.endswith(":poss") for word in self._below[own]) for own in others)
        return is_sum and are_owned and others[-1] < (tokens[first].head or 0) - 1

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
            return Notion(frozenset({_SINGULAR}) if self._is_plain_clause(place) else _EITHER, place)
        return Notion(frozenset({_SINGULAR}), place) if self._is_acronym(place) else None

    def _is_acronym(self, place: int) -> bool:
        """One is seldom in a word list, and the guess from its ending allows any number."""
        token = self._tokens[place]
        is_alike = token.upos in _NOUNS and token.form.isupper() and not token.form.endswith("S")
        return is_alike and any(own.form != own.form.upper() for own in self._tokens)

    def _is_plain_clause(self, place: int) -> bool:
        """A gerund or a marked clause is singular, whereas a free relative may stand for several things."""
        is_gerund = self._value(place, "VerbForm") in ("Ger", "Part") and not self._dependents(place, *_SUBJECTS)
        return is_gerund or bool(self._dependents(place, "mark"))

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
