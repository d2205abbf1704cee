from hypothesis import given
from hypothesis import strategies as st

from pgsolver.solver.circuit import Circuit
from pgsolver.solver.forest import Forest
from pgsolver.trees.candidates import phrases_of, spans_of, tree_of
from tests import oracle
from tests.random_grammars import PHRASES, grammars, trees


@given(grammars(most=15), trees(leaves=5), st.data())
def test_verdicts_on_the_chosen_tree_ignore_the_other_candidates(grammar, tree, data):
    chosen, length = spans_of(tree), len(tree.words())
    spans = [(start, end) for end in range(1, length + 1) for start in range(end)]
    rivals = data.draw(st.lists(st.tuples(st.sampled_from(PHRASES), st.sampled_from(spans), st.integers(0, 3))))
    others = [
        chosen[0]._make((label, *span, level, 1.0)) for label, span, level in rivals if level or span[1] - span[0] == 1
    ]
    circuit = Circuit()
    forest = Forest(circuit, dict.fromkeys([*others, *chosen]))
    literals = {
        (phrase, prop): forest.violated(phrase, prop)
        for phrase in forest.chosen
        if phrase.level
        for prop in grammar.categories[phrase.label].properties
    }
    outcome = circuit.solve(assume=[literal if on else ~literal for literal, on in forest.hint(chosen).items()])
    assert {key for key, literal in literals.items() if outcome[literal]} == {
        (phrase, prop)
        for phrase, children in phrases_of(chosen)
        for prop in oracle.violated(grammar.categories[phrase.label], [child.label for child in children])
    }


def test_the_solutions_are_exactly_the_trees():
    expected = oracle.all_trees([["a", "b"], ["a"], ["b"]], ["X"], 1)
    circuit = Circuit()
    forest = Forest(circuit, dict.fromkeys(span for tree in expected for span in spans_of(tree)))
    found = []
    while (outcome := circuit.solve()).found:
        found += tree_of(["w0", "w1", "w2"], forest.solution(outcome)).children
        circuit.require_any(~literal if outcome[literal] else literal for literal in forest.chosen.values())
    assert len(found) == len(expected) == 48
    assert set(found) == set(expected)
