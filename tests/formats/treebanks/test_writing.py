import io
from collections import Counter

import pytest
from hypothesis import given

from pgsolver.errors import PgsolverError, PgsolverWarning
from pgsolver.formats.treebanks.brackets import parse_brackets, to_brackets
from pgsolver.formats.treebanks.discontinuity import count_discontinuous, without_crossings
from pgsolver.formats.treebanks.writing import render_sentences, write_rendered
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree
from tests.formats.tree_samples import crossing_trees, entries

AWKWARD = r"( (S (NP-SBJ-1 (N New Delhi) (-NONE- *)) (P -LRB-) (SYM \ ) (N #500)) (ID X,1))"


def written(sentences, format):
    stream = io.StringIO()
    assert write_rendered([render_sentences(format, sentences)], stream, format) == len(sentences)
    return stream.getvalue()


def test_brackets_to_xml_and_back():
    text = f"{AWKWARD}\n(())\n( (IP-MAT (NP *pro*) (V a)))\n"
    assert written(entries(written(entries(text), "xml")), "brackets") == text


def test_text_and_tagged_keep_one_line_a_sentence_and_one_token_a_word():
    sentences = entries(f"(())\n{AWKWARD}")
    assert written(sentences, "text") == "\nNew\xa0Delhi -LRB- \\ #500\n"
    assert written(sentences, "tagged") == "\nNew\xa0Delhi/N -LRB-/P \\/SYM #500/N\n"


@pytest.mark.parametrize("format", ["xml", "tiger", "export", "conllu", "brackets"])
def test_every_format_reads_back_with_as_many_words_and_sentences(format):
    back = entries(written([Sentence(None, 1), Sentence(parse_brackets(AWKWARD), 2)], format))
    assert [len(line.split(" ")) if line else 0 for line in written(back, "text").splitlines()] == [0, 4]


def test_crossing_arcs_do_not_reorder_words():
    rows = [("A", 3), ("b", 0), ("c", 2)]
    text = "".join(f"{n}\t{form}\t_\tX\t_\t_\t{head}\tdep\t_\t_\n" for n, (form, head) in enumerate(rows, 1)) + "\n"
    assert written(entries(text), "conllu") == text
    with pytest.warns(PgsolverWarning, match="1 discontinuous phrase in this sentence"):
        assert parse_brackets(written(entries(text), "brackets")).words() == ["A", "b", "c"]


@given(crossing_trees())
def test_formats_with_links_keep_crossing_branches(tree):
    for format in ("tiger", "export"):
        (back,) = entries(written([Sentence(tree)], format))
        assert repr(back.tree) == repr(tree) and back.tree.words() == tree.words()


@given(crossing_trees())
def test_removing_crossings_keeps_the_word_order_and_every_node(tree):
    flat = without_crossings(tree)
    assert [node.word for node in flat.walk() if node.word] == tree.words()
    assert Counter(node.label for node in flat.walk()) == Counter(node.label for node in tree.walk())
    loose = {child.position for child in tree.children}
    spans = [set(map(int, node.words())) for node in tree.walk()]
    assert count_discontinuous(tree) == sum(bool(set(range(min(span), max(span))) - span - loose) for span in spans)


def test_unattached_punctuation_moves_into_the_phrase_around_it():
    a, comma, b, stop = (Tree("T", word=word, position=position) for position, word in enumerate("a,b."))
    tree = Tree("VROOT", [Tree("S", [Tree("NP", [a, b])]), comma, stop])
    assert count_discontinuous(tree) == 0
    assert to_brackets(tree) == "(VROOT (S (NP (T a) (T ,) (T b))) (T .))"


def test_an_unknown_format():
    with pytest.raises(PgsolverError, match="did you mean 'brackets'"):
        written([], "bracket")
