"""Checking typed sentences: students' errors, minimal pairs, and sentences with an error put in, beside Link Grammar.

With --fit, it first fits the calibration that new models start with, on other sentences than it reports on.
"""

import argparse
import gc
import json
import random
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from errors import KINDS, Corruptor
from fitting import Bag, fit_confidence, fit_merit
from measure import corpora, print_table
from measure import pgsolver as command

import pgsolver
from pgsolver.checking.text.model import CALIBRATION, CALIBRATION_VERSION
from pgsolver.checking.text.rewording import TypedSentence
from pgsolver.formats.prose.passage import Passage
from pgsolver.tasks.check_text import TextChecker
from pgsolver.trees.spelling import fold_text
from pgsolver.trees.surface import text_of, written

sys.path.append(str(Path(__file__).parents[1] / "tools"))
import build_models
import french

MODELS = {"en": "english-ud", "fr": "french-ud", "ar": "arabic-ud"}
WORDS = {"en": range(4, 26), "fr": range(4, 31), "ar": range(4, 41)}
REPORTED = {"en": 420, "fr": 280, "ar": 280}
FITTED = {"en": 700, "fr": 560, "ar": 560}


class Pair(NamedTuple):
    kind: str
    good: str
    bad: str


def trees(path):
    return [each.dependencies for each in pgsolver.read(corpora() / path)]


def treebanks(language):
    """The sentences that the model was trained on, those that the weights are fitted on, and those reported on."""
    if language == "fr":
        training, tuning = french.split(corpora() / "ud/french-more")
        return training, trees("ud/fr_sequoia-ud-train.conllu"), tuning + trees("ud/fr_sequoia-ud-dev.conllu")
    name = {"en": "en_ewt-ud", "ar": "ar_pud"}[language]
    training, dev = (trees(f"ud/{name}-{part}.conllu") for part in ("train", "dev"))
    return (training, training[::3], dev) if language == "ar" else (training, dev[::2], dev[1::2])


def smaller_arabic(training):
    """There are too few Arabic sentences to keep some for fitting, so a model is trained without a third of them."""
    rest = [tree for number, tree in enumerate(training) if number % 3]
    return TextChecker(build_models.pipeline("arabic-ud", rest))


def is_usable(tree, language):
    """Neither the treebank marks it as wrong, nor is it a heading or a signature."""
    is_clean = not any("Typo" in each.features or each.relation in ("goeswith", "reparandum") for each in tree.tokens)
    has_verb = any(each.upos in ("VERB", "AUX") for each in tree.tokens)
    return is_clean and has_verb and len(tree.tokens) in WORDS[language]


def damaged(corruptor, treebank, count):
    """The kinds take turns. A sentence is used again only when all have been."""
    usable = [tree for tree in treebank if is_usable(tree, corruptor.language)]
    random.Random(0).shuffle(usable)
    sentences, pairs = cycle(usable), {}
    for _, kind in zip(range(count), cycle(KINDS)):
        for _, tree in zip(usable, sentences, strict=False):
            if (error := corruptor(tree, kind)) and error.text not in pairs:
                pairs[error.text] = Pair(kind, text_of(written(tree)).strip(), error.text)
                break
    return list(pairs.values())


def everyday(checker):
    """Short sentences of MASC, with the model's own trees: nearer to a learner's than those of EWT are."""
    found = []
    for sentence in pgsolver.read(corpora() / "masc/train"):
        leaves = [each for each in sentence.tree.walk() if each.word and each.label != "-NONE-"]
        words = [each.word for each in leaves]
        if 4 <= len(words) <= 14 and words[0].istitle() and words[-1] in ".?" and all(map(is_plain, words[:-1])):
            text = "".join(("" if word[0] in "'.,?" or word == "n't" else " ") + word for word in words).strip()
            found.append(text)
    lines = random.Random(0).sample(found, min(len(found), 1500))
    return [sentence.dependencies for sentence in checker.pipeline.parsed(lines)]


def is_plain(word):
    return word.isalpha() or word in (",", "n't", "'s", "'m", "'re", "'ve", "'ll")


def plain(text):
    return "".join(fold_text(text).lower().split())


def cases(checker, text):
    pipeline = checker.pipeline
    typed = TypedSentence(pipeline.morphology.segment(text), Passage(text), 0)
    [found] = pipeline.weigh(pipeline.verdicts([typed])).values()
    return plain("".join(typed.forms)), found


def bags(checker, pairs):
    """A case that the good sentence has too says nothing about the error."""

    def name(case):
        return case.violation.prop, *(case.violation.analysis.words[at].lower() for at in case.violation.words)

    good = {text: cases(checker, text) for text in {pair.good: None for pair in pairs}}
    for _, own in good.values():
        yield Bag(False, [case.scores for case in own], [])
    for pair in pairs:
        original, own = good[pair.good]
        found = [case for case in cases(checker, pair.bad)[1] if name(case) not in set(map(name, own))]
        restores = [plain("".join(case.change.forms)) == original for case in found]
        yield Bag(True, [case.scores for case in found], restores)


