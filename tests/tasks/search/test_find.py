"""Searches, against the plain-Python semantics, against `score`, and against lxml on the converted file."""

import csv
import io
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import pgsolver
from pgsolver import PgsolverError, PgsolverWarning, parse_brackets
from pgsolver.formats.grammars.notation.reader import read_notation, read_query
from pgsolver.grammar.properties import CORE_TYPES
from tests import oracle
from tests.random_grammars import PHRASES, TAGS, categories, trees
from tests.toy_treebanks import conllu

CLAUSE = parse_brackets(
    "(S (NP-SBJ-1 (DT The) (NNS gulls)) (VP (VBD took) (NP (DT the) (NN bait)) (NP-TMP (NN today))))"
)
ROWS = [
    ("Those", "that", "DET", "Number=Plur", 2, "det"),
    ("saw", "saw", "NOUN", "Number=Sing", 3, "nsubj:pass"),
    ("saw", "see", "VERB", "Number=Sing|Number[psor]=Plur", 0, "root"),
    ("us", "we", "PRON", "Number=Plur", 3, "obj"),
]


@pytest.fixture
def ud(tmp_path):
    (tmp_path / "a.conllu").write_text(conllu(ROWS, "one") + conllu([("Go", "go", "VERB", "_", 0, "root")], "two"))
    return tmp_path / "a.conllu"


def counts(query, corpus, **options):
    found = pgsolver.find(query, corpus, **options)
    return found.satisfied, found.violated


@pytest.mark.filterwarnings("ignore::pgsolver.PgsolverWarning")
@given(categories("X", (*TAGS, *PHRASES), CORE_TYPES, 3), st.lists(trees(), min_size=1, max_size=4))
def test_verdicts_are_those_of_the_oracle(category, corpus):
    phrases = [node for tree in corpus for node in tree.walk() if node.label == "X"]
    for prop in category.properties:
        verdicts = [oracle.verdict(prop, [child.label for child in node.children]) for node in phrases]
        found = pgsolver.find(str(prop), corpus, tagset="generic")
        assert [each.verdict == "satisfied" for each in found] == [each for each in verdicts if each is not None]
        assert (found.satisfied, found.violated) == (verdicts.count(True), verdicts.count(False))


@pytest.mark.filterwarnings("ignore:the tagsets differ")
@pytest.mark.parametrize(
    "statement",
    [
        "VERB: head < nsubj",
        "VERB: nsubj[side=after, has!=conj] == head in gender",
        "NOUN: *[start=ال, side=head] => amod[definite=Def]",
        "NOUN: case[lemma=في] >< nmod[with=من]",
        "VERB: nsubj ~> head",
        "NOUN: amod +- head",
    ],
)
def test_a_query_counts_as_score_does(statement, corpora):
    name, _, rest = statement.partition(": ")
    grammar = read_notation(f"format 2\ntagset ud\ngranularity min\n{name} {{\n{rest}\n}}")
    path = corpora / "ud/ar_pud-dev.conllu"
    [score] = pgsolver.score(path, grammar).by_property
    assert counts(statement, path, grammar=grammar) == (score.tally.satisfied, score.tally.violated)
    assert counts(statement, path, jobs=2) == (score.tally.satisfied, score.tally.violated)


@pytest.mark.parametrize(
    ("text", "named", "formulas"),
    [
        ("NP:DT<NN", ("NP",), ["DT ≺ NN"]),
        ("nsubj:pass < head", (), ["nsubj:pass ≺ head"]),
        ("NOUN/nmod:poss < NOUN/head", (), ["NOUN/nmod:poss ≺ NOUN/head"]),
        ("IVSUFF_MOOD:I < NP", (), ["IVSUFF_MOOD:I ≺ NP"]),
        ("{VERB, ADJ}: aux:pass < {head, obj}", ("VERB", "ADJ"), ["aux:pass ≺ head", "aux:pass ≺ obj"]),
        ("VERB|ADJ: uniqueness obj", ("VERB", "ADJ"), ["uniqueness obj"]),
        ('*: ":" < NN[word=": "]', (), ['":" ≺ NN[word=": "]']),
        ('":" < NN', (), ['":" ≺ NN']),
    ],
)
def test_the_category_is_told_from_a_colon_in_a_label(text, named, formulas):
    found, properties = read_query(text)
    assert (found, [each.formula for each in properties]) == (named, formulas)


