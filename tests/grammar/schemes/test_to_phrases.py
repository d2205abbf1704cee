"""The sentences are model-written, in the conventions of UD Arabic-PUD."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver.formats.labels.schemes import load_scheme
from pgsolver.trees.dependencies import DependencyTree, Token
from tests.conversion_scores import found_brackets, kept_heads
from tests.random_dependencies import dependency_trees, tree_with

ATB = load_scheme("atb")
RELATIONS = "nsubj obj obl nmod amod case mark cc conj aux cop det acl advmod punct fixed flat nummod parataxis dep"


def tree(text):
    """A word is written form/UPOS/head/relation, and may end in /features."""
    rows = [[*word.split("/"), "_"] for word in text.split()]
    return DependencyTree(tuple(Token(row[0], row[0], row[1], "_", row[4], int(row[2]), row[3]) for row in rows))


CONSTRUCTIONS = {
    "a subject after its verb": (
        "قرأ/VERB/0/root الطالب/NOUN/1/nsubj الكتاب/NOUN/1/obj الجديد/ADJ/3/amod ./PUNCT/1/punct",
        "(S (VP (VBD قرأ) (NP-SBJ (DTNN الطالب)) (NP-OBJ (DTNN الكتاب) (DTJJ الجديد))) (PUNC .))",
    ),
    "a subject before its verb": (
        "الولد/NOUN/2/nsubj يلعب/VERB/0/root/Aspect=Imp",
        "(S (NP-TPC (DTNN الولد)) (VP (VBP يلعب)))",
    ),
    "a nominal sentence": ("الجو/NOUN/2/nsubj جميل/ADJ/0/root", "(S (NP-SBJ (DTNN الجو)) (ADJP-PRD (JJ جميل)))"),
    "a copula": (
        "كان/AUX/3/cop الجو/NOUN/3/nsubj جميلا/ADJ/0/root",
        "(S (VP (VBD كان) (NP-SBJ (DTNN الجو)) (ADJP-PRD (JJ جميلا))))",
    ),
    "a construct": (
        "باب/NOUN/0/root بيت/NOUN/1/nmod الجار/NOUN/2/nmod",
        "(NP (NN باب) (NP (NN بيت) (NP (DTNN الجار))))",
    ),
    "an adjoined PP": (
        "الطريق/NOUN/0/root إلى/ADP/3/case البحر/NOUN/1/nmod",
        "(NP (NP (DTNN الطريق)) (PP (IN إلى) (NP (DTNN البحر))))",
    ),
    "a relative clause": (
        "الرجل/NOUN/0/root الذي/PRON/3/nsubj سافر/VERB/1/acl:relcl",
        "(NP (NP (DTNN الرجل)) (SBAR (WHNP (WP الذي)) (S (VP (VBD سافر)))))",
    ),
    "a particle": ("لم/PART/2/advmod يصل/VERB/0/root/Aspect=Imp", "(S (VP (PRT (RP لم)) (VBP يصل)))"),
    "coordination": (
        "الشاي/NOUN/0/root و/CCONJ/3/cc القهوة/NOUN/1/conj و/CCONJ/5/cc الماء/NOUN/1/conj",
        "(NP (DTNN الشاي) (CC و) (DTNN القهوة) (CC و) (DTNN الماء))",
    ),
}


@pytest.mark.parametrize(("dependencies", "brackets"), CONSTRUCTIONS.values(), ids=CONSTRUCTIONS)
def test_constructions_get_the_treebanks_bracketing(dependencies, brackets):
    assert pgsolver.to_brackets(ATB(tree(dependencies)).tree) == f"(ROOT {brackets})"


@given(dependency_trees(12, RELATIONS.split()), st.data())
def test_no_word_is_lost_or_moved(shape, data):
    tags = st.sampled_from(["NOUN", "VERB", "ADJ", "ADP", "PRON", "CCONJ", "PUNCT", "NUM", "PART"])
    tokens = tuple(token._replace(upos=data.draw(tags)) for token in shape.tokens)
    assert ATB(DependencyTree(tokens)).tree.words() == [token.form for token in tokens]


def test_crossing_arcs_and_strange_relations_are_counted():
    result = ATB(tree_with([0, 1, 1, 2], ["root", "obj", "obl", "strange"]))
    assert (result.lifted, result.uncovered) == (1, ["strange"])


def test_features_stay_reachable_for_agreement(tmp_path):
    wrong = tree("بيت/NOUN/0/root/Gender=Masc كبيرة/ADJ/1/amod/Gender=Fem")
    pgsolver.convert([pgsolver.Sentence.of(wrong)], tmp_path / "out.mrg", scheme="atb", features=True)
    (tmp_path / "own.pg").write_text("tagset stanford-arabic\nNP {\n  NN ≈ JJ in gender\n}\n")
    assert pgsolver.score(tmp_path / "out.mrg", tmp_path / "own.pg").violating_phrases == 1


@pytest.mark.parametrize("name", ["ud/ar_pud-dev.conllu", "samples/ar_padt-2016-dev.conllu"])
def test_real_trees_have_their_forced_brackets_and_come_back(name, corpora, tmp_path, recwarn):
    golds = [sentence.dependencies for sentence in pgsolver.read(corpora / name)]
    pgsolver.convert(corpora / name, tmp_path / "phrases.mrg", scheme="atb")
    pgsolver.convert(tmp_path / "phrases.mrg", tmp_path / "back.conllu", scheme="dependencies")
    found, forced = found_brackets(golds, [own.tree for own in pgsolver.read(tmp_path / "phrases.mrg")])["all"]
    kept, words = kept_heads(golds, [own.dependencies for own in pgsolver.read(tmp_path / "back.conllu")])
    assert min(found / forced, kept / words) > 0.945
    assert [str(own.message) for own in recwarn if "crossing" not in str(own.message)] == []
