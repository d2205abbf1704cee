"""`score --estimate` against the true F1 or LAS, for poor and good parsers in and out of their domains.

The weights are fitted on the first half of each development set, and the table is of the second. Parsers and their
output are kept in --folder, so that a second run is quick. The neural judges need the `neural` extra.
"""

import argparse
import tempfile
import warnings
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
from measure import corpora, print_table

import pgsolver
from pgsolver.plausibility.fitted import ESTIMATE_WEIGHTS
from pgsolver.tasks.estimation.judge import Judge, evidence

MOST = 1000  # sentences of each development set
# Each has its gold trees; its judges; and its parsers, as a shipped name, a file of output, or a treebank and a size.
PCFGS = [("craft/train", 300), ("craft/train", 20_000), ("masc/train", 1000), ("masc/train", 20_000)]
PHRASE_MODELS = ["english", "english-craft", "english-neural"]
PEERS = ["parser-output/stanford-dev-40.penn", "parser-output/berkeley5-dev-40.mrg"]
SETS = {
    "MASC": ("masc/dev-40.mrg", PHRASE_MODELS, PCFGS + PHRASE_MODELS),
    "CRAFT": ("craft/dev-40.mrg", PHRASE_MODELS, PCFGS + PEERS + PHRASE_MODELS),
    **{
        name: (f"ud/{stem}-dev.conllu", own, [(f"ud/{stem}-train.conllu", size) for size in (60, 300)] + own)
        for name, stem, model in [
            ("EWT", "en_ewt-ud", "english-ud"),
            ("Sequoia", "fr_sequoia-ud", "french-ud"),
            ("Arabic-PUD", "ar_pud", "arabic-ud"),
        ]
        for own in [[model, f"{model}-neural"]]
    },
}


def sample(path, most=MOST):
    sentences = list(pgsolver.read(corpora() / path))
    return sentences[:: max(1, len(sentences) // most)][:most]


@cache
def trained(treebank, size):
    return pgsolver.train(sample(treebank, size), granularity="min" if treebank.endswith("conllu") else None)


def name_of(parser):
    return Path(parser).stem if isinstance(parser, str) else f"{parser[1]} trees of {parser[0].split('.')[0]}"


def output(parser, name, gold, folder):
    if parser in PEERS:
        return sample(parser)
    path = folder / f"{name} {name_of(parser).replace('/', '-')}.{'conllu' if gold[0].dependencies else 'mrg'}"
    if not path.exists():
        model = parser if isinstance(parser, str) else trained(*parser)
        # A word with a space in it must stay one word.
        words = (
            [token.form for token in each.dependencies.tokens] if each.dependencies else each.tree.words()
            for each in gold
        )
        lines = [" ".join(word.replace(" ", "\xa0") for word in own) for own in words]
        pgsolver.convert(
            (parse.sentences[0] for parse in pgsolver.parse(lines, model, form="tokenized")),
            path,
            to="conllu" if gold[0].dependencies else "brackets",
        )
    return list(pgsolver.read(path))


def remembering(judge):
    """The judge's model parses each sentence once, for all the outputs."""
    source, seen = judge.model.parser, {}
    method = "arcs" if judge.opinions.measure == "LAS" else "candidates"
    compute = getattr(source, method)

    def remembered(sentence, *limits):
        key = tuple(sentence) if isinstance(sentence, list) else sentence
        return seen[key] if key in seen else seen.setdefault(key, compute(sentence, *limits))

    vars(source)[method] = remembered
    return judge


def true_figure(gold, test):
    evaluation = pgsolver.evaluate(gold, test, ignore_words=True)
    return evaluation.arcs.total.universal_las if evaluation.arcs else evaluation.brackets.total.f1


def examples(judge, gold, test):
    for right, given in zip(gold, test, strict=True):
        if given.tree:
            wanted = judge.opinions(right).found
            for link, features in evidence(judge.opinions(given)):
                yield *features, wanted[link] > 0
                wanted[link] -= 1


def regression(rows):
    """Logistic, by Newton's method."""
    features, truth = np.array(rows, float)[:, :-1], np.array(rows, float)[:, -1]
    weights = np.zeros(features.shape[1])
    for _ in range(25):
        chances = 1 / (1 + np.exp(-features @ weights))
        weights += np.linalg.solve((features.T * chances * (1 - chances)) @ features, features.T @ (truth - chances))
    return tuple(weights.round(2).tolist())


def cases(folder, neural):
    """For each set and judge: the gold trees, the outputs of the other parsers, and its own."""
    for name, (path, judges, parsers) in SETS.items():
        gold = sample(path)
        usable = [parser for parser in parsers if neural or "neural" not in parser]
        outputs = {name_of(parser): output(parser, name, gold, folder) for parser in usable}
        for model in (own for own in judges if own in usable):
            judge = remembering(Judge(pgsolver.load_model(model)))
            judge.model.parser.read_ahead(map(judge.opinions.words, gold))
            yield (
                name,
                model,
                judge,
                gold,
                {key: trees for key, trees in outputs.items() if key != model},
                outputs[model],
            )


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--fit", action="store_true", help="fit the weights first, and print them")
    options.add_argument("--no-neural", action="store_true")
    options.add_argument("--folder", type=Path)
    arguments = options.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        everything = list(cases(arguments.folder or Path(scratch), not arguments.no_neural))
    if arguments.fit:
        rows = {}
        for name, model, judge, gold, outputs, own_output in everything:
            half = len(gold) // 2
            own = true_figure(gold[:half], own_output[:half])
            # A judge is meant for parsers that are no better than it, and for text of its own kind.
            for test in outputs.values() if (name, model) != ("MASC", "english-craft") else ():
                if true_figure(gold[:half], test[:half]) < own:
                    rows.setdefault(judge.kind, []).extend(examples(judge, gold[:half], test[:half]))
        ESTIMATE_WEIGHTS.update({kind: regression(own) for kind, own in rows.items()})
        print(f"ESTIMATE_WEIGHTS = {ESTIMATE_WEIGHTS}\n")
    table = []
    for name, model, judge, gold, outputs, _ in everything:
        half = len(gold) // 2
        pairs = sorted(
            (true_figure(gold[half:], test[half:]), judge(test[half:]).estimate().total.f1) for test in outputs.values()
        )
        ordered = [one[1] < other[1] for one, other in combinations(pairs, 2) if other[0] - one[0] >= 2]
        figures = ", ".join(f"{true:.1f} ({estimate - true:+.1f})" for true, estimate in pairs)
        table.append([f"{name}, {len(gold) - half}", model, figures, f"{sum(ordered)} of {len(ordered)}"])
    print_table(["sentences", "judge", "each parser's true figure (the estimate's error)", "pairs in order"], table)


if __name__ == "__main__":
    main()
