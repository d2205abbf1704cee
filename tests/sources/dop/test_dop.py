import json
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, islice

import numpy as np
import pytest

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.sources.chart.coarse import parse_forest
from pgsolver.sources.chart.transforms import Binarise
from pgsolver.sources.chart.treebank import flatten
from pgsolver.sources.dop.parser import DECISIONS, DopParser
from pgsolver.sources.dop.selection import RULES
from pgsolver.sources.dop.training import Settings, train
from pgsolver.sources.interface import Parameters
from pgsolver.tasks.parsing.model import load_model, save_model
from pgsolver.tasks.parsing.parse import parse
from pgsolver.tasks.parsing.train import train as train_model
from pgsolver.trees.candidates import tree_of
from pgsolver.trees.sentence import Sentence
from tests.small_treebanks import (
    ENGLISH,
    PENN,
    assert_well_formed,
    coarse_parses,
    marginals,
    random_treebank,
    steps_of,
)

EXHAUSTIVE = {"splits": "", "history": 0, "neighbours": 10**6, "pruning": 1e-7}
OPEN = None  # a place where another fragment substitutes


class Oracle:
    """DOP by its definition. A node is (chain rule, body); a body is a word, or (binary rule, node, node)."""

    def __init__(self, trees, parser, depth=12):
        self.grammar = grammar = parser.chart.grammar
        treebank = flatten(trees, PENN, Binarise())
        derivations, nodes = grammar.count(treebank)[1], []
        for left, right, word, binary, chain in zip(
            treebank.left, treebank.right, treebank.word, *derivations[:2], strict=True
        ):
            nodes.append((int(chain), treebank.words[word] if left < 0 else (int(binary), nodes[left], nodes[right])))
        bodies = [body for _, body in nodes if isinstance(body, tuple)]
        fragments = {(body[0], OPEN, OPEN) for body in bodies}
        fragments |= {self.shared(one, other, depth) for one, other in combinations(bodies, 2)} - {OPEN}
        self.counts = {
            fragment: sum(self.gaps(fragment, body) is not None for body in bodies) for fragment in fragments
        }
        self.totals = Counter()
        for fragment, count in self.counts.items():
            self.totals[grammar.rules[fragment[0], 0]] += count

    def shared(self, one, other, depth):
        if depth and isinstance(one, tuple) and isinstance(other, tuple) and one[0] == other[0]:
            return one[0], self.shared_node(one[1], other[1], depth - 1), self.shared_node(one[2], other[2], depth - 1)
        return one if depth and one == other else OPEN

    def shared_node(self, one, other, depth):
        if not depth or one[0] != other[0]:
            return OPEN
        body = self.shared(one[1], other[1], depth)
        is_identity = len(self.grammar.chains[one[0] - len(self.grammar.binary)]) == 1
        return OPEN if body is OPEN and is_identity else (one[0], body)

    def gaps(self, fragment, tree):
        """The parts of the tree under the fragment's open places, each with what stands above; None if no match."""
        if not isinstance(fragment, tuple) or not isinstance(tree, tuple) or fragment[0] != tree[0]:
            return [] if fragment == tree else None
        gaps = []
        for part, below in zip(fragment[1:], tree[1:], strict=True):
            found = [(tree, below)] if part is OPEN else self.gaps(part, below)
            if found is None:
                return None
            gaps += found
        return gaps

    def probability(self, root, emission, combine):
        """`combine` is sum for the tree's probability, max for that of its best derivation."""

        @cache
        def of(above, tree):
            if isinstance(tree, str):
                return emission(tree, self.grammar.rules[above[0], 1] - self.grammar.first_tag)
            if len(tree) == 2:
                return self.grammar.probabilities[tree[0]] * of(tree, tree[1])
            total = self.totals[self.grammar.rules[tree[0], 0]]
            matches = ((count, self.gaps(fragment, tree)) for fragment, count in self.counts.items())
            return combine(
                [count / total * np.prod([of(*gap) for gap in gaps]) for count, gaps in matches if gaps is not None]
            )

        return of(None, root)