def test_a_label_is_read_in_the_detail_that_it_has(ud):
    assert counts("VP: uniqueness NP", CLAUSE) == (0, 1)
    assert counts("VP: uniqueness NP-TMP", CLAUSE) == (1, 0)
    assert counts("NP-SBJ: DT < NNS", CLAUSE) == (1, 0)
    assert counts("NP: DT < NN", CLAUSE) == (1, 0)
    assert counts("NP: DT < NN", CLAUSE, granularity="min") == (2, 0)
    for label in ("nsubj", "nsubj:pass", "NOUN", "NOUN/nsubj:pass"):
        assert counts(f"VERB: obj < {label}", ud) == (0, 1)


def test_two_words_of_one_form_keep_their_own_lemmas(ud):
    assert counts("VERB: nsubj[lemma=saw] < head[lemma=see]", ud) == (1, 0)


def test_groups(ud):
    found = pgsolver.find("det == head in number", ud, by=["lemma", "det.word", "det.side", "function"])
    assert [(each.values, each.violated) for each in found.groups] == [(("saw", "Those", "before", "nsubj:pass"), 1)]
    found = pgsolver.find("obligation {DT}", CLAUSE, by=["category", "NP.words"], verdict="violated", top=1)
    assert [each.values for each in found.groups] == [("S", "The gulls"), ("VP", "the bait|today"), ("NP", None)]
    assert (found.count, len(found), found.satisfied) == (3, 1, 2)


@pytest.mark.parametrize(
    ("query", "options", "warning"),
    [
        ("VERB: nsubjj < head", {}, "nothing is labelled 'nsubjj': did you mean 'nsubj'"),
        ("verb: obj < head", {}, "no phrase has the category 'verb': did you mean 'VERB'"),
        ("obj[number=plur] < head", {}, "no word has number=plur: did you mean 'Plur'"),
        ("obj == head in nmber", {}, "feature 'nmber': did you mean 'number'"),
        ("obj < head", {"by": "lema"}, "did you mean 'lemma'"),
        ("//*[@Number]", {"xpath": True}, "attribute 'Number': did you mean 'number'"),
    ],
)
def test_a_slip_is_not_answered_with_a_silent_zero(ud, query, options, warning):
    with pytest.warns(PgsolverWarning, match=warning):
        pgsolver.find(query, ud, **options)


@pytest.mark.parametrize(
    ("query", "options", "cause"),
    [
        ("NP: DT NN", {}, "expected an operator"),
        ("//Category", {}, "add --xpath"),
        ("NP[word=a]: DT < NN", {}, "takes no conditions"),
        ("//Category[", {"xpath": True}, "cannot use the XPath"),
        ("//Category[nosuch()]", {"xpath": True}, "cannot use the XPath"),
        ("//Category[re:test(@label, '(')]", {"xpath": True}, "cannot use the XPath"),
        ("//node[@cat='np']", {"xpath": True}, "no <node>"),
        ("//Property", {"xpath": True}, "name a grammar"),
        ("//Category", {"xpath": True, "verdict": "violated"}, "no verdicts"),
        ("DT < NN", {"by": "side"}, "cannot group"),
    ],
)
def test_bad_queries(query, options, cause):
    with pytest.raises(PgsolverError, match=cause):
        pgsolver.find(query, CLAUSE, **options)


@pytest.mark.parametrize(
    "path", ["//Category[@label='NP']", "//Category[@value='the']/..", "//Property[@sat='-']", "//*[@type='linearity']"]
)
def test_xpath_finds_what_it_finds_in_the_enriched_file(path, examples, tmp_path):
    pgsolver.enrich(examples / "parsed.mrg", "teaching", tmp_path / "all.xml")
    expected = etree.parse(tmp_path / "all.xml").xpath(path)
    assert pgsolver.find(path, examples / "parsed.mrg", xpath=True, grammar="teaching").count == len(expected) > 0


def test_xpath_finds_each_word_of_a_dependency_tree_once(ud):
    def found(path):
        return [(each.sent_id, each.span, each.value) for each in pgsolver.find(path, ud, xpath=True)]

    assert found("//*[@word='saw']/@lemma") == [("one", (0, 4), "see"), ("one", (0, 2), "saw")]
    assert found("//*[@number-psor]/*[@rel='obj']") == [("one", (3, 4), None)]
    assert found("count(//*[@word]) > 1") == [("one", (0, 4), None)]
    assert found("count(//*[@word])") == [("one", (0, 4), "4"), ("two", (0, 1), "1")]


