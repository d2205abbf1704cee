"""Normalisation: the view that a grammar has of a tree. The tree itself is never changed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

from pgsolver.trees.kinds import DEPENDENCIES, PHRASE_STRUCTURE, TreeKind
from pgsolver.trees.labels.mapping import Mapping
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.tree import EMPTY, PHRASE, WORD, WRAPPERS, Tree
from pgsolver.trees.walks import percolated

T = TypeVar("T")
Features = tuple[tuple[str, str], ...]

_CACHE = 1 << 16


@dataclass(frozen=True)
class View:
    """How trees are normalised before they meet a grammar.

    With a `mapping` the trees are in another tagset, and each label is seen as its most usual reading.
    """

    tagset: Tagset = field(default_factory=lambda: Tagset("generic"))
    granularity: str = "default"
    keep_empty: bool = False
    mapping: Mapping | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return View, (self.tagset, self.granularity, self.keep_empty, self.mapping)  # without the caches

    @cached_property
    def kind(self) -> TreeKind:
        return DEPENDENCIES if self.tagset.dependencies else PHRASE_STRUCTURE

    def category(self, node: Node) -> str:
        """The label of a word or a phrase, less its relation in a dependency tree."""
        return self.kind.category(node, self.category_label)

    def through(self, mapping: Mapping | None) -> View:
        return self if mapping is None else replace(self, mapping=mapping)

    def readings(self, label: str) -> tuple[str, ...]:
        """What a tree's label may be in the view's tagset, before projection."""
        return (self.mapping and self.mapping.readings(label)) or (label,)

    @cached_property
    def phrase_label(self) -> Callable[[str], str]:
        return self._on_first_reading(partial(self.tagset.project, granularity=self.granularity, phrase=True))

    @cached_property
    def tag_label(self) -> Callable[[str], str]:
        return self._on_first_reading(partial(self.tagset.project, granularity=self.granularity, phrase=False))

    @cached_property
    def category_label(self) -> Callable[[str], str]:
        """A phrase's category is its label, except in a dependency tree, where it is the head's part of speech."""
        return self._on_first_reading(partial(self.tagset.category, granularity=self.granularity))

    @cached_property
    def tag_features(self) -> Callable[[str], Features]:
        def features(tag: str) -> Features:
            # A list of values, such as Fem,Masc, leaves the feature open.
            return tuple(sorted(pair for pair in self.all_features(tag).items() if "," not in pair[1]))

        return lru_cache(_CACHE)(features)

    @cached_property
    def all_features(self) -> Callable[[str], dict[str, str]]:
        """A tag's features by their names in lower case, those with a list of values among them."""

        def features(tag: str) -> dict[str, str]:
            return {name.lower(): value for name, value in self.tagset.features(tag, phrase=False).items()}

        return self._on_first_reading(features)

    @cached_property
    def functions(self) -> Callable[[str], tuple[str, ...]]:
        """A label's function tags; in a dependency tree, its relation with and without the subtype."""
        return self._on_first_reading(lambda label: self.kind.functions(label, self.tagset.hierarchy))

    def _on_first_reading(self, compute: Callable[[str], T]) -> Callable[[str], T]:
        return lru_cache(_CACHE)(lambda label: compute(self.readings(label)[0]))

    @cached_property
    def _head(self) -> Callable[[str, tuple[str, ...]], int]:
        def head(label: str, children: tuple[str, ...]) -> int:
            return self.tagset.head(self.readings(label)[0], tuple(self.readings(child)[0] for child in children))

        return lru_cache(_CACHE)(head)

    def head(self, phrase: Node) -> int:
        """The index of the head child. Head rules see the original labels, since some ask for a function tag."""
        if len(phrase.children) == 1:
            return 0
        return self._head(phrase.source.label, tuple([child.source.label for child in phrase.children]))

    def head_words(self, normalised: Normalised) -> dict[Node, Node]:
        """The word that heads each phrase."""
        return percolated(normalised.phrases, lambda phrase: phrase.children[self.head(phrase)])

    def normalise(self, tree: Tree) -> Normalised:
        phrase_label, tag_label, keep_empty = self.phrase_label, self.tag_label, self.keep_empty
        phrases: list[Node] = []
        words: list[Node] = []
        # Tree.fold, unrolled: this loop is the inner loop of every corpus command.
        stack: list[tuple[Tree, Iterator[Tree], list[Node]]] = []
        parent, pending = tree, iter(_unwrap(tree))
        siblings: list[Node] = []
        while True:
            for child in pending:
                kind = child.kind
                if kind is WORD:
                    start = len(words)
                    word = Node(tag_label(child.label), (), start, start + 1, child)
                    words.append(word)
                    siblings.append(word)
                elif kind is PHRASE:
                    stack.append((parent, pending, siblings))
                    parent, pending, siblings = child, iter(child.children), []
                    break
                elif kind is EMPTY and keep_empty:
                    # The historical corpora write an empty element directly under its phrase's label.
                    siblings.append(Node(phrase_label(child.label), (), len(words), len(words), child))
            else:
                if not stack:
                    break
                source, children = parent, siblings
                parent, pending, siblings = stack.pop()
                if children:
                    phrase = Node(phrase_label(source.label), tuple(children), children[0].start, len(words), source)
                    phrases.append(phrase)
                    siblings.append(phrase)
        if words and words[0].source.position is not None:
            _restore_word_order(phrases, words)
        return Normalised(siblings, phrases, words)

    def tree(self, tree: Tree) -> Tree:
        """The normalised tree as a tree of its own, under a ``TOP`` wrapper."""
        normalised = self.normalise(tree)
        built: dict[Node, Tree] = {}

        def copy(node: Node) -> Tree:
            source = node.source
            return built.pop(node) if node.children else Tree(node.label, (), source.word, source.kind, source.position)

        for phrase in normalised.phrases:
            built[phrase] = Tree(phrase.label, map(copy, phrase.children))
        return Tree("TOP", map(copy, normalised.roots))


def _unwrap(tree: Tree) -> tuple[Tree, ...]:
    roots: tuple[Tree, ...] = (tree,)
    while len(roots) == 1 and roots[0].kind is PHRASE and roots[0].label in WRAPPERS:
        roots = roots[0].children
    return roots


def _restore_word_order(phrases: list[Node], words: list[Node]) -> None:
    """Where branches cross, a phrase's span runs from its first word to its last."""
    words.sort(key=lambda word: word.source.position or 0)
    for start, word in enumerate(words):
        word.start, word.end = start, start + 1
    for phrase in phrases:
        phrase.start = min(child.start for child in phrase.children)
        phrase.end = max(child.end for child in phrase.children)
