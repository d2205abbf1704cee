"""Figures from an independent implementation, on CRAFT and the Stanford Parser's output."""

import pytest

import pgsolver

TYPES = ("constituency", "uniqueness", "linearity", "adjacency", "requirement", "exclusion")


def verdicts(scores):
    return [(scores.by_type[kind].evaluated, scores.by_type[kind].violated) for kind in TYPES]


def test_induction(craft_grammar):
    assert [craft_grammar.counts[kind] for kind in TYPES] == [29, 350, 1727, 652, 401, 5247]
    assert len(craft_grammar.categories) == 29
    assert sum(len(category.productions) for category in craft_grammar.categories.values()) == 8653


def test_the_training_set_violates_nothing(corpora, craft_grammar):
    scores = pgsolver.score(corpora / "craft/train", craft_grammar)
    assert (scores.sentences, scores.words, scores.phrases) == (18951, 493380, 361394)
    assert (scores.violating_phrases, scores.undescribed) == (0, 0)


def test_gold_trees(corpora, craft_grammar):
    scores = pgsolver.score(corpora / "craft/dev", craft_grammar)
    assert (scores.sentences, scores.phrases, scores.undescribed) == (2780, 49677, 3)
    assert verdicts(scores) == [(49674, 15), (5187, 2), (24286, 41), (679, 27), (1662, 21), (1166210, 78)]


def test_parser_output(corpora, craft_grammar):
    scores = pgsolver.score(corpora / "parser-output/stanford-dev-40.penn", craft_grammar)
    assert verdicts(scores) == [(35084, 0), (3765, 1), (18603, 4), (468, 3), (1290, 3), (809352, 28)]


def test_the_shipped_english_grammar_is_what_induction_gives(craft_grammar):
    assert pgsolver.load_grammar("english-craft") == craft_grammar


@pytest.mark.parametrize(
    ("name", "treebank"), [("french-sequoia", "sequoia/train.mrg"), ("arabic-pud", "ud/ar_pud-train.conllu")]
)
def test_the_other_induced_grammars_are_too(corpora, name, treebank):
    assert pgsolver.load_grammar(name) == pgsolver.induce(corpora / treebank)


@pytest.mark.parametrize("treebank", ["sequoia/train.mrg", "icepahc", "ud/ar_pud-dev.conllu"])
@pytest.mark.parametrize(
    "options", [{}, {"granularity": "max", "keep_empty": True, "also": ["dependency", "agreement"]}]
)
@pytest.mark.filterwarnings("ignore:no agreement")
def test_other_treebanks_violate_nothing_in_their_own_grammars(corpora, treebank, options):
    scores = pgsolver.score(corpora / treebank, pgsolver.induce(corpora / treebank, **options))
    assert scores.phrases > 500
    assert (scores.violating_phrases, scores.undescribed) == (0, 0)
