from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.lexicon import Lexicon

COUNTS = Counter({("The", "DT"): 2, ("the", "DT"): 3, ("bark", "NN"): 2, ("bark", "VB"): 1, ("3.14", "CD"): 1})
AWKWARD = Counter({("#", "#"): 1, ("<&>", '"'): 1, ("أحمد", "NNP"): 1, ("a b", "NN"): 1, ("a\x07", "NN"): 1})


def test_a_word_is_known_however_it_is_spelt():
    lexicon = Lexicon.from_counts(COUNTS + AWKWARD)
    assert lexicon.tags("THE") == {"DT": 5}
    assert lexicon.tags("bark") == {"NN": 2, "VB": 1}
    assert lexicon.tags("27.5") == {"CD": 1}
    assert lexicon.tags("احمد") == {"NNP": 1}
    assert lexicon.tags("dog") == lexicon.tags("a b") == {}


def test_a_class_is_closed_when_a_sizeable_lexicon_shows_it_taking_no_new_words():
    nouns = Counter({("".join(letters), "NN"): 1 for letters in product("abcdef", repeat=3)})
    assert Lexicon.from_counts(nouns + Counter({("the", "DT"): 20_000, ("yon", "DT"): 1})).closed_tags == {"DT"}
    assert not Lexicon.from_counts(nouns + Counter({("the", "DT"): 200})).closed_tags


@pytest.mark.parametrize("name", ["g.pg", "g.xml"])
def test_a_lexicon_is_stored_in_format_3_and_not_shown(name, tmp_path, cli, valid_xml):
    plain = pgsolver.load_grammar("teaching")
    grammar, path = replace(plain, lexicon=Lexicon.from_counts(COUNTS + AWKWARD)), tmp_path / name
    pgsolver.save_grammar(grammar, path)
    assert pgsolver.load_grammar(path) == grammar != plain
    if name == "g.xml":
        assert valid_xml("grammar", path).getroot().get("format") == "3"
    else:
        assert {"format 3", 'lexicon {"NN":2,"VB":1} bark'} <= set(path.read_text(encoding="utf-8").splitlines())
    assert cli("grammar", "show", path).stdout == cli("grammar", "show", "teaching").stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dog NN", "counts and then words"),
        ('{"NN":0} dog', "counts and then words"),
        ('["NN"] dog', "counts and then words"),
        ('{"NN":1}', "counts and then words"),
        ('{"VB":1} Bark', "'bark' twice"),
    ],
)
def test_a_bad_lexicon_line_is_refused_with_its_place(line, cause):
    with pytest.raises(pgsolver.PgsolverError, match=f"^g.pg:4:1: .*{cause}"):
        read_notation(f'format 3\nNP {{}}\nlexicon {{"NN":1}} bark\nlexicon {line}', "g.pg")


def test_earlier_formats_may_have_a_category_named_lexicon():
    assert list(read_notation("lexicon { a < b }").categories) == ["lexicon"]
