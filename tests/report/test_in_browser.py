"""The report as its reader meets it. Every test also checks that the page raised no error and loaded nothing."""

import re
from itertools import combinations, islice
from pathlib import Path

import pytest

import pgsolver
from pgsolver import Tree, parse_brackets

EXAMPLES = Path(__file__).parents[2] / "examples"
PARSES = [
    "(S (NP (DT The) (NN pilot)) (VP (VBD read) (NP (DT the) (ADJP (JJ old)) (NN chart))) (. .))",
    "(S (NP (NN captain) (DT the)) (VP (VBD smiled)) (. .))",
    "(S (NP (PRP They)) (VP (VBD rowed) (PP (IN to)) (NP (DT the) (NN café))) (. .))",
    "(S (NP (NNS Gulls)) (VP (VBD cried)) (INTJ (UH ah)))",
    None,
]
GOLD = [
    *PARSES[:2],
    "(S (NP (PRP They)) (VP (VBD rowed) (PP (IN to) (NP (DT the) (NN café)))) (. .))",
    PARSES[3],
    "(S (NP (PRP We)) (VP (VBD slept)))",
]
BOXES = "[node.textContent, ...['left', 'top', 'right', 'bottom'].map((side) => node.getBoundingClientRect()[side])]"


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "english.html"
    parses, gold = ([each and parse_brackets(each) for each in trees] for trees in (PARSES, GOLD))
    pgsolver.write_report(parses, "teaching", path, gold=gold)
    return path


def report_of(tmp_path, trees, grammar, **options):
    pgsolver.write_report(trees, grammar, tmp_path / "report.html", **options)
    return tmp_path / "report.html"


def fragment(browser):
    return browser.evaluate("location.hash")


def choose(browser, selector, value):
    browser.evaluate(f"document.querySelector({selector!r}).focus()")
    browser.press(*value)


def test_the_overview_has_the_figures(browser, english):
    browser.open(english)
    assert browser.each(".tiles .figure")[:2] == ["5", "60.0%"]
    assert browser.each(".heat-map a b") == ["1"] * 5
    assert {"DT ≺ NN", "IN ⇒ NP", "NP ≺ PP"} < set(browser.each("#most-violated .formula"))
    assert "1 failed parse and 1 phrase" in browser.each(".notice", "node.innerText")[0]
    assert "Linearity 3 strong, 0 weak, 17 never satisfied" in browser.each(".chart h3")
    choose(browser, "#frequency-chart label:nth-child(2) select", ["ArrowDown"] * 3)
    assert "Linearity 1 strong, 2 weak, 17 never satisfied" in browser.each(".chart h3")


def test_from_the_heat_map_to_a_repair_and_back(browser, english):
    browser.open(english)
    browser.click(".heat-map a[href='#category=NP&type=linearity']")
    assert browser.each("h1") == ["NP"]
    assert set(browser.each("#properties td.hint")) == {"linearity"}
    browser.click("#properties .disclosure")
    assert browser.each(".detail h3") == ["✗ Violated by 1 phrase ", "✓ Satisfied by 3 phrases (2 shown)"]
    browser.click(".examples a")
    assert browser.each("h1") == ["Sentence 2"]
    assert browser.each(".words mark") == ["captain the"]
    assert "NN “captain” comes before DT “the”" in browser.each("#violations", "node.innerText")[0]
    assert browser.each("figure h2") == ["Parse ", "Gold the same"]
    browser.click("#repair button")
    assert browser.each("figure:nth-of-type(2) .word")[:2] == ["the", "captain"]
    browser.back()
    assert browser.each(".detail mark")[0] == "captain the"
    browser.back()
    assert browser.each("h1") == ["Trees"]


def test_back_returns_to_the_same_place_on_the_page(browser, english):
    browser.open(english)
    browser.evaluate("scrollTo(0, 600)")
    browser.click("#suspects a")
    assert browser.evaluate("scrollY") == 0
    browser.back()
    assert browser.evaluate("scrollY") == 600


