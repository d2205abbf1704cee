import multiprocessing
import pickle
import warnings
from dataclasses import replace
from itertools import count, islice

import pytest

import pgsolver
from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.treebanks.bracket_syntax import PlainTree
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.tasks.workers.dispatch import map_batches
from pgsolver.trees.sentence import Sentence
from tests.many_sentences import Witness, die_at_fifty, fussy_sum, start_method, trees, write

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture(autouse=True)
def forking():
    with start_method("fork"):
        yield
    assert not multiprocessing.active_children()


def numbers(last, fails):
    for number in range(1, last + 1):
        if number % 9 == 0:
            warn(f"reading {number}")
        yield number
    warn("read all")
    if fails:
        raise PgsolverError("unreadable")


def events(items, jobs):
    seen = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", pgsolver.PgsolverWarning)
        warnings.showwarning = lambda message, category, *_: category is DeprecationWarning or seen.append(str(message))
        try:
            for result in map_batches(fussy_sum, items, jobs, 10):
                seen.append(result)
        except PgsolverError as error:
            seen.append(f"error: {error}")
    return seen


@pytest.mark.parametrize("jobs", [1, 2])
def test_what_came_before_a_reading_error_is_worked_on(jobs):
    assert events(numbers(22, fails=True), jobs) == [
        *("reading 9", "working on 7", 55),
        *("reading 18", "working on 14", 155),
        *("read all", "working on 21", 43, "error: unreadable"),
    ]


@pytest.mark.parametrize("fails", [False, True])
@pytest.mark.parametrize("last", [0, 10, 20, 49, 200])
def test_results_warnings_and_errors_keep_their_order(last, fails):
    expected = events(numbers(last, fails), 1)
    assert events(numbers(last, fails), 3) == expected
    assert ("error: numbers:50: not fifty" in expected) == (last >= 50)


def test_an_endless_input_is_read_only_a_little_ahead():
    items = count()
    results = map_batches(Witness(), items, 2, 10)
    processes, copies, _ = zip(*islice(results, 20), strict=True)
    results.close()
    assert next(items) <= 300
    assert len(set(processes)) == len(set(copies)) == 2


def test_a_worker_that_dies_is_reported():
    with pytest.raises(PgsolverError, match="a worker process was killed"):
        list(map_batches(die_at_fifty, range(200), 2, 10))


def test_a_fault_in_the_work_keeps_its_traceback():
    with pytest.raises(TypeError) as caught:
        list(map_batches(fussy_sum, [1, 2, "3"], 2, 1))
    assert "in fussy_sum" in caught.value.__notes__[0]


def test_a_negative_number_of_jobs():
    with pytest.raises(PgsolverError, match="cannot be -1"):
        map_batches(sum, [], -1)


def test_the_parent_builds_no_tree_past_its_sample(tmp_path, monkeypatch):
    built, build = [], PlainTree.__call__
    monkeypatch.setattr(PlainTree, "__call__", lambda self: built.append(self) or build(self))
    path = write(tmp_path / "trees.mrg", trees(600))
    assert pgsolver.score(path, pgsolver.induce(path, jobs=2), jobs=2).sentences == 600
    assert len(built) == 100


def test_a_sentence_whose_tree_is_deferred_is_like_any_other(tmp_path):
    lines = trees(2)
    path = write(tmp_path / "trees.mrg", lines)
    plain = Sentence(parse_brackets(lines[0]), 1, str(path), 1)
    for use in (lambda each: each, repr, hash, replace, lambda each: pickle.loads(pickle.dumps(each))):
        assert use(next(pgsolver.read(path))) == use(plain)
    sentence = next(pgsolver.read(path))
    assert sentence.tree is sentence.tree
    assert not hasattr(sentence, "trees")


def test_deep_trees_cross_to_workers(tmp_path):
    deep = "(S " * 2000 + "(NN dog)" + ")" * 2000
    path = write(tmp_path / "trees.mrg", [deep, *trees(30, flawed=0), deep])
    explanations = pgsolver.why(path, "teaching", repairs=0, jobs=2)
    assert [len(each.violations) > 2000 for each in explanations] == [True, *[False] * 30, True]
