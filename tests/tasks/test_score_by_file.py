import csv
import io
import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.tasks.rates import Rate
from tests.random_grammars import grammars, trees

GOOD, BAD = "(NP (DT the) (NN dog))", "(NP (NN dog) (DT the))"
ORDER = read_notation("NP { DT < NN }\nS { NP < VP }")


def forest(good, bad):
    return [pgsolver.parse_brackets(GOOD)] * good + [pgsolver.parse_brackets(BAD)] * bad


@pytest.fixture
def pair(tmp_path):
    """Two files that differ on `DT ≺ NN`, and that are longer than a batch."""
    (tmp_path / "a.mrg").write_text(f"{GOOD}\n" * 300)
    (tmp_path / "b.mrg").write_text(f"{GOOD}\n" * 270 + f"{BAD}\n" * 30)
    return tmp_path / "a.mrg", tmp_path / "b.mrg"


def test_each_row_is_the_score_of_its_input_and_the_totals_are_the_pooled_ones(cli_json, examples, pair):
    inputs = [pair[1], examples / "parsed.mrg", pair[0].parent, examples / "parsed.mrg"]
    document = cli_json("score", "score", *inputs, "-g", "teaching", "--by", "file")
    assert cli_json("score", "score", *inputs, "-g", "teaching").items() < document.items()
    for path, row in zip(inputs, document["by_file"], strict=True):
        alone = cli_json("score", "score", path, "-g", "teaching")
        assert row == {"file": str(path), **alone, "intervals": row["intervals"]}
        low, high = row["intervals"]["by_category"]["NP"]["by_type"]["linearity"]
        assert low < row["by_category"]["NP"]["by_type"]["linearity"]["violation"] < high


@pytest.mark.filterwarnings("ignore:.*the tagsets differ")
@given(grammars(most=15), st.lists(trees(phrases=("X", "Y", "Z")), min_size=1, max_size=4))
def test_the_rates_are_sums_over_the_sentences_scored_alone(grammar, sentences):
    [rates] = [own.rates for own in pgsolver.score([sentences], grammar, by="file").by_file]
    alone = [pgsolver.score(tree, grammar) for tree in sentences]

    def summed(counts):
        return sum((Rate.of(*pair) for pair in counts), Rate())

    assert rates.sentences == summed((1, own.violating_sentences) for own in alone)
    assert rates.phrases == summed((own.phrases - own.undescribed, own.violating_phrases) for own in alone)
    for kind in alone[0].by_type:
        tallies = [own.by_type[kind] for own in alone]
        assert rates.by_type.get(kind, Rate()) == summed((tally.evaluated, tally.violated) for tally in tallies)
    for name in grammar.categories:
        found = [own.by_category[name] for own in alone if name in own.by_category]
        assert rates.by_category.get(name, Rate()) == summed((own.phrases, own.violating_phrases) for own in found)


def test_a_difference_is_listed_in_every_form(cli, cli_json, pair):
    command = "score", *pair, "-g", "teaching", "--by", "file"
    [difference] = cli_json("score", *command)["differences"]
    assert (difference["property"], [row["violated"] for row in difference["by_file"]]) == ("DT ≺ NN", [0, 30])
    text = cli(*command).stdout
    assert "NP DT ≺ NN 0/300 (0.0%) 30/300 (10.0%) <0.001" in " ".join(text.split())
    assert "not a parser's accuracy" in text
    scores = pgsolver.score(pair, "teaching", by="file")
    assert f"{scores}\n" == text
    assert scores.to_frame("difference")["violated"].tolist() == [0, 30]
    assert scores.to_frame("file").to_csv(index=False, lineterminator="\n") == cli(*command, "--csv").stdout
    assert f"{scores.by_file[1]}\n" == cli("score", pair[1], "-g", "teaching").stdout
    assert scores.by_file[1].to_frame("type")["violated"].sum() == 30


def test_one_sentence_that_repeats_a_fault_makes_no_difference():
    repeated = pgsolver.parse_brackets(f"(S {BAD * 30})")
    assert pgsolver.score([forest(300, 0), [*forest(270, 0), repeated]], ORDER, by="file").differences == []
    assert len(pgsolver.score([forest(300, 0), forest(270, 30)], ORDER, by="file").differences) == 1


def test_the_more_properties_are_compared_the_more_evidence_is_needed():
    names = [f"X{letter}" for letter in "ABCDEFGHIJ"]
    grammar = read_notation("\n".join(f"{name} {{ DT < NN }}" for name in ["NP", *names]))
    others = [pgsolver.parse_brackets(BAD.replace("NP", name)) for name in names]
    assert len(pgsolver.score([forest(100, 0), forest(92, 8)], grammar, by="file").differences) == 1
    assert pgsolver.score([forest(100, 0) + others, forest(92, 8) + others], grammar, by="file").differences == []