def test_a_satisfying_example_opens_on_its_phrase_and_property(browser, english):
    browser.open(english, "#category=NP&type=exclusion&q=prp+dt")
    browser.click("#properties .disclosure")
    [formula] = browser.each("#properties .formula")
    browser.click(".examples a")
    assert browser.each("#phrase .asked .formula") == [formula]
    assert browser.each("svg .chosen text") == ["NP"]


def test_a_phrase_lists_what_the_solver_found(browser, english):
    [analysis] = pgsolver.characterize(parse_brackets(PARSES[1]), "teaching")
    browser.open(english, "#sentence=2")
    browser.click("[data-phrase='1']")
    browser.click("#phrase summary")
    phrase = analysis.phrases[1]
    expected = [f"✗ {prop.formula}" for prop in phrase.violated] + [f"✓ {prop.formula}" for prop in phrase.satisfied]
    assert sorted(browser.each("#phrase li")) == sorted(expected)
    browser.click("[data-violation] rect")
    assert fragment(browser) == "#sentence=2&violation=0"
    assert browser.each("#phrase") == []


def test_the_grammar_sorts_and_has_its_precedence_graph(browser, english):
    browser.open(english, "#category=NP")
    browser.click("#properties th:nth-child(6) button")
    satisfied = browser.each("#properties td:nth-child(6)", "+node.textContent")
    assert satisfied == sorted(satisfied, reverse=True) != sorted(satisfied)
    left = {text: x for text, x, *_ in browser.each(".graph text", BOXES)}
    assert left["DT"] < left["CD"] < left["ADJP"] < left["NN"] < left["PP"]


def test_gold_stands_beside_the_parse_with_the_differences_dashed(browser, english):
    browser.open(english, "#sentence=3")
    parse, gold = browser.each("figure", BOXES)
    assert parse[2] == gold[2] and parse[3] < gold[1]
    assert browser.each("figure [stroke-dasharray]", "node.parentNode.textContent") == ["PP", "PP"]
    browser.open(english, "#sentence=5")
    assert browser.each("#violations h2, .words") == ["We slept", "A failed parse"]


def test_the_keyboard_is_enough(browser, english):
    browser.open(english)
    browser.press("Tab", "Tab", "Tab", "Enter", "/", *"CAFE")
    assert browser.each(".rows a") == ["They rowed to the café ."]
    while browser.evaluate("document.activeElement.tagName") != "A":
        browser.press("Tab")
    browser.press("Enter")
    assert browser.evaluate("document.activeElement.textContent") == "Sentence 3"
    browser.press("Tab", "Tab", "Tab", "ArrowLeft")
    assert browser.each("#phrase h2") == ["NP → PRP"]
    browser.press("ArrowRight")
    assert browser.each("#phrase h2") == ["VP → VBD PP NP"]
    assert browser.evaluate("document.activeElement.getAttribute('aria-label')") == "VP: rowed to the café"
    browser.open(english, "#sentence=2&show=violations")
    browser.press("p", "n")
    assert browser.each("h1") == ["Sentence 3"]


def test_a_narrow_window_never_scrolls_sideways(browser, english):
    browser.resize(340, 700)
    for address in ("", "#category=NP&property=0", "#view=sentences", "#sentence=3&repair=1"):
        browser.open(english, address)
        assert browser.evaluate("document.documentElement.scrollWidth") <= 340, address


def test_stale_and_mistyped_addresses(browser, english):
    for address, heading in [
        ("#sentence=99", "Sentence 99 is not in this file"),
        ("#category=<b>", "No such category"),
        ("#sentence=2&phrase=99&violation=x&property=-1", "Sentence 2"),
        ("#category=S&graph=length&sort=x&show=x&rows=x&property=x", "S"),
        ("#%%%", "Trees"),
    ]:
        browser.open(english, address)
        assert browser.each("h1") == [heading]


def test_a_damaged_file_says_so(browser, english, tmp_path):
    page = re.sub(r'(id="block-sentences-0">.{40})[^<]*', r"\1", english.read_text(encoding="utf-8"))
    (tmp_path / "cut.html").write_text(page, encoding="utf-8")
    browser.open(tmp_path / "cut.html", "#sentence=1")
    assert browser.each("h1") == ["This part of the report cannot be shown"]
    assert browser.problems.pop()


