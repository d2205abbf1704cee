"""Shipped heads on the real encoder, which is downloaded if need be. The sentences are model-written."""

from pathlib import Path

import pytest

import pgsolver

RELEASED = Path(__file__).parents[1] / "released"


def test_arabic_from_raw_text(cli):
    result = cli("parse", "-", "--neural", input="كتب الطالب رسالة طويلة إلى صديقه.\n")
    rows = [line.split("\t") for line in result.stdout.splitlines() if line.partition("\t")[0].isdigit()]
    assert "arabic-ud-neural" in result.stderr
    assert [(row[1], row[3], int(row[6]), row[7]) for row in rows] == [
        ("كتب", "VERB", 0, "root"),
        ("الطالب", "NOUN", 1, "nsubj"),
        ("رسالة", "NOUN", 1, "obj"),
        ("طويلة", "ADJ", 3, "amod"),
        ("إلى", "ADP", 6, "case"),
        ("صديق", "NOUN", 1, "obl"),
        ("ه", "PRON", 6, "nmod"),
        (".", "PUNCT", 1, "punct"),
    ]


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("Learning new languages take a lot of patience.", "Learning new languages takes a lot of patience."),
        ("رأيت رجلان أمام الباب.", "رأيت رجلين أمام الباب."),
    ],
    ids=["English", "Arabic"],
)
def test_the_neural_checker_mends_an_error_and_passes_the_repair(wrong, right):
    [faulty], [sound] = (pgsolver.why_text(text, neural=True) for text in (wrong, right))
    assert [repair.text for repair in faulty.repairs] == [right]
    assert not sound.violations


def test_accuracy_on_real_arabic(corpora):
    gold = corpora / "ud/ar_pud-dev.conllu"
    words = [" ".join(token.form for token in each.dependencies.tokens) for each in pgsolver.read(gold)]
    parsed = [parse.sentences[0] for parse in pgsolver.parse(words, "arabic-ud", form="tokenized", neural=True)]
    assert pgsolver.evaluate(gold, parsed).arcs.total.universal_las > 83


@pytest.mark.parametrize(("kind", "phrase"), [("arcs", "NOUN"), ("spans", "PP")])
def test_released_heads_of_format_1(kind, phrase):
    [parse] = pgsolver.parse("ذهب الطالب إلى المدرسة.", RELEASED / f"neural-{kind}-1.pgm")
    assert (phrase, ["إلى", "المدرسة"]) in [(node.label.split("/")[0], node.words()) for node in parse.tree.walk()]
