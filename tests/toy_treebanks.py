"""A model-written toy language, in both kinds of tree, large enough to learn from."""

import random

NOUNS = ["cat", "dog", "farmer", "sailor", "boat", "baker", "horse", "clerk", "pilot", "garden", "bridge", "tailor"]
VERBS = ["see", "help", "follow", "greet", "paint", "visit"]
ADJECTIVES = ["old", "young", "quiet", "tall", "busy"]
PENN = {"DET": "DT", "ADJ": "JJ", "ADP": "IN", "PUNCT": "."}


def noun_phrase(choose, first, head, relation, preposition=None):
    """Rows of form, lemma, UPOS, features, head and relation, the first of which has the ID `first`."""
    number, noun = choose.choice(["Sing", "Plur"]), choose.choice(NOUNS)
    words = [(preposition, preposition, "ADP", "_", "case")] * bool(preposition)
    words.append(("this" if number == "Sing" else "these", "this", "DET", f"Number={number}", "det"))
    words += [(each, each, "ADJ", "_", "amod") for each in choose.sample(ADJECTIVES, choose.randrange(2))]
    rows = [(*word[:4], first + len(words), word[4]) for word in words]
    return [*rows, (noun + "s" * (number == "Plur"), noun, "NOUN", f"Number={number}", head, relation)]


def clause(choose):
    subject = noun_phrase(choose, 1, None, "nsubj")
    verb, number, at = choose.choice(VERBS), subject[-1][3], len(subject) + 1
    subject[-1] = (*subject[-1][:4], at, "nsubj")
    rows = [*subject, (verb + "s" * (number == "Number=Sing"), verb, "VERB", f"{number}|VerbForm=Fin", 0, "root")]
    rows += noun_phrase(choose, at + 1, at, "obj")
    if choose.random() < 0.5:
        rows += noun_phrase(choose, len(rows) + 1, at, "obl", choose.choice(["near", "with"]))
    return [*rows, (".", ".", "PUNCT", "_", at, "punct")]


def clauses(count, seed=0):
    choose = random.Random(seed)
    return [clause(choose) for _ in range(count)]


def conllu(rows, name):
    lines = [
        f"{at}\t{form}\t{lemma}\t{upos}\t_\t{features}\t{head}\t{relation}\t{head}:{relation}\tGloss={lemma}"
        for at, (form, lemma, upos, features, head, relation) in enumerate(rows, 1)
    ]
    return "\n".join([f"# sent_id = {name}", f"# text = {' '.join(row[0] for row in rows)}", *lines, "", ""])


def brackets(rows):
    """Over several lines, with function tags and an empty element."""
    phrases, words = [], []
    for form, _, upos, features, _, relation in rows:
        plural = "Plur" in features
        tag = PENN.get(upos) or {"NOUN": "NNS" if plural else "NN", "VERB": "VBP" if plural else "VBZ"}[upos]
        words.append(f"({tag} {form})")
        if relation == "obl":
            phrases.append(f"(PP-LOC {words[0]} (NP {' '.join(words[1:])}))")
        elif relation in ("nsubj", "obj"):
            phrases.append(f"(NP{'-SBJ' * (relation == 'nsubj')} {' '.join(words)})")
        elif relation in ("root", "punct"):
            phrases.append(words[0])
        else:
            continue
        words = []
    subject, *rest, stop = phrases
    return f"( (S {subject}\n     (VP " + "\n         ".join(rest) + f" (ADVP (-NONE- *T*)))\n     {stop}) )\n"
