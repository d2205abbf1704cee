"""Inducing and scoring CRAFT beside NLTK merely reading it; start-up; and a treebank as rich as the Arabic Treebank."""

from __future__ import annotations

import json
import random
import sys
import tempfile
from itertools import accumulate
from pathlib import Path

from measure import corpora, pgsolver, print_table, run, verdict

NLTK = """
import sys
from pathlib import Path
from nltk import Tree
for path in sorted(Path(sys.argv[1]).iterdir()):
    for line in path.open(encoding="utf-8"):
        if line.strip():
            Tree.fromstring(line).productions()
"""
REPEATS = 3


def craft(scratch: Path) -> None:
    train, grammar = corpora() / "craft/train", scratch / "craft.pg"
    rounds = [
        (
            run(sys.executable, "-c", NLTK, train),
            pgsolver("induce", train, "-o", grammar),
            pgsolver("score", train, "-g", grammar),
            pgsolver("--help"),
        )
        for _ in range(REPEATS)
    ]
    nltk, induce, score, usage = (min(runs) for runs in zip(*rounds, strict=True))
    rows = [
        ("NLTK reads craft/train and lists productions", nltk, ""),
        ("`induce` craft/train", induce, f"no slower than NLTK: {verdict(induce.cpu <= nltk.cpu)}"),
        (
            "`score` craft/train",
            score,
            f"twice NLTK, 400 MB: {verdict(score.cpu <= 2 * nltk.cpu and score.megabytes < 400)}",
        ),
        ("`--help`", usage, f"0.3 s: {verdict(usage.cpu <= 0.3)}"),
    ]
    print_table(("", "CPU s", "MB", "target"), [(n, f"{r.cpu:.2f}", f"{r.megabytes:.0f}", t) for n, r, t in rows])


def write_rich_treebank(path: Path, phrases: int = 190_000) -> None:
    """800 labels, Zipf-distributed. Each of 20 categories draws on its own share of them, the commonest on most."""
    rng = random.Random(0)
    categories = [f"P{rank}" for rank in range(20)]
    tags = [f"T{rank}" for rank in range(780)]
    pools = {name: rng.sample(tags, 520 // (rank + 1)) for rank, name in enumerate(categories)}
    for rank, tag in enumerate(tags):
        if not any(tag in pool for pool in pools.values()):
            pools[categories[1 + rank % 19]].append(tag)
    zipf = list(accumulate(1 / rank for rank in range(1, len(tags) + 1)))

    def draw(labels: list[str]) -> str:
        return rng.choices(labels, cum_weights=zipf[: len(labels)])[0]

    def phrase(depth: int) -> str:
        nonlocal phrases
        phrases -= 1
        name = draw(categories)
        size = rng.choices((1, 2, 3, 4, 5), (25, 45, 18, 8, 4))[0]
        nested = [depth < 8 and rng.random() < 0.45 for _ in range(size)]
        return f"({name} {' '.join(phrase(depth + 1) if each else f'({draw(pools[name])} w)' for each in nested)})"

    with path.open("w", encoding="utf-8") as stream:
        while phrases > 0:
            print(phrase(0), file=stream)


def rich(scratch: Path) -> None:
    trees, grammar = scratch / "rich.mrg", scratch / "rich.pg"
    write_rich_treebank(trees)
    induce, score = pgsolver("induce", trees, "-o", grammar), pgsolver("score", trees, "-g", grammar, "--json")
    info = json.loads(pgsolver("grammar", "info", grammar, "--json").output)
    sizes = info["labels"], json.loads(score.output)["phrases"], info["productions"], sum(info["properties"].values())
    peak = max(induce.megabytes, score.megabytes)
    met = verdict(induce.cpu + score.cpu < 60 and peak < 1024)
    print_table(
        ("labels", "phrases", "productions", "properties", "`induce`, CPU s", "`score`, CPU s", "MB", "a minute, 1 GB"),
        [(*(f"{size:,}" for size in sizes), f"{induce.cpu:.1f}", f"{score.cpu:.1f}", f"{peak:.0f}", met)],
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        craft(Path(folder))
        rich(Path(folder))
