"""What a grammar's productions show to be usual. Properties allow much that a treebank has only by accident."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from pgsolver.grammar.grammar import Grammar

_ENOUGH = 100  # Fewer phrases of a category do not show what is rare in it.
_USUAL_CHILD, _USUAL_HEAD = 0.01, 0.03  # These are shares of a category's phrases.
_RARE = 0.002  # A category with a smaller share of all the phrases has few properties, and so would excuse anything.
_SLIPS = 2  # So many phrases of a rare category show nothing,
_MINOR = 0.05  # nor does this share of those that have the same children.


class _Counts(NamedTuple):
    """How many phrases of a category have each label as a child, and as their head."""

    children: Counter[str]
    heads: Counter[str]
    phrases: int


class Usage:
    """Without enough productions of a category, all is taken to be usual in it."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._phrases = sum(sum(own.productions.values()) for own in grammar.plain_categories.values())
        self._counts: dict[str, _Counts] = {}

    def is_usual_child(self, label: str, category: str) -> bool:
        """Whether phrases of the category often have such a child."""
        children, _, phrases = self._counted(category)
        return phrases < _ENOUGH or children[label] >= _USUAL_CHILD * phrases

    def could_form(self, children: Sequence[Collection[str]], category: str) -> bool:
        """Whether children, each with one of some labels, are all usual in the category, and one as its head."""
        _, heads, phrases = self._counted(category)
        has_head = any(heads[label] >= _USUAL_HEAD * phrases for labels in children for label in labels)
        are_usual = all(any(self.is_usual_child(label, category) for label in labels) for labels in children)
        return phrases < _ENOUGH or (has_head and are_usual)

    def is_far_fetched(self, children: tuple[str, ...], category: str) -> bool:
        """Whether the category is rare and hardly ever has these children, or they mostly form another."""
        counts = {name: own.productions.get(children, 0) for name, own in self._grammar.plain_categories.items()}
        own, others = counts.pop(category, 0), sum(counts.values())
        is_rare = self._counted(category).phrases < _RARE * self._phrases
        return (is_rare and own <= _SLIPS) or (others >= _ENOUGH and own < _MINOR * others)

    def is_attested(self, children: tuple[str, ...], category: str) -> bool:
        """Whether some phrase of the category had just these children."""
        return self._counted(category).phrases < _ENOUGH or children in self._grammar.categories[category].productions

    def _counted(self, name: str) -> _Counts:
        if name not in self._counts:
            category = self._grammar.categories.get(name)
            children, heads = Counter[str](), Counter[str]()
            for labels, count in category.productions.items() if category else ():
                children.update(dict.fromkeys(labels, count))
                heads[labels[self._grammar.view.tagset.head(name, labels)]] += count
            self._counts[name] = _Counts(children, heads, heads.total())
        return self._counts[name]
