import pytest

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.atb_pos import with_arabic_script
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.formats.treebanks.reading import read_sentences

TREES = "(S (CONJ wa-) (VP (PV -katab+a) (NP (-NONE- *))))(S (PUNC :))\n"
ARABIC = ["(S (CONJ و) (VP (PV كتب) (NP (-NONE- *))))", "(S (PUNC :))"]
BLOCKS = [
    f"INPUT STRING: {script}\n       INDEX: P1W{number}\n   VOCALIZED: {word}\n         POS: {tag}\n\n"
    for number, (script, word, tag) in enumerate([("و", "wa-", "CONJ"), ("كتب", "kataba", "VERB"), (":", ":", "PUNC")])
]
POS = "".join(BLOCKS)


def respelled(folder, trees, pos):
    for kind, contents in (("trees", trees), ("pos", pos)):
        (folder / kind).mkdir()
        for name, text in contents.items():
            (folder / kind / name).write_text(text, encoding="utf-8")
    return [to_brackets(each.tree) for each in with_arabic_script(read_sentences([folder / "trees"]), [folder / "pos"])]


@pytest.mark.parametrize(
    "pos",
    [
        {"A.1.txt": BLOCKS[2], "A.2.txt": POS},
        {"x": BLOCKS[0], "y": BLOCKS[1] + BLOCKS[2]},
        {"x": POS.replace("\n\n", "\n")},
        {"x": POS.replace("\n", "\n\n")},
        {"x": "".join("\n".join(block.split("\n")[3::-1]) + "\n\n" for block in BLOCKS)},
    ],
    ids=["by name", "in order", "no blank lines", "double spaced", "keys in another order"],
)
def test_words_take_their_script(tmp_path, pos):
    assert respelled(tmp_path, {"A.2.tree": TREES}, pos) == ARABIC


@pytest.mark.parametrize(
    ("pos", "message"),
    [
        (BLOCKS[0] + BLOCKS[2], r"a.tree:1: the word '-katab\+a' 'PV' does not align with .*a.txt:6, 'P1W2'"),
        (BLOCKS[0], "a.tree:1: the pos file ends before"),
        (POS + BLOCKS[0], "a.txt:16: the trees end before"),
        (POS, "b.tree: no pos file is named 'b'"),
    ],
)
def test_misalignment(tmp_path, pos, message):
    with pytest.raises(PgsolverError, match=message):
        respelled(tmp_path, {"a.tree": TREES, "b.tree": TREES}, {"a.txt": pos})
