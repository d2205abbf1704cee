"""What each transform of the PCFG adds, and each of the thesis's scoring options; without the solver.

python benchmarks/transforms.py [STEP]    parses every STEP-th sentence of craft/dev-40, and all of sequoia/dev
"""

import gc
import sys
import time

from measure import corpora, print_table

from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.tasks.parsing.train import train
from pgsolver.trees.candidates import tree_of
from tests.scoring import score_trees

UNSMOOTHED = {"smoothing": 0.0, "min_state": 1, "min_rule": 1}

# A row's name, its settings, and its way to the tree. Each row down to the defaults adds to the one above.
ROWS = [
    ("binarised, no history", {**UNSMOOTHED, "splits": "", "history": 0}, "candidates"),
    ("+ one sister of history", {**UNSMOOTHED, "splits": ""}, "candidates"),
    ("+ parent", {**UNSMOOTHED, "splits": "parent"}, "candidates"),
    ("+ tag-parent", {**UNSMOOTHED, "splits": "parent,tag-parent"}, "candidates"),
    ("+ word", {**UNSMOOTHED, "splits": "word,parent,tag-parent"}, "candidates"),
    ("+ base, recursion, unary", {**UNSMOOTHED, "splits": "word,parent,tag-parent,base,recursion,unary"}, "candidates"),
    ("+ head-tag", {**UNSMOOTHED, "splits": "word,parent,tag-parent,base,recursion,unary,head-tag"}, "candidates"),
    ("+ gap, function", UNSMOOTHED, "candidates"),
    ("+ smoothing", {"min_state": 1, "min_rule": 1}, "candidates"),
    ("+ rare states and rules pruned: **the defaults**", {}, "candidates"),
    ("defaults, Viterbi tree", {}, "viterbi"),
    ("defaults, pruning=0.00003", {"pruning": 3e-5}, "candidates"),
    ("defaults, lexicalise=all", {"lexicalise": "all"}, "candidates"),
    ("defaults, property_weights=all:0.05", {"property_weights": "all:0.05"}, "candidates"),
    ("defaults, conformity=1", {"conformity": 1.0}, "candidates"),
]


def measure(training, gold):
    """For each row: F1, and sentences per CPU second."""
    sentences, gold_trees = list(read_sentences([training])), [each.tree for each in gold]
    gc.freeze()
    model, trained_with = None, None
    for _, settings, method in ROWS:
        if settings != trained_with:
            model, trained_with = train(sentences, settings=settings), settings
        parse = getattr(model.parser, method)
        parse(["warm", "up"])
        started = time.process_time()
        parsed = [parse(tree.words()) for tree in gold_trees]
        speed = len(parsed) / (time.process_time() - started)
        scores = score_trees(gold_trees, [tree_of(each.words, each.best) for each in parsed], model.grammar.view)
        yield f"{scores.total.f1:.1f}", f"{speed:.0f}"


def main(step):
    folder = corpora()
    english = measure(folder / "craft/train", list(read_sentences([folder / "craft/dev-40.mrg"]))[::step])
    french = measure(folder / "sequoia/train.mrg", list(read_sentences([folder / "sequoia/dev.mrg"])))
    rows = ((row[0], *craft, sequoia[0]) for row, craft, sequoia in zip(ROWS, english, french, strict=True))
    print_table(["grammar", "CRAFT F1", "sentences per CPU second", "Sequoia F1"], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
