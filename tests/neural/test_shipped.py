"""Shipped heads on the real encoder, which is downloaded if need be. The sentences are model-written."""

import pgsolver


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


def test_the_checker_takes_the_neural_parser():
    [explanation] = pgsolver.why_text("The dogs barks loudly.", neural=True)
    assert "The dogs bark loudly." in [repair.text for repair in explanation.repairs]


def test_accuracy_on_real_arabic(corpora):
    gold = corpora / "ud/ar_pud-dev.conllu"
    words = [" ".join(token.form for token in each.dependencies.tokens) for each in pgsolver.read(gold)]
    parsed = [parse.sentences[0] for parse in pgsolver.parse(words, "arabic-ud", form="tokenized", neural=True)]
    assert pgsolver.evaluate(gold, parsed).arcs.total.universal_las > 83
