"""`check_grammar` against enumeration. A set of child sequences is an integer with one bit for each."""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import pytest

from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.category import Category
from pgsolver.grammar.cycles import precedence_cycles
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import CORE_TYPES, Property, PropertyType
from pgsolver.solver.consistency import ordering
from pgsolver.solver.consistency.implication import implications
from pgsolver.tasks.grammar_tools.check import check_grammar
from tests.oracle import verdict
from tests.random_grammars import possible_properties

PHRASES = ("X", "Y")
LABELS = ("a", "b", *PHRASES)
# One label that no property mentions, and one child more than there are labels.
SEQUENCES = [row for length in range(1, len(LABELS) + 2) for row in product((*LABELS, "z"), repeat=length)]
SEEDS = range(400)


def those(test):
    return int("".join("01"[test(row)] for row in SEQUENCES), 2)


EVERY = those(lambda row: True)
WITH = {label: those(lambda row, label=label: label in row) for label in LABELS}


@cache
def satisfying(prop):
    return those(lambda row: verdict(prop, row) is not False)


def allowed(properties):
    rows = EVERY
    for prop in properties:
        rows &= satisfying(replace(prop, category="", given_weight=None))
    return rows


def grounded(properties):
    """For each category, the sequences that head a finite tree."""
    own = {name: allowed(prop for prop in properties if prop.category == name) for name in PHRASES}
    rows = dict.fromkeys(PHRASES, 0)
    for _ in range(len(PHRASES) + 1):
        living = EVERY
        for name in PHRASES:
            living &= EVERY if rows[name] else ~WITH[name]
        rows = {name: own[name] & living for name in PHRASES}
    return rows


def random_grammar(seed):
    """Each type has its own density, so that some grammars turn on order and others on presence."""
    rng, categories = random.Random(seed), {}
    for name in PHRASES:
        density = {kind: rng.choice([0, 0.1, 0.25, 0.5]) for kind in CORE_TYPES}
        properties = [p for p in possible_properties(name, LABELS, CORE_TYPES) if rng.random() < density[p.type]]
        for kind, fewest in ((PropertyType.CONSTITUENCY, 2), (PropertyType.OBLIGATION, 1)):
            if rng.random() < 0.6:
                members = sorted(rng.sample(LABELS, rng.randint(fewest, len(LABELS))))
                properties.append(Property(name, kind, members=tuple(members)))
        categories[name] = Category(name, tuple(replace(prop, given_weight=rng.random()) for prop in properties))
    return Grammar(categories)


@pytest.fixture(scope="module")
def checks():
    found = [check_grammar(random_grammar(seed)) for seed in SEEDS]
    assert not any(check.incomplete for check in found)
    return found


def is_minimal(properties, suffices):
    return suffices(properties) and not any(map(suffices, combinations(properties, len(properties) - 1)))


def test_impossibilities_are_exactly_those_that_enumeration_finds(checks):
    for check in checks:
        rows = grounded(list(check.grammar.properties()))
        assert [each.category for each in check.unrealisable] == [name for name in PHRASES if not rows[name]]
        assert [(each.category, each.label) for each in check.dead_constituents] == [
            (name, label)
            for name, category in check.grammar.categories.items()
            for label in category.labels
            if rows[name] and not rows[name] & WITH[label]
        ]


def test_the_properties_responsible_are_minimal(checks):
    found = [each for check in checks for each in (*check.unrealisable, *check.dead_constituents)]
    assert {(each.label is None, bool(each.needs)) for each in found} == set(product((True, False), repeat=2))
    for name, label, properties, needs in found:
        wanted = WITH.get(label, EVERY)
        assert is_minimal(properties, lambda some, name=name, wanted=wanted: not grounded(some)[name] & wanted)
        assert bool(needs) == bool(allowed(prop for prop in properties if prop.category == name) & wanted)
        assert not any(grounded(properties)[each] for each in needs)


def test_the_reduced_grammar_allows_the_same_sequences_and_has_nothing_to_spare(checks):
    for check in checks:
        for name, category in check.reduced().categories.items():
            rows = allowed(check.grammar.categories[name].properties)
            assert rows == allowed(category.properties)
            if rows and category.properties:
                assert is_minimal(category.properties, lambda some, rows=rows: allowed(some) == rows)


