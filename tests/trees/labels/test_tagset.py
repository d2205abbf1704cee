import pickle
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.mappings import load_mapping
from pgsolver.formats.labels.tagsets import load_tagset, shipped_tagsets
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.view import View

ATB = load_tagset("atb")
ATB_TAGS = sorted(
    {
        reading
        for _, readings in load_mapping("stanford-arabic-to-atb").rows
        for reading in readings
        if ATB.hierarchy.analyse(reading, phrase=False).known
    }
)


@pytest.mark.parametrize(
    ("tagset", "granularity", "label", "expected"),
    [
        ("penn", "default", "NP-SBJ-1", "NP"),
        ("penn", "default", "NP=2", "NP"),
        ("penn", "default", "-NONE-", "-NONE-"),
        ("penn", "function", "PP-LOC-PRD=3", "PP-LOC-PRD"),
        ("penn", "max", "NP-1-SBJ=H", "NP-SBJ"),
        ("penn", "min", "UNHEARD-OF-2", "UNHEARD"),
        ("generic", "default", "NP##lem=a-b|g=m##-SUJ-1=H", "NP"),
        ("generic", "max", "NP-SUJ-1##n=s|lem=a-b|g=m##", "NP-SUJ##g=m|n=s##"),
        ("french", "default", "VPinf-DE_OBJ", "VPinf"),
        ("penn-historical", "function", "IP-SUB-SPE=4-5", "IP-SUB-SPE"),
        ("atb", "max+clause:min", "S-ADV", "S"),
        ("atb", "max+clause:min", "NP-ADV-5", "NP-ADV"),
    ],
)
def test_phrase_projection(tagset, granularity, label, expected):
    assert load_tagset(tagset).project(label, granularity, phrase=True) == expected


@pytest.mark.parametrize(
    ("tagset", "granularity", "label", "expected"),
    [
        ("penn", "default", "NNPS=H", "NNPS"),
        ("penn", "function", "NNPS", "NNPS"),
        ("penn", "min,function", "NNPS", "NN"),
        ("penn", "number", "NNPS", "NNS"),
        ("penn", "noun:min", "VBZ", "VBZ"),
        ("generic", "min", "VB-S---3P-AA--1", "VB-S---3P-AA--1"),
        ("generic", "default", "NC##lem=arc-en-ciel|g=m##", "NC"),
        ("generic", "default", "###lem=#|n=s##", "#"),
        ("french", "default", "CLS-SUJ", "CLS"),
        ("french", "function", "CLR-AFF.DEMSUJ", "CLR-AFF.DEMSUJ"),
        ("french", "phrase:function", "CLS-SUJ", "CLS"),
        ("french", "min", "PROREL", "PRO"),
        ("french", "default,gender", "NC##lem=chat|g=m|n=s##", "NC##g=m##"),
        ("penn-historical", "default", "NPRS-G", "NPRS-G"),
        ("penn-historical", "max", "CONJ-3", "CONJ"),
        ("penn-historical", "max", "WADVP-1", "WADVP"),
        ("ud", "both", "VERB/acl:relcl##Mood=Ind##", "VERB/acl:relcl"),
        ("ud", "relation", "VERB/acl:relcl##Mood=Ind##", "acl:relcl"),
        ("ud", "min", "VERB/acl:relcl##Mood=Ind##", "acl"),
        ("ud", "pos", "VERB/acl:relcl##Mood=Ind##", "VERB"),
        ("ud", "max", "V-1/a-2##Mood=Ind##", "V-1/a-2##Mood=Ind##"),
        ("ud", "min+noun:relation,case", "PROPN/head##Case=Nom|Number=Sing##", "head##Case=Nom##"),
        ("penn-historical", "case", "ADVR+Q-A", "Q-A"),
        ("penn-historical", "case", "NS22-D", "N-D"),
        ("penn-historical", "tense", "VBDI", "VBD"),
        ("penn-historical", "mood", "VBDI", "VB_I"),
        ("stanford-arabic", "determiner", "DTNNPS", "DTNN"),
        ("stanford-arabic", "voice", "VBD", "VB"),
        ("atb", "default", "DET+NOUN+NSUFF_MASC_PL_GEN", "DET+NOUN+NSUFF_MASC_PL_GEN"),
        ("atb", "min", "DET+NOUN_PROP+CASE_DEF_NOM", "NOUN"),
        ("atb", "subtype", "DET+NOUN_PROP+CASE_DEF_NOM", "NOUN_PROP"),
        ("atb", "noun,adjective:determiner,case", "DET+NOUN+NSUFF_MASC_PL_GEN", "DET+NOUN+CASE_GEN"),
        ("atb", "noun,adjective:determiner,case", "DET+NOUN+NSUFF_FEM_SG+CASE_DEF_GEN", "DET+NOUN+CASE_GEN"),
        ("atb", "noun,adjective:determiner,case", "PV+PVSUFF_SUBJ:3MS", "PV+PVSUFF_SUBJ:3MS"),
        ("atb", "min+noun:case", "PV+PVSUFF_SUBJ:3MS", "VERB"),
        ("atb", "nominal:case+adjective:min", "ADJ+CASE_DEF_GEN", "ADJ"),
        ("atb", "aspect,voice", "FUT+IV3MP+IV_PASS+IVSUFF_SUBJ:MP_MOOD:I", "IV_PASS"),
        ("atb", "person,mood", "IV3MP+IV+IVSUFF_SUBJ:MP_MOOD:SJ", "VERB+SUBJ:3+MOOD:SJ"),
    ],
)
def test_tag_projection(tagset, granularity, label, expected):
    assert load_tagset(tagset).project(label, granularity, phrase=False) == expected


