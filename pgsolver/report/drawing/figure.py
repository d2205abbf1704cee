"""What a drawing shows: a tree, with its violations and the nodes to point out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pgsolver.grammar.analysis import Phrase
from pgsolver.grammar.patterns import Pattern
from pgsolver.grammar.properties import AGREEMENT, OBLIGATION, SET_TYPES, Property
from pgsolver.report.text import direction, shortened
from pgsolver.tasks.reporting.differences import Unmatched
from pgsolver.trees.dependencies import Token, feature_values
from pgsolver.trees.kinds import DEPENDENCIES
from pgsolver.trees.nodes import Node
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.walks import preorder

_FEATURES = re.compile("(?<=.)##.*##")
_LONGEST_FORMULA = 48
_GLOSS = 18  # letters
MOST_MARKS = 4  # on one phrase: under the wrong tagset a phrase can violate dozens of properties


class Mark(NamedTuple):
    """A violation among some `children` of a phrase. `number` is its place among the sentence's violations.

    For an agreement, `features` has that of each child, as ``number=Sing``.
    """

    phrase: Node
    children: tuple[Node, ...]
    text: str
    number: int
    features: tuple[str, ...] = ()


class Gloss(NamedTuple):
    """Either may be empty."""

    transliteration: str
    meaning: str


@dataclass(frozen=True)
class Figure:
    """`phrases` numbers those that a page lets its reader choose. With `as_filed`, labels are the file's own.

    In a dependency tree, a word's `glosses` stand right under it, and its `notes` under its part of speech.
    """

    roots: Sequence[Node]
    marks: Sequence[Mark] = ()
    differing: Unmatched = field(default_factory=Unmatched)
    phrases: Mapping[Node, int] = field(default_factory=dict)
    as_filed: bool = False
    notes: Mapping[Node, Sequence[str]] = field(default_factory=dict)
    glosses: Mapping[Node, Gloss] = field(default_factory=dict)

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


def glosses_of(sentence: Sentence, words: Sequence[Node]) -> dict[Node, Gloss]:
    """From `Translit` and `Gloss` in MISC. Of a list of senses, the first is shown."""
    tokens = sentence.dependencies.tokens if sentence.dependencies else ()
    if [token.form for token in tokens] != [word.source.word for word in words]:
        return {}
    return dict(zip(words, map(_gloss, tokens), strict=True))


def _gloss(token: Token) -> Gloss:
    misc = feature_values(token.misc)
    spelt, meaning = misc.get("Translit", ""), misc.get("Gloss", "").split(",")[0].replace("_", " ")
    return Gloss("" if spelt == token.form else spelt, shortened(meaning, _GLOSS))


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
        marks += [mark_of(phrase, prop, number) for number, prop in violated[:MOST_MARKS]]
        if len(violated) > MOST_MARKS:
            marks[-1] = marks[-1]._replace(text=f"{marks[-1].text}, and {len(violated) - MOST_MARKS} more")
        before += len(violated)
    return marks


def short_formula(prop: Property) -> str:
    """A category has one property of each type that names a set, so the type alone tells which.

    Conditions are left out where they would be wider than the tree.
    """
    if prop.type in SET_TYPES:
        return prop.type.value
    if len(prop.formula) <= _LONGEST_FORMULA:
        return prop.formula
    source, target = (
        f"{Pattern(end.labels)}[…]" if isinstance(end, Pattern) and end.conditions else end
        for end in (prop.source, prop.target)
    )
    return replace(prop, source=source, target=target).formula


def mark_of(phrase: Phrase, prop: Property, number: int) -> Mark:
    children = phrase.node.children
    concerned = children if prop.type is OBLIGATION else tuple(children[place] for place in phrase.concerned(prop))
    features = tuple(f"{prop.feature}={value}" for _, value in agreeing(phrase, prop))
    return Mark(phrase.node, concerned or children, short_formula(prop), number, features)


def agreeing(phrase: Phrase, prop: Property) -> list[tuple[Node, str]]:
    """The children that an agreement is about, each with its value."""
    features = phrase.characterization.production.features
    places = phrase.concerned(prop) if prop.type is AGREEMENT else ()
    return [(phrase.node.children[place], dict(features[place])[prop.feature]) for place in places]
