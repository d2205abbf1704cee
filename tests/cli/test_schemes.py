"""`convert --scheme` and `heads`. The trees are model-written."""

import pytest

import pgsolver

CATIB = {
    "(S (VP (VBD فتح) (NP-SBJ (DTNN الولد)) (NP-OBJ (NN باب) (NP (DTNN البيت)))))": "0--- 1SBJ 1OBJ 3IDF",
    "(S (NP-SBJ (DTNN الكتاب)) (PP-PRD (IN على) (NP (DTNN الطاولة))))": "2SBJ 0--- 2OBJ",
    "(S (VP (VBD كان) (NP-SBJ (DTNN الجو)) (ADJP-PRD (JJ باردا))))": "0--- 1SBJ 1PRD",
    "(NP (DTNN الشاي) (DTJJ الأخضر))": "0--- 1MOD",
    "(NP (DTNN الشاي) (CC و) (DTNN القهوة))": "0--- 1MOD 2OBJ",
}


def rows(text):
    return [line.split("\t") for line in text.splitlines() if line[:1].isdigit()]


@pytest.mark.parametrize(("brackets", "arcs"), CATIB.items(), ids=CATIB.values())
def test_arabic_phrases_get_catibs_relations(cli, brackets, arcs):
    result = cli("convert", "-", "--scheme", "dependencies", "--tagset", "stanford-arabic", input=brackets)
    assert " ".join(row[6] + row[7] for row in rows(result.stdout)) == arcs


def test_other_tagsets_get_their_function_tags(cli):
    result = cli("convert", "-", "--scheme", "dependencies", input="(S (NP-SBJ (DT The) (NN tide)) (VP (VBD rose)))")
    assert [row[6:8] for row in rows(result.stdout)] == [["2", "dep"], ["3", "sbj"], ["0", "root"]]


@pytest.mark.parametrize(
    ("file", "arguments", "said"),
    [
        ("arabic/atb.tree", ["--to", "conllu"], "--scheme dependencies fills them"),
        ("arabic/stanford.penn", ["--scheme", "dependencies"], "guessed from their order"),
        ("arabic/atb.tree", ["--scheme", "atb"], "this scheme converts dependency trees"),
        ("arabic/dependencies.conllu", ["--scheme", "dependencies"], "this is a dependency tree"),
        ("arabic/dependencies.conllu", ["--scheme", "abt"], "atb"),
    ],
)
def test_what_a_conversion_cannot_do_is_said(cli, examples, file, arguments, said):
    assert said in cli("convert", examples / file, *arguments).stderr


def test_an_uncovered_relation_gets_a_place_and_a_warning(cli, examples):
    text = (examples / "arabic/dependencies.conllu").read_text(encoding="utf-8").replace("amod", "attr")
    result = cli("convert", "-", "--scheme", "atb", input=text)
    assert "attr (1)" in result.stderr
    assert "(DTJJ الجديد)" in result.stdout


def test_a_users_rules_come_before_those_that_they_extend(cli, examples, tmp_path):
    (tmp_path / "my.toml").write_text('format = 1\nextends = "atb"\n[tags]\n"*[pos=ADP]" = "PREP"\n')
    result = cli("convert", examples / "arabic/dependencies.conllu", "--scheme", tmp_path / "my.toml")
    assert "(PREP في)" in result.stdout
    assert "(VBD قرأ)" in result.stdout


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ('[tags]\n"*[is=nothing]" = "X"', "no class 'nothing'"),
        ('[tags]\n"obj[side" = "X"', "cannot read the pattern"),
        ('[dependents]\n"obj" = { layer = "cor" }', "there is no layer 'cor'"),
        ('[moves]\n"obj" = { to = "down" }', "a word can go"),
        ("[classes]\nown.spelling = '('", "no regular expression"),
    ],
)
def test_a_bad_scheme_is_refused_with_its_line(cli, examples, tmp_path, section, cause):
    (tmp_path / "my.toml").write_text(f'format = 1\nextends = "atb"\n{section}\n')
    result = cli("convert", examples / "arabic/dependencies.conllu", "--scheme", tmp_path / "my.toml")
    assert result.exit_code == 2
    assert "my.toml:4" in result.stderr
    assert cause in result.stderr


def test_jobs_change_nothing(examples, tmp_path):
    trees = list(pgsolver.read(examples / "arabic/dependencies.conllu")) * 300
    for jobs in (1, 2):
        pgsolver.convert(trees, tmp_path / f"{jobs}.mrg", scheme="atb", jobs=jobs)
    assert (tmp_path / "1.mrg").read_bytes() == (tmp_path / "2.mrg").read_bytes()


def test_heads_are_counted_by_category(cli, cli_json, examples):
    document = cli_json("heads", "heads", examples / "arabic/stanford.penn")
    assert {"category": "PP", "head": "IN", "phrases": 3, "share": 1.0} in document["by_category"]
    assert "PP,IN,3" in cli("heads", examples / "arabic/stanford.penn", "--csv").stdout
    assert "PP,إلى,2" in cli("heads", examples / "arabic/stanford.penn", "--csv", "--words").stdout
