from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from pgsolver import Tree, characterize, induce, parse_brackets
from pgsolver.tasks.evaluation.evaluate import evaluate
from tests.random_grammars import grammars, trees


def satisfied(tree, grammar):
    phrases = next(characterize(tree, grammar)).phrases
    return Counter((prop.type, prop.key, phrase.span) for phrase in phrases for prop in phrase.satisfied)


def regrouped(tree, keep):
    """The same words, without some of the phrases."""

    def rebuild(node, children):
        children = [child for group in children for child in group]
        if node.word is not None:
            return [node]
        return [Tree(node.label, children)] if node is tree or keep() else children

    return tree.fold(rebuild)[0]


@settings(max_examples=25)
@given(grammars(), trees(), st.data())
def test_counts_agree_with_listing_every_property(recwarn, grammar, tree, data):
    gold, test = (regrouped(tree, lambda: data.draw(st.booleans())) for _ in range(2))
    expected, found = satisfied(gold, grammar), satisfied(test, grammar)
    properties = evaluate([gold, gold], [test, None], grammar=grammar).properties
    for kind, matches in properties.by_type.items():
        sides = (expected + expected, found, expected & found)
        assert matches == tuple(sum(count for key, count in side.items() if key[0] == kind) for side in sides)
        for breakdown in (properties.by_category, properties.by_length):
            assert sum(row[kind].matched for row in breakdown.values()) == matches.matched


def test_a_lexicalised_grammar_scores_as_its_plain_one():
    gold, test = (parse_brackets(f"(S (NP (NNS dogs)) (VP ({tag} saw) (NP (NNS cats))))") for tag in ("VBD", "VBP"))
    plain, lexicalised = (induce([gold, test], tagset="penn", lexicalize=each) for each in (False, True))
    scores = evaluate(gold, test, grammar=plain).properties
    assert scores.by_type["constituency"].matched == 4
    assert evaluate(gold, test, grammar=lexicalised).properties == scores
