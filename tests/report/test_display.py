"""Results in print, in pandas and in a real Jupyter kernel."""

import json
import sys

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import pgsolver
from pgsolver.report.tables import TABLES


@pytest.fixture(scope="module")
def results(examples, tmp_path_factory):
    parsed, grammar = examples / "parsed.mrg", pgsolver.load_grammar("teaching")
    (essay := tmp_path_factory.mktemp("prose") / "essay.txt").write_text("The dogs barks loudly.\n")
    [explanation] = pgsolver.why(parsed, grammar, sentence=2)
    findings = pgsolver.check(essay)
    by_file = pgsolver.score([parsed, parsed], grammar, by="file")
    with pytest.warns(pgsolver.PgsolverWarning, match="no counts"):
        ranking = pgsolver.suspects(parsed, grammar)
    return [
        (pgsolver.score(parsed, grammar), ["score", parsed, "-g", "teaching"]),
        (explanation, ["why", parsed, "-g", "teaching", "--sentence", 2]),
        (pgsolver.why_text("The dogs barks loudly.")[0], ["why", "--text", "The dogs barks loudly."]),
        (pgsolver.why_tagged("dog/NN the/DT", grammar), ["why", "--tagged", "dog/NN the/DT", "-g", "teaching"]),
        (explanation.analysis, ["draw", parsed, "-g", "teaching", "--sentence", 2]),
        (pgsolver.find("NP: DT < NN", parsed), ["find", "NP: DT < NN", parsed]),
        (pgsolver.find("NP: DT < NN", parsed, by="word"), ["find", "NP: DT < NN", parsed, "--by", "word"]),
        (ranking, ["suspects", parsed, "-g", "teaching"]),
        (findings, ["check", essay]),
        (pgsolver.evaluate(parsed, parsed, grammar=grammar), ["evaluate", parsed, parsed, "-g", "teaching"]),
        (pgsolver.evaluate(*[examples / "french.conllu"] * 2), ["evaluate", *[examples / "french.conllu"] * 2]),
        (grammar, ["grammar", "info", "teaching"]),
        (pgsolver.check_grammar(grammar), ["grammar", "check", "teaching"]),
        (pgsolver.diff_grammars(grammar, "arabic-atb"), ["grammar", "diff", "teaching", "arabic-atb"]),
        (pgsolver.fix(essay, findings=findings), None),
        (grammar.categories["PP"], None),
        (by_file, ["score", parsed, parsed, "-g", "teaching", "--by", "file"]),
        (by_file.by_file[0], ["score", parsed, "-g", "teaching"]),
    ]


def test_each_result_prints_as_its_command_does(results, cli):
    for result, command in results:
        if command:
            printed = cli(*command)
            assert f"{result}\n" == printed.stdout + printed.stderr * (command[0] == "check"), command


def test_every_table_becomes_a_frame_of_plain_values(results):
    assert {type(result) for result, _ in results} == set(TABLES)
    for result, _ in results:
        assert len(result.to_frame()) or result is results[3][0], type(result)
        for by in TABLES[type(result)](result):
            frame = result.to_frame(by)
            assert frame.columns.is_unique
            assert all(
                value is None or isinstance(value, str | int | float) for value in frame.astype(object).values.flat
            )


def test_the_figures_in_a_frame_are_the_results_own(results):
    scores = results[0][0]
    violated = {kind.value: tally.violated for kind, tally in scores.by_type.items()}
    assert pd.DataFrame(scores.by_type).loc["violated"].to_dict() == violated
    assert scores.to_frame("type").set_index("type")["violated"].to_dict() == violated
    with pytest.raises(pgsolver.PgsolverError, match="did you mean 'category'"):
        scores.to_frame("categry")


def test_every_public_class_has_a_text_of_its_own():
    classes = [each for name in pgsolver.__all__ if isinstance(each := getattr(pgsolver, name), type)]
    assert [each for each in classes if each.__str__ is object.__str__] == []


def test_words_stay_text_in_a_notebook():
    [explanation] = pgsolver.why(pgsolver.parse_brackets("(NP (NN <img>) (DT the))"), "teaching")
    html = explanation._repr_html_()
    assert ("<img>" in html, html.count("&lt;img&gt;") > 1) == (False, True)


def test_the_example_notebook_runs(examples, tmp_path, monkeypatch):
    (spec := tmp_path / "kernels/here").mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (spec / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "here", "language": "python"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.read(examples / "tour.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="here", timeout=300, resources={"metadata": {"path": examples}}).execute()
    shown = [[output["data"] for output in cell.outputs] for cell in notebook.cells if cell.cell_type == "code"]
    assert all("text/html" in data for [data] in shown)
    assert "<svg" in shown[-1][0]["text/html"]
    assert "البنت الصغيرة" in shown[-1][0]["text/plain"]
