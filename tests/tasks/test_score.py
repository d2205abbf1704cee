import csv
import io
import json
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.formats.records import rounded_share
from pgsolver.report.text import percent
from tests import oracle
from tests.random_grammars import grammars, trees

FORMS = Path(__file__).parent.parent / "formats" / "forms"


@pytest.fixture
def demo(tmp_path, examples, cli):
    assert cli("induce", examples / "treebank.mrg", "-o", tmp_path / "demo.pg").exit_code == 0
    return examples / "parsed.mrg", "-g", tmp_path / "demo.pg"


@pytest.mark.filterwarnings("ignore:the tagsets differ")
@given(grammars(most=15), st.lists(trees(phrases=("X", "Y", "Z")), min_size=1, max_size=4))
def test_the_measures_equal_a_direct_count(grammar, forest):
    verdicts = Counter(
        (prop, oracle.verdict(prop, [child.label for child in node.children]))
        for tree in forest
        for node in tree.walk()
        for prop in grammar.properties()
        if prop.category == node.label
    )
    scores = pgsolver.score(forest, grammar)
    found = {s.property: (s.tally.satisfied, s.tally.violated) for s in scores.by_property}
    assert found == {prop: (verdicts[prop, True], verdicts[prop, False]) for prop, ok in verdicts if ok is not None}
    for score in scores.by_property:
        peers = [counts for prop, counts in found.items() if prop.key[:2] == score.property.key[:2]]
        satisfied, violated = map(sum, zip(*peers, strict=True))
        cell = scores.by_category[score.property.category].by_type[score.property.type]
        assert (cell.satisfied, cell.violated) == (satisfied, violated)
        assert score.violation_share == (score.tally.violated / violated if violated else None)
        assert score.satisfaction_share == (score.tally.satisfied / satisfied if satisfied else None)
    assert scores.violating_sentences == sum(bool(oracle.violations(grammar, tree)) for tree in forest)
    assert scores.undescribed == sum(node.label == "Z" for tree in forest for node in tree.walk())
    assert scores.index.evaluated == sum(each.index.evaluated for each in pgsolver.characterize(forest, grammar))


def test_the_graded_index_weighs_properties():
    grammar = read_notation("NP { DT < NN [weight 3]; NN => DT [weight 1] }")
    [analysis] = pgsolver.characterize(pgsolver.parse_brackets("(NP (NN dog) (DT the))"), grammar)
    assert (analysis.index.plain, analysis.index.weighted) == (0.5, 0.25)


def test_the_summary_leads_with_what_violates_and_where(cli, demo):
    lines = cli("score", *demo).stdout.splitlines()
    assert lines[0] == "4 of 8 sentences (50.0%) and 5 of 34 phrases (14.7%) violate a property."
    assert any("DT ≺ NN" in line and "parsed.mrg:3" in line and "captain the" in line for line in lines)


@pytest.mark.parametrize("by", ["type", "category", "category-type", "property", "sentence", "phrase"])
def test_every_breakdown_agrees_with_the_total(cli, cli_json, demo, by):
    document = cli_json("score", "score", *demo, "--by", by)
    rows = list(csv.DictReader(io.StringIO(cli("score", *demo, "--by", by, "--csv").stdout)))
    for column in ("evaluated", "violated"):
        assert sum(int(row[column]) for row in rows) == document[column] > 0
    assert len(cli("score", *demo, "--by", by).stdout.splitlines()) == len(rows) + 3


def test_a_rate_with_nothing_evaluated_is_absent(tmp_path, cli_json):
    (tmp_path / "t.mrg").write_text("(X (DT a))")
    document = cli_json("score", "score", tmp_path / "t.mrg", "-g", "teaching")
    assert (document["undescribed"], document["index"], document["by_type"]["linearity"]["satisfaction"]) == (
        1,
        None,
        None,
    )


def test_fail_on_violation(cli, demo, examples):
    assert cli("score", *demo, "--fail-on-violation").exit_code == 1
    assert cli("score", examples / "treebank.mrg", *demo[1:], "--fail-on-violation").exit_code == 0