def node_of(steps, words):
    rule, start, _, _ = next(steps)
    if len(words) == 1:
        return rule, words[0]
    binary, _, middle, _ = next(steps)
    return rule, (binary, node_of(steps, words[: middle - start]), node_of(steps, words[middle - start :]))


class Case:
    """A sentence's graph of derivations, beside the enumeration of its binarised trees."""

    def __init__(self, trees, words, depth=12):
        parser = train(trees, PENN, Settings(**EXHAUSTIVE, depth=depth))
        self.grammar, lexicon = parser.chart.grammar, parser.chart.lexicon
        weights = lexicon.weights(words, [[]] * len(words))
        self.graph = parser.fragments.derivations(
            parse_forest(self.grammar, words, weights, 1e-25), parser.pcfg, lexicon
        )
        self.parser, self.oracle, self.steps = parser, Oracle(trees, parser, depth), steps_of(self.graph.forest)

        def emission(word, tag):
            return (
                lexicon.weights([word], [[]])[0, tag]
                * lexicon.frequencies[lexicon.numbers[word]]
                / lexicon.frequencies.sum()
            )

        parses = [steps for _, steps in coarse_parses(self.grammar, weights)]
        self.sums, self.maxima = (
            [(self.oracle.probability(node_of(iter(steps), words), emission, combine), steps) for steps in parses]
            for combine in (sum, max)
        )

    def tree(self, steps):
        """Without its binarisation."""
        labels = self.grammar.labels
        return frozenset((labels[rule], start, end) for rule, start, _, end in steps if labels[rule])

    def tree_of_edges(self, edges):
        return self.tree(self.steps[edge] for edge in edges)

    def exact(self):
        probabilities, total = defaultdict(float), sum(weight for weight, _ in self.sums)
        for weight, steps in self.sums:
            probabilities[self.tree(steps)] += weight / total
        return probabilities


@pytest.fixture(scope="module", params=[(seed, depth) for seed in range(4) for depth in (1, 2, 12)], ids=str)
def case(request):
    seed, depth = request.param
    trees = random_treebank(seed, 7)
    words = max((tree.words() for tree in trees), key=lambda words: (len(words) <= 3, len(words)))
    return Case(trees + trees[:2], words, depth)


def test_the_fragments_are_the_largest_that_pairs_share_and_the_single_rules(case):
    fragments = case.parser.fragments
    binary = (fragments.rows[:, 2] >= 0) & (fragments.counts > 0)
    assert sorted(fragments.counts[binary]) == sorted(case.oracle.counts.values())


def test_posteriors_agree_with_enumeration(case):
    expected = marginals(case.sums)
    assert case.graph.posteriors == pytest.approx([expected[step] for step in case.steps])
    assert case.graph.tree_count() == len(case.sums)


def test_the_most_probable_derivation_agrees_with_enumeration(case):
    found = {case.steps[edge] for edge in case.graph.most_probable_derivation()}
    assert next(weight for weight, steps in case.maxima if set(steps) == found) == pytest.approx(max(case.maxima)[0])


def test_sampled_frequencies_match_the_exact_probabilities(case):
    size, trees, exact = 10_000, {}, case.exact()
    counts = Counter(islice(case.graph.samples(0, trees), size))
    sampled = {case.tree_of_edges(trees[key]): count for key, count in counts.items()}
    assert len(sampled) == len(counts)
    assert set(sampled) <= set(exact)
    for tree, probability in exact.items():
        assert abs(sampled.get(tree, 0) - size * probability) <= 4.5 * (size * probability) ** 0.5 + 2


@pytest.fixture(scope="module")
def divided():
    """The left-branching tree has the one best derivation; the right-branching one has many good ones."""
    texts = 3 * ["(S (A (p a) (q b)) (r c))"]
    texts += 2 * ["(S (p a) (B (q b) (r z)))", "(S (p a) (B (q y) (r c)))", "(S (p x) (B (q b) (r c)))"]
    return Case(list(map(parse_brackets, texts)), ["a", "b", "c"])


