"""The probability of a tagged sentence: as a row of words, and as a dependency tree."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Self

import numpy as np

from pgsolver.plausibility.sentences.backoff import Atoms, BackoffTable, Templates
from pgsolver.plausibility.templates import DEPENDENTS, SANDHI, WORD_SEQUENCE
from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.morphology.entries import Reading
from pgsolver.sources.tagger.features import hashed
from pgsolver.trees.dependencies import DependencyTree, Token, dependents_of
from pgsolver.trees.spelling import key_of

_ATTRIBUTES = ("pos", "cell", "lemma", "word", "initial", "side", "function", "arc")
# Before any evidence, there are so many parts of speech or arcs, cells and lemmas.
_SEQUENCE = Templates.of(WORD_SEQUENCE, _ATTRIBUTES, (1 / 20, 1 / 50, 1 / 20_000))
_TREE = Templates.of(DEPENDENTS, _ATTRIBUTES, (1 / 200, 1 / 50, 1 / 20_000))
_SANDHI = Templates.of(SANDHI, _ATTRIBUTES, (1 / 100,))
# The first rows of the atoms stand for the edge of the sentence, and for the end of the dependents on each side.
_EDGE, _LEFT_END, _RIGHT_END, _FIRST_WORD = range(4)
_MARKS = [hashed([side] * len(_ATTRIBUTES)) for side in ("", "left", "right")]

Row = tuple[int, int, int, int]  # These are the rows of the atoms for the four roles.


class SentenceModel:
    def __init__(self, table: BackoffTable) -> None:
        self.table = table

    @classmethod
    def count(cls, treebank: Sequence[DependencyTree]) -> Self:
        atoms, sequence, arcs = list(_MARKS), [], []
        for tree in treebank:
            arcs += _arc_roles(tree, len(atoms))
            sequence += _sequence_roles(range(len(atoms), len(atoms) + len(tree.tokens)))
            atoms += _described(tree.tokens)
        table, in_order = np.array(atoms, np.uint32), np.array(sequence, np.int32)
        # Only a word with several forms in one cell has anything to say about sandhi.
        cells = np.unique(table[:, 1:4], axis=0)[:, :2].astype(np.uint64) @ np.array([1 << 32, 1], np.uint64)
        varying = np.isin(
            table[:, 1:3].astype(np.uint64) @ np.array([1 << 32, 1], np.uint64), cells[1:][np.diff(cells) == 0]
        )
        events = [
            (_SEQUENCE, in_order),
            (_TREE, np.array(arcs, np.int32)),
            (_SANDHI, in_order[varying[in_order[:, 2]]]),
        ]
        return cls(BackoffTable.count(table, events))

    def of_words(self, tokens: Sequence[Token]) -> float:
        """The log probability of the words in their order."""
        return float(self.of_orders(tokens, [range(len(tokens))])[0])

    def of_orders(self, tokens: Sequence[Token], orders: Sequence[Sequence[int]]) -> Floats:
        """For rows of one length, each with the places of some of the `tokens`."""
        padded = np.full((len(orders), len(orders[0]) + 3), _EDGE, np.int32)
        padded[:, 2:-1] = np.array(orders) + _FIRST_WORD
        roles = np.stack([padded[:, 2:], padded[:, 2:], padded[:, 1:-1], padded[:, :-2]], axis=2).reshape(-1, 4)
        scores = self.table.log_probabilities(_atoms(tokens), roles, _SEQUENCE)
        return np.asarray(scores.reshape(len(orders), -1).sum(axis=1))

    def gains(self, tokens: Sequence[Token], length: int, changes: Sequence[tuple[int, int, Sequence[int]]]) -> Floats:
        """What each change adds to `of_words` of the first `length` tokens.

        A change replaces the words from a start to an end by those of the `tokens` at some places.
        """
        row = [_EDGE, _EDGE, *range(_FIRST_WORD, _FIRST_WORD + length), _EDGE]
        flat, firsts = list(row), [0]
        for start, end, places in changes:
            firsts.append(len(flat))
            flat += (*row[start : start + 2], *[place + _FIRST_WORD for place in places], *row[end + 2 : end + 4])
        words, is_context = np.array(flat, np.int32), np.zeros(len(flat), np.bool_)
        is_context[firsts] = is_context[np.add(firsts, 1)] = True
        at, scores = np.flatnonzero(~is_context), np.zeros(len(flat))
        roles = np.stack([words[at], words[at], words[at - 1], words[at - 2]], axis=1)
        scores[at] = self.table.log_probabilities(_atoms(tokens), roles, _SEQUENCE)
        before = np.append(0, np.cumsum(scores[2 : len(row)]))
        starts, ends = (np.array([change[side] for change in changes], np.int32) for side in (0, 1))
        return np.asarray(
            np.add.reduceat(scores, firsts)[1:] - before[np.minimum(ends + 2, length + 1)] + before[starts]
        )

    def of_tree(self, tree: DependencyTree) -> float:
        roles: Indices = np.array(_arc_roles(tree, _FIRST_WORD), np.int32)
        return float(self.table.log_probabilities(_atoms(tree.tokens), roles, _TREE).sum())

    def of_both(self, tree: DependencyTree) -> float:
        """The mean of the two log probabilities."""
        return (self.of_words(tree.tokens) + self.of_tree(tree)) / 2

    def before(self, forms: Sequence[Token], following: Token) -> Floats:
        """The log probability of each form of one word, where the `following` word comes next."""
        roles = [(_EDGE, _FIRST_WORD, place, _EDGE) for place in range(_FIRST_WORD + 1, _FIRST_WORD + 1 + len(forms))]
        return self.table.log_probabilities(_atoms([following, *forms]), np.array(roles, np.int32), _SANDHI)


def _atoms(tokens: Sequence[Token]) -> Atoms:
    return np.array(_MARKS + _described(tokens), np.uint32)


def _described(tokens: Sequence[Token]) -> list[list[int]]:
    return [
        _of_word(Reading.of(token), token.form)
        + _of_arc("left" if (token.head or 0) > number else "right", token.relation, token.upos)
        for number, token in enumerate(tokens, 1)
    ]


@lru_cache(1 << 16)
def _of_word(reading: Reading, form: str) -> list[int]:
    return hashed(
        [reading.upos, f"{reading.upos} {reading.features}", key_of(reading.lemma), key_of(form), key_of(form)[:1]]
    )


@lru_cache(1 << 12)
def _of_arc(side: str, relation: str, upos: str) -> list[int]:
    return hashed([side, relation, f"{relation} {upos}"])


def _sequence_roles(words: Sequence[int]) -> list[Row]:
    padded = [_EDGE, _EDGE, *words, _EDGE]
    return list(zip(padded[2:], padded[2:], padded[1:], padded, strict=False))


def _arc_roles(tree: DependencyTree, first: int) -> list[Row]:
    """Each head takes its dependents on each side from the nearest outwards, and then stops."""

    def side(head: int, dependents: Sequence[int], end: int) -> Iterator[Row]:
        row = [_EDGE, *(first + word - 1 for word in dependents), end]
        return ((first + head - 1 if head else _EDGE, child, previous, _EDGE) for previous, child in pairwise(row))

    roles: list[Row] = []
    for head, own in enumerate(dependents_of(tree.heads)):
        roles += side(head, [word for word in own[::-1] if word < head], _LEFT_END)
        roles += side(head, [word for word in own if word > head], _RIGHT_END)
    return roles
