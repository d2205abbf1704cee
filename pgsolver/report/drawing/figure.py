"""What a drawing shows: a tree, with its violations and the nodes to point out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pgsolver.grammar.analysis import Phrase
from pgsolver.grammar.properties import OBLIGATION, SET_TYPES, Property
from pgsolver.report.text import direction
from pgsolver.tasks.reporting.differences import Unmatched
from pgsolver.trees.kinds import DEPENDENCIES
from pgsolver.trees.nodes import Node
from pgsolver.trees.walks import preorder

_FEATURES = re.compile("(?<=.)##.*##")
MOST_MARKS = 4  # on one phrase: under the wrong tagset a phrase can violate dozens of properties


class Mark(NamedTuple):
    """A violation among some `children` of a phrase. `number` is its place among the sentence's violations."""

    phrase: Node
    children: tuple[Node, ...]
    text: str
    number: int


@dataclass(frozen=True)
class Figure:
    """`phrases` numbers those that a page lets its reader choose. With `as_filed`, labels are the file's own."""

    roots: Sequence[Node]
    marks: Sequence[Mark] = ()
    differing: Unmatched = field(default_factory=Unmatched)
    phrases: Mapping[Node, int] = field(default_factory=dict)
    as_filed: bool = False

    def nodes(self) -> list[Node]:
        """Parents before their children."""
        return list(preorder(self.roots))

    def leaves(self) -> list[Node]:
        return sorted((node for node in self.nodes() if not node.children), key=lambda leaf: (leaf.start, leaf.end))

    def label(self, node: Node) -> str:
        """Features such as ``##Number=Sing##`` would be wider than the tree."""
        return _FEATURES.sub("", node.source.label) if self.as_filed else node.label

    @property
    def has_dependencies(self) -> bool:
        """Whether it has the shape that `to_phrases` gives a dependency tree."""
        return bool(self.roots) and all(
            head_child(node) if node.children else node.source.position is not None and "/" in node.source.label
            for node in self.nodes()
        )


def head_child(phrase: Node) -> Node | None:
    return next((child for child in phrase.children if DEPENDENCIES.is_head(child.source.label)), None)


def runs_right_to_left(words: Iterable[str]) -> bool:
    """By most of the words that have a direction."""
    directions = [direction(word) for word in words]
    return directions.count("rtl") > directions.count("ltr")


def marks_of(phrases: Iterable[Phrase]) -> list[Mark]:
    """Of each phrase's violations, the heaviest few; the last of those says how many more there are."""
    marks: list[Mark] = []
    before = 0
    for phrase in phrases:
        violated = sorted(enumerate(phrase.violated, before), key=lambda pair: -pair[1].weight)
        marks += [_mark(phrase, prop, number) for number, prop in violated[:MOST_MARKS]]
        if len(violated) > MOST_MARKS:
            marks[-1] = marks[-1]._replace(text=f"{marks[-1].text}, and {len(violated) - MOST_MARKS} more")
        before += len(violated)
    return marks


def short_formula(prop: Property) -> str:
    """A category has one property of each type that names a set, so the type alone tells which."""
    return prop.type.value if prop.type in SET_TYPES else prop.formula


def _mark(phrase: Phrase, prop: Property, number: int) -> Mark:
    children = phrase.node.children
    concerned = children if prop.type is OBLIGATION else tuple(children[place] for place in phrase.concerned(prop))
    return Mark(phrase.node, concerned or children, short_formula(prop), number)
