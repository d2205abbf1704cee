"""What each phrase of a tree does, and in which context."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from pgsolver.grammar.head_counts import Context
from pgsolver.plausibility.context import EDGES, LINK, PAIR, WORD, Event
from pgsolver.plausibility.templates import DISTRIBUTIONS, SUCCESSION
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.view import View
from pgsolver.trees.walks import percolated

NOTHING = ""  # This lies beyond the sentence's edge, above its root, and after a phrase's last child.
LONGEST_TAG_SEQUENCE = 6  # Longer ones hardly ever recur.

_AT_EDGES = ("first.tag", "second.tag", "before.tag", "second_before.tag", "first.word", "before.word")
_OF_PHRASES = ("head_child", "introducer", "tags", "words", "children")
ATTRIBUTES = (
    "label",
    "category",
    "parent",
    "begins",
    "head.label",
    "head.word",
    "head.last_letters",
    *_OF_PHRASES,
    *_AT_EDGES,
)
_READERS = [(each.name, each.kind, each.reader(ATTRIBUTES)) for each in DISTRIBUTIONS]
_read_succession = SUCCESSION.reader(["label"])


class Observation(NamedTuple):
    """`subject` is the part of the sentence that the observation is about; `phrase` answers for it."""

    phrase: Node
    subject: Node
    context: Context
    outcome: str


class HeadedSentence:
    """A normalised tree with each phrase's head and parent at hand."""

    def __init__(self, normalised: Normalised, view: View) -> None:
        self.view = view
        self.phrases = normalised.phrases
        self.head_index = {phrase: view.head(phrase) for phrase in self.phrases}
        self.parent = {child: phrase for phrase in self.phrases for child in phrase.children}
        self._heads = percolated(self.phrases, lambda phrase: phrase.children[self.head_index[phrase]])
        # The padding answers for two places past either end: negative indices reach it too.
        self.tags = [*map(view.category, normalised.words), NOTHING, NOTHING]
        self.words = [*map(word_of, normalised.words), NOTHING, NOTHING]

    def head(self, node: Node) -> Node:
        """The word that heads a phrase; a word heads itself."""
        return self._heads.get(node, node)

    @cached_property
    def described(self) -> dict[Node, tuple[str, ...]]:
        """The ATTRIBUTES of each phrase and of each of their words."""
        nodes = list(dict.fromkeys([*self.phrases, *self.parent]))
        edges = zip(*(self._at_edge(nodes, *name.split(".")) for name in _AT_EDGES), strict=True)
        return {node: self._own(node) + around for node, around in zip(nodes, edges, strict=True)}

    def _at_edge(self, nodes: list[Node], edge: str, facet: str) -> list[str]:
        values, (anchor, offset) = self.tags if facet == "tag" else self.words, EDGES[edge]
        return [values[at + offset] for at in map(attrgetter(anchor), nodes)]

    def _own(self, node: Node) -> tuple[str, ...]:
        head, parent = self._heads.get(node, node), self.parent.get(node)
        above, word = parent.label if parent else NOTHING, head.source.word or NOTHING
        begins = above if parent and parent.children[0] is node else NOTHING
        own = node.label, self.view.category(node), above, begins, head.label, word, word[-2:]
        if not node.children:
            return own + (NOTHING,) * len(_OF_PHRASES)
        introducer = self.view.kind.introducer(node, head)
        own_head = node.children[self.head_index[node]].label, word_of(introducer) if introducer else NOTHING
        if not _is_short(node):
            return *own, *own_head, NOTHING, NOTHING, NOTHING
        sequences = (
            self.tags[node.start : node.end],
            self.words[node.start : node.end],
            [c.label for c in node.children],
        )
        return *own, *own_head, *map(" ".join, sequences)


def word_of(leaf: Node) -> str:
    return leaf.source.word or NOTHING


def _is_short(phrase: Node) -> bool:
    return 1 < phrase.end - phrase.start <= LONGEST_TAG_SEQUENCE


def observe(sentence: HeadedSentence) -> list[tuple[Node, Node, Event]]:
    """The phrase, the subject and the event of every observation but those on attachment (see `attachments`)."""
    described, found = sentence.described, []
    for phrase in sentence.phrases:
        own, children = described[phrase], phrase.children
        for name, kind, read in _READERS:
            if kind == PAIR:
                for previous, child in pairwise(children):
                    found.append((phrase, child, read(own + described[child] + described[previous])))
            elif kind == LINK:
                for child in children:
                    # A phrase that should have begun a larger one has probably taken too much or too little.
                    answering = child if child.children and child is not children[0] else phrase
                    found.append((answering, child, read(own + described[child])))
            elif kind == WORD:
                found += [(phrase, word, read(described[word])) for word in children if not word.children]
            elif name != "bracketing" or _is_short(phrase):
                found.append((phrase, phrase, read(own)))
    return found


def observe_production(category: str, children: Sequence[str]) -> Iterator[Event]:
    padded = [NOTHING, NOTHING, *children, NOTHING]
    for roles in zip(padded[2:], padded[1:], padded, strict=False):
        yield _read_succession((category, *roles))
