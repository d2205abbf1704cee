"""The PCFG with the solver, from start to finish: accuracy, speed, memory, violations, and combined parsers."""

from __future__ import annotations

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from measure import corpora, pgsolver, print_table, verdict

from pgsolver import characterize, load_model, read, to_nltk
from tests.scoring import score_trees

BANDS = (10, 20, 30, 40)
STANFORD_BANDS = (88.8, 85.0, 81.7, 77.9)
NLTK_SENTENCES, NLTK_WORDS = 3, 8


def trees(path):
    return [sentence.tree for sentence in read(path)]


class Table:
    """Rows of accuracy, violations and speed against one gold file."""

    def __init__(self, gold: Path, model: Path, scratch: Path) -> None:
        self.gold, self.grammar, self.output = trees(gold), load_model(model).grammar, scratch / "parsed.mrg"
        self.rows = []

    def parse(self, name, *arguments):
        run = pgsolver("parse", *arguments, "-o", self.output)
        return *self.score(name, self.output, f"{len(self.gold) / run.cpu:.0f}", f"{run.megabytes:.0f}"), run

    def score(self, name, path, speed="", memory=""):
        parsed = trees(path)
        scores = score_trees(self.gold, parsed, self.grammar.view)
        violating = sum(bool(each.violated) for tree in characterize(parsed, self.grammar) for each in tree.phrases)
        bands = ", ".join(f"{scores.by_length[band].f1:.1f}" for band in BANDS)
        self.rows.append((name, f"{scores.total.f1:.2f}", bands, violating, speed, memory))
        return scores, violating

    def print(self, title):
        header = title, "F1", "1-10, 11-20, 21-30, 31-40 words", "violating phrases", "sentences per CPU s", "MB"
        print_table(header, self.rows)


def nltk_speed(view) -> float:
    """Sentences per CPU second of NLTK's ViterbiParser, given gold tags and short sentences, without its training."""
    import nltk

    counts = Counter()
    for tree in map(view.tree, trees(corpora() / "craft/train")):
        converted = to_nltk(tree)
        for word in converted.subtrees(lambda node: isinstance(node[0], str)):
            word[0] = word.label()
        counts.update(converted.productions())
    parser = nltk.ViterbiParser(nltk.induce_pcfg(nltk.Nonterminal("TOP"), counts.elements()), max_time=None)
    tagged = (tree.tagged() for tree in trees(corpora() / "craft/dev-40.mrg"))
    short = [[tag for _, tag in words] for words in tagged if len(words) == NLTK_WORDS][:NLTK_SENTENCES]
    started = time.process_time()
    for tags in short:
        list(parser.parse(tags))
    return len(short) / (time.process_time() - started)


def craft(scratch: Path) -> None:
    folder, model = corpora(), scratch / "craft.pgm"
    text = folder / "craft/dev-40.txt", "--tokenized", "-m", model
    training = pgsolver("train", folder / "craft/train", "-o", model)
    (scratch / "short.txt").write_text("Kernels are compiled once.\n", encoding="utf-8")
    pgsolver("parse", scratch / "short.txt", "-m", model)
    table = Table(folder / "craft/dev-40.mrg", model, scratch)
    off, violating_off, _ = table.parse("PCFG, `--no-properties`", *text, "--no-properties")
    on, violating_on, run = table.parse("PCFG", *text)
    stanford, berkeley = (folder / "parser-output" / name for name in ("stanford-dev-40.penn", "berkeley-dev-40.mrg"))
    table.score("Stanford Parser", stanford)
    table.score("Berkeley Parser", berkeley)
    peers = "--combine", berkeley, "--combine", stanford
    table.parse("the two combined", *peers, "-g", "english-craft")
    table.parse("the two combined with the PCFG", *peers, "-m", model)
    table.print("craft/dev-40")
    speed, loss = len(table.gold) / run.cpu, off.total.f1 - on.total.f1
    lead = min(on.by_length[band].f1 - peer for band, peer in zip(BANDS, STANFORD_BANDS, strict=True))
    size = model.stat().st_size / 1e6
    targets = [
        ("F1 of 82.0", f"{on.total.f1:.2f}", on.total.f1 >= 82),
        ("no band a point behind the Stanford Parser", f"{lead:+.1f} at worst", lead >= -1),
        ("60 sentences per CPU second", f"{speed:.0f}", speed >= 60),
        ("training in 30 s", f"{training.cpu:.1f}", training.cpu < 30),
        ("parsing in 500 MB", f"{run.megabytes:.0f}", run.megabytes < 500),
        ("a model of 5 MB", f"{size:.1f}", size <= 5),
        ("half the violating phrases", f"{violating_on} of {violating_off}", 2 * violating_on <= violating_off),
        ("at a cost of 0.1 F1", f"{loss:.2f}", loss <= 0.1),
    ]
    print_table(("target", "measured", ""), [(name, figure, verdict(met)) for name, figure, met in targets])
    baseline = nltk_speed(table.grammar.view)
    print(f"NLTK's ViterbiParser, {NLTK_SENTENCES} sentences of {NLTK_WORDS} gold tags: {baseline:.2f} per CPU s.\n")


def sequoia(scratch: Path) -> None:
    folder, model, text = corpora() / "sequoia", scratch / "sequoia.pgm", scratch / "sequoia.txt"
    pgsolver("train", folder / "train.mrg", "-o", model)
    pgsolver("convert", folder / "dev.mrg", "--to", "text", "-o", text)
    table = Table(folder / "dev.mrg", model, scratch)
    table.parse("PCFG, `--no-properties`", text, "--tokenized", "-m", model, "--no-properties")
    table.parse("PCFG", text, "--tokenized", "-m", model)
    table.print("sequoia/dev")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for measure in (craft, sequoia):
            if measure.__name__ in (sys.argv[1:] or [measure.__name__]):
                measure(Path(name))
