"""The tagger (M1), the probabilistic chunker (M2) and their intersection (M3), on CRAFT and Sequoia."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from measure import corpora, pgsolver, print_table, verdict

from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.plain_words import to_text
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.tasks.parsing.model import load_model
from pgsolver.trees.chunks import lowest_phrases
from tests.scoring import score_trees

TREEBANKS = {"CRAFT": ("craft/train", "craft/dev-40.mrg"), "Sequoia": ("sequoia/train.mrg", "sequoia/dev.mrg")}


class Treebank:
    def __init__(self, name, folder):
        self.name, self.folder = name, folder
        self.training, dev = (corpora() / part for part in TREEBANKS[name])
        sentences = list(read_sentences([dev]))
        self.gold = [sentence.tree for sentence in sentences]
        self.text = folder / f"{name}.txt"
        self.text.write_text("".join(map(to_text, sentences)), encoding="utf-8")

    def model(self, name, *options):
        path = self.folder / f"{self.name}-{name}.pgm"
        if not path.exists():
            run = pgsolver("train", self.training, "-o", path, *options)
            print(f"{path.name}: trained in {run.cpu:.0f} CPU seconds and {run.megabytes:.0f} MB\n", flush=True)
        return path

    def chunker(self, context=True):
        return self.model("chunker" if context else "plain", "--source", "chunker", "--set", f"context={context}")

    def parse(self, *options):
        """The trees, and the whole command's sentences per CPU second."""
        run = pgsolver("parse", self.text, "--tokenized", *options)
        return [parse_brackets(line) for line in run.output.split("\n") if line], len(self.gold) / run.cpu


def score(gold, test, model):
    """Tagging accuracy on all words and on unknown ones, and the F1 of labelled chunks."""
    words, matched, chunks = [], 0, 0
    for pair in zip(gold, test, strict=True):
        wanted, given = map(model.grammar.view.normalise, pair)
        for one, other in zip(wanted.words, given.words, strict=True):
            words.append((one.label == other.label, model.parser.knows(one.source.word)))
        ours, theirs = (
            {(node.label, node.start, node.end) for node in lowest_phrases(each)} for each in (given, wanted)
        )
        matched += len(ours & theirs)
        chunks += len(ours) + len(theirs)
    unknown = [right for right, known in words if not known]
    return (
        100 * sum(right for right, _ in words) / len(words),
        100 * sum(unknown) / len(unknown),
        200 * matched / chunks,
    )


def models(treebanks):
    rows, results = [], {}
    for treebank in treebanks:
        for context in (True, False):
            path = treebank.chunker(context)
            model = load_model(path)
            for name in ("M1", "M2", "M3"):
                trees, speed = treebank.parse("-m", path, "--set", f"model={name}")
                tags, unknown, f1 = score(treebank.gold, trees, model)
                results[treebank.name, context, name] = tags, speed
                baseline = results[treebank.name, context, "M1"][0]
                fewer = f"{100 * (tags - baseline) / (100 - baseline):.1f}%" if name != "M1" else ""
                lexicon = "with neighbours" if context else "the word alone"
                rows.append(
                    [treebank.name, lexicon, name, f"{tags:.2f}", fewer, f"{unknown:.1f}", f"{f1:.1f}", round(speed)]
                )
    header = ["", "lexicon", "model", "tags", "fewer errors than M1", "unknown words", "chunk F1"]
    print_table([*header, "sentences per CPU second"], rows)
    tags, speed = results["CRAFT", True, "M3"]
    print(f"96.7% of tags: {verdict(tags >= 96.7)}. 100 sentences per CPU second: {verdict(speed >= 100)}.\n")


def restriction(treebank):
    pcfg, rows = treebank.model("pcfg"), []
    for name, options in (("PCFG", ()), ("PCFG narrowed by the chunker", ("-m", treebank.chunker()))):
        trees, speed = treebank.parse("-m", pcfg, "--no-properties", *options)
        total = score_trees(treebank.gold, trees).total
        rows.append([name, f"{total.f1:.2f}", f"{total.tagging_accuracy:.2f}", round(speed)])
    print_table([treebank.name, "F1", "tags", "sentences per CPU second"], rows)


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--models", type=Path, help="keep the models in this folder, and reuse those that are there")
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.models or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        craft, sequoia = (Treebank(name, folder) for name in TREEBANKS)
        models([craft, sequoia])
        restriction(craft)
        restriction(sequoia)


if __name__ == "__main__":
    main()
