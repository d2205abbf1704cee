import re
from functools import partial
from pathlib import Path

import networkx as nx
import pytest

from pgsolver import load_grammar
from pgsolver.solver.generate import sequences

SOUND = """
NP {
  constituency {Det, Adj, N}
  obligation N
  uniqueness {Det, N}
  Det < {Adj, N}
  Adj < N
  Det => N
}
productions NP {
  Det N [7]
}
"""
FAULTY = """
S { obligation VP; VP => NP }
NP { obligation NP }
VP { constituency {V, Aux, Neg}; Neg => {V, Aux}; Aux < V; V < Neg; Neg < Aux }
"""


@pytest.fixture
def write(tmp_path):
    def file(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return file


def formulas(records):
    return [record["property"] for record in records]


def test_info_and_show_follow_their_schemas(cli_json, write):
    path = write("g.pg", SOUND)
    assert cli_json("grammar-info", "grammar", "info", path)["properties"]["linearity"] == 3
    assert formulas(cli_json("grammar-show", "grammar", "show", path, "-t", "requirement")["properties"]) == ["Det ⇒ N"]


def test_check_names_each_fault_with_its_properties(cli, cli_json, write):
    path = write("g.pg", FAULTY)
    found = cli_json("grammar-check", "grammar", "check", path)
    assert [(each["category"], each["needs"], formulas(each["properties"])) for each in found["unrealisable"]] == [
        ("S", ["NP"], ["obligation {VP}", "VP ⇒ NP", "obligation {NP}"]),
        ("NP", ["NP"], ["obligation {NP}"]),
    ]
    assert [(each["label"], len(each["properties"])) for each in found["dead_constituents"]] == [("Neg", 5)]
    assert [(each["labels"], each["needed_by"]) for each in found["cycles"]] == [(["V", "Neg", "Aux"], ["Neg"])]
    text = cli("grammar", "check", path).stdout
    assert "S: it needs NP, which nothing can realise" in text
    assert "NP: it needs itself" in text
    assert "VP: V ≺ Neg ≺ Aux ≺ V" in text
    assert cli_json("grammar-check", "grammar", "check", path, "-c", "S")["faults"] == 1


def test_only_a_fault_fails_and_only_when_asked(cli, write):
    assert cli("grammar", "check", write("g.pg", FAULTY)).exit_code == 0
    assert cli("grammar", "check", write("g.pg", FAULTY), "--fail-on-violation").exit_code == 1
    assert cli("grammar", "check", write("g.pg", SOUND), "--fail-on-violation").exit_code == 0


@pytest.mark.parametrize("line", ["G --reduce -o OUT", "G --reduce OUT", "--reduce OUT G", "--reduce G -o OUT"])
def test_reduce_writes_the_smaller_grammar(cli, write, tmp_path, line):
    paths = {"G": write("g.pg", SOUND), "OUT": tmp_path / "small.pg"}
    assert cli("grammar", "check", *(paths.get(word, word) for word in line.split())).exit_code == 0
    before, after = map(load_grammar, paths.values())
    assert {prop.formula for prop in {*before.properties()} - {*after.properties()}} == {"Det ⇒ N"}
    assert after.categories["NP"].productions == {("Det", "N"): 7}


def test_a_shipped_grammar_reduces_to_one_that_allows_the_same(cli_json, tmp_path):
    small = tmp_path / "small.pg"
    found = cli_json("grammar-check", "grammar", "check", "french-sequoia", "-c", "PP", "--reduce", small)
    assert found["implied"]
    assert not found["unrealisable"] + found["dead_constituents"] + found["incomplete"]
    before, after = (load_grammar(name).categories["PP"] for name in ("french-sequoia", small))
    assert list(sequences(before, before.constituents, 4)) == list(sequences(after, after.constituents, 4))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check G --reduce", "go together"),
        ("check G -o x.pg", "go together"),
        ("check G -c PN", "no category 'PN'"),
        ("generate G NP PN", "no category 'PN'"),
        ("generate G NP --max-length 0", "--max-length"),
        ("diff G G -c PN", "no category 'PN'"),
        ("graph G", "--category"),
        ("graph G -c NP -o x.png", "cannot tell the graph's format"),
        ("graph G --trees T --sentence 3", "no sentence 3"),
        ("graph G --trees T --sentence 2", "sentence 2 has no tree"),
    ],
)
def test_bad_usage_is_explained(cli, write, line, message):
    paths = {"G": write("g.pg", SOUND), "T": write("t.mrg", "(NP (N dogs))\n(())\n")}
    result = cli("grammar", *(paths.get(word, word) for word in line.split()))
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_generate_marks_what_is_attested(cli, cli_json, write):
    path = write("g.pg", SOUND)
    result = cli("grammar", "generate", path, "NP", "--max-length", 2)
    assert result.stdout.splitlines() == ["NP → N", "NP → Det N  [7]", "NP → Adj N"]
    listed = partial(cli_json, "grammar-generate", "grammar", "generate", path, "-c", "NP", "--max-length", 2)
    assert [each["attested"] for each in listed()["sequences"]] == [0, 7, 0]
    assert listed("--limit", 3)["complete"]
    assert listed("--limit", 2)["stopped"] == {"NP": "limit"}


