"""Weighted transducers from arrays, and the one import of pynini, which is an optional dependency."""

import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgsolver.errors import PgsolverError

try:
    import pynini as pynini
except ImportError as error:
    raise PgsolverError("the chunker needs the extra pgsolver[fst]: pip install pynini") from error

Fst = Any
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

_MAGIC, _FILE_VERSION, _EXPANDED_AND_MUTABLE = 2125659606, 2, 3


class Automaton(NamedTuple):
    """A deterministic automaton over symbols from 1, which starts in state 0; symbol 0 stands for stopping.

    `targets` and `costs` have shape (states, 1 + symbols). A cost is a negative log probability, and inf for no arc.
    """

    targets: Integers
    costs: Floats


def transducer(
    sources: ArrayLike, inputs: ArrayLike, outputs: ArrayLike, costs: ArrayLike, targets: ArrayLike, finals: ArrayLike
) -> Fst:
    """A tropical transducer that starts in state 0, from the columns of its arcs and each state's final cost.

    It is read from OpenFst's binary format: adding arcs one by one would take seconds for a large tagset.
    """
    order = np.lexsort((np.asarray(inputs), np.asarray(sources)))
    owners = np.asarray(sources, np.int64)[order]
    final_costs = np.asarray(finals, np.float32)
    counts = np.bincount(owners, minlength=len(final_costs))
    # A state is its final cost and its number of arcs in 64 bits, then four cells for each arc.
    cells = np.zeros(3 * len(counts) + 4 * len(owners), np.int32)
    starts = 3 * np.arange(len(counts)) + 4 * (np.cumsum(counts) - counts)
    cells[starts] = final_costs.view(np.int32)
    cells[starts[:, None] + (1, 2)] = counts.astype(np.int64).view(np.int32).reshape(-1, 2)
    places = 3 * (owners + 1) + 4 * np.arange(len(owners))
    for offset, column in enumerate((inputs, outputs, np.asarray(costs, np.float32).view(np.int32), targets)):
        cells[places + offset] = np.asarray(column)[order]
    header = struct.pack(
        "=ii6si8siiQqqq", _MAGIC, 6, b"vector", 8, b"standard", _FILE_VERSION, 0, _EXPANDED_AND_MUTABLE,
        0, len(counts), len(owners),
    )  # fmt: skip
    return pynini.Fst.read_from_string(header + cells.tobytes()).arcsort("ilabel")


def acceptor(automaton: Automaton) -> Fst:
    states, symbols = np.nonzero(np.isfinite(automaton.costs[:, 1:]))
    symbols = symbols + 1
    targets, costs = automaton
    return transducer(states, symbols, symbols, costs[states, symbols], targets[states, symbols], costs[:, 0])
