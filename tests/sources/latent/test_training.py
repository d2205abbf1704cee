import json
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.sources.interface import Parameters
from pgsolver.sources.latent.parser import LatentParser
from pgsolver.sources.latent.training import Settings, train
from pgsolver.trees.candidates import tree_of
from pgsolver.trees.view import View
from tests.latent_treebank import trees
from tests.scoring import score_trees

SMALL = Settings(grammars=3, cycles=2, passes=2)


class Memory:
    """A checkpoint that keeps every save, and is interrupted at the one numbered `limit`."""

    def __init__(self, saved=None, limit=None):
        self.saved, self.limit, self.saves = saved, limit, 0

    def load(self):
        return self.saved

    def save(self, parameters):
        self.saved, self.saves = stored(parameters), self.saves + 1
        if self.saves == self.limit:
            raise KeyboardInterrupt


def stored(parameters):
    values, arrays = parameters
    return Parameters(json.loads(json.dumps(values)), {name: array.copy() for name, array in arrays.items()})


def contents(parser):
    values, arrays = parser.parameters()
    return json.dumps(values), [(name, array.dtype, array.shape, array.tobytes()) for name, array in arrays.items()]


def parse(parser, sentence, *arguments, **options):
    found = parser.candidates(sentence.split(), *arguments, **options)
    return tree_of(found.words, found.best)


@pytest.fixture(scope="module")
def treebank():
    return trees() * 31  # two batches


@pytest.fixture(scope="module")
def uninterrupted(treebank):
    return contents(train(treebank, View(), SMALL))


@pytest.fixture(scope="module")
def parser():
    return train(trees(), View(), Settings())


@pytest.mark.parametrize("limit", [1, 3, 5, 7])
def test_a_resumed_run_equals_an_uninterrupted_one(treebank, uninterrupted, limit):
    first = Memory(limit=limit)
    with pytest.raises(KeyboardInterrupt):
        train(treebank, View(), SMALL, checkpoint=first)
    second = Memory(first.saved)
    assert contents(train(treebank, View(), SMALL, checkpoint=second)) == uninterrupted
    assert first.saves + second.saves == 7


def test_the_model_depends_on_the_seed_and_not_on_the_threads(treebank, uninterrupted):
    assert contents(train(treebank, View(), SMALL, jobs=3)) == uninterrupted
    assert contents(train(treebank, View(), Settings(grammars=3, cycles=2, passes=2, seed=1))) != uninterrupted


def test_an_interruption_stops_the_threads(treebank):
    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        train(treebank, View(), Settings(passes=1000, cycles=8), jobs=2, checkpoint=Memory(limit=1))
    assert threading.active_count() == threads


def test_progress_rises_to_its_total(treebank):
    calls = []
    train(treebank, View(), SMALL, lambda *call: calls.append(call), jobs=2)
    steps = [(done, total) for stage, done, total in calls if stage == calls[-1][0]]
    assert steps == sorted(steps)
    assert (steps[0][0], steps[-1][0]) == (0, steps[0][1])


def test_ten_sentences_are_enough(parser):
    for tree in trees()[:2] + trees()[4:7]:
        assert parse(parser, " ".join(tree.words())) == View().tree(tree)
    [unseen] = trees("(S (NP (D the) (A old) (N wombat)) (VP (V saw) (NP (N men))) (P .))")
    assert parse(parser, "the old wombat saw men .") == View().tree(unseen)
    assert parser.knows("dog")
    assert not parser.knows("wombat")


def test_states_learn_what_the_labels_hide():
    pair = trees(
        "(S (N we) (VP (V eat) (NP (NP (N soup)) (PP (I of) (N peas)))))\n"
        "(S (N we) (VP (V eat) (NP (N soup)) (PP (I at) (N noon))))\n"
        "(S (N we) (VP (V eat) (NP (NP (N soup)) (PP (I of) (N noon)))))\n"
        "(S (N we) (VP (V eat) (NP (N soup)) (PP (I at) (N peas))))"
    )
    parser = train(pair * 10, View(), Settings(grammars=2, cycles=2))
    for tree in pair:
        assert parse(parser, " ".join(tree.words())) == View().tree(tree)


