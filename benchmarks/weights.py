"""What learned weights add to a source: F1 with a paired bootstrap, violations and speed; and `suspects -m`.

It trains a PCFG with --learn-weights on CRAFT, and also measures the shipped model, or the models given.
With --sequoia it does the same for French; with --held-out it ranks sentences that no weight was fitted on.
With --fit it prints the MODEL_WEIGHTS of plausibility/fitted.py.
"""

import argparse
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from measure import corpora, pgsolver, print_table, verdict
from suspects import GOLD, PARSERS, SHARES, logistic_regression, measure, phrases_of, score_table

from pgsolver import characterize, load_model, read
from pgsolver.plausibility.fitted import GRAMMAR_SHARE, MODEL_WEIGHTS
from pgsolver.tasks.evaluation.parseval import paired_bootstrap
from pgsolver.tasks.suspects import prepare
from tests.scoring import score_trees

GAIN, SUSPECTS = 0.5, 90


def trees(path):
    return [sentence.tree for sentence in read(path)]


def train(treebank, model):
    run = pgsolver("train", treebank, "-o", model, "--source", "pcfg", "--learn-weights")
    size = model.stat().st_size / 1e6
    print(f"Training: {run.cpu:.0f} s of CPU, {run.megabytes:.0f} MB; the model has {size:.1f} MB.\n", flush=True)
    return model


def on_against_off(model, gold, scratch):
    """A row of the table, each figure with properties off and then on."""
    loaded, text, output = load_model(model), scratch / "tokens.txt", scratch / "parsed.mrg"
    text.write_text("".join(f"{' '.join(tree.words())}\n" for tree in gold), encoding="utf-8")
    scores, violating, speeds = [], [], []
    for options in (["--no-properties"], []):
        run = pgsolver("parse", text, "--tokenized", "-m", model, "-o", output, *options)
        parsed = trees(output)
        scores.append(score_trees(gold, parsed, loaded.grammar.view))
        analyses = characterize(parsed, loaded.grammar)
        violating.append(sum(bool(phrase.violated) for analysis in analyses for phrase in analysis.phrases))
        speeds.append(round(len(gold) / run.cpu))
    test = paired_bootstrap(*scores)
    return [
        loaded.source,
        *(f"{each.total.f1:.2f}" for each in scores),
        f"{test.difference:+.2f} ({test.low:+.2f} to {test.high:+.2f}), p = {test.p_value:.4f}",
        *("{} → {}".format(*pair) for pair in (violating, speeds)),
        verdict(test.difference >= GAIN and test.p_value < 0.05),
    ]


def print_parsing(models, gold, scratch):
    header = ["source", "F1 off", "F1 on", "gain (95%)", "violating phrases", "sentences per CPU s", f"target: +{GAIN}"]
    print_table(header, [on_against_off(model, trees(gold), scratch) for model in models])


def print_suspects(models):
    gold, rows = set(phrases_of(corpora() / GOLD)), []
    for model in models:
        for name, path in PARSERS.items():
            overall, first, cpu = measure(["-m", model], corpora() / path, gold)
            rates = (f"{rate:.1f}%" for rate in (overall, *first))
            met = verdict(first[1] >= SUSPECTS) if name == "Stanford" else "no target"
            rows.append([load_model(model).source, name, *rates, f"{cpu:.0f} s", met])
    tops = [f"top {share:.0%}" for share in SHARES]
    print_table(["suspects -m", "parser", "all phrases", *tops, "CPU", f"target: {SUSPECTS}% of the top 5%"], rows)


def model_table(model, path, gold):
    """For each phrase: the model's clues, with the log odds that its grammar alone gives; and whether it is wrong."""
    checker, ranker, sentences = prepare(corpora() / path, None, model=model, top=1)
    names, values, wrong = score_table(checker, ranker, sentences, gold)
    own = [0 if name in MODEL_WEIGHTS else ranker.pipeline.calibration.weights[name] / GRAMMAR_SHARE for name in names]
    return np.column_stack([*(values[:, names.index(name)] for name in MODEL_WEIGHTS), values @ own]), wrong


def fit(models):
    gold = set(phrases_of(corpora() / GOLD))
    tables, answers = zip(*(model_table(*each, gold) for each in product(models, PARSERS.values())), strict=True)
    weights = logistic_regression(np.concatenate(tables), np.concatenate(answers))
    print(dict(zip([*MODEL_WEIGHTS, "GRAMMAR_SHARE"], weights.round(2).tolist(), strict=True)))


def print_held_out(model):
    """Each parser's second half of the sentences, under weights fitted on the other parser's first half."""
    gold, rows = set(phrases_of(corpora() / GOLD)), []
    tables = [model_table(model, path, gold) for path in PARSERS.values()]
    for name, (values, wrong), other in zip(PARSERS, tables, tables[::-1], strict=True):
        weights = logistic_regression(*(each[: int(0.45 * len(each))] for each in other))  # No sentence is in both.
        values, wrong = values[len(wrong) // 2 :], wrong[len(wrong) // 2 :]
        ranked = wrong[np.argsort(-values @ weights)]
        rows.append([name, *(f"{ranked[: int(share * len(ranked))].mean():.1%}" for share in (1, *SHARES))])
    print_table(["held out", "all phrases", *(f"top {share:.0%}" for share in SHARES)], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help="CRAFT models to measure, in place of a new PCFG and the shipped one")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--sequoia", action="store_true")
    choice.add_argument("--fit", action="store_true")
    choice.add_argument("--held-out", action="store_true")
    arguments = parser.parse_args()
    if arguments.held_out:
        print_held_out("english-craft")
        return
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if arguments.sequoia:
            model = train(corpora() / "sequoia/train.mrg", scratch / "sequoia.pgm")
            print_parsing([model], corpora() / "sequoia/dev.mrg", scratch)
            return
        models = arguments.models or [train(corpora() / "craft/train", scratch / "craft.pgm"), "english-craft"]
        if arguments.fit:
            fit(models)
        else:
            print_parsing(models, corpora() / GOLD, scratch)
            print_suspects(models)


if __name__ == "__main__":
    main()
