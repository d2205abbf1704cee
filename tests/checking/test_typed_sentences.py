"""Model-written sentences in the three shipped languages."""

import functools
import json

import pytest

import pgsolver
from pgsolver.formats.prose.passage import Passage
from pgsolver.tasks.check_text import TextChecker
from tests.toy_treebanks import clauses, conllu

WRONG = [
    ("english", "The dogs barks loudly.", "agreement", "The dogs bark loudly."),
    ("english", "The keys to the cabinet is on the table.", "agreement", "The keys to the cabinet are on the table."),
    ("english", "She go to school every day.", "agreement", "She goes to school every day."),
    ("english", "The children wasn’t  shouting.", "agreement", "The children weren’t  shouting."),
    ("english", "Paul is fixing those fence.", "agreement", "Paul is fixing those fences."),
    ("english", "He can goes home.", "exclusion", "He can go home."),
    ("english", "I gave the book to he.", "exclusion", "I gave the book to him."),
    ("english", "The the cat sat on the mat.", "exclusion", "The cat sat on the mat."),
    ("english", "Is raining today.", "requirement", "It is raining today."),
    ("english", "mat the on sat cat the", "linearity", "the mat sat on the cat"),
    ("french", "Les chiens aboie fort.", "agreement", "Les chiens aboient fort."),
    ("french", "Elle a acheté une voiture blanc.", "agreement", "Elle a acheté une voiture blanche."),
    ("french", "L'enfants dorment.", "agreement", "Les enfants dorment."),
    ("french", "Le professeur près des tables sourient.", "agreement", "Le professeur près des tables sourit."),
    ("french", "Nous avons manger une pomme.", "exclusion", "Nous avons mangé une pomme."),
    ("arabic", "البنت الصغير تلعب في الحديقة.", "agreement", "البنت الصغيرة تلعب في الحديقة."),
    ("arabic", "وأعلن الحكومة عن خطة جديدة.", "agreement", "وأعلنت الحكومة عن خطة جديدة."),
    ("arabic", "اشترى الرجل السيارة جديدة.", "exclusion", "اشترى الرجل السيارة الجديدة."),
    ("arabic", "ذهب الولد إلى إلى المدرسة.", None, "ذهب الولد إلى المدرسة."),
]


@functools.cache
def checker(language):
    return TextChecker(pgsolver.load_model(f"{language}-ud"))


@pytest.mark.parametrize(("language", "text", "kind", "right"), WRONG, ids=range(len(WRONG)))
def test_an_error_is_found_and_mended_and_the_mended_sentence_passes(language, text, kind, right):
    wrong, mended = checker(language).check([Passage(text), Passage(right)])
    [(finding, _)] = wrong.errors
    assert kind in (None, finding.property.type)
    assert right in [fix.text for fix in (finding.fix, *finding.alternatives)]
    assert mended.errors == []


def test_why_gives_the_reason_the_evidence_and_the_repairs(cli):
    result = cli("why", "--text", "The dogs barks loudly.")
    assert "✗ “dogs” is plural and “barks” is singular, but a subject agrees with its verb in number." in result.stdout
    assert "Repair: The dogs bark loudly.    or: The dog barks loudly." in result.stdout
    assert "It held in" in result.stdout
    assert "english-ud" in result.stderr


def test_why_does_not_call_a_sentence_grammatical(cli):
    shown = cli("why", "--text", "Le chat dort sur le lit.").stdout
    assert "No error found" in shown
    assert "may still be wrong" in shown


def test_the_released_keys_and_calls_remain(cli, cli_json):
    document = cli_json("why", "why", "--text", "The dogs barks loudly. We left.")
    assert document["tree"].startswith("(TOP (S (NP (DT The)")
    assert [each["text"] for each in document["repairs"]] == ["The dogs bark loudly."]
    assert 0 < document["typed"][0]["index"] < document["typed"][1]["index"] == 1
    for grammar in (("-g", "english-craft"), ()):
        asked = cli("why", "--text", "The cell grew.", *grammar, "--property", "NP: DT < NN")
        assert "✓ DT ≺ NN" in asked.stdout


def test_a_users_grammar_replaces_the_models(tmp_path):
    (tmp_path / "own.pg").write_text(
        "tagset ud\ngranularity min\nVERB {\n# we avoid it\nhead >< advmod[word=loudly]\n}"
    )
    [explanation] = pgsolver.why_text("The dogs barks loudly.", tmp_path / "own.pg")
    assert [each.reason.endswith("but we avoid it.") for each in explanation.violations] == [True]


def test_check_names_line_and_column_and_fix_changes_only_the_words(tmp_path, cli, cli_json):
    lines = [
        "My holiday",
        "",
        "  We swam. He can goes home, and the the dog stays.",
        "After dinner we looked everywhere, and found that the old keys",
        "was on the table.",
    ]
    (path := tmp_path / "essay.txt").write_bytes("\r\n".join(lines).encode())
    shown = cli("check", path).stdout.splitlines()
    assert [line.removeprefix(f"{path}:").split(": ")[0] for line in shown] == ["3:19", "3:34", "5:1"]
    (tmp_path / "found.json").write_text(json.dumps(cli_json("check", "check", path)))
    assert cli("fix", path, "--findings", tmp_path / "found.json", "--in-place").exit_code == 0
    lines[2], lines[4] = "  We swam. He can go home, and the dog stays.", "were on the table."
    assert path.read_bytes() == "\r\n".join(lines).encode()
    assert cli("fix", path, "--findings", tmp_path / "found.json", "--in-place").exit_code == 1


def test_training_on_any_treebank_gives_a_checker(tmp_path):
    (tmp_path / "toy.conllu").write_text("".join(conllu(rows, at) for at, rows in enumerate(clauses(300))))
    pgsolver.save_model(pgsolver.train(tmp_path / "toy.conllu", settings={"epochs": 2}), tmp_path / "toy.pgm")
    assert "agreement" in pgsolver.load_grammar(tmp_path / "toy.pgm").counts
    wrong, right = pgsolver.why_text(
        "these cats sees this dog .\nthese cats see this dog .", model=tmp_path / "toy.pgm"
    )
    assert "these cats see this dog ." in [each.text for each in wrong.repairs]
    assert not right.violations


@pytest.mark.parametrize(("text", "status"), [("123 456", 0), ("\x1b[0m", 2), ("```\ncode\n```", 2)])
def test_why_on_text_without_letters(cli, text, status):
    assert cli("why", "--text", text).exit_code == status
