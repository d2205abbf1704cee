"""Inside and outside over a packed forest, for sums and for maxima.

Grammars with states have kernels of their own, in `chart/split_kernels.py` and `latent/inside_outside.py`: there an
item holds a vector, and the speed comes from how it is laid out.
"""

from dataclasses import dataclass

import numpy as np

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.jit import jit


@dataclass(frozen=True, kw_only=True)
class Hypergraph:
    """Items come children first, and the root is the last.

    The edges that build item i are ``starts[i]:starts[i + 1]``. They join the items `left` and `right`, where -1
    stands for no child. The log weight of a tree is the sum of the weights of its edges.
    """

    starts: Indices
    left: Indices
    right: Indices

    def posteriors(self, weights: Floats) -> Floats:
        """The posterior of each edge."""
        return _inside_outside(self.starts, self.left, self.right, weights, False)

    def best(self, weights: Floats) -> Indices:
        """The edges of the tree of greatest weight, parents first."""
        chosen = _inside_outside(self.starts, self.left, self.right, weights, True)
        return np.flatnonzero(chosen)[::-1].astype(np.int32)


@jit
def _inside_outside(starts: Indices, left: Indices, right: Indices, weights: Floats, maximise: bool) -> Floats:
    """Each edge gets a share of its item on the way up, and of the root on the way down.

    To `maximise` is to give an item's whole share to the first of its best edges.
    """
    items = len(starts) - 1
    inside = np.zeros(items + 1)  # These are logarithms; the extra one belongs to the absent child.
    shares = np.empty(len(weights))
    for item in range(items):
        greatest, total = -np.inf, 0.0
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] = weights[edge] + inside[left[edge]] + inside[right[edge]]
            greatest = max(greatest, shares[edge])
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] = (
                1.0 * (total == 0 and shares[edge] == greatest) if maximise else np.exp(shares[edge] - greatest)
            )
            total += shares[edge]
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] /= total
        if total > 0:
            inside[item] = greatest + np.log(total)
    mass = np.zeros(items + 1)
    mass[items - 1] = 1.0
    for item in range(items - 1, -1, -1):
        for edge in range(starts[item], starts[item + 1]):
            shares[edge] *= mass[item]
            mass[left[edge]] += shares[edge]
            mass[right[edge]] += shares[edge]
    return shares