def test_premises_are_minimal_and_survive_reduction(checks):
    types = set()
    for check in checks:
        kept = set(check.reduced().properties())
        for prop, premises in check.implied:
            types.add(prop.type)
            assert kept.issuperset(premises)
            assert is_minimal(premises, lambda some, prop=prop: not allowed(some) & ~allowed([prop]))
    assert types == set(CORE_TYPES) - {"constituency"}


def test_cycles_are_the_smallest_ones_whose_labels_could_meet(checks):
    assert {len(cycle.labels) for check in checks for cycle in check.cycles} >= {2, 3}
    for check, name in product(checks, PHRASES):
        properties = check.grammar.categories[name].properties
        edges = {(prop.source, prop.target) for prop in properties if prop.type == "linearity"}
        rings = [row for length in range(2, len(LABELS) + 1) for row in permutations(LABELS, length)]
        cyclic = {frozenset(row) for row in rings if edges.issuperset(pairwise((*row, row[0])))}
        expected = []
        for labels in cyclic:
            rows = allowed(prop for prop in properties if prop.type not in ("linearity", "adjacency"))
            for label in labels:
                rows &= WITH[label]
            if rows and not any(other < labels for other in cyclic):
                expected.append(sorted(labels))
        assert sorted(sorted(cycle.labels) for cycle in check.cycles if cycle.category == name) == sorted(expected)


def test_the_solver_alone_gives_the_same_findings(checks, monkeypatch):
    monkeypatch.setattr(ordering, "_STEPS_PER_CHILD", 0)
    for check in checks[:25]:
        alone = check_grammar(check.grammar)
        assert alone.reduced() == check.reduced()
        assert [each[:2] for each in alone.dead_constituents] == [each[:2] for each in check.dead_constituents]


def test_without_work_nothing_is_claimed():
    category = read_notation("X { a < b; b < c; a < c; a => b }").categories["X"]
    assert [each.property.formula for each in implications(ordering.Orderer(), category)] == ["a ≺ c"]
    idle = ordering.Orderer(work=0)
    assert implications(idle, category) == []
    assert idle.undecided


def test_the_search_for_cycles_says_when_it_was_cut_short():
    category = read_notation("X { a < b; b < c; c < d; d < a; e => {a, b, c, d} }").categories["X"]
    assert precedence_cycles(category, most_paths=3) == ([], False)
    (cycle,), complete = precedence_cycles(category)
    assert (cycle.labels, cycle.needed_by, complete) == (("a", "b", "c", "d"), ("e",), True)


def test_a_witness_may_be_long():
    chain = "; ".join(f"t{n} => t{n + 1}; t{n} +- t{n + 1}" for n in range(30))
    assert not check_grammar(read_notation(f"X {{ obligation t0; {chain} }}")).faults
    (found,) = check_grammar(read_notation(f"X {{ obligation t0; {chain}; t0 >< t30 }}")).unrealisable
    assert len(found.properties) == 32


def test_dependency_and_agreement_are_kept():
    check = check_grammar(read_notation("X { a >< b; a ~> b; a == b in case; a < b }"))
    assert [each.property.formula for each in check.implied] == ["a ≺ b"]


@pytest.mark.parametrize(
    ("text", "unrealisable"),
    [
        ("NP { obligation NP }", ["NP"]),
        ("tagset penn\nNP { obligation NP }", ["NP"]),
        ("tagset penn\nNN { obligation NN }", []),
        ("tagset ud\ngranularity pos\nNOUN { obligation NOUN }", []),
        ("N { obligation N }\nproductions N {\n N N [3]\n}", []),
        ("lexicalized yes\nNP { obligation NP }\nNP[N] { obligation N }", []),
        ("lexicalized yes\nNP { obligation NP }\nNP[N] { obligation NP }", ["NP", "NP[N]"]),
    ],
)
def test_a_category_may_need_its_own_label_if_something_else_can_bear_it(text, unrealisable):
    text = text.replace("NP[N]", '"NP[N]"')
    assert [each.category for each in check_grammar(read_notation(text)).unrealisable] == unrealisable
