from dataclasses import replace

import pytest

import pgsolver
from pgsolver.sources.interface import Parameters
from tests.learned_trees import FOODS, TOOLS, meal, meals

GOLD = [meal("we", "ate", "pies", noun) for noun in TOOLS + FOODS]
TEXT = "".join(f"{' '.join(tree.words())}\n" for tree in GOLD)
BRACKETS = [pgsolver.to_brackets(tree) for tree in GOLD]
SETTINGS = {"splits": "parent"}  # the PCFG sees no word above its tag


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("learned")
    plain = pgsolver.train(meals(), tagset="penn", settings=SETTINGS)
    pgsolver.save_model(plain, folder / "plain.pgm")
    pgsolver.save_model(pgsolver.learn_weights(plain, meals()), folder / "learned.pgm")
    trees = [*GOLD, meal("they", "took", "soups", "forks", on_verb=False)]
    for name, chosen in (("meals.mrg", meals()), ("parsed.mrg", trees)):
        (folder / name).write_text("".join(f"{pgsolver.to_brackets(tree)}\n" for tree in chosen), encoding="utf-8")
    return folder


@pytest.fixture
def parse(cli, folder):
    return lambda *options: cli("parse", "-", "--tokenized", "-m", folder / "learned.pgm", *options, input=TEXT)


def test_learned_properties_attach_what_the_source_cannot(parse):
    on, off = parse(), parse("--no-properties")
    assert on.stdout.splitlines() == BRACKETS
    assert len(set(off.stdout.splitlines()) & set(BRACKETS)) == 3
    assert "3 changed" in on.stderr


def test_demands_outrank_them(parse):
    assert "(NP (NP (NNS pies)) (PP (IN with) (NP (NNS forks))))" in parse("--require", "NP:2-5").stdout


def test_train_learns_the_same_file_on_any_number_of_jobs(cli, folder, tmp_path):
    options = "--tagset", "penn", "--set", "splits=parent", "--learn-weights", "--jobs", 2
    result = cli("train", folder / "meals.mrg", "-o", tmp_path / "again.pgm", *options)
    assert "learned weights" in result.stderr
    assert (tmp_path / "again.pgm").read_bytes() == (folder / "learned.pgm").read_bytes()


@pytest.mark.parametrize(
    ("trees", "options", "message"),
    [("parsed.mrg", (), "takes 10 trees"), ("meals.mrg", ("--source", "chunker"), "not for chunker")],
)
def test_what_cannot_be_learned_is_refused(cli, folder, tmp_path, trees, options, message):
    result = cli("train", folder / trees, "-o", tmp_path / "no.pgm", "--learn-weights", *options)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_damaged_weights_name_their_file(cli, folder, tmp_path):
    model = pgsolver.load_model(folder / "learned.pgm")
    damaged = replace(model, parts={"weights": Parameters(model.parts["weights"].values, {})})
    pgsolver.save_model(damaged, tmp_path / "bad.pgm")
    result = cli("parse", "-", "-m", tmp_path / "bad.pgm", input=TEXT)
    assert (result.exit_code, "bad.pgm" in result.stderr, "damaged" in result.stderr) == (2, True, True)


def test_why_names_the_properties_that_decided(cli, cli_json, folder):
    arguments = "why", "--text", "we ate pies with forks.\nthey took soups with nuts.", "-m", folder / "learned.pgm"
    first, second = cli_json("why", *arguments)["learned"]
    assert first["overruled"] != second["overruled"]
    assert first["rival"] == pgsolver.to_brackets(meal("we", "ate", "pies", "forks", on_verb=False))
    assert first["effect"] == pytest.approx(sum(each["weight"] * each["times"] for each in first["properties"]), 1e-3)
    [named] = [each for each in first["properties"] if each["statement"] == "“ate” takes “with” governing “forks”"]
    assert min(first["effect"], second["effect"], named["weight"], named["times"]) > 0
    assert "here:" not in cli(*arguments).stdout
    printed = cli(*arguments, "--learned").stdout
    assert "here:  VP → [VBD ate] [NP pies] [PP with forks]" in printed
    assert "against the source's own tree" in printed


def test_why_is_silent_without_learned_properties(cli_json, folder):
    assert "learned" not in cli_json("why", "why", "--text", "we ate pies with forks.", "-m", folder / "plain.pgm")


def test_suspects_finds_the_wrong_attachment_and_shows_the_right_one(cli, cli_json, folder):
    arguments = "suspects", folder / "parsed.mrg", "-m", folder / "learned.pgm", "--top", 2
    found = cli_json("suspects", *arguments)["suspects"]
    assert {(each["sentence"], each["category"], *each["span"]) for each in found} == {(7, "NP", 2, 5), (7, "VP", 1, 5)}
    tree = "(VP (VBD took) (NP (NNS soups)) (PP (IN with) (NP (NNS forks))))"
    assert [each["preferred"] for each in found] == [{"span": [1, 5], "tree": tree}] * 2
    result = cli(*arguments)
    assert result.stdout.count("The solver prefers [VP [VBD took] [NP soups] [PP with forks]]") == 2
    assert "support: the model gives NP over these words" in result.stdout
    assert result.stderr == ""


def test_suspects_says_when_the_solver_agrees(cli, folder):
    printed = cli("suspects", "-", "-m", folder / "learned.pgm", input=BRACKETS[0]).stdout
    assert printed.count("The solver prefers this analysis too.") == 6


def test_suspects_takes_a_plain_model_another_grammar_and_odd_trees(cli_json, folder, tmp_path):
    odd = "(S (NP-SBJ (-NONE- *)) (NP (PRP we)) (VP (VBD ate) (ADJP (NNS pies)) (PP (IN with) (NP (NNS nuts)))) (. .))"
    (tmp_path / "odd.mrg").write_text(f"(())\n(S (-NONE- *))\n{odd}\n", encoding="utf-8")
    pgsolver.save_grammar(pgsolver.induce(meals(), tagset="penn", keep_empty=True), tmp_path / "empties.pg")
    arguments = tmp_path / "odd.mrg", "-m", folder / "plain.pgm", "-g", tmp_path / "empties.pg"
    reasons = [
        reason for each in cli_json("suspects", "suspects", *arguments)["suspects"] for reason in each["reasons"]
    ]
    assert "support: the model offers no ADJP over these words" in reasons


def test_suspects_refuses_what_a_model_cannot_judge(cli, folder, examples):
    model = "-m", folder / "learned.pgm"
    for arguments, message in (
        ((folder / "parsed.mrg",), "-g"),
        ((folder / "parsed.mrg", *model, "-g", "arabic-atb"), "tagset penn"),
        ((examples / "french.conllu", *model), "not dependencies"),
    ):
        result = cli("suspects", *arguments)
        assert (result.exit_code, message in result.stderr) == (2, True)
