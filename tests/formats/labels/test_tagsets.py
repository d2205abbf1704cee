import json
import re
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgsolver
from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.tagsets import (
    guess_tagset,
    load_tagset,
    shipped_tagsets,
    tagset_from_reference,
    tagset_reference,
)
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.reading import read_sentences

SHIPPED = Path(pgsolver.__file__).parent / "grammars/tagsets"
MANUAL = Path(__file__).parents[3] / "docs/tagsets.md"


def saved(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding=encoding, newline="\r\n")
    return path


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.toml")), ids=lambda path: path.stem)
def test_shipped_files_pass_the_checks_and_their_head_rules_name_known_labels(path):
    tagset = load_tagset(path)
    assert tagset == load_tagset(path.stem)
    assert tagset_reference(tagset) == path.stem
    heads = tagset.definition.get("heads", {})
    items = {*heads, *(item for rules in heads.values() for rule in rules for item in rule.split()[1:])}
    labels = {item for item in items - {"*", *tagset.hierarchy.types} if not item.startswith("-")}
    assert {label for label in labels if not tagset.hierarchy.analyse_either(label).known} == set()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_manuals_tagset_works_and_travels_in_its_reference(tmp_path, encoding):
    path = saved(tmp_path, re.findall(r"```toml\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[0], encoding)
    tagset = load_tagset(path)
    path.unlink()
    copy = tagset_from_reference(tagset_reference(tagset))
    assert copy == tagset
    assert copy.features("N.Pl.Gen", phrase=False) == {"number": "plural", "case": "genitive"}
    assert copy.project("N.Pl.Gen", "case", phrase=False) == "N.Gen"
    assert copy.head("NP-SB", ["ADJ.Sg.Nom", "N.Sg.Nom", "NP"]) == 1


def test_an_extension_stands_alone_even_under_a_shipped_name(tmp_path):
    tagset = load_tagset(saved(tmp_path, 'format = 1\nname = "penn"\nextends = "penn"\n[heads]\nNP-TMP = ["first DT"]'))
    copy = tagset_from_reference(tagset_reference(tagset))
    assert [copy.head(label, ["DT", "NN"]) for label in ("NP-TMP", "NP")] == [0, 1]


def test_a_reduced_spelling_never_takes_another_types_label(tmp_path):
    text = """format = 1
    types.article.stems = ["D"]
    types.noun = { stems = ["N"], forms = ["D[{case}]", "N{case}"], features.case = ["n", "g"] }"""
    assert load_tagset(saved(tmp_path, text)).project("Ng", "min", phrase=False) == "Ng"


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("format = 2", 1, "newer"),
        ('name = "x"', 1, "format = 1"),
        ("format = 1\nname = “x”", 2, "straight quotes"),
        ("format = 1\npunctuation = [\n", 2, "not valid TOML"),
        ('format = 1\n\npunctation = ["."]', 3, "did you mean 'punctuation'"),
        ('format = 1\npunctuation = "."', 2, "expected a list"),
        ('format = 1\nextends = "pen"', 2, "did you mean 'penn'"),
        ('format = 1\n[types.a]\nstems = ["A"]\n[types.b]\nstems = ["A"]', 5, "already belongs"),
        ('format = 1\n[types.a]\nparent = "a"', 3, "no type above"),
        ("format = 1\n[types.Noun]", 2, "lower-case"),
        ("format = 1\n[types.a]\nfeatures.case = []", 3, "expected spellings"),
        ('format = 1\n[types.a]\nfeatures.max = ["x"]', 3, "built in"),
        ('format = 1\n[types.a]\nstems = ["A"]\nforms = ["{stem}[x"]', 4, "never closed"),
        ('format = 1\n[types.a]\nstems = ["A"]\nforms = ["{stme}"]', 4, "did you mean 'stem'"),
        ('format = 1\n[types.a]\nforms = ["{stem}[x"]\n[types.b]\nparent = "a"\nstems = ["B"]', 3, "never closed"),
        ('format = 1\nextends = "penn"\nheads.NP = ["last nouns"]', 3, "did you mean 'noun'"),
        ('format = 1\nheads.NP = ["last NN, NNS"]', 2, "between spaces"),
        ('format = 1\n[heads]\nNP = ["first N"]\n"*" = ["left N"]', 4, "'first' or 'last'"),
    ],
)
def test_mistakes_are_placed(tmp_path, text, line, message):
    path = saved(tmp_path, text)
    with pytest.raises(PgsolverError, match=message) as caught:
        load_tagset(path)
    assert (caught.value.file, caught.value.line) == (str(path), line)


