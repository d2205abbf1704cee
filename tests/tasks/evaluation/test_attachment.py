import pytest

from pgsolver.errors import PgsolverError
from pgsolver.tasks.evaluation.attachment import compare_attachments
from tests.random_dependencies import tree_with
from tests.scoring import score_attachments

GOLD = tree_with([3, 0, 2, 2], ["nmod", "root", "obl:arg", "punct"])  # the first arc passes over the root


def test_heads_relations_and_subtypes_are_counted_apart():
    scores = compare_attachments(GOLD, tree_with([2, 0, 2, 2], ["nmod", "root", "obl:mod", "dep"]))
    assert (scores.uas, scores.universal_las, scores.las) == (75, 50, 25)
    assert (scores.non_projective_recall, scores.exact_match) == (0, 0)


def test_a_failed_parse_has_every_word_wrong():
    scores = score_attachments([GOLD] * 4, [GOLD, GOLD, None, tree_with([None] * 4)])
    assert (scores.uas, scores.las, scores.non_projective_recall, scores.exact_match) == (50, 50, 50, 50)


def test_a_score_of_nothing_is_absent():
    assert score_attachments([], []).las is None
    assert compare_attachments(tree_with([0]), tree_with([0])).non_projective_recall is None


def test_sentences_that_cannot_be_compared_are_refused():
    with pytest.raises(PgsolverError, match="has 4 words, and the test sentence 1"):
        compare_attachments(GOLD, tree_with([0]))
    with pytest.raises(PgsolverError, match="gold sentence is not parsed"):
        compare_attachments(tree_with([None]), tree_with([0]))
