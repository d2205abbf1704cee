from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.chunk_columns import to_chunk_columns
from pgsolver.trees.tree import Tree


def test_the_lowest_phrases_are_the_chunks():
    tree = parse_brackets("( (S (NP-SBJ (D a) (N b)) (NP (N c)) (VP (V d) (NP (-NONE- *))) (. .)))")
    assert to_chunk_columns(tree) == "a D B-NP\nb N I-NP\nc N B-NP\nd V B-VP\n. . O\n\n"


def test_a_phrase_with_a_gap_is_no_chunk():
    a, b, c = (Tree("X", word=word, position=place) for place, word in enumerate("abc"))
    assert to_chunk_columns(Tree("S", [Tree("A", [a, c]), Tree("B", [b])])) == "a X O\nb X B-B\nc X O\n\n"


def test_rows_keep_three_columns_and_a_failed_parse_its_place():
    assert to_chunk_columns(Tree("CD", word="10 000")) == "10\xa0000 CD O\n\n"
    assert to_chunk_columns(None) == "\n"
