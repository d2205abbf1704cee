import math
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pgsolver
from pgsolver.grammar.attested import likeliest_tree
from pgsolver.solver import structure
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.structure import find_structure
from pgsolver.trees.candidates import phrases_of, tree_of
from tests import oracle
from tests.random_grammars import PHRASES, TAGS, grammars, trees


@cache
def productions_of_all_trees(tags, chain):
    every = oracle.all_trees(tags, PHRASES, chain)
    return [[(n.label, tuple(c.label for c in n.children)) for n in tree.walk() if n.children] for tree in every]


@settings(max_examples=40)
@given(grammars(most=12), st.lists(st.sampled_from([*zip(TAGS), TAGS[:2]]), min_size=1, max_size=3), st.booleans())
def test_the_tree_violates_least_and_the_conflict_is_minimal(monkeypatch, grammar, tags, rooted):
    chain = 2 if len(tags) < 3 else 1  # or the trees would be too many to list
    monkeypatch.setattr(structure, "_CHAINS", (chain, chain))
    violated = cache(lambda label, children: oracle.violated(grammar.categories[label], children))
    allowed = [tree for tree in productions_of_all_trees(tuple(tags), chain) if tree[0][0] == "X" or not rooted]
    faults = [[prop for production in tree for prop in violated(*production)] for tree in allowed]
    found = find_structure(Characterizer(grammar), tags, ["X"] * rooted)
    [tree] = tree_of("uvw", found.tree).children
    least = min(map(len, faults))
    assert found.proved
    assert len(oracle.violations(grammar, tree)) == least
    assert bool(found.conflict) == found.conflict_is_minimal == (least > 0)
    if least:
        conflict = set(found.conflict)
        assert all(conflict.intersection(each) for each in faults)
        assert all(any((conflict - {spare}).isdisjoint(each) for each in faults) for spare in conflict)


def test_a_chain_of_three_is_found_when_the_grammar_needs_it():
    sets = {"S": "VP", "VP": "NP", "NP": "NN"}
    categories = {
        name: pgsolver.Category(name, (pgsolver.Property(name, pgsolver.PropertyType.CONSTITUENCY, members=(child,)),))
        for name, child in sets.items()
    }
    found = find_structure(Characterizer(pgsolver.Grammar(categories)), [["NN"]], ["S"])
    assert pgsolver.to_brackets(tree_of(["w"], found.tree)) == "(TOP (S (VP (NP (NN w)))))"


def test_eight_words_are_solved_to_optimality():
    tags = [[tag] for tag in ("DT", "JJ", "NN", "VBZ", "NN", "DT", "IN", "NNS")]
    characterizer = Characterizer(pgsolver.load_grammar("teaching"))
    found = find_structure(characterizer, tags, ["S"])
    assert (found.proved, found.conflict_is_minimal, len(characterizer.violations(found.tree))) == (True, True, 1)
    assert any(prop.formula == "DT ≺ NN" for prop in found.conflict)


def test_a_search_that_runs_out_still_gives_a_tree_and_says_so():
    grammar = pgsolver.load_grammar("teaching")
    found = find_structure(Characterizer(grammar), [["NN"], ["DT"], ["VBZ"]], ["S"], work=0)
    assert not found.proved
    assert tree_of("abc", found.tree).words() == ["a", "b", "c"]


@given(
    st.lists(trees(leaves=3), min_size=1, max_size=4), st.lists(st.sampled_from([*zip(TAGS)]), min_size=1, max_size=2)
)
def test_the_attested_tree_is_the_likeliest(forest, tags):
    categories = pgsolver.induce(forest, tagset="penn").categories

    def probability(tree):
        shares = []
        for label, children in tree:
            counts = categories[label].productions if label in categories else {}
            shares.append(counts.get(children, 0) / max(1, sum(counts.values())))
        return math.prod(shares)

    best = max(map(probability, productions_of_all_trees(tuple(tags), 2)))
    found = likeliest_tree(categories.values(), tags, PHRASES, 2)
    productions = [(phrase.label, tuple(c.label for c in children)) for phrase, children in phrases_of(found or [])]
    assert (probability(productions) if found else 0) == pytest.approx(best)