def test_unknown_names():
    with pytest.raises(PgsolverError, match="did you mean 'french'"):
        load_tagset("frnch")
    with pytest.raises(PgsolverError, match="no tagset is named"):
        tagset_from_reference(str(SHIPPED / "penn.toml"))


WORDS = st.sampled_from(["a", "A", "", "*", "tag", "{stem}[{a}]", "first A", "{", "[]"])
KEYS = st.sampled_from(["a", "stems", "forms", "features", "parent"])
VALUES = st.recursive(WORDS | st.integers(0, 1), lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner))


@given(st.sampled_from(["types", "heads", "annotations", "punctuation", "name"]), VALUES)
def test_any_embedded_definition_works_or_is_refused(key, value):
    try:
        tagset = tagset_from_reference(json.dumps({"format": 1, "name": "x", key: value}))
    except PgsolverError as error:
        assert "embedded tagset" in str(error)
    else:
        assert tagset.project("A", "min", phrase=False) == "A"
        assert tagset.head("A", ["A", "B"]) in (0, 1)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("penn", "(S (NP (NN Rain)) (VP (VBD fell)))"),
        ("stanford-arabic", "(ROOT (S (VP (VBD نزل) (NP (NN مطر)))))"),
        ("stanford-arabic", "(S (VP (VBD nzl) (NP (DTNN AlmTr))) (PUNC .))"),
        ("atb", "(S (VP (PV+PVSUFF_SUBJ:3MS nazal+a) (NP-SBJ (NOUN+CASE_INDEF_NOM maTar+N))))"),
        ("french", "( (SENT (VN (CLS##lem=il##-SUJ Il) (V##lem=pleuvoir## pleut))))"),
        ("french", "(SENT (NP (D La) (N pluie)) (VN (V tombe)))"),
        ("penn-historical", "( (IP-MAT (NP-SBJ (N Rain)) (VBD fell) (. .)) (ID X,1))"),
        ("ud", "(TOP (V/root (N/subj Rain) (V/head fell)))"),
        ("ud", "(TOP (INTJ/root Hello))"),
        ("generic", "(S (NP (NP/N The) (N rain)) (S/NP fell))"),
        ("generic", "(S (NP (D The) (N rain)) (VP (V fell)))"),
        ("generic", "(S (NP (ART Der) (NN Regen)) (VVFIN fiel) ($. .))"),
        ("generic", "(IP (NP (NN 雨)) (VP (VV 下) (AS 了)) (PU 。))"),
    ],
)
def test_guess_from_one_sentence(name, text):
    assert guess_tagset([parse_brackets(text)]).name == name


def test_no_trees_give_the_generic_tagset():
    assert guess_tagset([]).name == "generic" == shipped_tagsets()[-1]


@pytest.mark.parametrize(
    ("name", "path"), [("penn", "craft/dev"), ("french", "sequoia/dev.mrg"), ("penn-historical", "icepahc")]
)
def test_guess_on_real_corpora_and_on_any_two_of_their_sentences(corpora, name, path):
    trees = [sentence.tree for sentence in islice(read_sentences([corpora / path]), 400) if sentence.tree]
    samples = [trees, *(trees[start : start + 2] for start in range(0, len(trees), 2))]
    assert {guess_tagset(sample).name for sample in samples} == {name}
