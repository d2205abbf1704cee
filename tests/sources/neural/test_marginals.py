"""The probabilities of spans and arcs, against enumeration of all trees."""

from itertools import combinations, product

import numpy as np
import pytest

from pgsolver.sources.neural.batching import by_length
from pgsolver.sources.neural.marginals import arc_marginals, span_marginals
from pgsolver.trees.dependencies import find_cycle


def by_enumeration(trees, scores):
    weights = np.array([sum(scores[part] for part in tree) for tree in trees])
    shares = np.exp(weights - weights.max())
    marginals = np.zeros_like(scores)
    for tree, share in zip(trees, shares / shares.sum(), strict=True):
        for part in tree:
            marginals[part] += share
    return marginals


@pytest.mark.parametrize(("length", "spread"), list(product([1, 2, 3, 4, 5], [1, 40])))
def test_span_marginals_are_those_of_all_sets_of_brackets_that_do_not_cross(length, spread):
    spans = list(combinations(range(length + 1), 2))
    subsets = (subset for size in range(2 * length) for subset in combinations(spans, size))
    trees = [own for own in subsets if not any(a < c < b < d for (a, b), (c, d) in combinations(own, 2))]
    scores = np.random.default_rng(length).normal(0, spread, (length + 1, length + 1))
    assert span_marginals(scores) == pytest.approx(by_enumeration(trees, scores), abs=1e-9)


@pytest.mark.parametrize(("length", "spread"), list(product([1, 2, 3, 4, 5], [1, 4])))
def test_arc_marginals_are_those_of_all_trees_with_one_root(length, spread):
    rows = product(range(length + 1), repeat=length)
    trees = [list(enumerate(heads)) for heads in rows if heads.count(0) == 1 and not find_cycle(heads)]
    scores = np.random.default_rng(length).normal(0, spread, (length, length + 1))
    assert arc_marginals(scores) == pytest.approx(by_enumeration(trees, scores), abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_each_word_has_one_head_even_where_the_scores_insist_on_cycles(seed):
    marginals = arc_marginals(np.random.default_rng(seed).normal(0, 100, (30, 31)))
    assert marginals.sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert marginals[:, 0].sum() == pytest.approx(1, abs=1e-4)


def test_batches_hold_one_length_and_every_sentence_once():
    lengths = np.random.default_rng(0).integers(1, 30, 500).tolist()
    batches = by_length(lengths, 25)
    assert sorted(number for batch in batches for number in batch) == list(range(500))
    assert all(len({lengths[number] for number in batch}) == 1 for batch in batches)
    assert all(len(batch) == 1 or len(batch) * lengths[batch[0]] <= 25 for batch in batches)
