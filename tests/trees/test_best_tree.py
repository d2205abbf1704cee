from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, tree_of

SCORES = st.integers(1, 20).map(lambda twentieths: twentieths / 20)


@st.composite
def candidate_lists(draw):
    length = draw(st.integers(1, 6))
    spans = st.sampled_from(list(combinations(range(length + 1), 2)))
    phrases = draw(st.lists(st.tuples(st.sampled_from("AB"), spans, st.integers(1, 2), SCORES), max_size=9))
    tags = [Candidate(tag, start, start + 1, 0, draw(SCORES)) for start in range(length) for tag in "xy"]
    return length, tags, list({Candidate(label, *span, level, score): 0 for label, span, level, score in phrases})


def is_legal(chosen, offered, length):
    for one, other in combinations(chosen, 2):
        if one[1:4] == other[1:4] or one.start < other.start < one.end < other.end:
            return False
        if other.start < one.start < other.end < one.end:
            return False
    return any(span.span == (0, length) for span in chosen) == any(span.span == (0, length) for span in offered)


@given(candidate_lists(), st.sampled_from([0.0, 0.22, 0.45, 0.7]))
def test_agrees_with_enumeration(drawn, threshold):
    length, tags, phrases = drawn
    subsets = (chosen for size in range(len(phrases) + 1) for chosen in combinations(phrases, size))
    optimum = max(
        sum(span.score - threshold for span in chosen) for chosen in subsets if is_legal(chosen, phrases, length)
    )
    best = best_tree(tags + phrases, threshold)
    chosen = [span for span in best if span.level]
    assert is_legal(chosen, phrases, length)
    assert sum(span.score - threshold for span in chosen) == pytest.approx(optimum)
    assert [span.score for span in best if not span.level] == [
        max(tag.score for tag in tags if tag.start == start) for start in range(length)
    ]


def test_an_unlikely_root_is_still_chosen():
    spans = [Candidate("N", 0, 1, 0), Candidate("NP", 0, 1, 1, 0.2), Candidate("S", 0, 1, 2, 0.3)]
    assert repr(tree_of(["rain"], best_tree(spans))) == "<Tree (TOP (S (N rain)))>"
