"""Rebuild the shipped core grammars in grammars/, from the corpora in PGSOLVER_CORPORA."""

import argparse
import os
import sys
import textwrap
from dataclasses import replace
from pathlib import Path

import pgsolver

SHIPPED = Path(__file__).parents[1] / "grammars"

# Each has its treebanks and its credit.
CORES = {
    "english-core": (
        ["masc/train", "craft/train"],
        "English phrase structure. Computed from the training parts of MASC (American National Corpus, CC BY 3.0 US) "
        "and of the CRAFT treebank (University of Colorado, CC BY 3.0).",
    ),
    "french-core": (
        ["sequoia/train.mrg"],
        "French phrase structure. Computed from eight in ten of the trees of the Sequoia treebank, version 6, by Marie "
        "Candito and Djamé Seddah, LGPL-LR.",
    ),
    "arabic-ud-core": (
        ["ud/ar_pud-train.conllu"],
        "Arabic dependency trees. Computed from eight in ten of the sentences of UD Arabic-PUD, by its contributors, "
        "CC BY-SA 3.0.",
    ),
    "english-ud-core": (
        ["ud/en_ewt-ud-train.conllu"],
        "English dependency trees. Computed from the training part of UD English-EWT, by Silveira, Dozat, Manning, "
        "Schuster, Schneider and others, CC BY-SA 4.0.",
    ),
    "french-ud-core": (
        ["ud/fr_sequoia-ud-train.conllu"],
        "French dependency trees. Computed from the training part of UD French-Sequoia, by Candito, Seddah, Perrier "
        "and Guillaume, LGPL-LR.",
    ),
}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(CORES)}; all by default")
    options.add_argument("--folder", type=Path, default=SHIPPED, help="write here")
    arguments = options.parse_args()
    corpora = Path(os.environ.get("PGSOLVER_CORPORA") or sys.exit("Set PGSOLVER_CORPORA; see docs/benchmarks.md."))
    for name in arguments.names or CORES:
        treebanks, credit = CORES[name]
        grammar = pgsolver.induce([corpora / treebank for treebank in treebanks], core=True)
        comment = "\n".join([*textwrap.wrap(credit, 110), grammar.comment])
        pgsolver.save_grammar(replace(grammar, comment=comment), arguments.folder / f"{name}.pg")
        print(f"{name}: {sum(grammar.counts.values())} properties")


if __name__ == "__main__":
    main()
