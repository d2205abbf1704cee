import pytest

import pgsolver
from pgsolver import Sentence, parse_brackets
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.corpus import sentences_of
from pgsolver.tasks.reporting.dossier import Gathering
from pgsolver.tasks.reporting.subject import Subject
from pgsolver.tasks.reporting.survey import survey
from pgsolver.trees.dependencies import DependencyTree, Token, to_phrases

GOOD = parse_brackets("(S (NP (DT the) (NN dog)) (VP (VBZ barks)))")
SWAPPED = parse_brackets("(S (NP (NN dog) (DT the)) (VP (VBZ barks)))")
RARE = parse_brackets("(S (NP (PRP it)) (VP (VBZ is) (ADJP (RB very) (JJ old))))")


def dossier_of(trees, grammar="teaching", gold=None, mapping=None, sentences=100, repairs=0):
    gathering = Gathering(Subject(sentences_of(trees), Checker(grammar, mapping)), sentences, repairs, 1)
    gathering.read(gold)
    return gathering.dossier()


def named(nodes):
    return sorted((node.label, node.start, node.end) for node in nodes)


def test_what_is_worth_showing_is_kept_from_anywhere_and_all_is_counted():
    trees = [GOOD] * 600 + [SWAPPED, RARE, None] + [GOOD] * 300
    dossier = dossier_of(trees, sentences=6)
    assert list(dossier.entries) == [1, 2, 3, 601, 602, 603]
    assert dossier.scores == pgsolver.score(trees, "teaching")


def test_memory_is_bounded_however_many_sentences_violate():
    found = survey(Subject(sentences_of([SWAPPED] * 1000), Checker("teaching")), None, False, 10, 1)
    assert len(found.chosen()) == 10
    assert len(found._held) <= 10 + len(found.suspects) < 100


def test_examples_have_the_verdict_that_they_are_listed_under():
    dossier = dossier_of([GOOD, SWAPPED, RARE])
    phrases = [phrase for entry in dossier.entries.values() for phrase in entry.analysis.phrases]
    for places, verdict in ((dossier.satisfying, "satisfied"), (dossier.violating, "violated")):
        assert set(places) == {prop.key for phrase in phrases for prop in getattr(phrase, verdict)}
        for key, listed in places.items():
            for sentence, index, span in listed:
                phrase = dossier.entries[sentence].analysis.phrases[index]
                assert phrase.span == span
                assert key in {prop.key for prop in getattr(phrase, verdict)}


def test_repairs_are_bounded_and_say_what_changed():
    entries = dossier_of([GOOD, SWAPPED, SWAPPED], repairs=1).entries
    assert [entry.sought for entry in entries.values()] == [False, True, False]
    repaired = entries[2].repaired
    assert not repaired.analysis.violates
    assert repaired.repair.edits[0].label in {node.label for node in repaired.changed.nodes}
    assert "VP" not in {node.label for node in repaired.changed.nodes}


def test_a_hopeless_sentence_does_not_use_up_the_repairs():
    hopeless = parse_brackets("(NP (NN a) (NNS b) (NNP c) (PRP d) (CD e) (DT f))")
    assert [entry.sought for entry in dossier_of([hopeless, SWAPPED], repairs=1).entries.values()] == [False, True]


def test_differences_from_gold():
    gold = parse_brackets("(S (NP (PRP I)) (VP (VBD saw) (NP (NNS men)) (PP (IN with) (NP (NNS hats)))))")
    parse = parse_brackets("(S (NP (PRP I)) (VP (VBP saw) (NP (NNS men) (PP (IN with) (NP (NP (NNS hats)))))))")
    dossier = dossier_of([parse, None], gold=[gold, gold])
    found = dossier.entries[1].gold
    assert named(found.extra.nodes) == [("NP", 2, 5), ("NP", 4, 5), ("VBP", 1, 2)]
    assert named(found.missing.nodes) == [("NP", 2, 3), ("VBD", 1, 2)]
    assert named(found.wrong) == [("NP", 2, 5), ("NP", 4, 5), ("VP", 1, 5)]
    assert dossier.against_gold == {"phrases": 7, "wrong": 3, "violating": 1, "wrong_violating": 1}
    assert len(dossier.entries[2].gold.gold.words) == 5


@pytest.mark.parametrize("gold", ["(PP (PREP fiy) (NP (NOUN_PROP tuwnis)))", "(PP (IN في) (NP (NNP تونس)))"])
def test_through_a_mapping_gold_may_be_in_either_tagset(gold):
    parse = parse_brackets("(PP (IN في) (NP (NNP تونس)))")
    found = dossier_of([parse], "arabic-atb", [parse_brackets(gold)], "stanford-arabic-to-atb").entries[1].gold
    assert not (found.extra or found.missing or found.wrong)


def test_dependency_trees_differ_in_the_words_whose_arcs_do():
    def sentence(heads):
        tokens = [
            Token(f"w{n}", upos="NOUN", head=head, relation="nmod" if head else "root") for n, head in enumerate(heads)
        ]
        dependencies = DependencyTree(tuple(tokens))
        return Sentence(to_phrases(dependencies), dependencies=dependencies)

    found = dossier_of([sentence([0, 1, 2])], "arabic-pud", [sentence([0, 1, 1])]).entries[1].gold
    assert named(found.extra.arcs) == named(found.missing.arcs) == [("NOUN/nmod", 2, 3)]
    assert not found.extra.nodes


def test_sentences_with_one_number_are_all_kept():
    assert list(dossier_of([Sentence(GOOD, 7), Sentence(RARE, 7), Sentence(GOOD, 20)]).entries) == [7, 8, 20]


def test_a_lexicalised_grammar_gives_the_scores_and_suspects_of_the_other_commands():
    grammar = pgsolver.induce([GOOD, RARE] * 40, lexicalize=True)
    trees = [GOOD, SWAPPED, RARE]
    dossier = dossier_of(trees, grammar)
    assert dossier.scores == pgsolver.score(trees, grammar)
    assert dossier.suspects == list(pgsolver.suspects(trees, grammar, top=50))
