import math
import random
from collections import Counter, defaultdict

import numpy as np
import pytest

from pgsolver.errors import PgsolverError
from pgsolver.plausibility.context import LINK, MOST_BLANKS, PAIR, PHRASE, TRIPLE, WORD, Schema
from pgsolver.plausibility.learned.description import Describer, vocabulary
from pgsolver.plausibility.learned.lattice import LONGEST, WIDEST, Lattice
from pgsolver.plausibility.learned.support import supports
from pgsolver.plausibility.learned.table import MOST_SCHEMAS, Matcher, Table
from pgsolver.plausibility.learned.weights import LearnedWeights
from pgsolver.plausibility.templates import CALIBRATION, SCHEMAS
from pgsolver.solver.objective import Objective
from pgsolver.solver.parse import choose_trees
from pgsolver.sources.interface import Parameters
from pgsolver.trees.best_tree import THRESHOLD, best_tree
from pgsolver.trees.candidates import Candidate, Candidates, phrases_of, spans_of
from tests.learned_trees import all_trees, meal, random_candidates
from tests.small_treebanks import PENN

SEEDS = range(80)
# None of these asks for a head or a neighbour's tag, which a lattice takes from the likeliest analysis.
EXACT = [
    Schema("tagging", WORD, "{phrase.head.word} is {phrase.label}"),
    Schema("extent", PHRASE, "{phrase.label} of {phrase.length} after {phrase.before.word}"),
    Schema("position", LINK, "{phrase.label} has {child.label} as {rank}"),
    Schema("succession", PAIR, "in {phrase.label}, {child.label} follows {previous.label}"),
    Schema("succession", TRIPLE, "{phrase.label} has {earlier.label}, {previous.label} and {child.label}"),
]


def weighted(candidates, schemas=EXACT):
    """A random weight for every property that can hold among the candidates."""
    labels = {span.label for span in candidates.spans}
    describer = Describer(vocabulary(Counter(candidates.words * 3), labels, False), PENN.tagset, False)
    lattice = Lattice.of(candidates.spans, candidates.best)
    keys = np.unique(Matcher.of(schemas).match(lattice, describer.describe(candidates.words, lattice))[0])
    generator = np.random.default_rng(0)
    steps = generator.integers(1, 100, len(keys)) * generator.choice([-1, 1], len(keys))
    return LearnedWeights(describer, schemas, keys, steps)


def distribution(candidates, weights):
    """Each tree's probability, from the properties that `why` would name in it."""
    odds = {}
    for tree in all_trees(candidates):
        source = sum(math.log(span.score / (1 - span.score)) for span in tree) / 2
        odds[tree] = math.exp(source + sum(each.weight for each in weights.statements(candidates.words, tree)))
    return {tree: value / sum(odds.values()) for tree, value in odds.items()}


def certain(tree):
    spans = tuple(spans_of(tree))
    return Candidates(tuple(tree.words()), spans, spans)


@pytest.mark.parametrize("seed", SEEDS)
def test_probabilities_and_the_solvers_choice_match_enumeration(seed):
    candidates = random_candidates(seed)
    weights = weighted(candidates)
    trees = distribution(candidates, weights)
    expected = {span[:4]: sum(chance for tree, chance in trees.items() if span in tree) for span in candidates.spans}
    spans = weights.reweigh(candidates).spans
    assert {span[:4]: span.score for span in spans} == pytest.approx(expected, abs=1e-6)
    best = max(sum(expected[span[:4]] - THRESHOLD * (span.level > 0) for span in tree) for tree in trees)
    choice = choose_trees(spans, Objective(), count=2)
    assert choice.proved
    assert choice.solutions[0].score == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_support_matches_enumeration(seed):
    drawn = random_candidates(seed)
    spans = tuple({(span[:3], span.level > 0): span for span in drawn.spans}.values())  # a label once over a span
    candidates = Candidates(drawn.words, spans, best_tree(spans))
    weights = weighted(candidates)
    trees = distribution(candidates, weights)
    brackets, branchings = defaultdict(float), defaultdict(float)
    for tree, chance in trees.items():
        for phrase, children in phrases_of(tree):
            brackets[phrase] += chance
            branchings[phrase, *children] += chance
    lattice = Lattice.of(spans, candidates.best)
    posteriors = lattice.posteriors(weights.of_parts(candidates.words, lattice))
    for tree in trees:
        found = supports(lattice, posteriors, tree)
        for phrase, children in phrases_of(tree):
            assert found[phrase] == pytest.approx((brackets[phrase], branchings[phrase, *children]), abs=1e-6)


