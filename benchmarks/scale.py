"""How time and memory grow with a corpus, and what a second job gains. Wall times need two idle cores.

    python benchmarks/scale.py [PART...]

The parts are growth-induce, growth-score, growth-enrich, jobs-parse, jobs-induce and so on; `growth` or `jobs` names
all of its kind. With none, everything runs.
"""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import corpora, pgsolver, print_table, verdict

TIMES = 10  # craft/train, for growth
TREE_COPIES = 3  # of craft/train, for jobs
TEXT_COPIES = 4  # of craft/dev-40.txt, for parse

GRAMMAR = "-g", "english-craft"
OPTIONS = {
    "induce": ("-o", os.devnull),
    "score": GRAMMAR,
    "enrich": (*GRAMMAR, "-o", os.devnull),
    "convert": ("--to", "xml", "-o", os.devnull),
    "suspects": GRAMMAR,
    "granularities": (),
    "evaluate": (),
    "report": (*GRAMMAR, "-o", os.devnull),
    "why": GRAMMAR,
    "parse": ("--tokenized", "-o", os.devnull),
}
PARTS = [*(f"growth-{name}" for name in ("induce", "score", "enrich")), *(f"jobs-{name}" for name in OPTIONS)]


def repeated(files: Sequence[Path], copies: int, scratch: Path) -> Path:
    """One file that holds the others several times over."""
    path = scratch / f"{files[0].stem}-{copies}{files[0].suffix}"
    if not path.exists():
        with path.open("wb") as stream:
            stream.writelines(file.read_bytes().rstrip() + b"\n" for _ in range(copies) for file in files)
    return path


def training_trees(copies: int, scratch: Path) -> Path:
    return repeated(sorted((corpora() / "craft/train").iterdir()), copies, scratch)


def growth(command: str, scratch: Path) -> Sequence[object]:
    small, large = (pgsolver(command, training_trees(copies, scratch), *OPTIONS[command]) for copies in (1, TIMES))
    time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
    return (
        f"`{command}`",
        f"{small.cpu:.1f} → {large.cpu:.1f}",
        f"{time:.1f}: {verdict(time <= 11)}",
        f"{small.megabytes:.0f} → {large.megabytes:.0f}",
        f"{memory:.2f}: {verdict(memory <= 1.3)}",
    )


def inputs(command: str, scratch: Path) -> tuple[list[Path], str]:
    if command == "parse":
        text = repeated([corpora() / "craft/dev-40.txt"], TEXT_COPIES, scratch)
        first = scratch / "first.txt"
        lines = text.read_text(encoding="utf-8").splitlines()
        first.write_text("\n".join(lines[:50]), encoding="utf-8")
        pgsolver(command, first, *OPTIONS[command])  # compiles the kernels, which only the first run ever does
        return [text], f"{TEXT_COPIES} × craft/dev-40.txt, {len(lines):,} sentences"
    if command == "why":
        return [corpora() / "parser-output/stanford-dev-40.penn"], "the Stanford Parser's dev-40"
    return [training_trees(TREE_COPIES, scratch)] * (2 if command == "evaluate" else 1), f"{TREE_COPIES} × craft/train"


def jobs(command: str, scratch: Path) -> Sequence[object]:
    files, described = inputs(command, scratch)
    one, two = (pgsolver(command, *files, *OPTIONS[command], "--jobs", count) for count in (1, 2))
    if one.output != two.output:
        sys.exit(f"{command} printed something else with two jobs")
    gain = one.wall / two.wall
    target = f"1.7: {verdict(gain >= 1.7)}" if command == "parse" else ""
    return f"`{command}`", described, f"{one.wall:.1f}", f"{two.wall:.1f}", f"{gain:.2f}", target


def main(asked: list[str]) -> None:
    if unknown := set(asked) - {*PARTS, "growth", "jobs"}:
        sys.exit(f"There is no part {min(unknown)}; choose from growth, jobs, {', '.join(PARTS)}.")
    tables = {
        growth: (f"{TIMES} × craft/train", "CPU s", "ratio, at most 11", "MB", "ratio, at most 1.3"),
        jobs: ("", "input", "one job, wall s", "two jobs, wall s", "gain", "target"),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for measure, header in tables.items():
            kind = measure.__name__
            parts = [part for part in PARTS if part.startswith(kind) and (not asked or {part, kind} & set(asked))]
            if parts:
                print_table(header, [measure(part.partition("-")[2], Path(scratch)) for part in parts])


if __name__ == "__main__":
    main(sys.argv[1:])
