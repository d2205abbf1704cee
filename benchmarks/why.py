"""How long `why` takes: to solve eight tagged words to optimality, and to repair real sentences."""

from __future__ import annotations

import json
import random
from statistics import median

from measure import corpora, pgsolver, print_table, verdict

TAGS = ("DT", "DT", "JJ", "NN", "NN", "NNS", "PRP", "VBZ", "VBD", "IN", "RB", "VBZ|NNS", "NN|VBP", ".")
INPUTS = 20


def tagged() -> None:
    rng = random.Random(0)
    inputs = [" ".join(f"w/{tag}" for tag in rng.choices(TAGS, k=8)) for _ in range(INPUTS)]
    runs = [pgsolver("why", "--tagged", words, "-g", "teaching", "--json") for words in inputs]
    answers = [json.loads(each.output) for each in runs]
    proved = sum(each["proved"] and (each["conflict_is_minimal"] or not each["violations"]) for each in answers)
    times = [each.cpu for each in runs]
    print_table(
        ("inputs", "proved, with a minimal conflict", "median CPU s", "longest", "all within 5 s"),
        [(INPUTS, proved, f"{median(times):.1f}", f"{max(times):.1f}", verdict(proved == INPUTS and max(times) <= 5))],
    )


def repairs() -> None:
    rows = []
    for trees, grammar in (
        ("parser-output/stanford-dev-40.penn", "english-craft"),
        ("sequoia/dev.mrg", "french-sequoia"),
        ("ud/ar_pud-dev.conllu", "arabic-pud"),
    ):
        result = pgsolver("why", corpora() / trees, "-g", grammar, "--json", "--repairs", 1)
        answer = json.loads(result.output)
        violating = len(answer["repairs"]) + len(answer["unrepaired"])
        proved = sum(repair["proved"] for repair in answer["repairs"])
        rows.append((trees, violating, len(answer["repairs"]), proved, f"{result.cpu / violating:.2f}"))
    print_table(("trees", "violating sentences", "repaired", "proved smallest", "CPU s each"), rows)


if __name__ == "__main__":
    tagged()
    repairs()
