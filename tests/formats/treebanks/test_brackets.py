import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgsolver.errors import PgsolverError, PgsolverWarning
from pgsolver.formats.treebanks import brackets
from pgsolver.formats.treebanks.bracket_syntax import parse_carefully, scan_plain
from pgsolver.formats.treebanks.brackets import parse_brackets, to_brackets
from pgsolver.formats.treebanks.entries import MAX_LEVELS, MAX_WORDS
from pgsolver.trees.tree import Tree
from tests.formats.tree_samples import BOAT, PLAIN_TREES, deep, entries, outcomes, trees

pytestmark = pytest.mark.filterwarnings("error::pgsolver.errors.PgsolverWarning")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(NP (P () (N a) (P )))", ["(", "a", ")"]),
        ("(NP (P ( ) (N a) (P ) ) )", ["(", "a", ")"]),
        ("(NP (( () (N a) () )))", ["(", "a", ")"]),
        ("(NP ($( () (N a) ($( -))", ["(", "a", "-"]),
        (r"(NP (P \() (N a) (P \)))", ["(", "a", ")"]),
        (r"(NP (N f\(x\)) (N \(a\)b))", ["f(x)", "(a)b"]),
        (r"(S (NP (SYM \)) (N a))", ["\\", "a"]),
        (r"(S (SYM \) (N 1\/2))", ["\\", r"1\/2"]),
        (r"(S (NP (SYM \)) (P \() (N a) (P \)))", ["\\", "(", "a", ")"]),
        ("(NP (N f(x)) (N word(s)-like) (SYM :-())", ["f(x)", "word(s)-like", ":-("]),
        ("(NP (N -LRB-) (N New\n   Delhi ) (N 10\xa0000) (N \u2009))", ["-LRB-", "New Delhi", "10\xa0000", "\u2009"]),
        ("(NP (PONCT##lem=(|c=x## -LRB-) (PONCT##lem=)## -RRB-))", ["-LRB-", "-RRB-"]),
        ("(S (NOUN *lk) (SYM *) (CD 0) (NP (-NONE- *T*-1)))", ["*lk", "*", "0"]),
        ("( (IP-MAT (NP *) (C 0) (NUM 0) (NP *T*-1) (N *-*) (CODE {a b})) (ID X,1))", ["0", "*-*"]),
        ("(S (NP-SBJ *pro*) (VB go))", ["go"]),
        ("( S ( NP ( DT a ) ) )", ["a"]),
        ("(NN boat)", ["boat"]),
        ("(X/root (X/head a/b))", ["a/b"]),
    ],
)
def test_words(text, words):
    assert parse_brackets(text).words() == words
    assert [entry.tree.words() for entry in entries(f"{text}\n{text}\n{text}{text}")] == [words] * 4


def test_a_psd_file_has_empty_elements_even_in_a_tree_without_an_identifier():
    first, second = brackets.read(["( (CP (C 0) (N a)))\n( (CP (N b)) (ID T,.2))"], "x.psd")
    assert (first.tree.words(), first.identifier, second.identifier) == (["a"], None, "T,.2")


def test_direction_marks_between_tokens_are_ignored():
    assert outcomes("\u200f(S\u200e \u200f(N كتاب)\u200f\xa0)\u200f\n" * 2) == ["(S (N كتاب))"] * 2


@pytest.mark.parametrize("failure", ["(())", "()", "(ROOT)", "(TOP )", "( ( ) )", "(ROOT ())", brackets.SKIPPED])
def test_failed_parses_keep_their_place(failure):
    assert outcomes(f"{failure}\n{BOAT}\n{failure}\n{failure}") == [None, BOAT, None, None]


@pytest.mark.parametrize(
    "line",
    [
        ";; a comment (S (N x))",
        "# Parse 1 with score -45.3",
        "*x*  Copyright (C) 1990  *x*",
        "/*\n(S (N x))\n*/",
        "<S ID=1>",
        "(/-LRB- a/DT )/-RRB-",
        "(/-LRB- a/DT",
        ")/-RRB- ///SYM",
        "punct(a-2, (-3)\npunct()-4, a-2')",
        "-45.3",
    ],
)
def test_what_tools_put_between_trees_is_skipped(line):
    assert outcomes(f"{line}\n{BOAT}\n{line}\n{BOAT}\n{line}\n") == [BOAT, BOAT]


def test_a_score_may_stand_before_a_tree():
    assert outcomes(f"-4.5\t{BOAT}\n-1e-3\t{BOAT}") == [BOAT, BOAT]


@pytest.mark.parametrize("line", ["The boat sank .\n", "( see below ) x\n", "(c) 2004 Someone\n", "Tree: "])
def test_other_text_is_skipped_with_a_warning(line):
    with pytest.warns(PgsolverWarning, match="f:2: skipped text"):
        assert outcomes(f"{BOAT}\n{line}{BOAT}") == [BOAT, BOAT]


def test_children_may_stand_at_the_margin():
    tree = "(S\n(S (N a))\n(CC and)\n(S (N b)))"
    flat = tree.replace("\n", " ")
    assert outcomes(f"{tree}\n(ROOT\n{tree})\n(\n{tree}\n)\n") == [flat, f"(ROOT {flat})", f"( {flat})"]