@pytest.mark.parametrize("name", shipped_tagsets())
@pytest.mark.parametrize("granularity", ["min", "default", "max"])
def test_odd_tags_stay_whole(name, granularity):
    for tag in ["-NONE-", "-LRB-", "PRP$", "``", "#", "-", "--", "=", "$("]:
        assert load_tagset(name).project(tag, granularity, phrase=False) == tag


@st.composite
def granularities(draw, tagset):
    def choice(kind):
        names = ["min", "default", "max", *tagset.hierarchy.features(kind)]
        return ",".join(draw(st.lists(st.sampled_from(names), min_size=1, max_size=3)))

    kinds = draw(st.lists(st.sampled_from(list(tagset.hierarchy.types)), max_size=3))
    return "+".join([choice(None), *(f"{kind}:{choice(kind)}" for kind in kinds)])


@st.composite
def labels(draw, tagset):
    kinds = [kind for kind in tagset.hierarchy.types.values() if kind.stems]
    core = draw(st.sampled_from(["ODD", "-NONE-", "$"]))
    if kinds:
        kind = draw(st.sampled_from(kinds))
        form = draw(st.sampled_from(kind.forms))
        filled = {
            name: draw(st.sampled_from(list(kind.values[name]) or ["Q"]))
            for name in sorted(form.features)
            if draw(st.booleans())
        }
        core = form.spell({"stem": draw(st.sampled_from(kind.stems)), **filled}) or core
    if tagset.dependencies:
        return core + draw(st.sampled_from(["/head", "/acl:relcl", "/obj##Case=Acc|Number=Sing##"]))
    endings = ["-SBJ", "-PRD", "-1", "=2", "=H", "-N"]
    annotation = draw(st.sampled_from(["", "##lem=a-b|n=s|g=m##"]))
    return core + "".join(draw(st.lists(st.sampled_from(endings), max_size=3))) + annotation


@pytest.mark.parametrize("name", shipped_tagsets())
@given(data=st.data())
def test_projection_is_idempotent_and_the_canonical_spelling_means_the_same(name, data):
    tagset = load_tagset(name)
    granularity = data.draw(granularities(tagset))
    canonical = tagset.check_granularity(granularity)
    assert tagset.check_granularity(canonical) == canonical
    for label in data.draw(st.lists(labels(tagset), min_size=3, max_size=3)):
        for phrase in (False, True):
            once = tagset.project(label, granularity, phrase=phrase)
            assert tagset.project(once, granularity, phrase=phrase) == once
            assert tagset.project(label, canonical, phrase=phrase) == once
            assert "lem=" not in once


@settings(max_examples=12)
@given(st.sets(st.sampled_from(ATB.hierarchy.features()[1:]), min_size=1, max_size=3))
def test_arabic_tags_merge_exactly_when_they_agree_on_the_kept_features(kept):
    categories = defaultdict(set)
    for tag in ATB_TAGS:
        analysis = ATB.hierarchy.analyse(tag, phrase=False)
        wanted = {name: value for name, value in ATB.features(tag, phrase=False).items() if name in kept}
        projected = ATB.project(tag, ",".join(kept), phrase=False)
        assert ATB.features(projected, phrase=False) == wanted
        categories[analysis.stem, frozenset(wanted.items())].add(projected)
    assert all(len(spellings) == 1 for spellings in categories.values())
    assert len(set().union(*categories.values())) == len(categories)


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        (" MAX ", "max"),
        ("default+function", "function"),
        ("function,min", "min,function"),
        ("min, case, determiner", "determiner,case"),
        ("adjective: case, determiner; noun:determiner,case", "noun,adjective:determiner,case"),
        ("noun,verb:case,mood min", "min+noun:case+verb:mood"),
        ("max,case", "max"),
    ],
)
def test_canonical_spelling(text, canonical):
    assert ATB.check_granularity(text) == canonical


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("functions", "did you mean 'function'"),
        ("nouns:case", "no type 'nouns': did you mean 'noun'"),
        ("verb:case", "no feature 'case' on verb"),
        ("noun", "'noun' is a type"),
        ("", "expected min"),
        ("noun:", "expected min"),
        (":case", "expected min"),
    ],
)
def test_bad_granularity(text, message):
    with pytest.raises(PgsolverError, match=message):
        ATB.check_granularity(text)


