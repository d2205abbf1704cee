"""`score --estimate`. The trees that are not from a corpus are model-written."""

import pytest

import pgsolver

GOOD = "(S (NP (DT The) (NN ferry)) (VP (VBD left) (NP (DT the) (JJ old) (NN harbour))) (. .))"
POOR = "(S (NP (DT The)) (VP (NN ferry) (VBD left)) (NP (DT the) (JJ old)) (NP (NN harbour)) (. .))"


def test_files_are_ranked_and_the_estimate_is_kept_apart_from_violations(cli, cli_json, tmp_path):
    for name, tree in (("good", GOOD), ("poor", POOR)):
        (tmp_path / f"{name}.mrg").write_text(tree)
    files = tmp_path / "good.mrg", tmp_path / "poor.mrg"
    good, poor = cli_json("score", "score", *files, "--estimate", "--by", "file")["by_file"]
    assert good["estimated_f1"] > 90 > 50 > poor["estimated_f1"]
    assert "estimated_f1" not in cli_json("score", "score", files[0])
    assert "rests on only 4 brackets" in cli("score", files[0], "--estimate").stderr


def test_dependencies_get_a_las(cli_json, examples):
    document = cli_json("score", "score", examples / "arabic/dependencies.conllu", "--estimate")
    assert (document["estimate"]["model"], document["estimate"]["measure"]) == ("arabic-ud", "LAS")
    assert 50 < document["estimated_las"] < 100


@pytest.mark.parametrize(
    ("trees", "said"),
    [
        ("(SENT (GN (ART The) (NOM ferry)) (GV (VER left)))", "labels that the model english does not know"),
        (
            "(S (NP (DT Das) (NN Fährschiff)) (VP (VBD verließ) (NP (NN Hafenbecken))))",
            "not seem to be in the language",
        ),
        (GOOD * 12, "own output"),
    ],
    ids=["labels", "language", "own"],
)
def test_doubtful_estimates_are_warned_of(cli, trees, said):
    assert said in cli("score", "-", "-g", "english-core", "--estimate", "-m", "english", input=trees).stderr


@pytest.mark.parametrize("output", ["stanford-dev-40.penn", "berkeley5-dev-40.mrg"])
def test_the_estimate_of_a_real_parser_is_near_the_truth(output, corpora):
    gold, test = (list(pgsolver.read(corpora / name))[::12] for name in ("craft/dev-40.mrg", f"parser-output/{output}"))
    true = pgsolver.evaluate(gold, test, ignore_words=True).brackets.total.f1
    assert pgsolver.score(test, "english-core", estimate=True).estimated_f1 == pytest.approx(true, abs=3)
