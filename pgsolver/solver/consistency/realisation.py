"""Categories that no finite tree realises, and constituents that no finite tree has."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pgsolver.grammar.category import type_rank
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property
from pgsolver.grammar.rules import PropertyIndex
from pgsolver.solver.conflicts import minimal_conflict
from pgsolver.solver.consistency.obstacles import obstacles
from pgsolver.solver.consistency.ordering import Orderer, Pattern


class Impossibility(NamedTuple):
    """No phrase of `category` can exist, or none with the child `label`.

    `properties` are enough to make it so, and all needed. `needs` names the unrealisable categories on which the
    blame rests, if the category's own properties do not contradict one another.
    """

    category: str
    label: str | None
    properties: tuple[Property, ...]
    needs: tuple[str, ...]


class Realisation:
    def __init__(self, grammar: Grammar, orderer: Orderer) -> None:
        self._grammar, self._orderer = grammar, orderer
        self._rules = {name: PropertyIndex(category.properties) for name, category in grammar.categories.items()}
        # A label that only a phrase can bear, with the categories that such a phrase may have.
        self._phrasal: dict[str, list[str]] = defaultdict(list)
        self._parents: dict[str, dict[str, None]] = defaultdict(dict)
        words = _word_labels(grammar)
        for name, category in grammar.categories.items():
            if (label := grammar.plain_name(name)) in grammar.categories and label not in words:
                self._phrasal[label].append(name)
                for child in category.labels:
                    self._parents[child][label] = None
        self._dead = self._dead_labels(self._rules)

    def impossibilities(self, name: str) -> list[Impossibility]:
        """The category as a whole, or else each label that it names and cannot have."""
        if whole := self._explain(name, ()):
            return [whole]
        return [found for label in self._grammar.categories[name].labels if (found := self._explain(name, (label,)))]

    def _dead_labels(self, rules: Mapping[str, PropertyIndex]) -> set[str]:
        """From the words upwards, a label comes alive once a phrase can be made of living ones."""
        dead = {label for label, names in self._phrasal.items() if all(name in rules for name in names)}
        queue = sorted(dead)
        for label in queue:
            names = self._phrasal[label] if label in dead else []
            if any(obstacles(self._orderer, rules[name], (), dead) is None for name in names):
                dead.remove(label)
                queue += self._parents[label]
        return dead

    def _explain(self, name: str, pattern: Pattern) -> Impossibility | None:
        orderer, rules = self._orderer, self._rules[name]
        suspects = obstacles(orderer, rules, pattern, self._dead)
        if suspects is None:
            return None
        own = obstacles(orderer, rules, pattern)
        suspects = self._with_dead_children(suspects, pattern) if own is None else own

        def can_hold(properties: Iterable[Property]) -> bool:
            some = _by_category(properties)
            return obstacles(orderer, some.get(name) or PropertyIndex([]), pattern, self._dead_labels(some)) is None

        core, _ = minimal_conflict(list(dict.fromkeys(suspects)), can_hold)
        order = {each: rank for rank, each in enumerate(dict.fromkeys([name, *(prop.category for prop in core)]))}
        core.sort(key=lambda prop: (order[prop.category], type_rank(prop)))
        return Impossibility(name, next(iter(pattern), None), tuple(core), self._blamed(name, pattern, core))

    def _blamed(self, name: str, pattern: Pattern, core: list[Property]) -> tuple[str, ...]:
        own = [prop for prop in core if prop.category == name]
        if obstacles(self._orderer, PropertyIndex(own), pattern) is not None:
            return ()
        dead = self._dead_labels(_by_category(core))
        return tuple(label for label in _named(own, pattern) if label in dead)

    def _with_dead_children(self, properties: list[Property], pattern: Pattern) -> list[Property]:
        """These properties, and those that make dead the labels that they name, and so on down."""
        found, seen = list(properties), set()
        queue = _named(properties, pattern)
        for label in queue:
            if label in self._dead and label not in seen:
                seen.add(label)
                for name in self._phrasal[label]:
                    found += (more := obstacles(self._orderer, self._rules[name], (), self._dead) or [])
                    queue += _named(more, ())
        return found


def _named(properties: Iterable[Property], pattern: Pattern) -> list[str]:
    return list(dict.fromkeys([*pattern, *(label for prop in properties for label in (prop.target, *prop.members))]))


def _by_category(properties: Iterable[Property]) -> dict[str, PropertyIndex]:
    rules: dict[str, PropertyIndex] = defaultdict(lambda: PropertyIndex([]))
    for prop in properties:
        rules[prop.category].add(prop)
    return dict(rules)


def _word_labels(grammar: Grammar) -> set[str]:
    """The categories whose name a word can bear too, as the tagset says or the productions show."""
    tagset, categories = grammar.view.tagset, grammar.plain_categories
    if grammar.view.kind.words_are_phrases or grammar.view.keep_empty:
        return set(categories)
    analyse = tagset.hierarchy.analyse
    tags = {name for name in categories if analyse(name, phrase=False).known and not analyse(name, phrase=True).known}
    # The trees behind the productions were finite, so a label that never bottoms out in them was also a tag.
    endless = {name for name, category in categories.items() if category.productions} - tags
    while ended := {name for name in endless if any(map(endless.isdisjoint, categories[name].productions))}:
        endless -= ended
    return tags | endless
