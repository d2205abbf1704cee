import pytest

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.wording import evidence


def mended(repair, grammar, **options):
    return pgsolver.score(pgsolver.parse_brackets(repair["tree"]), grammar, **options).violating_phrases == 0


@pytest.fixture
def grammar(tmp_path, examples):
    pgsolver.save_grammar(pgsolver.induce(examples / "treebank.mrg"), tmp_path / "demo.pg")
    return tmp_path / "demo.pg"


def test_a_violation_is_drawn_worded_and_repaired(cli, examples, grammar):
    output = cli("why", examples / "parsed.mrg", "-g", grammar, "--sentence", 2).stdout
    assert "├─ NN     ◀ captain" in output
    assert "✗ DT ≺ NN (linearity): violated, because NN “captain” comes before DT “the”." in output
    assert "In NP, every DT comes before every NN. It held in 25 of 25 NPs with both." in output
    assert "1. move " in output


def test_each_violating_sentence_gets_one_tree_that_violates_nothing(cli_json, examples, grammar):
    document = cli_json("why", "why", examples / "parsed.mrg", "-g", grammar)
    assert [repair["sentence"] for repair in document["repairs"]] == [2, 4, 5, 7]
    assert {violation["sentence"] for violation in document["violations"]} == {2, 4, 5, 7}
    assert all(mended(each, grammar) for repair in document["repairs"] for each in (repair, *repair["alternatives"]))
    # The small grammar knows only past tenses, which "ropes" never is.
    assert [[edit["kind"] for edit in repair["edits"]] for repair in document["repairs"]] == [
        ["move"], ["reattach"], ["reattach"], ["delete", "insert"],
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("asked", "verdict", "reason"),
    [
        ("NP: DT < NN", "violated", "NN “dog” comes before DT “the”"),
        ("NN ⇒ DT", "satisfied", "it has NN “dog” and DT “the”"),
        ("NP: NNS >< NN", "satisfied", "it has NN “dog”"),
        ("DT < NNS", "not pertinent", "it has no NNS"),
        ("PP: obligation", "not pertinent", "the sentence has no PP"),
    ],
)
def test_asking_about_one_property(asked, verdict, reason):
    tree = pgsolver.parse_brackets("(NP (NN dog) (DT the))")
    [explanation] = pgsolver.why(tree, "teaching", property=asked, repairs=0)
    assert [(answer.verdict, answer.reason) for answer in explanation.answers] == [(verdict, reason)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--property", "NP: NN < DT"], "no property"),
        (["--property", "ADJ: DT < NN"], "did you mean 'ADJP'"),
        (["--property", "linearty"], "did you mean 'linearity'"),
        (["--property", "DT NN"], "cannot read"),
        (["--sentence", 9], "the last is 8"),
        (["--tagged", "a/DT"], "one of"),
    ],
)
def test_bad_questions(cli, examples, arguments, cause):
    result = cli("why", examples / "parsed.mrg", "-g", "teaching", *arguments)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_tagged_words_need_only_a_grammar(cli, cli_json):
    good = cli_json("why", "why", "--tagged", "the/DT dog/NN barks/NNS|VBZ", "-g", "teaching")
    assert good["tree"] == "(TOP (S (NP (DT the) (NN dog)) (VP (VBZ barks))))"
    assert (good["violations"], good["conflict"], good["proved"]) == ([], [], True)
    bad = cli_json("why", "why", "--tagged", "dog/NN the/DT barks/VBZ", "-g", "teaching")
    assert [(each["source"], each["target"], each["span"]) for each in bad["violations"]] == [("DT", "NN", [0, 2])]
    assert "DT ≺ NN" in [prop["property"] for prop in bad["conflict"]]
    assert "'dog' is not a word with its tag" in cli("why", "--tagged", "the/DT dog", "-g", "teaching").stderr


