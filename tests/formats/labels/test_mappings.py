import pickle
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.mappings import load_mapping, shipped_mapping
from pgsolver.formats.labels.tagsets import load_tagset

STANFORD = load_mapping("stanford-arabic-to-atb")
ROWS = (("IN", ("PREP", "SUB_CONJ")), (",", ("PUNC",)), ("#", ("NOUN",)), ("TO", ("PREP",)))


def read(tmp_path, text, encoding="utf-8", named=None):
    path = tmp_path / "mine.csv"
    path.write_bytes(text.encode(encoding))
    return load_mapping(path, named)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "IN\tPREP\tSUB_CONJ\n,\tPUNC\n#\tNOUN\nTO\tPREP\n",
        "# A comment\r\nIN\tPREP\r\n,\tPUNC\r\n\r\n#\tNOUN\r\nIN\tSUB_CONJ\r\nTO\tPREP",
        'IN,PREP,SUB_CONJ\n",",PUNC,\n#,NOUN,\n,,\nTO,PREP,\n',
        'FROM,TO\nIN,"PREP, SUB_CONJ"\n",",PUNC\n#,NOUN\nTO,PREP\n',
        "sep=;\nIN;PREP|SUB_CONJ\n,;PUNC\n#;NOUN\nTO;PREP\n",
        "My mapping;;\nnote;target;source\nboth;PREP SUB_CONJ;IN\n;PUNC;,\n;NOUN;#\n;PREP;TO\n",
        'Stanford tag,ATB tag,Notes\nIN,PREP,in a PP\nIN,SUB_CONJ\n",",PUNC\n#,NOUN\nTO,PREP\n',
        "\tIN\tPREP / SUB_CONJ\n\t,\tPUNC\n\t#\tNOUN\n\tTO\tPREP\n",
        '\u200fIN \t PREP\xa0\tSUB_CONJ\n","\tPUNC\n"#"\tNOUN\nTO\tPREP\n',
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding).rows == ROWS


@pytest.mark.parametrize("text", ["IN  PREP SUB_CONJ\n,  PUNC\n", "IN -> PREP, SUB_CONJ\n, -> PUNC\n"])
def test_spaces_and_arrows(tmp_path, text):
    assert read(tmp_path, text).rows == ROWS[:2]


def test_a_code_page_is_refused_unless_named(tmp_path):
    with pytest.raises(PgsolverError, match="--encoding"):
        read(tmp_path, "NN;اسم\n", "cp1256")
    assert read(tmp_path, "NN;اسم\n", "cp1256", named="cp1256").readings("NN") == ("اسم",)


def test_braces_expand_in_order(tmp_path):
    assert read(tmp_path, "NN\tN{,+CASE_{NOM,ACC}}\n").readings("NN") == ("N", "N+CASE_NOM", "N+CASE_ACC")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 1, "empty"),
        ("# pgsolver mapping 2\nA\tB\n", 1, "newer"),
        ("A\tB\nC\n", 2, "'C' alone"),
        ("A\tB\nC\tD\nE,F\n", 3, "same separator"),
        ("A,B\n,C\n", 2, "no label"),
        ('A,B\nC,"D\n', 2, "cannot read"),
        ("A\tB{C,D\n", 1, "braces"),
        ("A\t" + "{a,b}" * 30, 1, "too many"),
    ],
)
def test_mistakes_are_placed(tmp_path, text, line, message):
    with pytest.raises(PgsolverError, match=message) as caught:
        read(tmp_path, text)
    assert caught.value.line == line


@given(st.lists(st.sampled_from([*'AB\t\n,;|"#{} ', "from", "to", "sep="])).map("".join))
def test_any_text_is_read_or_refused(tmp_path, text):
    try:
        assert all(label and readings for label, readings in read(tmp_path, text).rows)
    except PgsolverError as error:
        assert error.line


def test_the_shipped_mapping():
    assert shipped_mapping(STANFORD.source, STANFORD.target) == STANFORD.name
    assert shipped_mapping("atb", "penn") is None
    assert STANFORD.readings("IN") == STANFORD.readings("IN=H") == ("PREP", "SUB_CONJ")
    assert STANFORD.readings("NP-SBJ-1") == ("NP-SBJ",)
    assert STANFORD.readings("MD") == ()
    assert pickle.loads(pickle.dumps(STANFORD)) == STANFORD
    with pytest.raises(PgsolverError, match="did you mean 'stanford-arabic-to-atb'"):
        load_mapping("stanford-to-atb")


@pytest.mark.parametrize(
    ("granularity", "expected"),
    [
        ("min", {"ADJ"}),
        ("determiner,subtype", {"DET+ADJ_COMP"}),
        ("gender", {"ADJ", "ADJ+NSUFF_FEM", "ADJ+NSUFF_MASC"}),
    ],
)
def test_readings_at_coarser_granularities(granularity, expected):
    projected = {load_tagset("atb").project(tag, granularity, phrase=False) for tag in STANFORD.readings("DTJJR")}
    assert projected == expected


# Bies's reduction, written forwards and without the tagset's help.
REDUCTION = [
    (r"(ABBREV|FOREIGN|LATIN|DIALECT|TYPO|GRAMMAR_PROBLEM)", "NN"),
    (r"NOUN_PROP.*_(DU|PL)", "NNPS"),
    (r"NOUN_PROP", "NNP"),
    (r"NOUN\+.*_(DU|PL)", "NNS"),
    (r"NOUN(\+|$)", "NN"),
    (r"ADJ(\+|$)", "JJ"),
    (r"ADJ_COMP", "JJR"),
    (r"NOUN_NUM", "CD"),
    (r"ADJ_NUM", "ADJ_NUM"),
    (r"NOUN_QUANT", "NOUN_QUANT"),
    (r"NOUN\.VN", "VBG"),
    (r"ADJ\.VN", "VN"),
    (r".*PART$", "RP"),
    (r"PRON|.VSUFF_DO", "PRP"),
    (r".*_PASS", "VBN"),
    (r"PV", "VBD"),
    (r"CV", "VB"),
    (r"(FUT\+|JUS\+)?IV|.*VERB$", "VBP"),
    (r"POSS_PRON", "PRP$"),
    (r"DEM_PRON|DET$", "DT"),
    (r".*_PRON", "WP"),
    (r".*_ADV", "WRB"),
    (r"ADV", "RB"),
    (r"PREP|SUB_CONJ", "IN"),
    (r"CONJ", "CC"),
    (r"INTERJ", "UH"),
    (r"PUNC|NUMERIC_COMMA", "PUNC"),
]


def reduced(tag):
    short = next(short for pattern, short in REDUCTION if re.match(pattern, tag.removeprefix("DET+")))
    return f"DT{short}" if tag.startswith("DET+") and short.startswith(("NN", "JJ")) else short


def test_every_reading_reduces_to_its_label():
    tags = [(label, readings) for label, readings in STANFORD.rows if label not in readings or len(readings) > 1]
    assert len(tags) == 32
    assert [(label, tag) for label, readings in tags for tag in readings if reduced(tag) != label] == []


def test_every_treebank_tag_is_a_reading_of_its_reduction(corpora):
    tags = (corpora / "samples/atb-tags.txt").read_text().split()
    assert [tag for tag in tags if tag not in STANFORD.readings(reduced(tag))] == []
