"""The neural source on a tiny encoder, from training to every command that takes a model."""

import shutil

import numpy as np
import pytest
import torch

import pgsolver
from pgsolver.formats.model_file import read_archive, write_archive
from pgsolver.sources.neural.lessons import Gold
from pgsolver.sources.neural.network import SpanHead, all_spans
from pgsolver.trees.dependencies import find_cycle
from tests import toy_treebanks as toy
from tests.small_treebanks import PENN, assert_well_formed

UNSEEN = toy.clauses(40, seed=1)
LINES = [" ".join(row[0] for row in rows) for rows in UNSEEN]
TEXT = "the cat sees a dog near the boat ."


def arcs(parse, rank=0):
    return [(token.head, token.relation) for token in parse.sentences[rank].dependencies.tokens]


def test_it_learns_phrases_and_tags(models):
    found = [parse.tree for parse in pgsolver.parse(LINES, models["phrases"])]
    assert found == [PENN.tree(pgsolver.parse_brackets(toy.brackets(rows))) for rows in UNSEEN]


def test_it_learns_arcs_tags_and_features(models):
    parses = pgsolver.parse(LINES, models["arcs"])
    found = [[(*token[:3], *token[4:7]) for token in parse.sentences[0].dependencies.tokens] for parse in parses]
    assert found == [list(map(tuple, rows)) for rows in UNSEEN]


def test_the_span_loss_has_the_gradient_of_the_likelihood():
    """Two words have three spans, and none crosses another, so the likelihood is a product of three softmaxes."""
    torch.manual_seed(0)
    head, states = SpanHead(2), torch.randn(1, 4, 400, requires_grad=True)
    torch.nn.init.zeros_(head.chains.scores.bias)
    assert list(zip(*all_spans(2), strict=True)) == [(0, 1), (0, 2), (1, 2)]
    with_none = torch.nn.functional.pad(head(states)[0], (0, 1))
    [expected] = torch.autograd.grad(-with_none.log_softmax(dim=-1)[range(3), [2, 1, 0]].sum(), states)
    [found] = torch.autograd.grad(head.loss(states, [Gold(None, np.array([[0, 2, 1], [1, 2, 0]]))]), states)
    assert found.numpy() == pytest.approx(expected.numpy(), abs=1e-6)


@pytest.mark.parametrize("kind", ["phrases", "arcs"])
def test_output_depends_neither_on_the_batch_nor_on_the_jobs(kind, models, monkeypatch):
    model = pgsolver.load_model(models[kind])
    together = list(pgsolver.parse(LINES, model))
    monkeypatch.setattr(type(model.parser), "batch_size", 3)
    for others in (list(pgsolver.parse(LINES, model, jobs=2)), [*pgsolver.parse(LINES[::-1], model)][::-1]):
        assert [parse.tree for parse in others] == [parse.tree for parse in together]
        assert [parse.scores[0] for parse in others] == pytest.approx([own.scores[0] for own in together], abs=1e-3)


@pytest.mark.parametrize("kind", ["phrases", "arcs"])
def test_a_sentence_of_any_length_is_covered_whole(kind, models):
    words = [*TEXT.split()[:-1], "with"] * 100
    [parse] = pgsolver.parse(" ".join(words), models[kind], form="tokenized")
    assert parse.backed_off
    if tree := parse.sentences[0].dependencies:
        assert ([token.form for token in tree.tokens], tree.heads.count(0), find_cycle(tree.heads)) == (words, 1, [])
    else:
        assert parse.tree.words() == words
        assert parse.tree.tagged()[-3:-1] == [("the", "DT"), ("boat", "NN")]


def test_candidates_keep_to_given_tags_and_brackets(models):
    found = pgsolver.load_model(models["phrases"]).chart.candidates(
        TEXT.split(), [("JJ",), ("NEW",), *[()] * 7], brackets=[(1, 4)]
    )
    assert_well_formed(found)
    assert [span.label for span in found.spans if not span.level and span.start < 2] == ["JJ", "NEW"]
    assert (1, 4) in {span.span for span in found.best}
    assert not any(span.start < 1 < span.end < 4 or 1 < span.start < 4 < span.end for span in found.spans)


def test_candidates_pool_with_those_of_other_sources(models, treebanks):
    for kind, name in (("phrases", "toy.mrg"), ("arcs", "toy.conllu")):
        other = pgsolver.train(list(pgsolver.read(treebanks / name))[:60])
        [alone], [pooled] = (pgsolver.parse(LINES[0], given) for given in (models[kind], [models[kind], other]))
        assert (pooled.tree, pooled.proved, pooled.scores != alone.scores) == (alone.tree, True, True)


