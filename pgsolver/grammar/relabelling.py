"""The labels that a repair may give to a node or to a new child, and which of them it should prefer."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from pgsolver.grammar.grammar import Grammar
from pgsolver.trees.edits import INFLECT, RELABEL, EditKind
from pgsolver.trees.labels.inflection import inflect
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import Features, View

_RAREST = 30
_MOST_FEATURES_CHANGED = 2


class Variant(NamedTuple):
    """One form that a node may take in a repair: its `label` as a tree would have it, and what the grammar then sees.

    `size` counts the edits that it takes, of the given `kind`; `cost` ranks variants of the same size.
    """

    label: str
    seen: str
    category: str
    features: Features = ()
    kind: EditKind | None = None
    size: int = 0
    cost: int = 0


class Relabelling:
    """`readings` gives what a tag may be in the grammar without any edit."""

    def __init__(self, grammar: Grammar, view: View, readings: Callable[[str], tuple[str, ...]]) -> None:
        self.grammar = grammar
        self.view = view
        self._readings = readings
        self._kind = view.kind

    @cached_property
    def label_costs(self) -> dict[str, int]:
        """The labels that an edit may bring in, each with a cost that grows with its rarity."""
        labels = [label for label in self.grammar.labels if label != "-NONE-" and not self._kind.is_head(label)]
        return {label: min(rank, _RAREST) for rank, label in enumerate(labels)}

    def is_phrase(self, label: str) -> bool:
        """Whether a new child with this label must be a phrase. In a dependency tree a single word will do."""
        return label in self.grammar.categories and not self._kind.words_are_phrases

    def is_anchored(self, node: Node) -> bool:
        """The head word of a dependency phrase can neither leave it nor change its part of speech."""
        return self._kind.is_head(node.source.label)

    def tree_label(self, seen: str, old: str = "X/dep") -> str:
        """A label that the grammar sees as `seen`. What the grammar does not see of a dependent stays as in `old`."""
        return self._kind.tree_label(seen, old, self.view.tag_label)

    def variants(self, node: Node, others: Sequence[Node]) -> list[Variant]:
        """What a node may become, beginning with what it is. It may take on feature values of the `others`."""
        if node.children:
            return [self._by_function(each, node, len(others)) for each in self._of_phrase(node)]
        label = node.source.label
        features = self._features(label)
        if node.start == node.end:  # an empty element
            return [Variant(label, node.label, node.label)]
        readings = dict.fromkeys((node.label, *self._readings(label)))
        unchanged = [Variant(label, seen, seen, features, cost=min(rank, 1)) for rank, seen in enumerate(readings)]
        retagged = [
            self._by_function(each, node, len(others)) for each in self._retagged(node) if each.seen not in readings
        ]
        return [*unchanged, *retagged, *self._inflected(node, others)]

    def _by_function(self, variant: Variant, node: Node, length: int) -> Variant:
        """An object is a likelier slip for a subject than an oblique is. Of two subjects, the first is the real one."""
        if variant.kind is None or not self._kind.marks_heads:
            return variant
        unlike = 0 if self._kind.are_akin(node.source.label, variant.label) else _RAREST
        return variant._replace(cost=variant.cost + unlike + _RAREST * (length - node.start) // (2 * length))

    def _of_phrase(self, phrase: Node) -> Iterator[Variant]:
        label = phrase.source.label
        category = self.view.category_label(label)
        yield Variant(label, phrase.label, category)
        for seen, cost in self.label_costs.items():
            if seen == phrase.label:
                continue
            if self.is_phrase(seen):
                yield Variant(seen, seen, seen, (), RELABEL, 1, cost)
            elif (
                self._kind.words_are_phrases
                and self.view.category_label(new := self.tree_label(seen, label)) == category
            ):
                yield Variant(new, seen, category, (), RELABEL, 1, cost)

    def _retagged(self, word: Node) -> Iterator[Variant]:
        if self.is_anchored(word):
            return
        old, is_punctuation = word.source.label, self.view.tagset.is_punctuation
        for seen, cost in self.label_costs.items():
            if not self.is_phrase(seen):
                label = self.tree_label(seen, old)
                # NNS for NN is a likelier slip than VBZ, and either is likelier than a comma.
                unlike = 0 if seen[:2] == word.label[:2] else _RAREST
                unlike += 10 * _RAREST * (is_punctuation(label) != is_punctuation(word.label))
                yield Variant(label, seen, seen, self._features(label), RELABEL, 1, cost + unlike)

    def _inflected(self, word: Node, others: Sequence[Node]) -> Iterator[Variant]:
        own = dict(self._features(word.source.label))
        values: dict[str, dict[str, None]] = {}
        for other in others if own else ():
            for feature, value in self._features(other.source.label):
                if own.get(feature, value) != value:
                    values.setdefault(feature, {})[value] = None
        for size in range(1, _MOST_FEATURES_CHANGED + 1):
            for features in combinations(values, size):
                for chosen in product(*(values[feature] for feature in features)):
                    label: str | None = self.view.readings(word.source.label)[0]
                    for feature, value in zip(features, chosen, strict=True):
                        label = label and inflect(self.view.tagset, label, feature, value)
                    if label:
                        seen = self.view.tag_label(label)
                        yield Variant(label, seen, seen, self._features(label), INFLECT, size)

    def _features(self, tag: str) -> Features:
        named = self.grammar.features
        return tuple(pair for pair in self.view.tag_features(tag) if pair[0] in named) if named else ()
