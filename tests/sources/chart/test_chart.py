import random
from collections import Counter

import numpy as np
import pytest

from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.sources.chart.coarse import parse_forest
from pgsolver.sources.chart.decoding import FLOOR, Refinement, decode
from pgsolver.sources.chart.parser import LONGEST, ChartParser
from pgsolver.sources.chart.transforms import Binarise
from pgsolver.sources.chart.treebank import flatten
from pgsolver.trees.candidates import spans_of, tree_of
from tests.small_treebanks import (
    ENGLISH,
    PENN,
    assert_well_formed,
    coarse_parses,
    marginals,
    random_treebank,
    steps_of,
)

EXACT = 1e-25


def chart_of(trees):
    return ChartParser.count(flatten(trees, PENN, Binarise()))[0]


def parse(chart, text, tags=None, brackets=()):
    def analyse(forest):
        return Refinement(forest.posteriors(forest.weights))

    candidates = chart.candidates(text.split(), tags, brackets, analyse, 1e-4)
    assert_well_formed(candidates)
    return candidates


@pytest.fixture(scope="module")
def english():
    return chart_of(ENGLISH)


@pytest.fixture(scope="module", params=range(12))
def case(request):
    trees = random_treebank(request.param, 5)
    grammar, words = chart_of(trees).grammar, trees[0].words()
    weights = np.random.default_rng(request.param).uniform(0.1, 3, (len(words), len(grammar.tags)))
    return grammar, words, weights, coarse_parses(grammar, weights)


def test_posteriors_agree_with_enumeration(case):
    grammar, words, weights, parses = case
    forest = parse_forest(grammar, words, weights, EXACT)
    assert dict(zip(steps_of(forest), forest.posteriors(forest.weights), strict=True)) == pytest.approx(
        marginals(parses)
    )


@pytest.mark.parametrize("pruning", [0.003, 0.05])
def test_pruning_keeps_the_likely_edges_and_few_others(case, pruning):
    grammar, words, weights, parses = case
    exact, whole = marginals(parses), parse_forest(grammar, words, weights, EXACT)
    least = 1.01 * pruning * sum(weight for weight, _ in parses)
    for forest in (
        parse_forest(grammar, words, weights, pruning),
        whole.pruned(whole.posteriors(whole.weights), pruning),
    ):
        kept = steps_of(forest)
        assert {step for weight, steps in parses if weight > least for step in steps} <= set(kept)
        assert (forest.symbol[np.diff(forest.starts) == 0] >= grammar.first_tag).all()
        assert (np.maximum(forest.left, forest.right) < forest.parent).all()
        likeliest = np.zeros(len(forest.symbol))
        np.maximum.at(likeliest, forest.parent, [exact[step] for step in kept])
        assert all(
            exact[step] > min(pruning, best / 4) * 0.99
            for step, best in zip(kept, likeliest[forest.parent], strict=True)
        )


def test_viterbi_agrees_with_enumeration(case):
    grammar, words, weights, parses = case
    forest = parse_forest(grammar, words, weights, EXACT)
    found = set(map(steps_of(forest).__getitem__, forest.best(forest.weights)))
    assert next(weight for weight, steps in parses if set(steps) == found) == pytest.approx(max(parses)[0])


def test_brackets_leave_exactly_the_parses_that_do_not_cross_them(case):
    grammar, words, weights, parses = case
    kept = [parse for parse in parses if not any(start == 1 and end > 2 for _, start, _, end in parse[1])]
    forest = parse_forest(grammar, words, weights, EXACT, [(0, 2)])
    assert set(steps_of(forest) if forest else ()) == set(marginals(kept))


def test_a_candidate_scores_the_posterior_of_its_labelled_span(case):
    grammar, words, weights, parses = case
    expected = Counter()
    for (rule, start, _, end), posterior in marginals(parses).items():
        for height, label in enumerate(grammar.labels[rule]):
            expected[label, start, end, grammar.labels[rule][:height].count(label)] += posterior
    forest = parse_forest(grammar, words, weights, EXACT)
    spans, _ = decode(forest, Refinement(forest.posteriors(forest.weights)))
    seen, found = Counter(), {}
    for span in sorted(spans, key=lambda span: span.level):
        found[*span[:3], seen[span[:3]]] = span.score
        seen[span[:3]] += 1
    assert found == pytest.approx({key: expected[key] for key in found}, abs=0.003)
    assert {key for key, score in expected.items() if score > 2 * FLOOR and key[1:3] != (0, len(words))} <= set(found)