def test_what_the_candidates_lack_has_no_support():
    offered = certain(meal("we", "ate", "pies", "forks"))
    lattice = Lattice.of(offered.spans, offered.best)
    posteriors = lattice.posteriors(np.zeros(len(lattice.kinds)))
    found = supports(lattice, posteriors, spans_of(meal("we", "ate", "pies", "forks", on_verb=False)))
    assert {span[:3]: support for span, support in found.items() if support != (1, 1)} == {
        ("NP", 2, 5): (0, 0),
        ("VP", 1, 5): (1, 0),
    }


def test_the_sources_own_tree_survives_pruning_and_the_lattice_stays_small():
    generator = random.Random(0)
    tags = [Candidate(f"t{n}", at, at + 1, 0, generator.random() / 2) for at in range(10) for n in range(30)]
    own = [Candidate("rare", at, at + 1, 0, 1e-6) for at in range(10)] + [Candidate("S", 0, 10, 1, 1e-6)]
    likely = Candidate("NP", 0, 10, 1, 0.9)
    lattice = Lattice.of([*tags, *own, likely], own)
    assert np.count_nonzero(lattice.kinds == TRIPLE) <= 10 * WIDEST**3
    assert supports(lattice, lattice.posteriors(np.zeros(len(lattice.kinds))), own)[own[-1]].children > 0


def test_a_source_that_leaves_the_root_bare_is_followed():
    tags = Candidate("p", 0, 1, 0, 0.9), Candidate("q", 1, 2, 0, 0.9)
    candidates = Candidates(("x", "y"), (*tags, Candidate("A", 0, 2, 1, 0.001)), tags)
    assert weighted(candidates).reweigh(candidates).best == tuple(tag._replace(score=1.0) for tag in tags)


def test_statements_name_heads_objects_sides_and_likeness():
    candidates = certain(meal("we", "ate", "pies", "forks"))
    said = {each.statement for each in weighted(candidates, SCHEMAS).statements(candidates.words, candidates.best)}
    assert said >= {
        "“ate” takes “with” governing “forks”",
        "VP of “ate” has NP and then PP",
        "S of “ate” has NP before its head",
        "VP has PP as the last child, 1 word after its head",
        "NP stands between nothing and VBD",
        "the head of VP and what is governed in its PP after its head are alike in shape",
    }
    assert not any("odds" in statement for statement in said)


def test_every_schema_fits_a_key_and_reads_differently():
    assert len({(schema.type, schema.wording) for schema in SCHEMAS}) == len(SCHEMAS) <= MOST_SCHEMAS
    assert max(len(schema.blanks) for schema in SCHEMAS) == MOST_BLANKS


def test_a_very_long_sentence_keeps_its_sources_probabilities():
    tags = tuple(Candidate("p", at, at + 1, 0, 0.7) for at in range(LONGEST + 1))
    candidates = Candidates(("x",) * len(tags), tags, tags)
    assert weighted(random_candidates(1)).reweigh(candidates) == candidates


def test_the_table_agrees_with_a_dictionary_and_takes_no_more_than_its_room():
    keys = np.unique(np.random.default_rng(0).integers(1, 1 << 62, 700))
    table = Table(511)
    places = table.add(keys)
    assert len(set(places[:511].tolist()) - {0}) == 511
    assert not places[511:].any()
    assert (table.places(keys) == places).all()


def test_weights_are_stored_exactly():
    candidates = random_candidates(5)
    weights = weighted(candidates, SCHEMAS)
    again = LearnedWeights.from_parameters(weights.parameters(), PENN.tagset)
    assert again.reweigh(candidates) == weights.reweigh(candidates) != candidates


def test_without_calibration_only_the_named_properties_are_left():
    candidates = random_candidates(5)
    weights = weighted(candidates, [*EXACT, Schema(CALIBRATION, WORD, "{phrase.odds}")])
    trees = distribution(candidates, weights)
    expected = {span[:4]: sum(chance for tree, chance in trees.items() if span in tree) for span in candidates.spans}
    assert len(weights.uncalibrated()) < len(weights)
    assert {span[:4]: span.score for span in weights.uncalibrated().reweigh(candidates).spans} == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    "damage",
    [
        {"schemas": [["x", 9, "{phrase.label}"]] * len(EXACT)},
        {"schemas": [["x", 0, "{phrase.colour}"]] * len(EXACT)},
        {"schemas": [list(EXACT[0])]},
        {"schemas": []},
        {"values": ["a"]},
    ],
)
def test_damaged_weights_are_refused(damage):
    values, arrays = weighted(random_candidates(5)).parameters()
    with pytest.raises((ValueError, LookupError)):
        LearnedWeights.from_parameters(Parameters(values | damage, arrays), PENN.tagset)


def test_a_newer_format_is_refused():
    values, arrays = weighted(random_candidates(5)).parameters()
    with pytest.raises(PgsolverError, match="upgrade"):
        LearnedWeights.from_parameters(Parameters(values | {"format": 2}, arrays), PENN.tagset)
