"""No fix adds an error of the UD validator, which is the oracle here."""

import json
import random
import re
import subprocess
import sys
from dataclasses import replace

import pytest

import pgsolver
from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.trees.dependencies import DependencyTree, Token, find_cycle
from pgsolver.trees.enhanced import with_enhanced_arcs
from pgsolver.trees.guidelines import added_breaches, with_punctuation_clear
from tests.toy_treebanks import ADJECTIVES, NOUNS, conllu


def invalid(path, level):
    """The names of the sentences with an error."""
    command = [sys.executable, "-m", "udtools.cli", "--lang", "en", "--max-err", "0", "--level", str(level), str(path)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert re.search(r"\*\*\* (PASSED|FAILED)", result.stderr + result.stdout)
    return set(re.findall(r"Sent ([^\s\]]+)[^\n]*?\[L\d (?!WARN)", result.stderr + result.stdout))


def tree(*rows):
    """From rows of form, UPOS, head and relation, and DEPS if it is not the basic arc."""
    cells = [row.split() for row in rows]
    return DependencyTree(
        tuple(
            Token(own[0], own[0], own[1], "_", "_", int(own[2]), own[3], (own[4:] or [":".join(own[2:4])])[0])
            for own in cells
        )
    )


def changed(old, word, **cells):
    return replace(old, tokens=(*old.tokens[: word - 1], old.tokens[word - 1]._replace(**cells), *old.tokens[word:]))


def test_a_change_breaches_the_guidelines_just_when_the_validator_says_so(corpora, tmp_path):
    choose, said = random.Random(0), set()
    sentences = list(pgsolver.read(corpora / "ud/en_ewt-ud-dev.conllu"))[:900]
    tokens = [token for sentence in sentences for token in sentence.dependencies.tokens if token.head]
    with (path := tmp_path / "changed.conllu").open("w", encoding="utf-8") as file:
        for sentence in sentences:
            new = old = sentence.dependencies
            word, other = choose.randint(1, len(old.tokens)), choose.choice(tokens)
            cells = choose.choice(
                [{"head": choose.randint(1, len(old.tokens))}, {"relation": other.relation}, {"upos": other.upos}]
            )
            if old.tokens[word - 1].head and not find_cycle(changed(old, word, **cells).heads):
                new = changed(old, word, **cells)
            said |= {sentence.identifier} if added_breaches(old, new) else set()
            file.write(to_conllu(replace(new, tokens=with_enhanced_arcs(old, new, ())[0])))
    assert 200 < len(said) < 700
    assert said == invalid(path, 3)


def test_the_first_findings_of_a_valid_treebank_leave_it_valid(corpora, tmp_path):
    path = corpora / "ud/en_ewt-ud-dev.conllu"
    findings = pgsolver.check(path, top=200)
    assert sum(finding.fix is not None for finding in findings.findings[:100]) >= 70
    with pytest.warns(pgsolver.PgsolverWarning, match="DEPS could not be kept wholly in step"):
        assert not pgsolver.fix(path, findings=findings, output=tmp_path / "fixed.conllu").refused
    assert invalid(tmp_path / "fixed.conllu", 5) == set()


def test_a_marker_in_deps_follows_its_relation():
    old = tree("sail VERB 0 root", "and CCONJ 4 cc", "at ADP 4 case", "dawn NOUN 1 conj 1:conj:and")
    new = changed(old, 4, relation="obl")
    assert with_enhanced_arcs(old, new, {"conj:and", "obl:at"})[0][3].enhanced == "1:obl:at"
    assert with_enhanced_arcs(old, new, {"conj:and"})[0][3].enhanced == "1:obl"
    marked = changed(new, 4, enhanced="1:obl:at")
    tokens, _ = with_enhanced_arcs(marked, changed(marked, 3, head=1, relation="compound:prt"), {"obl:at"})
    assert [token.enhanced for token in tokens[2:]] == ["1:compound:prt", "1:obl"]


def test_a_mark_goes_with_the_phrase_that_it_sets_off():
    old = tree("sail VERB 0 root", "boats NOUN 1 obj", "daily ADV 2 advmod", ", PUNCT 2 punct", "now ADV 2 advmod")
    new = changed(old, 3, head=1)
    assert [breach.text for breach in added_breaches(old, new)] == ["crossing punctuation"]
    new = changed(new, 5, head=1)
    assert not added_breaches(old, with_punctuation_clear(old, new))


def test_two_fixes_that_clash_are_not_both_applied(tmp_path):
    old = tree("sail VERB 0 root", "boats NOUN 1 obl", "rafts NOUN 1 obl")
    (path := tmp_path / "a.conllu").write_text(to_conllu(old))
    changes = [[{"word": word, "column": "DEPREL", "from": "obl", "to": "obj"}] for word in (2, 3)]
    findings = [{"id": str(own), "sentence": 1, "fix": {"changes": own}} for own in changes]
    (tmp_path / "f.json").write_text(json.dumps({"findings": findings}))
    [(_, reason)] = pgsolver.fix(path, findings=tmp_path / "f.json", in_place=True).refused
    assert "two objects" in reason


def noun_phrase(choose, head=None, gender=None):
    """Two nouns of different genders, and an adjective that goes with one. It may be given another head or gender."""
    first = choose.choice(["Masc", "Fem"])
    genders, own = {1: first, 3: {"Masc": "Fem", "Fem": "Masc"}[first]}, 3 if head else choose.choice([1, 3, 3])
    nouns = {at: choose.choice(NOUNS) + {"Masc": "o", "Fem": "a"}[genders[at]] for at in genders}
    adjective = choose.choice(ADJECTIVES) + nouns[own][-1]
    return [
        (nouns[1], nouns[1], "NOUN", f"Gender={first}", 0, "root"),
        ("of", "of", "ADP", "_", 3, "case"),
        (nouns[3], nouns[3], "NOUN", f"Gender={genders[3]}", 1, "nmod"),
        (adjective, adjective[:-1], "ADJ", f"Gender={genders[4 - own if gender else own]}", head or own, "amod"),
    ]


def test_a_wrong_head_is_told_from_a_wrong_feature_by_the_words_form(tmp_path):
    choose = random.Random(0)
    sentences = [
        noun_phrase(choose, head=1),
        noun_phrase(choose, gender=True),
        *(noun_phrase(choose) for _ in range(600)),
    ]
    (path := tmp_path / "toy.conllu").write_text("".join(conllu(rows, at) for at, rows in enumerate(sentences)))
    columns = {finding.sentence: [cell.column for cell in finding.fix.changes] for finding in pgsolver.check(path)}
    assert columns == {1: ["HEAD"], 2: ["FEATS"]}
