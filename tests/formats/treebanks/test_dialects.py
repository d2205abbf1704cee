"""Formats and dialects that look like others, and would be misread as those."""

import json
from pathlib import Path

import pytest

import pgsolver
from pgsolver import PgsolverError, PgsolverWarning, to_brackets
from pgsolver.formats.treebanks.conllu import to_conllu
from tests.formats.tree_samples import BOAT, TIGER

FORMS = Path(__file__).parents[1] / "forms/more"


@pytest.fixture
def read(tmp_path):
    def sentences(text, name="f", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return list(pgsolver.read(tmp_path / name, **options))

    return sentences


def trees(sentences):
    return [each.tree and to_brackets(each.tree) for each in sentences]


def columns(*rows):
    return "".join(row.replace(" ", "\t") + "\n" for row in rows) + "\n"


@pytest.mark.parametrize(("name", "lines"), json.loads((FORMS / "expected.json").read_text(encoding="utf-8")).items())
def test_forms(cli, name, lines):
    assert cli("convert", FORMS / name, "--to", "text").stdout.splitlines() == lines


def test_tags_in_xpos_make_the_categories_and_stay_in_their_column():
    [sentence] = pgsolver.read(FORMS / "xpos-only.conllu")
    assert list(pgsolver.induce(sentence).categories) == ["VBP"]
    assert str(pgsolver.Sentence(sentence.tree, dependencies=sentence.dependencies)) == (
        (FORMS / "xpos-only.conllu").read_text().rstrip()
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (columns("1 Go go V VB _ 0 ROOT"), "1 Go go V VB _ 0 ROOT _ _"),
        (columns("1 Go _ go _ VB _ m=i _ 0 _ ROOT Y go.01 _"), "1 Go go VB VB m=i 0 ROOT _ _"),
        (
            "# global.columns = FORM UPOS ID HEAD DEPREL PARSEME:MWE NE\n" + columns("Go VERB 1 0 root 1:VID *"),
            "1 Go _ VERB _ _ 0 root _ PARSEME:MWE=1:VID",
        ),
        ("# global.columns = FORM HEAD\n" + columns("Go 0"), "1 Go _ _ _ _ 0 _ _ _"),
    ],
)
def test_other_columns_are_read_as_conllu(read, text, expected):
    again = text.splitlines()[-2] + "\n"
    assert [to_conllu(each.dependencies) for each in read(text + again)] == [columns(expected)] * 2


def test_a_file_keeps_to_the_columns_of_its_first_row(read):
    with pytest.raises(PgsolverError, match="f:3: expected 8 columns"):
        read(columns("1 Go go V VB _ 0 ROOT") + columns("1 Go go V VB _ 0 ROOT _ _"))


@pytest.mark.parametrize(
    ("header", "row", "fixed"),
    [
        ("# global.columns = ID DEPREL FORM HEAD\n", "1 root Go 0\n2 obj home 1", "2\tobl\thome\t1"),
        ("", "1 Go _ _ V _ _ _ 0 _ root _ _ _\n2 home _ _ N _ _ _ 1 _ obj _ _ _", None),
    ],
)
def test_a_fix_goes_to_the_right_column_or_is_refused(tmp_path, header, row, fixed):
    (path := tmp_path / "a.conll").write_text(before := header + columns(row))
    change = {"word": 2, "column": "DEPREL", "from": "obj", "to": "obl"}
    (tmp_path / "f.json").write_text(
        json.dumps({"findings": [{"id": "a", "sentence": 1, "fix": {"changes": [change]}}]})
    )
    fixes = pgsolver.fix(path, findings=tmp_path / "f.json", in_place=True)
    assert (fixed in path.read_text()) if fixed else (len(fixes.refused), path.read_text()) == (1, before)


@pytest.mark.parametrize(
    "text",
    [
        "(S (VP (NN 0=Brot) (VVPP 3=ge=kauft)) (VAFIN 1=hat) (PPER 2=sie))\ta comment\n",
        "(S (VP (NN 0) (VVPP 3)) (VAFIN 1) (PPER 2))\tBrot hat sie ge=kauft\n",
        "(S (VP (NN 1=Brot) (VVPP 4=ge=kauft)) (VAFIN 2=hat) (PPER 3=sie))\n",
    ],
)
def test_discbracket(read, text):
    with pytest.warns(PgsolverWarning, match="3 discontinuous phrases"):
        sentences = read(text * 3)
    assert [each.tree.words() for each in sentences] == [["Brot", "hat", "sie", "ge=kauft"]] * 3
    assert sentences[0].tree.children[0].words() == ["Brot", "ge=kauft"]


