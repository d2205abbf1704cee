import pytest

from pgsolver.sources.unknown_words import UnknownWords, is_buckwalter, known_spelling, shape

LANGUAGES = {
    "English": (["walked jumped painted", "kindness sadness illness", "Paris Oslo Lima"], "talked boldness Quito"),
    "French": (["chantaient parlaient aimaient", "lentement rarement", "12,5 3,25 0,1"], "criaient mûrement 7,5"),
    "Arabic": (["الكتاب الباب القلم", "يكتبون يلعبون يدرسون", "كتبت لعبت درست"], "البيت يشربون شربت"),
    "Buckwalter": (["AlktAb AlbAb Alqlm", "yktbwn ylEbwn ydrswn", "ktbt lEbt drst"], "Al$Ams y$rbwn $rbt"),
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_new_word_gets_the_tag_of_those_like_it(language):
    groups, new = LANGUAGES[language]
    model = UnknownWords([(word, tag) for tag, group in enumerate(groups) for word in group.split()], 3)
    assert [model.probabilities(word).argmax() for word in new.split()] == [0, 1, 2]


@pytest.mark.parametrize("entries", [[], [("dog", 0)]])
@pytest.mark.parametrize("word", ["", "dog", "☃", "a b", "x" * 10_000])
def test_any_word_has_a_distribution(entries, word):
    probabilities = UnknownWords(entries, 3).probabilities(word)
    assert probabilities.min() > 0
    assert probabilities.sum() == pytest.approx(1)


def test_shapes():
    words = ["Paris", "Bmp4", "DNA", "well-known", "3.5", "٣", "كَتَبَ", "été"]
    assert [shape(word) for word in words] == ["Xx", "Xdx", "X", "x-", "d.", "d", "a", "x"]


def test_buckwalter_has_no_capitals_or_signs():
    assert {shape(word, buckwalter=True) for word in ["AlktAb", "$ams", ">akala", "*ahaba"]} == {"a"}
    assert is_buckwalter(["AlktAb", "ktb", "fy"])
    assert not is_buckwalter(["Alice", *map(str, range(30))])


@pytest.mark.parametrize(
    ("word", "known", "expected"),
    [
        ("(", {"-LRB-"}, "-LRB-"),
        ("(", {"(", "-LRB-"}, "("),
        ("-RRB-", {")"}, ")"),
        ("[", {"-LRB-", "-LSB-"}, "-LSB-"),
        ("[", {"-LRB-"}, "-LRB-"),
        ("“", {"``"}, "``"),
        ("l’", {"l'"}, "l'"),
        ("e\u0301te\u0301", {"été"}, "été"),
        ("كتـــاب", {"كتاب"}, "كتاب"),
        ("f(x)", {"f-LRB-x-RRB-"}, "f-LRB-x-RRB-"),
        ("(", {"dog"}, "("),
    ],
)
def test_known_spelling(word, known, expected):
    assert known_spelling(word, known) == expected
