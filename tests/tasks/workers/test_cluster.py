"""Clusters here listen on the loopback address alone."""

import os
import socket
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from pgsolver.errors import PgsolverError
from pgsolver.tasks.workers import cluster
from pgsolver.tasks.workers.dispatch import map_batches
from tests.many_sentences import Witness

distributed = pytest.importorskip("distributed")

LOCAL = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "threads_per_worker": 1, "processes": False}


@pytest.fixture
def local():
    with distributed.LocalCluster(n_workers=0, **LOCAL) as started:
        yield started


@pytest.fixture
def add_workers(local, tmp_path):
    """Start workers as processes of their own, which nothing restarts."""
    processes = []

    def add(count, *python_options, path=Path(__file__).parents[3]):
        command = [sys.executable, *python_options, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--no-nanny", "--nthreads", "1"]
        environment = os.environ | {"PYTHONPATH": str(path)}
        processes.extend(subprocess.Popen(command, cwd=tmp_path, env=environment) for _ in range(count))
        local.wait_for_workers(count, timeout=120)

    yield add
    for process in processes:
        process.kill()
        process.wait()


def test_a_killed_worker_loses_and_doubles_nothing(local, add_workers, tmp_path):
    add_workers(2)
    marker = tmp_path / "killed"
    processes, copies, batches = zip(*map_batches(Witness(marker), range(100), local.scheduler_address, 1), strict=True)
    assert [number for batch in batches for number in batch] == list(range(100))
    assert marker.exists()
    assert len(local.scheduler.workers) == 1
    # Each worker is sent the work once; the survivor again if the scheduler thought the only copy lost.
    assert len(set(copies)) <= len(set(processes)) + 1


def test_a_worker_without_pgsolver(local, add_workers):
    add_workers(1, "-S", path=sysconfig.get_path("purelib"))  # -S hides an editable installation
    with distributed.Client(local, set_as_default=False) as client:
        client.run(exec, "import sys; sys.modules['pgsolver'] = None", {})  # and this hides any other
    with pytest.raises(PgsolverError, match=r"worker tcp://127.0.0.1:\d+ has no pgsolver"):
        list(map_batches(sum, range(5), local.scheduler_address))


def test_another_version(local, monkeypatch):
    monkeypatch.setattr(cluster, "metadata", type("Metadata", (), {"version": _version_by_thread}))
    with pytest.raises(PgsolverError, match=r"scheduler has pgsolver 0\.0\.1, and this is 9"):
        list(map_batches(sum, range(5), local.scheduler_address))


def _version_by_thread(name):
    import threading

    return "9" if threading.current_thread() is threading.main_thread() else "0.0.1"


def test_workers_may_come_late(local, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.2)
    monkeypatch.setattr(cluster, "warn", lambda message: said.append(message) or local.scale(1))
    said = []
    assert list(map_batches(sum, range(6), local.scheduler_address, 2)) == [1, 5, 9]
    assert said == [f"the cluster at {local.scheduler_address} has no worker; waiting for one"]


def test_a_scheduler_that_goes_away(local, monkeypatch):
    monkeypatch.setattr(cluster, "_TO_CONNECT", 2)
    local.scale(1)
    results = map_batches(Witness(), range(10_000), local.scheduler_address, 1)
    next(results)
    local.close()
    with pytest.raises(PgsolverError, match="lost the connection"):
        list(results)


def test_an_unreachable_scheduler(cli, examples, monkeypatch):
    monkeypatch.setattr(cluster, "_TO_CONNECT", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    result = cli("score", examples / "treebank.mrg", "-g", "teaching", "--scheduler", address)
    assert result.exit_code == 2
    assert result.output == f"error: cannot reach a dask scheduler at {address}: nothing answers there\n"


@pytest.mark.parametrize("address", ["4", "nosuch://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_malformed_address(address, monkeypatch):
    monkeypatch.delattr(distributed, "Client")  # nothing may be tried
    with pytest.raises(PgsolverError, match="is not a scheduler's address"):
        list(map_batches(sum, range(5), address))


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(PgsolverError, match=r"pgsolver\[cluster\]: pip install distributed"):
        list(map_batches(sum, range(5), "unused"))
