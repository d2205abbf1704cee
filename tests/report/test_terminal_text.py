import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.report.outline import MARK, tree_outline
from pgsolver.report.text import direction, shortened, table, width
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

WORDS = ["plain", "日本語", "cafe\u0301", "كَتَبَ", "שָׁלוֹם", "ＡＢ", "می\u200cروم"]
MARK_LTR = "\u200e"


def columns(text):
    """By Unicode's own tables."""
    silent = ("Mn", "Me", "Cf")
    return sum(0 if unicodedata.category(c) in silent else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def test_table_columns_align_in_every_script():
    lines = list(table(["word", "count", "again"], [(word, 7, word) for word in WORDS], "<>>"))
    assert len({columns(line) for line in lines}) == 1
    assert len({columns(line.partition("7")[0]) for line in lines[1:]}) == 1


def test_right_to_left_cells_cannot_pull_their_neighbours_along():
    [_, line] = table(["a", "b", "c"], [("كتب", 12, "قرأ")], "<><")
    # A figure takes the direction of the last strong character before it, and a line that of its first.
    strong = [unicodedata.bidirectional(c) for c in line.partition("12")[0] if not c.isspace()]
    assert strong[0] == strong[-1] == "L"
    assert MARK_LTR not in "".join(table(["a"], [("日本",), ("x",)], "<"))


def test_outline_marks_align_whatever_the_labels():
    normalised = View().normalise(Tree("S", [Tree(word, word=word) for word in WORDS]))
    lines = list(tree_outline(normalised.roots, normalised.words))[1:]
    assert len({columns(line.partition(MARK)[0]) for line in lines}) == 1
    assert [line.partition(MARK)[2].strip(" " + MARK_LTR) for line in lines] == WORDS


@given(st.lists(st.sampled_from(WORDS[:-1]), max_size=6).map(" ".join), st.integers(2, 30))
def test_shortening_counts_columns_and_keeps_marks_on_their_letters(text, most):
    short = shortened(text, most)
    assert width(short) == columns(short) <= most
    if short != text:
        assert columns(text) > most
        assert text.startswith(short[:-1])
        assert not unicodedata.combining(text[len(short) - 1])


@pytest.mark.parametrize(("text", "expected"), [("-كتب", "rtl"), ("<ilaY", "ltr"), ("١٢", None), ("(", None)])
def test_direction(text, expected):
    assert direction(text) == expected
