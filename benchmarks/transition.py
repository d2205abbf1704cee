"""The transition parser on French and Arabic with gold tags, beside the paper's eight oracles and UDPipe 1."""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
import time
import warnings
from importlib.util import find_spec
from pathlib import Path

from measure import corpora, pgsolver, print_table, run, verdict

from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.sources.transition.conversion import is_expressible
from pgsolver.sources.transition.training import Settings, train
from pgsolver.trees.dependencies import non_projective
from tests.scoring import parse_conllu, score_attachments

TREEBANKS = ("fr_sequoia-ud", "ar_pud")
COPIES = 5
UDPIPE = """
import sys
from ufal.udpipe import Model, Pipeline
model = Model.load(sys.argv[1])
text = open(sys.argv[2], encoding="utf-8").read()
sys.stdout.write(Pipeline(model, "conllu", Pipeline.NONE, Pipeline.DEFAULT, "conllu").process(text))
"""


def path_of(treebank, part):
    return corpora() / "ud" / f"{treebank}-{part}.conllu"


def trees_of(treebank, part):
    return parse_conllu(path_of(treebank, part).read_text(encoding="utf-8"))


def unparsed(tree):
    return tree.with_arcs([None] * len(tree.tokens), ["_"] * len(tree.tokens))


def training_seconds(model, make):
    """Make the model unless an earlier run left it, with its time."""
    record = model.with_suffix(".seconds")
    if not (model.exists() and record.exists()):
        record.write_text(f"{make():.0f}")
    return float(record.read_text())


def train_udpipe(treebank, model, iterations):
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(path_of(treebank, "train").read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    started, options = time.process_time(), f"iterations={iterations};use_gold_tags=1"
    model.write_bytes(
        udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), "none", "none", options)
    )
    return time.process_time() - started


def measure(treebank, parse, folder):
    """The scores, and the whole command's sentences per CPU second on the dev file and on several copies of it."""
    gold = trees_of(treebank, "dev")
    text, once, repeated = "".join(to_conllu(unparsed(tree)) for tree in gold), folder / "once", folder / "repeated"
    once.write_text(text, encoding="utf-8")
    repeated.write_text(COPIES * text, encoding="utf-8")
    runs = [parse(once) for _ in range(3)]
    speed = len(gold) / statistics.median(each.cpu for each in runs)
    return score_attachments(gold, parse_conllu(runs[0].output)), speed, COPIES * len(gold) / parse(repeated).cpu


def row(name, scores, speed, steady, seconds):
    percentages = [f"{score:.2f}" for score in (scores.uas, scores.las, scores.universal_las)]
    crossing = f"{scores.non_projective_found} of {scores.non_projective}"
    return [name, *percentages, crossing, f"{speed:.0f}", f"{steady:.0f}", f"{seconds:.0f} s"]


def ours(treebank, folder):
    model, trees = folder / f"{treebank}.pgm", path_of(treebank, "train")
    seconds = training_seconds(model, lambda: pgsolver("train", trees, "--source", "transition", "-o", model).cpu)
    return *measure(treebank, lambda text: pgsolver("parse", text, "-m", model), folder), seconds


def theirs(treebank, folder, iterations):
    model = folder / f"{treebank}-{iterations}.udpipe"
    seconds = training_seconds(model, lambda: train_udpipe(treebank, model, iterations))
    return *measure(treebank, lambda text: run(sys.executable, "-c", UDPIPE, model, text), folder), seconds


def parsers(folder, iterations):
    results = {f"pgsolver, {treebank}": ours(treebank, folder) for treebank in TREEBANKS}
    if iterations and find_spec("ufal"):
        results[f"UDPipe 1, {iterations} iterations, {TREEBANKS[0]}"] = theirs(TREEBANKS[0], folder, iterations)
    elif iterations:
        print("UDPipe is left out: pip install ufal.udpipe", file=sys.stderr)
    header = ["", "UAS", "LAS", "LAS, no subtypes", "non-projective arcs found", "sentences per CPU second"]
    print_table([*header, f"on {COPIES} copies", "training, CPU"], [row(name, *each) for name, each in results.items()])
    scores, speed, _, seconds = results[f"pgsolver, {TREEBANKS[0]}"]
    print(f"LAS of 86: {verdict(scores.las >= 86)}. 300 sentences per CPU second: {verdict(speed >= 300)}.", end=" ")
    print(f"Training in 10 minutes: {verdict(seconds <= 600)}.\n")


def oracles():
    rows = []
    for treebank in TREEBANKS:
        training, gold = trees_of(treebank, "train"), trees_of(treebank, "dev")
        scores = []
        for number in range(1, 9):
            with warnings.catch_warnings(action="ignore"):
                parser = train(training, Settings(oracle=number))
            scores.append(score_attachments(gold, [parser.parse(unparsed(tree)) for tree in gold]))
        rows.append([treebank, *[f"{each.uas:.1f} / {each.universal_las:.1f}" for each in scores]])
    print_table(["UAS / LAS, no subtypes", *[f"oracle {number}" for number in range(1, 9)]], rows)


def coverage():
    rows = []
    for treebank in TREEBANKS:
        trees = trees_of(treebank, "train") + trees_of(treebank, "dev")
        crossing = [len(non_projective(tree.heads)) for tree in trees]
        lost = sum(not is_expressible(tree) for tree in trees)
        rows.append([treebank, len(trees), sum(map(bool, crossing)), sum(crossing), lost])
    print_table(["train and dev", "trees", "non-projective trees", "non-projective arcs", "not expressible"], rows)


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--models", type=Path, help="keep the models in this folder, and reuse those that are there")
    options.add_argument("--udpipe-iterations", type=int, default=10, help="10 is its default; 0 leaves it out")
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.models or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        parsers(folder, arguments.udpipe_iterations)
    oracles()
    coverage()


if __name__ == "__main__":
    main()
