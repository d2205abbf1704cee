from collections import Counter

import numpy as np
import pytest

from pgsolver.sources.chart.coarse import parse_forest
from pgsolver.sources.latent.product import LatentGrammar, Opinions, edge_posteriors, pool
from tests.latent_treebank import dense, prepared, random_counts, trees

SENTENCES = ["stop", "dogs saw bark", "men saw the saw of cats with Bark ."]


def derivations(counts, latent, words, weights):
    """Every tree of the grammar over the words, as (its (start, end, rule)s, its probability)."""
    backbone, tensors = counts.backbone, dense(counts, latent.rules.probabilities)
    grammar = backbone.grammar
    tops = {}
    for width in range(1, len(words) + 1):
        for start in range(len(words) - width + 1):
            end, bottoms = start + width, []
            for tag in np.flatnonzero(weights[start]) if width == 1 else ():
                [row] = backbone.classes.find(words, np.array([start]), np.array([tag]))
                symbol = grammar.first_tag + tag
                bottoms.append(
                    (symbol, [], weights[start, tag] * latent.emissions[row, : counts.states[symbol]].astype(float))
                )
            for middle in range(start + 1, end):
                for rule, (parent, left, right) in enumerate(grammar.binary):
                    bottoms += [
                        (parent, [(start, end, rule), *first, *second], tensors[rule] @ after @ before)
                        for first, before in tops.get((start, middle, left), ())
                        for second, after in tops.get((middle, end, right), ())
                    ]
            for symbol, used, scores in bottoms:
                for rule, chain in enumerate(grammar.chains, len(grammar.binary)):
                    if chain[0] == symbol:
                        above = scores if len(chain) == 1 else tensors[rule][:, :, 0] @ scores
                        tops.setdefault((start, end, chain[-1]), []).append(([(start, end, rule), *used], above))
    return [(used, scores[0]) for used, scores in tops[0, len(words), grammar.root]]


def setting(sentence):
    chart, backbone, _ = prepared(trees())
    words = sentence.split()
    weights = chart.lexicon.weights(words, [()] * len(words))
    return backbone, words, weights, parse_forest(chart.grammar, words, weights, 1e-25)


@pytest.mark.parametrize("splits", [0, 1, 5])
@pytest.mark.parametrize("sentence", SENTENCES)
def test_posteriors_match_enumeration(sentence, splits):
    backbone, words, weights, forest = setting(sentence)
    counts = random_counts(backbone, splits)
    latent = LatentGrammar.of(counts)
    enumerated = derivations(counts, latent, words, weights)
    assert len(enumerated) > 1 or len(words) == 1
    total = sum(probability for _, probability in enumerated)
    expected, found = Counter(), Counter()
    for used, probability in enumerated:
        for place in used:
            expected[place] += probability / total
    [posteriors] = edge_posteriors(forest, backbone, [latent])
    for item, rule, posterior in zip(forest.parent, forest.rule, posteriors, strict=True):
        found[forest.start[item], forest.end[item], rule] += posterior
    assert dict(found) == pytest.approx(dict(expected), abs=1e-5)


def test_pooling_gives_each_word_one_tag_and_lies_between_the_grammars():
    backbone, words, _, forest = setting(SENTENCES[-1])
    grammars = [LatentGrammar.of(random_counts(backbone, 1, seed)) for seed in range(2)]
    posteriors = edge_posteriors(forest, backbone, grammars)
    smaller = forest.pruned(posteriors[1], 1e-6)
    assert len(smaller.rule) < len(forest.rule)
    second = Opinions(smaller, edge_posteriors(smaller, backbone, grammars[1:]))
    pooled = pool(forest, [Opinions(forest, posteriors[:1]), second])
    over_tag = (forest.right < 0) & np.isin(forest.left, forest.leaves)
    np.testing.assert_allclose(np.bincount(forest.start[forest.left[over_tag]], pooled[over_tag]), [1] * len(words))
    shown = over_tag | forest.grammar.has_phrases[forest.rule]
    assert not pooled[~shown].any()
    assert (pooled > posteriors.min(axis=0) - 0.05)[shown].all()
    assert (pooled < posteriors.max(axis=0) + 0.05)[shown].all()
