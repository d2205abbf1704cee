"""Guessing the tag of a word from its shape, its ending and its beginning, in any script."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Collection, Container, Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

RARE = 10  # words seen at most this often stand for those never seen

_LONGEST_SUFFIX = 6
_LONGEST_PREFIX = 4
_SMOOTHING = 6.0  # the number of words that the next more general class counts for
_PREFIX_WEIGHT = 0.6  # below 1, since the two ends of a word are not independent evidence

_ESCAPES = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
_SPELLINGS = (
    *((bracket, escape) for bracket, escape in _ESCAPES.items()),
    ("-LRB-", "(", "[", "{", "-LSB-", "-LCB-"),
    ("-RRB-", ")", "]", "}", "-RSB-", "-RCB-"),
    ("“", "``", "«", '"'),
    ("”", "''", "»", '"'),
    ("‘", "`", "'"),
    ("–", "—", "--", "-"),
    ("…", "..."),
    (",", "،"),
    (";", "؛"),
    ("?", "؟"),
)
_BUCKWALTER_LETTER = re.compile(r"[A-Za-z'|>&<}*$~`{_]")


def known_spelling(word: str, known: Container[str]) -> str:
    """The word as the treebank writes it, such as ``-LRB-`` for ``(``; the word itself if no spelling is known."""
    if word in known:
        return word
    spellings = [spelling for group in _SPELLINGS if word in group for spelling in group]
    spellings += [
        unicodedata.normalize("NFC", word),
        unicodedata.normalize("NFKC", word).replace("ـ", ""),  # ligatures, and Arabic's stretched letters
        word.replace("’", "'"),
        word.replace("'", "’"),
        "".join(_ESCAPES.get(character, character) for character in word),
    ]
    return next((spelling for spelling in spellings if spelling in known), word)


def is_buckwalter(words: Collection[str]) -> bool:
    """Whether a vocabulary is transliterated Arabic, which the definite article gives away."""
    return sum(word.startswith(("Al", "{l")) for word in words) > 0.05 * len(words)


def shape(word: str, *, buckwalter: bool = False) -> str:
    """The kinds of character in a word: ``Xx`` for ``Paris``, ``Xxd`` for ``Bmp4``, ``a`` for letters with no case.

    In Buckwalter's transliteration, capitals and some signs are letters like the others.
    """
    if buckwalter and word not in _ESCAPES.values():
        word = _BUCKWALTER_LETTER.sub("ا", word)
    kinds = "".join(dict.fromkeys(map(_kind, word)))
    return kinds[:1] + "".join(sorted(kinds[1:]))


@lru_cache(4096)
def _kind(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Lu":
        return "X"
    if category == "Ll":
        return "x"
    if category[0] in "LM":
        return "a"
    return {"N": "d", "S": "$"}.get(category[0]) or ("-" if category in ("Pd", "Pc") else ".")


class UnknownWords:
    """P(tag | word) from ever narrower classes, each smoothed with the one before: the shape, then longer affixes.

    `entries` are the distinct (word, tag number) pairs of the rare words. Building takes a moment, so a model
    stores its lexicon and nothing for this class.
    """

    def __init__(self, entries: Iterable[tuple[str, int]], tag_count: int) -> None:
        pairs = list(entries)
        self._buckwalter = is_buckwalter([word for word, _ in pairs])
        shapes = [self._shape(word) for word, _ in pairs]
        tags = np.array([tag for _, tag in pairs], np.intp)
        counts = np.bincount(tags, minlength=tag_count) + 0.01
        prior = counts / counts.sum()
        words = [word for word, _ in pairs]
        self._endings = _Classes([kind + word[::-1] for kind, word in zip(shapes, words, strict=True)], tags, prior)
        self._beginnings = _Classes([kind + word for kind, word in zip(shapes, words, strict=True)], tags, prior)

    def probabilities(self, word: str) -> NDArray[np.float64]:
        """Shape (tags,); positive, and summing to 1."""
        kind = self._shape(word)
        by_shape = self._endings.estimate(kind, "")
        by_ending = self._endings.estimate(kind, word[::-1][:_LONGEST_SUFFIX])
        by_beginning = self._beginnings.estimate(kind, word[:_LONGEST_PREFIX])
        combined: NDArray[np.float64] = by_ending * (by_beginning / by_shape) ** _PREFIX_WEIGHT
        return combined / float(combined.sum())

    def _shape(self, word: str) -> str:
        return shape(word, buckwalter=self._buckwalter) + " "


class _Classes:
    """Sorted keys, so that the words of any class are one slice."""

    def __init__(self, keys: list[str], tags: NDArray[np.intp], prior: NDArray[np.float64]) -> None:
        order = sorted(range(len(keys)), key=keys.__getitem__)
        self._keys = [keys[index] for index in order]
        self._tags, self._prior = tags[order], prior
        self._estimates: dict[str, NDArray[np.float64]] = {}  # of the large classes only, which are few

    def estimate(self, kind: str, affix: str) -> NDArray[np.float64]:
        """P(tag | shape), refined one letter of the affix at a time."""
        estimate = self._prior
        for length in range(len(affix) + 1):
            key = kind + affix[:length]
            if key in self._estimates:
                estimate = self._estimates[key]
                continue
            first, last = bisect_left(self._keys, key), bisect_left(self._keys, key + "\U0010ffff")
            if first == last:
                break
            counts = np.bincount(self._tags[first:last], minlength=len(estimate))
            estimate = (counts + _SMOOTHING * estimate) / (last - first + _SMOOTHING)
            if last - first > _SMOOTHING:
                self._estimates[key] = estimate
        return estimate
