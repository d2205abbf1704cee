from itertools import product, repeat
from math import prod

import numpy as np
import pytest

from pgsolver.sources.dop.selection import RULES, fixed_size, least_chance, select


def draws(generator, probabilities):
    while True:
        yield from generator.choice(len(probabilities), 64, p=probabilities).tolist()


def worst_case(outcomes, theta):
    """Outcome 0 is best, and only just."""
    return np.array([theta] + [1] * (outcomes - 1)) / (theta + outcomes - 1)


@pytest.mark.parametrize(("outcomes", "size"), [(2, 1), (2, 8), (3, 1), (3, 7), (4, 6), (9, 3)])
@pytest.mark.parametrize("theta", [1.2, 3, 50])
def test_the_least_chance_agrees_with_enumeration(outcomes, theta, size):
    probabilities, chance = worst_case(outcomes, theta).tolist(), 0
    for samples in product(range(outcomes), repeat=size):
        counts = [samples.count(outcome) for outcome in range(outcomes)]
        if counts[0] == max(counts):
            chance += prod(probabilities[sample] for sample in samples) / counts.count(counts[0])
    assert least_chance(outcomes, theta, size) == pytest.approx(chance, abs=1e-6)


@pytest.mark.parametrize(("outcomes", "theta", "size"), [(2, 1.05, 3000), (40, 1.5, 2000), (1000, 5, 1500)])
def test_the_least_chance_agrees_with_simulation_at_scale(outcomes, theta, size):
    counts = np.random.default_rng(0).multinomial(size, worst_case(outcomes, theta), 3000)
    tied = counts == counts.max(axis=1, keepdims=True)
    assert least_chance(outcomes, theta, size) == pytest.approx((tied[:, 0] / tied.sum(axis=1)).mean(), abs=0.025)


@pytest.mark.parametrize(("outcomes", "theta"), [(2, 3), (3, 2), (5, 1.5), (60, 4)])
def test_the_fixed_size_is_the_least_that_will_do(outcomes, theta):
    size = fixed_size(outcomes, theta, 0.95, 10_000)
    assert least_chance(outcomes, theta, size - 1) < 0.95 <= least_chance(outcomes, theta, size)
    assert fixed_size(outcomes, theta, 0.95, size - 1) is None


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("outcomes", "theta", "confidence"), [(2, 2, 0.9), (4, 2, 0.8), (25, 4, 0.9)])
def test_selection_is_right_as_often_as_promised_in_the_worst_case(rule, outcomes, theta, confidence):
    trials, samples = 1500, draws(np.random.default_rng(1), worst_case(outcomes, theta))
    selections = [select(samples, outcomes, rule, theta, confidence, 10_000) for _ in range(trials)]
    assert all(selection.confident for selection in selections)
    right = np.mean([selection.winner == 0 for selection in selections])
    assert right >= confidence - 2.5 * (confidence * (1 - confidence) / trials) ** 0.5


@pytest.mark.parametrize("rule", ["bem", "bkst"])
@pytest.mark.parametrize(("outcomes", "theta", "confidence"), [(2, 3, 0.89), (2, 2, 0.85), (3, 5, 0.75)])
def test_the_bounded_rules_keep_their_promise_exactly(rule, outcomes, theta, confidence):
    """Every run of samples is followed until the rule stops."""
    probabilities, right, pending = worst_case(outcomes, theta), 0, [(outcome,) for outcome in range(outcomes)]
    while pending:
        samples = pending.pop()
        selection = select(samples, outcomes, rule, theta, confidence, 100)
        if not selection.confident:
            pending += [(*samples, outcome) for outcome in range(outcomes)]
        elif selection.winner == 0:
            right += probabilities[list(samples)].prod()
    assert right >= confidence


@pytest.mark.parametrize(("outcomes", "needed"), [(1, 1), (2, 5), (1000, 15), (10**400, 1334)])
def test_trees_not_yet_seen_count_in_the_stopping_rule(outcomes, needed):
    # The least n with (outcomes - 1) / 2**n <= 0.05 / 0.95.
    assert select(repeat(7), outcomes, "bks", 2, 0.95, 10_000) == (7, needed, True)


def test_truncation_stops_a_race_that_the_sequential_rule_would_not():
    race = [0, 1] * 500
    assert select(race, 2, "bks", 2, 0.9, 1000) == (0, 1000, False)
    assert select(race, 2, "bkst", 2, 0.9, 1000) == (0, fixed_size(2, 2, 0.95, 1000), True)


def test_a_fixed_size_beyond_the_limit_is_not_confident():
    assert select(repeat(7), 10**30, "bem", 2, 0.95, 50) == (7, 50, False)


def test_a_size_too_large_to_compute_exactly_is_still_enough():
    size = fixed_size(3, 1.02, 0.95, 10**6)
    counts = np.random.default_rng(0).multinomial(size, worst_case(3, 1.02), 2000)
    assert 0.95 <= (counts.argmax(axis=1) == 0).mean() < 1