def test_random_halves_of_a_treebank_differ_only_where_a_fault_is_planted(corpora):
    grammar = pgsolver.induce(corpora / "craft/dev", min_support=20, min_confidence=0.99)
    sentences = [sentence.tree for sentence in pgsolver.read(corpora / "masc/dev")]
    for seed in range(3):
        random.Random(seed).shuffle(sentences)
        first, second = sentences[::2], sentences[1::2]
        assert pgsolver.score([first, second], grammar, by="file").differences == []
    planted = pgsolver.score([first, second + forest(0, 25)], grammar, by="file")
    assert [str(difference.property) for difference in planted.differences] == ["NP: DT ≺ NN"]


@pytest.mark.parametrize("count", [20, 30])
def test_many_inputs_stay_narrow_and_the_outlier_is_named(count):
    scores = pgsolver.score([forest(60, 40 if place == 6 else 1) for place in range(count)], "teaching", by="file")
    assert [(found.outlier, scores.by_file[found.outlier].file) for found in scores.differences] == [(6, "input 7")]
    assert f"DT ≺ NN {'G' if count == 20 else '#7'} 40/100 (40.0%)" in " ".join(str(scores).split())
    assert max(map(len, str(scores).splitlines())) <= 110


def test_jobs_change_nothing(cli, pair):
    command = "score", *pair, *pair, "-g", "teaching", "--by", "file", "--json"
    assert cli(*command, "--jobs", 2).stdout == cli(*command).stdout != ""


def test_standard_input_failed_parses_and_the_exit_status(cli, pair):
    command = "score", pair[0], "-", "-g", "teaching", "--by", "file", "--fail-on-violation"
    result = cli(*command, "--json", input=f"(())\n{BAD}")
    row = json.loads(result.stdout)["by_file"][1]
    assert (result.exit_code, row["file"], row["sentences"], row["failed_parses"]) == (1, "-", 2, 1)
    assert row["intervals"]["violating_sentences"][1] == 1
    assert "failed" in cli(*command, input=f"(())\n{BAD}").stdout.splitlines()[1]
    assert cli(*command, input=GOOD).exit_code == 0


def test_a_mapping_applies_and_a_warning_names_its_input(cli, tmp_path):
    (tmp_path / "m.tsv").write_text("D\tDT\nN\tNN\n")
    (tmp_path / "a.mrg").write_text("(NP (N b) (D a))")
    (tmp_path / "b.mrg").write_text("(NP (D a) (N b) (Q c))")
    inputs = tmp_path / "a.mrg", tmp_path / "b.mrg"
    result = cli("score", *inputs, "-g", "teaching", "--by", "file", "--mapping", tmp_path / "m.tsv", "--json")
    assert json.loads(result.stdout)["by_file"][0]["most_violated"][0]["property"] == "DT ≺ NN"
    assert result.stderr == f"warning: {inputs[1]}: the mapping m.tsv has no entry for: Q (1)\n"


def test_an_input_with_nothing_in_it_keeps_its_row():
    scores = pgsolver.score({"none": [], "some": forest(1, 1)}, ORDER, by="file")
    assert [(own.file, own.rates.phrases.share) for own in scores.by_file] == [("none", None), ("some", 0.5)]
    assert str(scores).splitlines()[2].split() == ["A", "0", "–", "0", "–", "none"]


def test_the_names_of_files_stay_text(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "=<b>\x1b[31m.mrg"
    (tmp_path / name).write_text(BAD)
    command = "score", name, "-g", "teaching", "--by", "file"
    assert "=<b>\\x1b[31m.mrg" in cli(*command).stdout
    assert next(csv.DictReader(io.StringIO(cli(*command, "--csv").stdout)))["file"].startswith("'=<b>")
    assert "=&lt;b&gt;" in pgsolver.score(name, "teaching", by="file")._repr_html_()


@pytest.mark.parametrize(
    ("inputs", "by", "message"),
    [
        (forest(2, 0), "file", "not bare trees"),
        (forest(1, 0)[0], "file", "not bare trees"),
        ([], "file", "at least one input"),
        ([3], "file", "expected a path"),
        (["missing.mrg"], "file", "missing.mrg"),
        (forest(1, 0), "type", "by must be 'file'"),
    ],
)
def test_bad_arguments_are_explained(inputs, by, message):
    with pytest.raises(pgsolver.PgsolverError, match=message):
        pgsolver.score(inputs, ORDER, by=by)


def test_pooled_inputs_say_so(cli, pair):
    note = "The 2 inputs were pooled; --by file puts them side by side."
    command = "score", *pair, "-g", "teaching"
    scores = pgsolver.score(pair, "teaching")
    assert cli(*command).stdout.splitlines()[1] == str(scores).splitlines()[1] == note
    assert cli(*command, "--json").stderr == cli(*command, "--csv").stderr == f"{note}\n"
    assert "were pooled" not in cli("score", pair[0], "-g", "teaching").output
    with pytest.raises(pgsolver.PgsolverError, match='by="file"'):
        scores.to_frame("file")
