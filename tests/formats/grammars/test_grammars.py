import contextlib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver.formats.grammars.gp_xml import grammar_xml_lines, read_grammar_xml
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.formats.grammars.notation.writer import notation_lines
from tests.random_grammars import grammars

AWKWARD = [
    ",",
    "PRP$",
    "DET+NOUN",
    "IVSUFF_MOOD:I",
    "#",
    "''",
    '"',
    "<",
    "=>",
    "a b",
    "in",
    "start",
    "VP[VBZ]",
    "\\",
    ";",
]
labels = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cs", "Cc", "Cn"]), min_size=1, max_size=3
)
comments = st.sampled_from(["", "", "why", "two\nlines", "a # b <&>"])
amounts = st.integers(0, 10**9) | st.floats(0, 1e9)

WRITTEN = """
# About the grammar.

tagset penn  # guessed
start S

# About NP.
NP {
  constituency {DT, NN, NNS, ",", ,, PRP$,
                "#"}
  obligation {NN, NNS} [12]
  DT<{NN [9, 88.9%], NNS} [weight 3]  # about DT
  {NN, NNS} ⊗ {NN, NNS}; NN ⇒ DT [support 4, confidence 0.75]
  DT == NN in Number
}
S { uniqueness NP }
"""


@st.composite
def described_grammars(draw):
    names = draw(st.lists(labels, min_size=4, max_size=4, unique=True))
    grammar = draw(grammars(names[:2], names[2:], tuple(pgsolver.PropertyType), most=10))

    def described(prop):
        support = draw(st.none() | amounts)
        confidence = draw(st.floats(0, 1) if support is not None else st.none() | st.floats(0, 1))
        weight = draw(st.none() | amounts)
        return replace(prop, support=support, confidence=confidence, given_weight=weight, comment=draw(comments))

    productions = st.dictionaries(st.lists(labels, min_size=1, max_size=3).map(tuple), st.integers(1, 99), max_size=2)
    categories = {
        name: pgsolver.Category(name, tuple(map(described, category.properties)), draw(productions), draw(comments))
        for name, category in grammar.categories.items()
    }
    view = replace(grammar.view, keep_empty=draw(st.booleans()))
    return pgsolver.Grammar(categories, view, tuple(names[: draw(st.integers(0, 2))]), comment=draw(comments))


def all_comments(grammar):
    return [
        grammar.comment,
        *(c.comment for c in grammar.categories.values()),
        *(p.comment for p in grammar.properties()),
    ]


def through_notation(grammar, **options):
    return read_notation("\n".join(notation_lines(grammar, **options)))


def through_xml(grammar):
    return read_grammar_xml("\n".join(grammar_xml_lines(grammar)))


@given(described_grammars(), st.booleans())
def test_both_formats_round_trip(grammar, ascii_only):
    for copy in (through_notation(grammar, ascii_only=ascii_only), through_xml(grammar)):
        assert copy == grammar
        assert all_comments(copy) == all_comments(grammar)


def test_the_notation_as_a_linguist_writes_it():
    grammar = read_notation(WRITTEN)
    properties = grammar.categories["NP"].properties
    assert properties[0].members == ("DT", "NN", "NNS", ",", "PRP$", "#")
    assert [(p.formula, p.support, p.confidence, p.given_weight) for p in properties[1:]] == [
        ("obligation {NN, NNS}", 12, 1, None),
        ("DT ≺ NN", 9, 0.889, 3),
        ("DT ≺ NNS", None, None, 3),
        ("NN ⇒ DT", 4, 0.75, None),
        ("NN ⊗ NNS", None, None, None),
        ("DT ≈ NN in number", None, None, None),
    ]
    assert (grammar.view.tagset.name, grammar.start) == ("penn", ("S",))
    assert [comment for comment in all_comments(grammar) if comment] == [
        "About the grammar.\n\nguessed",
        "About NP.",
        "about DT",
    ]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("NP {\n  DT NN\n}", "2:6", "expected an operator"),
        ("NP {\n  DT <\n}", "2:7", "expected a label"),
        ("NP {\n  DT < NN\n", "1:4", "not closed"),
        ("NP {\n  DT < NN\nVP {\n}", "3:4", "is the block of NP closed"),
        ("NP {\n  obligaton {NN}\n}", "2:13", "did you mean 'obligation'"),
        ("NP {\n  constituency {DT NN}\n}", "2:20", "a comma"),
        ("NP { DT < NN [1,200] }", "1:14", "thousands"),
        ("NP { DT < NN [120%] }", "1:14", "confidence"),
        ("NP { DT < NN [weight -1] }", "1:14", "weight"),
        ("NP { DT < DT }", "1:6", "itself"),
        ("NP { DT == NN }", "1:6", "feature"),
        ("NP { DT < NN < JJ }", "1:14", "end of the line"),
        ("NP { obligation NN; obligation NNS }", "1:21", "second set"),
        ('NP { "DT < NN }', "1:6", "not closed"),
        ("NP {}\n\nNP {}", "3:1", "twice"),
        ("format 4\nNP {}", "1:1", "upgrade"),
        ("NP {}\ntagset pen", "2:1", "did you mean 'penn'"),
        ("NP {}\ngranularity fine", "2:1", "granularity"),
        ("NP {}\nstart S", "2:1", "not described"),
        ("# nothing", "1:1", "no category"),
    ],
)
def test_errors_name_line_column_and_cause(text, place, cause):
    with pytest.raises(pgsolver.PgsolverError, match=f"^my.pg:{place}: .*{cause}"):
        read_notation(text, "my.pg")


