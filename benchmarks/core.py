"""Core grammars: their size, the damage that they catch in held-out trees, and what they find in shuffled ones."""

import random
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from measure import corpora, print_table, run, verdict
from measure import pgsolver as command
from treebank import NLTK

import pgsolver
from pgsolver import Sentence, Tree
from pgsolver.sources.morphology.entries import feature_text
from pgsolver.trees.dependencies import DependencyTree, feature_values, universal

# Each has its training and its held-out trees, and the most properties that it should have.
TREEBANKS = {
    "CRAFT": ("craft/train", "craft/dev", 1500),
    "Sequoia": ("sequoia/train.mrg", "sequoia/dev.mrg", 500),
    "Arabic-PUD": ("ud/ar_pud-train.conllu", "ud/ar_pud-dev.conllu", 600),
    "French-Sequoia": ("ud/fr_sequoia-ud-train.conllu", "ud/fr_sequoia-ud-dev.conllu", 600),
    "English-EWT": ("ud/en_ewt-ud-train.conllu", "ud/en_ewt-ud-dev.conllu", 600),
}
CHANGES = {
    "Arabic-PUD": [("ADJ", "Gender"), ("ADJ", "Definite"), ("ADJ", "Case"), ("VERB", "Number")],
    "French-Sequoia": [("ADJ", "Gender"), ("ADJ", "Number"), ("VERB", "Number")],
}
ORDER = (pgsolver.PropertyType.LINEARITY, pgsolver.PropertyType.ADJACENCY)


def read(path):
    return list(pgsolver.read(corpora() / path))


def damaged_phrases(sentences, grammar, rng):
    """Each phrase on its own and intact, and with two unlike neighbours swapped or else a child doubled."""
    for sentence in sentences:
        for phrase in grammar.view.normalise(sentence.tree).phrases:
            children = [child.source for child in phrase.children]
            labels = [child.label for child in phrase.children]
            unlike = [at for at in range(len(labels) - 1) if labels[at] != labels[at + 1]]
            if rng.random() < 0.5:
                at = rng.randrange(len(children))
                children.insert(at, children[at])
            elif unlike:
                at = rng.choice(unlike)
                children[at : at + 2] = children[at + 1], children[at]
            else:
                continue
            yield phrase.source, Tree(phrase.source.label, children)


def damage_caught(sentences, grammar):
    """The damaged phrases that violate a property which the intact ones keep, and the number of them all."""
    intact, damaged = zip(*damaged_phrases(sentences, grammar, random.Random(0)), strict=True)
    before, after = (
        [set(analysis.characterizations[-1].violated) for analysis in pgsolver.characterize(trees, grammar)]
        for trees in (intact, damaged)
    )
    return sum(bool(new - old) for old, new in zip(before, after, strict=True)), len(damaged)


def sentence_of(tokens):
    return Sentence.of(DependencyTree(tuple(tokens)))


def is_at_stake(tokens, at, upos):
    """An attributive adjective, or a finite verb that has a subject."""
    token = tokens[at]
    if token.upos != upos or upos == "ADJ":
        return token.upos == upos and token.relation == "amod"
    has_subject = any(other.head == at + 1 and universal(other.relation) == "nsubj" for other in tokens)
    return has_subject and "Person=" in token.features


def changes_caught(sentences, grammar, upos, feature):
    """Each such word in turn takes another value of the feature, in proportion to its frequency."""
    rng, treebank = random.Random(0), [sentence.dependencies.tokens for sentence in sentences]
    values = Counter(
        feature_values(token.features).get(feature) for tokens in treebank for token in tokens if token.upos == upos
    )
    pairs = []
    for tokens in treebank:
        for at, token in enumerate(tokens):
            features = feature_values(token.features)
            if feature in features and is_at_stake(tokens, at, upos):
                others = [value for value in values.elements() if value not in (None, features[feature])]
                changed = token._replace(features=feature_text({**features, feature: rng.choice(others)}))
                pairs += sentence_of(tokens), sentence_of([*tokens[:at], changed, *tokens[at + 1 :]])
    counts = [analysis.index.violated for analysis in pgsolver.characterize(pairs, grammar)]
    return sum(new > old for old, new in zip(counts[::2], counts[1::2], strict=True)), len(pairs) // 2


