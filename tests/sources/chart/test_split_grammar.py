from collections import Counter, defaultdict
from functools import cache

import numpy as np
import pytest

from pgsolver.sources.chart.coarse import parse_forest
from pgsolver.sources.chart.parser import ChartParser
from pgsolver.sources.chart.split_grammar import SplitGrammar, count, split_states
from pgsolver.sources.chart.splits import annotation
from pgsolver.sources.chart.treebank import flatten
from tests.small_treebanks import PENN, coarse_parses, marginals, random_treebank, steps_of

SPLITS = ["parent", "tag-parent", "unary"]


class Oracle:
    """The smoothed grammar by its definition, in dictionaries, scoring one coarse derivation at a time."""

    def __init__(self, treebank, derivations, smoothing, min_count):
        self.smoothing, self.min_count = smoothing, min_count
        self.rules, self.words = defaultdict(Counter), Counter()
        self.symbol = [state.symbol for state in treebank.states]
        top, bottom = treebank.top.tolist(), treebank.bottom.tolist()
        for node, (left, right) in enumerate(zip(treebank.left, treebank.right, strict=True)):
            self.rules["top", top[node]][derivations.chain_rule[node], (bottom[node],)] += 1
            if left < 0:
                self.words[bottom[node], treebank.words[treebank.word[node]]] += 1
            else:
                self.rules["bottom", bottom[node]][derivations.binary_rule[node], (top[left], top[right])] += 1
        self.root = top[-1]

    @cache  # noqa: B019
    def expansions(self, layer, state):
        """(coarse rule, child states, probability), the state's own rules and the pooled ones apart."""
        own, pooled = self.rules[layer, state], Counter()
        for (other_layer, other), rules in self.rules.items():
            if other_layer == layer and self.symbol[other] == self.symbol[state]:
                pooled += rules
        kept = {rule: times for rule, times in own.items() if times >= self.min_count}
        escapes = self.smoothing * len(kept) + own.total() - sum(kept.values())
        total = escapes + sum(kept.values())
        backed_off = [(*rule, escapes / total * times / pooled.total()) for rule, times in pooled.items()]
        return [(*rule, times / total) for rule, times in kept.items()] + backed_off

    def emission(self, state, word):
        def total(of):
            return sum(
                of(*key) * times for key, times in self.words.items() if self.symbol[key[0]] == self.symbol[state]
            )

        frequency = Counter()
        for (_, other), times in self.words.items():
            frequency[other] += times
        novel = total(lambda s, w: (s == state) / frequency[w]) / total(lambda s, w: 1 / frequency[w])
        prior = total(lambda s, w: s == state) / total(lambda s, w: 1)
        return (self.words[state, word] + novel) / (total(lambda s, w: w == word) + 1) / prior

    def weight(self, steps, words, combine):
        spans = {(start, end, middle == end): (rule, middle) for rule, start, middle, end in steps}

        @cache
        def below(layer, state, start, end):
            if layer == "bottom" and end == start + 1:
                return self.emission(state, words[start])
            wanted, middle = spans[start, end, layer == "top"]
            weights = [0.0]
            for rule, children, probability in self.expansions(layer, state):
                if rule == wanted and layer == "top":
                    weights.append(probability * below("bottom", children[0], start, end))
                elif rule == wanted:
                    left, right = below("top", children[0], start, middle), below("top", children[1], middle, end)
                    weights.append(probability * left * right)
            return combine(weights)

        return below("top", self.root, 0, len(words))


@pytest.mark.parametrize(("smoothing", "min_count"), [(0, 1), (0.5, 1), (0.5, 2)])
@pytest.mark.parametrize("seed", range(6))
def test_posteriors_and_viterbi_agree_with_enumeration(seed, smoothing, min_count):
    trees = random_treebank(seed, 6)
    treebank = flatten(trees, PENN, annotation(SPLITS))
    chart, derivations = ChartParser.count(treebank)
    grammar = SplitGrammar(
        count(treebank, derivations, split_states(treebank, chart.grammar, SPLITS, 1)), chart, smoothing, min_count
    )
    words = max((tree.words() for tree in trees), key=lambda words: (len(words) <= 3, len(words)))
    weights = np.ones((len(words), len(chart.grammar.tags)))
    forest = parse_forest(chart.grammar, words, weights, 1e-25)
    steps = steps_of(forest)
    bonus = np.random.default_rng(seed).normal(size=len(steps))
    oracle = Oracle(treebank, derivations, smoothing, min_count)

    def weighted(combine):
        return [
            (oracle.weight(own, words, combine) * np.exp(sum(bonus[steps.index(step)] for step in own)), own)
            for _, own in coarse_parses(chart.grammar, weights)
        ]

    expected = marginals(weighted(sum))
    assert grammar.posteriors(forest, bonus) == pytest.approx([expected[step] for step in steps], abs=1e-4)
    best = {frozenset(own): weight for weight, own in weighted(max)}
    found = frozenset(steps[edge] for edge in grammar.viterbi(forest, bonus))
    assert best[found] == pytest.approx(max(best.values()), rel=1e-5)


def test_rare_marks_share_a_state():
    treebank = flatten(random_treebank(0, 30), PENN, annotation(SPLITS))
    chart, _ = ChartParser.count(treebank)
    every, some, none = (split_states(treebank, chart.grammar, SPLITS, least).sizes for least in (1, 8, 1000))
    assert every.sum() > some.sum() > none.sum()
    assert none.max() == 1
