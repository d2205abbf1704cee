"""Trees drawn in a terminal, a node to a line.

Words come last on their line, so that no script, however wide and whichever way it runs, can upset the columns.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from operator import attrgetter

from pgsolver.report.text import fenced, printable, shortened, width
from pgsolver.trees.nodes import Node
from pgsolver.trees.walks import preorder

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
    # Each node has the branch that leads to it, and the trunk that runs on beside its children.
    lines = dict.fromkeys(roots, ("", ""))
    for node in preorder(roots):
        branch, trunk = lines[node]
        rows.append((branch + label(node), MARK if node in marked else " ", node.source.word or ""))
        lines |= dict.fromkeys(node.children[:-1], (trunk + "├─ ", trunk + "│  "))
        lines |= dict.fromkeys(node.children[-1:], (trunk + "└─ ", trunk + "   "))
    return _aligned(rows)


def _aligned(rows: list[tuple[str, str, str]]) -> Iterator[str]:
    labels = [fenced(printable(label)) for label, _, _ in rows]
    room = max(map(width, labels), default=0)
    for label, (_, mark, words) in zip(labels, rows, strict=True):
        yield f"{label}{' ' * (room - width(label))} {mark} {fenced(printable(shortened(words, 70)))}".rstrip()
