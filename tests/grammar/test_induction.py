import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver.formats.treebanks.brackets import parse_brackets
from tests import oracle
from tests.random_grammars import PHRASES, TAGS, possible_properties, trees

pytestmark = pytest.mark.filterwarnings("ignore:tagset generic")


def treebank(*texts):
    return [parse_brackets(text) for text in texts]


def test_the_example_of_the_semantics():
    grammar = pgsolver.induce(treebank("(PP (PREP a) (NP (NOUN b)))", "(PP (PREP a) (SBAR (NOUN b)))"), tagset="atb")
    assert [prop.formula for prop in grammar.categories["PP"].properties] == [
        "constituency {PREP, NP, SBAR}", "obligation {PREP}", "uniqueness PREP", "uniqueness NP", "uniqueness SBAR",
        "PREP ≺ NP", "PREP ≺ SBAR", "PREP ± NP", "PREP ± SBAR", "NP ⇒ PREP", "SBAR ⇒ PREP", "NP ⊗ SBAR",
    ]  # fmt: skip


@given(st.lists(trees(), min_size=1, max_size=5), st.sampled_from(["generic", "penn"]), st.booleans())
def test_a_treebank_violates_nothing_in_its_own_grammar(forest, tagset, lexicalize):
    grammar = pgsolver.induce(forest, tagset=tagset, lexicalize=lexicalize, also=["dependency"])
    scores = pgsolver.score(forest, grammar)
    assert (scores.violating_phrases, scores.undescribed) == (0, 0)
    assert scores.by_type["obligation"].evaluated == scores.phrases


@given(st.lists(trees(), min_size=1, max_size=5), st.integers(0, 3), st.sampled_from([0, 0.5, 0.8, 1]))
def test_figures_and_thresholds_follow_the_definitions(forest, min_support, min_confidence):
    phrases = [[c.label for c in n.children] for tree in forest for n in tree.walk() if n.label == forest[0].label]
    if len(phrases) < min_support:
        min_support = len(phrases)
    labels = [label for label in (*TAGS, *PHRASES) if any(label in phrase for phrase in phrases)]
    expected = {}
    for prop in possible_properties(forest[0].label, labels, list(pgsolver.PropertyType)[:7]):
        verdicts = [oracle.verdict(prop, phrase) for phrase in phrases]
        support = len(phrases) - verdicts.count(None)
        if prop.type == "exclusion":
            support = sum(prop.source in p for p in phrases) * sum(prop.target in p for p in phrases) / len(phrases)
        confidence = max(0, (support - verdicts.count(False)) / support) if support else 0
        if support and support >= min_support and confidence >= min_confidence:
            expected[prop.key] = pytest.approx((support, confidence), abs=1e-4)
    grammar = pgsolver.induce(forest, tagset="generic", min_support=min_support, min_confidence=min_confidence)
    induced = grammar.categories[forest[0].label].properties
    assert {prop.key: (prop.support, prop.confidence) for prop in induced if not prop.members} == expected


def test_weight_grows_with_evidence():
    good, bad = treebank("(NP (DT a) (NN b))", "(NP (NN b) (DT a))")

    def weight(forest):
        properties = pgsolver.induce(forest, min_confidence=0).properties()
        return next(prop.weight for prop in properties if prop.formula == "DT ≺ NN")

    assert weight([good] * 50) > weight([good] * 50 + [bad]) > weight([good] * 5) > weight([good, bad, bad]) == 0


def test_without_head_rules_the_obligation_set_is_a_cover_and_says_so():
    with pytest.warns(pgsolver.PgsolverWarning, match="no head rules"):
        grammar = pgsolver.induce(treebank("(X (a u) (b v))", "(X (c u) (b v))", "(X (d u))"))
    assert grammar.categories["X"].properties[1].members == ("b", "d")
    assert "no head rules" in grammar.comment


def test_lexicalized_categories_back_off_from_word_to_tag_to_label():
    often, seldom = treebank("(VP (VBZ sees) (NP (NN it)))", "(VP (VBZ sleeps))")
    grammar = pgsolver.induce([often] * 100 + [seldom], tagset="penn", lexicalize=True)
    tested = treebank("(VP (VBZ Sees))", "(VP (VBZ walks))", "(VP (VBD slept))")
    found = [analysis.phrases[0] for analysis in pgsolver.characterize(tested, grammar)]
    assert [phrase.category for phrase in found] == ["VP[VBZ/sees]", "VP[VBZ]", "VP"]
    assert [[prop.formula for prop in phrase.violated] for phrase in found[:2]] == [["VBZ ⇒ NP"], []]


def test_empty_elements_count_only_when_kept():
    forest = treebank("(S (NP-SBJ (-NONE- *)) (VP (VB go)))")
    assert pgsolver.induce(forest).categories["S"].constituents == ("VP",)
    assert pgsolver.induce(forest, keep_empty=True).categories["NP"].constituents == ("-NONE-",)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"min_confidence": 95}, "from 0 to 1"), ({"min_support": 9}, "support of 9"), ({"also": ["agree"]}, "agreement")],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(pgsolver.PgsolverError, match=cause):
        pgsolver.induce(treebank("(NP (NN a))"), **options)


def test_dependency_trees_do_not_mix_with_phrase_structure(examples):
    with pytest.raises(pgsolver.PgsolverError, match=r"french\.conllu:1: a dependency tree does not fit"):
        pgsolver.induce([examples / "treebank.mrg", examples / "french.conllu"])
