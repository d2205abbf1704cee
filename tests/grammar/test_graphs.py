from hypothesis import given

from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.graphs import precedence_layers
from pgsolver.grammar.properties import LINEARITY
from tests.random_grammars import categories


def test_the_lightest_edge_of_a_cycle_gives_way_and_shortcuts_go():
    category = read_notation("X { a < {b, c, d} [90]; b < c [50]; c < a [2] }").categories["X"]
    layers, edges, cyclic = precedence_layers(category)
    assert layers == [["a"], ["b", "d"], ["c"]]
    assert [prop.formula for prop in edges] == ["a ≺ b", "a ≺ d", "b ≺ c"]
    assert [prop.formula for prop in cyclic] == ["c ≺ a"]
    assert precedence_layers(category, min_support=60).layers == [["a"], ["b", "c", "d"]]


@given(categories("X", tuple("abcde"), [LINEARITY], most=12))
def test_every_property_leads_to_a_later_layer_or_is_set_aside(category):
    layers, _, cyclic = precedence_layers(category)
    depth = {label: depth for depth, layer in enumerate(layers) for label in layer}
    for prop in category.properties:
        if prop.type is LINEARITY:
            assert (depth[prop.source] < depth[prop.target]) == (prop not in cyclic)
