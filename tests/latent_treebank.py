"""A small model-written treebank, and the parts of a latent grammar over it."""

import numpy as np

from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.transforms import Binarise
from pgsolver.sources.chart.treebank import flatten
from pgsolver.sources.latent.backbone import Backbone, WordClasses
from pgsolver.sources.latent.counts import ExpectedCounts
from pgsolver.sources.latent.em import batches
from pgsolver.sources.latent.splitting import split, splittable
from pgsolver.trees.view import View

TEN = """\
(S (NP (D the) (N dog)) (VP (V saw) (NP (D a) (N cat))) (P .))
(S (NP (N dogs)) (VP (V bark)) (P .))
(S (NP (D a) (N cat)) (VP (V saw) (NP (NP (D the) (N saw)) (PP (I of) (NP (N men))))) (P .))
(S (NP (N men)) (VP (V cut) (NP (N bark)) (PP (I with) (NP (D a) (N saw)))) (P .))
(S (NP (D the) (A old) (N dog)) (VP (V sleeps)) (P .))
(S (VP (V stop)))
(S (NP (NP (N cats)) (PP (I of) (NP (N men)))) (VP (V sleep)) (P .))
(S (NP (D the) (N cat)) (VP (V saw) (NP (N dogs)) (PP (I with) (NP (D a) (N lamp)))) (P .))
(NP (D the) (A old) (A grey) (N cat))
(S (NP (N dogs)) (VP (V saw) (NP (N cats))))
"""


def trees(text=TEN):
    return [parse_brackets(line) for line in text.splitlines()]


def prepared(treebank_trees):
    """The coarse parser, the backbone and the batches."""
    treebank = flatten(treebank_trees, View(), Binarise())
    chart, derivations = ChartParser.count(treebank)
    backbone = Backbone(chart.grammar, WordClasses(chart.lexicon, len(chart.grammar.tags)))
    return chart, backbone, batches(treebank, derivations, backbone)


def random_counts(backbone, splits, seed=0):
    counts, random = ExpectedCounts.unsplit(backbone), np.random.default_rng(seed)
    for _ in range(splits):
        counts = split(counts, splittable(counts), random)
    return counts


def dense(counts, values):
    """For each rule, its rows of `values` as a tensor (parent state, left state, right state)."""
    tensors = [np.zeros(counts.states[symbols]) for symbols in counts.backbone.rules]
    for (rule, left, right), row in zip(counts.rows, values, strict=True):
        tensors[rule][:, left, right] = row[: len(tensors[rule])]
    return tensors
