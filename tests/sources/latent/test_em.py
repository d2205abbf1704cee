import itertools
import math

import numpy as np
import pytest

from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.em import Trainer
from pgsolver.sources.latent.estimation import Estimate, Smoothing
from pgsolver.sources.latent.splitting import merge, project, split, splittable
from tests.latent_treebank import dense, prepared, random_counts, trees

UNSMOOTHED = Smoothing(0, 0, 0, 0)


@pytest.mark.parametrize(("splits", "seed"), [(1, 0), (1, 1), (2, 2), (5, 3)])
def test_likelihood_never_falls_without_smoothing(splits, seed):
    _, backbone, [batch] = prepared(trees())
    trainer = Trainer(random_counts(backbone, splits, seed), UNSMOOTHED)
    likelihoods = [trainer.step(batch) for _ in range(40)]
    assert np.diff(likelihoods).min() > -1e-3  # single precision
    assert likelihoods[-1] > likelihoods[0] + 10


def test_a_step_gives_the_counts_of_enumerating_every_assignment_of_states():
    _, backbone, [batch] = prepared(trees("(S (NP (N a)) (VP (V b) (NP (N a)) (NP (N c) (N a))))"))
    [grove] = batch.groves
    counts = random_counts(backbone, 1)
    trainer = Trainer(counts, Smoothing())
    probabilities = dense(counts, trainer.estimate.rules.probabilities)
    emissions = trainer.estimate.emissions[backbone.classes.first_entry :].astype(float)
    rules, words, total = [np.zeros_like(tensor) for tensor in probabilities], np.zeros(counts.words.shape), 0
    for states in itertools.product(*map(range, counts.states[grove.symbols])):
        used = [(rule, (states[item], states[left], states[right])) for item, left, right, rule in grove.edges]
        emitted = [(entry, states[leaf]) for leaf, entry in zip(grove.leaves, grove.entries, strict=True)]
        weight = math.prod([probabilities[rule][at] for rule, at in used] + [emissions[at] for at in emitted])
        total += weight
        for rule, at in used:
            rules[rule][at] += weight
        for at in emitted:
            words[at] += weight

    assert trainer.step(batch) == pytest.approx(math.log(total), abs=1e-4)
    np.testing.assert_allclose(counts.words, words / total, atol=1e-5)
    for found, expected in zip(dense(counts, counts.rules), rules, strict=True):
        np.testing.assert_allclose(found, expected / total, atol=1e-5)


def test_steps_over_batches_keep_the_treebanks_totals():
    _, backbone, batches = prepared(trees() * 47)
    assert len(batches) == 3
    trainer = Trainer(counts := random_counts(backbone, 2), Smoothing())
    for batch in batches * 15:
        trainer.step(batch)
    totals = np.bincount(counts.rows[:, 0], counts.rules.sum(axis=1), len(backbone.rules))
    np.testing.assert_allclose(totals, backbone.grammar.counts * ~backbone.idle, rtol=1e-3)
    np.testing.assert_allclose(counts.words.sum(axis=1), backbone.classes.entry_counts, rtol=1e-3)


def test_a_very_deep_tree_does_not_underflow():
    deep = "".join(f"(X{level % 7} (T{level % 5} w) " for level in range(2500)) + "(T0 w)" + ")" * 2500
    _, backbone, [batch] = prepared(trees(deep))
    counts = random_counts(backbone, 1)
    assert -np.inf < Trainer(counts, Smoothing()).step(batch) < -1000
    assert counts.words.sum() == pytest.approx(2501, rel=1e-3)


@pytest.mark.parametrize("smoothing", [UNSMOOTHED, Smoothing()])
def test_every_state_rewrites_with_probability_one(smoothing):
    _, backbone, _ = prepared(trees())
    counts = random_counts(backbone, 5)
    probabilities = Estimate(counts, smoothing).rules.probabilities
    for symbol in range(backbone.grammar.first_tag):
        sums = probabilities[counts.parents == symbol].sum(axis=0, dtype=float)
        np.testing.assert_allclose(sums, np.arange(len(sums)) < counts.states[symbol], atol=1e-4)


def test_projecting_sums_the_merged_states():
    _, backbone, _ = prepared(trees())
    counts = random_counts(backbone, 2)
    merged = project(counts, np.tile(np.arange(16, dtype=np.int32) // 2, (len(counts.states), 1)))
    for fine, coarse in zip(dense(counts, counts.rules), dense(merged, merged.rules), strict=True):
        for axis in range(3):
            fine = np.add.reduceat(fine, np.arange(0, fine.shape[axis], 2), axis=axis)
        np.testing.assert_allclose(coarse, fine, rtol=1e-5)
    np.testing.assert_allclose(merged.words[:, 1], counts.words[:, 2:4].sum(axis=1), rtol=1e-5)


def test_merging_keeps_the_split_that_matters():
    chart, backbone, [batch] = prepared(trees("(S (N he) (V saw) (N him))\n" * 50))
    symbols = splittable(ExpectedCounts.unsplit(backbone))
    trainer = Trainer(split(ExpectedCounts.unsplit(backbone), symbols, np.random.default_rng(0)), Smoothing())
    for _ in range(30):
        trainer.step(batch)
    states = merge(trainer, [batch], symbols, 0).states
    assert [symbol.label for symbol, own in zip(chart.grammar.symbols, states, strict=False) if own > 1] == ["N"]
    assert merge(trainer, [batch], symbols, 1).states.max() == 1


def test_packing_rounds_large_counts_and_keeps_every_rule():
    _, backbone, _ = prepared(trees())
    counts = random_counts(backbone, 3).pruned()
    restored = ExpectedCounts.unpacked(backbone, counts.packed())
    assert len(counts.rows) < len(random_counts(backbone, 3).rows)
    np.testing.assert_array_equal(restored.rows, counts.rows)
    np.testing.assert_allclose(restored.rules, counts.rules, rtol=0.1, atol=0.01)
    np.testing.assert_allclose(restored.words, counts.words, rtol=0.1, atol=0.01)
    assert np.bincount(restored.rows[:, 0], restored.rules.sum(axis=1), len(backbone.rules))[~backbone.idle].all()
