"""Small stand-ins for the shipped core grammars. Their words and counts are model-written."""

import shutil
from collections import Counter
from dataclasses import replace

import pgsolver
from pgsolver.formats import shipped
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.lexicon import Lexicon


def lexicon(common, rare="NN"):
    """It has each word/TAG of `common` often, and enough words seen once to show that only `rare` is an open class."""
    counts = Counter({tuple(token.split("/")): 5000 for token in common.split()})
    return Lexicon.from_counts(counts + Counter({("x" * length, rare): 1 for length in range(1, 200)}))


def ship_cores(folder, monkeypatch):
    """Make `folder` that of the shipped grammars, with one core grammar for phrase structure and two for UD."""
    english = replace(pgsolver.load_grammar("teaching"), lexicon=lexicon("the/DT captain/NN smiled/VBD in/IN"))
    dependencies = read_notation("tagset ud\ngranularity min\nNOUN { det < head }")
    cores = {
        "english-core": english,
        "english-ud-core": replace(dependencies, lexicon=lexicon("the/DET cat/NOUN in/ADP die/VERB", "NOUN")),
        "french-ud-core": replace(dependencies, lexicon=lexicon("le/DET chat/NOUN de/ADP", "NOUN")),
    }
    for name, grammar in cores.items():
        pgsolver.save_grammar(grammar, folder / f"{name}.pg")
    shutil.copy(shipped.DATA / "arabic-atb.pg", folder)
    monkeypatch.setattr(shipped, "DATA", folder)
