"""The phrases that one word projects: a stack of layers from the word outwards, each with some of its dependents."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.grammar.schemes.rules import Test
from pgsolver.grammar.schemes.words import Word
from pgsolver.trees.tree import Tree

CORE, ADJOIN, PHRASE, MERGE, COORDINATE, WRAP, FUNCTION = KINDS = (
    "core", "adjoin", "phrase", "merge", "coordinate", "wrap", "function",
)  # fmt: skip
_OPEN = (CORE, ADJOIN, PHRASE, MERGE)  # Any dependent can stand in these.


class Layer(NamedTuple):
    """`label` is that of a phrase, a function, or a coordination of unlike phrases. `when` says which words have it."""

    name: str
    kind: str
    label: str = ""
    when: Test | None = None


class Role(NamedTuple):
    """Where a dependent goes. With no `layer`, it goes with the next dependent further out, as a comma does.

    It `wraps` all that is nearer to the head in these phrases, the lowest first. A `bare` one has no phrase of its own.
    """

    layer: int | None = None
    function: str = ""
    wraps: Sequence[str] = ()
    bare: bool = False


class Projection(NamedTuple):
    """A word's highest phrase. It `is_flat` if it is the core, and holds only words."""

    tree: Tree
    is_flat: bool


@dataclass(eq=False)
class Member:
    """A dependent, as the trees that it adds to a layer."""

    word: Word
    role: Role
    trees: Sequence[Tree]
    layer: int

    @classmethod
    def of(cls, word: Word, role: Role, projection: Projection) -> Member:
        tree = projection.tree
        trees = tree.children if role.bare and projection.is_flat else [_with_function(tree, role.function)]
        return cls(word, role, trees, -1 if role.layer is None else role.layer)


def project(word: Word, leaf: Tree, category: str, members: list[Member], layers: Sequence[Layer]) -> Projection:
    """`members` are the word's dependents, in their order."""
    _nest([member for member in reversed(members) if member.word.is_before], layers)
    _nest([member for member in members if not member.word.is_before], layers)
    core = tree = _around(category, [leaf], [member for member in members if not member.layer])
    waiting: list[Member] = []
    for rank, layer in enumerate(layers[1:], 1):
        waiting = sorted([*waiting, *(own for own in members if own.layer == rank)], key=lambda own: own.word.place)
        if layer.when and not layer.when(word):
            continue
        if layer.kind == FUNCTION:
            tree = _with_function(tree, layer.label)
        elif (waiting or layer.kind == PHRASE) and (built := _built(layer, rank, tree, waiting)):
            tree, waiting = built, []
    return Projection(tree, tree is core and not any(child.children for child in core.children))


def _nest(side: list[Member], layers: Sequence[Layer]) -> None:
    """Brackets cannot cross, so the layers must rise from the head outwards. The nearest dependent comes first."""
    ceiling = outer = len(layers) - 1
    for member in reversed(side):
        # What stands between a preposition or an auxiliary and its head stays inside the phrase that they make.
        outer = member.layer = outer if member.layer < 0 else min(member.layer, ceiling)
        ceiling = member.layer if member.role.wraps else ceiling
    floor = 0
    for member in side:
        if member.layer < floor:
            member.layer = next(rank for rank in range(floor, len(layers)) if layers[rank].kind in _OPEN)
        floor = member.layer


def _built(layer: Layer, rank: int, inner: Tree, members: list[Member]) -> Tree | None:
    """None if nothing opens the layer. Its members then go to the next."""
    if layer.kind == PHRASE:
        return _around(layer.label, [inner], members)
    if layer.kind == MERGE:
        return _around(inner.label, inner.children, members)
    if layer.kind == ADJOIN:
        return _around(_category(inner), [inner], members)
    if layer.kind == WRAP:
        return _wrapped(inner, members)
    conjuncts = [tree for member in members if member.role.layer == rank for tree in member.trees]
    return _coordinated(inner, conjuncts, members, layer.label) if conjuncts else None


def _wrapped(inner: Tree, members: list[Member]) -> Tree | None:
    """Each wrapper takes the members that are nearer to the head than it. The outermost takes the rest too."""
    before = [member for member in reversed(members) if member.word.is_before]
    wrappers = [member for member in (*members[len(before) :], *before) if member.role.wraps]
    for wrapper in wrappers:
        side = before if wrapper.word.is_before else [member for member in members if not member.word.is_before]
        inside = side[: side.index(wrapper) + 1]
        own = [member for member in members if wrapper is wrappers[-1] or member in inside]
        members, before = ([member for member in row if member not in own] for row in (members, before))
        for label in wrapper.role.wraps:
            inner, own = _around(label, [inner], own), []
    return inner if wrappers else None


def _coordinated(first: Tree, conjuncts: list[Tree], members: list[Member], unlike: str) -> Tree:
    """Conjuncts of one word each stand bare."""
    is_alike = not unlike or all(_category(tree) == _category(first) for tree in conjuncts)
    tree = _around(_category(first) if is_alike else unlike, [first], members)
    if is_alike and all(len(own.children) == 1 and not own.children[0].children for own in (first, *conjuncts)):
        bare = {id(own): own.children[0] for own in (first, *conjuncts)}
        return Tree(tree.label, [bare.get(id(child), child) for child in tree.children])
    return tree


def _around(label: str, inner: Sequence[Tree], members: Sequence[Member]) -> Tree:
    before, after = (
        [own for member in members if member.word.is_before == side for own in member.trees] for side in (True, False)
    )
    return Tree(label, [*before, *inner, *after])


def _category(tree: Tree) -> str:
    return tree.label.partition("-")[0]


def _with_function(tree: Tree, function: str) -> Tree:
    return Tree(f"{tree.label}-{function}", tree.children) if function else tree