def test_numbers_and_equations_are_words_elsewhere(read):
    text = "(S (CD 0) (CD 1))\n(S (SYM 0=x) (NN y))\n(S (SYM 2=x))\n"
    assert trees(read(text)) == text.splitlines()
    for broken in ("(S (A 0=a) (B 0=b))", "(S (A 0) (B 1))\tone"):
        with pytest.raises(PgsolverError, match="f:1: the"):
            read(broken)


PRD = """*x* banner *x*

( (S (NP-SBJ-1 The old mill) ,
     (VP turns (PRT on)
         (SBAR 0 (S (NP-SBJ *-1) (VP grinds)))) .))
( END_OF_TEXT_UNIT )
( (S (NP-SBJ It) (VP stops)))
"""


@pytest.mark.parametrize("skip_bad", [False, True])
def test_trees_without_tags(read, skip_bad):
    with pytest.warns(PgsolverWarning, match="f:3: 2 trees have words with no tags"):
        first, second = read(PRD, skip_bad=skip_bad)
    assert first.tree.tagged() == [(word, "_") for word in ["The", "old", "mill", ",", "turns", "on", "grinds", "."]]
    assert to_brackets(second.tree) == "( (S (NP-SBJ (_ It)) (VP (_ stops))))"


def test_an_untagged_phrase_among_tagged_ones(read):
    tagged = "(S (NP (DT a) (NN tea pot)) (VP (VBD fell) (RB down)))\n"
    with pytest.warns(PgsolverWarning, match="f:2: 2 trees"):
        found = read(tagged + "(S (NP the pot) (VP (VBD fell)))\n(S (NP it) (VP fell (PP off)))\n" + tagged)
    assert trees(found) == [
        tagged.strip(),
        "(S (NP (_ the) (_ pot)) (VP (VBD fell)))",
        "(S (NP (_ it)) (VP (_ fell) (PP (_ off))))",
        tagged.strip(),
    ]


def test_words_in_their_own_brackets_with_empty_elements(read):
    [sentence] = read("7\t(S (NP-SBJ (*-1)) (VP (VB (makan)) (CD (0)) (SBAR (0) (NP (NN (nasi goreng))))) (Z (.)))\n")
    assert sentence.tree.tagged() == [("makan", "VB"), ("0", "CD"), ("nasi", "NN"), ("goreng", "NN"), (".", "Z")]
    assert "(NP (NN (NN nasi) (NN goreng)))" in to_brackets(sentence.tree)


@pytest.mark.filterwarnings("error")
def test_corenlps_text_has_one_tree_for_each_heading(read):
    text = f"""Document: ID=a (3 sentences, 9 tokens)

Sentence #1 (4 tokens, sentiment: Neutral):
(ROOT (of
the matter))

Tokens:
[Text=( CharacterOffsetBegin=0]

Constituency parse:
{BOAT}

Sentiment-annotated binary tree:
(ROOT (A a) (B b))

Sentence #2 (1 tokens):
(Laughter)

Sentence #3 (4 tokens):
(An old release)
[Text=An]
(ROOT
  (NN boat))
root(ROOT-0, boat-1)
"""
    assert trees(read(text)) == [to_brackets(pgsolver.parse_brackets(BOAT)), None, "(ROOT (NN boat))"]


@pytest.mark.parametrize(
    "text",
    [
        '{"sentences": [{"text": "((a b))", "constituency": "(S (NN a))"}]}',
        '{"sentences": [{"text": "((a b))", "syntax": "(S (NN a))"}]}',
        '[{"id": 1, "tree": "(S (NN a))"}]',
        '{"id": 1, "parse": "(S (NN a))"}\n',
    ],
)
def test_json_under_any_key(read, text):
    assert trees(read(text)) == ["(S (NN a))"]


def test_json_with_no_tree_says_so(read):
    with pytest.warns(PgsolverWarning, match="no sentence has a tree.*'tokens'"):
        assert trees(read('{"sentences": [{"tokens": []}]}')) == [None]


def test_a_flat_x_is_a_failed_parse_but_a_treebanks_x_is_a_phrase(read):
    failed = ["(X (DT A) (NN boat))", "(ROOT (X (XX a) (XX b)))", "(ROOT (X (DT A) (NN boat) (VBD sank)))"]
    kept = ["( (X (XX Wh) (. -)))", "(ROOT (X (SYM *)))", "(X (NP (NN a)))", "(X (A a) (B b))", "(X (DT a))"]
    with pytest.warns(PgsolverWarning, match="f:1: a flat .* as are 2 more"):
        assert trees(read("\n".join(failed + kept))) == [None] * 3 + kept
    with pytest.warns(PgsolverWarning, match="a flat"):
        assert trees(read(json.dumps({"sentences": [{"parse": failed[0]}]}))) == [None]


