import re
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver import Sentence, Tree, parse_brackets, to_svg
from pgsolver.report.drawing.figure import Figure, Mark
from pgsolver.report.drawing.parts import levels
from pgsolver.report.drawing.svg import figure_svg
from pgsolver.trees.dependencies import DependencyTree, Token, to_phrases
from pgsolver.trees.view import View

EXAMPLES = Path(__file__).parents[2] / "examples"
SVG = "{http://www.w3.org/2000/svg}"


def texts(svg, kind):
    nodes = ElementTree.fromstring(svg).iter(f"{SVG}text")
    return [node for node in nodes if node.get("class") == kind]


def left_to_right(svg, kind="word"):
    return [node.text for node in sorted(texts(svg, kind), key=lambda node: int(node.get("x")))]


def analysed(brackets, grammar="teaching"):
    [analysis] = pgsolver.characterize(parse_brackets(brackets), grammar)
    return analysis


def dependency_tree(forms, heads, relations):
    rows = zip(forms, heads, relations, strict=True)
    return to_phrases(DependencyTree(tuple(Token(f, upos="X", head=h, relation=r) for f, h, r in rows)))


leaves = st.builds(
    Tree, st.sampled_from(["N", "DET+NOUN+CASE"]), word=st.sampled_from([",", "a", "Mmmmmmmmmm", "日本"])
)
trees = st.recursive(leaves, lambda trees: st.builds(Tree, st.just("NP"), st.lists(trees, min_size=1, max_size=4)))


@given(trees)
def test_words_keep_their_order_and_labels_of_a_row_stand_clear(tree):
    svg = to_svg(tree)
    assert left_to_right(svg) == tree.words()
    boxes = [
        [int(box.get(side)) for side in ("x", "y", "width")] for box in ElementTree.fromstring(svg).iter(f"{SVG}rect")
    ]
    assert len(boxes) - 1 == len(list(tree.walk()))
    for (x, y, width), (other_x, other_y, other_width) in combinations(boxes[1:], 2):
        assert y != other_y or x + width <= other_x or other_x + other_width <= x


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)).map(lambda pair: (pair[0], sum(pair))), max_size=9))
def test_arcs_that_overlap_never_share_a_level_and_inner_ones_lie_lower(intervals):
    for ((left, right), level), ((start, end), other) in combinations(
        zip(intervals, levels(intervals), strict=True), 2
    ):
        if left < end and start < right:
            assert level != other
            assert right - left == end - start or (right - left < end - start) == (level < other)


def test_a_tree_keeps_its_own_labels_and_an_analysis_has_the_grammars():
    brackets = "(TOP (S (NP-SBJ (-NONE- *)) (NP-SBJ (PRP we)) (VP (VBD ran))))"
    assert left_to_right(to_svg(parse_brackets(brackets))) == ["*", "we", "ran"]
    assert "NP-SBJ" in left_to_right(to_svg(parse_brackets(brackets)), "category")
    assert sorted(left_to_right(to_svg(analysed(brackets)), "category")) == ["NP", "S", "VP"]


def test_a_violation_is_an_arc_between_the_children_concerned():
    svg = to_svg(analysed("(S (NP (NN dog) (DT the) (PP (IN of) (NP (PRP us)))) (VP (VBZ barks)))"))
    assert left_to_right(svg, "formula") == ["DT ≺ NN"]
    [arc] = ElementTree.fromstring(svg).findall(f"{SVG}g[@class='violation']")
    xs = [int(x) for x in re.findall(r"-?\d+", arc[0].get("d"))[::2]]
    tags = {node.text: int(node.get("x")) for node in texts(svg, "tag")}
    assert (xs[0], xs[-1]) == pytest.approx((tags["NN"], tags["DT"]), abs=10)


def test_a_phrase_with_many_violations_counts_those_not_drawn():
    analysis = analysed("(NP (NN a) (NNS b) (NNP c) (PRP d) (CD e) (DT f))")
    formulas = left_to_right(to_svg(analysis), "formula")
    assert len(formulas) == 4
    assert sum(each.endswith(f", and {analysis.index.violated - 4} more") for each in formulas) == 1


def test_arabic_runs_right_to_left_and_labels_do_not():
    tree = parse_brackets("(S (V قرأ) (NP (N الطالب) (X PDF)) (PUNC .))")
    svg = to_svg(tree)
    assert left_to_right(svg) == tree.words()[::-1]
    assert [node.get("direction") for node in texts(svg, "word")] == ["rtl", "rtl", None, "rtl"]
    assert not any(node.get("direction") for node in texts(svg, "tag"))
    assert left_to_right(to_svg(parse_brackets("(PP (PREP <ilaY) (N bayt))"))) == ["<ilaY", "bayt"]