def labels(candidates):
    return {span.label for span in candidates.best}


def test_the_best_derivation_and_the_best_parse_can_differ(divided):
    exact = divided.exact()
    assert (("A",), 0, 2) in divided.tree(max(divided.maxima)[1])
    assert (("B",), 1, 3) in max(exact, key=exact.get)
    assert "A" in labels(divided.parser.viterbi(["a", "b", "c"]))
    assert "B" in labels(divided.parser.tuned(theta=1.1, confidence=0.999).candidates(["a", "b", "c"]))


@pytest.mark.parametrize("rule", RULES)
def test_the_best_parse_is_selected_as_often_as_promised(divided, rule):
    first, second = sorted(divided.exact().values(), reverse=True)[:2]
    parser = divided.parser.tuned(rule=rule, theta=first / second, confidence=0.85)
    found = [parser.tuned(seed=seed).candidates(["a", "b", "c"]) for seed in range(400)]
    assert all(dict(candidates.notes)["confident"] for candidates in found)
    assert 0.85 - 0.04 <= np.mean(["B" in labels(candidates) for candidates in found]) < 1


def test_a_limit_on_samples_is_reported(divided):
    notes = divided.parser.tuned(theta=1.01, samples=20).candidates(["a", "b", "c"]).notes
    assert notes == (("samples", 20), ("confident", False))


@pytest.fixture(scope="module")
def english():
    return train(ENGLISH * 2, PENN, Settings(min_state=1))


@pytest.mark.parametrize("rule", DECISIONS)
def test_the_training_trees_come_back_and_any_words_get_a_tree(english, rule):
    parser = english.tuned(rule=rule, samples=300)
    for tree in ENGLISH:
        assert tree_of(tree.words(), parser.candidates(tree.words()).best) == PENN.tree(tree)
    for text in ("zebra", ". . with", "the dog saw a cat . " * 40):
        assert_well_formed(parser.candidates(text.split()))


def test_tags_and_brackets_restrict_the_parse(english):
    words = ["we", "saw", "the", "cat", "with", "a", "lens", "."]
    candidates = english.candidates(words, [[]] * 6 + [["NN"], []], brackets=[(2, 7)])
    assert ("NP", 2, 7) in {span[:3] for span in candidates.best}


def test_parameters_give_the_same_parser_and_are_checked(english):
    values, arrays = english.parameters()
    words = ["a", "dog", "fed", "the", "zebra", "."]
    loaded = DopParser.from_parameters(Parameters(json.loads(json.dumps(values)), arrays))
    assert loaded.candidates(words) == english.candidates(words)
    damaged = arrays["fragments"].copy()
    damaged[1, 0] = 10**6
    with pytest.raises(ValueError, match="out of range"):
        DopParser.from_parameters(Parameters(values, arrays | {"fragments": damaged}))


@pytest.mark.parametrize("text", ["(NN dog)", "(NP (NN dog) (NN dog))"])
def test_the_smallest_treebanks_parse_anything(text):
    parser = train([parse_brackets(text)], PENN, Settings())
    for length in (1, 2, 5):
        assert_well_formed(parser.candidates(["cat"] * length))


@pytest.mark.parametrize(("settings", "message"), [({"rule": "bkts"}, "did you mean"), ({"theta": 1}, "theta must be")])
def test_bad_settings_are_explained(settings, message):
    with pytest.raises(PgsolverError, match=message):
        Settings(**settings)


def test_training_and_parsing_through_a_model_file(tmp_path):
    save_model(train_model([Sentence(tree) for tree in ENGLISH * 2], source="dop"), tmp_path / "dop.pgm")
    (result,) = parse("The dog saw a cat.", load_model(tmp_path / "dop.pgm"), settings={"rule": "bks", "theta": 3})
    assert [child.label for child in result.tree.children[0].children] == ["NP", "VP", "."]
    assert result.notes["confident"]
    assert result.notes["samples"] > 0
