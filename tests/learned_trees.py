"""Candidates few enough to enumerate their trees, and a treebank whose attachments only the words decide."""

import random
from itertools import combinations, product

from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, Candidates, bottom_up

TOOLS, FOODS = ("forks", "spoons", "sticks"), ("herbs", "nuts", "beans")


def random_candidates(seed):
    """No place is nearly sure to be filled and no candidate is very unlikely, so pruning drops no tree."""
    generator = random.Random(seed)
    length = generator.randint(1, 4)
    tags = [(tag, at, at + 1, 0) for at in range(length) for tag in generator.sample("pq", generator.randint(1, 2))]
    spans = combinations(range(length + 1), 2)
    offers = [(label, start, end, level) for start, end in spans for label in "AB" for level in (1, 2)]
    chosen = generator.sample(offers, generator.randint(0, 4))
    spans = tuple(Candidate(*each, generator.uniform(0.3, 0.35)) for each in tags + chosen)
    return Candidates(tuple(generator.choices("xy", k=length)), spans, best_tree(spans))


def all_trees(candidates):
    length = len(candidates.words)
    phrases = [span for span in candidates.spans if span.level]
    tags = [[span for span in candidates.spans if span[1:4] == (at, at + 1, 0)] for at in range(length)]
    roots = {span for span in phrases if span.span == (0, length)}
    for size in range(len(phrases) + 1):
        for chosen in combinations(phrases, size):
            clash = any(
                a[1:4] == b[1:4] or a.start < b.start < a.end < b.end or b.start < a.start < b.end < a.end
                for a, b in combinations(chosen, 2)
            )
            if not clash and (not roots or roots & set(chosen)):
                yield from (tuple(sorted((*chosen, *tagging), key=bottom_up)) for tagging in product(*tags))


def meal(subject, verb, dish, noun, on_verb=None):
    """By default, a tool goes with the verb and a food with the dish."""
    eaten, pp = f"(NP (NNS {dish}))", f"(PP (IN with) (NP (NNS {noun})))"
    rest = f"{eaten} {pp}" if (noun in TOOLS if on_verb is None else on_verb) else f"(NP {eaten} {pp})"
    return parse_brackets(f"(TOP (S (NP (PRP {subject})) (VP (VBD {verb}) {rest}) (. .)))")


def meals():
    trees = [meal(*words) for words in product(("we", "they"), ("ate", "took"), ("soups", "pies"), TOOLS + FOODS)] * 2
    random.Random(0).shuffle(trees)
    return trees