def test_any_chosen_tree_comes_out_whole(case):
    grammar, words, weights, _ = case
    forest = parse_forest(grammar, words, weights, EXACT)
    edges = forest.best(np.random.default_rng(0).normal(size=len(forest.rule)))
    spans, best = decode(forest, Refinement(forest.posteriors(forest.weights), edges))
    steps = sorted((steps_of(forest)[edge] for edge in edges), key=lambda step: (step[3], -step[1]))
    assert set(best) <= set(spans)
    assert [span[:3] for span in spans_of(tree_of(words, best))] == [
        (label, start, end) for rule, start, _, end in steps for label in grammar.labels[rule]
    ]


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_nothing_underflows_or_overflows(size):
    grammar = chart_of(
        [parse_brackets("(A (p x) (A (p x) (p x)))"), parse_brackets("(A (A (p x) (p x)) (p x))")]
    ).grammar
    plain, scaled = (parse_forest(grammar, ["x"] * 150, np.full((150, 1), factor), 1e-3) for factor in (1, size))
    assert len(plain.leaves) == 150
    assert scaled.posteriors(scaled.weights) == pytest.approx(plain.posteriors(plain.weights))


def test_the_same_label_twice_over_a_span_is_two_candidates(english):
    assert [span[:4] for span in parse(english, "dogs").best] == [("NNS", 0, 1, 0), ("NP", 0, 1, 1), ("NP", 0, 1, 2)]


def test_rival_labels_share_a_level():
    chart = chart_of([parse_brackets(f"(S ({label} (p x)) (q y))") for label in "AB"])
    assert {span[:4] for span in parse(chart, "x y").spans if span.label in "AB"} == {("A", 0, 1, 1), ("B", 0, 1, 1)}


def test_a_root_that_is_usually_bare_is_not_forced():
    chart = chart_of([parse_brackets("(TOP (p x) (q y))")] * 9 + [parse_brackets("(S (p x) (q y))")])
    assert [span.label for span in parse(chart, "x y").best] == ["p", "q"]


def test_given_tags_are_honoured(english):
    tags = [["DT"], ["MYSTERY"], ["VBD", "ODD"], [], ["NNS"], []]
    candidates = parse(english, "the dog dog a cat .", tags)
    offered = [
        {span.label for span in candidates.spans if span[1:4] == (start, start + 1, 0)} for start in (0, 1, 2, 4)
    ]
    assert offered == [{"DT"}, {"MYSTERY"}, {"VBD"}, {"NNS"}]


def test_a_parenthesis_meets_the_treebank(english):
    candidates = parse(english, "the saw ( tool ) broke .")
    assert english.lexicon.knows("(")
    assert tree_of(candidates.words, candidates.best).tagged()[2] == ("(", "-LRB-")


def test_an_uncovered_sentence_keeps_its_fragments_under_a_root(english):
    candidates = parse(english, ". . the dog with", [["."], ["."], ["DT"], ["NN"], ["IN"]])
    assert candidates.backed_off
    assert {("NP", 2, 4), ("S", 0, 5)} <= {span[:3] for span in candidates.best}


@pytest.mark.parametrize("seed", range(20))
def test_any_tags_and_brackets_give_a_tree(english, seed):
    generator = random.Random(seed)
    length = generator.choice([1, 2, 7, 60, LONGEST + 30])
    pool = generator.sample(english.grammar.tags, generator.randint(1, 4))
    brackets = [tuple(sorted(generator.sample(range(length + 1), 2))) for _ in range(5)]
    candidates = parse(english, "w " * length, [[generator.choice(pool)] for _ in range(length)], brackets)
    first, last = brackets[0]
    assert not any(first < start < last < end or start < first < end < last for _, start, end, *_ in candidates.spans)


def test_a_very_long_sentence_is_parsed_in_pieces(english):
    candidates = parse(english, "the dog saw a cat . " * 100)
    assert candidates.backed_off
    assert candidates.best[-1][:3] == ("S", 0, 600)
    assert sum(span.label == "NP" for span in candidates.best) >= 200
