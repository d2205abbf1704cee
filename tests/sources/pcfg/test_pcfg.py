import json

import numpy as np
import pytest

from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.tagsets import guess_tagset
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.sources.chart.parser import LONGEST
from pgsolver.sources.interface import Parameters
from pgsolver.sources.pcfg.parser import PcfgParser
from pgsolver.sources.pcfg.training import Settings, train
from pgsolver.trees.candidates import tree_of
from pgsolver.trees.view import View
from tests.scoring import score_trees
from tests.small_treebanks import ENGLISH, PENN, assert_well_formed, random_treebank

PLAIN = {"splits": "", "history": 0, "smoothing": 0.0, "min_rule": 1}
AMBIGUOUS = ["we", "saw", "the", "cat", "with", "a", "lens", "."]


def score_of(candidates, label, start, end):
    return sum(span.score for span in candidates.spans if span[:3] == (label, start, end))


@pytest.mark.parametrize("method", ["candidates", "viterbi"])
def test_the_training_trees_come_back(method):
    parser = train(ENGLISH * 3, PENN, Settings(min_state=1, lexicalise="VP,PP"))
    for tree in ENGLISH:
        candidates = getattr(parser, method)(tree.words())
        assert_well_formed(candidates)
        assert not candidates.backed_off
        assert tree_of(candidates.words, candidates.best) == PENN.tree(tree)


def test_the_viterbi_tree_need_not_have_the_most_expected_brackets():
    texts = 4 * ["(S (A (p x) (p x)) (p x))"] + 3 * [f"({root} (p x) (B (p x) (p x)))" for root in "TU"]
    parser = train(list(map(parse_brackets, texts)), PENN, Settings(**PLAIN))
    assert "A" in {span.label for span in parser.viterbi(["x"] * 3).best}
    assert "B" in {span.label for span in parser.candidates(["x"] * 3).best}


def test_brackets_decide_an_attachment():
    parser = train(ENGLISH, PENN, Settings(**PLAIN))
    assert 0 < score_of(parser.candidates(AMBIGUOUS), "NP", 2, 7) < 0.9
    assert score_of(parser.candidates(AMBIGUOUS, brackets=[(2, 7)]), "NP", 2, 7) > 0.99
    assert score_of(parser.candidates(AMBIGUOUS, brackets=[(1, 4)]), "NP", 2, 7) == 0


def test_a_sentence_that_only_the_coarse_grammar_covers_backs_off():
    parser = train(
        [parse_brackets("(S (p x) (q y) (q y))")],
        PENN,
        Settings(smoothing=0, min_rule=1, min_state=1, history=1, splits="length"),
    )
    candidates = parser.candidates(["x", "y", "y", "y"])
    assert_well_formed(candidates)
    assert candidates.backed_off


def test_the_longest_chart_does_not_underflow():
    parser = train(random_treebank(1, 40), PENN, Settings(min_state=1, pruning=0.01))
    for method in (parser.candidates, parser.viterbi):
        candidates = method(["x", "y"] * (LONGEST // 2))
        assert_well_formed(candidates)
        assert not candidates.backed_off
        tags = [span for span in candidates.spans if not span.level]
        assert np.bincount([tag.start for tag in tags], [tag.score for tag in tags]) == pytest.approx(1, abs=0.02)


def test_a_property_weight_multiplies_the_odds_of_the_rule_that_satisfies_it():
    trees = [parse_brackets(f"(S ({label} (p x) (p x) (p x)) (q y))") for label in "AB"]
    asked = []

    def bonus_of(productions, weights):
        asked.extend(productions)
        return [np.log1p(weights["linearity"] * (label == "A")) for label, _ in productions]

    parser = train(trees, PENN, Settings(**PLAIN, property_weights="linearity:3"), bonus_of=bonus_of)
    assert ("A", ("p", "p", "p")) in asked
    assert score_of(parser.candidates(list("xxxy"), [[tag] for tag in "pppq"]), "A", 0, 3) == pytest.approx(4 / 5)


def test_conformity_multiplies_the_odds_of_the_rule_seen_over_the_same_tags():
    texts = ["(S (A (C (p x)) (q y)) (r z))", "(S (B (C (s w)) (q y)) (r z))"]
    parser = train(list(map(parse_brackets, 2 * texts)), PENN, Settings(**PLAIN, conformity=2))
    # Both the rule for A and the rule over it were always seen over these tags: 3 * 3 to 1.
    assert score_of(parser.candidates(list("xyz"), [[tag] for tag in "pqr"]), "A", 0, 2) == pytest.approx(9 / 10)


def test_parameters_are_plain_data_and_give_the_same_parser():
    parser = train(ENGLISH * 2, PENN, Settings(min_state=2, conformity=1))
    values, arrays = parser.parameters()
    assert all(array.dtype.kind in "iuf" for array in arrays.values())
    loaded = PcfgParser.from_parameters(Parameters(json.loads(json.dumps(values)), arrays))
    assert loaded.candidates(AMBIGUOUS) == parser.candidates(AMBIGUOUS)
    assert loaded.knows("lens")
    assert not loaded.knows("telescope")


@pytest.mark.parametrize("name", ["binary_rules", "lexicon", "fine_rules", "fine_emissions"])
def test_an_index_out_of_range_is_refused_before_a_kernel_meets_it(name):
    values, arrays = train(ENGLISH, PENN, Settings()).parameters()
    damaged = arrays[name].copy()
    damaged[1, 1] = 10**6
    with pytest.raises(ValueError, match="out of range"):
        PcfgParser.from_parameters(Parameters(values, arrays | {name: damaged}))


@pytest.mark.parametrize("text", ["(NN dog)", "(NP (NN dog))", "(TOP (NN dog) (NN dog))"])
def test_the_smallest_treebanks_parse_anything(text):
    parser = train([parse_brackets(text)], PENN, Settings(conformity=1))
    for length in (1, 2, 5):
        assert_well_formed(parser.candidates(["cat"] * length))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"history": -1}, "history must be from 0"),
        ({"pruning": float("nan")}, "pruning must be"),
        ({"property_weights": "linear:1"}, "did you mean 'linearity'"),
        ({"property_weights": "linearity"}, "needs a weight"),
        ({"property_weights": "all:1"}, "needs a property grammar"),
        ({"lexicalise": "VPP"}, "no category 'VPP'"),
    ],
)
def test_bad_settings_are_explained(settings, message):
    with pytest.raises(PgsolverError, match=message):
        train(ENGLISH, PENN, Settings(**settings))


def test_accuracy_on_french(corpora):
    trees, gold = ([s.tree for s in read_sentences([corpora / f"sequoia/{part}.mrg"])] for part in ("train", "dev"))
    view = View(guess_tagset(trees))
    parser = train(trees, view, Settings())
    parsed = [tree_of(tree.words(), parser.candidates(tree.words()).best) for tree in gold]
    assert score_trees(gold, parsed, view).total.f1 > 81


@pytest.mark.parametrize("seed", range(3))
def test_an_unsmoothed_grammar_covers_its_own_sentences_among_items_that_it_cannot_derive(seed):
    trees = random_treebank(seed, 12)
    parser = train(trees, PENN, Settings(smoothing=0, min_rule=1, min_state=1, pruning=1e-7))
    assert not any(parser.candidates(tree.words()).backed_off for tree in trees)
