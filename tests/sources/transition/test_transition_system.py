from itertools import combinations

import pytest
from hypothesis import given

from pgsolver.sources.transition.conversion import is_expressible, to_transitions
from pgsolver.sources.transition.system import PUT, Arc, Configuration, Move, Sort, Transition, Valence
from pgsolver.trees.dependencies import non_projective
from tests.random_dependencies import dependency_trees, tree_with
from tests.scoring import parse_conllu

# The pattern of the paper's table 3: a fronted noun taken up by a clitic, which itself climbs over the auxiliary.
FRONTED = tree_with([2, 5, 2, 6, 7, 0, 6, 6], ["det", "coref", "punct", "pred", "clit", "root", "aux", "punct"])


def replayed(tree):
    configuration = Configuration(len(tree.tokens))
    for transition in to_transitions(tree):
        assert configuration.allows(transition)
        configuration.apply(transition)
    assert configuration.is_final
    return configuration


def has_tangled_arcs(tree):
    """Whether two crossing arcs of one relation and direction cross each other."""
    arcs = [(word, tree.heads[word - 1], tree.tokens[word - 1].relation) for word in non_projective(tree.heads)]
    spans = sorted((*sorted((word, head)), (relation, word < head)) for word, head, relation in arcs)
    return any(one[2] == other[2] and one[0] < other[0] < one[1] < other[1] for one, other in combinations(spans, 2))


def test_the_pattern_of_the_paper():
    transitions = to_transitions(FRONTED)
    # The table gives the clitic's two valences a row each, and stops before the Put that empties the buffer.
    assert " ".join(transition.move.value for transition in transitions) == (
        "Put PutPotential LocalLeft Put LocalRight Put Put PutPotential DistLeft Put LocalLeft LocalLeft LocalLeft "
        "Put PutPotential DistLeft LocalRight Put LocalRight Put"
    )
    assert ["".join(map("".join, each.valences)) for each in transitions if each.valences] == [
        "↙coref",
        "↖coref↙clit",
        "↖clit",
    ]
    assert [arc for arc in replayed(FRONTED).arcs if arc.sort is not Sort.PROJECTIVE] == [
        Arc(5, Sort.DISCONTINUOUS, "coref", 2),
        Arc(6, Sort.ANCHOR, "clit", 5),
        Arc(6, Sort.ANCHOR, "coref", 2),
        Arc(7, Sort.DISCONTINUOUS, "clit", 5),
    ]
    assert is_expressible(FRONTED)


@given(dependency_trees(14, relations=None))
def test_replaying_rebuilds_any_tree_whose_relations_differ(tree):
    heads, relations = replayed(tree).attachments()
    assert tree.with_arcs(heads, [relation or "root" for relation in relations]) == tree


@given(dependency_trees(12, relations=("a", "b")))
def test_only_tangled_arcs_cannot_be_expressed(tree):
    assert is_expressible(tree) != has_tangled_arcs(tree)


@given(dependency_trees(12))
def test_local_arcs_never_cross(tree):
    local = sorted((arc.dependent, arc.head) for arc in replayed(tree).arcs if arc.sort is not Sort.DISCONTINUOUS)
    heads = [dict(local).get(word, 0) for word in range(1, len(tree.tokens) + 1)]
    assert len(local) == len(heads) - 1
    assert not non_projective(heads)


def test_first_available_pairing_nests_arcs_that_cross():
    tree = tree_with([4, 5, 0, 3, 3])
    assert replayed(tree).attachments()[0] == [5, 4, 0, 3, 3]
    assert not is_expressible(tree)


def test_a_distant_arc_that_would_close_a_cycle_is_left_out():
    def potential(polarity):
        return Transition(Move.PUT_POTENTIAL, valences=(Valence(polarity, "a"),))

    steps = [potential("↙"), PUT, potential("↖"), Transition(Move.DIST_LEFT, "a"), Transition(Move.LOCAL_RIGHT, "b")]
    assert Configuration(2, steps).attachments() == ([0, 1], ["", "b"])


def test_transitions_have_their_conditions():
    start = Configuration(2)
    assert not start.allows(Transition(Move.LOCAL_LEFT, "a"))
    assert not start.allows(Transition(Move.DIST_LEFT, "a"))
    assert not Configuration(2, [PUT, Transition(Move.LOCAL_RIGHT, "a")]).allows(Transition(Move.PUT_POTENTIAL))
    assert not Configuration(1, [PUT]).allows(PUT)


@pytest.mark.parametrize(("name", "tangled"), [("fr_sequoia-ud", 2), ("ar_pud", 0)])
def test_real_treebanks_are_rebuilt(corpora, name, tangled):
    paths = [corpora / "ud" / f"{name}-{part}.conllu" for part in ("train", "dev")]
    trees = [tree for path in paths for tree in parse_conllu(path.read_text(encoding="utf-8"))]
    lost = [tree for tree in trees if not is_expressible(tree)]
    assert len(lost) == tangled
    assert all(map(has_tangled_arcs, lost))
