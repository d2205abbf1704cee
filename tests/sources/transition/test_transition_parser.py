import json
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given

import pgsolver
from pgsolver.errors import PgsolverError, PgsolverWarning
from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.sources.interface import Parameters
from pgsolver.sources.transition import beam
from pgsolver.sources.transition.actions import Actions
from pgsolver.sources.transition.classifier import inventory
from pgsolver.sources.transition.conversion import to_transitions
from pgsolver.sources.transition.features import compile_templates, encode_words
from pgsolver.sources.transition.parser import TransitionParser
from pgsolver.sources.transition.system import Configuration
from pgsolver.sources.transition.training import Settings, train
from pgsolver.sources.transition.weights import GrowingTable, Table
from pgsolver.trees.dependencies import DependencyTree, Token, find_cycle, non_projective
from tests.random_dependencies import dependency_trees, tree_with
from tests.scoring import parse_conllu, score_attachments

# Each word is a tag, a head and a relation. In the last two, an arc to the left and one to the right cross the verb.
PATTERNS = [
    "DET 2 det, NOUN 3 nsubj, VERB 0 root",
    "DET 2 det, NOUN 3 nsubj, VERB 0 root, DET 5 det, NOUN 3 obj, ADJ 5 amod",
    "NOUN 2 nsubj, VERB 0 root, ADP 4 case, NOUN 2 obl",
    "NOUN 3 nsubj, PRON 5 nmod, VERB 0 root, DET 5 det, NOUN 3 obj",
    "PROPN 2 nsubj, VERB 0 root, NUM 1 nummod",
]


def corpus(size, seed):
    rng = random.Random(seed)
    return [
        DependencyTree(
            tuple(
                Token(f"{tag}{rng.randrange(500)}", upos=tag, head=int(head), relation=relation)
                for tag, head, relation in map(str.split, PATTERNS[index % len(PATTERNS)].split(","))
            )
        )
        for index in range(size)
    ]


def unparsed(tree):
    return tree.with_arcs([None] * len(tree.tokens), ["_"] * len(tree.tokens))


def is_complete(tree):
    return tree.is_parsed and tree.heads.count(0) == 1 and not find_cycle(tree.heads)


@pytest.fixture(scope="module")
def parser():
    return train(corpus(60, 0), Settings(epochs=4))


@pytest.fixture(scope="module")
def oracle():
    return train(corpus(10, 0), Settings(oracle=8))


def test_crossing_arcs_are_learned(parser):
    gold = corpus(10, 1)
    assert sum(bool(non_projective(tree.heads)) for tree in gold) == 4
    assert [parser.parse(unparsed(tree)) for tree in gold] == gold


def test_any_tags_get_complete_trees(parser, oracle):
    rng = random.Random(0)
    tags = ["DET", "NOUN", "VERB", "PRON", "PROPN", "NUM", "unheard"]
    for size in [*range(1, 30), 2000]:
        sentence = DependencyTree(tuple(Token("w", upos=rng.choice(tags)) for _ in range(size)))
        found = [tree for each in (parser, oracle) for tree, _ in each.candidates(sentence, 5)]
        assert all(map(is_complete, [*found, parser.parse(sentence)]))


def test_the_k_best_differ_and_come_in_order(parser):
    gold = corpus(2, 1)[1]
    trees, probabilities = zip(*parser.candidates(unparsed(gold), 20), strict=True)
    assert len(set(trees)) == 20
    assert trees[0] == gold
    assert list(probabilities) == sorted(probabilities, reverse=True)
    assert 0.5 < sum(probabilities) <= 1 + 1e-9


def test_words_without_tags_are_reported_once_by_a_parser_that_cannot_tag(parser):
    fresh, sentence = TransitionParser(parser.tuned(beam=3).guide, "root"), DependencyTree((Token("a"), Token("b")))
    with pytest.warns(PgsolverWarning, match="no part of speech") as caught:
        assert all(is_complete(fresh.parse(sentence)) for _ in range(2))
    assert (len(caught), fresh.guide.width) == (1, 3)


def test_other_columns_and_lines_are_kept(parser):
    text = "# a\n1-2\tab" + "\t_" * 8 + "\n1\ta\tl\tNOUN\tN\tA=B\t{}\t3:x\tm\n2\tb\t_\tVERB\t_\t_\t{}\t_\t_\n\n"
    (sentence,) = parse_conllu(text.format("_\t_", "_\t_"))
    assert to_conllu(parser.parse(sentence)) == text.format("2\tnsubj", "0\troot")
    assert parser.parse(DependencyTree(())) == DependencyTree(())


@given(dependency_trees(10))
def test_actions_stand_for_their_transitions(tree):
    transitions = to_transitions(tree)
    actions = Actions.observed_in([transitions])
    encoded = actions.encode(transitions).tolist()
    assert len(encoded) == 2 * len(tree.tokens)
    assert actions.replay(encoded).arcs == Configuration(len(tree.tokens), transitions).arcs


