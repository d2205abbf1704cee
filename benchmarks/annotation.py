"""Checking treebanks: the findings in version 2.2, against what the maintainers have corrected since.

A word was corrected if its head, part of speech or universal relation has changed; punctuation is left out.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from measure import corpora, print_table
from measure import pgsolver as command

import pgsolver
from pgsolver.trees.dependencies import universal

TREEBANKS = {"EWT": ("en_ewt-2.2", "en_ewt-ud"), "Sequoia": ("fr_sequoia-2.2", "fr_sequoia-ud")}
SYNTAX = {"UPOS", "HEAD", "DEPREL"}


def old_file(name):
    return corpora() / "history" / f"{TREEBANKS[name][0]}.conllu"


def forms(sentence):
    return tuple(token.form for token in sentence.dependencies.tokens)


def essentials(token):
    return token.upos, token.head, universal(token.relation)


class History:
    """Only the sentences that today's files have with the same words can be judged."""

    def __init__(self, name):
        files = (corpora() / f"ud/{TREEBANKS[name][1]}-{part}.conllu" for part in ("train", "dev"))
        today = {forms(each): each.dependencies.tokens for each in pgsolver.read(*files)}
        self.sentences = list(pgsolver.read(old_file(name)))
        self.words = {
            (each.number, word): pair
            for each in self.sentences
            for word, pair in enumerate(zip(each.dependencies.tokens, today.get(forms(each), ()), strict=False), 1)
            if pair[0].upos != "PUNCT"
        }
        self.base_rate = np.mean([essentials(old) != essentials(new) for old, new in self.words.values()])

    def judged(self, record):
        """Whether the word was corrected, and whether as the fix has it; None if it cannot be judged."""
        cells = record["fix"]["changes"] if record["fix"] else []
        changes = {cell["column"]: cell["to"] for cell in cells if cell["word"] == record["word"]}
        is_of_syntax = not SYNTAX.isdisjoint(changes) if changes else "=" not in record["pattern"]
        if not is_of_syntax or (pair := self.words.get((record["sentence"], record["word"]))) is None:
            return None
        old, new = pair
        upos, head = changes.get("UPOS", old.upos), int(changes.get("HEAD", old.head))
        fixed = old._replace(upos=upos, head=head, relation=changes.get("DEPREL", old.relation))
        corrected = essentials(old) != essentials(new)
        return corrected, corrected and essentials(fixed) == essentials(new)


def row(name, folder):
    history, saved = History(name), folder / f"{name}.pgm"
    whole = command("check", old_file(name), "--json", "--top", 5000, "--save", saved)
    verdicts = np.array([*filter(None, map(history.judged, json.loads(whole.output)["findings"]))])
    part = folder / "part.conllu"
    part.write_text(
        "\n\n".join(old_file(name).read_text(encoding="utf-8").split("\n\n")[:100]) + "\n\n", encoding="utf-8"
    )
    shares = history.base_rate, verdicts[:100, 0].mean(), verdicts[:500, 0].mean(), verdicts[:500, 1].mean()
    words = sum(len(forms(each)) for each in history.sentences)
    costs = f"{whole.cpu:.0f} s", f"{whole.megabytes:,.0f} MB", f"{command('check', part, '-m', saved).cpu:.1f} s"
    return [name, f"{words:,}", *(f"{share:.1%}" for share in shares), *costs]


def main():
    header = ["", "words", "base rate", "top 100", "top 500", "the fix is the correction, top 500", "CPU", "memory"]
    with tempfile.TemporaryDirectory() as folder:
        print_table([*header, "100 sentences, saved"], (row(name, Path(folder)) for name in TREEBANKS))


if __name__ == "__main__":
    main()
