"""`grammar check` on the shipped grammars: what it finds, and its CPU time. Needs no corpus."""

import json

from measure import pgsolver, print_table, verdict

MOST_SECONDS = 60


def row(name):
    run = pgsolver("grammar", "check", name, "--json")
    found = json.loads(run.output)
    counts = found["properties"], len(found["implied"]), len(found["cycles"])
    met = run.cpu < MOST_SECONDS and not found["incomplete"]
    return name, *(f"{count:,}" for count in counts), f"{run.cpu:.1f}", verdict(met)


if __name__ == "__main__":
    header = "grammar", "properties", "implied", "precedence cycles", "CPU s", f"complete within {MOST_SECONDS} s"
    print_table(header, map(row, ("english-craft", "french-sequoia", "arabic-pud")))