def with_shuffled_children(sentences, rng):
    def shuffled(node, children):
        return Tree(node.label, rng.sample(children, len(children)), node.word, node.kind)

    return [sentence.tree.fold(shuffled) for sentence in sentences]


def with_shuffled_features(sentences, rng):
    pools = defaultdict(list)
    for sentence in sentences:
        for token in sentence.dependencies.tokens:
            pools[token.upos].append(token.features)
    for pool in pools.values():
        rng.shuffle(pool)
    return [
        sentence_of(token._replace(features=pools[token.upos].pop()) for token in sentence.dependencies.tokens)
        for sentence in sentences
    ]


def share(count, total):
    return f"{count / total:.1%} of {total:,}"


def accuracy(names):
    rows, changes = [], []
    for name in names:
        training, held_out, most = TREEBANKS[name]
        training, held_out = read(training), read(held_out)
        grammar = pgsolver.induce(training, core=True)
        scores, size = pgsolver.score(held_out, grammar), sum(grammar.counts.values())
        flagged, is_ud = scores.violating_phrases / scores.phrases, grammar.view.kind.marks_heads
        caught = None if is_ud else damage_caught(held_out, grammar)
        shuffled = pgsolver.induce(with_shuffled_children(training, random.Random(0)), core=True).counts
        orders, agreements = sum(shuffled[kind] for kind in ORDER), None
        if is_ud:
            shuffled = pgsolver.induce(with_shuffled_features(training, random.Random(0)), core=True).counts
            agreements = shuffled.get(pgsolver.PropertyType.AGREEMENT, 0)
        met = size <= most and orders <= 3 and (agreements or 0) <= 2 and flagged <= (0.03 if is_ud else 0.015)
        met &= is_ud or caught[0] >= 0.65 * caught[1]
        damage = share(*caught) if caught else ""
        shown = share(scores.violating_phrases, scores.phrases)
        rows.append((name, size, damage, shown, orders, "" if agreements is None else agreements, verdict(met)))
        for upos, feature in CHANGES.get(name, ()):
            found, total = changes_caught(held_out, grammar, upos, feature)
            changes.append((name, upos, feature, share(found, total), verdict(found >= 0.75 * total)))
    header = ("", "properties", "damage caught", "gold phrases flagged", "shuffled: order", "shuffled: agreement")
    print_table((*header, "target"), rows)
    print_table(("", "word", "feature", "changes caught", "75%"), changes)


def speed(scratch):
    train, grammar, larger = corpora() / "craft/train", scratch / "core.pg", scratch / "larger.pg"
    rounds = [
        (
            run(sys.executable, "-c", NLTK, train),
            command("induce", train, "--core", "-o", grammar),
            command("score", train, "-g", grammar),
        )
        for _ in range(2)
    ]
    nltk, induce, score = (min(runs) for runs in zip(*rounds, strict=True))
    tenfold = command("induce", *[train] * 10, "--core", "-o", larger)
    rows = [
        ("NLTK reads craft/train and lists productions", nltk, ""),
        ("`induce --core`", induce, f"6 times NLTK: {verdict(induce.cpu <= 6 * nltk.cpu)}"),
        ("`score` with it", score, f"twice NLTK: {verdict(score.cpu <= 2 * nltk.cpu)}"),
        ("`induce --core`, ten times over", tenfold, f"flat: {verdict(tenfold.megabytes < 1.25 * induce.megabytes)}"),
    ]
    print_table(("", "CPU s", "MB", "target"), [(n, f"{r.cpu:.1f}", f"{r.megabytes:.0f}", t) for n, r, t in rows])


if __name__ == "__main__":
    chosen = sys.argv[1:] or [*TREEBANKS, "speed"]
    # A child process starts with its parent's peak of memory, so speed comes before any treebank is loaded.
    if "speed" in chosen:
        with tempfile.TemporaryDirectory() as folder:
            speed(Path(folder))
    accuracy([name for name in chosen if name != "speed"])
