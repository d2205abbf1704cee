"""To and from `nltk.Tree`, where NLTK is installed."""

import sys
from typing import Any

from pgsolver.errors import PgsolverError
from pgsolver.trees.tree import Tree
from pgsolver.trees.walks import postorder


def is_nltk_tree(value: object) -> bool:
    # Whoever holds an NLTK tree has imported NLTK, which takes too long to import for the asking.
    module = sys.modules.get("nltk.tree")
    return module is not None and isinstance(value, module.Tree)


def from_nltk(tree: Any) -> Tree:
    """The same tree as ours. A (word, tag) leaf, as NLTK's chunkers give, is a tagged word."""
    built: dict[int, Tree] = {}
    for node in postorder([tree], lambda node: list(filter(is_nltk_tree, node))):
        label = str(node.label())
        if len(node) and all(isinstance(child, str) for child in node):
            built[id(node)] = Tree(label, word=" ".join(node))
        elif untagged := [child for child in node if not is_nltk_tree(child) and not isinstance(child, tuple)]:
            raise PgsolverError(f"the word {untagged[0]!r} under {label} has no tag")
        else:
            children = [
                Tree(child[1], word=child[0]) if isinstance(child, tuple) else built[id(child)] for child in node
            ]
            built[id(node)] = Tree(label, children)
    return built[id(tree)]


def to_nltk(tree: Tree) -> Any:
    """The same tree as an `nltk.Tree`."""
    try:
        from nltk.tree import Tree as NltkTree
    except ImportError:
        raise PgsolverError("this needs NLTK: pip install nltk") from None
    return tree.fold(lambda node, children: NltkTree(node.label, children if node.word is None else [node.word]))
