import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver import PgsolverError, parse_brackets
from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.grammar.head_counts import HeadCounts
from pgsolver.plausibility.counted.attachments import attachments
from pgsolver.plausibility.counted.counting import HeadCounter, events, tabulate
from pgsolver.plausibility.counted.observations import HeadedSentence
from pgsolver.plausibility.counted.surprise import Estimator, lexical_surprises
from pgsolver.trees.view import View
from tests.random_grammars import trees

VIEW = View(load_tagset("penn"))
treebanks = st.lists(trees().map(VIEW.normalise), min_size=2, max_size=8)


def counter_of(treebank):
    counter = HeadCounter(VIEW)
    for tree in treebank:
        counter.add(tree)
    return counter


@given(treebanks)
def test_merging_in_any_order_and_storing_as_rows_change_nothing(treebank):
    whole = counter_of(treebank).finish()
    merged = counter_of(treebank[:0:-1])
    merged.update(counter_of(treebank[:1]))
    assert list(merged.finish().rows()) == list(whole.rows())
    assert HeadCounts.from_rows(whole.rows()) == whole


@given(treebanks)
def test_leaving_a_tree_out_is_like_never_having_counted_it(treebank):
    first, others = treebank[0], treebank[1:] * 3
    sentence = HeadedSentence(first, VIEW)
    with_it, without = counter_of([first, *others]).finish(), counter_of(others).finish()
    estimators = Estimator(with_it.table, tabulate(Counter(events(sentence)))), Estimator(without.table)
    left_out, unseen = ([each.amount for each in lexical_surprises(sentence, estimator)] for estimator in estimators)
    assert left_out == unseen
    assert with_it.has_counted(first)


def test_a_tree_with_another_bracket_or_word_was_not_counted():
    texts = "(NP (JJ a) (NN b) (NN c))", "(NP (NML (JJ a) (NN b)) (NN c))", "(NP (JJ a) (NN b) (NN d))"
    treebank = [VIEW.normalise(parse_brackets(text)) for text in texts]
    assert list(map(counter_of(treebank[:1]).finish().has_counted, treebank)) == [True, False, False]


def test_estimates_are_a_distribution_that_follows_the_specific_context():
    estimator = Estimator(tabulate({(("p", "NN", "dog"), "a"): 30, (("p", "NN", "cat"), "b"): 300}))
    for word, likelier in (("dog", "a"), ("cat", "b"), ("unseen", "b")):
        chances = {outcome: estimator.probability(("p", "NN", word), outcome, 1 / 3) for outcome in "abc"}
        assert math.isclose(sum(chances.values()), 1)
        assert max(chances, key=chances.get) == likelier


@pytest.mark.parametrize(
    ("verb_phrase", "taker"),
    [
        ("(VP (VBD ate) (NP (NP (NN soup)) (PP (IN with) (NP (NN salt)))))", "soup"),
        ("(VP (VBD ate) (NP (NN soup)) (PP (IN with) (NP (NN salt))))", "ate"),
    ],
)
def test_both_attachments_have_the_same_competitors(verb_phrase, taker):
    sentence = HeadedSentence(VIEW.normalise(parse_brackets(f"(S (NP (PRP we)) {verb_phrase} (. .))")), VIEW)
    (sites,) = [each.sites for each in attachments(sentence) if each.dependent.label == "PP"]
    assert [site.context[1:] for site in sites] == [
        ("PP", "", "NP", "nearest", "NN", "with", "soup"),
        ("PP", "", "VP", "second", "VBD", "with", "ate"),
        ("PP", "", "S", "third", "VBD", "with", "ate"),
    ]
    assert [site.context[-1] for site in sites if not site.affected] == [taker]


@pytest.mark.parametrize(
    "rows",
    [
        [("NP", "p", ())],
        [("NP", "p", (), ())],
        [("NP", "p", (), (("a", 0),))],
        [("NP", "p", (), (("a", "1"),))],
        [("NP", "p", (1,), (("a", 1),))],
        [("NP", "p", (), (("a", 1),))] * 2,
    ],
)
def test_bad_rows_are_refused(rows):
    with pytest.raises(PgsolverError, match="head counts"):
        HeadCounts.from_rows(rows)
