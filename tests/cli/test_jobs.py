"""Every corpus command says and writes the same, in the same order, wherever its work is done."""

import multiprocessing

import pytest

import pgsolver
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.tasks.workers import dispatch as workers
from tests.many_sentences import BROKEN, dependencies, start_method, trees, write

BATCH = 40
SENTENCES = 150
LATE = 135  # past the sample from which the tagset is guessed

COMMANDS = {
    "induce": "induce {trees} -o {out}.pg --lexicalize --productions {out}.csv",
    "score": "score {trees} -g teaching --by phrase --csv",
    "enrich": "enrich {trees} -g teaching",
    "convert": "convert {trees} --to xml",
    "why": "why {trees} -g teaching --repairs 1",
    "suspects": "suspects {trees} -g {data}/own.pg --json",
    "evaluate": "evaluate {trees} {data}/other.mrg -g teaching --json",
    "evalb": "evaluate {trees} {data}/other.mrg --evalb {data}/plain.prm",
    "granularities": "granularities {trees} --json",
    "report": "report {trees} -g teaching --gold {data}/other.mrg --max-repairs 2 --max-sentences 30 -o {out}.html",
    "parse": "parse {data}/text.txt --tokenized -m {data}/own.pgm",
    "train": "train {trees} -o {out}.pgm",
    "enrich-dependencies": "enrich {data}/trees.conllu -g {data}/ud.pg -o {out}.conllu",
    "evaluate-dependencies": "evaluate {data}/trees.conllu {data}/trees.conllu --json",
}
# Starting Python afresh is slow, so only fork sees every input, and these variants of a command.
VARIANTS = "evalb", "enrich-dependencies", "evaluate-dependencies"
WAYS = [("fork", "file"), ("fork", "broken"), ("fork", "folder"), ("spawn", "folder"), ("cluster", "folder")]
CASES = [
    (name, way, kind)
    for name, command in COMMANDS.items()
    for way, kind in WAYS
    if (kind == "folder" or "{trees}" in command)
    and (name, way) != ("train", "cluster")
    and (way == "fork" or name not in VARIANTS)
]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """`folder` has small files, with broken trees and stray text here and there; `broken` has one late fault."""
    root = tmp_path_factory.mktemp("corpus")
    lines = trees(SENTENCES, flawed=0.02)
    write(root / "file", lines)
    write(root / "other.mrg", trees(SENTENCES, flawed=0.2))
    write(root / "plain.prm", ["LABELED 1"])
    write(root / "text.txt", [" ".join(parse_brackets(line).words()) for line in lines[:12]])
    write(root / "trees.conllu", dependencies(SENTENCES))
    pgsolver.save_grammar(pgsolver.induce(root / "file", lexicalize=True), root / "own.pg")
    pgsolver.save_grammar(pgsolver.induce(root / "trees.conllu"), root / "ud.pg")
    pgsolver.save_model(pgsolver.train(root / "file"), root / "own.pgm")
    lines[LATE] = BROKEN
    write(root / "broken", lines)
    lines[105] = BROKEN
    lines[110] += "\nstray text"
    for start in range(0, SENTENCES, 15):
        write(root / "folder" / f"{start:04}.mrg", lines[start : start + 15])
    return root


@pytest.fixture(scope="module")
def scheduler():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def parallel(request, name, way, monkeypatch):
    """The options that send the work elsewhere, and a list of the batches that went."""
    sent, pack, batches = [], workers.pack, workers._batches
    monkeypatch.setattr(
        workers, "_batches", lambda items, size: batches(items, min(size, 4 if name == "parse" else BATCH))
    )
    monkeypatch.setattr(workers, "pack", lambda batch: sent.append(batch) or pack(batch))
    if way == "cluster":
        yield ["--scheduler", request.getfixturevalue("scheduler")], sent
    else:
        with start_method(way):
            yield ["--jobs", 2], sent


@pytest.fixture(scope="module")
def alone():
    return {}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(("name", "way", "kind"), CASES)
def test_the_output_is_that_of_one_job(cli, data, parallel, alone, name, kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    skips = kind == "folder" and "{trees}" in COMMANDS[name]
    arguments = [each.format(trees=data / kind, data=data, out="out") for each in COMMANDS[name].split()]

    def run(*options):
        result = cli(*arguments, *["--skip-bad"] * skips, *options)
        files = {path.name: (path.read_bytes(), path.unlink())[0] for path in tmp_path.iterdir()}
        return result.exit_code, result.stderr, result.output, files

    if (name, kind) not in alone:
        alone[name, kind] = run()
    status, messages, both_streams, files = alone[name, kind]
    options, sent = parallel
    assert run(*options) == (status, messages, both_streams, files)
    assert status == (2 if kind == "broken" else 0), messages
    if status:
        assert f"broken:{LATE + 1}: " in messages
        assert not files
    elif skips:
        assert f"sentence {LATE + 1} is skipped" in messages
    # Some read so far ahead that they meet the fault before any work.
    assert len(sent) >= 3 or (status and name in ("train", "suspects", "report", "evalb"))
    assert not multiprocessing.active_children()
