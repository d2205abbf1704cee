"""Data-oriented parsing through the command line: training, and each way of choosing the tree.

python benchmarks/dop.py [STEP]    the defaults parse all of craft/dev-40; the other rows, every STEP-th sentence
"""

import json
import sys
import tempfile
from pathlib import Path
from statistics import mean

from measure import corpora, pgsolver, print_table, verdict

from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.sources.dop.parser import DECISIONS
from tests.scoring import score_trees


def parse(model, gold, *options):
    """F1, sentences per CPU second, and the notes of each sentence."""
    text = model.with_suffix(".txt")
    text.write_text("".join(" ".join(tree.words()) + "\n" for tree in gold), encoding="utf-8")
    run = pgsolver("parse", text, "-m", model, "--tokenized", "--json", *options)
    parses = json.loads(run.output)["parses"]
    trees = [parse_brackets(each["trees"][0]["tree"]) for each in parses]
    return score_trees(gold, trees).total.f1, len(gold) / run.cpu, [each["notes"] for each in parses]


def row(name, f1, speed, notes):
    if not notes[0]:
        return name, f"{f1:.2f}", f"{speed:.0f}", "", ""
    samples, confident = (mean(each[key] for each in notes) for key in ("samples", "confident"))
    return name, f"{f1:.2f}", f"{speed:.0f}", f"{samples:,.0f}", f"{confident:.1%}"


def trees_of(path):
    return [sentence.tree for sentence in read_sentences([path])]


def main(step, folder):
    english, french, gold = folder / "craft.pgm", folder / "sequoia.pgm", trees_of(corpora() / "craft/dev-40.mrg")
    training = pgsolver("train", corpora() / "craft/train", "--source", "dop", "-o", english)
    parse(english, gold[:5])  # compiles the kernels
    f1, speed, notes = parse(english, gold)
    targets = [
        ("F1", f"{f1:.2f}", "82.5", verdict(f1 >= 82.5)),
        ("sentences per CPU second", f"{speed:.0f}", "5", verdict(speed >= 5)),
        ("training, CPU seconds", f"{training.cpu:.0f}", "600", verdict(training.cpu <= 600)),
        ("training, MB", f"{training.megabytes:.0f}", "4,096", verdict(training.megabytes <= 4096)),
        ("model, MB", f"{english.stat().st_size / 2**20:.1f}", "", ""),
    ]
    print_table(["CRAFT, defaults", "measured", "target", ""], targets)
    rows = [row("CRAFT, defaults", f1, speed, notes)]
    for rule in DECISIONS:
        name = f"CRAFT, 1 in {step}, rule={rule}"
        rows.append(row(name, *parse(english, gold[::step], "--set", f"rule={rule}")))
    pgsolver("train", corpora() / "sequoia/train.mrg", "--source", "dop", "-o", french)
    rows.append(row("Sequoia, defaults", *parse(french, trees_of(corpora() / "sequoia/dev.mrg"))))
    print_table(["", "F1", "sentences per CPU second", "samples a sentence", "confidence reached"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 1, Path(scratch))
