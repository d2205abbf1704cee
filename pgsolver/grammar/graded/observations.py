"""Graded properties: what each phrase does, in which context.

A context runs from general to specific, so that dropping its last item backs off: from a word to its tag, and from the
tag to the category. Nothing here depends on a language beyond the tagset's head rules and punctuation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pgsolver.trees.view import Node, Normalised, View

Context = tuple[str, ...]  # the name of the property, then its conditions

NOTHING = ""  # beyond the sentence's edge, above its root, or after a phrase's last child
LONGEST_TAG_SEQUENCE = 6  # longer ones hardly ever recur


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
        self._dependencies = view.tagset.dependencies
        self.phrases = normalised.phrases
        self.leaves = normalised.words
        self.head_index = {phrase: view.head(phrase) for phrase in self.phrases}
        self.parent = {child: phrase for phrase in self.phrases for child in phrase.children}
        self._heads: dict[Node, Node] = {}
        for phrase in self.phrases:
            self._heads[phrase] = self.head(phrase.children[self.head_index[phrase]])
        # The padding answers for two places past either end: negative indices reach it too.
        self.tags = [*map(self.category, self.leaves), NOTHING, NOTHING]
        self.words = [*map(word_of, self.leaves), NOTHING, NOTHING]

    def category(self, node: Node) -> str:
        """The label, less the relation in a dependency tree: that is part of what is being judged."""
        return self.view.category_label(node.source.label) if self._dependencies else node.label

    def head(self, node: Node) -> Node:
        """The word that heads a phrase; a word heads itself."""
        return self._heads.get(node, node)


def word_of(leaf: Node) -> str:
    return leaf.source.word or NOTHING


def observe(sentence: HeadedSentence) -> Iterator[Observation]:
    """Every observation but those on attachment, which compete with one another (see `attachments`)."""
    for phrase in sentence.phrases:
        yield from _projection(sentence, phrase)
        yield from _adjacency(sentence, phrase)
        yield from _bracketing(sentence, phrase)
        yield from _left_edge(sentence, phrase)
        yield from _tagging(phrase)


def _projection(sentence: HeadedSentence, phrase: Node) -> Iterator[Observation]:
    """Which category a head projects, and under which category that phrase stands."""
    head = sentence.head(phrase)
    headed_by = (phrase.children[sentence.head_index[phrase]].label, head.label, word_of(head))
    parent = sentence.parent.get(phrase)
    yield Observation(phrase, head, ("projection", *headed_by), phrase.label)
    yield Observation(phrase, phrase, ("government", phrase.label, *headed_by), parent.label if parent else NOTHING)


def _adjacency(sentence: HeadedSentence, phrase: Node) -> Iterator[Observation]:
    """Two neighbouring words meet in exactly one phrase: which one, and in which two of its children."""
    tags, words = sentence.tags, sentence.words
    for left, right in pairwise(phrase.children):
        at = right.start
        outcome = f"{phrase.label} {left.label} {right.label}"
        yield Observation(phrase, right, ("adjacency", tags[at], tags[at - 1], tags[at + 1], tags[at - 2]), outcome)
        yield Observation(phrase, right, ("word adjacency", tags[at], tags[at - 1], words[at], words[at - 1]), outcome)


def _bracketing(sentence: HeadedSentence, phrase: Node) -> Iterator[Observation]:
    """How a short phrase with these tags divides into children."""
    if 1 < phrase.end - phrase.start <= LONGEST_TAG_SEQUENCE:
        tags = " ".join(sentence.tags[phrase.start : phrase.end])
        words = " ".join(sentence.words[phrase.start : phrase.end])
        outcome = " ".join([phrase.label, *(child.label for child in phrase.children)])
        yield Observation(phrase, phrase, ("bracketing", tags, words), outcome)


def _left_edge(sentence: HeadedSentence, phrase: Node) -> Iterator[Observation]:
    """Whether a word or a phrase begins a larger phrase, given what stands before it."""
    tags, words = sentence.tags, sentence.words
    for index, child in enumerate(phrase.children):
        at = child.start
        context = ("left edge", child.label, tags[at - 1], tags[at], words[at - 1])
        if index == 0:
            yield Observation(phrase, child, context, phrase.label)
        else:  # a child phrase that should have begun a larger one has probably taken too much or too little
            yield Observation(child if child.children else phrase, child, context, NOTHING)


def _tagging(phrase: Node) -> Iterator[Observation]:
    for child in phrase.children:
        if not child.children:
            word = word_of(child)
            yield Observation(phrase, child, ("tagging", word[-2:], word), child.label)


def observe_production(category: str, children: Sequence[str]) -> Iterator[tuple[Context, str]]:
    """Which child follows which: this needs no words, so it can be counted from a plain grammar's productions."""
    padded = [NOTHING, NOTHING, *children, NOTHING]
    for earlier, previous, child in zip(padded, padded[1:], padded[2:], strict=False):
        yield ("succession", category, previous, earlier), child
