"""A tree changed in its file is the tree that was asked for, whatever the layout."""

import random
import re

import pytest

import pgsolver
from pgsolver.formats.treebanks.source import Source
from pgsolver.trees.edits import REATTACH, RELABEL, Change, Edited
from pgsolver.trees.geometry import Geometry
from tests.small_treebanks import PENN, random_treebank


@pytest.mark.parametrize("seed", range(25))
def test_every_relabelling_and_reattachment(tmp_path, seed):
    choose, path = random.Random(seed), tmp_path / "tree.mrg"
    plain = pgsolver.to_brackets(random_treebank(seed, size=1)[0])
    text = re.sub(r" \(", lambda _: choose.choice([" (", "\r\n   (", "\t("]), plain)
    path.write_bytes(f";; kept\r\n{text}\r\n".encode())
    [sentence], source = pgsolver.read(path), Source(path)
    normalised = PENN.normalise(sentence.tree)
    geometry = Geometry(normalised)
    changes = [Change(RELABEL, node, "Z") for node in (*normalised.words, *normalised.phrases)]
    for node in (node for node, parent in geometry.parents.items() if len(parent.children) > 1):
        changes += [Change(REATTACH, node, "", each.target, each.gap) for each in geometry.departures(node)]
    for change in changes:
        wanted = Edited(sentence.tree, normalised, [change]).tree
        written = source.spliced(source.rebracketed(sentence, wanted))
        assert pgsolver.parse_brackets(written) == wanted
        assert re.findall(r"\r\n|\t|;; kept", written) == re.findall(r"\r\n|\t|;; kept", source.text)
