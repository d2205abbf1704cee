"""Treebanks small enough to enumerate the parses of a sentence, for the tests of the chart sources."""

import random
from collections import Counter, defaultdict
from functools import cache

import numpy as np

from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

PENN = View(load_tagset("penn"))
ENGLISH = [
    parse_brackets(text)
    for text in (
        "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD saw) (NP (DT a) (NN cat))) (. .))",
        "(S (NP-SBJ (DT a) (NN cat)) (VP (VBD saw) (NP (DT the) (NN dog)) (PP (IN with) (NP (DT a) (NN lens)))) (. .))",
        "(S (NP-SBJ (PRP we)) (VP (VBD fed) (NP (NP (DT the) (NN cat)) (PP (IN with) (NP (NNS spots))))) (. .))",
        "(S (NP-SBJ-1 (PRP we)) (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (VBG running)))) (. .))",
        "(S (NP-SBJ (DT the) (NN saw) (-LRB- -LRB-) (NN tool) (-RRB- -RRB-)) (VP (VBD broke)) (. .))",
        "(NP (NP (NNS dogs)))",
    )
]


def random_treebank(seed, size=8):
    """Ambiguous trees over the words x and y, with unary chains, flat phrases and now and then several roots."""
    generator = random.Random(seed)

    def node(length, depth=0):
        if length == 1 and (depth > 2 or generator.random() < 0.7):
            return Tree(generator.choice("pq"), word=generator.choice("xy"))
        cuts = sorted(generator.sample(range(1, length), min(length - 1, generator.choice([0, 1, 1, 1, 2]))))
        sizes = [end - start for start, end in zip([0, *cuts], [*cuts, length], strict=True)]
        return Tree(generator.choice("AB"), [node(size, depth + 1) for size in sizes])

    def roots():
        return [node(generator.randint(2, 4))] if generator.random() < 0.9 else [node(1), node(2)]

    return [Tree("TOP", roots()) for _ in range(size)]


def coarse_parses(grammar, weights):
    """Every derivation as (weight, its (rule, start, middle, end) steps); `weights` is by word and tag."""
    by_parent = defaultdict(list)
    for rule, (parent, left, right) in enumerate(grammar.rules.tolist()):
        by_parent[parent, rule >= len(grammar.binary)].append((rule, left, right))

    @cache
    def tops(symbol, start, end):
        return [
            (grammar.probabilities[rule] * weight, ((rule, start, end, end), *steps))
            for rule, bottom, _ in by_parent[symbol, True]
            for weight, steps in bottoms(bottom, start, end)
        ]

    @cache
    def bottoms(symbol, start, end):
        if symbol >= grammar.first_tag:
            weight = weights[start, symbol - grammar.first_tag]
            return [(weight, ())] if end == start + 1 and weight else []
        return [
            (grammar.probabilities[rule] * first * second, ((rule, start, middle, end), *first_steps, *second_steps))
            for rule, left, right in by_parent[symbol, False]
            for middle in range(start + 1, end)
            for first, first_steps in tops(left, start, middle)
            for second, second_steps in tops(right, middle, end)
        ]

    return tops(grammar.root, 0, len(weights))


def steps_of(forest):
    """Each edge as a step of `coarse_parses`."""
    columns = forest.rule, forest.start[forest.parent], forest.end[forest.left], forest.end[forest.parent]
    return [tuple(row) for row in np.column_stack(columns).tolist()]


def marginals(parses):
    """The posterior of each step."""
    total = sum(weight for weight, _ in parses)
    posteriors = Counter()
    for weight, steps in parses:
        for step in steps:
            posteriors[step] += weight / total
    return posteriors


def assert_well_formed(candidates):
    """`best` is a tree of `spans` with one tag a word, and every score is a probability."""
    best, length = candidates.best, len(candidates.words)
    assert set(best) <= set(candidates.spans)
    assert sorted(span.start for span in best if not span.level) == list(range(length))
    assert len({span[1:4] for span in best}) == len(best)
    assert all(0 <= span.score <= 1 for span in candidates.spans)
    ends = [length]
    for span in sorted(best, key=lambda span: (span.start, -span.end)):
        while ends[-1] <= span.start:
            ends.pop()
        assert span.end <= ends[-1]
        ends.append(span.end)
