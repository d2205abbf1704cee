"""Checking typed sentences: students' errors, minimal pairs, and sentences with an error put in, beside Link Grammar.

With --fit, it fits the calibrations instead, on inserted errors. The students' sentences have no part in that.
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
from fitting import USUAL, Bag, Caution, fit_confidence, fit_merit
from measure import corpora, print_table
from measure import pgsolver as command
from slips import slips

import pgsolver
from pgsolver.checking.text.model import CALIBRATION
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
BATCH = 50
CAUTION = {"ar": Caution(10, 1e-2), "neural": Caution(5, 6e-3)}  # Where there are few pairs, more is needed.
FITTED = {"en": 700, "fr": 560, "ar": 560}


class Pair(NamedTuple):
    kind: str
    good: str
    bad: str


class Case(NamedTuple):
    """A repair: what it mends, the sentence that it gives, and its scores."""

    name: tuple
    letters: str
    scores: dict

    @classmethod
    def of(cls, repair):
        words = (repair.violation.analysis.words[at].lower() for at in repair.violation.words)
        return cls((repair.violation.prop, *words), plain("".join(repair.change.forms)), repair.scores)


def trees(path):
    return [each.dependencies for each in pgsolver.read(corpora() / path)]


def treebanks(language):
    """The sentences that the model was trained on, those that the weights are fitted on, and those reported on."""
    if language == "fr":
        training, tuning = french.split(corpora() / "ud/french-more")
        return training, trees("ud/fr_sequoia-ud-train.conllu"), tuning + trees("ud/fr_sequoia-ud-dev.conllu")
    training = build_models.training_trees(MODELS[language], corpora())
    dev = trees({"en": "ud/en_ewt-ud-dev.conllu", "ar": "ud/ar_pud-dev.conllu"}[language])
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


def plain_english(lengths, count):
    """Sentences of MASC without figures or unusual marks: nearer to a learner's than those of EWT are."""
    found = []
    for sentence in pgsolver.read(corpora() / "masc/train"):
        leaves = [each for each in sentence.tree.walk() if each.word and each.label != "-NONE-"]
        words = [each.word for each in leaves]
        if len(words) in lengths and words[0].istitle() and words[-1] in ".?" and all(map(is_plain, words[:-1])):
            text = "".join(("" if word[0] in "'.,?" or word == "n't" else " ") + word for word in words).strip()
            found.append(text)
    return random.Random(0).sample(found, min(len(found), count))


def is_plain(word):
    return word.isalpha() or word in (",", "n't", "'s", "'m", "'re", "'ve", "'ll")


def plain(text):
    return "".join(fold_text(text).lower().split())


def cases(checker, texts):
    """For each text: its letters, and its repairs."""
    pipeline, found = checker.pipeline, {}
    for start in range(0, len(texts), BATCH):
        batch = texts[start : start + BATCH]
        typed = [TypedSentence(pipeline.morphology.segment(text), Passage(text), 0) for text in batch]
        for text, (verdict, own) in zip(batch, pipeline.weigh(pipeline.verdicts(typed)).items(), strict=True):
            found[text] = plain("".join(verdict.typed.forms)), [Case.of(repair) for repair in own]
    return found


def bags(checker, pairs):
    """A case that the good sentence has too says nothing about the error."""
    found = cases(checker, list({text: None for pair in pairs for text in pair[1:]}))
    for text in {pair.good: None for pair in pairs}:
        yield Bag(False, [case.scores for case in found[text][1]], [])
    for pair in pairs:
        original, own = found[pair.good]
        new = [case for case in found[pair.bad][1] if case.name not in {other.name for other in own}]
        yield Bag(True, [case.scores for case in new], [case.letters == original for case in new])


def fitting_pairs(language, checker, neural):
    """The checker that has not been trained on them, and the pairs. The neural one is slow, and gets fewer."""
    (training, fitting, reported), share = treebanks(language), 0.3 if neural else 1
    if language == "ar":
        checker, fitting = (checker, reported) if neural else (smaller_arabic(training), fitting)
    corruptor = Corruptor(language, checker.pipeline.parser.analyser.tagger, training, seed=1)
    pairs, texts = damaged(corruptor, fitting, round(share * FITTED[language])), []
    if language == "en":
        everyday = checker.pipeline.parsed(plain_english(range(4, 15), round(share * 1500)))
        pairs += damaged(corruptor, [each.dependencies for each in everyday], round(share * FITTED[language]))
        texts = plain_english(range(10, 36), 600 if neural else 1400)
    elif language == "ar":
        texts = Path(__file__).with_name("arabic-sentences.txt").read_text(encoding="utf-8").splitlines()
        texts += [text_of(written(tree)).strip() for tree in fitting if is_usable(tree, language)]
    most = 3 if language == "ar" else 1
    return checker, pairs + [Pair("slip", good, bad) for good, bad in slips(checker.pipeline, texts, most)]


