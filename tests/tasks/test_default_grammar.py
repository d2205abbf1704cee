import pytest

import pgsolver
from pgsolver.tasks.default_grammar import grammar_for
from tests.core_grammars import ship_cores

SCRAMBLED = "(S (NP (NN captain) (DT the)) (VP (VBD smiled)))"


@pytest.fixture(autouse=True)
def cores(tmp_path, monkeypatch):
    ship_cores(tmp_path, monkeypatch)


def conllu(folder, tagged):
    """The first word heads the others."""
    words = [token.split("/") for token in tagged.split()]
    rows = [
        f"{number}\t{word}\t_\t{tag}\t_\t_\t{min(number - 1, 1)}\t{'dep' if number > 1 else 'root'}\t_\t_\n"
        for number, (word, tag) in enumerate(words, 1)
    ]
    (folder / "t.conllu").write_text("".join(rows), encoding="utf-8")
    return folder / "t.conllu"


@pytest.mark.parametrize(
    ("tagged", "name"), [("The/DET cat/NOUN Felix/PROPN", "english-ud-core"), ("le/DET hibou/NOUN", "french-ud-core")]
)
def test_the_words_choose_among_grammars_of_one_tagset(tmp_path, tagged, name):
    said = []
    assert grammar_for(conllu(tmp_path, tagged), None, say=said.append)[0] == name
    assert name in said[0]


@pytest.mark.parametrize("tagged", ["die/DET Katze/NOUN in/ADP", "el/DET chat/NOUN de/ADP la/DET", "1/NUM ./PUNCT"])
def test_a_few_shared_words_do_not_make_a_language(tmp_path, tagged):
    with pytest.raises(pgsolver.PgsolverError, match="induce TREES --core"):
        grammar_for(conllu(tmp_path, tagged), None)


def test_no_sentence_is_lost_to_the_sample():
    trees = (pgsolver.parse_brackets(SCRAMBLED) for _ in range(150))
    with pytest.warns(pgsolver.PgsolverWarning, match="english-core"):
        explanations = list(pgsolver.why(trees, repairs=0))
    assert [explanation.analysis.sentence.number for explanation in explanations] == list(range(1, 151))
    assert all(explanation.violations for explanation in explanations)


def test_why_says_which_grammar_it_took(cli):
    result = cli("why", "-", input=SCRAMBLED)
    assert "english-core" in result.stderr
    assert "DT ≺ NN" in result.stdout
    assert not cli("why", "-", "-g", "english-core", input=SCRAMBLED).stderr


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["-"], "mostly unknown to english-core: induce one with"),
        (["arabic/atb.tree"], "or try -g arabic-atb\n"),
        (["arabic/stanford.penn"], "or try -g arabic-atb --mapping stanford-arabic-to-atb"),
        (["arabic/stanford.penn", "--mapping", "stanford-arabic-to-atb"], "name that with -g"),
    ],
)
def test_where_none_fits_the_error_says_what_to_do(cli, examples, monkeypatch, arguments, advice):
    monkeypatch.chdir(examples)
    result = cli("why", *arguments, input="(S (NP (NN kucing) (DT itu)) (VP (VB tidur)))")
    assert result.exit_code == 2
    assert advice in result.stderr
