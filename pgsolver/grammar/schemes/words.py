"""The words of a dependency tree while a scheme rearranges them, and what its patterns can ask about one."""

from __future__ import annotations

import re
from bisect import insort
from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.grammar.patterns import LEMMA, POS, SIDE, WORD, Condition
from pgsolver.grammar.schemes.rules import SchemeError, read_test, table
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values, universal
from pgsolver.trees.spelling import key_of, unvocalised

_RELATION, _CLASS, _ANY = "relation", "is", "*"
_PLACE = attrgetter("place")


class Word:
    """`spelling` is the word before, the form and the lemma, without vowels and with spaces between them."""

    def __init__(self, token: Token, place: int, previous: str, classes: WordClasses) -> None:
        self.token, self.place, self.relation, self.tag, self._classes = token, place, token.relation, "", classes
        self.head: Word | None = None
        self.dependents: list[Word] = []
        self.spelling = unvocalised(f"{previous} {token.form} {token.lemma}")
        self._fixed = {name.lower(): value for name, value in feature_values(token.features).items()}
        self._fixed |= {WORD: key_of(token.form), LEMMA: key_of(token.lemma), POS: token.upos, "xpos": token.xpos}

    @property
    def labels(self) -> tuple[str, str]:
        return self.relation, universal(self.relation)

    @property
    def sisters(self) -> list[Word]:
        return [word for word in self.head.dependents if word is not self] if self.head else []

    @property
    def is_before(self) -> bool:
        return self.head is not None and self.place < self.head.place

    def attach(self, head: Word | None) -> None:
        if self.head:
            self.head.dependents.remove(self)
        self.head = head
        if head:
            insort(head.dependents, self, key=_PLACE)

    def has(self, feature: str, values: frozenset[str]) -> bool:
        if feature == _RELATION:
            return _ANY in values or not values.isdisjoint(self.labels)
        if feature == _CLASS:
            return any(self._classes.tests[name](self) for name in values)
        if feature in self._fixed:
            return self._fixed[feature] in values
        if feature in (SIDE, "tag"):
            return (self.tag if feature == "tag" else "before" if self.is_before else "after") in values
        step, _, rest = feature.partition("-")
        return step in _STEPS and any(word.has(rest or _RELATION, values) for word in _STEPS[step](self))

    def beside(self, earlier: bool) -> list[Word]:
        """The earlier or the later sisters on its own side of their head."""
        side = self.is_before
        return [word for word in self.sisters if word.is_before == side and (word.place < self.place) == earlier]


# A feature may begin with steps to other words, as in `head-pos`. Steps alone ask for the relation, as in `has=case`.
_STEPS: dict[str, Callable[[Word], Sequence[Word]]] = {
    "head": lambda word: [word.head] if word.head else [],
    "has": attrgetter("dependents"),
    "sister": attrgetter("sisters"),
    "follows": lambda word: word.beside(earlier=True),
    "precedes": lambda word: word.beside(earlier=False),
}


class WordClasses:
    """The classes that a scheme names, by their words, their spelling or patterns. Each may use earlier ones."""

    def __init__(self, definition: Mapping[str, Any]) -> None:
        self.tests: dict[str, Callable[[Word], bool]] = {}
        for name, entry in table(definition.get("classes", {}), None, "classes").items():
            self.tests[name] = self._test(
                table(entry, {"words": str, "spelling": str, "any": list}, "classes", name), name
            )

    def _test(self, entry: Mapping[str, Any], name: str) -> Callable[[Word], bool]:
        words = frozenset(map(key_of, entry.get("words", "").split()))
        patterns = [read_test(text, self.values_of, "classes", name) for text in entry.get("any", ())]
        try:
            spelling = re.compile(entry["spelling"]) if "spelling" in entry else None
        except re.error as error:
            raise SchemeError(f"the spelling of {name} is no regular expression: {error}", "classes", name) from None
        return lambda word: (
            word.has(WORD, words)
            or bool(spelling and spelling.search(word.spelling))
            or any(test(word) for test in patterns)
        )

    def values_of(self, condition: Condition) -> frozenset[str]:
        *steps, last = condition.feature.split("-")
        for step in steps:
            if step not in _STEPS:
                raise PgsolverError(f"{condition.feature} cannot begin with {step!r}: {suggestion(step, _STEPS)}")
        for name in condition.values if last == _CLASS else ():
            if name not in self.tests:
                raise PgsolverError(f"no class {name!r} is defined before this: {suggestion(name, self.tests)}")
        return frozenset(map(key_of, condition.values) if last in (WORD, LEMMA) else condition.values)

    def words(self, tree: DependencyTree) -> list[Word]:
        forms = ["", *(token.form for token in tree.tokens)]
        words = [Word(token, place, forms[place - 1], self) for place, token in enumerate(tree.tokens, 1)]
        set_heads(words, tree.heads)
        return words


def heads_of(words: Sequence[Word]) -> list[int]:
    return [word.head.place if word.head else 0 for word in words]


def set_heads(words: Sequence[Word], heads: Sequence[int]) -> None:
    for word, head in zip(words, heads, strict=True):
        word.attach(words[head - 1] if head else None)
