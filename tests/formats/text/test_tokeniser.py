import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgsolver.formats.text.habits import TokenHabits, token_habits
from pgsolver.formats.text.tokeniser import Tokeniser

ENGLISH = Tokeniser({"Ca2+", "well-known", "it", "3'"}.__contains__, TokenHabits("-/=", ["anti"]))
FRENCH = Tokeniser(
    {"l'", "d'", "qu'", "-t-il", "aujourd'hui", "rendez-vous", "-vous"}.__contains__,
    TokenHabits(compounds=["bien_que", "d'_abord"], quotes=['"', '"']),
)
ARABIC = Tokeniser({"و", "ب", "ل", "ها", "الكتاب", "مدرسة", "ولد", "لد", "قرأ"}.__contains__, TokenHabits())


def cut(tokeniser, text):
    return " | ".join(" ".join(sentence) for sentence in tokeniser.sentences(text))


@pytest.mark.parametrize(
    ("tokeniser", "text", "expected"),
    [
        (ENGLISH, "Dogs bark. Cats don't!", "Dogs bark . | Cats do n't !"),
        (ENGLISH, "Dr. J. Smith's mice (e.g. Fig. 2) grew.", "Dr. J. Smith 's mice ( e.g. Fig. 2 ) grew ."),
        (ENGLISH, "wild-type, anti-rat and well-known", "wild - type , anti-rat and well-known"),
        (ENGLISH, "1,000 cells, 2.5% at E13.5; n=3.", "1,000 cells , 2.5 % at E13.5 ; n = 3 ."),
        (ENGLISH, 'He said "Stop." Then "go".', "He said “ Stop . ” | Then “ go ” ."),
        (ENGLISH, "See http://a.org/b?c=d. Or me@a.org.", "See http://a.org/b?c=d . | Or me@a.org ."),
        (ENGLISH, "(Ca2+, 3' ends) -LRB- x -RRB-", "( Ca2+ , 3' ends ) -LRB- x -RRB-"),
        (ENGLISH, "Wait... what?! It is vitamin C.", "Wait ... what ? ! | It is vitamin C ."),
        (ENGLISH, "\ufeffa\u00a0b\u200b c\u00add cafe\u0301", "a b cd café"),
        (ENGLISH, " \t", ""),
        (FRENCH, "L'homme a-t-il rendez-vous aujourd'hui ?", "L' homme a -t-il rendez-vous aujourd'hui ?"),
        (FRENCH, "D'abord, bien que M. Roy dise « oui ». Non.", "D'_abord , bien_que M. Roy dise « oui » . | Non ."),
        (ARABIC, "وقرأ ولد الكتاب، بمدرستها؟ للكتاب", "و قرأ ولد الكتاب ، ب مدرسة ها ؟ | ل الكتاب"),
        (ARABIC, "وبالقلم كَتَبَ", "و ب القلم كَتَبَ"),
    ],
)
def test_text_is_cut_into_sentences_and_words(tokeniser, text, expected):
    assert cut(tokeniser, text) == expected


@given(st.text("aB3 .,'-/()?+=é", max_size=30))
def test_no_character_is_lost_and_no_word_is_empty(text):
    words = [word for sentence in ENGLISH.sentences(text) for word in sentence]
    assert all(words)
    assert "".join(words) == text.replace(" ", "")


def test_a_huge_run_of_clitics_is_one_word():
    assert len(ENGLISH.sentences("it" + "'s" * 5000)[0]) == 1


def test_habits_are_read_from_the_treebank():
    sentences = [["wild", "-", "type"]] * 20 + [["``", "anti-rat", "and/or", "bien_que", "''"]] * 3
    sentences += [["en_fait"], ["en", "fait"], ["en", "fait"]]
    assert token_habits(sentences) == ("-", ["anti"], ["bien_que"], ["``", "''"])


def test_a_rare_identifier_is_no_compound():
    assert token_habits([["cross_match", "gene_1"], ["word"] * 2000]).compounds == []
