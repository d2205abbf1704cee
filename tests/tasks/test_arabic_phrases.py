"""The grammar `arabic-core` and the model `arabic`. The trees and sentences are model-written."""

import pytest

import pgsolver
from tests.conversion_scores import found_brackets

CORRECT = [
    "(S (VP (VBD قرأ) (NP (DTNN الطالب)) (NP (DTNN الكتاب) (DTJJ الجديد))) (PUNC .))",
    "(S (NP (DTNN الجو)) (ADJP (JJ جميل)) (PUNC .))",
    "(S (VP (PRT (RP لم)) (VBP يصل) (NP (DTNNS المهندسون)) (PP (IN إلى) (NP (NN مكتب) (PRP$ هم)))) (PUNC .))",
    "(S (CC و) (VP (VBD زار) (NP (NN وزير) (NP (DTNN الصحة))) (NP (NNP بيروت))) (PUNC .))",
    "(S (VP (VBP تريد) (NP (DTNN البنت)) (SBAR (IN أن) (S (VP (VBP تسافر))))) (PUNC .))",
    "(NP (NP (DTNN الرجل)) (SBAR (WHNP (WP الذي)) (S (VP (VBD كتب) (NP (DT هذه) (DTNN الرسالة))))))",
    "(NP (DTNN الشاي) (CC و) (DTNN القهوة))",
]
WRONG = {
    "an adjective before its noun": "(NP (DTJJ الجديد) (DTNN الكتاب))",
    "an indefinite adjective before its noun": "(NP (JJ جديد) (NN كتاب))",
    "an article on the first term of a construct": "(NP (DTNN الباب) (NP (DTNN البيت)))",
    "an article before a possessive suffix": "(NP (DTNN الكتاب) (PRP$ ه))",
    "a preposition after its noun": "(PP (NP (DTNN البيت)) (IN في))",
    "a preposition without a noun": "(PP (IN في))",
    "a noun without a preposition": "(PP (NP (DTNN البيت)))",
    "two verbs in one VP": "(VP (VBD ذهب) (VBD جاء) (NP (DTNN الولد)))",
    "two verbs of different aspects": "(VP (VBD ذهب) (VBP يجيء) (NP (DTNN الولد)))",
}
TEXT = "قرأ الطالب الكتاب الجديد في المكتبة."


@pytest.fixture(scope="module")
def core():
    return pgsolver.load_grammar("arabic-core")


@pytest.mark.parametrize("brackets", CORRECT, ids=range(len(CORRECT)))
def test_ordinary_trees_pass(brackets, core):
    assert pgsolver.score(pgsolver.parse_brackets(brackets), core).violating_phrases == 0


@pytest.mark.parametrize("brackets", WRONG.values(), ids=WRONG)
def test_plain_errors_are_faulted(brackets, core):
    assert pgsolver.score(pgsolver.parse_brackets(brackets), core).violating_phrases == 1


def test_it_is_the_default_for_stanfords_output_and_says_that_its_trees_were_converted(cli, examples, tmp_path):
    note = cli("score", examples / "arabic/stanford.penn").stderr
    cli("report", examples / "arabic/stanford.penn", "-g", "arabic-core", "-o", tmp_path / "report.html")
    places = [note, cli("grammar", "describe", "arabic-core").stdout, (tmp_path / "report.html").read_text("utf-8")]
    assert "arabic-core" in note
    assert ["converted by rule" in " ".join(text.split()) for text in places] == [True] * 3


def test_text_becomes_phrases():
    [parse] = pgsolver.parse(TEXT, "arabic")
    assert "(NP (DTNN الكتاب) (DTJJ الجديد))" in pgsolver.to_brackets(parse.tree)
    assert "(PP (IN في) (NP (DTNN المكتبة)))" in pgsolver.to_brackets(parse.tree)


def test_clitics_are_split_and_the_solver_takes_demands(cli):
    assert "(PRP$ هم)" in cli("parse", "-", "-m", "arabic", input="وصل المهندسون إلى مكتبهم.").stdout
    demanded = cli("parse", "-", "-m", "arabic", "--require", "NP:2-6", "--hard", "all", "-k", 2, input=TEXT).stdout
    assert demanded.count("(NP (NP (DTNN الكتاب) (DTJJ الجديد)) (PP") >= 1
    assert len(set(demanded.strip().splitlines())) == 2


def test_the_default_for_arabic_text_is_still_dependencies(cli):
    assert "\troot\t" in cli("parse", "-", input=TEXT).stdout


def test_a_grammar_with_other_labels_than_the_models_gets_a_warning(cli):
    assert "warning" in cli("parse", "-", "-m", "arabic-ud", "-g", "arabic-atb", input=TEXT).stderr


def test_why_shows_the_phrases_of_a_sentence(cli):
    assert "PP" in cli("why", "--text", TEXT, "-m", "arabic").stdout


def test_forced_brackets_of_real_sentences(corpora):
    golds = [sentence.dependencies for sentence in pgsolver.read(corpora / "ud/ar_pud-dev.conllu")][:40]
    lines = [" ".join(token.form for token in gold.tokens) for gold in golds]
    found, forced = found_brackets(golds, [own.tree for own in pgsolver.parse(lines, "arabic", form="tokenized")])[
        "all"
    ]
    assert found / forced > 0.7
