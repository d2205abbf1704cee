import re

import pytest

import pgsolver
from tests.formats.tree_samples import BOAT, CORENLP_XML, FTB, STANFORD, TIGER

NODES = '<node value="NP"><node value="NN"><leaf value="a"/></node></node>\n'
ALPINO = '<alpino_ds><node cat="np" rel="--"><node begin="0" pos="n" word="a" {}/></node></alpino_ds>'
LOSSES = re.compile("only the trees are written, without (.*); --inline")


@pytest.mark.parametrize(
    ("text", "losses"),
    [
        (CORENLP_XML, ["coreference"]),
        (CORENLP_XML.replace("<tokens/>", '<speaker who="a"><name/></speaker>'), ["coreference, <speaker>"]),
        (re.sub("<coreference>.*</coreference>", "", CORENLP_XML), []),
        (STANFORD, []),
        (STANFORD.replace("<words>", "<dependencies><dep/></dependencies><words>"), ["dependencies"]),
        (f"{NODES}(())\n{NODES}", []),
        (f"{NODES}det(a-1, b-2)\n{NODES}", ["the text between the trees"]),
        (TIGER, ["the header, the functions of words, secondary edges"]),
        (f"<treebank>{ALPINO.format('')}</treebank>", []),
        (ALPINO.format('lemma="a" rel="hd" sense="b" case="--"'), ["lemmas, the functions of words, @sense"]),
        (FTB.replace("ISO-8859-1", "UTF-8"), ["lemmas"]),
        (BOAT, []),
    ],
)
def test_the_warning_names_what_is_lost_and_only_that(cli, text, losses):
    result = cli("enrich", "-", "-g", "teaching", input=text)
    assert (result.exit_code, LOSSES.findall(result.stderr)) == (0, losses)


def test_several_files_get_one_warning(tmp_path, examples):
    (tmp_path / "a.xml").write_text(CORENLP_XML)
    with pytest.warns(pgsolver.PgsolverWarning) as warnings:
        pgsolver.enrich([examples / "stanford.xml", tmp_path / "a.xml"], "teaching", tmp_path / "out.xml")
    [message] = [str(warning.message) for warning in warnings if "--inline" in str(warning.message)]
    assert "stanford.xml and 1 more: " in message
    assert LOSSES.findall(message) == ["lemmas, offsets, dependencies, coreference"]


@pytest.mark.parametrize("options", [(), ("--inline",)])
def test_earlier_verdicts_are_no_loss(cli, options):
    first = cli("enrich", "-", "-g", "teaching", *options, input=STANFORD).stdout
    second = cli("enrich", "-", "-g", "teaching", input=first)
    assert (second.exit_code, second.stderr) == (0, "")
