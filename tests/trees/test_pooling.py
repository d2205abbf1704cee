import pytest
from hypothesis import given

from pgsolver.formats.treebanks.brackets import parse_brackets, to_brackets
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, Candidates, spans_of, tree_of
from pgsolver.trees.pooling import anchored, joined, pooled
from tests.random_grammars import trees


def certain(tree, **more):
    tree = parse_brackets(tree) if isinstance(tree, str) else tree
    return Candidates(tuple(tree.words()), tuple(spans_of(tree)), tuple(spans_of(tree)), **more)


def written(candidates):
    return to_brackets(tree_of(candidates.words, best_tree(candidates.spans)))


def test_the_majority_makes_a_tree_that_no_voter_gave():
    voters = [
        "(S (NP (a x)) (VP (b y) (b z)))",
        "(S (NP (c x)) (b y) (NP (c z)))",
        "(S (a x) (VP (b y) (NP (c z))))",
    ]
    assert written(pooled([certain(each) for each in voters])) == "(TOP (S (NP (a x)) (VP (b y) (NP (c z)))))"


def test_a_phrase_gets_its_votes_at_whatever_height_it_stands():
    pool = pooled([certain("(S (a x) (b y))"), certain("(S (VP (a x) (b y)))"), certain("(FRAG (VP (a x) (b y)))")])
    assert written(pool) == "(TOP (S (VP (a x) (b y))))"
    assert next(span.score for span in pool.spans if span.label == "S") == pytest.approx(2 / 3, abs=0.01)


def test_the_first_source_settles_a_tie():
    one, other = "(TOP (S (X (a x) (a y)) (a z)))", "(TOP (S (b x) (X (a y) (a z))))"
    assert written(pooled([certain(one), certain(other)])) == one
    assert written(pooled([certain(other), certain(one)])) == other


def test_chains_in_opposite_orders_still_give_a_tree():
    assert written(pooled([certain("(A (B (a x)))"), certain("(B (A (a x)))")])) == "(TOP (A (B (a x))))"


@given(trees())
def test_agreeing_sources_give_their_tree(tree):
    assert written(pooled([certain(tree)] * 3)) == written(certain(tree))


def test_anchoring_makes_the_sources_own_tree_the_best():
    own = (Candidate("a", 0, 1, 0, 0.2), Candidate("a", 1, 2, 0, 0.0), Candidate("X", 0, 1, 1, 0.1))
    others = (Candidate("b", 0, 1, 0, 0.8), Candidate("b", 1, 2, 0), Candidate("Y", 1, 2, 1), Candidate("S", 0, 2, 1))
    assert written(anchored(Candidates(("x", "y"), others + own, own))) == "(TOP (X (a x)) (a y))"


def test_joined_sentences_keep_their_trees_and_sum_their_notes():
    first = certain("(S (a x))", notes=(("samples", 3), ("sure", False)))
    line = joined([first, certain("(S (b y))", backed_off=True, notes=(("samples", 4), ("sure", True)))])
    assert written(line) == "(TOP (S (a x)) (S (b y)))"
    assert (line.backed_off, dict(line.notes)) == (True, {"samples": 7, "sure": False})
