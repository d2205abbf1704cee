from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.properties import PropertyType
from pgsolver.solver.characterize import Characterizer
from tests import oracle
from tests.random_grammars import TAGS, grammars, productions


@settings(max_examples=150)
@given(grammars(types=tuple(PropertyType), most=25), st.lists(productions(), min_size=1, max_size=4))
def test_verdicts_equal_those_of_python_constraint(grammar, phrases):
    for production, found in zip(phrases, Characterizer(grammar).characterize(phrases), strict=True):
        expected = {
            prop: oracle.constraint_verdict(prop, production)
            for prop in grammar.categories[production.category].properties
        }
        assert sorted(p.key for p in found.satisfied) == sorted(p.key for p, ok in expected.items() if ok)
        assert sorted(p.key for p in found.violated) == sorted(p.key for p, ok in expected.items() if ok is False)
        evaluated = [prop for prop, ok in expected.items() if ok is not None]
        assert found.index.evaluated == len(evaluated)
        assert found.index.evaluated_weight == pytest.approx(sum(prop.weight for prop in evaluated))
        assert expected == {prop: oracle.verdict(prop, *production[1:]) for prop in expected}


@given(
    grammars(most=12),
    st.lists(st.lists(st.sampled_from([*TAGS, "z"]), min_size=1, unique=True), min_size=1, max_size=4),
)
def test_the_best_reading_violates_least(grammar, readings):
    category = grammar.categories["X"]
    production = Production("X", tuple(options[0] for options in readings))
    best = Characterizer(grammar).best_reading(production, tuple(map(tuple, readings))).children
    assert all(label in options for label, options in zip(best, readings, strict=True))
    assert len(oracle.violated(category, best)) == min(len(oracle.violated(category, c)) for c in product(*readings))


@pytest.mark.parametrize(
    ("statement", "children", "satisfied", "violated"),
    [
        ("A < B", "A B A", 0, 1),  # a later pair must not hide an earlier violation, nor the reverse
        ("A < B", "B A B", 0, 1),
        ("A +- B", "A B A", 1, 0),
        ("A +- B", "A A B", 0, 1),
        ("obligation {A, B}", "B", 1, 0),  # one head of the set is enough
        ("A => B", "C", 0, 0),  # not pertinent without A
        ("A >< B", "B", 1, 0),  # pertinent with B alone
        ("uniqueness A", "A A A", 0, 1),  # once a phrase
    ],
)
def test_where_the_thesis_slips(statement, children, satisfied, violated):
    characterizer = Characterizer(read_notation(f"X {{ {statement} }}"))
    [found] = characterizer.characterize([Production("X", tuple(children.split()))])
    assert (len(found.satisfied), len(found.violated)) == (satisfied, violated)


def test_an_undescribed_phrase_evaluates_nothing():
    [found] = Characterizer(read_notation("X { A < B }")).characterize([Production("Y", ("B", "A"))])
    assert found.category is None
    assert (found.satisfied, found.violated, found.index.plain) == ([], (), None)