def test_diff_finds_every_kind_of_change(cli, cli_json, write):
    old = write("old.pg", "X { constituency {a, b, c}; a < b [10]; a >< c; b => a }\nY { obligation a }")
    new = write(
        "new.pg",
        "keep-empty yes\nX { constituency {d, b, a}; a < b [12, weight 2]; c >< a; a => b }\nZ { uniqueness a }\n"
        "productions Z {\n a [1]\n}",
    )
    found = cli_json("grammar-diff", "grammar", "diff", old, new)
    assert found["settings"] == {"keep_empty": {"old": False, "new": True}}
    assert found["categories"] == {"added": ["Z"], "removed": ["Y"]}
    assert formulas(found["added"]) == ["a ⇒ b", "uniqueness a"]
    assert formulas(found["removed"]) == ["b ⇒ a", "obligation {a}"]
    assert [(each["members_added"], each["members_removed"], each["figures"]) for each in found["changed"]] == [
        (["d"], ["c"], []),
        ([], [], ["support", "weight"]),
    ]
    assert found["productions"] == {"added": 1, "removed": 0, "recounted": 0}
    text = cli("grammar", "diff", old, new).stdout
    assert "~ X: constituency   gains d; loses c" in text
    assert "~ X: a ≺ b   support 10 → 12; weight none → 2" in text
    assert "normalised differently" in text


def test_order_and_comments_make_no_difference(cli, write):
    old, new = (
        write("old.pg", "X { obligation {a, b}; a +- b }"),
        write("new.pg", "X { b +- a # c\nobligation {b, a} }"),
    )
    assert cli("grammar", "diff", old, new).stdout == "No difference.\n"


def test_a_category_graph_reads_back_from_graphml(cli, cli_json, write, tmp_path):
    path = write("g.pg", SOUND)
    cli("grammar", "graph", path, "-c", "NP", "-o", tmp_path / "np.graphml")
    graph = nx.read_graphml(tmp_path / "np.graphml")
    label = dict(graph.nodes(data="label"))
    edges = [(label[a], kind, label[b]) for a, b, kind in graph.edges(data="type")]
    assert len(edges) == 10
    assert {("NP", "obligation", "N"), ("Det", "uniqueness", "Det"), ("Adj", "linearity", "N")} < set(edges)
    assert len(cli_json("grammar-graph", "grammar", "graph", path, "-c", "NP", "-t", "linearity")["edges"]) == 3


def test_a_sentence_graph_joins_the_nodes_concerned(cli_json, write):
    trees = write("t.mrg", "(NP (N dogs))\n(S (NP (N dog) (Det the)) (NP (Det a) (Det the) (V bark)))")
    options = "--trees", trees, "--sentence", 2, "--only", "violated"
    graph = cli_json("grammar-graph", "grammar", "graph", write("g.pg", SOUND), *options)
    name = {node["id"]: f"{node['label']}{node['start']}" for node in graph["nodes"]}
    assert {(name[e["source"]], e["type"], name[e["target"]]) for e in graph["edges"] if "verdict" in e} == {
        ("Det1", "linearity", "N0"),
        ("NP2", "constituency", "V4"),
        ("NP2", "obligation", "NP2"),
        ("Det2", "uniqueness", "Det3"),
        ("Det2", "requirement", "NP2"),
        ("Det3", "requirement", "NP2"),
    }


def test_words_stay_text_in_both_formats(cli, write, tmp_path):
    words = ['"];x[label="', "<b>&amp;", "\\N\\", "كتاب"]
    trees = write("t.mrg", "(NP " + " ".join(f"(Adj {word} )" for word in words) + " (N a\x01b))")
    run = partial(cli, "grammar", "graph", write("g.pg", SOUND), "--trees", trees)
    run("-o", tmp_path / "s.graphml")
    read = [word for _, word in nx.read_graphml(tmp_path / "s.graphml").nodes(data="word") if word]
    assert read == [*words, "a\ufffdb"]
    labels = re.findall(r'^  n\d+ \[label="Adj\\n((?:[^"\\]|\\["\\])*)", shape=plaintext\];$', run().stdout, re.M)
    assert [re.sub(r"\\(.)", r"\1", label).replace("&amp;", "&") for label in labels] == words


def test_the_manual_shows_true_output(cli, write, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/grammar-tools.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    cli("grammar", "check", write("toy.pg", re.search(r"```pg\n(.*?)```", page, re.S)[1]), "--reduce", "smaller.pg")
    examples = re.findall(r"^\$ pgsolver ([^\n]*)\n(.*?)```", page, re.S | re.M)
    assert len(examples) == 3
    for line, output in examples:
        assert cli(*line.split()).stdout == output
