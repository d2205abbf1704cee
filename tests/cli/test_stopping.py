"""The command as a process of its own: signals, closed pipes, full disks and terminals."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.many_sentences import BROKEN, dependencies, trees, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses /proc, /dev/full and pseudo-terminals")

PGSOLVER = [sys.executable, "-m", "pgsolver"]
EARLIER = "an earlier result\n"


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    return write(tmp_path_factory.mktemp("corpus") / "trees.mrg", trees(3000))


@pytest.fixture
def output(tmp_path):
    """An earlier output, which must be all that its folder holds at the end."""
    path = tmp_path / "out.xml"
    path.write_text(EARLIER)
    yield path
    assert path.read_text() == EARLIER
    assert list(tmp_path.iterdir()) == [path]


def after(setup):
    return [sys.executable, "-c", f"{setup}\nfrom pgsolver.cli import main\nmain()"]


@contextmanager
def started(*command, **streams):
    """In a process group of its own, as a shell would start it."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    with subprocess.Popen([str(each) for each in command], start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] in "ZX"
    except OSError:
        return True


@contextmanager
def busy(corpus, output, command=PGSOLVER, processes=2):
    """A run that has started its workers and waits for more input."""
    with started(*command, "convert", "-", "--to", "xml", "-o", output, "--jobs", 2) as process:
        process.stdin.write(corpus.read_bytes() * 2)
        process.stdin.flush()
        until(lambda: len(children(process)) == processes)
        workers = children(process)
        yield process, workers
        until(lambda: all(map(has_ended, workers)))


@pytest.mark.parametrize(
    ("name", "send", "method"),
    [
        ("SIGINT", "killpg", "fork"),
        ("SIGINT", "killpg", "spawn"),
        ("SIGTERM", "kill", "fork"),
        ("SIGHUP", "killpg", "fork"),
    ],
)
def test_a_signal_leaves_nothing_behind(corpus, output, name, send, method):
    command = after(f"import multiprocessing; multiprocessing.set_start_method({method!r})")
    with busy(corpus, output, command, 2 if method == "fork" else 3) as (process, _):  # spawn has a resource tracker
        assert len(list(output.parent.iterdir())) == 2
        getattr(os, send)(process.pid, getattr(signal, name))
        assert process.wait(60) == 128 + getattr(signal, name)
        assert process.stderr.read() == b""


def test_workers_end_with_a_parent_that_is_killed(corpus):
    with busy(corpus, os.devnull) as (process, workers):
        process.kill()
        assert until(lambda: all(map(has_ended, workers)))


def test_a_killed_worker_is_an_error(corpus, output):
    with busy(corpus, output) as (process, workers):
        os.kill(int(workers[0]), signal.SIGKILL)
        _, errors = process.communicate(corpus.read_bytes(), 60)
        assert process.returncode == 2
        assert errors == b"error: a worker process was killed, perhaps for want of memory; try fewer --jobs\n"


def test_ctrl_c_does_not_wait_for_native_code(corpus, output):
    endless = """
import hashlib, pgsolver.tasks.convert as task
task._render = lambda *_: print(flush=True) or hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)
"""
    with started(*after(endless), "convert", corpus, "--to", "xml", "-o", output) as process:
        process.stdout.readline()
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert process.stderr.read() == b""


def test_ctrl_c_ends_a_long_search_in_the_library():
    pigeons = """
from itertools import combinations
from pgsolver.solver.circuit import Circuit
circuit = Circuit()
places = [[circuit.variable() for hole in range(45)] for pigeon in range(46)]
for row in places:
    circuit.require_any(row)
for first, second in combinations(places, 2):
    for pair in zip(first, second):
        circuit.forbid_together(*pair)
circuit.solve(work=0)
try:
    print(flush=True)
    circuit.solve()
except KeyboardInterrupt:
    print("stopped")
"""
    with started(sys.executable, "-c", pigeons) as process:
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (b"stopped\n", b"")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_closed_pipe_is_quiet(corpus, jobs):
    with started(*PGSOLVER, "convert", corpus, "--to", "xml", "--jobs", jobs) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 141)


@pytest.mark.parametrize("arguments", ["--version", "convert {} --to xml --jobs 2", "granularities {}"])
def test_standard_output_on_a_full_disk(corpus, arguments):
    with Path("/dev/full").open("w") as full, started(*PGSOLVER, *arguments.format(corpus).split(), stdout=full) as run:
        assert (run.stderr.read(), run.wait(60)) == (b"<stdout>: cannot write: No space left on device\n", 2)


@pytest.mark.parametrize("arguments", ["convert {} --to xml --jobs 2", "induce {}"])
def test_a_file_on_a_full_disk(corpus, output, arguments):
    command = after(
        "import resource, sys; sys.dont_write_bytecode = True; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))"
    )
    with started(*command, *arguments.format(corpus).split(), "-o", output) as process:
        assert (process.stderr.read().decode(), process.wait(60)) == (f"{output}: cannot write: File too large\n", 2)


@pytest.mark.parametrize(
    "command",
    [
        "induce",
        "induce -o - --productions",
        "enrich -g teaching",
        "convert --to xml",
        "report -g teaching",
        "train",
        "parse",
    ],
)
@pytest.mark.parametrize("name", ["missing/out", "."])
def test_an_unwritable_output_is_refused_before_the_input_is_read(cli, tmp_path, command, name):
    arguments = command.split() + ["-o"] * (not command.endswith("--productions"))
    result = cli(*arguments, tmp_path / name, "-", input=BROKEN)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"{tmp_path / name}: cannot write: ")
    assert not list(tmp_path.iterdir())


def test_naming_standard_output_does_not_replace_its_file(tmp_path):
    log = write(tmp_path / "log", ["before"])
    with (
        log.open("a") as stream,
        started(*PGSOLVER, "convert", "-", "--to", "text", "-o", "/dev/stdout", stdout=stream) as run,
    ):
        run.communicate(b"(S (NN after))")
    assert log.read_text() == "before\nafter\n"


def test_progress_gives_way_to_results_and_leaves_no_trace(cli, tmp_path):
    import pty

    text = write(tmp_path / "trees.conllu", [*dependencies(4000), "1\tbroken"]).read_text()
    arguments = "convert", "-", "--to", "conllu", "--skip-bad"
    screen, terminal = pty.openpty()
    shown = bytearray()

    def look():
        with suppress(OSError):  # the terminal is closed
            while select.select([screen], [], [], 0)[0]:
                shown.extend(os.read(screen, 1 << 16))
        return shown

    feeder = subprocess.Popen(["cat", tmp_path / "trees.conllu", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with feeder, started(*PGSOLVER, *arguments, stdin=feeder.stdout, stdout=terminal, stderr=terminal) as process:
        until(lambda: b"  4,000 sentences" in look())
        feeder.stdin.close()
        until(lambda: look() and process.poll() is not None)
    rows = [_overprinted(row) for row in look().decode().split("\n")]
    os.close(screen)
    os.close(terminal)
    assert rows == cli(*arguments, input=text).output.split("\n")


def _overprinted(row):
    seen = ""
    for part in row.split("\r"):
        seen = part + seen[len(part) :]
    return seen.rstrip(" ")
