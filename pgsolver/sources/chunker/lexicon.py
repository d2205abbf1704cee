"""The emissions: a log-linear model of a word's tag, from its spelling and, if wanted, its neighbours."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pgsolver.errors import PgsolverError
from pgsolver.sources.interface import Parameters
from pgsolver.sources.unknown_words import known_spelling, shape

# The first features of a word say which word it is; these stand in for them when it is unknown.
UNKNOWN = ("unknown", "unknown in any case")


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


def word_features(words: Sequence[str], *, context: bool, buckwalter: bool) -> list[list[str]]:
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


@dataclass(frozen=True)
class Lexicon:
    """Feature number f has the `weights` from ``starts[f]`` to ``starts[f + 1]``, for those `tags`, counted from 0.

    A last number, with no weights, stands for every feature that is not in `features`.
    """

    features: Sequence[str]
    starts: NDArray[np.int64]
    tags: NDArray[np.int64]
    weights: NDArray[np.float32]
    tag_count: int
    context: bool
    buckwalter: bool

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self.features, range(len(self.features)), strict=True))

    @cached_property
    def words(self) -> Container[str]:
        return {name[2:] for name in self.features if name.startswith("w ")}

    def log_probabilities(self, words: Sequence[str]) -> NDArray[np.float64]:
        """Shape (words, tags): log P(tag | word)."""
        spelt = [known_spelling(word, self.words) for word in words]
        number, absent = self._numbers.get, len(self.features)
        rows = word_features(spelt, context=self.context, buckwalter=self.buckwalter)
        features = np.array([[number(name, absent) for name in row] for row in rows])
        identities = features[:, : len(UNKNOWN)]
        identities[:] = np.where(identities == absent, np.arange(len(UNKNOWN)), identities)
        starts = self.starts[features.ravel()]
        counts = self.starts[features.ravel() + 1] - starts
        entries = np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)
        cells = np.repeat(np.arange(features.size) // features.shape[1] * self.tag_count, counts) + self.tags[entries]
        scores = np.bincount(cells, self.weights[entries], len(words) * self.tag_count).reshape(len(words), -1)
        scores = scores - scores.max(axis=1, keepdims=True)
        return np.asarray(scores - np.log(np.exp(scores).sum(axis=1, keepdims=True)))

    def parameters(self) -> Parameters:
        values = {"features": list(self.features), "context": self.context, "buckwalter": self.buckwalter}
        arrays = {"counts": np.diff(self.starts).astype(np.uint16), "tags": self.tags.astype(np.uint16)}
        return Parameters(values, {**arrays, "weights": self.weights.astype(np.float16)})

    @classmethod
    def from_parameters(cls, parameters: Parameters, tag_count: int) -> Self:
        values, arrays = parameters
        starts = np.cumsum(np.append(0, arrays["counts"].astype(np.int64)))
        tags, weights = arrays["tags"].astype(np.int64), arrays["weights"].astype(np.float32)
        if not (
            len(starts) == len(values["features"]) + 2
            and starts[-1] == len(tags) == len(weights)
            and tags.max(initial=0) < tag_count
            and np.isfinite(weights).all()
        ):
            raise PgsolverError("the model's lexicon does not fit together")
        return cls(values["features"], starts, tags, weights, tag_count, values["context"], values["buckwalter"])