def test_the_word_that_disagrees_is_named(cli_json, examples):
    [repair] = cli_json("why", "why", examples / "french.conllu", "-g", examples / "french.pg")["repairs"]
    assert [edit["description"] for edit in repair["edits"]] == [
        "inflect head “chat”: change its number from Sing to Plur"
    ]
    assert "2\tchat\tchat\tNOUN\t_\tGender=Masc|Number=Plur\t4\tnsubj" in repair["conllu"]
    assert mended(repair, examples / "french.pg")


def test_agreement_in_arabic_treebank_tags():
    grammar = read_notation("tagset atb\ngranularity min\nNP { NOUN == ADJ in case; obligation NOUN }")
    tree = pgsolver.parse_brackets("(NP (DET+NOUN+CASE_DEF_NOM Al+bAb+u) (DET+ADJ+CASE_DEF_GEN Al+kabiyr+i))")
    [explanation] = pgsolver.why(tree, grammar, repairs=2)
    assert {tuple(tag for _, tag in repair.tree.tagged()) for repair in explanation.repairs} == {
        ("DET+NOUN+CASE_DEF_NOM", "DET+ADJ+CASE_DEF_NOM"),
        ("DET+NOUN+CASE_DEF_GEN", "DET+ADJ+CASE_DEF_GEN"),
    }


def test_a_dependency_is_explained_and_repaired():
    grammar = read_notation("tagset penn\nNP { NNS ~> NN; constituency {NN, NNS} }")
    [explanation] = pgsolver.why(pgsolver.parse_brackets("(NP (NN count) (NNS cells))"), grammar)
    assert explanation.violations[0].reason == "the head is NNS “cells”"
    assert [pgsolver.score(repair.tree, grammar).violating_phrases for repair in explanation.repairs] == [0, 0, 0]


def test_repairs_hold_under_a_mapping_and_under_heads(cli_json, examples, tmp_path):
    mapping = "stanford-arabic-to-atb"
    arabic = cli_json("why", "why", examples / "arabic/stanford.penn", "-g", "arabic-atb", "--mapping", mapping)
    pgsolver.save_grammar(pgsolver.induce(examples / "treebank.mrg", lexicalize=True), tmp_path / "heads.pg")
    english = cli_json("why", "why", examples / "parsed.mrg", "-g", tmp_path / "heads.pg")
    assert arabic["repairs"]
    assert len(english["repairs"]) >= 4
    assert arabic["unrepaired"] == english["unrepaired"] == []
    assert all(mended(repair, "arabic-atb", mapping=mapping) for repair in arabic["repairs"])
    assert all(mended(repair, tmp_path / "heads.pg") for repair in english["repairs"])


@pytest.mark.parametrize(
    ("statement", "sentence"),
    [
        ("DT < NN [24864, 99.9839%]", "It held in 24,860 of 24,864 NPs with both."),
        ("DT >< NN [200, 99%]", "They met in 2 NPs, where chance predicts 200."),
        ("uniqueness DT [1]", "It held in 1 of 1 NP with DT."),
    ],
)
def test_evidence(statement, sentence):
    assert evidence(next(read_notation(f"NP {{ {statement} }}").properties())) == sentence


def test_real_parser_output_is_repaired(corpora, craft_grammar):
    sentences = [each for each in pgsolver.read(corpora / "parser-output/stanford-dev-40.penn") if each.number < 500]
    repairs = [each.repairs for each in pgsolver.why(sentences, craft_grammar, repairs=1) if each.violations]
    assert len(repairs) > 5
    assert pgsolver.score([best.tree for (best,) in repairs], craft_grammar).violating_phrases == 0


def test_punctuation_is_named_and_not_quoted(tmp_path):
    (tmp_path / "g.pg").write_text('tagset penn\nNP { "," >< ":" }')
    [explanation] = pgsolver.why(pgsolver.parse_brackets("(NP (NN a) (, ;) (NN b) (: :))"), tmp_path / "g.pg")
    assert explanation.answers[0].reason == "the semicolon (comma tag) occurs with the colon"
    assert "In NP, a comma tag and a colon tag do not occur together." in str(explanation)
