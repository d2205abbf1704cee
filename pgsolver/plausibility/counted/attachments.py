"""Attachment: the heads that compete for a dependent which follows them."""

from collections.abc import Iterator
from typing import NamedTuple

from pgsolver.grammar.head_counts import Context
from pgsolver.plausibility.counted.observations import ATTRIBUTES, NOTHING, HeadedSentence, word_of
from pgsolver.plausibility.templates import ATTACHMENT, COORDINATION
from pgsolver.trees.nodes import Node

TAKEN, PASSED = "+", "-"
RANKS = ("nearest", "second", "third", "further")
SAME_WORD, SAME_TAG, UNLIKE = "word", "tag", "unlike"

_CONJUNCTIONS = frozenset({"CC", "CONJP", "CONJ", "CCONJ", "KON"})
_REACH = 12  # phrases looked at below and above the actual one; keeps very deep trees linear
_RELATIONS = ("separator", "nearness", "head_likeness", "taken")
_read_attachment, _read_coordination = (each.reader(ATTRIBUTES, _RELATIONS) for each in (ATTACHMENT, COORDINATION))


class Site(NamedTuple):
    """A phrase that could take the dependent. `affected` are the phrases that would change if it did."""

    phrase: Node
    context: Context
    affected: list[Node]

    @property
    def outcome(self) -> str:
        return PASSED if self.affected else TAKEN


class Attachment(NamedTuple):
    dependent: Node
    sites: list[Site]


def attachments(sentence: HeadedSentence) -> Iterator[Attachment]:
    """Each child after its phrase's head that could attach elsewhere without crossing a branch."""
    for phrase in sentence.phrases:
        previous = phrase.children[sentence.head_index[phrase]]
        separator = NOTHING
        for child in phrase.children[sentence.head_index[phrase] + 1 :]:
            if child.label in _CONJUNCTIONS or sentence.view.tagset.is_punctuation(child.label):
                separator = child.label
                continue
            sites = _sites(sentence, child, previous, separator)
            if len(sites) > 1:
                yield Attachment(child, sites)
            previous, separator = child, NOTHING


def _sites(sentence: HeadedSentence, dependent: Node, previous: Node, separator: str) -> list[Site]:
    below = _right_frontier(previous)
    path = [*below, *_open_ancestors(sentence, dependent)]
    actual = len(below)
    # Adjunction repeats a category over one head, as in (NP (NP ...) (PP ...)): that is one site, not two.
    places: dict[tuple[Node, str], int] = {}
    for place, phrase in enumerate(path):
        if place == actual or (sentence.head(phrase), phrase.label) not in places:
            places[sentence.head(phrase), phrase.label] = place
    return [
        Site(
            path[place],
            _context(sentence, dependent, separator, path[place], RANKS[min(rank, len(RANKS) - 1)]),
            [] if place == actual else path[min(place, actual) : max(place, actual) + 1],
        )
        for rank, place in enumerate(sorted(places.values()))
    ]


def _right_frontier(node: Node) -> list[Node]:
    """The phrases that end where `node` ends, from the lowest up to itself."""
    frontier: list[Node] = []
    while node.children and len(frontier) < _REACH:
        frontier.append(node)
        node = node.children[-1]
    return frontier[::-1]


def _open_ancestors(sentence: HeadedSentence, dependent: Node) -> list[Node]:
    """The dependent's parent, then the phrases that it could rise to: those it ends, and the first one above them."""
    is_punctuation = sentence.view.tagset.is_punctuation
    node, phrase = dependent, sentence.parent[dependent]
    ancestors = [phrase]
    while len(ancestors) < _REACH and (parent := sentence.parent.get(phrase)):
        last = next((child for child in reversed(phrase.children) if not is_punctuation(child.label)), None)
        if last is not node or parent.children[sentence.head_index[parent]].start > phrase.start:
            break
        ancestors.append(parent)
        node, phrase = phrase, parent
    return ancestors


def _context(sentence: HeadedSentence, dependent: Node, separator: str, site: Node, nearness: str) -> Context:
    head, own_head = sentence.head(site), sentence.head(dependent)
    likeness = SAME_WORD if word_of(head) == word_of(own_head) else SAME_TAG if head.label == own_head.label else UNLIKE
    read = _read_coordination if separator in _CONJUNCTIONS else _read_attachment
    return read((separator, nearness, likeness, TAKEN, *sentence.described[site], *sentence.described[dependent]))[0]
