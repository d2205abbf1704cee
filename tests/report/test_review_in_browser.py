"""From the report, by the keyboard, to the fixed file."""

import json

import pytest

import pgsolver
from tests.checking.test_treebank_findings import BAD, GOOD
from tests.toy_treebanks import brackets, clauses


@pytest.fixture
def reviewer(browser, tmp_path):
    browser.send("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    yield browser
    browser.evaluate("localStorage.clear()")


def saved(browser, key, path):
    path.unlink(missing_ok=True)
    browser.press(key)
    browser.wait_until(lambda: path.exists() and path.read_text(encoding="utf-8").endswith("}\n"))
    return path


def test_a_treebank_is_reviewed_fixed_and_checked_again(reviewer, cli, tmp_path):
    (treebank := tmp_path / "treebank").mkdir()
    (treebank / "toy.conllu").write_text("".join(BAD))
    findings = pgsolver.check(treebank, save=tmp_path / "toy.pgm").findings
    page = tmp_path / "review.html"
    assert cli("report", treebank, "-m", tmp_path / "toy.pgm", "-o", page).exit_code == 0
    reviewer.open(page)
    assert reviewer.each(".message") == [each.message for each in findings]
    reviewer.press("n")
    assert reviewer.each("figure h2") == ["Before dashed: to change", "After dashed: changed"]
    assert all(reviewer.each("figure", "node.querySelectorAll('[stroke-dasharray]').length"))
    assert len(reviewer.each("#like-cases li")) == len(findings[0].like_cases)
    reviewer.press("a", "r", "r", "p", "u", "a")

    reviewer.open(page)
    assert reviewer.each(".rows .badge") == ["✓ accepted", "✗ rejected", "✓ accepted", "undecided"]
    accepted, rejected = (
        saved(reviewer, "s", tmp_path / "accepted.json"),
        saved(reviewer, "b", tmp_path / "rejected.json"),
    )
    assert str(tmp_path) not in accepted.read_text() + rejected.read_text()
    assert cli("fix", treebank, "--findings", accepted, "--in-place").exit_code == 0
    mended = findings[0].sentence, findings[2].sentence
    expected = [(GOOD if number in mended else BAD)[number - 1] for number in range(1, len(BAD) + 1)]
    assert (treebank / "toy.conllu").read_text() == "".join(expected)
    assert [each.id for each in pgsolver.check(treebank, model=tmp_path / "toy.pgm", baseline=rejected)] == [
        findings[3].id
    ]

    pgsolver.write_report(treebank, None, page, model=tmp_path / "toy.pgm", baseline=rejected)
    reviewer.open(page)
    reviewer.press("n", "r")
    both = json.loads(saved(reviewer, "b", rejected).read_text())["findings"]
    assert [each["id"] for each in both] == [findings[1].id, findings[3].id]


def test_brackets_are_reviewed_without_any_grammar(reviewer, cli, tmp_path):
    good = [brackets(rows) for rows in clauses(400)]
    bad = [*good[:9], good[9].replace("(DT", "(JJ", 1), *good[10:]]
    (path := tmp_path / "toy.mrg").write_text("".join(bad))
    assert cli("report", path, "-o", tmp_path / "review.html").exit_code == 0
    reviewer.open(tmp_path / "review.html")
    reviewer.press("n")
    assert reviewer.each("figure rect[stroke-dasharray] + text") == ["JJ", "DT"]
    reviewer.press("a")
    pgsolver.fix(path, findings=saved(reviewer, "s", tmp_path / "accepted.json"), in_place=True)
    assert path.read_text() == "".join(good)


def test_prose_is_mended_with_the_fix_that_was_chosen(reviewer, cli, tmp_path):
    (essay := tmp_path / "essay.txt").write_text("It rained all day.\nThe dogs barks loudly.\n")
    assert cli("report", essay, "-o", tmp_path / "essay.html").exit_code == 0
    reviewer.open(tmp_path / "essay.html")
    reviewer.press("n")
    assert reviewer.each(".words") == ["The dogs barks loudly.", "The dogs bark loudly."]
    reviewer.press("2")
    assert reviewer.each(".mended") == ["The dog barks loudly."]
    for kind in ("keyDown", "keyUp"):  # This is the key A on an Arabic keyboard.
        reviewer.send("Input.dispatchKeyEvent", type=kind, key="ش", code="KeyA")
    reviewer.wait_until(lambda: reviewer.each("h1") == ["Findings"])
    pgsolver.fix(essay, findings=saved(reviewer, "s", tmp_path / "accepted.json"), in_place=True)
    assert essay.read_text() == "It rained all day.\nThe dog barks loudly.\n"


def test_a_browser_that_keeps_nothing_says_so(reviewer, tmp_path):
    (essay := tmp_path / "essay.txt").write_text("The dogs barks loudly.\n")
    pgsolver.write_report(essay, None, tmp_path / "essay.html")
    reviewer.open(tmp_path / "essay.html")
    reviewer.evaluate("Storage.prototype.setItem = () => { throw new Error('full'); }")
    reviewer.press("n", "a")
    assert reviewer.each(".saving p") == [
        "1 accepted, 0 rejected, 0 undecided. This browser does not keep them: save before you leave."
    ]


@pytest.mark.parametrize("option", [("-m", "english-craft"), ("-g", "english-craft")])
def test_a_parsers_model_reads_prose_and_lends_its_grammar(browser, cli, examples, tmp_path, option):
    (essay := tmp_path / "essay.txt").write_text("The mice were fed. They grew.\n")
    for source, sentences in ((essay, "2"), (examples / "parsed.mrg", "8")):
        assert cli("report", source, *option, "--max-repairs", 0, "-o", tmp_path / "r.html").exit_code == 0
        browser.open(tmp_path / "r.html")
        assert (browser.each(".tiles .figure")[0], browser.each(".lede b")) == (sentences, ["english-craft"])


def test_saved_decisions_are_loaded_on_another_machine(reviewer, tmp_path):
    (essay := tmp_path / "essay.txt").write_text("The dogs barks loudly.\nHe can goes home.\nWe saw the the boat.\n")
    pgsolver.write_report(essay, None, page := tmp_path / "essay.html")
    reviewer.open(page)
    reviewer.press("n", "2", "a", "r", "a")
    reviewer.wait_until(lambda: reviewer.each("h1") == ["Findings"])
    accepted = saved(reviewer, "s", tmp_path / "accepted.json").rename(tmp_path / "monday.json")
    files = [accepted, saved(reviewer, "b", tmp_path / "rejected.json"), essay]
    essay.write_text(essay.read_text().replace("boat.", "boat. It sank."))
    pgsolver.write_report(essay, None, page)
    reviewer.evaluate("localStorage.clear()")
    reviewer.open(page)
    chooser = reviewer.send("Runtime.evaluate", expression="document.getElementById('decisions')")["result"]["objectId"]
    reviewer.send("DOM.setFileInputFiles", files=list(map(str, files)), objectId=chooser)
    reviewer.wait_until(lambda: reviewer.each(".rows .badge") == ["✓ accepted", "✗ rejected", "undecided"])
    assert reviewer.each(".saving p")[0].endswith(
        "monday.json: 1 accepted, and 1 changed or not in this report. rejected.json: 1 rejected. "
        "essay.txt is not JSON."
    )
    pgsolver.fix(essay, findings=saved(reviewer, "s", tmp_path / "accepted.json"), in_place=True)
    assert essay.read_text().startswith("The dog barks loudly.\nHe can goes")