def test_the_thesis_own_xml():
    grammar = read_grammar_xml("""<?xml version="1.0" encoding="UTF-8"?>
        <!DOCTYPE GP [<!ELEMENT GP (Phrase+) >]>
        <GP><Phrase index="0" name="PP">
          <Constituents><Constituent index="0" name="PREP"/><Constituent index="1" name="NP"/></Constituents>
          <Caracterization>
            <Property index="0" type="obligation" forme="" source="PP" target="PREP"/>
            <Property index="1" type="Unicité" forme="" source="NP" target=""/>
            <Property index="2" type="lin" forme="" source="PREP" target="NP"/>
          </Caracterization>
        </Phrase></GP>""")
    assert grammar == read_notation("PP { constituency {PREP, NP}; obligation PREP; uniqueness NP; PREP < NP }")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<Property type="order" source="a" target="b"/>', "unknown property type"),
        ('<Property type="linearity" source="a"/>', "lacks its target"),
        ('<Property type="linearity" source="a" target="b" weight="nan"/>', "weight"),
        ("<Propriete/>", "expected <Property>"),
    ],
)
def test_xml_errors_name_the_line(body, cause):
    with pytest.raises(pgsolver.PgsolverError, match=f"^my.xml:2: .*{cause}"):
        read_grammar_xml(f'<GP><Phrase name="X"><Characterization>\n{body}</Characterization></Phrase></GP>', "my.xml")


@given(st.data(), st.booleans())
def test_damage_raises_only_our_error(data, as_xml):
    text = "\n".join(grammar_xml_lines(read_notation(WRITTEN))) if as_xml else WRITTEN
    start = data.draw(st.integers(0, len(text)))
    damaged = (
        text[:start]
        + data.draw(st.text('{}[],;"#<>=\\\n 9e.%x', max_size=3))
        + text[start + data.draw(st.integers(0, 9)) :]
    )
    with contextlib.suppress(pgsolver.PgsolverError):
        grammar = (read_grammar_xml if as_xml else read_notation)(damaged)
        assert through_notation(grammar) == grammar


@pytest.mark.parametrize("name", ["g.pg", "g.xml", "g.pg.gz", "g.XML.gz"])
def test_a_lexicalized_grammar_with_its_own_tagset_opens_anywhere(tmp_path, examples, valid_xml, name):
    tagset = tmp_path / "mine.toml"
    tagset.write_text('format = 1\nextends = "penn"\ndescription = "mine # too"\n')
    grammar = pgsolver.induce(examples / "treebank.mrg", tagset=tagset, lexicalize=True, min_confidence=0.7)
    pgsolver.save_grammar(grammar, tmp_path / name)
    tagset.unlink()
    assert grammar.head_counts
    assert pgsolver.load_grammar(tmp_path / name) == grammar
    if name == "g.xml":
        valid_xml("grammar", tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_windows_editors_save_it(tmp_path, encoding):
    (tmp_path / "g.pg").write_text(WRITTEN, encoding=encoding, newline="\r\n")
    assert pgsolver.load_grammar(tmp_path / "g.pg") == read_notation(WRITTEN)


def test_a_mistyped_shipped_name_gets_a_suggestion():
    with pytest.raises(pgsolver.PgsolverError, match="did you mean 'english-craft'"):
        pgsolver.load_grammar("english-kraft")
