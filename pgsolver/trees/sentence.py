"""A tree with its place in a corpus."""

from __future__ import annotations

from dataclasses import dataclass

from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.tree import Tree


@dataclass(frozen=True, slots=True)
class Sentence:
    """`number` counts from 1 over the whole corpus. A failed parse, or a skipped bad tree, has a number and no tree.

    `identifier` is the name that the file gives the sentence. A sentence of a dependency treebank keeps its
    `dependencies`, and its `tree` shows each head with its dependents as a phrase.
    """

    tree: Tree | None
    number: int = 1
    file: str | None = None
    line: int | None = None
    identifier: str | None = None
    dependencies: DependencyTree | None = None

    @property
    def address(self) -> str:
        """Where to find the sentence: ``file:line``, as editors understand it."""
        if self.file is None:
            return f"sentence {self.number}"
        return self.file if self.line is None else f"{self.file}:{self.line}"
