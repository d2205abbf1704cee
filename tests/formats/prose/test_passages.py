"""What is read as prose in plain text, Markdown and LaTeX. The texts are model-written."""

import textwrap
import unicodedata
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgsolver import PgsolverWarning
from pgsolver.formats.prose.editing import splices_for
from pgsolver.formats.prose.passage import Role
from pgsolver.formats.prose.reading import passages_of

PARAGRAPHS = [
    "The clerks who met Dr. Hale in Leeds on that well-known day in March were tired, and so was I. They left at 9 "
    "with Anna and The Times. Nobody, e.g. the porter, saw them go.",
    "Les marins que Paul a vus hier à Brest sont partis vers 18 heures, et M. Durand les attend en Espagne.",
    "وصل المسافرون إلى المدينة بعد رحلة طويلة، ثم زاروا السوق القديم مع د. سمير. وفي المساء عادوا إلى الفندق.",
]


def prose(text, name="f.txt"):
    return [" ".join(passage.text.split()) for passage in passages_of(text.split("\n"), name)]


@pytest.mark.parametrize("name", ["f.txt", "f.md", "f.tex"])
@pytest.mark.parametrize("paragraph", PARAGRAPHS, ids=["en", "fr", "ar"])
def test_a_paragraph_reads_the_same_at_every_width(paragraph, name):
    for width in range(1, 130):
        found = prose(textwrap.fill(paragraph, width, break_long_words=False), name)
        assert " ".join(found) == paragraph, width
        assert all(text.endswith(("I.", "Times.", "سمير.")) for text in found[:-1]), width


@pytest.mark.parametrize("name", ["f.txt", "f.md"])
@pytest.mark.parametrize(
    "lines",
    [
        ["The boat is late", "The crew sleeps", "We wait for it"],
        ["The boat is late.", "Anna sleeps.", "We wait for it."],
        ["The boat is late", "The crew sleeps."],
        ["My holiday", "We swam every day and slept all night."],
    ],
)
def test_a_sentence_on_each_line_stays_apart(lines, name):
    assert prose("\n".join(lines), name) == lines


@pytest.mark.parametrize(
    "lines",
    [
        ["the boat is late", "the crew sleeps", "we wait"],
        ["the boat is late .", "the crew sleeps ."],
        ["Anna sleeps late", "Paul eats early", "Rain fell"],
        ["وصل القطار متأخرا", "نام الطفل مبكرا", "عاد الأب مساء"],
        ["We need these:", "- a long rope", "- two lamps"],
    ],
)
def test_so_it_does_in_plain_text_without_capitals_or_stops(lines):
    assert prose("\n".join(lines)) == lines


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("---\ntitle: a b\n---\nBody.", ["Body."]),
        ('+++\ntitle = "a"\n+++\nBody.', ["Body."]),
        ("```sh\nrun --host a &\n```\n\n    make make\n\n<div>\nraw\n</div>\n\n$$\na b\n$$", []),
        ("Run `a b` or <kbd>c d</kbd>, as <https://a.b/c> and $x y$ say.", ["Run XYZ or XYZ, as XYZ and XYZ say."]),
        ('A [*long* rope](a "b c") and ![d e](f) cost $5 or $6.', ["A long rope and XYZ cost $5 or $6."]),
        ("> 1. The rope\n>    is long.[^a]\n\n[^a]: It is new.", ["The rope is long.", "It is new."]),
        ("| Rope | Lamp |\n|---|---|\n| long | lit |", ["Rope", "Lamp", "long", "lit"]),
        ("# Ropes {#id}\n\n- [x] Salt &amp; tar \\* two", ["Ropes", "Salt & tar * two"]),
        ("See [this][a].\n\n[a]: b.md 'c d'", ["See this."]),
    ],
)
def test_markdown(text, expected):
    assert prose(text, "f.md") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\\documentclass{a}\n\\newcommand{\\b}{c d}\n\\begin{document}\nBody.\n\\end{document}\nNot.", ["Body."]),
        ("The \\emph{long} rope % a note\nis 5\\% hemp.", ["The long rope is 5% hemp."]),
        ("We use $a b$, \\verb|c {|, \\url{d%e} and \\own{f}[g] here.", ["We use XYZ, XYZ, XYZ and XYZ here."]),
        ("The caf\\'e~\\citep[p.~1]{a} shut.\\footnote{It rained.}", ["The café shut.", "It rained."]),
        ("Il dit \\og oui\\fg{} au c\\oe ur.", ["Il dit « oui » au cœur."]),
        ("\\section{Ropes}\\label{a}\n\\begin{itemize}\\item One.\\item Two.\\end{itemize}", ["Ropes", "One.", "Two."]),
        ("\\begin{lstlisting}\na {\n\nb c\n\\end{lstlisting}\n\\[ d e \\]\n\\begin{align}f g\\end{align}", []),
        ("\\begin{exe}\\ex *Me go.\\end{exe}\n\n\\ex. Him go.\n\\a. Her go.\n\nThen.", ["Then."]),
        ("\\begin{table}[t]\\begin{tabular}{l}a b\\end{tabular}\\caption{Ropes.}\\end{table}", ["Ropes."]),
    ],
)
def test_latex(text, expected):
    assert prose(text, "f.tex") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("First.\n\n{An open group.\n\nLast.", r"f.tex:3: this LaTeX cannot be followed, and is skipped up to line 3"),
        ("First.\n\n$5 is lost.\n\nLast.\n\n$", "f.tex:3: this LaTeX cannot be followed"),
        ("First.\n\\begin{own}Some words.\\end{own}\nLast.", "f.tex:2: the text in own may not be prose"),
    ],
)
def test_what_cannot_be_followed_is_skipped_and_said(text, message):
    with pytest.warns(PgsolverWarning) as given_warnings:
        assert prose(text, "f.tex") == ["First.", "Last."]
    assert message in str(given_warnings[0].message)


