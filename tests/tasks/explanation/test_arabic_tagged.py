"""Model-written Arabic sentences, as tags alone, under the shipped core grammar."""

import re

import pytest

import pgsolver

TAGS = {
    "V": "PV", "N": "NOUN", "DN": "DET+NOUN", "A": "ADJ", "DA": "DET+ADJ", "P": "PREP", "POSS": "POSS_PRON",
    "NEG": "NEG_PART", "SUB": "SUB_CONJ", "REL": "REL_PRON", "DEM": "DEM_PRON", "C": "CONJ",
    "WH": "INTERROG_ADV", ".": "PUNC",
}  # fmt: skip
TREES = [
    "(S (VP (V كتب) (NP (DN الطالب)) (NP (DN الدرس)) (PP (P في) (NP (DN الدفتر)))))",
    "(S (VP (V ذهبت) (NP (DN البنت) (DA الصغيرة)) (PP (P إلى) (NP (DN المدرسة)))))",
    "(S (VP (V اشترى) (NP (DN الرجل)) (NP (N سيارة) (A جديدة)) (PP (P من) (NP (DN المعرض)))))",
    "(S (VP (PRT (NEG لم)) (V يصل) (NP (DN القطار)) (PP (P إلى) (NP (DN المحطة)))))",
    "(S (VP (V يريد) (NP (DN الولد)) (SBAR (SUB أن) (S (VP (V يلعب) (PP (P في) (NP (DN الحديقة))))))))",
    "(S (NP (DEM هذا) (DN البيت)) (PP (P في) (NP (N قرية) (A بعيدة))))",
    "(S (VP (V عاد) (NP (DN المعلم)) (PP (P إلى) (NP (N بيت) (POSS ه)))))",
    "(S (NP (DN الأطفال)) (VP (V شربوا) (NP (DN الحليب)) (PP (P في) (NP (DN الصباح)))))",
    "(S (VP (V وضع) (NP (DN الطالب)) (NP (DN الكتاب) (DA الجديد)) (PP (P في) (NP (DN الحقيبة)))))",
    "(SBARQ (WHADVP (WH متى)) (S (VP (V سافر) (NP (DN الوزير)) (PP (P إلى) (NP (DN العاصمة))))))",
    "(S (VP (V قابل) (NP (DN المدير)) (NP (NP (DN الضيف)) (SBAR (WHNP (REL الذي)) (S (VP (V وصل) (PP (P من) "
    "(NP (DN الريف)))))))))",
    "(S (VP (V جلس) (NP (DN الجد)) (PP (P في) (NP (N حديقة) (NP (DN المنزل))))))",
    "(S (C و) (VP (V أرسلت) (NP (DN الشركة)) (NP (N رسالة) (A طويلة)) (PP (P إلى) (NP (DN الموظفين)))) (. .))",
    "(S (VP (PRT (NEG لن)) (V تبيع) (NP (DN المرأة)) (NP (N سيارة) (POSS ها))))",
    "(S (NP (DN الكتاب) (DA القديم)) (PP (P على) (NP (DN الطاولة) (DA الكبيرة))))",
    "(S (VP (V سافر) (NP (NP (DN الأب)) (C و) (NP (DN الأم))) (PP (P إلى) (NP (DN الجنوب)))))",
    "(S (VP (V خرج) (NP (DN العمال)) (PP (P من) (NP (DN المصنع))) (PP (P في) (NP (DN المساء)))))",
    "(S (VP (V قال) (NP (DN الطبيب)) (SBAR (SUB إن) (S (NP (DN المريض)) (PP (P في) (NP (DN المستشفى)))))))",
    "(S (VP (V زار) (NP (DN السائح)) (NP (DEM هذه) (DN المدينة)) (PP (P مع) (NP (N صديق) (POSS ه)))))",
    "(S (VP (PRT (NEG لا)) (V تريد) (NP (DN الطالبة)) (SBAR (SUB أن) (S (VP (V تسافر) (PP (P إلى) "
    "(NP (N مدينة) (A بعيدة))))))) (. .))",
]


def intended(text):
    return pgsolver.parse_brackets(re.sub(r"\((\S+) (?!\()", lambda match: f"({TAGS[match[1]]} ", text))


def explained(pairs):
    return pgsolver.why_tagged(" ".join(f"{word}/{tag}" for word, tag in pairs), "arabic-atb", repairs=0)


@pytest.mark.parametrize("text", TREES, ids=range(len(TREES)))
def test_a_sentence_gets_its_intended_tree(text):
    tree = intended(text)
    found = explained(tree.tagged())
    assert not found.violations
    assert pgsolver.to_brackets(tree) in pgsolver.to_brackets(found.analysis.sentence.tree)


def scrambled(text):
    """Backwards, and with the first preposition or particle at the very end."""
    pairs = intended(text).tagged()[::-1]
    bound = max(at for at, (_, tag) in enumerate(pairs) if tag.endswith(("PREP", "PART")))
    return [*pairs[:bound], *pairs[bound + 1 :], pairs[bound]]


@pytest.mark.parametrize("text", TREES[:2] + TREES[5:7], ids=range(4))
def test_a_scramble_is_refused(text):
    found = explained(scrambled(text))
    assert found.violations or found.search.fragment


def test_a_scramble_that_only_a_fragment_fits_is_called_so(cli):
    result = cli("why", "--tagged", "mat/NN the/DT on/IN sat/VBD cat/NN the/DT", "-g", "english-craft")
    assert "No violation" not in result.stdout
    assert "Only a fragment fits" in cli("why", "--tagged", "the/DT red/JJ cell/NN", "-g", "english-craft").stdout


def test_the_manuals_errors_get_the_repairs_that_an_annotator_would_make(examples):
    trees, mapping = examples / "arabic/stanford.penn", "stanford-arabic-to-atb"
    found = [each.repairs[0].edits for each in pgsolver.why(trees, "arabic-atb", mapping=mapping) if each.repairs]
    assert [(edit.kind, edit.label, edit.to) for [edit] in found] == [
        ("reattach", "NP", "VP"),
        ("reattach", "ADJ", "S"),
        ("reattach", "NP", "VP"),
    ]
    [explanation] = pgsolver.why(examples / "arabic/dependencies.conllu", "arabic-pud", sentence=2)
    assert str(explanation.repairs[0].edits[0]) == "relabel NOUN/nsubj “الباب” as NOUN/obj"
    assert {edit.kind for each in explanation.repairs for edit in each.edits} == {"relabel"}
