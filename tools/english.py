"""The training set of `english`: MASC and CRAFT, without their slips and their page layout."""

from collections import Counter
from pathlib import Path

import pgsolver
from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_LEAST_USES = 40  # A rarer label is a slip, such as a tag put over a phrase. Its trees are left out.
_LAYOUT = ("CAPTION", "HEADING", "TITLE")
_CLAUSES = ("S", "SINV", "SQ", "SBARQ", "FRAG")


def trees(corpora: Path) -> list[Tree]:
    view = View(load_tagset("penn"))
    found = [
        view.tree(each.tree) for each in pgsolver.read(corpora / "masc/train", corpora / "craft/train") if each.tree
    ]
    uses = Counter(label for tree in found for label in _labels(tree))
    return [
        tree.fold(_without_layout)
        for tree in found
        if tree.children and min(map(uses.get, _labels(tree))) >= _LEAST_USES
    ]


def _labels(tree: Tree) -> list[tuple[str, bool]]:
    return [(node.label, bool(node.children)) for node in tree.walk()]


def _without_layout(node: Tree, children: list[Tree]) -> Tree:
    """Nothing in a clause shows that it stood in a caption, so a parser that learned such labels would guess them."""
    kept: list[Tree] = []
    for child in children:
        wraps_clause = child.label in _LAYOUT and any(each.label in _CLAUSES for each in child.children)
        kept += child.children if wraps_clause else [child]
    return Tree(node.label, kept, node.word, node.kind)
