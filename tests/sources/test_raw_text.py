"""From raw text to trees, with the shipped models. The sentences are model-written."""

import functools
import shutil
import subprocess

import pytest

import pgsolver
from pgsolver.sources.morphology.entries import Reading, read_word_list

model = functools.cache(pgsolver.load_model)
PLAIN = "ذهب الولد إلى المدرسة، وقرأ الكتاب."


def tokens(text, name):
    [parse] = pgsolver.parse(text, model(name))
    return parse.sentences[0].dependencies.tokens


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ("The dog barks.", "S"),
        ("Where did you put the keys?", "SBARQ"),
        ("Is she coming tonight?", "SQ"),
        ("Close the door.", "S"),
        ("I don't think he's ready.", "S"),
        ('"We are late," she said.', "S"),
    ],
)
def test_an_ordinary_sentence_is_a_clause(text, root):
    [parse] = pgsolver.parse(text, model("english"))
    assert [each.label for each in parse.tree.children] == [root]


@pytest.mark.parametrize(
    ("text", "name"), [("We left early.", "english"), ("Il parle du chat.", "french-ud"), (PLAIN, "arabic-ud")]
)
def test_the_language_chooses_the_model(cli, text, name):
    assert f"with the model {name}." in cli("parse", "-", input=text).stderr


@pytest.mark.parametrize("text", ["Der Hund schläft nicht in dem Haus.", "Собака спит в доме."])
def test_another_language_is_refused_with_advice(cli, text):
    result = cli("parse", "-", input=text)
    assert (result.exit_code, "pgsolver train" in result.stderr) == (2, True)


def test_contractions_and_clitics_are_split():
    assert [each.form for each in tokens("Il parle du chat.", "french-ud")] == ["Il", "parle", "de", "le", "chat", "."]
    assert [each.form for each in tokens(PLAIN, "arabic-ud")][5:7] == ["و", "قرأ"]


@pytest.mark.parametrize(
    "text",
    [
        "ذَهَبَ الوَلَدُ إِلَى المَدْرَسَةِ، وَقَرَأَ الكِتَابَ.",
        "ذهـــب الولد الى المدرسة, وقرا الكتاب.",
        "ذهب الولد إلي المدرسة، وقرأ الكتاب.",
    ],
)
def test_arabic_spelling_changes_no_analysis_and_is_kept(text):
    found, plain = tokens(text, "arabic-ud"), tokens(PLAIN, "arabic-ud")
    assert [(each.upos, each.head, each.relation) for each in found] == [each[2:3] + each[5:7] for each in plain]
    assert "".join(each.form for each in found) == text.replace(" ", "")


def test_morphology_runs_both_ways():
    tagger = model("english-ud").parser.analyser.tagger
    assert {each.upos for each in tagger.readings("barks")} == {"NOUN", "VERB"}
    assert Reading("florb", "NOUN", "Number=Plur") in tagger.readings("florbs")
    spelt = [tagger.lexicon.spell(Reading(lemma, "NOUN", "Number=Plur"))[0] for lemma in ("child", "florbity")]
    assert spelt == ["children", "florbities"]


def test_a_bad_word_list_is_refused_at_its_line():
    with pytest.raises(pgsolver.PgsolverError, match=r"words\.tsv:2: expected a form"):
        read_word_list("dogs\tdog\tNOUN\tNumber=Plur\ncats cat NOUN", "words.tsv")


@pytest.mark.skipif(not shutil.which("udvalidate"), reason="udtools is not installed")
@pytest.mark.parametrize(("language", "text"), [("en", "I can't go."), ("fr", "Va au lit !"), ("ar", PLAIN)])
def test_output_passes_the_official_validator(cli, tmp_path, language, text):
    assert cli("parse", "-", "--language", language, "-o", tmp_path / "out.conllu", input=text).exit_code == 0
    command = ["udvalidate", "--lang", language, "--level", "2", tmp_path / "out.conllu"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0
