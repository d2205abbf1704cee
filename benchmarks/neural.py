"""The shipped neural models beside the default ones, with and without the grammar's properties.

It needs the `neural` extra and `pip install udtools`. Run a neural model once before, so that no download is timed.
"""

import argparse
import tempfile
from pathlib import Path

from latent import parse, trees_of
from measure import corpora, pgsolver, print_table
from pipeline import development_sets, official_scores

WITHOUT, WITH = ("--neural", "--no-properties"), ("--neural", "--property-weight", 0.03)
HEADER = ["", "sentences", "default", "neural", "with properties", "CPU s: default", "neural", "MB"]


def row(name, gold, results):
    (_, default), *neural = results
    figures, timed = [figure for figure, _ in results], max((run for _, run in neural), key=lambda run: run.cpu)
    return [name, f"{len(gold):,}", *figures, f"{default.cpu:.1f}", f"{timed.cpu:.1f}", f"{timed.megabytes:,.0f}"]


def phrase_rows(folder):
    for name in ("masc", "craft"):
        gold = trees_of(corpora() / name / "dev-40.mrg")
        results = (parse("english", gold, folder, *options) for options in ((), WITHOUT, WITH))
        yield row(f"{name}/dev-40, F1", gold, [(f"{scores.total.f1:.2f}", run) for scores, run in results])


def dependency_rows(folder):
    for name, gold in development_sets().items():
        results = (
            official_scores(gold, lambda text, own=("-m", name, *options): pgsolver("parse", text, *own), folder)
            for options in ((), WITHOUT, WITH)
        )
        yield row(f"{name}, LAS", gold, [(scores["LAS"], run) for scores, run in results])


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--only", choices=["phrases", "dependencies"])
    only = options.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in (("phrases", phrase_rows), ("dependencies", dependency_rows)):
            if only in (None, name):
                print_table(HEADER, rows(Path(folder)))


if __name__ == "__main__":
    main()
