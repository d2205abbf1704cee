"""A treebank of an invented language, whose rules are known because they are planted here."""

import random

from pgsolver import Sentence
from pgsolver.trees.dependencies import DependencyTree, Token, to_phrases


class _Clause:
    """An adjective follows its noun, takes its case, and takes its gender if that is singular. A subject mostly
    follows its verb, which is then singular; before it, they agree in number. A preposition governs the genitive.
    """

    def __init__(self, rng):
        self.rng, self.words = rng, []
        number, is_first = rng.choice(["Sing", "Plur"]), rng.random() < 0.25
        if is_first:
            self.noun("nsubj", "Nom", number)
        self.verb = len(self.words)
        self.add("VERB", None, "root", Number=number if is_first else "Sing")
        if not is_first:
            self.noun("nsubj", "Nom", number)
        if rng.random() < 0.5:
            self.noun("obj", "Acc", rng.choice(["Sing", "Plur"]))
        if rng.random() < 0.5:
            self.add("ADP", len(self.words) + 1, "case")
            self.noun("obl", "Gen", rng.choice(["Sing", "Plur"]))

    def add(self, upos, head, relation, **features):
        lemma = upos.lower() + "".join(self.rng.choices("aeiou", k=2))
        text = "|".join(f"{name}={value}" for name, value in sorted(features.items())) or "_"
        self.words.append(
            (lemma + "".join(value[0].lower() for value in features.values()), lemma, upos, text, head, relation)
        )

    def noun(self, relation, case, number):
        at, (gender, other) = len(self.words), self.rng.choices(["Masc", "Fem"], k=2)
        self.add("NOUN", "verb", relation, Case=case, Gender=gender, Number=number)
        if self.rng.random() < 0.5:
            self.add("ADJ", at, "amod", Case=case, Gender=gender if number == "Sing" else other)

    def tokens(self):
        heads = {None: 0, "verb": self.verb + 1}
        return [
            Token(form, lemma, upos, "_", features, heads[head] if head in heads else head + 1, relation)
            for form, lemma, upos, features, head, relation in self.words
        ]


def sentence_of(tokens, number=1):
    tree = DependencyTree(tuple(tokens))
    return Sentence(to_phrases(tree), number, "planted.conllu", 10 * number, dependencies=tree)


def planted(count, seed=0, slips=0):
    """In the first `slips` sentences that have an adjective, that has the wrong case."""
    rng, sentences = random.Random(seed), []
    for number in range(1, count + 1):
        tokens = _Clause(rng).tokens()
        at = next((at for at, token in enumerate(tokens) if token.upos == "ADJ"), None)
        if slips and at is not None:
            tokens[at], slips = (
                tokens[at]._replace(features="Case=Voc|" + tokens[at].features.partition("|")[2]),
                slips - 1,
            )
        sentences.append(sentence_of(tokens, number))
    return sentences
