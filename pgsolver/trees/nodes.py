"""A tree as a grammar sees it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.trees.tree import Tree


@dataclass(slots=True, eq=False)
class Node:
    """A phrase or a word as the grammar sees it, over the words ``[start, end)``; `source` is the original node."""

    label: str
    children: tuple[Node, ...]
    start: int
    end: int
    source: Tree


class Normalised(NamedTuple):
    """`phrases` come children first; `words` are in sentence order, without empty elements."""

    roots: list[Node]
    phrases: list[Node]
    words: list[Node]
