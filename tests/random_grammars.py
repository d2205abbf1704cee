"""Random grammars, phrases and trees for property-based tests."""

from itertools import combinations, permutations

from hypothesis import strategies as st

from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import CORE_TYPES, SET_TYPES, UNORDERED_TYPES, Property, PropertyType
from pgsolver.trees.tree import Tree

TAGS = ("a", "b", "c")
PHRASES = ("X", "Y")


def possible_properties(name, labels, types):
    for kind in types:
        if kind == "uniqueness":
            yield from (Property(name, kind, label) for label in labels)
        elif kind not in SET_TYPES:
            pairs = combinations(labels, 2) if kind in UNORDERED_TYPES else permutations(labels, 2)
            yield from (Property(name, kind, a, b, feature="n" * (kind == "agreement")) for a, b in pairs)


@st.composite
def categories(draw, name, labels, types=CORE_TYPES, most=6):
    possible = list(possible_properties(name, labels, types))
    properties = draw(st.lists(st.sampled_from(possible), unique=True, max_size=most))
    for kind in (PropertyType.CONSTITUENCY, PropertyType.OBLIGATION):
        if draw(st.integers(0, 3)):
            members = draw(st.lists(st.sampled_from(labels), unique=True, min_size=1))
            properties.append(Property(name, kind, members=tuple(members)))
    return Category(name, tuple(properties))


@st.composite
def grammars(draw, phrases=PHRASES, tags=TAGS, types=CORE_TYPES, most=6):
    return Grammar({name: draw(categories(name, (*tags, *phrases), types, most)) for name in phrases})


@st.composite
def productions(draw, labels=(*TAGS, *PHRASES), longest=6):
    children = draw(st.lists(st.sampled_from(labels), min_size=1, max_size=longest))
    features = [draw(st.sampled_from([(), (("n", "s"),), (("n", "p"),)])) for _ in children]
    head = draw(st.integers(0, len(children) - 1))
    return Production(draw(st.sampled_from(PHRASES)), tuple(children), head, tuple(features))


def trees(phrases=PHRASES, tags=TAGS, leaves=8):
    words = st.builds(Tree, st.sampled_from(tags), word=st.sampled_from(["u", "v", "w"]))

    def phrase(children):
        return st.builds(Tree, st.sampled_from(phrases), st.lists(children, min_size=1, max_size=4))

    return phrase(st.recursive(words, phrase, max_leaves=leaves))
