"""Edits to a tree, and the tree that they give. All are relative to the original, so their order does not matter."""

import enum
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.tree import PHRASE, WORD, Tree
from pgsolver.trees.walks import postorder

PLACEHOLDER = "…"  # the word of an inserted child


class EditKind(enum.StrEnum):
    RELABEL = "relabel"
    INFLECT = "inflect"
    REATTACH = "reattach"
    MOVE = "move"
    INSERT = "insert"
    DELETE = "delete"


RELABEL, INFLECT, REATTACH, MOVE, INSERT, DELETE = EditKind


@dataclass(frozen=True)
class Edit:
    """One edit of the node `label` over `span`, as they were before it; an inserted node has an empty span.

    `to` is the new label or feature values, or the label of the phrase that the node ends up in.
    """

    kind: EditKind
    label: str
    span: tuple[int, int]
    to: str | None
    description: str

    def __str__(self) -> str:
        return self.description


@dataclass(frozen=True, slots=True)
class Change:
    """An edit of `node`, which is None for an insertion of the tree `inserted`.

    A node that is relabelled or inflected takes `label`. One that arrives in the phrase `target` stands before the
    original child numbered `gap`; `rank` orders those that arrive in the same gap.
    """

    kind: EditKind
    node: Node | None
    label: str = ""
    target: Node | None = None
    gap: int = 0
    rank: int = 0
    inserted: Tree | None = None


class Edited:
    """The `tree` with changes applied. Labels, empty elements and metadata that were not touched stay as they were."""

    def __init__(self, tree: Tree, normalised: Normalised, changes: Sequence[Change]) -> None:
        self._labels = {c.node: c.label for c in changes if c.kind in (RELABEL, INFLECT)}
        self._gone = {c.node for c in changes if c.kind in (REATTACH, MOVE, DELETE)}
        self._displaced = {c.node for c in changes if c.kind is MOVE}
        self._arrivals: dict[Node, list[Change]] = defaultdict(list)
        for change in sorted(changes, key=lambda change: change.rank):
            if change.target is not None:
                self._arrivals[change.target].append(change)
        self._built: dict[Node, Tree] = {}
        for node in postorder(normalised.roots, self._new_children):
            self._built[node] = self._rebuild(node)
        self._origins = {id(built): node for node, built in self._built.items()}
        self.tree = self._wrapped(tree, normalised.roots)
        self._crosses = any(word.source.position is not None for word in normalised.words)

    def origin(self, tree: Tree) -> Node | None:
        """The original node that a node of the edited tree stands for; None if it was inserted."""
        return self._origins.get(id(tree))

    def in_word_order(self) -> Tree:
        """The edited tree with the positions that a tree with crossing branches needs.

        Words keep their order, except that moved and inserted ones follow the word before them in the tree.
        """
        if not self._crosses:
            return self.tree
        moved = {id(node) for top in self._displaced if top in self._built for node in self._built[top].walk()}
        keys: list[tuple[int, int]] = []
        for leaf in (node for node in self.tree.walk() if node.kind is WORD):
            origin = self.origin(leaf)
            anchor = origin.start if origin and id(leaf) not in moved else keys[-1][0] if keys else -1
            keys.append((anchor, len(keys)))
        places = dict(zip((rank for _, rank in sorted(keys)), count()))
        ranks = count()

        def placed(node: Tree, children: list[Tree]) -> Tree:
            return Tree(node.label, children, node.word, node.kind, places[next(ranks)] if node.kind is WORD else None)

        return self.tree.fold(placed)

    def _new_children(self, node: Node) -> list[Node]:
        arrived = [change.node for change in self._arrivals.get(node, ()) if change.node]
        return [child for child in node.children if child not in self._gone] + arrived

    def _rebuild(self, node: Node) -> Tree:
        source = node.source
        children: list[Tree] = []
        gap = 0
        for child in source.children:
            if gap == len(node.children) or child is not node.children[gap].source:
                children.append(child)  # not in the view
                continue
            children += self._arriving(node, gap)
            if node.children[gap] not in self._gone:
                children.append(self._built[node.children[gap]])
            gap += 1
            children += self._arriving(node, gap, early=True)
        children += self._arriving(node, gap)
        return Tree(self._labels.get(node, source.label), children, source.word, source.kind)

    def _arriving(self, phrase: Node, gap: int, early: bool = False) -> Iterator[Tree]:
        """What is raised from the child on the left comes `early`, so that it passes no empty element."""
        here = [change for change in self._arrivals.get(phrase, ()) if change.gap == gap]
        for change in here:
            is_raised = change.kind is REATTACH and gap > 0 and change.node in phrase.children[gap - 1].children
            if (is_raised and change is here[0]) == early:
                tree = self._built[change.node] if change.node else change.inserted
                assert tree is not None
                yield tree

    def _wrapped(self, tree: Tree, roots: list[Node]) -> Tree:
        wrappers = []
        while not any(tree is root.source for root in roots):
            wrappers.append(tree)
            if len(tree.children) > 1:
                break
            tree = tree.children[0]
        rebuilt = iter([self._built[root] for root in roots])
        sources = {id(root.source) for root in roots}
        children = [
            next(rebuilt) if id(top) in sources else top for top in (wrappers[-1].children if wrappers else [tree])
        ]
        for wrapper in reversed(wrappers):
            children = [Tree(wrapper.label, children, kind=PHRASE)]
        return children[0]
