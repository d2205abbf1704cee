from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st

from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.solver.characterize import Characterizer
from pgsolver.solver.objective import HARD, Bracket, Objective, Required, Shallow, Violations
from pgsolver.solver.parse import choose_trees
from pgsolver.trees.best_tree import THRESHOLD
from pgsolver.trees.candidates import Candidate, tree_of
from pgsolver.trees.tree import Tree
from tests import oracle
from tests.random_grammars import PHRASES, TAGS, grammars

scores = st.integers(0, 100).map(lambda percent: percent / 100)


@st.composite
def candidate_sets(draw):
    length = draw(st.integers(1, 4))
    tags = st.lists(st.sampled_from(TAGS), min_size=1, max_size=2, unique=True)
    spans = [Candidate(tag, at, at + 1, 0, draw(scores)) for at in range(length) for tag in draw(tags)]
    places = [
        (label, *span, level) for span in combinations(range(length + 1), 2) for label in PHRASES for level in (1, 2)
    ]
    chosen = draw(st.lists(st.sampled_from(places), min_size=2, max_size=6, unique=True))
    return spans + [Candidate(*place, draw(scores)) for place in chosen]


def all_choices(candidates):
    length = max(each.end for each in candidates)
    phrases = [each for each in candidates if each.level]
    whole = {each for each in phrases if each.end - each.start == length}
    tags = [[each for each in candidates if each[1:4] == (at, at + 1, 0)] for at in range(length)]
    for size in range(len(phrases) + 1):
        for subset in combinations(phrases, size):
            clash = any(
                a.start < b.start < a.end < b.end or a[1:4] == b[1:4] for a in subset for b in subset if a is not b
            )
            if not clash and (not whole or whole & set(subset)):
                yield from ([*tagging, *subset] for tagging in product(*tags))


def written(choice):
    return tree_of("wxyz", choice)


def ranking(candidates, grammar, scale, hard=(), required=(), seen_as=None):
    """Each different tree's (demands met, less than none; score), best first."""
    values = {}
    for choice in all_choices(candidates):
        tree = written(choice)
        seen = tree.fold(lambda node, below: Tree((seen_as or {}).get(node.label, node.label), below, node.word))
        violated = oracle.violations(grammar, seen)
        offered = {(each.start, each.end, label) for each in choice if each.level for label in (each.label, None)}
        unmet = sum(prop in hard for prop in violated) + sum(bracket not in offered for bracket in required)
        score = sum(each.score - THRESHOLD * bool(each.level) for each in choice)
        score -= scale * sum(prop.weight for prop in violated if prop not in hard)
        values[tree] = max(values.get(tree, (-99, 0)), (-unmet, round(score, 4)))
    return values


def check(choice, values, count):
    expected = sorted(values.values(), reverse=True)
    expected = [value for value in expected if value[0] == expected[0][0]][:count]
    assert choice.proved
    assert [(-len(each.unmet), round(each.score, 4)) for each in choice.solutions] == expected
    assert [values[written(each.tree)] for each in choice.solutions] == expected
    assert len({written(each.tree) for each in choice.solutions}) == len(expected)


@settings(max_examples=120)
@given(candidate_sets(), grammars(), st.sampled_from([0.05, 0.3, 2]), st.sampled_from([1, 1, 4]))
def test_the_best_trees_are_those_of_enumeration(candidates, grammar, scale, count):
    choice = choose_trees(candidates, Objective([Violations(Characterizer(grammar), scale)]), count, work=5)
    check(choice, ranking(candidates, grammar, scale), count)


@given(candidate_sets(), grammars(), st.sampled_from([1, 3]), st.data())
def test_as_many_demands_are_met_as_can_be(candidates, grammar, count, data):
    hard = {prop for prop in grammar.properties() if data.draw(st.booleans())}
    wanted = data.draw(st.sampled_from([each for each in candidates if each.level]))
    required = [Bracket(wanted.start, wanted.end, data.draw(st.sampled_from([None, *PHRASES])))]
    objective = Objective([Violations(Characterizer(grammar), 0.1, hard), Required(required)])
    check(choose_trees(candidates, objective, count, work=5), ranking(candidates, grammar, 0.1, hard, required), count)


@given(candidate_sets(), grammars())
def test_a_coarser_grammar_sees_merged_labels(candidates, grammar):
    seen_as = {"b": "a", "Y": "X"}
    objective = Objective([Violations(Characterizer(grammar), 0.3, seen_as=seen_as)])
    check(choose_trees(candidates, objective, 2, work=5), ranking(candidates, grammar, 0.3, seen_as=seen_as), 2)


@given(candidate_sets())
def test_shallow_trees_nest_nothing(candidates):
    def is_flat(tree):
        return not any(below.children for node in tree.children for below in node.children)

    values = ranking(candidates, read_notation("Z {\n a < b\n}"), 0)
    flat = {tree: value for tree, value in values.items() if is_flat(tree)}
    check(choose_trees(candidates, Objective([Shallow()]), 2, work=5), flat, 2)


DOUBTFUL = [
    Candidate("a", 0, 1, 0),
    Candidate("b", 1, 2, 0),
    Candidate("X", 0, 2, 1, 0.6),
    Candidate("Y", 0, 2, 1, 0.4),
]


def objective_of(text, scale=1):
    return Objective([Violations(Characterizer(read_notation(text)), scale)])


def test_a_tree_that_violates_nothing_needs_no_search():
    choice = choose_trees(DOUBTFUL, objective_of("X {\n a < b\n}"), work=0)
    assert (choice.proved, choice.searched, choice.solutions[0].tree[-1].label) == (True, False, "X")


def test_without_work_the_incumbent_stands_unproved():
    objective = objective_of("X {\n b < a\n}")
    spent, ample = (choose_trees(DOUBTFUL, objective, work=work) for work in (0, 1))
    assert (spent.proved, spent.solutions[0].tree[-1].label) == (False, "X")
    assert (ample.proved, ample.solutions[0].tree[-1].label) == (True, "Y")


def test_no_weight_makes_a_property_hard():
    choice = choose_trees(DOUBTFUL[:3], objective_of("X {\n b < a\n}", 1e308))
    assert choice.solutions[0].unmet == ()
    assert -HARD < choice.solutions[0].value < 0
