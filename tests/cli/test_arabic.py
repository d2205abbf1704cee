"""The Arabic page of the manual, its examples and the core grammar."""

import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from pgsolver.cli.app import build_app
from pgsolver.formats.labels.mappings import load_mapping
from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

ROOT = Path(__file__).parents[2]
ATB, STANFORD = ROOT / "examples/arabic/atb.tree", ROOT / "examples/arabic/stanford.penn"
MAPPING = "stanford-arabic-to-atb"


def run(*arguments):
    result = CliRunner().invoke(build_app(), list(map(str, arguments)))
    assert (result.exit_code, "warning" in result.stderr) == (0, False), result.output
    return result.stdout


def violations(*arguments):
    return [
        row["violated"] for row in json.loads(run("score", *arguments, "--by", "sentence", "--json"))["by_sentence"]
    ]


def test_the_manuals_commands_run_and_give_what_it_shows(tmp_path, monkeypatch):
    page = (ROOT / "docs/arabic.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    for command in re.findall(r"^pgsolver (.*)", page, re.MULTILINE):
        run(*(ROOT / word if word.startswith("examples/") else word for word in shlex.split(command)))
    shown = re.findall(r"^<Category .*", page, re.MULTILINE)
    assert shown and all(line in Path("enriched.xml").read_text("utf-8") for line in shown)
    assert "(DET+NOUN+CASE_DEF_NOM الطالب)" in Path("atb-arabic.mrg").read_text("utf-8")


def test_the_core_grammar_faults_only_the_wrong_examples():
    assert violations(ATB, "-g", "arabic-atb") == [0] * 8
    assert violations(STANFORD, "-g", "arabic-atb", "--mapping", MAPPING) == [0, 0, 0, 1, 1, 2]


def test_no_rare_reading_excuses_an_error_from_the_core_grammar(tmp_path):
    wrong = [
        "(NP (DTNN a) (PRP$ b))",
        "(NP (DTJJ a) (DTNN b))",
        "(NP (JJ a) (NN b))",
        "(NP (PRP$ a) (NN b))",
        "(VP (VBP a) (VBP b))",
        "(VP (NP (NN a)) (VBP b))",
        "(SBAR (S (VP (VBD a))) (IN b))",
    ]
    (tmp_path / "wrong.mrg").write_text("\n".join(wrong))
    assert violations(tmp_path / "wrong.mrg", "-g", "arabic-atb", "--mapping", MAPPING) == [1] * len(wrong)


@pytest.mark.parametrize("granularity", ["min", "default", "noun,adjective:determiner,case", "subtype,aspect,person"])
def test_a_treebank_in_stanfords_tags_violates_nothing_in_its_own_grammar(tmp_path, granularity):
    short = {reading: label for label, readings in load_mapping(MAPPING).rows for reading in readings}
    view = View(load_tagset("atb"))

    def retag(node, children):
        return Tree(short.get(node.label, node.label), children, node.word)

    trees = [to_brackets(view.tree(sentence.tree).fold(retag)) for sentence in read_sentences([ATB])]
    assert "(DTNN " in trees[0]
    (tmp_path / "reduced.mrg").write_text("\n".join(trees))
    run("induce", ATB, "--granularity", granularity, "-o", tmp_path / "atb.pg")
    assert violations(tmp_path / "reduced.mrg", "-g", tmp_path / "atb.pg", "--mapping", MAPPING) == [0] * 8
