"""Inside and outside scores of latent states over a forest. A treebank is a forest with one edge into each item.

`edges` has shape (edges, 4): the item built, its left and right child, and the rule. An item's edges are together and
come after those of its children. Item 0 is the right child of every unary edge; its one state has inside score 1.

An item's inside scores are scaled to sum to 1, and its outside scores so that inside × outside is a state's posterior.
Nothing underflows in single precision then, however long the sentence.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.jit import jit
from pgsolver.sources.latent.lanes import LANES, Table, add, load, multiply, spread, store, table, total

_NEGLIGIBLE = 1e-12  # an item this improbable passes nothing down, which also keeps clear of slow subnormal numbers


class LatentRules(NamedTuple):
    """A row stands for a rule and a state of each child. Pairs of states that never occur have no row.

    A rule with no row at all is idle: its parent is its left child, in the same state.
    """

    first_row: Indices  # (rules + 1,)
    parent_states: Indices  # (rules,)
    child_states: NDArray[np.uint8]  # (rows, 2)
    probabilities: Table  # (rows, states of the parent)


class StateScores(NamedTuple):
    inner: Table  # (items, states)
    outer: Table  # (items, states)
    log_scales: Floats  # (items,); at a root, the log probability of its words
    posteriors: NDArray[np.float32]  # (edges,)


class StateForest(NamedTuple):
    """Each of `leaves` scores the row of the emissions in `classes`, times the exponential of its log weight."""

    edges: Indices
    roots: Indices
    leaves: Indices
    classes: Indices
    log_weights: Floats | float = 0.0


def score_forest(
    forest: StateForest, rules: LatentRules, emissions: Table | NDArray[np.float16], uses: Table | None = None
) -> StateScores:
    """The expected uses of the rules are added to `uses` (rows, states)."""
    edges, roots, leaves, classes, log_weights = forest
    items, width = int(edges[-1, 0]) + 1, emissions.shape[1]
    both, log_scales = table(2 * items, width), np.zeros(items)
    inner, outer = both[:items], both[items:]
    inner[0, 0] = outer[roots, 0] = 1
    inner[leaves] = emissions[classes]
    log_scales[leaves] = log_weights
    factors = _inside(edges, rules, inner, log_scales)
    return StateScores(
        inner, outer, log_scales, _outside(edges, rules, inner, factors, outer, both[:0] if uses is None else uses)
    )


@jit
def _inside(edges: Indices, rules: LatentRules, scores: Table, log_scales: Floats) -> NDArray[np.float32]:
    """Fill in `scores` (items, states) and `log_scales` (items,) above the leaves, which the caller has set.

    Returns each edge's factor, which takes the scale of its children to that of its item.
    """
    first_row, parent_states, child_states, probabilities = rules
    factors = np.empty(len(edges), np.float32)
    end = 0
    while end < len(edges):
        first, item, states = end, edges[end, 0], parent_states[edges[end, 3]]
        largest = -np.inf
        while end < len(edges) and edges[end, 0] == item:
            largest = max(largest, log_scales[edges[end, 1]] + log_scales[edges[end, 2]])
            end += 1
        for edge in range(first, end):
            gap = log_scales[edges[edge, 1]] + log_scales[edges[edge, 2]] - largest
            factors[edge] = math.exp(gap) if gap < 0 else 1.0
        mass = np.float32(0)
        for block in range(0, states, LANES):
            summed = spread(0)
            for edge in range(first, end):
                left, right, rule = np.uint64(edges[edge, 1]), np.uint64(edges[edge, 2]), edges[edge, 3]
                # Two running sums, so that an addition need not wait for the one before.
                even = spread(0)
                odd = load(scores, left, block) if first_row[rule] == first_row[rule + 1] else spread(0)
                for row in range(np.uint64(first_row[rule]), np.uint64(first_row[rule + 1])):
                    children = scores[left, child_states[row, 0]] * scores[right, child_states[row, 1]]
                    even, odd = odd, add(even, multiply(spread(children), load(probabilities, row, block)))
                summed = add(summed, multiply(spread(factors[edge]), add(even, odd)))
            store(scores, item, block, summed)
            mass += total(summed)
        inverse = np.float32(1) / mass if mass > 1e-36 else np.float32(0)
        log_scales[item] = largest + math.log(mass) if inverse else -np.inf
        for block in range(0, states, LANES):
            store(scores, item, block, multiply(load(scores, item, block), spread(inverse)))
        for edge in range(first, end):
            factors[edge] *= inverse
    return factors


@jit
def _outside(
    edges: Indices, rules: LatentRules, inner: Table, factors: NDArray[np.float32], outer: Table, counts: Table
) -> NDArray[np.float32]:
    """Fill in `outer` (items, states), which is 1 at the roots and 0 elsewhere, and return each edge's posterior.

    The expected uses of the rules are added to `counts` (rows, states), unless that has no rows.
    """
    first_row, parent_states, child_states, probabilities = rules
    posteriors = np.zeros(len(edges), np.float32)
    counting = len(counts) > 0
    for edge in range(len(edges) - 1, -1, -1):
        item, rule, factor = edges[edge, 0], edges[edge, 3], factors[edge]
        left, right = np.uint64(edges[edge, 1]), np.uint64(edges[edge, 2])
        states = parent_states[rule]
        reach = spread(0)
        for block in range(0, states, LANES):
            reach = add(reach, load(outer, item, block))
        if total(reach) * factor < _NEGLIGIBLE:
            continue
        posterior = np.float32(0)
        for block in range(0, states if first_row[rule] == first_row[rule + 1] else 0, LANES):
            above = multiply(load(outer, item, block), spread(factor))
            store(outer, left, block, add(load(outer, left, block), above))
            posterior += total(multiply(above, load(inner, left, block)))
        for row in range(np.uint64(first_row[rule]), np.uint64(first_row[rule + 1])):
            left_state, right_state = child_states[row, 0], child_states[row, 1]
            left_score, right_score = inner[left, left_state] * factor, inner[right, right_state]
            children = left_score * right_score
            summed = spread(0)
            for block in range(0, states, LANES):
                above = multiply(load(outer, item, block), load(probabilities, row, block))
                summed = add(summed, above)
                if counting:
                    store(counts, row, block, add(load(counts, row, block), multiply(spread(children), above)))
            context = total(summed)
            outer[left, left_state] += context * right_score * factor
            outer[right, right_state] += context * left_score
            posterior += context * children
        posteriors[edge] = posterior
    return posteriors
