"""Trees as tables of parent links, which is how TIGER-XML and the export format let branches cross."""

from collections.abc import Mapping
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import Element
from pgsolver.formats.treebanks.entries import build_tree, shown
from pgsolver.trees.tree import WRAPPERS, Tree
from pgsolver.trees.view import View

_VIEW = View()


class Linked(NamedTuple):
    """A word or a phrase that names its parent, or None at the top; `function` is the label of that edge.

    A phrase that was read from XML has its `element`.
    """

    label: str
    word: str | None
    parent: str | None
    function: str
    element: Element | None = None


def tree_from_links(nodes: Mapping[str, Linked], always_wrap: bool) -> Tree | None:
    """`nodes` are by identifier, the words in sentence order. Children are ordered by their first word."""
    below = _children(nodes)
    if not below:
        return None
    tops = below[None]
    wrappers = [top for top in tops if top and nodes[top].word is None and nodes[top].label in WRAPPERS]
    root = tops[0] if len(tops) == 1 and not always_wrap else None
    if len(wrappers) == 1:
        root = wrappers[0]
        adopted = {top: nodes[top]._replace(parent=root) for top in tops if top and top != root}
        below = _children({**nodes, **adopted})
    words = [key for key, node in nodes.items() if node.word is not None and node.label != "-NONE-"]
    positions = {key: position for position, key in enumerate(words)}

    def make(key: str | None, children: list[Tree]) -> Tree:
        if key is None:
            return Tree("VROOT", children)
        label, word, _, function, element = nodes[key]
        if word is not None:
            return Tree(label, (), word, position=positions.get(key))
        phrase = Tree(f"{label}-{function}" if function.strip("-") else label, children)
        if element is not None:
            element.tree = phrase
        return phrase

    tree = build_tree(root, lambda key: below.get(key, ()), make)
    found = [node.position for node in tree.walk() if node.position is not None]
    if found != sorted(found):
        return tree
    positions.clear()  # Words have positions only where branches cross.
    return build_tree(root, lambda key: below.get(key, ()), make)


def _children(nodes: Mapping[str, Linked]) -> dict[str | None, list[str | None]]:
    """Climbing from each word in turn meets every phrase's children in the order of their first words."""
    below: dict[str | None, list[str | None]] = {}
    reached: dict[str, str] = {}
    for word in (key for key, node in nodes.items() if node.word is not None):
        key: str | None = word
        while key is not None and key not in reached:
            reached[key] = word
            parent = nodes[key].parent
            if parent is not None and (parent not in nodes or nodes[parent].word is not None):
                raise PgsolverError(f"there is no phrase {shown(parent)}")
            below.setdefault(parent, []).append(key)
            key = parent
        if key is not None and reached[key] == word:
            raise PgsolverError(f"the phrase {shown(key)} contains itself")
    for key, node in nodes.items():
        if below and key not in reached:
            raise PgsolverError(f"the phrase {shown(key)} ({shown(node.label)}) has no word")
    return below


def links_of(tree: Tree | None) -> dict[str, Linked]:
    """The words, then the phrases, numbered from 500; without the wrapper, empty elements and metadata."""
    if tree is None:
        return {}
    _, phrases, words = _VIEW.normalise(tree)
    keys = {word: str(number) for number, word in enumerate(words, 1)}
    keys |= {phrase: str(number) for number, phrase in enumerate(phrases, max(500, len(words) + 1))}
    parents = {child: keys[phrase] for phrase in phrases for child in phrase.children}
    links = {}
    for node, key in keys.items():
        label, _, function = node.source.label.partition("-")
        if not (node.children and label and function.strip("-")) or "##" in label:
            label, function = node.source.label, "--"
        links[key] = Linked(label, node.source.word, parents.get(node), function)
    return links
