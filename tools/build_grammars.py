"""Rebuild the shipped core grammars in grammars/, from the corpora in PGSOLVER_CORPORA."""

import argparse
import textwrap
from dataclasses import replace
from itertools import cycle
from pathlib import Path

from build_models import SHIPPED, corpora_folder

import pgsolver
from pgsolver.formats.labels.schemes import load_scheme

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
    "arabic-core": (
        ["ud/ar_pud-train.conllu"],
        "Arabic phrase structure, in the Stanford Parser's tags. Computed from eight in ten of the sentences of UD "
        "Arabic-PUD, by its contributors, CC BY-SA 3.0.\n"
        "Caveat: its trees were converted by rule from dependency trees, and no one annotated them as phrases.",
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


def converted(path: Path) -> list[pgsolver.Tree]:
    """The trees take turns between the later and the older bracketing of the Arabic Treebank."""
    schemes = cycle([load_scheme("atb"), load_scheme(Path(__file__).with_name("older-brackets.toml"))])
    return [scheme(sentence.dependencies).tree for sentence, scheme in zip(pgsolver.read(path), schemes, strict=False)]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(CORES)}; all by default")
    options.add_argument("--folder", type=Path, default=SHIPPED, help="write here")
    arguments = options.parse_args()
    corpora = corpora_folder()
    for name in arguments.names or CORES:
        treebanks, credit = CORES[name]
        paths = [corpora / treebank for treebank in treebanks]
        grammar = pgsolver.induce(converted(*paths) if name == "arabic-core" else paths, core=True)
        comment = "\n".join([*(textwrap.fill(line, 110) for line in credit.split("\n")), grammar.comment])
        pgsolver.save_grammar(replace(grammar, comment=comment), arguments.folder / f"{name}.pg")
        print(f"{name}: {sum(grammar.counts.values())} properties")


if __name__ == "__main__":
    main()
