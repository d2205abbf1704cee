"""Stanford XML, CoreNLP, TIGER-XML, the export format and the French Treebank."""

import re

import pytest

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.brackets import SKIPPED
from tests.formats.tree_samples import BOAT, CORENLP_JSON, CORENLP_XML, EXPORT, FTB, STANFORD, TIGER, entries, outcomes

GERMAN = "(VROOT (S (VP-OC (PROAV Daran)) (VAFIN hat) (PPER er) (VVPP gedacht)) ($. .))"
FRENCH = (
    "(SENT (NP-SUJ (D La) (MWN (N pomme) (P de) (N terre))) (VN (V résiste)) (PP-A_OBJ (P au) (NP (-NONE- *) (N gel))))"
)
NODE = '<node value="N"><leaf value="a"/></node>\n'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (STANFORD, [BOAT, None, "(ROOT (VB Go))"]),
        (f'{NODE}{SKIPPED}\n<node value="ROOT"/>\na/N\n{NODE}', ["(N a)", None, None, "(N a)"]),
        (CORENLP_XML, [BOAT, None]),
        (CORENLP_JSON, [BOAT, None]),
        (f"[main] INFO done (1.2 sec)\n{CORENLP_JSON}", [BOAT, None]),
        (f'[main] INFO done (1.2 sec)\n<?xml version="1.0"?>\n{CORENLP_XML}', [BOAT, None]),
        (TIGER, [GERMAN, "(ITJ Ja)"]),
        (EXPORT, [GERMAN]),
        (EXPORT.replace("\t\t", "\tlemma\t"), [GERMAN]),
        (EXPORT.replace("\t", "  "), [GERMAN]),
        (FTB, [FRENCH]),
    ],
)
def test_samples_whole_in_pieces_and_joined(text, expected):
    assert outcomes(text) == outcomes(text, 5) == expected
    assert outcomes(text * 2) == expected * 2


def test_json_streams_past_its_window():
    assert [entry.line for entry in entries(CORENLP_JSON * 1500, 999)][::2] == list(range(2, 6000, 4))


def test_a_discontinuous_phrase_is_kept_whole():
    tiger, export = entries(TIGER)[0], entries(EXPORT)[0]
    assert tiger.tree == export.tree
    assert (tiger.identifier, export.identifier) == ("s7", "7")
    assert tiger.tree.children[0].children[0].words() == ["Daran", "gedacht"]
    assert tiger.tree.words() == ["Daran", "hat", "er", "gedacht", "."]


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (TIGER, 'idref="t1"', 'idref="t9"', "f:2: an edge leads to 't9'"),
        (TIGER, 'idref="t1"', 'idref="t2"', "f:2: 't2' has two parents"),
        (TIGER, 'idref="t1"', 'idref="n2"', "f:2: .* contains itself"),
        (TIGER, ' id="t5"', ' id="t4"', "f:2: two nodes"),
        (TIGER, ' pos="PPER"', "", r"f:2: <t> has no pos \(line 3\)"),
        (TIGER, '<nt id="n1"', '<nt id="n0" cat="X"/><nt id="n1"', "f:2: .* has no word"),
        (EXPORT, "MO\t500", "MO\t509", "f:5: there is no phrase '#509'"),
        (EXPORT, "\t--\tMO", "", r"f:5: expected the columns .* \(line 6\)"),
        (EXPORT, "#EOS 7\n", "", "f:5: the sentence has no #EOS"),
        (FTB, '<w cat="D">La</w>', "La", "f:2: the word 'La' has no tag"),
        (STANFORD, "sank)", "sank", "f:3: "),
        (NODE, "<leaf", '<leaf value="b"/><leaf', "f:1: the word 'b' has no tag"),
        (CORENLP_JSON, "(. .)", "(. .", "f:2: the tree is not closed"),
        (CORENLP_JSON, "boat", "\\ud800", "f:2: .*surrogate"),
    ],
)
def test_broken_trees(text, old, new, message):
    assert re.match(message, outcomes(text.replace(old, new))[0])


@pytest.mark.parametrize("text", [CORENLP_JSON[:60], CORENLP_JSON[:30], '{"sentences": [' + "[" * 100_000])
def test_broken_json(text):
    with pytest.raises(PgsolverError, match=r"f:\d: bad JSON"):
        entries(text)
