"""Arabic phrase structure against the brackets that gold dependency trees force: converted, and parsed."""

import argparse
import tempfile
import warnings
from pathlib import Path

from measure import corpora, print_table

import pgsolver
from tests.conversion_scores import found_brackets, kept_heads

TREEBANKS = ["ud/ar_pud-train.conllu", "ud/ar_pud-dev.conllu", "samples/ar_padt-2016-dev.conllu"]
LABELS = ("all", "NP", "PP", "SBAR")


def shares(golds, trees):
    found = found_brackets(golds, trees)
    return [f"{found[label][0] / found[label][1]:.1%} of {found[label][1]:,}" for label in LABELS]


def rows(folder, models):
    for name in TREEBANKS:
        golds = [sentence.dependencies for sentence in pgsolver.read(corpora() / name)]
        pgsolver.convert(corpora() / name, phrases := folder / "phrases.mrg", scheme="atb")
        pgsolver.convert(phrases, back := folder / "back.conllu", scheme="dependencies")
        kept, words = kept_heads(golds, [sentence.dependencies for sentence in pgsolver.read(back)])
        yield [
            name,
            *shares(golds, [own.tree for own in pgsolver.read(phrases)]),
            f"{kept / words:.1%} of {words:,}",
            "",
        ]
        for model in models if name.endswith("pud-dev.conllu") else ():
            lines = [" ".join(token.form for token in gold.tokens) for gold in golds]
            trees = [parse.tree for parse in pgsolver.parse(lines, model, form="tokenized")]
            f1 = pgsolver.evaluate(phrases, trees).brackets.total.f1
            yield [f"`{model}` on its words", *shares(golds, trees), "", f"{f1:.1f}"]


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--no-neural", action="store_true")
    models = ["arabic"] if options.parse_args().no_neural else ["arabic", "arabic-neural"]
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        header = ["", *LABELS, "heads kept there and back", "F1 against the converted trees"]
        print_table(header, rows(Path(folder), models))


if __name__ == "__main__":
    main()
