"""How faithful Arabic phrase structure is to gold dependency trees. The tests and a benchmark share this."""

from collections import Counter

from pgsolver.trees.candidates import spans_of
from pgsolver.trees.dependencies import dependents_of, universal
from pgsolver.trees.walks import preorder

NOMINAL, CONTENT = {"NOUN", "PROPN", "PRON"}, {"NOUN", "PROPN", "VERB", "ADJ", "ADV"}
# CATiB makes these the heads of the words that they depend on in Universal Dependencies.
PROMOTED = {"case", "mark", "aux", "auxpass", "cop", "cc", "det", "nummod", "fixed", "neg"}


def trimmed(tokens, start, end):
    """A span without the punctuation at its edges."""
    inner = [at for at in range(start, end) if tokens[at].upos != "PUNCT"]
    return (inner[0], inner[-1] + 1) if inner else (start, start)


def forced_brackets(gold):
    """A noun with its preposition is a PP; a subject, object or genitive is an NP; a relative clause is an SBAR."""
    tokens, below = gold.tokens, dependents_of(gold.heads)
    for word, token in enumerate(tokens, 1):
        subtree, relation = sorted(preorder([word], below.__getitem__)), universal(token.relation)
        has_case = any(tokens[own - 1].relation == "case" and own < word for own in below[word])
        if token.upos in NOMINAL and has_case and relation in ("obl", "nmod"):
            label = "PP"
        elif token.upos in NOMINAL and not has_case and relation in ("nsubj", "obj", "dobj", "nmod"):
            label = "NP"
        elif token.relation == "acl:relcl" or (relation == "acl" and token.upos == "VERB"):
            label = "SBAR"
        else:
            continue
        if subtree[-1] - subtree[0] < len(subtree):
            yield label, *trimmed(tokens, subtree[0] - 1, subtree[-1])


def found_brackets(golds, trees):
    """For each label, and for all: how many of the forced brackets the trees have, and how many there are."""
    found, wanted = Counter(), Counter()
    for gold, tree in zip(golds, trees, strict=True):
        phrases = (span for span in spans_of(tree) if span.level)
        own = {(span.label.partition("-")[0].removeprefix("WH"), *trimmed(gold.tokens, *span.span)) for span in phrases}
        for bracket in forced_brackets(gold):
            wanted.update([bracket[0], "all"])
            found.update([bracket[0], "all"] * (bracket in own))
    return {label: (found[label], count) for label, count in wanted.items()}


def kept_heads(golds, returned):
    """How many content words have their gold head again, and how many there are.

    A function word that now heads its gold head stands for that word.
    """
    kept = total = 0
    for gold, tree in zip(golds, returned, strict=True):
        tokens, heads = gold.tokens, [0, *tree.heads]
        for word, token in enumerate(tokens, 1):
            if token.upos in CONTENT and universal(token.relation) not in PROMOTED:
                head = heads[word]
                while head and head != token.head and _is_functional(tokens[head - 1]):
                    if _host(tokens, head) == token.head:
                        head = token.head
                        break
                    head = heads[head]
                kept, total = kept + (head == token.head), total + 1
    return kept, total


def _is_functional(token):
    is_relative = token.xpos == "REL" or "PronType=Rel" in token.features
    return universal(token.relation) in PROMOTED or token.upos in ("PART", "CONJ") or is_relative


def _host(tokens, word):
    while word and _is_functional(tokens[word - 1]):
        word = tokens[word - 1].head
    return word