def test_tiger_with_a_long_header_and_a_part_elsewhere(read, tmp_path):
    header = "<head>" + '<frame name="Frame"/>\n' * 60_000 + "</head>"
    expected = trees(read(TIGER))
    assert trees(read(TIGER.replace("<body>", f"{header}<body>"))) == expected
    (tmp_path / "main.xml").write_text('<corpus><body>\n<subcorpus name="a" external="file:f"/></body></corpus>')
    with pytest.warns(PgsolverWarning, match="main.xml:2: the subcorpus 'file:f' is not read"):
        assert trees(pgsolver.read(tmp_path)) == expected


def test_alpino_with_crossing_branches_and_a_shared_node(read):
    text = """<alpino_ds><node cat="top" rel="top"><node cat="smain" rel="--">
      <node rel="hd" pos="verb" pt="ww" begin="1" word="heeft"/><node rel="su" index="1" pt="vnw" begin="2" word="zij"/>
      <node cat="ppart" rel="vc"><node rel="su" index="1"/><node rel="hd" pt="ww" begin="3" word="gekocht"/>
        <node rel="obj1" pt="n" begin="0" word="Brood"/></node></node>
      <node rel="--" pt="let" begin="4" word="."/></node><sentence sentid="s7">Brood</sentence></alpino_ds>"""
    with pytest.warns(PgsolverWarning, match="1 discontinuous"):
        [sentence] = read(text)
    assert (sentence.identifier, " ".join(sentence.tree.words())) == ("s7", "Brood heeft zij gekocht .")
    assert [node.label for node in sentence.tree.walk()] == ["TOP", "smain", "ppart-vc", "n", "ww", "ww", "vnw", "let"]


def test_ontonotes(read):
    rows = "d 0 0 كتاب#kitAb#ktAb#kitAb NOUN (TOP(NP* -\nd 0 1 ( PUNC *)) -\n\nd 0 0 um XX (TOP(NOPARSE*)) -\n\n"
    first, second = read(f"#begin document (d); part 000\n{rows}#end document\n")
    assert (first.tree.tagged(), second.tree, second.identifier) == ([("كتاب", "NOUN"), ("(", "PUNC")], None, "d:0:1")
    with pytest.raises(PgsolverError, match="f:1: the tree is not closed"):
        read(rows.replace("*))", "*)", 1))


@pytest.mark.parametrize("name", ["alpino.xml", "ontonotes.gold_conll"])
def test_a_match_is_copied_in_its_own_format(cli, tmp_path, name):
    cli("find", "--xpath", "/", FORMS / name, "--trees", "-o", tmp_path / name)
    assert trees(pgsolver.read(tmp_path / name)) == trees(pgsolver.read(FORMS / name))
    assert "(S (NP (NNS" not in (tmp_path / name).read_text()


def test_a_folder_with_one_text_in_two_formats(tmp_path):
    (tmp_path / "a.mrg").write_text("( (S (NP (NNS Geese)) (VP (VBP honk)) (-RRB- -RRB-)))")
    (tmp_path / "a.conllu").write_text((FORMS / "xpos-only.conllu").read_text())
    (tmp_path / "license.mrg").write_text(BOAT)
    with pytest.warns(PgsolverWarning, match="a.conllu and a.mrg seem to hold the same sentences"):
        assert len(list(pgsolver.read(tmp_path))) == 3


@pytest.mark.filterwarnings("ignore:.*skipped text")
@pytest.mark.parametrize(
    ("echo", "words"), [("(We left.)", "We left ."), ("(I AGREE)", "I AGREE"), ("(Laughter).", "Laughter")]
)
def test_a_short_sentence_in_brackets_before_its_tree_is_no_tree(tmp_path, echo, words):
    tree = f"(ROOT (S (-LRB- -LRB-) {' '.join(f'(X {word})' for word in words.split())} (-RRB- -RRB-)))"
    (path := tmp_path / "a.mrg").write_text(f"{echo}\n{tree}\n(UH Yes)\n{tree}\n{echo}\n\n{tree}\n")
    assert [sentence.line for sentence in pgsolver.read(path)] == [2, 3, 4, 7]


@pytest.mark.parametrize("gap", ["", "\n"])
def test_conll_x_between_sentence_tags(tmp_path, gap):
    rows = "1\tRain\train\tN\tNN\t_\t2\tSBJ\t_\t_\n2\tfell\tfall\tV\tVBD\t_\t0\tROOT\t_\t_\n"
    (path := tmp_path / "a.txt").write_text(f'<text id="t">\n<s id="a1">\n{rows}</s>\n{gap}<s>\n{rows}</s>\n</text>\n')
    assert [(own.identifier, own.dependencies.heads) for own in pgsolver.read(path)] == [("a1", [2, 0]), (None, [2, 0])]
