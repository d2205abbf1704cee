"""Trees drawn in a terminal, a node to a line.

Words come last on their line, so that no script, however wide and whichever way it runs, can upset the columns.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from operator import attrgetter

from pgsolver.report.text import fenced, printable, shortened, width
from pgsolver.trees.view import Node

MARK = "◀"


def phrase_outline(phrase: Node, name: str, words: Sequence[str], marked: Collection[int] = ()) -> Iterator[str]:
    """A phrase and its children, with a mark on those at the given places."""
    rows = [(name, "", "")]
    for place, child in enumerate(phrase.children):
        branch = "└─ " if place == len(phrase.children) - 1 else "├─ "
        rows.append((branch + child.label, MARK if place in marked else " ", " ".join(words[child.start : child.end])))
    return _aligned(rows)


def tree_outline(
    roots: Sequence[Node], marked: Collection[Node] = (), label: Callable[[Node], str] = attrgetter("label")
) -> Iterator[str]:
    rows = []
    stack = [(root, "", "") for root in roots[::-1]]
    while stack:
        node, branch, trunk = stack.pop()
        rows.append((branch + label(node), MARK if node in marked else " ", node.source.word or ""))
        for place, child in enumerate(node.children[::-1]):
            stack.append((child, trunk + ("├─ " if place else "└─ "), trunk + ("│  " if place else "   ")))
    return _aligned(rows)


def _aligned(rows: list[tuple[str, str, str]]) -> Iterator[str]:
    labels = [fenced(printable(label)) for label, _, _ in rows]
    room = max(map(width, labels), default=0)
    for label, (_, mark, words) in zip(labels, rows, strict=True):
        yield f"{label}{' ' * (room - width(label))} {mark} {fenced(printable(shortened(words, 70)))}".rstrip()