def test_a_wide_beam_finds_every_tree_once_with_its_score():
    """Against enumeration, and against sums of weights kept in a dictionary."""
    actions, size, width = Actions(["a", "b"], [()], 2), 4, 400
    words, templates = encode_words(tree_with([0] * size).tokens), compile_templates()[0][::9].copy()

    def run(table):
        states, totals, _ = beam.search(words, templates, table, inventory(actions), beam.Beam(width, np.inf))
        for rank in range(np.isfinite(totals[-1]).sum()):
            visited, taken = beam.derivation(states, 2 * size * (width + 1) + rank, 2 * size)
            yield beam.feature_keys(states, visited, words, templates), taken.tolist(), totals[-1, rank]

    table, rng = GrowingTable(np.ones(len(actions) + 3)), np.random.default_rng(0)
    keys = np.unique(np.concatenate([keys for keys, _, _ in run(table.table)]))
    pairs = [pair for pair in product(keys.tolist(), range(len(actions) + 3)) if rng.random() < 0.6]
    gradients = rng.normal(size=len(pairs))
    table.learn(np.array([key for key, _ in pairs], np.uint32), np.array([each for _, each in pairs]), gradients, 0)
    weights = dict(zip(pairs, gradients / np.sqrt(1 + gradients**2), strict=True))
    found, scores = [], []
    for keys, taken, total in run(Table.of(table.averaged(1, 0))):
        classes = [(action, len(actions) + (action + 1) // 2) for action in taken]
        steps = zip(keys.tolist(), classes, strict=True)
        assert total == pytest.approx(sum(weights.get(pair, 0) for step in steps for pair in product(*step)), abs=0.02)
        found.append(tuple(map(tuple, actions.replay(taken).attachments())))
        scores.append(total)
    assert scores == sorted(scores, reverse=True)
    assert sorted(found) == sorted(
        (heads, relations)
        for heads in product(range(size + 1), repeat=size)
        if heads.count(0) == 1 and not find_cycle(heads) and not non_projective(heads)
        for relations in product(*["ab" if head else [""] for head in heads])
    )


def test_weights_are_averaged_over_time():
    table = GrowingTable(np.array([1.0, 2.0]))
    for date in (1, 3):
        table.learn(np.array([7], np.uint32), np.array([1]), np.array([1.0]), date)
    assert table.averaged(4, 0).values == pytest.approx([2 / 2**0.5 * 3 / 4 + 2 / 3**0.5 / 4], abs=1e-3)
    assert not len(table.averaged(4, 2).keys)


@pytest.mark.parametrize("number", range(1, 9))
def test_each_oracle_sees_what_the_paper_gives_it(number):
    verb = Token("v", upos="VERB", features="VerbForm=Inf", head=0, relation="root")
    gold = DependencyTree((Token("n", upos="NOUN", head=2, relation="obl:arg"), verb))
    parser = train([gold], Settings(oracle=number))
    assert {len(vector) for vector in parser.guide.transitions} == {8 if number > 4 else 6}
    assert parser.parse(gold).tokens[0].relation == ("obl" if number % 2 else "obl:arg")
    finite = DependencyTree((gold.tokens[0], verb._replace(features="VerbForm=Fin")))
    assert (parser.parse(finite).heads == gold.heads) == (number in (1, 2, 5, 6))


def test_an_oracle_learns_crossing_arcs():
    (gold,) = corpus(4, 0)[3:]
    assert train([gold], Settings(oracle=6)).parse(unparsed(gold)) == gold


def test_parameters_give_the_same_parser(parser, oracle):
    for each in (parser, oracle):
        values, arrays = each.parameters()
        loaded = TransitionParser.from_parameters(Parameters(json.loads(json.dumps(values)), arrays))
        assert all(loaded.candidates(tree, 3) == each.candidates(tree, 3) for tree in corpus(5, 2))


def test_damaged_and_newer_models_are_refused(parser):
    values, arrays = parser.parameters()
    for name, array in [("classes", np.full_like(arrays["classes"], 250)), ("counts", arrays["counts"] + 1)]:
        with pytest.raises(PgsolverError, match="do not fit together"):
            TransitionParser.from_parameters(Parameters(values, {**arrays, name: array}))
    with pytest.raises(PgsolverError, match="has version 3"):
        TransitionParser.from_parameters(Parameters({**values, "version": 3}, arrays))


def test_training_repeats_exactly(parser):
    again = train(corpus(60, 0), Settings(epochs=4)).parameters().arrays
    assert all(np.array_equal(again[name], array) for name, array in parser.parameters().arrays.items())


@pytest.mark.parametrize(
    ("heads", "message"),
    [([4, 5, 0, 3, 3], "first-available pairing"), ([0, 0], "several roots"), ([None], "not parsed")],
)
def test_trees_that_are_not_learned_as_they_stand_are_reported(heads, message):
    with pytest.warns(PgsolverWarning, match=f"1 of 2 sentences .*{message}.*: 2$"):
        parser = train([tree_with([0]), tree_with(heads)], Settings(epochs=1))
    assert is_complete(parser.parse(tree_with([None] * 3)))


def test_bad_requests_are_refused(parser):
    with pytest.raises(PgsolverError, match="no dependency tree"):
        train([], Settings())
    with pytest.raises(PgsolverError, match="oracle must be from 0 to 8"):
        Settings(oracle=9)
    with pytest.raises(PgsolverError, match="1 or more"):
        parser.candidates(tree_with([0]), 0)


def test_a_model_file_parses_conllu(tmp_path):
    path, gold = tmp_path / "trees.conllu", corpus(60, 0)
    path.write_text("".join(map(to_conllu, gold)))
    pgsolver.save_model(pgsolver.train(path, source="transition", settings={"epochs": 4}), tmp_path / "model")
    assert pgsolver.load_model(tmp_path / "model").parser.parse(unparsed(gold[3])) == gold[3]


def test_real_arabic_is_learned(corpora):
    training, gold = (
        parse_conllu((corpora / "ud" / f"ar_pud-{part}.conllu").read_text(encoding="utf-8"))
        for part in ("train", "dev")
    )
    parser = train(training[:200], Settings(epochs=3, beam=1))
    # Seeds give 73.7 to 75.4.
    assert score_attachments(gold, [parser.parse(unparsed(tree)) for tree in gold]).las > 73
