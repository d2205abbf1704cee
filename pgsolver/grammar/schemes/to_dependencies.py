"""A scheme that turns phrase structure into dependency trees: the tagset finds the heads, and rules name the arcs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.grammar.patterns import SIDE, Condition
from pgsolver.grammar.productions import side_of
from pgsolver.grammar.schemes.rules import Rules, check_format, label, table
from pgsolver.trees.dependencies import DependencyTree, Token
from pgsolver.trees.labels.hierarchy import LabelParts
from pgsolver.trees.nodes import Node
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_KEYS = {
    "format": int,
    "description": str,
    "tagsets": list,
    "root": str,
    "links": list,
    "tags": dict,
    "relations": dict,
}
_FUNCTION = "{function}"  # In a relation, this stands for the child's function tags.
_FEATURES = ("function", "in", "head", "word", SIDE, "follows", "topic", "taken")
_LEMMA = re.compile(r"(?:##|\|)lem(?:ma)?=([^|#]+)", re.IGNORECASE)


@dataclass(frozen=True)
class _Child:
    """A child of a phrase, or a word, as patterns see it."""

    labels: frozenset[str]
    values: Mapping[str, set[str]] = field(default_factory=dict)

    def has(self, feature: str, values: frozenset[str]) -> bool:
        return not values.isdisjoint(self.values.get(feature, ()))


class DependencyScheme:
    """`definition` is the content of its file. docs/conversion.md describes the sections."""

    def __init__(self, definition: Mapping[str, Any]) -> None:
        check_format(definition)
        self.definition = table(definition, _KEYS)
        self._tags = Rules(definition, "tags", _values_of, label) if "tags" in definition else None
        self._relations = Rules(definition, "relations", _values_of, label)
        self._root, self._links = definition.get("root", "root"), frozenset(map(str, definition.get("links", ())))

    def __reduce__(self) -> tuple[object, ...]:
        return DependencyScheme, (self.definition,)

    def __call__(self, tree: Tree, view: View) -> DependencyTree:
        """Empty elements are left out. Several phrases at the top all depend on the first that is no mark."""
        normalised = view.normalise(tree)
        words = view.head_words(normalised)
        parts = {node: view.tagset.hierarchy.analyse_either(node.source.label) for node in (*normalised.words, *words)}
        arcs: dict[Node, tuple[Node | None, str]] = {}
        taken: defaultdict[Node, set[str]] = defaultdict(set)
        earlier = {child: own.children[:at] for own in words for at, child in enumerate(own.children) if child in words}

        def names(nodes: Iterable[Node]) -> set[str]:
            return {name for node in nodes for name in _names(parts[node])}

        for phrase in normalised.phrases:
            head, children, governor = view.head(phrase), phrase.children, words[phrase]
            shared = {"in": names([phrase]), "head": names([children[head]]), "topic": names(earlier.get(phrase, ()))}
            for place, child in enumerate(children):
                if place != head:
                    word, before = words.get(child, child), children[:place][-1:]
                    own = {SIDE: {side_of(place, head)}, "follows": names(before), "word": names([word])}
                    relation = self._relation(parts[child], shared | own | {"taken": taken[governor]})
                    is_mark = view.tagset.is_punctuation(child.source.label)
                    if place > head + 1 and not is_mark and not self._links.isdisjoint(own["follows"]):
                        arcs[word] = words.get(before[0], before[0]), relation
                    else:
                        arcs[word] = governor, relation
                        taken[governor].add(relation)
        roots = sorted(normalised.roots, key=lambda root: view.tagset.is_punctuation(root.source.label))
        tops = [words.get(root, root) for root in roots]
        for root, word in zip(roots, tops, strict=True):
            arcs[word] = (None, self._root) if word is tops[0] else (tops[0], self._relation(parts[root], {}))
        return DependencyTree(tuple(self._token(word, parts[word], *arcs[word]) for word in normalised.words))

    def _relation(self, child: LabelParts, context: Mapping[str, set[str]]) -> str:
        relation = self._relations(_Child(_names(child), {**context, "function": set(child.functions)}))
        return relation.replace(_FUNCTION, "-".join(child.functions).lower() or "dep")

    def _token(self, word: Node, parts: LabelParts, head: Node | None, relation: str) -> Token:
        lemma = _LEMMA.search(word.source.label)
        tag = self._tags(_Child(_names(parts))) if self._tags else "_"
        features = "|".join(f"{name}={value}" for name, value in parts.annotations) or "_"
        form = word.source.word or "_"
        return Token(
            form, lemma[1] if lemma else "_", tag, parts.core, features, head.start + 1 if head else 0, relation
        )


def _names(parts: LabelParts) -> frozenset[str]:
    """A label goes by itself, by its stem, by its types in the tagset, and by the values that it marks."""
    marked = (parts.type.values[name].get(mark, mark) for name, mark in parts.marks.items())
    return frozenset([parts.core, parts.stem, *parts.type.lineage, *marked])


def _values_of(condition: Condition) -> frozenset[str]:
    if condition.feature not in _FEATURES:
        raise PgsolverError(f"there is no feature {condition.feature!r}: {suggestion(condition.feature, _FEATURES)}")
    return frozenset(condition.values)
