"""What holds whether or not PyTorch is installed."""

import subprocess
import sys

import pytest

import pgsolver
from pgsolver.formats.shipped import DATA

SHIPPED = ["english", "english-ud", "french-ud", "arabic-ud", "arabic"]


@pytest.fixture
def no_extra(monkeypatch):
    monkeypatch.setattr("pgsolver.sources.neural.extra.find_spec", lambda name: None)


@pytest.mark.parametrize(
    "command",
    [
        ["parse", "-", "--neural"],
        ["check", "-", "--neural"],
        ["why", "--text", "The dogs barks loudly.", "--neural"],
        ["score", "{examples}/parsed.mrg", "--estimate", "--neural"],
        ["suspects", "{examples}/parsed.mrg", "-m", "english-neural"],
        ["report", "{examples}/parsed.mrg", "--neural", "-o", "{folder}/report.html"],
        ["train", "{examples}/treebank.mrg", "--source", "neural", "-o", "{folder}/my.pgm"],
    ],
    ids=lambda command: command[0],
)
def test_each_command_says_how_to_install_the_extra(command, no_extra, cli, examples, tmp_path):
    result = cli(*(word.format(examples=examples, folder=tmp_path) for word in command), input="The dog barks.\n")
    assert (result.exit_code, "pip install '.[neural]'" in result.stderr) == (2, True)


def test_nothing_heavy_is_imported_until_a_neural_model_parses():
    program = """
import sys, pgsolver
from pgsolver.sources.registry import source_named
assert pgsolver.load_model("arabic-ud-neural").source == "neural" and "encoder" in source_named("neural").settings
list(pgsolver.parse("ذهب الولد إلى المدرسة."))
print(sorted({"torch", "transformers", "huggingface_hub", "ctranslate2"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_heads_are_small_and_take_the_rest_from_their_base(name, tmp_path):
    assert (DATA / f"{name}-neural.pgm").stat().st_size <= 8_000_000
    model, base = pgsolver.load_model(f"{name}-neural"), pgsolver.load_model(name)
    assert (model.kind.trees, model.tags, model.habits) == (base.kind.trees, base.tags, base.habits)
    assert model.parser.tag_counts() == base.parser.tag_counts()


def test_a_saved_copy_stands_alone(tmp_path):
    model = pgsolver.load_model("arabic-ud-neural")
    pgsolver.save_model(model, tmp_path / "copy.pgm")
    copy = pgsolver.load_model(tmp_path / "copy.pgm")
    assert (copy.grammar, copy.parser.heads[:3]) == (model.grammar, model.parser.heads[:3])


def test_a_model_without_a_counterpart_is_refused():
    with pytest.raises(pgsolver.PgsolverError, match="english-craft has no neural counterpart"):
        pgsolver.parse("The dog barks.", "english-craft", neural=True)
