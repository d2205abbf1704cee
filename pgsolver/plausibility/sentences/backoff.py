"""Witten-Bell estimates in hashed tables, for distributions whose counts would be too many to keep by name."""

from collections.abc import Sequence
from typing import NamedTuple, Self
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pgsolver.plausibility.context import Distribution, blanks, column
from pgsolver.sources.arrays import Arrays, Floats, Indices, by_byte, from_bytes
from pgsolver.sources.jit import jit
from pgsolver.sources.smoothing import witten_bell

Atoms = NDArray[np.uint32]  # Shape (words, attributes); each value is a hash.

_UNIT = 1 / 16  # A stored figure is one byte: minus its logarithm, counting these.
_BUCKET_BITS = 16
_ALWAYS_KEPT = 2  # In contexts of more conditions than this, what was seen only once is dropped.


class Templates(NamedTuple):
    """`columns` has rows (role, attribute) for each distribution's outcome and then its conditions; -1 ends them."""

    salts: NDArray[np.uint32]
    columns: Indices
    priors: Floats

    @classmethod
    def of(cls, distributions: Sequence[Distribution], attributes: Sequence[str], priors: Sequence[float]) -> Self:
        rows = [
            [column(blank, attributes, ()) for blank in blanks(each.outcome + each.given)] for each in distributions
        ]
        columns = np.full((len(rows), 1 + max(map(len, rows)), 2), -1, np.int32)
        for own, row in zip(columns, rows, strict=True):
            own[: len(row)] = row
        return cls(
            np.array([crc32(each.name.encode()) for each in distributions], np.uint32), columns, np.array(priors)
        )


class BackoffTable:
    """A context's figure is what it leaves to the more general one; an outcome's is its own probability there."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._keys = np.cumsum(from_bytes(arrays["gaps"], "u4"), dtype=np.uint32)
        if arrays["figures"].shape != self._keys.shape or (self._keys[1:] < self._keys[:-1]).any():
            raise ValueError("the sentence model's figures do not fit its keys")
        self._figures = np.exp(-_UNIT * np.arange(256, dtype=np.float32))[arrays["figures"].astype(np.uint8)]
        sizes = np.bincount(self._keys >> (32 - _BUCKET_BITS), minlength=1 << _BUCKET_BITS)
        self._buckets = np.append(0, np.cumsum(sizes)).astype(np.int32)

    @classmethod
    def count(cls, atoms: Atoms, events: Sequence[tuple[Templates, Indices]]) -> Self:
        """Each of the `events` has a row of roles for every time that its distributions were drawn from."""
        keys, figures = [], []
        for templates, roles in events:
            for template, depth in np.argwhere(templates.columns[:, 1:, 0] >= 0).tolist():
                contexts, outcomes = _keys(atoms, roles, templates, template, depth)
                pairs, first, counts = np.unique(outcomes, return_index=True, return_counts=True)
                distinct, owners = np.unique(contexts[first], return_inverse=True)
                kept = (counts > 1) | (depth < _ALWAYS_KEPT)
                _, totals = witten_bell(np.bincount(owners, counts), np.bincount(owners))
                own = np.bincount(owners, counts * kept)
                keys += [distinct[own > 0], pairs[kept]]
                figures += [(1 - own / totals)[own > 0], (counts / totals[owners])[kept]]
        distinct, first = np.unique(np.concatenate(keys), return_index=True)
        steps = np.minimum(np.rint(-np.log(np.concatenate(figures)[first]) / _UNIT), 255).astype(np.uint8)
        return cls({"gaps": by_byte(np.diff(distinct, prepend=np.uint32(0))), "figures": steps})

    def log_probabilities(self, atoms: Atoms, roles: Indices, templates: Templates) -> Floats:
        """For each row of `roles`, summed over the distributions."""
        return _log_probabilities(atoms, roles, templates, self._keys, self._figures, self._buckets)


@jit
def _mixed(key: np.uint32, atom: int) -> np.uint32:
    mixed = (np.uint64(key) << np.uint64(32) | np.uint64(atom)) * np.uint64(0x9E3779B97F4A7C15)
    return np.uint32((mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9) >> np.uint64(32))


@jit
def _keys(atoms: Atoms, roles: Indices, templates: Templates, template: int, depth: int) -> tuple[Atoms, Atoms]:
    """The key of each row's context with `depth` + 1 conditions, and of its outcome there."""
    contexts, outcomes = np.empty(len(roles), np.uint32), np.empty(len(roles), np.uint32)
    columns = templates.columns[template]
    for row in range(len(roles)):
        key = templates.salts[template]
        for level in range(1, depth + 2):
            key = _mixed(key, atoms[roles[row, columns[level, 0]], columns[level, 1]])
        contexts[row], outcomes[row] = key, _mixed(np.uint32(~key), atoms[roles[row, columns[0, 0]], columns[0, 1]])
    return contexts, outcomes


@jit
def _figure(key: np.uint32, keys: Atoms, figures: NDArray[np.float32], buckets: Indices) -> float:
    for place in range(buckets[key >> (32 - _BUCKET_BITS)], buckets[(key >> (32 - _BUCKET_BITS)) + 1]):
        if keys[place] == key:
            return np.float64(figures[place])
    return 0.0


@jit
def _log_probabilities(
    atoms: Atoms, roles: Indices, templates: Templates, keys: Atoms, figures: NDArray[np.float32], buckets: Indices
) -> Floats:
    sums = np.zeros(len(roles))
    for row in range(len(roles)):
        for template in range(len(templates.salts)):
            columns, key, probability = (
                templates.columns[template],
                templates.salts[template],
                templates.priors[template],
            )
            outcome, level = atoms[roles[row, columns[0, 0]], columns[0, 1]], 1
            while columns[level, 0] >= 0:
                key = _mixed(key, atoms[roles[row, columns[level, 0]], columns[level, 1]])
                left = _figure(key, keys, figures, buckets)
                if left == 0:
                    break
                probability = _figure(_mixed(np.uint32(~key), outcome), keys, figures, buckets) + left * probability
                level += 1
            sums[row] += np.log(probability)
    return sums