def test_markup_is_known_without_a_name():
    assert prose("Body.\n\n```\na b\n```", None) == prose("\\begin{document}Body.\\end{document}", None) == ["Body."]


BITS = [*"*_`[]()\\{}$%<>|&~\n\t", "\n\n", "> ", "- ", "rope ", "e\u0301", "\x1b[1m", "\\emph", "\\verb", "\\end{a}"]


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(BITS), max_size=30).map("".join), st.sampled_from(["f.txt", "f.md", "f.tex"]))
def test_any_text_is_read_and_each_letter_is_where_it_is_said_to_be(text, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PgsolverWarning)
        passages = passages_of(lines := text.split("\n"), name)
    for passage in passages:
        for offset, letter in enumerate(passage.text):
            if letter.isalpha() and passage.run_at(offset)[0].role is Role.COPIED:
                line, column = passage.position(passage.extent(offset)[0])
                assert lines[line - 1][column - 1] == letter


def edited(source, name, new, is_reordering=False):
    [passage] = passages_of(source.split("\n"), name)
    splices = splices_for(passage, 0, passage.text, new, is_reordering)
    for start, end, text in reversed(splices or []):
        source = source[:start] + text + source[end:]
    return splices and source


@pytest.mark.parametrize(
    ("source", "name", "new", "expected"),
    [
        ("It _ring_ now.", "f.md", "It rings now.", "It _rings_ now."),
        ("They [**is**](a) late.", "f.md", "They are late.", "They [**are**](a) late."),
        ("See a *a* boat.", "f.md", "See a boat.", "See *a* boat."),
        ("See *a* a boat.", "f.md", "See a boat.", "See *a* boat."),
        ("See *a* *a* boat.", "f.md", "See a boat.", None),
        ("*We* *late* now.", "f.md", "We are late now.", "*We* are *late* now."),
        ("\\emph{L'}amis dorment.", "f.tex", "Les amis dorment.", "\\emph{Les} amis dorment."),
        ("Un caf\\'es noir.", "f.tex", "Un café noir.", "Un caf\\'e noir."),
        ("> We saw a\n> a boat.", "f.md", "We saw a boat.", "> We saw a\n> boat."),
        ("We saw\na\na\nboat.", "f.txt", "We saw a boat.", "We saw\na\nboat."),
        ("It \x1b[31mring\x1b[0m now.", "f.txt", "It rings now.", "It \x1b[31mrings\x1b[0m now."),
        ("Pay 5\\% now late.", "f.tex", "Pay now late 5%.", None),
    ],
)
def test_a_change_keeps_the_markup_or_is_not_made(source, name, new, expected):
    assert edited(source, name, new) == expected


def test_words_are_not_moved_across_markup():
    assert edited("Boat *the* sank.", "f.md", "The boat sank.", is_reordering=True) is None


def test_decomposed_text_stays_decomposed():
    old, new = (unicodedata.normalize("NFD", text) for text in ("Une élève fier.", "Une élève fière."))
    assert prose(old) == ["Une élève fier."]
    assert edited(old, "f.txt", "Une élève fière.") == new
