"""From the scores of spans or arcs to their probabilities in a tree.

A tree weighs the exponential of the sum of its parts' scores, and a part's marginal is the share of all the weight
that belongs to the trees which have it.
"""

import numpy as np

from pgsolver.sources.arrays import Floats
from pgsolver.sources.jit import jit

_FAINTEST = 1e-9  # No arc weighs less beside a word's best, so that the Laplacian can be inverted.


@jit
def span_marginals(scores: Floats) -> Floats:
    """Inside and outside over a full CYK chart. ``scores[i, j]`` is for a bracket over the words ``[i, j)``.

    A tree is any set of brackets that do not cross. Its root need not have one.
    """
    size = len(scores)
    # These are logarithms: of one child over the span, of two or more children, and of either.
    one, several, row = np.zeros((size, size)), np.zeros((size, size)), np.zeros((size, size))
    for width in range(1, size):
        for start in range(size - width):
            end = start + width
            if width > 1:
                greatest, total = -np.inf, 0.0
                for split in range(start + 1, end):
                    greatest = max(greatest, one[start, split] + row[end, split])
                for split in range(start + 1, end):
                    total += np.exp(one[start, split] + row[end, split] - greatest)
                several[start, end] = greatest + np.log(total)
            # `row` is transposed, so that the inner loops read neighbouring cells.
            row[end, start] = several[start, end] + np.logaddexp(0.0, scores[start, end])
            one[start, end] = several[start, end] + scores[start, end] if width > 1 else row[end, start]
    as_one, as_row, marginals = np.zeros((size, size)), np.zeros((size, size)), np.zeros((size, size))
    as_row[size - 1, 0] = 1.0
    for width in range(size - 1, 0, -1):
        for start in range(size - width):
            end = start + width
            bracketed = 0.5 + 0.5 * np.tanh(scores[start, end] / 2)
            marginals[start, end] = as_row[end, start] * bracketed + as_one[start, end] * (
                bracketed if width == 1 else 1
            )
            mass = as_row[end, start] + as_one[start, end]
            if mass > 1e-12:
                for split in range(start + 1, end):
                    share = mass * np.exp(one[start, split] + row[end, split] - several[start, end])
                    as_one[start, split] += share
                    as_row[end, split] += share
    return marginals


def arc_marginals(scores: Floats) -> Floats:
    """By the matrix-tree theorem (Koo and others, 2007), over trees with one root whose arcs may cross.

    ``scores[d, h]`` is for the word d, from 0, under the head h, from 1; the head 0 makes it the root.
    """
    words = np.arange(len(scores))
    scores = scores.copy()
    scores[words, words + 1] = -np.inf
    weights = np.maximum(np.exp(scores - scores.max(axis=1, keepdims=True)), _FAINTEST)
    weights[words, words + 1] = 0
    roots, arcs = weights[:, 0], weights[:, 1:]
    laplacian = np.diag(arcs.sum(axis=1)) - arcs.T
    # Any row may hold the roots. That of the likeliest root keeps the matrix best conditioned.
    laplacian[top := int(roots.argmax())] = roots
    inverse = np.linalg.inv(laplacian)
    as_root, inverse[:, top] = roots * inverse[:, top], 0
    return np.asarray(np.column_stack([as_root, arcs * (inverse.diagonal()[:, None] - inverse)]).clip(0, 1))