def fitting_bags(language, checker):
    training, fitting, _ = treebanks(language)
    checker = smaller_arabic(training) if language == "ar" else checker
    corruptor = Corruptor(language, checker.pipeline.parser.analyser.tagger, training, seed=1)
    pairs = damaged(corruptor, fitting, FITTED[language])
    if language == "en":
        pairs += damaged(corruptor, everyday(checker), FITTED[language])
    return list(bags(checker, pairs))


def fit(found):
    document = {"version": CALIBRATION_VERSION, "confidence": fit_confidence(found), "merit": fit_merit(found)}
    CALIBRATION.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")
    return document


def minimal_pairs(name):
    lines = (corpora() / "pairs" / name).read_text(encoding="utf-8").splitlines()
    return [Pair(*line.split("\t")) for line in lines]


def repairs(checker, text):
    """None if the text is not flagged."""
    errors = [choice for checked in checker.check([Passage(text)]) for _, choice in checked.errors]
    return [plain(repair.text) for choice in errors for repair in choice.candidates] if errors else None


def link_grammar(texts):
    """A sentence is flagged if it has no complete linkage."""
    options = ["-graphics=0", "-null=0", "-spell=0", "-panic=0", "-timeout=2", "-echo=1", "-verbosity=1"]
    lines = "".join(f" {text}\n" for text in texts)
    output = subprocess.run(["link-parser", "en", *options], input=lines, capture_output=True, text=True, check=False)
    found, current = dict.fromkeys(texts), None
    for line in map(str.strip, output.stdout.splitlines()):
        current = line if line in found else current
        if line.startswith("No complete linkages"):
            found[current] = []
    return found


def rows(name, pairs, found, by_kind=True):
    groups = defaultdict(list)
    for pair in pairs:
        for key in (f"{name}, {pair.kind}", name) if by_kind else (name,):
            groups[key].append(pair)
    for key, own in sorted(groups.items()):
        right = sum(found[pair.bad] is not None and found[pair.good] is None for pair in own)
        restored = sum(plain(pair.good) in (found[pair.bad] or ()) for pair in own)
        good = {pair.good for pair in own}
        alarms = sum(found[text] is not None for text in good)
        yield [key, len(own), f"{right / len(own):.1%}", f"{restored / len(own):.1%}", f"{alarms / len(good):.1%}"]


def test_sets(language, checker):
    training, _, reported = treebanks(language)
    sets = {
        language: damaged(
            Corruptor(language, checker.pipeline.parser.analyser.tagger, training), reported, REPORTED[language]
        )
    }
    name = {"en": "blimp", "fr": "clams-fr"}.get(language)
    if language != "fr":
        sets["students"] = [pair for pair in minimal_pairs(f"learners-{language}.tsv") if pair.kind != "clean"]
    return sets | ({name: minimal_pairs(f"{name}.tsv")} if name else {})


def report(language, checker):
    table = []
    for name, pairs in test_sets(language, checker).items():
        texts = list({text: None for pair in pairs for text in pair[1:]})
        table += rows(name, pairs, {text: repairs(checker, text) for text in texts})
        if language == "en" and shutil.which("link-parser"):
            table += rows(f"Link Grammar, {name}", pairs, link_grammar(texts), by_kind=name != language)
    print_table(["", "pairs", "right", "original among the repairs", "good sentences flagged"], table)


def speed(language):
    """Of the whole command, on sentences as the treebank has them, headings and slips included."""
    texts = [text_of(written(tree)) for tree in treebanks(language)[2]]
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        print(*texts, sep="\n\n", file=file, flush=True)
        run = command("check", file.name, "--language", language, "--json")
    document = json.loads(run.output)
    flagged, rate = len({each["sentence"] for each in document["findings"]}), document["sentences"] / run.cpu
    print(
        f"{language}: {flagged} of {document['sentences']} sentences flagged, {rate:.0f} per CPU second.\n", flush=True
    )


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("languages", nargs="*", default=list(MODELS))
    options.add_argument("--fit", action="store_true", help="write grammars/calibration.json, from all three languages")
    arguments = options.parse_args()
    gc.set_threshold(200_000, 50, 50)
    checkers = {language: TextChecker(pgsolver.load_model(model)) for language, model in MODELS.items()}
    if arguments.fit:
        fitted = fit([bag for language, checker in checkers.items() for bag in fitting_bags(language, checker)])
        for language, name in MODELS.items():
            model = pgsolver.load_model(name)
            model.parts["checker"].values["calibration"] = fitted
            checkers[language] = TextChecker(model)
    for language in arguments.languages:
        report(language, checkers[language])
        speed(language)


if __name__ == "__main__":
    main()
