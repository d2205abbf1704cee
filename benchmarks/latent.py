"""Accuracy, speed, memory and calibration of `--source latent` with its defaults, on CRAFT and Sequoia.

Training on CRAFT takes most of the time; --model names a model that was trained on craft/train already.
"""

import argparse
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
from measure import corpora, pgsolver, print_table, verdict

from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.tasks.parsing.model import load_model
from pgsolver.trees.candidates import spans_of
from tests.scoring import score_trees

BANDS = (10, 20, 30, 40)
PEERS = {
    "Stanford Parser": "stanford-dev-40.penn",
    "Berkeley Parser, 3 cycles": "berkeley-dev-40.mrg",
    "Berkeley Parser, 5 cycles": "berkeley5-dev-40.mrg",
}
HEADER = ["", "F1", "F1 at 1-10, 11-20, 21-30, 31-40 words", "tags", "sentences per CPU second", "MB"]
SCORE_RANGES = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1)


def trees_of(path):
    return [sentence.tree for sentence in read_sentences([path])]


def train(treebank, model):
    return pgsolver("train", treebank, "-o", model, "--source", "latent", "--jobs", 2)


def parse(model, gold, folder, *options):
    """The scores of the whole command on the words of the gold trees, and its run."""
    text = folder / "sentences.txt"
    text.write_text("".join(" ".join(tree.words()) + "\n" for tree in gold), encoding="utf-8")
    run = pgsolver("parse", text, "-m", model, "--tokenized", "--jobs", 1, *options)
    return score_trees(gold, map(parse_brackets, run.output.splitlines())), run


def row(name, scores, run=None):
    bands = ", ".join(f"{scores.by_length[band].f1:.1f}" for band in BANDS)
    cost = (f"{scores.total.sentences / run.cpu:.0f}", f"{run.megabytes:.0f}") if run else ("", "")
    return name, f"{scores.total.f1:.2f}", bands, f"{scores.total.tagging_accuracy:.1f}", *cost


def print_calibration(model, gold):
    """How often the candidate phrases of each range of scores are right. `gold` is normalised."""
    parser, scores, right, wanted = load_model(model).parser, [], [], 0
    for tree in gold:
        phrases = [span.bracket for span in spans_of(tree) if span.level]
        wanted += len(phrases)
        for span in sorted(parser.candidates(tree.words()).spans, key=lambda span: -span.score):
            if span.level:
                scores.append(span.score)
                right.append(span.bracket in phrases)
                if right[-1]:
                    phrases.remove(span.bracket)
    counts, sums, hits = (
        np.histogram(scores, SCORE_RANGES, weights=each)[0] for each in (None, scores, np.array(right, float))
    )
    header = ["score", *(f"{low}-{high}" for low, high in pairwise(SCORE_RANGES))]
    means = [
        [name, *(f"{value:.3f}" for value in totals / counts)] for name, totals in (("mean", sums), ("right", hits))
    ]
    print_table(header, [["phrases", *counts], *means])
    print(
        f"{len(scores) / len(gold):.1f} candidate phrases a sentence hold {sum(right) / wanted:.1%} of the gold ones.\n"
    )


def main():
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--model", type=Path)
    arguments.add_argument("--general", action="store_true", help="only the shipped model of general English")
    craft, data = arguments.parse_args().model, corpora()
    if arguments.parse_args().general:
        with tempfile.TemporaryDirectory() as name:
            sets = {each: trees_of(data / each / "dev-40.mrg") for each in ("masc", "craft")}
            print_table(HEADER, (row(each, *parse("english", gold, Path(name))) for each, gold in sets.items()))
        return
    gold = trees_of(data / "craft/dev-40.mrg")
    peers = {name: score_trees(gold, trees_of(data / "parser-output" / file)) for name, file in PEERS.items()}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        french = folder / "sequoia.pgm"
        trainings = {"Sequoia": (train(data / "sequoia/train.mrg", french), french)}
        if not craft:
            craft = folder / "craft.pgm"
            trainings["CRAFT"] = train(data / "craft/train", craft), craft
        parse(craft, gold[:5], folder)  # compiles the kernels, if no earlier run has
        scores, run = parse(craft, gold, folder)
        rows = [
            row("CRAFT", scores, run),
            row("CRAFT, `--set grammars=2`", *parse(craft, gold, folder, "--set", "grammars=2")),
        ]
        rows += [row(f"CRAFT, {name}", peer) for name, peer in peers.items()]
        rows.append(row("Sequoia, all lengths", *parse(french, trees_of(data / "sequoia/dev.mrg"), folder)))
        print_table(HEADER, rows)
        print_table(
            ["training", "CPU minutes", "minutes on two cores", "MB", "model, MB"],
            [
                (
                    name,
                    f"{own.cpu / 60:.1f}",
                    f"{own.wall / 60:.1f}",
                    f"{own.megabytes:.0f}",
                    f"{model.stat().st_size / 1e6:.1f}",
                )
                for name, (own, model) in trainings.items()
            ],
        )
        print_calibration(craft, gold)
        targets = {
            "F1 of 86.0": scores.total.f1 >= 86,
            "ahead of the peers in every band": all(
                scores.by_length[band].f1 > peer.by_length[band].f1 for band in BANDS for peer in peers.values()
            ),
            "30 sentences per CPU second": len(gold) / run.cpu >= 30,
            "parsing within 500 MB": run.megabytes <= 500,
            "a model within 10 MB": craft.stat().st_size <= 10e6,
        }
    if "CRAFT" in trainings:
        training, _ = trainings["CRAFT"]
        targets["training within 20 minutes and 4 GB"] = training.wall <= 1200 and training.megabytes <= 4000
    print_table(["target", ""], [(target, verdict(met)) for target, met in targets.items()])


if __name__ == "__main__":
    main()
