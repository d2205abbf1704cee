import pytest
from hypothesis import given

from pgsolver.errors import PgsolverError
from pgsolver.trees.dependencies import DependencyTree, Token, find_cycle, from_phrases, non_projective, to_phrases
from pgsolver.trees.tree import Tree
from tests.random_dependencies import dependency_trees, tree_with


def test_a_head_with_its_dependents_is_a_phrase():
    sentence = DependencyTree(
        (
            Token("le", upos="DET", head=2, relation="det"),
            Token("chat", upos="NOUN", features="Gender=Masc|Number=Sing", head=3, relation="nsubj"),
            Token("dort", upos="VERB", head=0, relation="root"),
        )
    )
    tree = to_phrases(sentence)
    assert repr(tree) == (
        "<Tree (TOP (VERB/root (NOUN/nsubj (DET/det le) (NOUN/head##Gender=Masc|Number=Sing## chat)) "
        "(VERB/head dort)))>"
    )
    assert from_phrases(tree) == sentence


@given(dependency_trees(relations=("a", "head", "%68ead", "a/b", "a##b", "obl:mod")))
def test_phrases_keep_every_arc_and_the_word_order(sentence):
    tree = to_phrases(sentence)
    assert tree.words() == [token.form for token in sentence.tokens]
    assert from_phrases(tree) == sentence


def test_several_roots_and_great_depth():
    for heads in ([0, 0, 2], list(range(3000))):
        assert from_phrases(to_phrases(tree_with(heads))) == tree_with(heads)


def test_words_without_positions_are_in_the_order_of_the_leaves():
    tree = Tree("VERB/root", [Tree("PRON/nsubj", word="il"), Tree("VERB/head", word="dort")])
    assert [(token.form, token.head) for token in from_phrases(tree).tokens] == [("il", 2), ("dort", 0)]


def test_a_phrase_without_a_head_is_refused():
    with pytest.raises(PgsolverError, match="NP needs one child"):
        from_phrases(Tree("NP", [Tree("NN", word="dog")]))


@given(dependency_trees())
def test_non_projective_arcs_match_their_definition(sentence):
    heads = sentence.heads

    def dominates(head, word):
        return word == head or (word != 0 and dominates(head, heads[word - 1]))

    assert non_projective(heads) == [
        word
        for word, head in enumerate(heads, 1)
        if not all(dominates(head, between) for between in range(min(word, head) + 1, max(word, head)))
    ]


@pytest.mark.parametrize(("heads", "cycle"), [([2, 0], []), ([1], [1]), ([4, 0, 4, 5, 3], [3, 4, 5])])
def test_cycles(heads, cycle):
    assert find_cycle(heads) == cycle
