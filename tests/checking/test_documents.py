"""From a document as people save it to the corrected file. The texts are model-written."""

import json
import textwrap
import unicodedata
from pathlib import Path

import pytest

import pgsolver
from pgsolver.trees.vocalisation import with_vowels_of

ROOT = Path(__file__).parents[2]


def decomposed(text):
    return unicodedata.normalize("NFD", text)


def fixed(path, text):
    path.write_bytes(text.encode())
    findings = pgsolver.check(path)
    assert not pgsolver.fix(path, findings=findings, in_place=True).refused
    return path.read_bytes().decode(), [(finding.line, finding.column) for finding in findings]


@pytest.mark.parametrize(
    ("name", "text", "wrong", "right", "place"),
    [
        (
            "a.md",
            "```\nrun --host 10.0.0.1 &\n```\n\nThe `ropes` is a list.\n\nThe boats {} slowly.\n",
            "sinks",
            "sink",
            (7, 11),
        ),
        ("a.md", "The [boats](https://example.org/a) _{}_ slowly.\r\n", "sinks", "sink", (1, 37)),
        ("a.md", "| a | b |\n|---|---|\n| boats | The ropes {} long. |\n", "is", "are", (3, 21)),
        ("a.tex", "% these rope\nThe \\emph{{boats}} {} at $x x$.\n", "has stopped", "have stopped", (2, 18)),
        (
            "a.txt",
            decomposed("Les bébés sont arrivés.\nElle porte une robe {}.\n"),
            decomposed("léger"),
            decomposed("légère"),
            (2, 21),
        ),
        ("a.txt", "The \x1b[1mboats\x1b[0m {} slowly.\n", "sinks", "sink", (1, 19)),
        ("a.txt", "الْمُعَلِّمَةُ {} تَعْمَلُ فِي الْمَدْرَسَةِ.\n", "الْجَدِيدُ", "الْجَدِيدَةُ", (1, 16)),
    ],
)
def test_only_the_wrong_word_changes(tmp_path, name, text, wrong, right, place):
    assert fixed(tmp_path / name, text.format(wrong)) == (text.format(right), [place])


@pytest.mark.parametrize(
    "text",
    [
        "Les candidat·e·s sont invité·e·s demain, et les élu.e.s sont attendu(e)s.\n",
        "Mail crew@example.net when the boats leave. Read https://example.net/a/a?is=are for more.\n",
    ],
)
def test_addresses_and_inclusive_forms_are_left_alone(tmp_path, text):
    assert fixed(tmp_path / "a.txt", text) == (text, [])


def test_a_paper_may_quote_another_language(tmp_path):
    text = "We thank the crew for their help with the boats, and we are glad that they were with us.\n\n" * 3
    text += "Essai d'une carte marine par relevés pour des structures de ports.\n\nThe dogs barks loudly.\n"
    assert fixed(tmp_path / "a.md", text)[0] == text.replace("barks", "bark")


def test_the_findings_and_the_fixes_are_the_same_at_every_width(tmp_path):
    wrong = "After a long night in Leeds we saw the the harbour. The children is in the garden now."
    right = wrong.replace("the the", "the").replace(" is ", " are ")
    text = "".join(textwrap.fill(wrong, width, break_long_words=False) + "\n\n" for width in (1, 9, 17, 26, 38, 200))
    result, places = fixed(tmp_path / "a.txt", text.replace("\n", "\r\n"))
    assert len(places) == 12
    assert [" ".join(paragraph.split()) for paragraph in result.split("\r\n\r\n")[:-1]] == [right] * 6
    assert result.count("\n") == result.count("\r\n")


def test_the_json_of_a_long_line_grows_as_the_line_does(tmp_path, cli_json):
    sizes = []
    for count in (200, 400):
        (path := tmp_path / "a.txt").write_text("The dogs barks loudly. " * count)
        (tmp_path / "a.json").write_text(json.dumps(cli_json("check", "check", path)))
        sizes.append((tmp_path / "a.json").stat().st_size)
    assert sizes[1] < 2.1 * sizes[0]
    pgsolver.fix(path, findings=tmp_path / "a.json", in_place=True)
    assert path.read_text() == "The dogs bark loudly. " * 400


