"""Labelled spans with scores: what every source supplies and the solver chooses among."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.trees.tree import PHRASE, WORD, WRAPPERS, Tree


class Candidate(NamedTuple):
    """A constituent that may be chosen, over the words ``[start, end)``; `score` is its probability.

    `level` orders a unary chain: a tag is at 0, phrases at 1 and up, and over one span a higher level dominates a
    lower one. Levels need not be consecutive. Two candidates with the same span and level exclude each other.
    """

    label: str
    start: int
    end: int
    level: int
    score: float = 1.0


@dataclass(frozen=True, slots=True)
class Candidates:
    """What a source proposes for one sentence.

    `spans` has at least one tag for every word. `best` is the source's own tree, a subset of `spans`.
    `backed_off` says that the model did not cover the sentence and a cruder method stood in.
    """

    words: tuple[str, ...]
    spans: tuple[Candidate, ...]
    best: tuple[Candidate, ...]
    backed_off: bool = False


def spans_of(tree: Tree) -> list[Candidate]:
    """The constituents of a normalised tree, children before parents. An outer wrapper is not one."""
    spans: list[Candidate] = []
    position = 0

    def visit(node: Tree, children: list[Candidate | None]) -> Candidate | None:
        nonlocal position
        below = [child for child in children if child]
        if node.kind is WORD:
            position += 1
            spans.append(Candidate(node.label, position - 1, position, 0))
        elif node.kind is PHRASE and below and not (node is tree and node.label in WRAPPERS):
            level = below[0].level + 1 if len(below) == 1 else 1
            spans.append(Candidate(node.label, below[0].start, below[-1].end, level))
        else:
            return None
        return spans[-1]

    tree.fold(visit)
    return spans


def tree_of(words: Sequence[str], chosen: Iterable[Candidate]) -> Tree:
    """The tree, under a ``TOP`` wrapper, of candidates that do not cross and tag every word once."""
    built: list[tuple[int, Tree]] = []
    for span in sorted(chosen, key=lambda span: (span.end, -span.start, span.level)):
        if span.level == 0:
            built.append((span.start, Tree(span.label, word=words[span.start], kind=WORD)))
            continue
        first = len(built)
        while first and built[first - 1][0] >= span.start:
            first -= 1
        built[first:] = [(span.start, Tree(span.label, [tree for _, tree in built[first:]]))]
    return Tree("TOP", [tree for _, tree in built])
