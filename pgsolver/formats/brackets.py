"""Bracketed trees."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pgsolver.errors import PgsolverError
from pgsolver.trees.tree import Tree

_TOKEN = re.compile(r"\(\s*([^\s()]+)\s+([^\s()][^()]*?)\s*\)|\(\s*([^\s()]*)|\)", re.ASCII)


def scan(text: str) -> Iterator[tuple[Tree, int]]:
    stack: list[tuple[str, list[Tree]]] = []
    siblings: list[Tree] = []
    line, start = 1, 0
    for match in _TOKEN.finditer(text):
        tag, word, label = match.groups()
        if not stack:
            line += text.count("\n", start, match.start())
            start = match.start()
        if tag:
            siblings.append(Tree(tag, (), word))
        elif label is not None:
            stack.append((label, siblings))
            siblings = []
        elif stack:
            children = siblings
            label, siblings = stack.pop()
            siblings.append(Tree(label, children))
        if not stack and siblings:
            yield siblings.pop(), line


def parse_brackets(text: str) -> Tree:
    for tree, _ in scan(text):
        return tree
    raise PgsolverError("no tree found")


def to_brackets(tree: Tree) -> str:
    def show(node: Tree, parts: list[str]) -> str:
        inside = " ".join(parts) if node.word is None else node.word.replace("(", "-LRB-").replace(")", "-RRB-")
        return f"({node.label} {inside})"

    return tree.fold(show)
