import random
from fractions import Fraction
from math import comb, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.tasks.rates import Rate, fisher, most_unlike

COUNTS = st.integers(0, 60)


def rate_of(sentences):
    return sum((Rate.of(evaluated, violated) for evaluated, violated in sentences), Rate())


def enumerated_p_value(violated, satisfied, other_violated, other_satisfied):
    size, other_size, total = violated + satisfied, other_violated + other_satisfied, violated + other_violated
    ways = [comb(size, own) * comb(other_size, total - own) for own in range(total + 1)]
    return float(min(1, Fraction(2 * min(sum(ways[: violated + 1]), sum(ways[violated:])), sum(ways))))


@given(COUNTS, COUNTS, COUNTS, COUNTS)
def test_fishers_test_equals_an_enumeration(a, b, c, d):
    assert fisher(a, b, c, d) == pytest.approx(enumerated_p_value(a, b, c, d), rel=1e-9)


def test_fishers_test_holds_for_large_samples():
    assert fisher(45, 1_000_000, 7, 900_000) == pytest.approx(enumerated_p_value(45, 1_000_000, 7, 900_000), rel=1e-6)


@pytest.mark.parametrize(("violated", "evaluated"), [(81, 263), (15, 148), (0, 20), (1, 29), (29, 29)])
def test_wilsons_bounds_are_where_the_score_test_rejects(violated, evaluated):
    rate = Rate.of(1, 1, violated) + Rate.of(1, 0, evaluated - violated)
    low, high = rate.interval
    assert low <= rate.share <= high
    assert (low == 0, high == 1) == (violated == 0, violated == evaluated)
    for bound in (low, high):
        assert abs(rate.share - bound) == pytest.approx(1.959964 * sqrt(bound * (1 - bound) / evaluated))


def test_phrases_that_always_go_wrong_together_count_as_one():
    assert rate_of([(8, 8)] * 5 + [(8, 0)] * 20).interval == pytest.approx(
        rate_of([(1, 1)] * 5 + [(1, 0)] * 20).interval
    )


def test_intervals_cover_the_true_rate_when_violations_cluster():
    chance = random.Random(1)

    def sentence():
        phrases, rate = chance.randint(1, 20), 0.6 if chance.random() < 0.1 else 0.0
        return phrases, sum(chance.random() < rate for _ in range(phrases))

    intervals = [rate_of(sentence() for _ in range(300)).interval for _ in range(400)]
    assert 0.92 < sum(low < 0.06 < high for low, high in intervals) / 400 < 0.98


def test_the_outlier_is_tested_against_the_rest_and_pays_for_being_chosen():
    p_value, place = most_unlike([(1, 99), (0, 0), (12, 88), (2, 98)], design_effect=1)
    assert (p_value, place) == (pytest.approx(3 * enumerated_p_value(12, 88, 3, 197)), 2)
    assert most_unlike([(2, 98), (12, 88)], design_effect=2)[0] == pytest.approx(enumerated_p_value(1, 49, 6, 44))


def test_the_outlier_is_right_when_every_p_value_underflows():
    assert most_unlike([(0, 50_000), (0, 50_000), (40_000, 10_000)], design_effect=1) == (0, 2)
