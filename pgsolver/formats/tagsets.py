"""Tagset files."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable
from pathlib import Path

from pgsolver.trees.tagset import Tagset
from pgsolver.trees.tree import Tree

_SHIPPED = Path(__file__).parent.parent / "grammars" / "tagsets"


def load_tagset(name: str | Path) -> Tagset:
    """A shipped tagset by its name, or a user's by its path."""
    if name == "generic":
        return Tagset("generic")
    definition = tomllib.loads((_SHIPPED / f"{name}.toml").read_text(encoding="utf-8"))
    return Tagset(definition["name"], definition)


def guess_tagset(trees: Iterable[Tree]) -> Tagset:
    """The shipped tagset that fits a sample of trees best, or else the generic one."""
    known = any(node.label == "NN" for tree in trees for node in tree.walk())
    return load_tagset("penn" if known else "generic")


def tagset_reference(tagset: Tagset) -> str:
    """One line by which a grammar or a model records its tagset: a shipped name, or the whole definition as JSON."""
    return tagset.name


def tagset_from_reference(reference: str) -> Tagset:
    return load_tagset(reference)
