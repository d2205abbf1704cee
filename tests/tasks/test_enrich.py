import nltk
import pytest

import pgsolver
from pgsolver.grammar.characterization import Index
from pgsolver.tasks.enrichment.verdicts import index_attributes


def trees_of(path):
    return [sentence.tree for sentence in pgsolver.read(path)]


@pytest.mark.parametrize("only_violated", [False, True])
def test_enriched_xml_is_valid_lossless_and_agrees_with_score(tmp_path, examples, valid_xml, only_violated):
    source, output = examples / "treebank.mrg", tmp_path / "out.xml"
    written = pgsolver.enrich(source, "teaching", output, only_violated=only_violated)
    document, scores = valid_xml("enriched", output), pgsolver.score(source, "teaching")
    assert trees_of(output) == trees_of(source)
    assert written == (scores.sentences, scores.violating_sentences)
    assert len(document.xpath("//Category[@undescribed]")) == scores.undescribed > 0
    for kind, tally in scores.by_type.items():
        found = [len(document.xpath(f"//Property[@type='{kind}'][@sat='{sat}']")) for sat in "+-"]
        assert found == [0 if only_violated else tally.satisfied, tally.violated]


def test_a_violation_as_the_thesis_writes_it(tmp_path, valid_xml):
    tree = pgsolver.parse_brackets("(NP-SBJ (NN <b>&) (DT the) (VBZ is))")
    pgsolver.enrich(tree, "teaching", tmp_path / "out.xml", only_violated=True)
    [phrase] = valid_xml("enriched", tmp_path / "out.xml").xpath("//Paragraph/Category")
    assert (phrase.get("label"), phrase.get("category"), phrase[0].get("value")) == ("NP-SBJ", "NP", "<b>&")
    assert (phrase[-1].get("nb_const"), phrase[-1].get("sat")) == ("3", "-")
    assert [[each.get(name) for name in ("index", "type", "source", "target")] for each in phrase[-1]] == [
        ["0:0", "constituency", "NP", "VBZ"],
        ["0:1", "linearity", "DT", "NN"],
    ]


def test_no_share_is_one_where_something_is_violated():
    rare_and_weightless = index_attributes(Index(10**7, 1, 5.0, 0.0))
    assert rare_and_weightless["satisfaction"] == rare_and_weightless["weighted_satisfaction"] == "0.999999"
    assert index_attributes(Index(3, 0, 5.0, 0.0))["satisfaction"] == "1.0"


def test_the_solver_chooses_each_reading_and_the_xml_records_it(tmp_path, valid_xml):
    tree = pgsolver.parse_brackets("(SBAR (IN أن) (S (VP (VBD نام) (PP (IN في) (NP (DTNN البيت))))))")
    pgsolver.enrich(tree, "arabic-atb", tmp_path / "out.xml", mapping="stanford-arabic-to-atb")
    document = valid_xml("enriched", tmp_path / "out.xml")
    assert document.xpath("//Category[@label='IN']/@pos-mapping") == ["SUB_CONJ", "PREP"]
    assert not document.xpath("//Property[@sat='-']")


def test_dependency_trees_are_enriched_in_their_misc_column(tmp_path, examples):
    once, twice = tmp_path / "once.conllu", tmp_path / "twice.conllu"
    pgsolver.enrich(examples / "french.conllu", examples / "french.pg", once)
    pgsolver.enrich(once, examples / "french.pg", twice)
    assert once.read_text() == twice.read_text()
    assert trees_of(once) == trees_of(examples / "french.conllu")
    chat = list(pgsolver.read(once))[1].dependencies.tokens[1]
    assert chat.misc == "PgEvaluated=6|PgViolated=agreement(amod;head;number),agreement(det;head;number)"


def test_a_failed_run_leaves_the_earlier_file(tmp_path, cli):
    (tmp_path / "out.xml").write_text("earlier")
    (tmp_path / "t.mrg").write_text("(NP (DT a) (NN b))\n" * 100 + "(NP (DT a)\n")
    result = cli("enrich", tmp_path / "t.mrg", "-g", "teaching", "-o", tmp_path / "out.xml")
    assert (result.exit_code, (tmp_path / "out.xml").read_text()) == (2, "earlier")
    assert result.stderr.startswith(f"{tmp_path / 't.mrg'}:101:")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.xml", "t.mrg"]


def test_a_very_deep_tree(tmp_path):
    tree = pgsolver.parse_brackets("(NP " * 2500 + "(NNS a)" + ")" * 2500)
    assert pgsolver.enrich(tree, "teaching", tmp_path / "out.xml", only_violated=True) == (1, 1)
    assert trees_of(tmp_path / "out.xml") == [tree]


def test_nltk_trees_go_in_and_come_out():
    theirs = nltk.Tree.fromstring("(S (NP (NN dog) (DT the)) (VP (VBZ barks)))")
    assert pgsolver.to_nltk(pgsolver.from_nltk(theirs)) == theirs
    assert pgsolver.score(theirs, "teaching").violating_phrases == 1
    assert pgsolver.score([theirs, theirs], "teaching").sentences == 2
    with pytest.raises(pgsolver.PgsolverError, match="'dog' under NP has no tag"):
        pgsolver.from_nltk(nltk.Tree.fromstring("(NP (DT the) dog)"))


@pytest.mark.parametrize(
    "name",
    ["stanford-60.corpus.xml", "stanford-60.mixed.txt", "stanford-60.xmltree.xml", "corenlp-60.xml", "corenlp-60.json"],
)
def test_real_parser_output(tmp_path, corpora, craft_grammar, valid_xml, name):
    source = corpora / "parser-output" / name
    assert pgsolver.enrich(source, craft_grammar, tmp_path / "out.xml", only_violated=True).sentences == 60
    assert len(valid_xml("enriched", tmp_path / "out.xml").getroot()) == 60
    assert trees_of(tmp_path / "out.xml") == trees_of(source)