@pytest.mark.parametrize("good", [BOAT, "(S (N a) (V b))", "( (S (N a)))"])
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("(S (NP (N a) (V b))", "not closed"),
        ("(ROOT\n  (S\n    (NP (N a)\n    (V b)))", "not closed"),
        ("(S (NP (N a))) (V b))", "')' too many"),
        ("(ROOT\n  (S (NP (N a))))\n    (V b)\n    (. .)))", "')' too many (line 5)"),
        ("(S (N a)) b)", "')' too many"),
        ("(S (N a) b)", "'b' has no tag"),
        ("(S\n  (NP the (N a)))", "'the' has no tag (line 3)"),
        ("(S (N ) (V b))", "'N' has no word"),
        ("(S (V b) (N ))", "'N' has no word"),
        ("(S (V b) ((N a)))", "no label"),
        ("(S (V b) ())", "no label"),
    ],
)
def test_a_broken_tree_is_one_error_where_it_starts(good, bad, cause):
    before, error, after = outcomes(f"{good}\n{bad}\n{good}\n")
    assert before == after == good
    assert error.startswith("f:2: ") and cause in error


def test_faults_in_two_trees_do_not_cancel_out():
    found = outcomes("(S (N a)\n(S (N b))\n(S (N c)))\n")
    assert [found[0][:4], found[1], found[2][:4]] == ["f:1:", "(S (N b))", "f:3:"]


def test_a_failed_parse_after_an_unclosed_tree_keeps_its_place():
    assert outcomes(f"{BOAT[:-1]}\n{brackets.SKIPPED}\n{BOAT[:-1]}\n(())\n{BOAT}")[1::2] == [None, None]


def test_one_broken_tree_on_a_line_spares_the_others():
    for bad in (BOAT[:-1], BOAT + ")"):
        first, error, last = outcomes(BOAT + bad + BOAT)
        assert first == last == BOAT and error.startswith("f:1:")


def test_limits():
    def wide(words):
        return "(S " + "(N x) " * words + ")"

    assert outcomes(deep(MAX_LEVELS), 4096) == [deep(MAX_LEVELS)]
    assert len(parse_brackets(wide(MAX_WORDS)).words()) == MAX_WORDS
    too_deep, too_long, good = outcomes(f"{deep(200_000)}\n{wide(200_000)}\n{BOAT}", 1 << 16)
    assert "10,000 levels" in too_deep and "20,000 words" in too_long and good == BOAT


def test_an_endless_word_is_refused(monkeypatch):
    monkeypatch.setattr("pgsolver.formats.treebanks.entries.MAX_CHARACTERS", 100_000)
    with pytest.warns(PgsolverWarning, match="skipped text"):
        error, good = outcomes(f"(S (N {'a' * 500_000}))\n{BOAT}", 4096)
    assert "characters, which is the limit" in error and good == BOAT


@pytest.mark.parametrize("separator", ["", "\n", "\n  "])
def test_streaming_reads_little_ahead(separator):
    def endless():
        for _ in range(3000):
            yield BOAT + separator
        raise AssertionError("read too far")

    stream = brackets.read(endless(), "f")
    assert {to_brackets(next(stream).tree) for _ in range(1000)} == {BOAT}


def test_lines_are_counted_across_pieces():
    found = entries("(S\n  (N a))\n\n" * 9000, 777)
    assert [entry.line for entry in found] == list(range(1, 27000, 3))


@pytest.mark.parametrize("text", ["", "(())", "words", BOAT + BOAT, BOAT + " x", BOAT[:-1]])
def test_parse_brackets_wants_exactly_one_tree(text):
    with pytest.raises(PgsolverError):
        parse_brackets(text)


def test_the_writer_escapes():
    words = ["(", "f(x)", "\\", "a\n b ", ""]
    tree = Tree("A B", [Tree("$(", word=word) for word in words])
    assert to_brackets(tree) == r"(A_B ($-LRB- -LRB-) ($-LRB- f-LRB-x-RRB-) ($-LRB- \ ) ($-LRB- a b) ($-LRB- _))"


@given(PLAIN_TREES)
def test_both_parsers_read_what_was_written(tree):
    tree = Tree("S", [tree])
    text = to_brackets(tree)
    assert scan_plain(text)() == parse_carefully(text, 0, 0, False).tree == tree


@settings(max_examples=500)
@given(st.lists(st.sampled_from(["(S ", "(", "( ", "(N a)", "(N a))", "(N a)))", ")", "\n "]), max_size=6))
def test_a_text_that_the_scan_vouches_for_is_one_whole_tree(pieces):
    for text in (f"{root}{''.join(pieces)}(N b){')' * closed}" for root in ("(", "(S ") for closed in range(4)):
        if plain := scan_plain(text):
            assert parse_carefully(text, 0, 0, False)[:3] == (plain(), len(text), None)


@given(trees(*[st.text("ab()\\ \n#/;*\xa0", min_size=1, max_size=5)] * 2))
def test_whatever_is_written_reads_back_alike(tree):
    text = to_brackets(Tree("S", [tree]))
    assert outcomes(f"{text}\n{text}") == [text, text]
    assert len(parse_brackets(text).words()) == len(tree.words())


def test_agrees_with_nltk(corpora):
    nltk = pytest.importorskip("nltk")
    text = (corpora / "sequoia" / "dev.mrg").read_text(encoding="utf-8")
    assert outcomes(text) == [nltk.Tree.fromstring(line).pformat(margin=10**9) for line in text.splitlines()]