def test_crossing_branches_keep_the_order_of_the_words():
    a, b, c = (Tree("T", word=word, position=place) for place, word in enumerate("abc"))
    assert left_to_right(to_svg(Tree("S", [Tree("VP", [a, c]), b]))) == ["a", "b", "c"]


def test_a_non_projective_tree_has_an_arrow_to_each_word():
    svg = to_svg(dependency_tree("abcd", [3, 4, 0, 3], ["obj", "nmod:poss", "root", "a/b"]))
    assert left_to_right(svg) == list("abcd")
    assert sorted(left_to_right(svg, "relation")) == ["a/b", "nmod:poss", "obj", "root"]
    tips = [
        int(path.get("d")[1:].split()[0])
        for path in ElementTree.fromstring(svg).iter(f"{SVG}path")
        if path.get("d").endswith("Z")
    ]
    assert sorted(tips) == [int(node.get("x")) for node in texts(svg, "word")]
    assert left_to_right(to_svg(dependency_tree("a", [0], ["root"])), "relation") == ["root"]


def test_markup_and_controls_stay_text():
    svg = to_svg(Tree('<"&>', [Tree("]]>", word="</svg><script>"), Tree("X", word="a\x00\u202eb\ud800")]))
    assert left_to_right(svg) == ["</svg><script>", r"a\x00\u202eb\ud800"]
    assert left_to_right(svg, "category") == ['<"&>']


def test_depth_is_no_limit():
    tree = Tree("N", word="w")
    for _ in range(2000):
        tree = Tree("NP", [tree])
    assert len(texts(to_svg(tree), "category")) == 2000


def test_notebooks_get_the_same_drawing():
    analysis = analysed("(S (NP (NN dog) (DT the)) (VP (VBZ barks)))")
    for item in (analysis, analysis.sentence, analysis.sentence.tree, analysis.phrases[1]):
        assert item._repr_svg_() == to_svg(item)
    assert left_to_right(analysis.phrases[1]._repr_svg_()) == ["dog", "the"]
    assert left_to_right(Sentence(None)._repr_svg_(), "tag") == ["no tree"]
    with pytest.raises(pgsolver.PgsolverError, match="not str"):
        to_svg("(S (N a))")


def test_draw_writes_the_same_svg_as_python(cli, tmp_path):
    trees, saved = EXAMPLES / "arabic/stanford.penn", tmp_path / "tree.svg"
    mapping = "stanford-arabic-to-atb"
    assert cli("draw", trees, "--sentence", 6, "-g", "arabic-atb", "--mapping", mapping, "-o", saved).exit_code == 0
    *_, analysis = pgsolver.characterize(trees, "arabic-atb", mapping=mapping)
    assert saved.read_text(encoding="utf-8").strip() == to_svg(analysis)
    assert sorted(left_to_right(to_svg(analysis), "formula")) == ["PREP ≺ NP", "uniqueness NP"]


def test_draw_in_the_terminal(cli):
    assert cli("draw", "-", "-g", "teaching", input="(NP (NN dog) (DT the))").stdout.splitlines() == [
        "NP",
        "├─ NN ◀ dog",
        "└─ DT ◀ the",
        "",
        "✗ NP: DT ≺ NN, because NN “dog” comes before DT “the”.",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sentence", 3], "the last is 2"),
        (["--sentence", 2], "failed parse"),
        (["-o", "tree.pdf"], "drawings are SVG"),
        (["--mapping", "stanford-arabic-to-atb"], "needs a grammar"),
    ],
)
def test_draw_refuses(cli, arguments, message):
    result = cli("draw", "-", *arguments, input="(NP (NN dog))\n(())\n")
    assert result.exit_code == 2
    assert message in result.stderr


def test_glosses_stand_under_their_words():
    tokens = (
        Token("في", "في", "ADP", "_", "_", 2, "case", misc="Translit=fī|Gloss=in"),
        Token("البيت", "بيت", "NOUN", "_", "Case=Nom", 0, "root", misc="Translit=al-bayt|Gloss=house,home"),
    )
    [analysis] = pgsolver.characterize([Sentence.of(DependencyTree(tokens))], "arabic-ud-core")
    svg = to_svg(analysis)
    assert left_to_right(svg, "gloss") == ["house", "in"]
    assert left_to_right(svg, "transliteration") == ["al-bayt", "fī"]


def test_a_feature_is_shown_once():
    roots, [phrase], words = View().normalise(dependency_tree(["في", "البيت"], [2, 0], ["case", "root"]))[:3]
    mark = Mark(phrase, phrase.children[1:], "case", 0, ("case=Nom",))
    svg = figure_svg(Figure(roots, [mark], notes={words[1]: ["Case=Nom"]}))
    assert left_to_right(svg, "feature") == ["Case=Nom"]
