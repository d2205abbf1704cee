"""A model-written treebank in which "of" always follows its noun and "with" its verb."""

from itertools import product

import pytest

from pgsolver import induce, parse_brackets, read, save_grammar
from pgsolver.tasks.suspects import suspects


def low(verb, noun, preposition):
    attached = f"(NP (NP (DT the) (NN {noun})) (PP (IN {preposition}) (NP (NNS cooks))))"
    return f"(S (NP (PRP we)) (VP (VBD {verb}) {attached}) (. .))"


def high(verb, noun, preposition):
    attached = f"(NP (DT the) (NN {noun})) (PP (IN {preposition}) (NP (NNS cooks)))"
    return f"(S (NP (PRP we)) (VP (VBD {verb}) {attached}) (. .))"


PAIRS = list(product(("ate", "made", "sold", "took"), ("soup", "bread", "rice", "cake", "stew")))
TREEBANK = [*(low(*pair, "of") for pair in PAIRS), *(high(*pair, "with") for pair in PAIRS)]
MISATTACHED = high("ate", "soup", "of")
BACKWARDS = "(S (NP (PRP we)) (VP (VBD ate) (NP (NN soup) (DT the))) (. .))"


@pytest.fixture
def setting(tmp_path):
    """The arguments that rank `trees` with a grammar induced from `treebank`."""

    def write(trees, treebank=TREEBANK, lexicalize=True, suffix="pg"):
        grammar = induce(map(parse_brackets, treebank), tagset="penn", lexicalize=lexicalize)
        save_grammar(grammar, tmp_path / f"grammar.{suffix}")
        (tmp_path / "trees.mrg").write_text("\n".join(trees), encoding="utf-8")
        return "suspects", tmp_path / "trees.mrg", "-g", tmp_path / f"grammar.{suffix}"

    return write


@pytest.mark.parametrize("suffix", ["pg", "xml"])
def test_a_misattached_phrase_that_violates_nothing_comes_first(cli_json, setting, suffix):
    trees = [low("ate", "pie", "of"), "(())", MISATTACHED, high("ate", "pie", "with")]
    result = cli_json("suspects", *setting(trees, suffix=suffix), "--top", 3)
    first = result["suspects"][0]
    assert (first["sentence"], first["category"], first["span"]) == (3, "VP", [1, 6])
    assert first["reasons"][0] == (
        "attachment: PP “of cooks” is attached to the VP of “ate” (as second site, VBD takes PP “of” in 0 of 20 cases) "
        "rather than the NP of “soup” (as nearest site, NN takes PP “of” in 20 of 20 cases)"
    )
    assert first["evidence"][0] == {"property": "attachment", "held": 0, "support": 20}
    assert (len(result["suspects"]), result["sentences"], result["left_out"]) == (3, 4, 0)


def test_the_terminal_shows_the_phrase_in_its_sentence(cli, setting):
    result = cli(*setting([MISATTACHED.replace("we", "w\x1b[2Je")]), "--top", 1)
    assert "w\\x1b[2Je ⟦[VBD ate] [NP the soup] [PP of cooks]⟧ ." in result.stdout
    assert result.stderr == ""


@pytest.mark.parametrize("lexicalize", [True, False])
def test_top_may_exceed_the_phrases_and_each_has_a_reason(cli_json, setting, lexicalize):
    result = cli_json(
        "suspects", *setting([MISATTACHED, BACKWARDS, "(Q (Z z))"], lexicalize=lexicalize), "--top", 10**6
    )
    scores = [each["score"] for each in result["suspects"]]
    assert len(scores) == result["phrases"] == 11
    assert scores == sorted(scores, reverse=True)


@pytest.mark.parametrize(("lexicalize", "error"), [(True, MISATTACHED), (False, BACKWARDS)])
def test_an_annotation_error_does_not_vouch_for_itself(cli_json, setting, lexicalize, error):
    treebank = [*TREEBANK, error]
    arguments = *setting(treebank, treebank, lexicalize), "--top", 1
    own, kept_in = cli_json("suspects", *arguments), cli_json("suspects", *arguments, "--no-leave-out")
    assert (own["left_out"], kept_in["left_out"]) == (41, 0)
    assert own["suspects"][0]["sentence"] == 41
    assert own["suspects"][0]["evidence"][0]["held"] == 0
    assert own["suspects"][0]["score"] > kept_in["suspects"][0]["score"]


def test_part_of_the_treebank_is_recognised_but_not_a_chance_repeat(cli_json, setting):
    assert cli_json("suspects", *setting([*TREEBANK[:3], MISATTACHED]))["left_out"] == 3
    foreign = setting([TREEBANK[0], *[MISATTACHED] * 9])
    assert cli_json("suspects", *foreign)["left_out"] == 0
    assert cli_json("suspects", *foreign, "--leave-out")["left_out"] == 10


def test_a_plain_grammar_works_and_says_what_does_better(cli, setting):
    result = cli(*setting([TREEBANK[0], BACKWARDS], lexicalize=False), "--top", 1)
    assert "--lexicalize" in result.stderr
    assert "1. NP  sentence 2, span [2, 4)" in result.stdout
    assert "linearity: it violates DT ≺ NN. It held in 40 of 40 NPs" in result.stdout


def test_a_grammar_without_counts_lists_its_violations_alone(cli_json, tmp_path):
    (tmp_path / "trees").write_text("(NP (DT the) (NN dog))\n(NP (NN dog) (DT the))")
    found = cli_json("suspects", "suspects", tmp_path / "trees", "-g", "teaching")["suspects"]
    assert [(each["sentence"], each["reasons"]) for each in found] == [(2, ["linearity: it violates DT ≺ NN"])]


def test_a_short_list_is_the_start_of_a_long_one_whatever_the_jobs(cli_json, setting):
    arguments = setting([MISATTACHED, *TREEBANK, BACKWARDS] * 7)
    long = cli_json("suspects", *arguments, "--top", 60)["suspects"]
    assert cli_json("suspects", *arguments, "--top", 9, "--jobs", 2)["suspects"] == long[:9]


def test_deep_trees_and_empty_elements():
    deep = parse_brackets("(NP (-NONE- *) (NN a) " * 2000 + "(NP (-NONE- *))" + ")" * 2000)
    grammar = induce(deep, tagset="penn", keep_empty=True, lexicalize=True)
    assert len(suspects(deep, grammar, top=5000)) == 2001


def test_most_of_the_first_suspects_of_a_real_parser_are_wrong(corpora):
    """The benchmark in small: a tenth of the training trees and a quarter of the output."""
    grammar = induce(sorted((corpora / "craft/train").iterdir())[:6], lexicalize=True)
    gold, parsed = (
        list(read(corpora / each))[:600] for each in ("craft/dev-40.mrg", "parser-output/berkeley-dev-40.mrg")
    )
    right = {
        (each.number, phrase.label, tuple((child.label, child.start, child.end) for child in phrase.children))
        for each in gold
        for phrase in grammar.view.normalise(each.tree).phrases
    }
    wrong = [(each.sentence, each.category, each.children) not in right for each in suspects(parsed, grammar, top=400)]
    assert sum(wrong) > 0.65 * 400