def test_users_text_stays_text(tmp_path, cli):
    (tmp_path / "t.mrg").write_text("(NP (NN \x1b[31m) (DT the) (=cmd x))\n(@SUM (NN a))")
    assert "\x1b" not in cli("score", tmp_path / "t.mrg", "-g", "teaching").stdout
    assert "'@SUM" in cli("score", tmp_path / "t.mrg", "-g", "teaching", "--by", "phrase", "--csv").stdout


@pytest.mark.parametrize(("name", "expected"), json.loads((FORMS / "expected.json").read_text()).items())
def test_every_form_gives_its_expected_result(cli, name, expected):
    result = cli("score", FORMS / name, "-g", "teaching", "--json")
    if naming := expected.get("error_naming") or expected.get("or_error_naming"):
        assert (result.exit_code, result.stdout) == (2, "")
        assert naming in result.stderr
    else:
        assert expected.items() <= json.loads(result.stdout).items()


def test_differing_tagsets_say_what_to_pass(cli, examples):
    result = cli("score", examples / "arabic/stanford.penn", "-g", "arabic-atb")
    assert result.exit_code == 0
    assert "the tagsets differ" in result.stderr
    assert "--mapping stanford-arabic-to-atb" in result.stderr


def test_unmapped_labels_are_reported_once_with_counts(tmp_path, cli):
    (tmp_path / "m.tsv").write_text("D\tDT\nN\tNN\n")
    (tmp_path / "t.mrg").write_text("(NP (D a) (N b) (Q c))\n" * 300)
    result = cli("score", tmp_path / "t.mrg", "-g", "teaching", "--mapping", tmp_path / "m.tsv")
    assert result.stderr == "warning: the mapping m.tsv has no entry for: Q (300)\n"


def test_a_reading_that_the_grammar_lacks_is_named(tmp_path):
    (tmp_path / "m.tsv").write_text("D\tDT\nN\tNOUNN\n")
    tree = pgsolver.parse_brackets("(NP (D the) (N boat))")
    with pytest.warns(pgsolver.PgsolverWarning, match=r"readings that the grammar does not know: N as NOUNN \(1\)"):
        pgsolver.score(tree, "teaching", mapping=tmp_path / "m.tsv")


def test_the_summary_says_how_much_of_the_pooled_rate_is_exclusions(tmp_path, cli):
    (tmp_path / "g.pg").write_text("NP { DT < NN; DT ⊗ PRP; NN ⊗ PRP; NN ⊗ NNS }", encoding="utf-8")
    (tmp_path / "t.mrg").write_text("(NP (NN dog) (DT the))")
    text = cli("score", tmp_path / "t.mrg", "-g", tmp_path / "g.pg").stdout
    assert "Exclusions are 75.0% of those evaluations; of the others, 0.000% hold." in text


@pytest.mark.parametrize("weight", ["0", "0.0000000001"])
def test_a_violation_that_weighs_little_or_nothing_gives_no_perfect_index(tmp_path, cli, cli_json, weight):
    (tmp_path / "g.pg").write_text(f"NP {{ DT < NN [weight {weight}]; NN => DT [weight 1] }}")
    (tmp_path / "t.mrg").write_text("(NP (NN dog) (DT the))")
    command = "score", tmp_path / "t.mrg", "-g", tmp_path / "g.pg"
    assert "100.000%" not in cli(*command).stdout
    assert cli(*command, "--by", "sentence").stdout.split()[-1] == "0.9999"
    assert cli_json("score", *command)["weighted_index"] == 0.999999999


@given(st.floats(0, 1) | st.sampled_from([0, 1e-12, 1 - 1e-12, 0.99995, 1]), st.integers(0, 6))
def test_only_an_exact_share_rounds_to_nothing_or_all(share, digits):
    shown, rounded = percent(share, digits), rounded_share(share, digits + 2)
    assert (shown == f"{0:.{digits}%}") == (rounded == 0) == (share == 0)
    assert (shown == f"{1:.{digits}%}") == (rounded == 1) == (share == 1)
    assert rounded == pytest.approx(share, abs=10.0 ** -(digits + 2))
