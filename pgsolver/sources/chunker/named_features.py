"""The lexicon of a chunker of version 1, whose features had names, as weights for the shared tagger."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pgsolver.sources.arrays import check_indices
from pgsolver.sources.interface import Parameters
from pgsolver.sources.tagger.features import Hashes
from pgsolver.sources.tagger.model import Parts, Tagger, Weights
from pgsolver.sources.unknown_words import shape

# The first two features of a word say which word it is. Features 0 and 1 stand in for them when it is unknown.
_IDENTITIES = 2


def named_tagger(parameters: Parameters, tag_count: int) -> Tagger:
    values, arrays = parameters
    numbers = {name: number for number, name in enumerate(values["features"])}
    starts = np.cumsum(np.append(0, arrays["counts"].astype(np.int64))).astype(np.int32)
    tags, weights = arrays["tags"].astype(np.uint16), arrays["weights"].astype(np.float32)
    if len(starts) != len(numbers) + 2 or not starts[-1] == len(tags) == len(weights) or not np.isfinite(weights).all():
        raise ValueError("the lexicon's weights do not fit its features")
    check_indices(tags.astype(np.int32), tag_count)

    def keys(words: Sequence[str]) -> Hashes:
        rows = _names(words, values["context"], values["buckwalter"])
        found = np.array([[numbers.get(name, len(numbers)) for name in row] for row in rows], np.uint32)
        found[:, :_IDENTITIES] = np.where(found[:, :_IDENTITIES] == len(numbers), (0, 1), found[:, :_IDENTITIES])
        return found

    return Tagger(
        keys, Weights(np.arange(len(numbers) + 1, dtype=np.uint32), starts, tags, weights), Parts.whole(tag_count)
    )


@lru_cache(1 << 16)
def _spelling(word: str, buckwalter: bool) -> tuple[str, str, tuple[str, ...]]:
    """A word's lower case, its shape, and its features in any context."""
    lower, kind = word if buckwalter else word.lower(), shape(word, buckwalter=buckwalter)
    return lower, kind, (
        f"w {word}", f"l {lower}", "bias", f"k {kind}", f"n {kind} {min(len(word), 8)}",
        f"e {kind} {word[-1:]}", f"e {kind} {word[-2:]}",
        *[f"s{length} {lower[-length:]}" for length in range(1, 6)],
        *[f"p{length} {lower[:length]}" for length in range(1, 5)],
        f"r {lower[:-1]}",  # shared by words that differ in their last letter alone
    )  # fmt: skip


def _names(words: Sequence[str], context: bool, buckwalter: bool) -> list[list[str]]:
    """The names of each word's features; all words have equally many."""
    spellings = [_spelling(word, buckwalter) for word in words]
    rows = [[*own, f"i {kind} {not place}"] for place, (_, kind, own) in enumerate(spellings)]
    if context:
        lowers = ["", "", *[lower for lower, _, _ in spellings], "", ""]
        kinds = ["", *[kind for _, kind, _ in spellings], ""]
        for place, row in enumerate(rows):
            before2, before, word, after, after2 = lowers[place : place + 5]
            row += (
                f"-1 {before}", f"+1 {after}", f"-2 {before2}", f"+2 {after2}", f"-1w {before} {word}",
                f"w+1 {word} {after}", f"-1s {before[-3:]}", f"+1s {after[-3:]}", f"-1e {before} {word[-2:]}",
                f"e+1 {word[-2:]} {after}", f"kk {kinds[place]} {kinds[place + 1]} {kinds[place + 2]}",
            )  # fmt: skip
    return rows
