"""Labelled spans with scores: what every source supplies and the solver chooses among."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.trees.tree import PHRASE, WORD, WRAPPERS, Tree

Span = tuple[int, int]


class Place(NamedTuple):
    start: int
    end: int
    level: int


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

    @property
    def span(self) -> Span:
        return self.start, self.end

    @property
    def place(self) -> Place:
        """What rivals have in common: a tree has at most one candidate in each place."""
        return Place(self.start, self.end, self.level)

    @property
    def bracket(self) -> tuple[str, int, int]:
        """All that shows of the candidate in a tree."""
        return self.label, self.start, self.end


@dataclass(frozen=True, slots=True)
class Candidates:
    """What a source proposes for one sentence.

    `spans` has at least one tag for every word. `best` is the source's own tree, a subset of `spans`.
    `backed_off` says that the model did not cover the sentence and a cruder method stood in.
    `notes` are named figures about the source's work, such as the samples that it drew.
    """

    words: tuple[str, ...]
    spans: tuple[Candidate, ...]
    best: tuple[Candidate, ...]
    backed_off: bool = False
    notes: tuple[tuple[str, bool | float], ...] = ()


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


def chains_of(spans: Iterable[Candidate]) -> dict[Span, tuple[str, ...]]:
    """The labels of the phrases over each span, the lowest first. Children must come before their parents."""
    chains: dict[Span, tuple[str, ...]] = {}
    for span in spans:
        if span.level:
            chains[span.span] = *chains.get(span.span, ()), span.label
    return chains


def cross(one: Span, other: Span) -> bool:
    """Whether they overlap with neither inside the other."""
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]


def phrases_of(chosen: Iterable[Candidate]) -> list[tuple[Candidate, list[Candidate]]]:
    """Each phrase of a tree of candidates with its children, inner phrases first."""
    phrases = []
    tops: list[Candidate] = []
    for span in sorted(chosen, key=bottom_up):
        first = len(tops)
        while first and tops[first - 1].start >= span.start:
            first -= 1
        if span.level:
            phrases.append((span, tops[first:]))
        tops[first:] = [span]
    return phrases


def bottom_up(span: Candidate) -> tuple[int, int, int]:
    """A sort key that puts children before their parent, and siblings from left to right."""
    return span.end, -span.start, span.level


def shifted(spans: Iterable[Candidate], offset: int) -> list[Candidate]:
    """The same candidates, `offset` words further on."""
    if not offset:
        return list(spans)
    return [span._replace(start=span.start + offset, end=span.end + offset) for span in spans]


def tree_of(words: Sequence[str], chosen: Iterable[Candidate]) -> Tree:
    """The tree, under a ``TOP`` wrapper, of candidates that do not cross and tag every word once."""
    spans = sorted(chosen, key=bottom_up)
    built = {span: Tree(span.label, word=words[span.start], kind=WORD) for span in spans if not span.level}
    for phrase, children in phrases_of(spans):
        built[phrase] = Tree(phrase.label, [built.pop(child) for child in children])
    return Tree("TOP", [built[span] for span in sorted(built, key=bottom_up)])
