from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver import PgsolverError, Tree, parse_brackets, read
from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.tasks.evaluation.parseval import Matches, paired_bootstrap
from pgsolver.trees.view import View
from tests.scoring import score_trees

GOLD = "(TOP (S (NP-SBJ (DT the) (NN dog)) (VP (VBD saw) (NP (NP (NNS cats)) (PP (IN in) (NP (NNS hats))))) (. .)))"
HIGH = "(ROOT (S (NP (DT the) (NN dog)) (VP (VBD saw) (NP (NNS cats)) (PP (IN in) (NP (NN hats))) (. .))))"


def scored(gold, test, tagset="penn"):
    trees = [[text and parse_brackets(text) for text in side] for side in (gold, test)]
    return score_trees(*trees, View(load_tagset(tagset)))


def test_wrappers_function_tags_and_the_place_of_punctuation_do_not_count():
    scores = scored([GOLD], [HIGH])
    assert scores.total.brackets == Matches(gold=7, test=6, matched=6)
    assert scores.by_category["NP"] == Matches(gold=4, test=3, matched=3)
    assert (scores.total.words, scores.total.correct_tags, scores.total.exact) == (7, 6, 0)


def test_a_failed_parse_counts_against_recall_alone():
    total = scored([GOLD, GOLD], [GOLD, None]).total
    assert (total.brackets.precision, total.brackets.recall, total.exact_match, total.failed) == (100, 50, 50, 1)


def test_the_gold_tag_decides_what_is_punctuation():
    gold = "(S (NP (NNS dogs) (POS ')) (VP (VBP bark)) (: -))"
    test = "(S (NP (NNS dogs) ('' ')) (VP (VBP bark) (SYM -)))"
    assert scored([gold], [test]).total.f1 == 100


@pytest.mark.parametrize(
    ("tagset", "tag", "ignored"),
    [
        ("french", "PONCT", True),
        ("atb", "PUNC", True),
        ("atb", "NUMERIC_COMMA", True),
        ("stanford-arabic", "PUNC", True),
        ("generic", "$,", True),
        ("penn", "HYPH", False),
        ("penn", "-RRB-", False),
    ],
)
def test_punctuation_of_each_tagset(tagset, tag, ignored):
    total = scored([f"(S (NP (N a) ({tag} x)) (V b))"], [f"(S (NP (N a)) ({tag} x) (V b))"], tagset).total
    assert total.f1 == (100 if ignored else 50)


def test_particles_are_adverb_phrases():
    assert scored(["(VP (VB go) (PRT (RP up)))"], ["(VP (VB go) (ADVP (RB up)))"]).total.f1 == 100


def test_bands_are_of_ten_words_with_punctuation():
    trees = ["(S " + "(NN a) " * (length - 1) + "(. .))" for length in (1, 10, 11, 20, 21)]
    assert {band: each.sentences for band, each in scored(trees, trees).by_length.items()} == {10: 2, 20: 2, 30: 1}


def test_trees_of_different_lengths_are_refused():
    with pytest.raises(PgsolverError, match="7 words and the test tree has 1"):
        scored([GOLD], ["(NP (NN dog))"])


@st.composite
def bracketings(draw, length):
    """A tree, with its brackets as labels and sets of words."""
    nodes = [(Tree("NN", word="w"), frozenset({place})) for place in range(length)]
    brackets = []
    for last in [False] * draw(st.integers(0, 6)) + [True]:
        start = 0 if last else draw(st.integers(0, len(nodes) - 1))
        end = len(nodes) if last else draw(st.integers(start + 1, len(nodes)))
        children, words = zip(*nodes[start:end], strict=True)
        brackets.append((draw(st.sampled_from("XY")), frozenset().union(*words)))
        nodes[start:end] = [(Tree(brackets[-1][0], children), brackets[-1][1])]
    return nodes[0][0], brackets


@given(bracketings(7), bracketings(7))
def test_counts_agree_with_sets_of_words(gold, test):
    total = score_trees([gold[0]], [test[0]], View()).total
    assert total.brackets == (len(gold[1]), len(test[1]), (Counter(gold[1]) & Counter(test[1])).total())
    assert total.crossing == sum(any(a & b and a - b and b - a for _, b in gold[1]) for _, a in test[1])


def test_bootstrap_tells_a_real_difference_from_chance():
    gold = [GOLD] * 40
    perfect, poor = scored(gold, gold), scored(gold, [HIGH] * 30 + [GOLD] * 10)
    better = paired_bootstrap(poor, perfect, 500)
    assert better.p_value < 0.01
    assert 0 < better.low < better.difference < better.high
    assert paired_bootstrap(perfect, poor, 500).p_value == better.p_value
    assert paired_bootstrap(poor, poor, 500).p_value == 1
    assert paired_bootstrap(perfect, scored(gold, [HIGH] + [GOLD] * 39), 500).p_value > 0.2


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("stanford-dev-40.penn", "F1 81.61 (1-10: 88.8, 11-20: 85.0, 21-30: 81.7, 31-40: 77.9), tags 95.6, failed 0"),
        ("berkeley-dev-40.mrg", "F1 82.22 (1-10: 84.6, 11-20: 85.3, 21-30: 83.1, 31-40: 78.8), tags 96.8, failed 0"),
    ],
)
def test_reference_figures(corpora, output, expected):
    gold, test = (
        [each.tree for each in read(corpora / path)] for path in ("craft/dev-40.mrg", f"parser-output/{output}")
    )
    assert str(score_trees(gold, test)) == expected
