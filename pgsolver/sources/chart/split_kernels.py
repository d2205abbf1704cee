"""Inside, outside and Viterbi for a split grammar, within a coarse forest.

Each item has a vector over its symbol's states, and one more place for the unmarked state that they all back off to.
A vector is divided by its sum, whose logarithm is kept apart, so nothing underflows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.jit import jit

Unsigned = NDArray[np.unsignedinteger[Any]]

_NEGLIGIBLE = 1e-5  # the outside pass stops at items with a smaller posterior


class SplitRules(NamedTuple):
    """Coarse rule r stands for the rules ``starts[r]:starts[r + 1]`` of `parent`, `left`, `right` and `probability`.

    Their states are numbered within a symbol; `escape`, the probability of backing off, is by the number among all.
    """

    starts: Unsigned
    parent: Unsigned
    left: Unsigned
    right: Unsigned
    probability: NDArray[np.float32]
    escape: Floats


class Graph(NamedTuple):
    """A forest's edges, with their log `weights`. Item i has the places ``offsets[i]:offsets[i + 1]`` of a vector.

    `first_state` is where its symbol's states begin. An extra item, -1, is the absent right child of a chain.
    """

    starts: Indices
    rule: Indices
    left: Indices
    right: Indices
    weights: Floats
    offsets: Unsigned
    first_state: Indices


class Emissions(NamedTuple):
    """Word w was seen with the states ``state[starts[w]:starts[w + 1]]``, so many `times` each.

    `prior` is P(state | tag), and `novel` the same for a word that is new to the tag.
    """

    starts: Indices
    state: Indices
    times: Floats
    prior: Floats
    novel: Floats


@jit
def fill_leaves(emissions: Emissions, graph: Graph, leaves: Indices, words: Indices, inside: Floats) -> None:
    """P(state | tag, word) / P(state | tag) for each leaf. An unknown word has the last number, and no entry."""
    for leaf in range(len(leaves)):
        item, word = leaves[leaf], words[leaf]
        offset, first = graph.offsets[item], graph.first_state[item]
        size = graph.offsets[item + 1] - offset - 1
        total = 1.0
        for entry in range(emissions.starts[word], emissions.starts[word + 1]):
            if first <= emissions.state[entry] < first + size:
                inside[offset + emissions.state[entry] - first] = emissions.times[entry]
                total += emissions.times[entry]
        for state in range(size):
            seen = inside[offset + state] + emissions.novel[first + state]
            inside[offset + state] = seen / total / emissions.prior[first + state]
    inside[-1] = 1.0


@jit
def inside_outside(rules: SplitRules, graph: Graph, inside: Floats, posteriors: Floats) -> float:
    """Complete `inside` from the leaves, fill the edges' `posteriors`, and return the sentence's log weight."""
    offsets, items = graph.offsets, len(graph.starts) - 1
    scale = np.zeros(items + 1)
    factors = np.zeros(len(posteriors))
    for item in range(items):
        first, last = graph.starts[item], graph.starts[item + 1]
        if first == last:
            continue
        shift = -np.inf
        for edge in range(first, last):
            factors[edge] = graph.weights[edge] + scale[graph.left[edge]] + scale[graph.right[edge]]
            shift = max(shift, factors[edge])
        if shift == -np.inf:  # this grammar derives none of the item's children
            scale[item] = shift
            continue
        own, unmarked = offsets[item], offsets[item + 1] - 1
        for edge in range(first, last):
            factors[edge] = np.exp(factors[edge] - shift)
            left = offsets[graph.left[edge]]
            right = offsets[graph.right[edge] if graph.right[edge] >= 0 else items]
            factor = factors[edge]
            for rule in range(rules.starts[graph.rule[edge]], rules.starts[graph.rule[edge] + 1]):
                below = inside[left + rules.left[rule]] * inside[right + rules.right[rule]]
                inside[own + rules.parent[rule]] += factor * rules.probability[rule] * below
        states, escape = inside[own:unmarked], rules.escape[graph.first_state[item] :]
        pooled, total = inside[unmarked], 0.0
        for state in range(len(states)):
            states[state] += escape[state] * pooled
            total += states[state]
        scale[item] = shift + np.log(total)
        if total > 0:
            for state in range(len(states)):
                states[state] /= total
            for edge in range(first, last):
                factors[edge] /= total
    if not inside[offsets[items - 1]] > 0:  # the root has one state
        return -np.inf

    outside = np.zeros(len(inside))
    mass = np.zeros(items + 1)
    outside[offsets[items - 1]] = mass[items - 1] = 1.0
    for item in range(items - 1, -1, -1):
        if mass[item] < _NEGLIGIBLE:
            continue
        own, unmarked = offsets[item], offsets[item + 1] - 1
        states, escape = outside[own:unmarked], rules.escape[graph.first_state[item] :]
        pooled = 0.0
        for state in range(len(states)):
            pooled += escape[state] * states[state]
        outside[unmarked] = pooled
        for edge in range(graph.starts[item], graph.starts[item + 1]):
            left = offsets[graph.left[edge]]
            right = offsets[graph.right[edge] if graph.right[edge] >= 0 else items]
            factor, total = factors[edge], 0.0
            for rule in range(rules.starts[graph.rule[edge]], rules.starts[graph.rule[edge] + 1]):
                left_place, right_place = left + rules.left[rule], right + rules.right[rule]
                above = factor * rules.probability[rule] * outside[own + rules.parent[rule]]
                to_left = above * inside[right_place]
                outside[left_place] += to_left
                outside[right_place] += above * inside[left_place]
                total += to_left * inside[left_place]
            posteriors[edge] = total
            mass[graph.left[edge]] += posteriors[edge]
            mass[graph.right[edge]] += posteriors[edge]
    return float(scale[items - 1])


@jit
def viterbi(rules: SplitRules, graph: Graph, best: Floats, choices: Indices) -> None:
    """Complete the log weights `best`. `choices` gets, for each place, its edge and its children's places."""
    offsets, items = graph.offsets, len(graph.starts) - 1
    for item in range(items):
        own, unmarked = offsets[item], offsets[item + 1] - 1
        for edge in range(graph.starts[item], graph.starts[item + 1]):
            left_offset = offsets[graph.left[edge]]
            right_offset = offsets[graph.right[edge] if graph.right[edge] >= 0 else items]
            for rule in range(rules.starts[graph.rule[edge]], rules.starts[graph.rule[edge] + 1]):
                place = own + rules.parent[rule]
                left, right = left_offset + rules.left[rule], right_offset + rules.right[rule]
                weight = graph.weights[edge] + best[left] + best[right]
                if weight > best[place] and weight + np.log(rules.probability[rule]) > best[place]:
                    best[place] = weight + np.log(rules.probability[rule])
                    choices[place, 0], choices[place, 1], choices[place, 2] = edge, left, right
        for place in range(own, unmarked):
            weight = np.log(rules.escape[graph.first_state[item] + place - own]) + best[unmarked]
            if weight > best[place]:
                best[place] = weight
                for column in range(3):
                    choices[place, column] = choices[unmarked, column]
