"""What learned weights can see of a lattice: labels, words at telling places, and how the roles are related."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.plausibility.context import EDGES, PLACES
from pgsolver.plausibility.learned.lattice import NONE, ROOT, Lattice
from pgsolver.sources.arrays import Indices
from pgsolver.sources.unknown_words import known_spelling, shape
from pgsolver.trees.labels.tagset import Tagset

Values = NDArray[np.int16]

VALUE_BITS = 14
UNKNOWN = 0  # no statement holds of a value that training did not see, or of one that is absent

FACETS = ("word", "ending", "shape", "tag")
ATTRIBUTES = ("label", "length", "odds", "marks", *(f"{place}.{facet}" for place in PLACES for facet in FACETS))
RELATIONS = ("side", "distance", "rank", "head_likeness", "object_likeness", "likeness", "opening_likeness", "balance")

_OBJECT = slice(ATTRIBUTES.index("object.word"), ATTRIBUTES.index("object.tag") + 1)
_NOTHING = "nothing"
_LENGTHS = ("1 word", "2 words", "3 words", "4 words", "5-6 words", "7-10 words", "11-16 words", "over 16 words")
_LONGEST = np.array([1, 2, 3, 4, 6, 10, 16])
_ODDS = tuple(f"log odds of {step / 2:g}" for step in range(-10, 11))
_MARKS = ("no punctuation", "one punctuation mark", "two punctuation marks", "much punctuation", "an unmatched bracket")
_SIDES = ("before its head", "as its head", "after its head")
_GAPS = ("right", "1 word", "2-3 words", "4-7 words", "8 or more words")
_WIDEST_GAP = np.array([0, 1, 3, 7])
_DISTANCES = (*(f"{gap} {_SIDES[0]}" for gap in _GAPS[::-1]), _SIDES[1], *(f"{gap} {_SIDES[2]}" for gap in _GAPS))
_RANKS = ("an inner child", "the first child", "the last child", "the only child")
_LIKENESSES = ("unlike", "alike in shape", "alike in tag", "alike in tag and shape", "alike in ending", "the same word")
_BALANCES = ("much shorter than", "shorter than", "as long as", "longer than", "much longer than")
_FIXED = ("", _NOTHING, ROOT, *_LENGTHS, *_ODDS, *_MARKS, *_SIDES, *_DISTANCES, *_RANKS, *_LIKENESSES, *_BALANCES)
_OPENING, _CLOSING = ("-lrb-", "-lsb-", "-lcb-", "(", "[", "{"), ("-rrb-", "-rsb-", "-rcb-", ")", "]", "}")
_RARE = 3  # a word seen less often is known only by its ending, shape and tag
_ENDING = 3


class Description(NamedTuple):
    """Numbers of values. `nodes`: (nodes + 1, ATTRIBUTES), the last row for NONE; `parts`: (parts, RELATIONS)."""

    nodes: Values
    parts: Values


def vocabulary(words: Counter[str], labels: Iterable[str], buckwalter: bool) -> list[str]:
    """The values that statements may mention, as many of the commonest as fit."""
    counts: Counter[str] = Counter()
    for word, count in words.items():
        for facet in set(_facets(word, buckwalter)):
            counts[facet] += count
    common = sorted((value for value in counts if counts[value] >= _RARE), key=lambda value: (-counts[value], value))
    return list(dict.fromkeys([*_FIXED, *sorted(labels), *common]))[: 1 << VALUE_BITS]


def _facets(word: str, buckwalter: bool) -> tuple[str, str, str]:
    folded = word if buckwalter else word.lower()
    return f"“{folded}”", f"-{folded[-_ENDING:]}", shape(word, buckwalter=buckwalter)


class Describer:
    def __init__(self, values: Sequence[str], tagset: Tagset, buckwalter: bool) -> None:
        self.values, self.tagset, self.buckwalter = values, tagset, buckwalter
        self._numbers = {value: number for number, value in enumerate(values)}
        self._nothing = self._numbers[_NOTHING]
        self._scales = {
            scale: np.array([self._numbers[value] for value in scale], np.int16)
            for scale in (_LENGTHS, _ODDS, _MARKS, _SIDES, _DISTANCES, _RANKS, _LIKENESSES, _BALANCES)
        }
        self._head: Callable[[str, tuple[str, ...]], int] = lru_cache(1 << 16)(tagset.head)
        self._word = lru_cache(1 << 16)(self._read_word)

    def __contains__(self, word: object) -> bool:
        return _facets(str(word), self.buckwalter)[0] in self._numbers

    def describe(self, words: Sequence[str], lattice: Lattice) -> Description:
        labels, *columns, _, scores = zip(*lattice.nodes, strict=True)
        start, end = np.array([(*places, 0) for places in columns])
        length = len(words)
        table, marks = self._words(words, lattice)
        heads, objects = self._heads(lattice)
        anchors = {"start": start, "end": end}
        places = np.array((heads, objects, *(anchors[anchor] + offset for anchor, offset in EDGES.values()))).T
        places[-1] = length
        nodes = np.empty((len(start), len(ATTRIBUTES)), np.int16)
        nodes[:, 4:] = table[places, : len(FACETS)].reshape(len(start), -1)
        nodes[:-1, 0] = [self._numbers.get(label, UNKNOWN) for label in labels]
        nodes[:, 1] = self._scales[_LENGTHS][_LONGEST.searchsorted(end - start)]
        nodes[:-1, 2] = self._scales[_ODDS][np.rint(2 * log_odds(np.array(scores))).astype(int) + len(_ODDS) // 2]
        count, depth = (marks[end] - marks[start]).T
        nodes[:, 3] = self._scales[_MARKS][np.where(depth, 4, np.minimum(count, 3))]
        nodes[places[:, 1] == NONE, _OBJECT] = UNKNOWN
        nodes[-1, 0], nodes[-1, 1:] = self._nothing, UNKNOWN
        return Description(nodes, self._relations(lattice.roles, start, end, places, table))

    def _read_word(self, word: str) -> tuple[int, ...]:
        """The numbers of the facets, with room for the tag; a hash of the word; and 1 or -1 for a bracket."""
        facets = _facets(known_spelling(word, self), self.buckwalter)
        bracket = (facets[0][1:-1].lower() in _OPENING) - (facets[0][1:-1].lower() in _CLOSING)
        return (*(self._numbers.get(facet, UNKNOWN) for facet in facets), UNKNOWN, hash(facets[0]), bracket)

    def _words(self, words: Sequence[str], lattice: Lattice) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each word's row as `_read_word` gives it, with its likeliest tag, and two for what lies beyond either end.

        Also the running counts of punctuation marks and of open brackets, shape (words + 1, 2).
        """
        beyond = (self._nothing,) * len(FACETS) + (0, 0)
        table = np.array([*map(self._word, words), beyond, beyond])
        likeliest = sorted((node for node in lattice.nodes if not node.level), key=lambda node: node.score)
        by_word = {node.start: node.label for node in likeliest}
        tags = [by_word[position] for position in range(len(words))]
        table[:-2, 3] = [self._numbers.get(tag, UNKNOWN) for tag in tags]
        marks = np.zeros((len(words) + 1, 2), np.int64)
        marks[1:, 0], marks[1:, 1] = list(map(self.tagset.is_punctuation, tags)), table[:-2, -1]
        return table, marks.cumsum(axis=0)

    def _heads(self, lattice: Lattice) -> tuple[list[int], list[int]]:
        """Where each node's head and object are, if its children are the likeliest ones."""
        nodes = lattice.nodes
        heads, objects = [node.start for node in nodes] + [NONE], [NONE] * (len(nodes) + 1)
        for phrase, children in lattice.likeliest_children().items():
            rank = self._head(nodes[phrase].label, tuple([nodes[child].label for child in children]))
            head = children[rank]
            heads[phrase], objects[phrase] = heads[head], objects[head]
            if not nodes[head].level and rank + 1 < len(children):
                objects[phrase] = heads[children[rank + 1]]
        return heads, objects

    def _relations(
        self, roles: Indices, start: Indices, end: Indices, places: Indices, table: NDArray[np.int64]
    ) -> Values:
        phrase, child, _, earlier = roles.T
        head, child_head, first, last = places[phrase, 0], places[child, 0], start[child], end[child]
        side = (head < first).astype(int) - (head >= last)
        gap = _WIDEST_GAP.searchsorted(np.maximum(first - head - 1, head - last))
        same = table[:, None, :5] == table[None, :, :5]
        likeness = np.where(same[..., 1] & same[..., 3] & (table[:, 1] != UNKNOWN), 4, same[..., 2] + 2 * same[..., 3])
        likeness = self._scales[_LIKENESSES][np.where(same[..., 4], 5, likeness)]
        longer = last - first - end[earlier] + start[earlier]
        across = (earlier != NONE) & (child != NONE)
        relations = (  # a false factor makes a value UNKNOWN
            self._scales[_SIDES][side + 1],
            self._scales[_DISTANCES][len(_GAPS) + side * (gap + 1)],
            self._scales[_RANKS][(first == start[phrase]) + 2 * (last == end[phrase])],
            likeness[head, child_head] * (side != 0),
            likeness[head, places[child, 1]] * ((side != 0) & (places[child, 1] != NONE)),
            likeness[places[earlier, 0], child_head] * across,
            likeness[places[earlier, 2], places[child, 2]] * across,
            self._scales[_BALANCES][2 + np.sign(longer) * (1 + (np.abs(longer) > 3))] * across,
        )
        return np.stack(relations, axis=1)


def log_odds(probabilities: NDArray[np.float64]) -> NDArray[np.float64]:
    """From -5 to 5: no source is surer than that."""
    bounded = np.minimum(np.maximum(probabilities, 0.0067), 0.9933)
    odds: NDArray[np.float64] = np.log(bounded / (1 - bounded))
    return odds