def fitted(found, caution=USUAL):
    return {"confidence": fit_confidence(found, caution), "merit": fit_merit(found)}


def fit(checkers, neural):
    """English and Arabic get weights of their own. Those for new models, and for any neural one, are of all."""
    found = {name: list(bags(*fitting_pairs(name, checker, neural))) for name, checker in checkers.items()}
    shared = json.loads(CALIBRATION.read_text(encoding="utf-8"))
    pooled = [bag for own in found.values() for bag in own]
    if neural:
        shared["neural"] |= fitted(pooled, CAUTION["neural"])
    elif len(found) == len(MODELS):
        shared |= fitted(pooled)
    documents = {
        build_models.own_calibration(MODELS[name]): fitted(found[name], CAUTION.get(name, USUAL))
        for name in found
        if name != "fr" and not neural
    }
    for path, document in {CALIBRATION: shared, **documents}.items():
        path.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")


def minimal_pairs(name):
    lines = (corpora() / "pairs" / name).read_text(encoding="utf-8").splitlines()
    return [Pair(*line.split("\t")) for line in lines]


def repairs(checker, texts):
    """Those of each text, or None if it is not flagged."""
    found = dict.fromkeys(texts)
    for start in range(0, len(texts), BATCH):
        for checked in checker.check(map(Passage, texts[start : start + BATCH])):
            for _, choice in checked.errors:
                text = checked.typed.passage.text
                mended = (text.replace(checked.typed.text.strip(), repair.text.strip()) for repair in choice.candidates)
                found[text] = [*(found[text] or ()), *map(plain, mended)]
    return found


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


def test_sets(language, checker, neural):
    """The minimal pairs are too many for the neural checker."""
    training, _, reported = treebanks(language)
    sets = {
        language: damaged(
            Corruptor(language, checker.pipeline.parser.analyser.tagger, training), reported, REPORTED[language]
        )
    }
    name = {"en": "blimp", "fr": "clams-fr"}.get(language)
    if language != "fr":
        sets["students"] = [pair for pair in minimal_pairs(f"learners-{language}.tsv") if pair.kind != "clean"]
    return sets | ({name: minimal_pairs(f"{name}.tsv")} if name and not neural else {})


def report(language, checker, neural):
    table, has_peer = [], language == "en" and not neural and shutil.which("link-parser")
    for name, pairs in test_sets(language, checker, neural).items():
        texts = list({text: None for pair in pairs for text in pair[1:]})
        table += rows(name, pairs, repairs(checker, texts))
        if has_peer:
            table += rows(f"Link Grammar, {name}", pairs, link_grammar(texts), by_kind=name != language)
    if language != "fr":
        clean = list({pair.good: None for pair in minimal_pairs(f"learners-{language}.tsv") if pair.kind == "clean"})
        found = {"students": repairs(checker, clean)} | ({"Link Grammar": link_grammar(clean)} if has_peer else {})
        for name, own in found.items():
            flagged = sum(mended is not None for mended in own.values()) / len(clean)
            table.append([f"{name}, all corrected sentences", len(clean), "", "", f"{flagged:.1%}"])
    print_table(["", "pairs", "right", "original among the repairs", "good sentences flagged"], table)


def speed(language, neural):
    """Of the whole command, on sentences as the treebank has them, headings and slips included."""
    texts = [text_of(written(tree)) for tree in treebanks(language)[2]]
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        print(*texts, sep="\n\n", file=file, flush=True)
        run = command("check", file.name, "--language", language, "--json", *["--neural"] * neural)
    document = json.loads(run.output)
    flagged, rate = len({each["sentence"] for each in document["findings"]}), document["sentences"] / run.cpu
    print(
        f"{language}: {flagged} of {document['sentences']} sentences flagged, {rate:.0f} per CPU second.\n", flush=True
    )


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("languages", nargs="*", default=list(MODELS))
    options.add_argument(
        "--fit", action="store_true", help="only write the calibrations, for build_models.py --checker"
    )
    options.add_argument("--neural", action="store_true")
    arguments = options.parse_args()
    gc.set_threshold(200_000, 50, 50)
    models = {language: MODELS[language] + "-neural" * arguments.neural for language in arguments.languages}
    checkers = {language: TextChecker(pgsolver.load_model(model)) for language, model in models.items()}
    if arguments.fit:
        return fit(checkers, arguments.neural)
    for language, checker in checkers.items():
        report(language, checker, arguments.neural)
        speed(language, arguments.neural)
    return None


if __name__ == "__main__":
    main()
