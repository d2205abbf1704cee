from itertools import islice, product

import pytest
from hypothesis import given, settings

from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.solver.generate import SearchExhausted, sequences
from tests.oracle import violated
from tests.random_grammars import categories

LABELS = ("a", "b", "c", "d")


def category(text):
    return read_notation(f"X {{ {text} }}").categories["X"]


@settings(max_examples=150)
@given(categories("X", LABELS, most=8))
def test_the_sequences_are_those_of_brute_force_in_the_same_order(described):
    rows = [row for length in range(1, 5) for row in product(LABELS, repeat=length)]
    assert list(sequences(described, LABELS, 4)) == [row for row in rows if not violated(described, row)]


def test_the_first_sequences_come_without_the_rest():
    assert list(islice(sequences(category("obligation b"), LABELS, 100), 3)) == [("b",), ("a", "b"), ("b", "a")]


def test_lengths_may_be_skipped_and_a_finite_category_ends():
    described = category("obligation a; a => {b, c}; a < b; b < c; uniqueness {a, b, c}")
    assert list(sequences(described, "abc", 100)) == [("a", "b", "c")]


def test_a_fruitless_search_stops_at_its_bound():
    found = []
    with pytest.raises(SearchExhausted) as stop:
        found.extend(sequences(category("uniqueness {a, b, c, d}; a >< b"), LABELS, 4, steps=30))
    assert stop.value.length == 4
    assert len(found) == 4 + 10 + 12
