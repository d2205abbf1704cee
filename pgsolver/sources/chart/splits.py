"""The annotations that split a grammar's symbols. None names a label, so all apply to any treebank."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache, partial

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.sources.chart.transforms import Binarise, Constituent, Constituents, Pipeline, Split
from pgsolver.trees.tree import EMPTY, PHRASE, Tree
from pgsolver.trees.walks import percolated

Values = Iterator[tuple[Constituent, str]]


def _parent(nodes: Constituents) -> Values:
    return ((child, node.label) for node in nodes for child in node.children if child.children)


def _tag_parent(nodes: Constituents) -> Values:
    return ((child, node.label) for node in nodes for child in node.children if not child.children)


def _grandparent(nodes: Constituents) -> Values:
    return ((low, node.label) for node in nodes for child in node.children for low in child.children)


def _phrases(nodes: Constituents) -> Constituents:
    return [node for node in nodes[:-1] if node.children]


def _heads(nodes: Constituents) -> dict[Constituent, Constituent]:
    """The word that heads each phrase but the root."""
    return percolated(_phrases(nodes), lambda node: node.children[node.head])


def _head_tag(nodes: Constituents) -> Values:
    return ((node, head.label) for node, head in _heads(nodes).items())


def _word(nodes: Constituents, frequent: Collection[str]) -> Values:
    return ((node, word) for node in nodes if not node.children and (word := node.word.lower()) in frequent)


def _head_word(nodes: Constituents, frequent: Collection[str], categories: Collection[str]) -> Values:
    for node, head in _heads(nodes).items():
        if (word := head.word.lower()) in frequent and (not categories or node.label in categories):
            yield node, word


def _function(nodes: Constituents) -> Values:
    return ((node, tags) for node in nodes if node.children and (tags := _function_tags(node.source.label)))


@lru_cache(4096)
def _function_tags(label: str) -> str:
    return "-".join(part for part in re.split("[-=]", label)[1:] if not part.isdigit())


def _gap(nodes: Constituents) -> Values:
    return ((node, "empty") for node in nodes if _has_empty_child(node))


def _has_empty_child(node: Constituent) -> bool:
    if len(node.source.children) <= len(node.children):
        return False
    kept = [child.source for child in node.children]
    lost = (child for child in node.source.children if not any(child is other for other in kept))
    return any(child.kind in (PHRASE, EMPTY) for child in lost)


def _unary(nodes: Constituents) -> Values:
    for node in nodes[:-1]:
        if len(node.children) == 1:
            yield node, "over"
            yield node.children[0], "under"


def _base(nodes: Constituents) -> Values:
    for node in nodes[:-1]:
        if node.children and not any(child.children for child in node.children):
            yield node, "tags"


def _recursion(nodes: Constituents) -> Values:
    for node in nodes[:-1]:
        if count := [child.label for child in node.children].count(node.label):
            yield node, "several" if count > 1 else "last" if node.children[-1].label == node.label else "one"


def _edge_tag(nodes: Constituents, side: int) -> Values:
    edges = percolated(_phrases(nodes), lambda node: node.children[side])
    return ((node, word.label) for node, word in edges.items())


def _length(nodes: Constituents) -> Values:
    lengths: dict[Constituent, int] = {}
    for node in nodes[:-1]:
        if node.children:
            lengths[node] = sum([lengths.get(child, 1) for child in node.children])
            yield node, str(min((lengths[node] - 1).bit_length(), 5))


# Parts of a phrase inherit these marks...
_BEFORE: dict[str, Callable[[Constituents], Values]] = {
    "parent": _parent,
    "tag-parent": _tag_parent,
    "grandparent": _grandparent,
    "head-tag": _head_tag,
    "function": _function,
    "gap": _gap,
    "unary": _unary,
    "base": _base,
    "recursion": _recursion,
}
# ...and get their own of these.
_AFTER: dict[str, Callable[[Constituents], Values]] = {
    "first-tag": partial(_edge_tag, side=0),
    "last-tag": partial(_edge_tag, side=-1),
    "length": _length,
}
NAMES = (*_BEFORE, "word", "head-word", *_AFTER)


def frequent_words(trees: Sequence[Tree], size: int) -> frozenset[str]:
    """The commonest words, in lower case."""
    counts = Counter(word.lower() for tree in trees for word, _ in tree.tagged())
    return frozenset(word for word, _ in counts.most_common(size))


def split_names(text: str) -> list[str]:
    """The names in a setting such as ``parent,head-tag``."""
    names = list(dict.fromkeys(text.replace(",", " ").split()))
    for name in names:
        if name not in NAMES:
            raise PgsolverError(f"unknown split {name!r}; {suggestion(name, NAMES)}")
    return names


def annotation(
    names: Collection[str], history: int = 0, frequent: Collection[str] = (), lexicalised: Collection[str] = ()
) -> Pipeline:
    """The named splits, and binarisation that remembers `history` sisters.

    Only `frequent` words are marked; as heads, only on the `lexicalised` categories, if any are named.
    """
    before = _BEFORE | {
        "word": partial(_word, frequent=frequent),
        "head-word": partial(_head_word, frequent=frequent, categories=lexicalised),
    }
    first, last = ([Split(name, splits[name]) for name in splits if name in names] for splits in (before, _AFTER))
    return Pipeline([*first, Binarise(history), *last])