@pytest.mark.parametrize(
    ("tagset", "label", "expected"),
    [
        (
            "atb",
            "ADJ+NSUFF_MASC_DU_ACCGEN_POSS",
            {"gender": "masculine", "number": "dual", "case": "accusative,genitive", "possession": "construct"},
        ),
        (
            "atb",
            "IV3FD+IV+IVSUFF_SUBJ:D_MOOD:I",
            {"person": "3", "gender": "feminine", "number": "dual", "aspect": "imperfective", "mood": "indicative"},
        ),
        ("atb", "NOUN+CASE_INDEF_ACC", {"definiteness": "indefinite", "case": "accusative"}),
        ("french", "NC##lem=chat|g=m|n=s##-SUJ", {"subtype": "common", "gender": "m", "number": "s"}),
        ("generic", "NN##lem=Haus|case=nom##", {"case": "nom"}),
        ("penn-historical", "NS-D", {"number": "plural", "case": "dative"}),
        ("ud", "NOUN/obj##Case=Acc,Gen|Number[psor]=Sing##", {"case": "Acc,Gen", "Number[psor]": "Sing"}),
        ("penn", "ODD", {}),
    ],
)
def test_features(tagset, label, expected):
    assert load_tagset(tagset).features(label, phrase=False) == expected


@pytest.mark.parametrize(
    ("tagset", "label", "children", "head"),
    [
        ("penn", "NP-SBJ-1", "DT NML NN NNS", 3),
        ("penn", "NP", "NP-1 , NP", 0),
        ("penn", "NP", "DT=H NN", 0),
        ("penn", "S", "NP-SBJ ADJP-PRD PP", 1),
        ("penn", "ADJP", "NN HYPH VBN", 2),
        ("penn", "HEADING", "LST NP .", 1),
        ("penn", "UNHEARD", "-NONE- -LRB- ODD -RRB-", 2),
        ("penn", "PRN", "-LRB- -RRB-", 0),
        ("atb", "S", "CONJ NP-SBJ PP-LOC-PRD VP", 2),
        ("atb", "S", "CONJ NP-TPC-1 VP PUNC", 2),
        ("atb", "NP", "DEM_PRON_MS DET+NOUN+CASE_DEF_NOM DET+ADJ", 1),
        ("atb", "VP", "PRT IV3MS+IV+IVSUFF_MOOD:J NP-SBJ", 1),
        ("atb", "VP", "PRT VERB NP", 1),
        ("stanford-arabic", "NP", "DT DTNNS DTJJ", 1),
        ("french", "VN", "CLS-SUJ V VPP", 2),
        ("french", "Srel-MOD", "NP-SUJ VN PP", 1),
        ("penn-historical", "IP-MAT", "CONJ VB NP-SBJ MDPI", 3),
        ("penn-historical", "NP-OB1", "D-A ADJ-A N-A", 2),
        ("ud", "NOUN/obj", "NOUN/nmod NOUN/head##Case=Acc## ADJ/amod", 1),
        ("generic", "X", "$( PUNCT A B", 2),
        ("generic", "X", "A B-SB=H", 1),
    ],
)
def test_heads(tagset, label, children, head):
    assert load_tagset(tagset).head(label, children.split()) == head


def test_punctuation():
    generic = Tagset("generic")
    assert not generic.has_head_rules
    assert all(map(generic.is_punctuation, [",", "``", "-LRB-", "$,", "$(", "PONCT##lem=.##", "PU", "Punct"]))
    assert not any(map(generic.is_punctuation, ["$", "#", "NN", "-NONE-", "PRP$", "PUT"]))
    assert [ATB.is_punctuation(tag) for tag in ("PUNC", "PUNC=H", ".", "PREP")] == [True, True, False, False]


def test_a_dependency_phrase_is_of_its_heads_part_of_speech():
    ud = load_tagset("ud")
    assert ud.dependencies and ud.has_head_rules and not ATB.dependencies
    assert (ud.category("NOUN/nsubj", "relation"), ATB.category("NP-SBJ-1", "max")) == ("NOUN", "NP-SBJ")
    assert [ud.is_punctuation(tag) for tag in ("PUNCT/punct", "punct", "SYM/dep")] == [True, True, False]


def test_a_used_tagset_pickles():
    ATB.head("NP", ["NOUN", "ADJ"])
    assert pickle.loads(pickle.dumps(ATB)) == ATB


def test_every_arabic_treebank_tag_decomposes(corpora):
    tags = (corpora / "samples/atb-tags.txt").read_text().split()
    assert len(tags) == 574
    assert [tag for tag in tags if not ATB.hierarchy.analyse(tag, phrase=False).known] == []


@pytest.mark.parametrize(
    ("name", "path"), [("penn", "craft/dev"), ("french", "sequoia/dev.mrg"), ("penn-historical", "icepahc")]
)
def test_real_tags_are_known(corpora, name, path):
    view = View(load_tagset(name))
    trees = (sentence.tree for sentence in read_sentences([corpora / path]) if sentence.tree)
    tags = {word.source.label for tree in trees for word in view.normalise(tree).words}
    assert {tag for tag in tags if not view.tagset.hierarchy.analyse(tag, phrase=False).known} == set()


def test_a_function_tag_never_takes_the_place_of_a_dropped_feature():
    assert load_tagset("penn-historical").project("PRO-N-A-RSP", "min,function", phrase=False) == "PRO-RSP"
