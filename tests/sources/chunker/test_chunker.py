import json
import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

pytest.importorskip("pynini")

import pgsolver
from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.formats.treebanks.brackets import parse_brackets, to_brackets
from pgsolver.sources.chunker.ngrams import count_trigrams, restricted, trigram_model
from pgsolver.sources.chunker.parser import MODELS, Chunker, Pruning
from pgsolver.sources.chunker.patterns import any_sequence_of
from pgsolver.sources.chunker.training import Settings, train
from pgsolver.sources.interface import Parameters
from pgsolver.trees.candidates import tree_of
from pgsolver.trees.view import View

TEXT = """\
(S (NP-SBJ (D the) (N fish)) (VP (V swim)))
(S (NP (N people)) (VP (V fish) (NP (D the) (N river))))
(S (NP (D the) (N river) (N people)) (VP (V can) (NP (N fish))))
(S (NP (D a) (N can)) (VP (V rusted)))
(S (NP (N nation)) (VP (V waited) (NP (-NONE- *))))
(S (NP (D a) (N station)) (VP (V painted) (NP (D the) (N swim))))"""
TREES = [parse_brackets(line) for line in TEXT.splitlines()] * 3
VOCABULARY = sorted({word for tree in TREES for word in tree.words()})


@pytest.fixture(scope="module")
def chunker():
    return train(TREES, View(), Settings(context=False))


def shallow(chunker, text, tags=None):
    return to_brackets(tree_of(text.split(), chunker.candidates(text.split(), tags).best))


def smoothed(sequences, symbols):
    """P(symbol | the two before), written out from the counts alone."""
    counts = defaultdict(Counter)
    for sequence in sequences:
        padded = [0, 0, *sequence, 0]
        for place in range(2, len(padded)):
            for length in range(3):
                counts[tuple(padded[place - length : place])][padded[place]] += 1

    def probability(history, symbol):
        seen = counts[history]
        if not history:
            return (seen[symbol] + 0.5) / (seen.total() + 0.5 * (symbols + 1))
        reserve = 3 * max(len(seen), 1)
        return (seen[symbol] + reserve * probability(history[1:], symbol)) / (seen.total() + reserve)

    return probability


def sequence_cost(probability, sequence, allowed=None):
    padded, cost = [0, 0, *sequence, 0], 0
    for place in range(2, len(padded)):
        history = tuple(padded[place - 2 : place])
        total = (
            sum(probability(history, each) for each in [*allowed, 0][: len(allowed) + (place > 2)]) if allowed else 1
        )
        cost -= math.log(probability(history, padded[place]) / total)
    return cost


# The treebank above, with the tags D N V as 1 2 3 and the chunks NP VP as 4 5.
TAGGER = smoothed([[1, 2, 3], [2, 3, 1, 2], [1, 2, 2, 3, 2], [1, 2, 3], [2, 3], [1, 2, 3, 1, 2]] * 3, 3)
BETWEEN = smoothed([[4, 5], [4, 3, 4]] * 9, 5)
INSIDE = [(smoothed([[1, 2]] * 15 + [[2]] * 9 + [[1, 2, 2]] * 3, 3), [1, 2]), (smoothed([[3]] * 9, 3), [3])]


def chunkings(tags, start=0):
    """Every cut: its chunks, its symbols for the external model, and the cost inside its chunks."""
    if start == len(tags):
        yield (), (), 0
        return
    for chunks, symbols, cost in chunkings(tags, start + 1):
        yield chunks, (tags[start], *symbols), cost
    for end, (kind, (probability, allowed)) in product(range(start + 1, len(tags) + 1), enumerate(INSIDE)):
        if set(tags[start:end]) <= set(allowed):
            own = sequence_cost(probability, tags[start:end], allowed)
            for chunks, symbols, cost in chunkings(tags, end):
                yield ((kind, start, end), *chunks), (4 + kind, *symbols), own + cost


@pytest.mark.parametrize("model", MODELS)
def test_the_best_path_and_the_posteriors_match_enumeration(chunker, model):
    exact = replace(chunker, model=model, pruning=Pruning(3, 1000))
    rng = np.random.default_rng(0)
    for size in [1, 2, 3, 3, 4, 4, 4]:
        lexical = rng.exponential(2, (size, 3))
        paths = {}
        for tags in product([1, 2, 3], repeat=size):
            emission = sum(lexical[place, tag - 1] + math.log(TAGGER((), tag)) for place, tag in enumerate(tags))
            tagging = emission + sequence_cost(TAGGER, tags)
            cuts = {chunks: cost + sequence_cost(BETWEEN, symbols) for chunks, symbols, cost in chunkings(tags)}
            if model == "M1":
                paths[tags, min(cuts, key=cuts.get)] = tagging
            else:
                paths |= {(tags, chunks): emission + cost + (model == "M3") * tagging for chunks, cost in cuts.items()}
        symbols, chunks, found = exact.decode(lexical)
        assert paths[tuple(symbols), tuple(chunks)] == pytest.approx(min(paths.values()), abs=1e-4)
        total = sum(math.exp(-cost) for cost in paths.values())
        of_tags, of_chunks = Counter(), Counter()
        for (tags, cut), cost in paths.items():
            of_tags.update(dict.fromkeys(enumerate(tags), math.exp(-cost) / total))
            of_chunks.update(dict.fromkeys(cut, math.exp(-cost) / total))
        assert dict(found.tags) == pytest.approx(dict(of_tags), abs=1e-4)
        if model != "M1":
            assert found.chunks == pytest.approx(dict(of_chunks), abs=1e-4)


