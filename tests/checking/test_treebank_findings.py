"""Errors planted in a toy treebank are found, explained and fixed, and nothing else changes."""

import gzip
import json
from dataclasses import replace

import pytest

import pgsolver
from tests.toy_treebanks import brackets, clauses, conllu

CLAUSES = clauses(400)
GOOD = [conllu(rows, f"toy-{number}") for number, rows in enumerate(CLAUSES, 1)]


def planted(number, relation, column, value):
    """The sentence with one cell changed, in the first word that has the relation; and that word's ID."""
    rows = list(CLAUSES[number - 1])
    place = next(at for at, row in enumerate(rows) if row[5] == relation)
    rows[place] = (*rows[place][:column], value(rows, place), *rows[place][column + 1 :])
    return conllu(rows, f"toy-{number}"), place + 1


ERRORS = {
    10: planted(10, "obj", 5, lambda rows, at: "nsubj"),
    20: planted(20, "det", 2, lambda rows, at: "ADJ"),
    30: planted(30, "det", 4, lambda rows, at: rows[-1][4]),
    40: planted(40, "obj", 3, lambda rows, at: "Number=Plur" if "Sing" in rows[at][3] else "Number=Sing"),
}
BAD = [ERRORS[number][0] if number in ERRORS else text for number, text in enumerate(GOOD, 1)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("treebank")
    (folder / "toy.conllu").write_text("".join(BAD))
    return folder


@pytest.fixture(scope="module")
def findings(folder):
    return pgsolver.check(folder / "toy.conllu", save=folder / "toy.pgm")


def moved(findings, path):
    return replace(findings, findings=tuple(replace(finding, file=str(path)) for finding in findings))


def test_each_error_gives_one_finding_at_its_word(folder, findings):
    assert sorted((each.sentence, each.word) for each in findings) == [(at, word) for at, (_, word) in ERRORS.items()]
    lines = (folder / "toy.conllu").read_text().split("\n")
    for each in findings:
        assert lines[each.line - 1].startswith(f"{each.word}\t")
        assert each.sent_id == f"toy-{each.sentence}"
        assert each.like_cases
        assert each.sent_id not in [case.sent_id for case in each.like_cases]


def test_a_violated_property_is_named(findings):
    [finding] = [each for each in findings if each.sentence == 40]
    assert (finding.property.type, finding.property.feature) == ("agreement", "number")


@pytest.mark.parametrize(
    ("encoding", "end", "packed"), [("utf-8", "\n", False), ("utf-8-sig", "\r\n", False), ("utf-16", "\r\n", True)]
)
def test_the_fixes_give_back_the_correct_treebank_byte_for_byte(findings, tmp_path, encoding, end, packed):
    bad, good = ("".join(each).replace("\n", end).encode(encoding) for each in (BAD, GOOD))
    (path := tmp_path / "copy.conllu").write_bytes(gzip.compress(bad) if packed else bad)
    assert not pgsolver.fix(path, findings=moved(findings, path), in_place=True).refused
    assert (gzip.decompress(path.read_bytes()) if packed else path.read_bytes()) == good


def test_a_sentence_does_not_vouch_for_its_own_copies(tmp_path):
    (tmp_path / "copies.conllu").write_text("".join(GOOD[10:] + [ERRORS[10][0]] * 5))
    found = pgsolver.check(tmp_path / "copies.conllu", top=5)
    assert [each.sent_id for each in found] == ["toy-10"] * 5
    assert len({each.id for each in found}) == 5


def test_a_baseline_holds_after_other_edits(folder, findings, tmp_path, cli_json):
    saved = "-m", folder / "toy.pgm"
    document = cli_json("check", "check", folder / "toy.conllu", *saved)
    assert [each["id"] for each in document["findings"]] == [each.id for each in findings]
    (tmp_path / "known.json").write_text(json.dumps(document))
    (tmp_path / "later.conllu").write_text("".join([planted(50, "obj", 5, lambda *_: "nsubj")[0], *BAD[5:45]]))
    later = cli_json("check", "check", tmp_path / "later.conllu", *saved, "--baseline", tmp_path / "known.json")
    assert ([each["sent_id"] for each in later["findings"]], later["silenced"]) == (["toy-50"], 4)


def test_the_forms_of_output(folder, cli):
    command = "check", folder / "toy.conllu", "-m", folder / "toy.pgm"
    plain = cli(*command)
    assert (plain.exit_code, len(plain.stdout.splitlines())) == (0, 4)
    assert "Fix: label it obj. [toy-10#" in plain.stdout
    assert cli(*command, "--fail-on-violation").exit_code == 1
    assert "1 × nsubj → obj" in cli(*command, "--group").stdout
    assert cli(*command, "--github").stdout.startswith(f"::warning file={folder / 'toy.conllu'},line=")
    assert len(cli("check", "-", *command[2:], input="".join(BAD)).stdout.splitlines()) == 4


def test_a_maintainers_rule_is_always_reported(folder, tmp_path):
    rules = "tagset ud\ngranularity min\nVERB { uniqueness nsubj }\nNOUN { amod[word=busy] >< head[word=cat] }"
    (tmp_path / "own.pg").write_text(rules)
    found = pgsolver.check(folder / "toy.conllu", grammar=tmp_path / "own.pg", model=folder / "toy.pgm")
    stated = [each for each in found if each.confidence == 1]
    assert len(stated) == 1 + sum(text.count(" busy cat ") for text in BAD) > 1
    [twice] = [each for each in stated if each.property.type == "uniqueness"]
    assert [change[1:] for change in twice.fix.changes] == [("DEPREL", "nsubj", "obj")]


def test_a_changed_sentence_is_refused_and_the_rest_are_fixed(findings, tmp_path):
    (path := tmp_path / "toy.conllu").write_text("".join(BAD).replace(BAD[9], BAD[9].replace("Gloss=this", "_")))
    fixes = pgsolver.fix(path, findings=moved(findings, path), in_place=True)
    assert ([each.sentence for each, _ in fixes.refused], len(fixes.applied)) == ([10], 3)


def test_fix_shows_a_diff_or_asks(folder, tmp_path, cli):
    (found := tmp_path / "found.json").write_text(
        cli("check", folder / "toy.conllu", "-m", folder / "toy.pgm", "--json").stdout
    )
    command = "fix", folder / "toy.conllu", "--findings", found
    assert sum(line[:2] != "++" and line[0] == "+" for line in cli(*command).stdout.split("\n") if line) == 4
    assert (folder / "toy.conllu").read_text() == "".join(BAD)
    assert "Applied 1 fix." in cli(*command, "-i", "-o", tmp_path / "out.conllu", input="n\nwhat\ny\nq\n").stderr
    assert cli(*command, "--only", "nonesuch").exit_code == 2


@pytest.mark.parametrize(("column", "new"), [("HEAD", "1"), ("HEAD", "0"), ("HEAD", "99"), ("DEPREL", "a\tb")])
def test_no_fix_writes_an_invalid_tree(tmp_path, cli, column, new):
    (path := tmp_path / "one.conllu").write_text(GOOD[0])
    word, row = next((at, row) for at, row in enumerate(CLAUSES[0], 1) if row[5] == "nsubj")
    change = {"word": word, "column": column, "from": str(row[4 if column == "HEAD" else 5]), "to": new}
    (tmp_path / "f.json").write_text(
        json.dumps({"findings": [{"id": "x", "sentence": 1, "fix": {"changes": [change]}}]})
    )
    assert cli("fix", path, "--findings", tmp_path / "f.json", "--in-place").exit_code == 1
    assert path.read_text() == GOOD[0]


@pytest.mark.parametrize(
    "text", ["[]", "{", '{"findings": [3]}', '{"findings": [{"id": 3}]}', '{"findings": [], "version": 9}']
)
def test_a_bad_file_of_findings_is_named(folder, tmp_path, cli, text):
    (tmp_path / "f.json").write_text(text)
    result = cli("fix", folder / "toy.conllu", "--findings", tmp_path / "f.json")
    assert (result.exit_code, result.stderr.startswith(str(tmp_path / "f.json"))) == (2, True)


def test_errors_in_brackets_are_fixed_in_their_own_layout(tmp_path):
    good = list(map(brackets, CLAUSES))
    bad = list(good)
    bad[3] = good[3].replace("(NP-SBJ", "(ADJP-SBJ")
    bad[7] = good[7].replace("(DT ", "(VBZ ", 1)
    number = next(at for at in range(10, 99) if "PP-LOC" in good[at])
    bad[number] = good[number].replace("))\n         (PP", ")\n         (PP").replace("))) (ADVP", ")))) (ADVP")
    (path := tmp_path / "toy.mrg").write_text("".join(bad))
    found = pgsolver.check(path)
    assert sorted(each.sentence for each in found) == [4, 8, number + 1]
    [moved] = [each for each in found if each.sentence == number + 1]
    assert "PP-LOC" in path.read_text().split("\n")[moved.line - 1]
    pgsolver.fix(path, findings=found, in_place=True)
    assert path.read_text() == "".join(good)


def test_suspects_ranks_by_the_same_evidence(tmp_path):
    (path := tmp_path / "more.conllu").write_text("".join(BAD + [conllu(rows, "x") for rows in clauses(120, seed=1)]))
    ranking = pgsolver.suspects(path, pgsolver.induce(path), top=6, leave_out=True)
    assert {each.sentence for each in ranking if each.reasons[0].property == "annotation"} >= set(ERRORS)


def test_a_sentence_is_found_by_its_name_and_a_repair_keeps_its_columns(folder, tmp_path, cli_json):
    (tmp_path / "own.pg").write_text(
        "tagset ud\ngranularity min\nVERB { uniqueness nsubj; constituency {head, nsubj, obj, obl, punct} }"
    )
    document = cli_json("why", "why", folder / "toy.conllu", "-g", tmp_path / "own.pg", "--sentence", "toy-10")
    columns = [
        [line.split("\t")[:8] + line.split("\t")[9:] for line in text.split("\n")]
        for text in (document["repairs"][0]["conllu"], GOOD[9])
    ]
    assert (document["violations"][0]["sent_id"], columns[0]) == ("toy-10", columns[1])


def test_a_replaced_tree_is_the_one_written(folder, tmp_path):
    wrong = list(pgsolver.read(folder / "toy.conllu"))[19]
    (tmp_path / "good.conllu").write_text(GOOD[19])
    [right] = pgsolver.read(tmp_path / "good.conllu")
    pgsolver.convert(replace(wrong, tree=right.tree), tmp_path / "out.conllu", to="conllu")
    assert (tmp_path / "out.conllu").read_text() == GOOD[19]


@pytest.mark.parametrize("name", ["parsed.mrg", "french.conllu"])
def test_a_handful_of_trees_is_checked_with_a_warning(cli, examples, tmp_path, name):
    saved, rules = tmp_path / "few.pgm", examples / "french.pg" if "french" in name else "teaching"
    result = cli("check", examples / name, "--save", saved)
    assert (result.exit_code, "too few to learn" in result.stderr) == (0, True)
    assert pgsolver.check(examples / name, grammar=rules, model=saved).findings[0].property is not None
    result = cli("report", examples / name, "-o", tmp_path / "few.html")
    assert (result.exit_code, result.stderr.count("warning")) == (0, 1)


def test_a_fix_names_the_whole_phrase_that_it_moves(cli, examples):
    assert "Fix: attach “the island” to PP “to”." in cli("check", examples / "parsed.mrg", "-g", "teaching").stdout


def test_jobs_change_no_finding(folder, findings, cli_json):
    alone, shared = (cli_json("check", "check", folder / "toy.conllu", "--jobs", jobs) for jobs in (1, 2))
    assert len(alone["findings"]) == len(ERRORS)
    assert shared == alone