def test_json_and_csv(cli, cli_json, ud):
    document = cli_json("find", "find", "VERB: obj < nsubj", ud, "--violated", "--by", "obj.lemma")
    [match] = document["matches"]
    assert [match[key] for key in ("sentence", "sent_id", "span", "category")] == [1, "one", [0, 4], "VERB"]
    assert (document["count"], document["groups"][0]["values"]) == (1, {"obj.lemma": "we"})
    assert cli_json("find", "find", "VERB: obj < nsubj", ud, "--satisfied")["matches"] == []
    [row] = csv.DictReader(io.StringIO(cli("find", "VERB: obj < nsubj", ud, "--csv").stdout))
    assert (row["verdict"], row["context"]) == ("violated", "⟦Those saw⟧ saw ⟦us⟧")


def test_trees_come_in_their_own_format(cli, ud):
    assert cli("find", "obj < nsubj", "-", "--trees", input=ud.read_text()).stdout == conllu(ROWS, "one")


@pytest.mark.parametrize("format", ["brackets", "xml", "tiger", "export"])
@pytest.mark.parametrize("one_line", [False, True])
def test_matching_trees_read_back(cli, examples, tmp_path, format, one_line):
    pgsolver.convert(examples / "parsed.mrg", source := tmp_path / "all", to=format)
    if one_line and format in ("tiger", "xml"):
        source.write_text(source.read_text().replace("\n", ""))
    assert cli("find", "NP: DT < NN", source, "--violated", "--trees", "-o", tmp_path / "some").exit_code == 0
    assert [each.tree for each in pgsolver.read(tmp_path / "some")] == [list(pgsolver.read(source))[1].tree]


def test_an_export_file_keeps_its_lemmas_and_its_number(cli, tmp_path):
    block = "#BOS 7 1 2\nGänse\tGans\tNN\tPl\tNK\t500\n#500\t--\tNP\t--\t--\t0\n#EOS 7\n"
    (tmp_path / "a.export").write_text("#FORMAT 4\n" + block.replace("NP", "S").replace("7", "6") + block)
    assert cli("find", "NP: uniqueness NN", tmp_path / "a.export", "--trees").stdout == block


def test_top_and_jobs_change_no_count():
    corpus = [replace(pgsolver.Sentence(CLAUSE), number=number) for number in range(1, 601)]
    whole, part = pgsolver.find("DT < NN", corpus), pgsolver.find("DT < NN", corpus, top=260, jobs=2)
    assert (part.count, part.matching_sentences, part.matches) == (600, 600, whole.matches[:260])


LISTS = (
    "1\tdie\tder\tDET\t_\tCase=Acc,Nom\t2\tdet\t_\tGloss=the|Lemma=d\n2\tTür\tTür\tNOUN\t_\tCase=Acc,Nom\t0\troot\t_\t_\n\n"
    "1\tdem\tder\tDET\t_\tCase=Dat\t2\tdet\t_\tGloss=to.the\n2\tTor\tTor\tNOUN\t_\tCase=Nom\t0\troot\t_\t_\n\n"
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("NOUN: det < head[case=Nom]", 2),
        ("NOUN: det < head[case=Acc]", 1),
        ("NOUN: det < head[case!=Acc]", 1),
        ("NOUN: det == head in case", 1),
        ("NOUN: det[Gloss=the] < head", 1),
        ("NOUN: det[misc-lemma=d, lemma=der] < head", 1),
        ('//Category[@gloss="the"][@misc-lemma="d"][@case="Acc,Nom"]', 1),
    ],
)
def test_each_value_of_a_list_and_misc_can_be_tested(tmp_path, query, count):
    (path := tmp_path / "a.conllu").write_text(LISTS, encoding="utf-8")
    assert pgsolver.find(query, path, xpath=query[0] == "/").count == count


@pytest.mark.filterwarnings("error")
def test_and_counted_by(tmp_path):
    (path := tmp_path / "a.conllu").write_text(LISTS, encoding="utf-8")
    groups = pgsolver.find("NOUN: det < head", path, by=["case", "det[case=Acc].gloss"]).groups
    assert [group.values for group in groups] == [("Acc,Nom", "the"), ("Nom", None)]


@pytest.mark.parametrize("pattern", ["a{99999999999999999999}", "(" * 3000 + ")" * 3000])
def test_a_regular_expression_that_cannot_be_compiled_is_refused(examples, pattern):
    with pytest.raises(pgsolver.PgsolverError, match="cannot use the XPath"):
        pgsolver.find(f'//Category[re:test(@word, "{pattern}")]', examples / "french.conllu", xpath=True)