@pytest.mark.parametrize("command", [("check",), ("parse", "--split")])
@pytest.mark.parametrize("gap", [" ", ","])
def test_an_endless_sentence_is_refused_without_useless_advice(tmp_path, cli, command, gap):
    (path := tmp_path / "a.txt").write_text("It rained.\n\n" + f"rope{gap}" * 30_000)
    result = cli(*command, path)
    assert result.exit_code == 2
    assert f"{path}:3: the sentence has more than 20,000 words" in result.stderr
    assert "--split" not in result.stderr


def test_github_gets_the_surest_first_and_is_told_of_its_limit(tmp_path, cli, cli_json):
    (path := tmp_path / "a.txt").write_text("The dogs barks loudly.\nWe saw the the boat.\n" * 6)
    result, findings = cli("check", path, "--github"), cli_json("check", "check", path)["findings"]
    confidence = {finding["id"]: finding["confidence"] for finding in findings}
    shown = [confidence[line.partition("title=pgsolver ")[2][:10]] for line in result.stdout.splitlines()]
    assert shown == sorted(confidence.values(), reverse=True) != sorted(confidence.values())
    assert "GitHub shows only 10 warnings" in result.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("وصل القطار،ونزل الناس؛فهل تعبوا؟", ["وصل", "القطار", "،", "و", "نزل", "الناس", "؛"]),
        ("دفع ١٬٢٠٠ دينار و ٤٫٧٥ درهم.", ["دفع", "١٬٢٠٠", "دينار", "و", "٤٫٧٥", "درهم", "."]),
        ("زارنا أ.د. سمير اليوم.", ["أ.د.", "سمير", "اليوم", "."]),
        ("Les candidat·e·s écrivent à jury@example.fr.", ["candidat·e·s", "écrivent", "à", "jury@example.fr", "."]),
        (
            "We \x1b[1mread\x1b[0m (https://example.net/a-b?c=d).",
            ["We", "read", "-LRB-", "https://example.net/a-b?c=d"],
        ),
    ],
)
def test_what_is_one_word_in_parsing(text, words):
    [parse] = pgsolver.parse(text, split=True)
    assert " ".join(words) in " ".join(parse.tree.words()).replace("(", "-LRB-")
    tokens = parse.sentences[0].dependencies.tokens if parse.sentences[0].dependencies else ()
    assert all(token.upos == "PUNCT" for token in tokens if token.form in "،؛؟")


def test_a_line_end_of_unicode_is_no_token():
    [parse] = pgsolver.parse("Il \x85 pleut\u2028fort \xa0 .", "french-ud", form="tokenized")
    assert parse.tree.words() == ["Il", "pleut", "fort", "."]


@pytest.mark.parametrize(
    ("typed", "word", "expected"),
    [
        ("كَبِيرٌ", "كبيرة", "كَبِيرَةٌ"),
        ("كَبِيرًا", "كبيرة", "كَبِيرَةً"),
        ("كَبِيرَةً", "كبير", "كَبِيرًا"),
        ("الْعَرَبِيَّةِ", "العربي", "الْعَرَبِيِّ"),
        ("جَدِيدَةٌ", "الجديدة", "الجَدِيدَةُ"),
        ("الصَّغِيرُ", "صغير", "صَغِير"),
        ("يَكْتُبُ", "تكتب", "تَكْتُبُ"),
        ("كَتَبَ", "كتبت", "كَتَبَت"),
        ("كَتَبَ", "كتبوا", "كَتَبُوا"),
        ("كِتَابٌ", "كتب", "كتب"),
        ("كبير", "كبيرة", "كبيرة"),
    ],
)
def test_vowels_are_kept_where_they_are_sure(typed, word, expected):
    assert unicodedata.normalize("NFC", with_vowels_of(typed, word)) == unicodedata.normalize("NFC", expected)


def test_our_own_manual_has_only_its_deliberate_errors():
    """These are the pages that a newcomer reads. All of them would take minutes."""
    pages = (ROOT / "docs" / f"{name}.md" for name in ("tutorial", "arabic", "prose", "neural"))
    findings = pgsolver.check(ROOT / "README.md", *pages, jobs=2)
    assert findings.sentences > 300
    lines = {f"{finding.file}:{finding.line}": finding for finding in findings}
    texts = {
        place: Path(own.file).read_text(encoding="utf-8").split("\n")[own.line - 1] for place, own in lines.items()
    }
    deliberate = {
        place for place, text in texts.items() if "prose.md" in place and text.startswith("|") and "*" in text
    }
    assert [f"{place}: {finding.message}" for place, finding in lines.items() if place not in deliberate] == []
    assert len(deliberate) >= 3
