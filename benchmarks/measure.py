"""What the benchmarks share: the corpora, CPU time and memory of a command, and tables."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    """`cpu` includes start-up and child processes; `megabytes` is the peak of the largest process."""

    cpu: float
    wall: float
    megabytes: float
    output: str


def corpora() -> Path:
    folder = os.environ.get("PGSOLVER_CORPORA")
    if not folder:
        sys.exit("Set PGSOLVER_CORPORA to the folder of corpora; docs/benchmarks.md says where to get them.")
    return Path(folder)


def run(*command: object) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            sys.exit(f"{command} failed:\n{errors.read().decode(errors='replace')}")
        output.seek(0)
        return Run(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, output.read().decode())


def pgsolver(*arguments: object) -> Run:
    return run(sys.executable, "-m", "pgsolver", *arguments)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Markdown, as docs/benchmarks.md has it."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
