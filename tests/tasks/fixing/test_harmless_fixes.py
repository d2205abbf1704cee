"""A fix goes where it was meant to and nowhere else, and the file stays what it was."""

import gzip
import json
import os
import subprocess
from pathlib import Path

import pytest

import pgsolver
from tests.checking.test_treebank_findings import BAD, GOOD

WRONG, RIGHT = "The dogs barks loudly.\n", "The dogs bark loudly.\n"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text, encoding="utf-8"):
    (path := Path(name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


@pytest.fixture
def check(cli_json):
    def run(*arguments, to="f.json"):
        write(to, json.dumps(document := cli_json("check", "check", *arguments)))
        return sorted(document["findings"], key=lambda finding: finding["sentence"])

    return run


def unnamed(text):
    return text.partition("\n")[2]


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize(
    ("name", "before", "wrong", "right"),
    [
        ("a.txt", "It rained.\n", WRONG, RIGHT),
        ("a.conllu", "".join(map(unnamed, GOOD[10:])), *map(unnamed, (BAD[9], GOOD[9]))),
    ],
    ids=["prose", "trees"],
)
def test_a_second_run_leaves_the_twin_alone(cli, check, name, before, wrong, right, is_old):
    path = write(name, before + wrong * 2)
    first, second = findings = check(name)
    if is_old:
        stripped = [finding | {"fingerprint": finding["fingerprint"].partition("#")[0]} for finding in findings]
        write("f.json", json.dumps({"findings": stripped}))
    command = "fix", name, "--findings", "f.json", "--in-place", "--only"
    assert [cli(*command, first["id"]).exit_code for _ in range(2)] == [0, 1]
    assert path.read_text() == before + right + wrong
    assert cli(*command, second["id"]).exit_code == 0
    assert path.read_text() == before + right * 2


def test_a_twin_is_followed_when_it_moves_but_not_guessed(cli, check):
    path = write("a.txt", WRONG * 2)
    command = "fix", path, "--findings", "f.json", "--only", check(path)[1]["id"]
    write(path, "Title.\n" + WRONG * 2)
    assert cli(*command, "-o", "-").stdout == "Title.\n" + WRONG + RIGHT
    write(path, WRONG)
    assert cli(*command).exit_code == 1


def test_a_wrapped_sentence_that_has_changed_on_another_line_is_refused(cli, check):
    check(write("a.txt", "The dogs\nbarks loudly.\n"))
    write("a.txt", "The dog\nbarks loudly.\n")
    assert cli("fix", "a.txt", "--findings", "f.json").exit_code == 1


def test_a_baseline_tells_twins_apart_by_their_files(check):
    write("a.txt", WRONG), write("b.txt", WRONG)
    check("b.txt", to="known.json")
    for inputs in (["a.txt"], ["a.txt", "b.txt"], ["b.txt", "a.txt"], [Path.cwd()]):
        assert [Path(finding["file"]).name for finding in check(*inputs, "--baseline", "known.json")] == ["a.txt"]
    write("known.json", json.dumps({"findings": check("a.txt", "b.txt")[1:]}))
    assert check("b.txt", "--baseline", "known.json") == []
    assert len(check("a.txt", "--baseline", "known.json")) == 1


def test_a_file_of_the_same_name_is_not_taken_for_it(cli, check):
    other, own = write("x/n.txt", WRONG), write("y/n.txt", WRONG)
    check(own)
    for _ in range(2):
        for given in (other, other.parent):
            result = cli("fix", given, "--findings", "f.json", "--in-place")
            assert (result.exit_code, other.read_text()) == (1, WRONG)
            assert "another file" in result.stderr
        own.unlink(missing_ok=True)
    assert cli("fix", "-", "--findings", "f.json", "-o", "-", input=WRONG).stdout == RIGHT


def test_findings_follow_a_folder_that_has_moved(cli, check):
    check(write("essays/n.txt", WRONG))
    Path("elsewhere").mkdir()
    Path("essays").rename("elsewhere/essays")
    assert cli("fix", "elsewhere", "--findings", "f.json", "--in-place").exit_code == 0
    assert Path("elsewhere/essays/n.txt").read_text() == RIGHT


def test_files_without_findings_are_in_nobodys_way(cli, check):
    check(write("in/a.txt", WRONG), write("in/b.txt", RIGHT))
    assert cli("fix", "in/b.txt", "--findings", "f.json", "--in-place").exit_code == 0
    write("in/c.txt", "été", "latin-1"), write("in/d.conllu", GOOD[0])
    assert cli("fix", "in", "--findings", "f.json", "-o", "out").exit_code == 0
    assert [Path("out", name).read_bytes() for name in ("a.txt", "c.txt")] == [RIGHT.encode(), b"\xe9t\xe9"]


def test_a_read_only_file_stops_the_run_before_any_is_written(cli, check):
    paths = [write(name, WRONG) for name in ("a.txt", "b.txt")]
    check(*paths)
    paths[1].chmod(0o444)
    result = cli("fix", *paths, "--findings", "f.json", "--in-place")
    assert (result.exit_code, [path.read_text() for path in paths]) == (2, [WRONG, WRONG])
    assert "b.txt: cannot write: it is read-only; no file was written" in result.stderr


def test_a_failure_halfway_names_what_was_written(cli, check, monkeypatch):
    check(*(paths := [write(name, WRONG) for name in ("a.txt", "b.txt")]))
    outcomes = [OSError(28, "No space left on device"), None]

    def fsync(_):
        if error := outcomes.pop():
            raise error

    monkeypatch.setattr(os, "fsync", fsync)
    assert "only these were written: a.txt" in cli("fix", *paths, "--findings", "f.json", "--in-place").stderr
    assert [path.read_text() for path in paths] == [RIGHT, WRONG]


@pytest.mark.skipif(os.geteuid() != 0, reason="only the superuser can make a file of another owner")
def test_owner_group_and_mode_stay():
    os.chown(path := write("a.txt", WRONG), 1234, 2345)
    path.chmod(0o640)
    pgsolver.fix(path, findings=pgsolver.check(path), in_place=True)
    status = path.stat()
    assert (path.read_text(), status.st_uid, status.st_gid, status.st_mode & 0o777) == (RIGHT, 1234, 2345, 0o640)


@pytest.mark.parametrize("name", ["a.txt", "a.txt.gz"])
def test_the_outputs_own_suffix_says_whether_it_is_compressed(name):
    Path(name).write_bytes(gzip.compress(WRONG.encode()) if name.endswith("gz") else WRONG.encode())
    for output in ("out.txt", "out.txt.gz"):
        pgsolver.fix(name, findings=pgsolver.check(name), output=output)
    assert Path("out.txt").read_bytes() == gzip.decompress(Path("out.txt.gz").read_bytes()) == RIGHT.encode()


@pytest.mark.parametrize("tool", ["git apply", "patch -p0", "patch -p1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
def test_a_diff_applies(cli, check, tool, encoding):
    texts = {
        "top.txt": "The café shut.\n" + WRONG,
        "sub folder/deep/é b.txt": WRONG.rstrip(),
        'sub/"quoted".txt': f"{WRONG}It rained.\n".replace("\n", "\r\n"),
        "sub/mac.txt": f"It rained.\n{WRONG}".replace("\n", "\r"),
    }
    paths = [write(name, text, encoding) for name, text in texts.items()]
    paths[0], option = paths[0].absolute(), ("--encoding", encoding)
    check(*paths, *option)
    diff = cli("fix", *paths, "--findings", "f.json", *option).stdout_bytes
    subprocess.run(tool.split(), input=diff, check=True, capture_output=True)
    assert [path.read_bytes() for path in paths] == [
        text.replace("barks", "bark").encode(encoding) for text in texts.values()
    ]


def test_a_diff_that_cannot_apply_says_so(cli, check):
    check(write("a.txt", WRONG, "utf-16"))
    result = cli("fix", "a.txt", "--findings", "f.json")
    assert "The dogs bark loudly." in result.stdout
    assert "is in the encoding utf-16-le, so its diff can be read but not applied" in result.stderr
