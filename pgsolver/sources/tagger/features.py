"""What the tagger sees of a word: its form and its neighbours, in any script. A feature is a hash of its values."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.sources.unknown_words import is_buckwalter, shape

Hashes = NDArray[np.uint32]

_NONE, _WORD, _LOWER, _SHAPE, _OUTLINE, _TAGS, _USUAL = range(7)
_PREFIXES, _SUFFIXES = range(7, 11), range(11, 16)
_HINT = 16
_REACH = 2

# Each feature joins two (offset, attribute) pairs.
_ALONE = (0, _NONE)
_LEXICAL = [
    *(((0, attribute), _ALONE) for attribute in (_WORD, _LOWER, _TAGS)),
    *(((0, _LOWER), (offset, attribute)) for offset in (-1, 1) for attribute in (_LOWER, _USUAL)),
    *(((0, _TAGS), (offset, _USUAL)) for offset in (-1, 1)),
]
_GENERAL = [
    *(((0, attribute), _ALONE) for attribute in (_NONE, _SHAPE, _OUTLINE, *_PREFIXES, *_SUFFIXES)),
    *(((offset, attribute), _ALONE) for offset in (-2, -1, 1, 2) for attribute in (_LOWER, _TAGS)),
    *(((offset, attribute), _ALONE) for offset in (-1, 1) for attribute in (_SHAPE, _SUFFIXES[1])),
    *(((first, _USUAL), (second, _USUAL)) for first, second in ((-2, -1), (-1, 1), (1, 2))),
    *(((0, attribute), (offset, _USUAL)) for offset in (-1, 1) for attribute in (_SHAPE, _SUFFIXES[1])),
    ((0, _SHAPE), (0, _SUFFIXES[1])),
]
_HINTED = [
    *(((offset, _HINT), _ALONE) for offset in (-1, 0, 1, 2)),
    *(((0, _HINT), (offset, attribute)) for offset in (-1, 1) for attribute in (_USUAL, _LOWER, _HINT)),
    *(((0, attribute), (0, _HINT)) for attribute in (_SHAPE, _SUFFIXES[1])),
    *(((0, _PREFIXES[1]), other) for other in ((0, _SUFFIXES[0]), (0, _SUFFIXES[1]), (-1, _USUAL), (1, _PREFIXES[1]))),
    *(((offset, _PREFIXES[1]), (offset, _SUFFIXES[0])) for offset in (-1, 1)),
    *(((0, _TAGS), (offset, _USUAL)) for offset in (-2, 2)),
]
# A stored weight belongs to a template by its number, so new ones go at the end.
_TEMPLATES = np.array(_LEXICAL + _GENERAL + _HINTED)

_FAMILIAR = 3  # occurrences after which a word's tags in the lexicon are a feature


def hashed(values: Iterable[str]) -> list[int]:
    return [crc32(value.encode("utf-8", "surrogatepass")) for value in values]


class Features:
    """Without `context`, a word's neighbours are not seen. The first `lexical` features say which word it is.

    A `hint` tells what a wider lexicon knows of a word; with one, the beginnings of words count for more too.
    """

    def __init__(
        self, dictionary: TagDictionary, context: bool = True, hint: Callable[[str], str] | None = None
    ) -> None:
        self.dictionary, self._hint, self._buckwalter = dictionary, hint, is_buckwalter(dictionary.words)
        self._attributes = lru_cache(1 << 15)(self._describe)
        templates = _TEMPLATES if hint else _TEMPLATES[: -len(_HINTED)]
        numbers = np.flatnonzero(context | (templates[:, :, 0] == 0).all(axis=1))
        self._templates, self._salts = _TEMPLATES[numbers], numbers.astype(np.uint64) << np.uint64(32)
        self.lexical = int((numbers < len(_LEXICAL)).sum())

    def __call__(self, words: Sequence[str]) -> Hashes:
        """Shape (words, templates)."""
        margin = [""] * _REACH
        attributes = np.array([self._attributes(word) for word in (*margin, *words, *margin)], np.uint64)
        offsets, columns = self._templates[:, :, 0], self._templates[:, :, 1]
        parts = attributes[np.arange(len(words))[:, None, None] + _REACH + offsets, columns]
        salted = parts[:, :, 0] + self._salts
        mixed = (salted * np.uint64(0x9E3779B97F4A7C15) ^ parts[:, :, 1]) * np.uint64(0xBF58476D1CE4E5B9)
        return np.asarray(mixed >> np.uint64(32), np.uint32)

    def _describe(self, word: str) -> Hashes:
        lower = word if self._buckwalter else word.lower()
        kind = shape(word, buckwalter=self._buckwalter)
        outline = " ".join(shape(letter, buckwalter=self._buckwalter) for letter in word[:3] + word[3:][-2:])
        tags = self._tags(word) or self._tags(lower)
        hint = self._hint(lower) if self._hint else ""
        usual = str(tags[0]) if tags else f"{kind} {hint or lower[-1:]}"
        affixes = [lower[:size] for size in range(1, len(_PREFIXES) + 1)]
        affixes += [lower[-size:] for size in range(1, len(_SUFFIXES) + 1)]
        values = ["", word, lower, kind, outline, str(tags), usual, *affixes, hint]
        return np.array(hashed(values), np.uint32)

    def _tags(self, word: str) -> list[int]:
        """The tags that a familiar word often has, the commonest first."""
        entries = self.dictionary.entries_of(word).tolist()
        total = sum(count for _, _, count in entries)
        often = sorted((-count, tag) for _, tag, count in entries if count >= 0.1 * total and total >= _FAMILIAR)
        return [tag for _, tag in often]
