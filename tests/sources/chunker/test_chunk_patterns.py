import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("pynini")

from pgsolver.errors import PgsolverError
from pgsolver.sources.chunker.patterns import Matcher, compile_patterns

TAGS = ["DT", "JJ", "NN", "NNS", "PRP$", "P+D", ".", "#", "("]


def cut(text, sentence, tags=TAGS):
    languages = compile_patterns(text, tags, "f")
    chunks = Matcher(list(languages.values())).chunks([tags.index(tag) + 1 for tag in sentence.split()])
    return [(list(languages)[kind], start, end) for kind, start, end in chunks]


EXPRESSIONS = st.recursive(
    st.sampled_from(["<a>", "<b>", "<a|b>"]),
    lambda inner: st.one_of(
        st.builds("{}{}".format, inner, inner),
        st.builds("({}|{})".format, inner, inner),
        st.builds("({}){}".format, inner, st.sampled_from("?*+")),
    ),
    max_leaves=5,
)


@given(EXPRESSIONS)
def test_patterns_match_what_regular_expressions_do(expression):
    matcher = Matcher(list(compile_patterns(f"X: {expression}", "ab").values()))
    expected = re.compile(expression.replace("<", "(").replace(">", ")"))
    for tags in (tags for size in range(1, 5) for tags in product([1, 2], repeat=size)):
        whole = matcher.chunks(tags) == [(0, 0, len(tags))]
        assert whole == bool(expected.fullmatch("".join(" ab"[tag] for tag in tags)))


@pytest.mark.parametrize(
    ("text", "sentence", "chunks"),
    [
        ("NP: <DT>? <JJ>* <NN.*>+", "DT JJ NN NNS . NN", [("NP", 0, 4), ("NP", 5, 6)]),
        (
            "# a\nNP: {<DT><NN>}  # b <c>\n    {<NNS>}\nNP: <JJ>",
            "DT NN NNS JJ",
            [("NP", 0, 2), ("NP", 2, 3), ("NP", 3, 4)],
        ),
        ("X: <PRP$> <P+D> <.> <#> <(>", "PRP$ P+D . # (", [("X", 0, 5)]),
        ("X: <PRP$|N.*|.>+", "PRP$ NNS . #", [("X", 0, 3)]),
        ("NP: <DT> <NN>\nPP: <P+D> <NP>", "DT NN P+D DT NN", [("NP", 0, 2), ("PP", 2, 5)]),
        ("A: <DT> <JJ>\nB: <JJ> <NN> <NN>", "DT JJ NN NN", [("B", 1, 4)]),  # fewest tags outside
        ("A: <NN> <NN>\nB: <NN> <NN>", "NN NN NN", [("A", 0, 2)]),  # then leftmost, then the earlier pattern
    ],
)
def test_cuts(text, sentence, chunks):
    assert cut(text, sentence) == chunks


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing", "f: there is no chunk pattern"),
        ("\n<DT> <NN>", "f:2: expected a label"),
        ("A: <DT>\nB:", "f:2:1: the pattern, or one of its alternatives, is empty"),
        ("A: (<DT> | )", "f:1:4: the pattern, or one"),
        ("A: <NNZ>", "f:1:4: <NNZ> matches no tag of the treebank; did you mean"),
        ("A: <DT|NNZ>", "f:1:4: <NNZ> matches no tag"),
        ("A: <A>", "f:1:4: <A> matches no tag"),
        ("A: <N[>", "f:1:4: .* nor a regular expression"),
        ("A: DT", "f:1:4: unexpected 'D'"),
        ("A: <DT", "f:1:4: unexpected '<'"),
        ("A: * <DT>", "f:1:4: .* nothing to repeat"),
        ("A: <DT>\n (<NN>", r"f:2:2: '\(' is not closed"),
        ("A: <DT>)", "f:1:8: .* closes nothing"),
        ("A: <DT>{2}", "f:1:8: braces go round a whole pattern"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, message):
    with pytest.raises(PgsolverError, match=message):
        compile_patterns(text, TAGS, "f")
