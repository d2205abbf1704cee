"""A match among the words around it."""

from collections.abc import Sequence

from pgsolver.trees.nodes import Node

_CONTEXT = 4  # This many words are shown on either side.
_WORDS = 7  # This many are shown of a child, or between two children.


def abridged(items: Sequence[str], most: int = _WORDS) -> Sequence[str]:
    """The two ends, since that is where a phrase meets its neighbours."""
    return items if len(items) <= most else [*items[: most // 2], "…", *items[-(most // 2) :]]


def around(words: Sequence[str], start: int, end: int, context: int = _CONTEXT) -> tuple[list[str], list[str]]:
    """The few words before a span, and those after it."""
    before = ["…"] * (start > context) + list(words[max(start - context, 0) : start])
    return before, list(words[end : end + context]) + ["…"] * (end + context < len(words))


def concordance_line(words: Sequence[str], node: Node | None, concerned: Sequence[int]) -> str:
    """Between ⟦ and ⟧ stands each child concerned, or the whole match if none is."""
    if node is None:
        return " ".join(abridged(words, 3 * _WORDS))
    marked = sorted((node.children[place] for place in concerned), key=lambda child: child.start) or [node]
    parts: list[str] = []
    position = marked[0].start
    for each in marked:
        # Where branches cross, one child may lie within the span of another.
        if each.end > position or each is marked[0]:
            inside = abridged(words[max(each.start, position) : each.end])
            parts += *abridged(words[position : each.start]), f"⟦{' '.join(inside)}⟧"
            position = each.end
    before, after = around(words, marked[0].start, position)
    return " ".join([*before, *parts, *after])
