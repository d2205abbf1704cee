import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import escape, stream_elements


def parse_document(text, file=None):
    [root] = stream_elements([text], file, lambda element: True)
    return root


def test_an_internal_doctype_and_plain_entities_are_read():
    root = parse_document('\n<?xml version= "1.0"?>\n<!DOCTYPE a [<!ENTITY e "&#233;">]>\n<a>\n<b c="&e;"/></a>')
    assert (root.line, root.find("b").line, root.find("b").attributes) == (4, 5, {"c": "é"})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "{file}">]><a>&e;</a>', "external"),
        ('<!DOCTYPE a [<!ENTITY % e SYSTEM "{file}"> %e;]><a/>', "external"),
        ('<!DOCTYPE a SYSTEM "{file}"><a b="&e;"/>', "undefined entity"),
        ('<!DOCTYPE a [<!ENTITY e "x"><!ENTITY f "&e;&e;">]><a>&f;</a>', "without bound"),
        ('<!DOCTYPE a [<!ENTITY e "' + "x" * 999 + '">]><a>&e;</a>', "without bound"),
        ("<a>\n<b>\n</a>", "f:3: bad XML: mismatched tag, inside the <b> of line 2"),
        ("<a>\n<b>", "f:2: bad XML: the file ends"),
    ],
)
def test_refusals(tmp_path, text, cause):
    (tmp_path / "own.dtd").write_text('<!ENTITY e "read">')
    with pytest.raises(PgsolverError, match=cause):
        parse_document(text.replace("{file}", str(tmp_path / "own.dtd")), "f")


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
def test_documents_may_follow_one_another(size):
    text = '<a>é</a><a/>\n<?xml version="1.0"?>\n<a/>\n<!-- c -->\nWe/PRP go\n<a/>\n(())\n<a/>\nend'
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    found = [(element.line, element.text) for element in stream_elements(chunks, "f", lambda element: True)]
    assert found == [(1, "é"), (1, ""), (3, ""), (5, "We/PRP go"), (6, ""), (7, "(())"), (8, ""), (9, "end")]


@given(st.text("a<>&\"'\t\n\r ]é\x01"))
def test_escaped_text_reads_back(text):
    root = parse_document(f'<a b="{escape(text)}">{escape(text)}</a>')
    assert root.attributes["b"] == root.text == text.replace("\x01", "\ufffd")