@pytest.mark.parametrize("text", ["(N word)", "(S (N word))", "(TOP (N a) (N b) (N c))", "(N (N a) (N (N b)))"])
@pytest.mark.parametrize("grammars", [1, 2])
def test_one_tree_is_a_treebank(text, grammars):
    [tree] = trees(text)
    parser = train([tree], View(), Settings(grammars=grammars, cycles=1))
    assert parse(parser, " ".join(tree.words())) == View().tree(tree)
    assert parse(parser, "x y z w").words() == list("xyzw")


@given(st.lists(st.sampled_from(["the", "dog", "saw", "of", ".", "Zebra", "كتاب", "42", "("]), min_size=1, max_size=9))
def test_any_words_get_a_tree_among_their_candidates(parser, words):
    found = parser.candidates(words)
    assert tree_of(words, found.best).words() == words
    assert set(found.best) <= set(found.spans)
    assert all(0 < span.score <= 1 for span in found.spans)


def test_given_tags_and_brackets_are_obeyed(parser):
    tagged = parse(parser, "dogs saw the", [["N"], [], ["N", "V"]]).tagged()
    assert tagged == [("dogs", "N"), ("saw", "V"), ("the", "N")]
    words = ["men", "saw", "cats", "of", "men", "."]

    def crosses(span):
        return span.start == 2 and span.end > 3

    assert any(map(crosses, parser.candidates(words).spans))
    assert not any(map(crosses, parser.candidates(words, brackets=[(1, 3)]).spans))


def test_stored_parameters_parse_alike(parser):
    words = ["the", "cat", "saw", "men", "with", "a", "wombat", "."]
    assert LatentParser.from_parameters(stored(parser.parameters())).candidates(words) == parser.candidates(words)


def test_a_parser_tuned_down_equals_one_trained_with_fewer_grammars(treebank):
    larger, words = train(treebank, View(), SMALL), ["men", "saw", "cats", "with", "bark", "."]
    smaller = train(treebank, View(), Settings(grammars=1, cycles=2, passes=2))
    assert larger.tuned(grammars=1).candidates(words) == smaller.candidates(words) != larger.candidates(words)
    with pytest.raises(PgsolverError, match="at most 3"):
        larger.tuned(grammars=4)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("grammar1_children", lambda array: array + 100),
        ("grammar0_states", lambda array: array + 1),
        ("grammar0_rows", lambda array: array[::-1]),
        ("scout0_rules", lambda array: array[1:]),
        ("grammar2_words", lambda array: array[1:]),
        ("tagger_tags", lambda array: array + 100),
        ("tagger_sizes", lambda array: array + 1),
    ],
)
def test_damaged_arrays_never_reach_a_kernel(parser, name, damage):
    values, arrays = parser.parameters()
    with pytest.raises(ValueError, match=r"fit|range|lacks"):
        LatentParser.from_parameters(Parameters(values, arrays | {name: damage(arrays[name])}))


def test_a_newer_model_is_refused(parser):
    values, arrays = parser.parameters()
    with pytest.raises(PgsolverError, match="version 3"):
        LatentParser.from_parameters(Parameters(values | {"version": 3}, arrays))


@pytest.mark.parametrize("bad", [{"grammars": 0}, {"cycles": 9}, {"passes": 0}, {"merge": np.nan}, {"seed": -1}])
def test_settings_out_of_range_are_refused(bad):
    with pytest.raises(PgsolverError, match=f"{next(iter(bad))} must be from"):
        Settings(**bad)


def test_a_small_product_parses_french(corpora):
    training, gold = (
        [sentence.tree for sentence in read_sentences([corpora / "sequoia" / name])]
        for name in ("train.mrg", "dev.mrg")
    )
    parser = train(training, View(), Settings(grammars=2, cycles=3, passes=3))
    scores = score_trees(gold[:100], [parse(parser, " ".join(tree.words())) for tree in gold[:100]])
    assert scores.total.f1 > 78
    assert scores.total.tagging_accuracy > 95