def test_a_saved_drawing_is_the_one_that_python_makes(browser, english, tmp_path):
    browser.open(english, "#sentence=2")
    browser.send("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    browser.click("figcaption button:last-child")
    saved = tmp_path / "sentence-2.svg"
    browser.wait_until(saved.exists)
    [analysis] = pgsolver.characterize(parse_brackets(PARSES[1]), "teaching")
    assert re.sub(r' data-phrase="\d+"', "", saved.read_text(encoding="utf-8")) == pgsolver.to_svg(analysis)


def test_markup_in_words_labels_and_titles_stays_text(browser, tmp_path):
    words = ["</script>", "<ilaY", "<img/src=x>", "<!--", "{{7*7}}", "&amp;", "“<b>”"]
    label = "<i>\"&'#"
    leaves = [Tree(tag, word=word) for tag, word in zip(["<A>", "<B>", *"CCCCC"], words, strict=True)]
    with pytest.warns(pgsolver.PgsolverWarning, match="no head rules"):
        grammar = pgsolver.induce([Tree(label, leaves)], tagset="generic")
    path = report_of(tmp_path, [Tree(label, leaves[::-1])], grammar, title="</title><u>", max_repairs=0)
    browser.open(path)
    assert browser.evaluate("document.title") == "</title><u> · pgsolver report"
    assert browser.each(".excerpt mark") == [" ".join(words[::-1])]
    browser.click("#most-violated a")
    assert browser.each("h1") == [label]
    browser.click(".examples a")
    assert browser.each("svg .word") == words[::-1]
    assert browser.evaluate("document.querySelectorAll('img, u, ilaY, .ranking i, #view i, #view b').length") == 0


def test_words_quoted_in_a_suspects_reason_are_set_apart_and_stay_text(browser, tmp_path):
    def noun_phrase(tag):
        return Tree("NP", [Tree("DT", word="the"), Tree(tag, word="<u>كتب")])

    grammar = pgsolver.induce(
        [noun_phrase("NN")] * 30 + [parse_brackets("(NP (DT the) (NNS dogs))")] * 30, lexicalize=True
    )
    browser.open(report_of(tmp_path, [noun_phrase("NNS")], grammar))
    assert any("<u>كتب" in quoted for quoted in browser.each("#suspects .hint bdi"))


def test_the_policy_stops_any_other_script(browser, english):
    browser.open(english)
    browser.evaluate("document.body.append(el('script', 'window.ran = true'))")
    assert browser.evaluate("window.ran") is None
    browser.wait_until(lambda: browser.evaluate("true") and browser.problems)
    assert "Content Security Policy" in browser.problems.pop()


def test_arabic_runs_right_to_left_with_joined_letters(browser, tmp_path):
    path = report_of(tmp_path, EXAMPLES / "arabic/stanford.penn", "arabic-atb", mapping="stanford-arabic-to-atb")
    browser.open(path, "#sentence=6")
    words = browser.each("svg .word", BOXES)
    assert [text for text, *_ in sorted(words, key=lambda word: -word[1])] == ["عاد", "الرجل", "من", "السوق", "."]
    assert browser.each(".words", "getComputedStyle(node).direction") == ["rtl"]
    assert set(browser.each("svg .tag, svg text.formula", "getComputedStyle(node).direction")) == {"ltr"}
    joined, apart = browser.evaluate(
        """{ const word = document.querySelectorAll("svg .word")[3], joined = word.getComputedTextLength();
        word.textContent = [...word.textContent].join("\\u200c"); [joined, word.getComputedTextLength()] }"""
    )
    assert joined < 0.95 * apart


def test_a_dependency_tree_has_its_arcs_and_its_repair(browser, tmp_path):
    browser.open(report_of(tmp_path, EXAMPLES / "french.conllu", EXAMPLES / "french.pg"), "#sentence=2&repair=1")
    assert sorted(browser.each("figure:first-of-type .relation")) == ["amod", "det", "nsubj", "root"]
    assert "det ≈ head in number" in browser.each("svg text.formula")
    assert "“chat”" in browser.each("#repair li")[0]
    assert browser.each("figure rect[stroke-dasharray] + text") == ["NOUN"]


@pytest.mark.parametrize("trees", [[], [None]])
def test_a_corpus_with_no_tree(browser, tmp_path, trees):
    path = report_of(tmp_path, trees, "teaching")
    for address, heading in (("", "Trees"), ("#view=grammar", "S"), ("#view=sentences", "Sentences")):
        browser.open(path, address)
        assert browser.each("h1") == [heading]


@pytest.mark.parametrize(
    ("corpus", "grammar"), [("craft/dev", "english-craft"), ("ud/ar_pud-dev.conllu", "arabic-pud")]
)
def test_no_text_overlaps_in_real_trees(browser, corpora, tmp_path, corpus, grammar):
    """Widths are estimated without a font, so they are checked with one."""
    for analysis in pgsolver.characterize(islice(pgsolver.read(corpora / corpus), 10, 22), grammar):
        pgsolver.save_svg(analysis, tmp_path / "tree.svg")
        browser.open(tmp_path / "tree.svg")
        # A text's box is as tall as its font's tallest sign; the letters keep to the middle of it.
        boxes = [(t, left, (top + bottom) / 2, right) for t, left, top, right, bottom in browser.each("text", BOXES)]
        assert len(boxes) > len(analysis.words)
        for (one, left, y, right), (other, start, other_y, end) in combinations(boxes, 2):
            assert abs(y - other_y) > 14 or right <= start or end <= left, (analysis.sentence.number, one, other)


ARABIC = """# sent_id = doc-7
# text = كتبَ بالقلمِ
# text_en = He wrote with the pen
1	كتبَ	كَتَب	VERB	VBC	Gender=Masc	0	root	_	_
2-3	بالقلمِ	_	_	_	_	_	_	_	_
2	ب	بِ	ADP	IN	_	3	case	_	_
3	القلمِ	قَلَم	NOUN	NN	Gender=Masc	1	obl	_	_

# sent_id = doc-8
1	نامت	نَام	VERB	VBC	Gender=Fem	0	root	_	_
2	البنات	بِنت	NOUN	NN	Gender=Fem	1	nsubj:outer	_	_

"""


def test_the_search_knows_annotation_and_the_written_text(browser, tmp_path):
    (tmp_path / "a.conllu").write_text(ARABIC)
    path = report_of(tmp_path, tmp_path / "a.conllu", "arabic-ud")
    first, second = "كتبَ بالقلمِ", "نامت البنات"
    for query, expected in {
        "nsubj": [second], "Gender=Fem": [second], "gender=masc case": [first], "doc-7": [first], "بالقلم": [first],
        "بِنْت": [second], "the+pen": [first], "NOUN": [first, second], "obl نامت": [], "2": [second],
    }.items():  # fmt: skip
        browser.open(path, f"#view=sentences&sort=number&q={query}")
        assert browser.each(".rows a") == expected, query
    assert browser.each(".rows a", "getComputedStyle(node).textAlign") == ["right"]
    browser.open(path, "#sentence=1&phrase=1")
    assert browser.each(".words, .words mark, .translation") == [first, "بالقلمِ", "He wrote with the pen"]


def test_a_wide_tree_scrolls_above_its_miniature_until_it_is_fitted(browser, tmp_path):
    wide = Tree("NP", [Tree("NN", word="lighthouse")] * 40)
    browser.open(report_of(tmp_path, [wide], "teaching", max_repairs=0), "#sentence=1")
    overflows = "node.scrollWidth > node.clientWidth"
    assert browser.each("figure .scroller", overflows) == [True]
    assert browser.each(".miniature", "node.style.backgroundImage.includes('lighthouse')") == [True]
    browser.click("figcaption button")
    assert browser.each("figure .scroller", overflows) == [False]


def test_an_agreement_shows_its_features(browser, tmp_path):
    browser.open(report_of(tmp_path, EXAMPLES / "french.conllu", EXAMPLES / "french.pg"), "#sentence=2&phrase=1")
    assert browser.each("svg .feature") == ["number=Plur", "number=Sing", "number=Plur", "number=Plur"]
    assert "“chat” is Masc, “noirs” is Masc" in browser.each("#phrase .hint")
