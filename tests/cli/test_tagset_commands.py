import json
from pathlib import Path

import jsonschema
import pytest
from typer.testing import CliRunner

import pgsolver
from pgsolver.cli.app import build_app
from pgsolver.formats.labels.tagsets import shipped_tagsets

ATB = str(Path(__file__).parents[2] / "examples/arabic/atb.tree")


def run(*arguments, stdin=None):
    return CliRunner().invoke(build_app(), arguments, input=stdin)


def document(command, *arguments):
    schema = json.loads((Path(pgsolver.__file__).parent / f"schemas/{command}.schema.json").read_text())
    found = json.loads(run(command, "--json", *arguments).stdout)
    jsonschema.validate(found, schema)
    return found


def test_listing():
    assert [each["name"] for each in document("tagset")["tagsets"]] == shipped_tagsets()
    assert "stanford-arabic-to-atb" in run("tagset").stdout


@pytest.mark.parametrize("name", shipped_tagsets())
def test_showing_a_tagset(name):
    shown = run("tagset", name).stdout
    found = document("tagset", name)
    assert all(word in shown for word in [*found["features"], *(kind["name"] for kind in found["types"])])
    assert found["head_rules"] == (name != "generic")


def test_taking_labels_apart():
    arguments = ("atb", "--granularity", "case, function", "--", "NOUN+CASE_DEF_GEN", "NP-SBJ-1", "-LRB-")
    labels = document("tagset", *arguments)["labels"]
    assert [(each["type"], each["projection"]) for each in labels] == [
        ("noun", "NOUN+CASE_GEN"),
        ("group", "NP-SBJ"),
        (None, "-LRB-"),
    ]
    assert "definiteness=definite case=genitive" in run("tagset", *arguments).stdout


def test_granularities_as_json():
    rows = document("granularities", ATB, "--granularity", "min", "--granularity", "MAX")["granularities"]
    assert [(row["granularity"], row["by_category"]["NP"]["categories"]) for row in rows] == [("min", 1), ("max", 4)]


def test_granularities_of_standard_input():
    text = "(PP (PREP a) (NP-OBJ (NOUN b))) (PP (PREP a) (NP (DET+NOUN b)))"
    lines = [line.split() for line in run("granularities", "-", "--by-category", stdin=text).stdout.splitlines()]
    assert lines[0] == ["4", "phrases;", "tagset", "atb", "(guessed)."]
    assert [line[:5] for line in lines[3:8]] == [
        ["min", "2", "2", "3", "2"],
        ["min,function", "2", "3", "5", "4"],
        ["determiner", "3", "2", "4", "3"],
        ["default", "3", "2", "4", "3"],
        ["max", "3", "3", "5", "4"],
    ]
    assert ["NP", "2", "min", "1", "1", "1", "3"] in lines


def test_a_bad_granularity_is_bad_usage():
    result = run("granularities", ATB, "--granularity", "noun:cas")
    assert (result.exit_code, "did you mean 'case'" in result.stderr) == (2, True)
