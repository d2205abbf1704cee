"""Walks over any kind of tree. None recurses, so depth is no limit."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import TypeVar

AnyNode = TypeVar("AnyNode")

_CHILDREN = attrgetter("children")


def preorder(
    roots: Sequence[AnyNode], children: Callable[[AnyNode], Sequence[AnyNode]] = _CHILDREN
) -> Iterator[AnyNode]:
    """Every node, parents before their children, from left to right."""
    stack = list(roots[::-1])
    while stack:
        yield (node := stack.pop())
        stack += children(node)[::-1]


def postorder(roots: Sequence[AnyNode], children: Callable[[AnyNode], Sequence[AnyNode]] = _CHILDREN) -> list[AnyNode]:
    """Every node, children before their parents, from left to right."""
    nodes, stack = [], list(roots)
    while stack:
        nodes.append(node := stack.pop())
        stack += children(node)
    return nodes[::-1]


def percolated(phrases: Iterable[AnyNode], child: Callable[[AnyNode], AnyNode]) -> dict[AnyNode, AnyNode]:
    """The leaf that each phrase reaches by always taking that `child`. Inner phrases must come first."""
    leaves: dict[AnyNode, AnyNode] = {}
    for phrase in phrases:
        below = child(phrase)
        leaves[phrase] = leaves.get(below, below)
    return leaves
