"""Accuracy on a sample of the shared pairs. Each limit lies three or four pairs from what is measured."""

import pytest

import pgsolver
from pgsolver.formats.prose.passage import Passage
from pgsolver.tasks.check_text import TextChecker

PAIRS = 70


@pytest.mark.parametrize(
    ("name", "model", "least_right", "most_alarms"),
    [
        ("blimp", "english-ud", 0.55, 0.07),
        ("learners-en", "english-ud", 0.6, 0.06),
        ("clams-fr", "french-ud", 0.75, 0.06),
    ],
)
def test_faulty_sentences_are_flagged_and_their_corrections_are_not(corpora, name, model, least_right, most_alarms):
    rows = [line.split("\t") for line in (corpora / f"pairs/{name}.tsv").read_text(encoding="utf-8").splitlines()]
    pairs = [(good, bad) for kind, good, bad in rows if kind != "clean"]
    pairs = pairs[:: max(1, len(pairs) // PAIRS)]
    checked = TextChecker(pgsolver.load_model(model)).check(Passage(text) for pair in pairs for text in pair)
    flagged = {sentence.typed.passage.text for sentence in checked if sentence.errors}
    right = sum(bad in flagged and good not in flagged for good, bad in pairs) / len(pairs)
    alarms = sum(good in flagged for good, _ in pairs) / len(pairs)
    assert right >= least_right
    assert alarms <= most_alarms
