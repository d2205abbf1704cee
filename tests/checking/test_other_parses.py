"""The solver's search for a parse without a violation, against enumeration."""

import itertools
import math
import random

import pytest

import pgsolver
from pgsolver.checking.text.other_parses import escape
from pgsolver.checking.thresholds import IMPLAUSIBLE
from pgsolver.tasks.check_text import TextChecker
from pgsolver.trees.arcs import Arc, arcs_of, with_chosen


@pytest.fixture(scope="module")
def pipeline():
    return TextChecker(pgsolver.load_model("english-ud")).pipeline


def is_tree(arcs):
    heads = {arc.dependent: arc.head for arc in arcs}
    words = set(heads)
    for _ in arcs:
        words = {heads[word] for word in words} - {0}
    return not words and list(heads.values()).count(0) == 1


@pytest.mark.parametrize("seed", range(12))
def test_the_escape_is_that_of_the_likeliest_tree_without_the_violation(pipeline, seed):
    [sentence], chance = pipeline.parsed(["The keys to the door is here"]), random.Random(seed)
    verdict = pipeline.readings.verdict(sentence.dependencies)
    [violation] = verdict.violations
    own = [arc._replace(score=chance.uniform(0.5, 1)) for arc in arcs_of(verdict.tree)]
    rivals = [(2, 5, "compound"), (2, 7, "obl"), (2, 1, "nmod"), (5, 7, "nsubj"), (6, 2, "cop"), (2, 7, "nsubj:pass")]
    arcs = own + [
        Arc(**dict(zip(("dependent", "head", "relation"), rival, strict=True)), score=chance.uniform(0.02, 0.4))
        for rival in chance.sample(rivals, seed % 5)
    ]
    best = IMPLAUSIBLE
    for tree in filter(
        is_tree, itertools.product(*([arc for arc in arcs if arc.dependent == at] for at in range(1, 8)))
    ):
        left = pipeline.readings.verdict(with_chosen(verdict.tree, tree)).violations
        if all(set(violation.words).isdisjoint(other.words) for other in left):
            best = max(best, sum(math.log(arc.score / usual.score) for arc, usual in zip(tree, own, strict=True)))
    assert escape(pipeline.readings, verdict, violation, arcs) == pytest.approx(best, abs=0.01)
