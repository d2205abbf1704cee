from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.category_xml import FOOTER, header, render_sentence
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Kind, Tree
from tests.formats.tree_samples import BOAT, crossing_trees, deep, entries, outcomes, trees

SCHEMA = etree.XMLSchema(file=str(files("pgsolver") / "schemas" / "treebank.xsd"))
TEXTS = st.text('a<&"\\u01 \t\n\r(\x00\x0b\uffffك', max_size=6)
LABELS = TEXTS | st.sampled_from(["", "ROOT", "ID", "CODE", "-NONE-"])
KINDS = st.builds(Tree, LABELS, st.just(()), TEXTS, st.sampled_from([Kind.WORD, Kind.EMPTY, Kind.METADATA]))
ANY_TREE = trees(LABELS, TEXTS) | crossing_trees() | st.builds(Tree, LABELS, st.lists(KINDS, min_size=1))


@given(st.lists(st.tuples(st.none() | ANY_TREE, st.none() | TEXTS), max_size=3))
def test_round_trip_is_exact_and_valid(pairs):
    sentences = [Sentence(tree, number, identifier=name) for number, (tree, name) in enumerate(pairs, 1)]
    text = header() + "".join(map(render_sentence, sentences)) + FOOTER
    SCHEMA.assertValid(etree.fromstring(text.encode()))
    assert [(entry.tree, entry.identifier) for entry in entries(text)] == pairs


def test_depth():
    text = header() + render_sentence(Sentence(parse_brackets(deep(2500)))) + FOOTER
    assert outcomes(text, 1 << 16) == [deep(2500)]


def test_annotations_are_written_and_then_ignored():
    def annotate(node, index):
        return (' sat="+"', f'<Characterization of="{index}"><Property/></Characterization>') if node.children else None

    body = render_sentence(Sentence(parse_brackets(BOAT), 15), annotate, {"file": "a&b"})
    text = header({"grammar": '"g"'}) + body + FOOTER
    root = etree.fromstring(text.encode())
    assert root.xpath("//Category[@sat]/Characterization/@of") == ["14:0", "14:1", "14"]
    assert (root.get("grammar"), root[0].get("file")) == ('"g"', "a&b")
    assert outcomes(text) == outcomes(text.replace("Characterization", "Caracterization")) == [BOAT]


def test_the_thesis_has_a_doctype_several_trees_in_a_paragraph_and_bare_categories():
    tree = '<Category index="0" label="S"><Category label="N" value="a" pos-mapping="3"/></Category>'
    doctype = "<!DOCTYPE XML_file_ATB [<!ELEMENT Category (Category?) >]>"
    document = f"{doctype}<XML_file_ATB><Paragraph>{tree}{tree}</Paragraph></XML_file_ATB>"
    assert outcomes(document) == outcomes(tree + tree) == ["(S (N a))"] * 2


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        ('<Category label="N"/>', "'N' has no word"),
        ('<Category value="a"/>', "has no label"),
        ('<Category label="N" value="a" kind="phrase"/>', "cannot be of the kind"),
        ('<Category label="N" value="a" position="x"/>', "not the position"),
        ('<Category label="N" value="a" position="0"/><Category label="N" value="b"/>', "position"),
        ('<Word value="a"/>', "does not belong"),
    ],
)
def test_broken_trees(inside, cause):
    (error,) = outcomes(f'<Paragraph><Category label="S">\n{inside}</Category></Paragraph>')
    assert error.startswith("f:1: ") and cause in error


def test_a_newer_version_is_refused():
    with pytest.raises(PgsolverError, match=r"f:2: .*version '2'"):
        entries(header({"version": "2"}) + FOOTER)
