"""How many of the phrases that `suspects` ranks first differ from gold in label, span or children.

With --fit, it also prints the weights of plausibility/fitted.py as a logistic regression finds them.
With --other, it measures any parser on any treebank in place of the two on CRAFT.
"""

import argparse
import json
import tempfile
import warnings
from pathlib import Path

import numpy as np
from measure import corpora, pgsolver, print_table, verdict

from pgsolver.tasks.corpus import choose_view, read
from pgsolver.tasks.suspects import prepare

TARGET = 70
SHARES = (0.01, 0.05, 0.20)
PARSERS = {"Stanford": "parser-output/stanford-dev-40.penn", "Berkeley": "parser-output/berkeley-dev-40.mrg"}
GOLD = "craft/dev-40.mrg"


def identity(number, phrase, view):
    children = tuple((child.label, child.start, child.end) for child in phrase.children)
    return number, view.category_label(phrase.source.label), phrase.start, phrase.end, children


def phrases_of(path):
    view, sentences = choose_view(read(path), None)
    parsed = (each for each in sentences if each.tree)
    return [identity(each.number, phrase, view) for each in parsed for phrase in view.normalise(each.tree).phrases]


def measure(options, parsed, gold):
    """The share of wrong phrases among all, and among the first of the ranking; and the command's CPU time."""
    phrases = phrases_of(parsed)
    run = pgsolver("suspects", parsed, *options, "--top", int(max(SHARES) * len(phrases)), "--json")
    wrong = []
    for each in json.loads(run.output)["suspects"]:
        children = tuple((child["category"], *child["span"]) for child in each["children"])
        wrong.append((each["sentence"], each["category"], *each["span"], children) not in gold)
    overall = 100 * np.mean([phrase not in gold for phrase in phrases])
    return overall, [100 * np.mean(wrong[: int(share * len(phrases))]) for share in SHARES], run.cpu


def score_table(checker, ranker, sentences, gold):
    """The names of the scores, their values (phrases, scores), and whether each phrase is wrong (phrases)."""
    pipeline, rows, wrong = ranker.pipeline, [], []
    names = [name for name in pipeline.calibration.weights if name != "undescribed"]
    for judged, doubts in pipeline.weigh(pipeline.verdicts(checker.analyse(list(sentences)))).items():
        for doubt in doubts:
            rows.append([({"bias": 1} | doubt.scores).get(name, 0) for name in names])
            wrong.append(identity(judged.analysis.sentence.number, doubt.change, checker.view) not in gold)
    return names, np.array(rows), np.array(wrong)


def logistic_regression(values, wrong):
    weights = np.zeros(values.shape[1])
    for _ in range(10):  # Newton's method
        predicted = 1 / (1 + np.exp(-values @ weights))
        curvature = (values.T * predicted * (1 - predicted)) @ values + np.eye(len(weights))
        weights += np.linalg.solve(curvature, values.T @ (wrong - predicted) - weights)
    return weights


def fit(grammar, gold):
    """Print the weights, and check that they do not depend on the sentences or the parser they were fitted on."""
    tables = (score_table(*prepare(corpora() / path, grammar, top=1), gold) for path in PARSERS.values())
    names, values, wrong = zip(*tables, strict=True)
    weights = logistic_regression(np.concatenate(values), np.concatenate(wrong))
    print(dict(zip(names[0], weights.round(1).tolist(), strict=True)))
    for scored, parser in enumerate(PARSERS):
        fitted = 1 - scored
        half = len(wrong[fitted]) // 2
        weights = logistic_regression(values[fitted][:half], wrong[fitted][:half])
        rest = slice(len(wrong[scored]) // 2, None)
        ranked = wrong[scored][rest][np.argsort(-values[scored][rest] @ weights)]
        print(f"{parser}'s second half, fitted on the other's first: {100 * ranked[: len(ranked) // 20].mean():.1f}%")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--fit", action="store_true")
    choice.add_argument("--other", nargs=3, type=Path, metavar=("TRAIN", "GOLD", "PARSED"))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.other:
        train, gold_trees, parsed = arguments.other
        outputs = {parsed.name: parsed}
    else:
        train, gold_trees = corpora() / "craft/train", corpora() / GOLD
        outputs = {name: corpora() / path for name, path in PARSERS.items()}
    gold = set(phrases_of(gold_trees))
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, options in (("--lexicalize", ["--lexicalize"]), ("plain", [])):
            grammar = Path(folder) / "grammar.pg"
            pgsolver("induce", train, "-o", grammar, *options)
            if arguments.fit:
                fit(grammar, gold)
            for name, path in outputs.items():
                overall, first, cpu = measure(["-g", grammar], path, gold)
                met = verdict(first[1] >= TARGET)
                rows.append([kind, name, *(f"{rate:.1f}%" for rate in (overall, *first)), f"{cpu:.1f} s", met])
    tops = [f"top {share:.0%}" for share in SHARES]
    print_table(["grammar", "parser", "all phrases", *tops, "CPU", f"target: {TARGET}% of the top 5%"], rows)


if __name__ == "__main__":
    main()
