"""Dependency trees, with everything that a CoNLL-U sentence holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Token(NamedTuple):
    """One word. `head` counts words from 1, with 0 for the root and None where the sentence is not parsed."""

    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    features: str = "_"
    head: int | None = None
    relation: str = "_"
    enhanced: str = "_"
    misc: str = "_"


@dataclass(frozen=True, slots=True)
class DependencyTree:
    """`other_lines` are comments, multiword tokens and empty nodes, each after the number of words before it."""

    tokens: tuple[Token, ...]
    other_lines: tuple[tuple[int, str], ...] = ()
