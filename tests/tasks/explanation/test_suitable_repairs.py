"""Repairs that a linguist would make. The sentences and grammars are model-written."""

from dataclasses import replace

import pytest

import pgsolver
from pgsolver.formats import shipped
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.lexicon import Lexicon
from tests.core_grammars import lexicon, ship_cores

SCRAMBLED = "(NP (NN captain) (DT the))"
ORDER = "tagset penn\nNP { constituency {DT, NN, NNP}; DT < NN }"
UD = "format 2\ntagset ud\ngranularity min\n"


@pytest.fixture(autouse=True)
def nothing_shipped(tmp_path, monkeypatch, request):
    if "borrows" not in request.node.name:
        monkeypatch.setattr(shipped, "DATA", tmp_path)


def explained(grammar, trees, **options):
    grammar = read_notation(grammar) if isinstance(grammar, str) else grammar
    trees = pgsolver.parse_brackets(trees) if isinstance(trees, str) else trees
    [explanation] = pgsolver.why(trees, grammar, repairs=8, **options)
    return explanation


def offered(grammar, trees, **options):
    """The repairs of one edit."""
    return [str(repair.edits[0]) for repair in explained(grammar, trees, **options).repairs if repair.size == 1]


def retaggings(grammar, text, **options):
    repairs = explained(grammar, text, **options).repairs
    return {pair for repair in repairs for pair in repair.tree.tagged()} - set(pgsolver.parse_brackets(text).tagged())


@pytest.fixture
def conllu(tmp_path):
    def write(*rows):
        """Each row is: form lemma UPOS features head relation."""
        lines = [
            "\t".join((str(number), form, lemma, tag, "_", features, head, relation, "_", "_"))
            for number, (form, lemma, tag, features, head, relation) in enumerate(map(str.split, rows), 1)
        ]
        (tmp_path / "t.conllu").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / "t.conllu"

    return write


def test_a_known_word_gets_only_the_tags_that_it_has():
    assert ("the", "NN") in retaggings(ORDER, SCRAMBLED)
    grammar = replace(read_notation(ORDER), lexicon=lexicon("the/DT captain/NN Captain/NNP"))
    assert retaggings(grammar, SCRAMBLED) == {("captain", "NNP")}


def test_an_annotators_slip_is_not_repeated():
    counts = {("the", "DT"): 5000, ("the", "NN"): 1, ("captain", "NN"): 1}
    assert retaggings(replace(read_notation(ORDER), lexicon=Lexicon.from_counts(counts)), SCRAMBLED) == set()


def test_an_unknown_word_joins_no_closed_class():
    grammar = replace(read_notation(ORDER), lexicon=lexicon("the/DT dog/NN", rare="NNP"))
    assert retaggings(grammar, SCRAMBLED) == {("captain", "NNP")}


def test_a_plain_grammar_borrows_from_the_core_grammar_that_fits(tmp_path, monkeypatch):
    ship_cores(tmp_path, monkeypatch)
    assert retaggings(ORDER, SCRAMBLED) == set()
    assert ("itu", "NN") in retaggings(ORDER, "(NP (NN kapten) (DT itu))")


@pytest.mark.parametrize("source", ["pcfg", "dop"])
def test_a_model_knows_words(examples, source):
    model = pgsolver.train(examples / "treebank.mrg", source=source)
    assert retaggings(ORDER, SCRAMBLED, model=model) == set()


def test_a_lexicalized_grammar_knows_its_frequent_words(examples):
    plain, lexicalized = (pgsolver.induce(examples / "treebank.mrg", lexicalize=on) for on in (False, True))
    assert "the" in dict(retaggings(plain, SCRAMBLED))
    assert "the" not in dict(retaggings(lexicalized, SCRAMBLED))


def test_a_phrase_takes_no_category_that_it_could_hardly_head():
    grammar = "tagset penn\nS { uniqueness NP; constituency {NP, VP} }\nNP { obligation NN }\nVP {}\n"
    text, edit = "(S (NP (NN tea)) (NP (NN time)))", "relabel NP “time” as VP"
    assert edit in offered(grammar, text)
    assert edit not in offered(grammar + "productions VP { VBZ [200]; NN [1] }", text)


def test_a_dependent_takes_only_a_relation_that_it_can_bear(conllu):
    trees = conllu("dogs dog NOUN _ 2 nsubj", "chase chase VERB _ 0 root", "cats cat NOUN _ 2 nsubj")
    grammar = UD + "VERB { constituency {head, nsubj, obj, det, orphan, NOUN}; uniqueness nsubj }\nNOUN {}"
    assert {edit.split()[-1] for edit in offered(grammar, trees)} == {"obj"}


def test_a_move_changes_the_side_and_keeps_the_lemmas(conllu, cli_json, tmp_path):
    trees = conllu("came come VERB Number=Plur 0 root", "boys boy NOUN Number=Plur 1 nsubj")
    grammar = UD + "VERB { nsubj[side=after] >< head[number=Plur]; head => nsubj[lemma=boy] }"
    explanation = explained(grammar, trees)
    assert explanation.violations[0].reason == "nsubj “boys” (after the head) occurs with head “came” (Plur)"
    assert (explanation.repairs[0].tree.words(), explanation.repairs[0].proved) == (["boys", "came"], True)
    (tmp_path / "g.pg").write_text(grammar, encoding="utf-8")
    trees.write_text(cli_json("why", "why", trees, "-g", tmp_path / "g.pg")["repairs"][0]["conllu"], encoding="utf-8")
    assert not explained(grammar, trees).violations


def test_the_feature_that_disagrees_is_changed_on_the_word_that_agrees(conllu):
    trees = conllu(
        "chat chat NOUN Gender=Masc|Number=Sing 0 root", "très très ADV Number=Plur 3 advmod",
        "noire noir ADJ Gender=Fem|Number=Sing 1 amod",
    )  # fmt: skip
    assert offered(UD + "NOUN { amod == head[number=Sing] in gender }", trees)[:2] == [
        "inflect head “noire” of the amod: change its gender from Fem to Masc",
        "inflect head “chat”: change its gender from Masc to Fem",
    ]


@pytest.mark.parametrize(
    ("rules", "text", "edit"),
    [
        ("NP { DT[word=the] < NN }", SCRAMBLED, "move "),
        ("NP { NN >< JJ[side=after] }", "(NP (NN dog) (JJ big))", "move "),
        ("S { VP[pos=VBN] >< NP }\nVP { obligation {VBN, VBD} }", "(S (NP (PRP we)) (VP (VBN left)))", "as VBD"),
        (
            "S { NP => VP[has=VBD]; obligation NP }\nVP { VBD < VBN; obligation VBN }",
            "(S (NP (PRP we)) (VP (VBN left)))",
            "insert VBD",
        ),
        ("VP { uniqueness NP[function=TMP]; VB < NN }", "(VP (VB go) (NP-TMP (NN now)) (NP-TMP (NN home)))", "to none"),
    ],
)
def test_patterns_in_phrase_structure(rules, text, edit):
    grammar = read_notation(f"format 2\ntagset penn\n{rules}")
    assert any(edit in description for description in offered(grammar, text))
    assert not any(explained(grammar, repair.tree).violations for repair in explained(grammar, text).repairs)