def test_arcs_can_be_required_even_if_they_cross_and_forbidden(models):
    [parse] = pgsolver.parse(TEXT, models["arcs"], require=["obl:2-8"], forbid=["3-5"])
    assert (arcs(parse)[7], arcs(parse)[4][0] != 3, parse.unmet, parse.proved) == ((2, "obl"), True, (), True)
    with pytest.warns(pgsolver.PgsolverWarning, match=r"the arc 2-20 \(the sentence has 9 words\)"):
        list(pgsolver.parse(TEXT, models["arcs"], require="2-20"))


def test_the_k_best_trees_differ_and_are_ranked(models):
    [parse] = pgsolver.parse(TEXT, models["arcs"], k=5)
    assert len({tuple(arcs(parse, rank)) for rank in range(5)}) == 5
    assert list(parse.scores) == sorted(parse.scores, reverse=True)


def test_a_hard_pattern_holds(models, tmp_path):
    (grammar := tmp_path / "odd.pg").write_text(
        "format 2\ntagset ud\ngranularity min\nVERB {\n  head ⊗ obl[with=near]\n}\n", encoding="utf-8"
    )
    free, bound = (next(pgsolver.parse(TEXT, models["arcs"], grammar=grammar, hard=hard)) for hard in ([], ["all"]))
    assert [pgsolver.score(parse.sentences, grammar).violating_phrases for parse in (free, bound)] == [1, 0]


def test_an_interrupted_training_goes_on_to_the_same_model(treebanks, encoder, cache, tmp_path):
    trees, settings = list(pgsolver.read(treebanks / "toy.mrg"))[:30], {"encoder": str(encoder), "epochs": 3}
    before, stages = set(cache.rglob("*.npy")), []

    def interrupt(stage, done, total):
        if stage == "training" and done > total / 2:
            raise KeyboardInterrupt

    def weights(**options):
        return pgsolver.train(trees, source="neural", settings=settings, **options).parser.heads.weights

    with pytest.raises(KeyboardInterrupt):
        weights(checkpoint=tmp_path / "checkpoint", progress=interrupt)
    assert set(cache.rglob("*.npy")) > before
    resumed = weights(checkpoint=tmp_path / "checkpoint", progress=lambda *step: stages.append(step))
    assert next(done for stage, done, _ in stages if stage == "training") > 0
    assert set(cache.rglob("*.npy")) == before
    assert all(np.array_equal(array, resumed[name]) for name, array in weights().items())


def test_training_can_start_from_another_model(models, treebanks, encoder):
    trees, settings = list(pgsolver.read(treebanks / "toy.mrg"))[:5], {"encoder": str(encoder), "epochs": 1}
    started = pgsolver.train(trees, source="neural", settings=settings | {"start": str(models["arcs"])})
    ours, theirs = (own.parser.heads.weights for own in (started, pgsolver.load_model(models["arcs"])))
    assert ours["trunk.edges"] == pytest.approx(theirs["trunk.edges"], abs=0.02)
    for start, fault in (("english", "only from a neural model"), (str(models["arcs"]), "use the same")):
        with pytest.raises(pgsolver.PgsolverError, match=fault):
            pgsolver.train(trees, source="neural", settings=settings | {"start": start, "layers": "1"})


def test_an_encoder_that_has_moved_can_be_named(models, encoder, tmp_path):
    moved = shutil.copytree(encoder, tmp_path / "moved")
    [parse] = pgsolver.parse(TEXT, models["phrases"], settings={"encoder": str(moved)})
    assert parse.tree == next(pgsolver.parse(TEXT, models["phrases"])).tree
    with pytest.raises(pgsolver.PgsolverError, match="is not there"):
        pgsolver.parse(TEXT, models["phrases"], settings={"encoder": str(tmp_path / "nowhere")})


@pytest.mark.parametrize("name", ["heads_trunk.mean", "heads_trunk.projection.weight", "heads_tags.scores.bias"])
def test_damaged_heads_are_refused(name, models, tmp_path):
    archive = read_archive(models["phrases"])
    archive.parts["source"][1][name] = archive.parts["source"][1][name][:-1]
    write_archive(archive, tmp_path / "damaged.pgm")
    with pytest.raises(pgsolver.PgsolverError, match="damaged"):
        list(pgsolver.parse(TEXT, tmp_path / "damaged.pgm"))


def test_suspects_why_and_the_estimate_take_a_neural_model(models):
    wrong = pgsolver.parse_brackets("(S (NP (DT this) (NN cat)) (VP (VP (VBZ sees) (DT this)) (NP (NN dog))) (. .))")
    reasons = {each.span: str(each) for each in pgsolver.suspects(wrong, model=models["phrases"])}
    assert "the model offers no VP over these words" in reasons[2, 4]
    [explanation] = pgsolver.why_text("these cats sees this dog .", model=models["arcs"])
    assert "these cats see this dog ." in [repair.text for repair in explanation.repairs]
    with pytest.warns(pgsolver.PgsolverWarning):
        assert 40 < pgsolver.score(wrong, model=models["phrases"]).estimated_f1 < 75