def test_every_state_of_a_model_is_a_distribution():
    model = trigram_model(count_trigrams([[1, 2], [2, 2, 1]]), 4)
    for _, costs in (model, restricted(model, any_sequence_of([2, 4], 4))):
        assert np.exp(-costs).sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("people fish the fish", "(TOP (NP (N people)) (V fish) (NP (D the) (N fish)))"),
        ("the motion halted", "(TOP (NP (D the) (N motion)) (VP (V halted)))"),  # unknown words
        ("a river river river rusted", "(TOP (NP (D a) (N river) (N river) (N river)) (VP (V rusted)))"),  # a new chunk
    ],
)
def test_shallow_trees(chunker, model, text, tree):
    assert shallow(replace(chunker, model=model), text) == tree


def test_given_tags_are_obeyed(chunker):
    found = chunker.candidates(["the", "fish", "swim"], [["V"], ["D", "V"], ["new"]])
    offered = [{span.label for span in found.spans if span[1:4] == (place, place + 1, 0)} for place in range(3)]
    assert (offered[0], offered[2]) == ({"V"}, {"new"})
    assert offered[1] <= {"D", "V"}


@pytest.mark.parametrize("model", MODELS)
def test_any_words_get_candidates(chunker, model):
    rng = random.Random(0)
    for size in [*range(1, 12), 1500]:
        words = rng.choices([*VOCABULARY, "", "كتاب", "(", "12"], k=size)
        found = replace(chunker, model=model).candidates(words)
        assert set(found.best) <= set(found.spans)
        assert tree_of(words, found.best).words() == words
        assert all(0 < span.score <= 1 for span in found.spans)
        assert sum(span.score for span in found.spans if not span.level) == pytest.approx(size, rel=0.01)


def test_restrictions_are_the_likely_tags_and_the_sure_chunks(chunker):
    words = ["the", "river", "rusted"]
    assert chunker.restrictions(words, least_tag=0.5, least_chunk=0.6) == ([["D"], ["N"], ["V"]], [(0, 2)])
    assert chunker.restrictions(words, least_tag=1.1, least_chunk=1.1) == ([["D"], ["N"], ["V"]], [])
    assert len(chunker.restrictions(["fish"], least_tag=0.01).tags[0]) > 1


def test_neighbours_tell_apart_what_tags_cannot():
    trees = [parse_brackets(text) for text in ("(S (P up) (A x))", "(S (P down) (B x))")] * 20
    chunker = train(trees, View(), Settings())
    assert [shallow(chunker, f"{word} x") for word in ("up", "down")] == [f"(TOP {to_brackets(t)})" for t in trees[:2]]


@pytest.mark.filterwarnings("ignore:tagset generic")
def test_a_file_of_patterns_decides_the_chunks(tmp_path):
    (tmp_path / "trees.mrg").write_text(TEXT)
    (tmp_path / "patterns").write_text("NOMINAL: <D> <N>+\nUNSEEN: <V> <V>\n", encoding="utf-16")
    settings = {"patterns": str(tmp_path / "patterns")}
    pgsolver.save_model(pgsolver.train(tmp_path / "trees.mrg", source="chunker", settings=settings), tmp_path / "model")
    chunker = pgsolver.load_model(tmp_path / "model").parser
    assert shallow(chunker, "a river can fish people", [["D"], ["N"], ["V"], ["V"], ["N"]]) == (
        "(TOP (NOMINAL (D a) (N river)) (UNSEEN (V can) (V fish)) (N people))"
    )


def test_a_treebank_without_phrases_gives_a_tagger():
    assert shallow(train([parse_brackets("(TOP (A x) (B y))")], View(), Settings()), "x y") == "(TOP (A x) (B y))"


def test_parameters_give_the_same_chunker(chunker):
    values, arrays = chunker.parameters()
    loaded = Chunker.from_parameters(Parameters(json.loads(json.dumps(values)), arrays))
    assert loaded.candidates([*VOCABULARY, "new"]) == chunker.candidates([*VOCABULARY, "new"])
    assert (loaded.knows("river"), loaded.knows("new")) == (True, False)


def test_damaged_and_newer_models_are_refused(chunker):
    values, arrays = chunker.parameters()
    for name in ("lexicon", "tagger_tags", "tagger_sizes", "between", "inside_0", "language_1"):
        with pytest.raises((PgsolverError, ValueError), match=r"not fit|out of range"):
            Chunker.from_parameters(Parameters(values, {**arrays, name: arrays[name] + 9}))
    with pytest.raises(PgsolverError, match="has version 3"):
        Chunker.from_parameters(Parameters({**values, "version": 3}, arrays))


def test_bad_requests_are_refused():
    with pytest.raises(PgsolverError, match="choose from M1, M2, M3"):
        Settings(model="M4")
    with pytest.raises(PgsolverError, match="no tree"):
        train([], View(), Settings())


def test_real_french_is_tagged(corpora):
    lines = (corpora / "sequoia" / "train.mrg").read_text(encoding="utf-8").splitlines()
    view = View(load_tagset("french"))
    chunker = train([parse_brackets(line) for line in lines[::3]], view, Settings())
    gold = [view.tree(parse_brackets(line)) for line in lines[1::48]]
    found = [pair for tree in gold for pair in tree_of(tree.words(), chunker.candidates(tree.words()).best).tagged()]
    assert np.mean([a == b for a, b in zip(found, [p for tree in gold for p in tree.tagged()], strict=True)]) > 0.94
