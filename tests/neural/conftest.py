"""These tests need the `neural` extra: `make test-neural` installs it and runs them."""

import string

import pytest

import pgsolver
from tests import toy_treebanks as toy

torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")


def tiny_encoder(folder, seed=0, architecture="Bert", task="Model"):
    """Random weights, and a window of 30 pieces. The toy treebank's words are whole pieces; others are spelt out."""
    words = sorted({row[0].lower() for rows in toy.clauses(200) for row in rows})
    letters = [*string.ascii_lowercase, *(f"##{letter}" for letter in string.ascii_lowercase)]
    pieces = dict.fromkeys(["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *words, *letters])
    transformers.BertTokenizer(vocab={piece: number for number, piece in enumerate(pieces)}).save_pretrained(folder)
    torch.manual_seed(seed)
    sizes = {"hidden_size": 64, "num_hidden_layers": 3, "num_attention_heads": 2, "intermediate_size": 64}
    config = getattr(transformers, f"{architecture}Config")(vocab_size=len(pieces), max_position_embeddings=34, **sizes)
    model = getattr(transformers, f"{architecture}{task}")(config)
    model.base_model.embeddings.position_embeddings.weight.data /= 10  # Random positions would hide the words.
    model.save_pretrained(folder)
    return folder


@pytest.fixture(scope="session", autouse=True)
def cache(tmp_path_factory):
    """What is computed from encoders stays out of the user's cache, in the tests' own processes too."""
    folder = tmp_path_factory.mktemp("assets")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HF_ASSETS_CACHE", str(folder))
        patch.setattr("pgsolver.sources.neural.hub.hub.constants.HF_ASSETS_CACHE", str(folder))
        yield folder


@pytest.fixture(scope="session")
def make_encoder():
    return tiny_encoder


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    return tiny_encoder(tmp_path_factory.mktemp("encoder"))


@pytest.fixture(scope="session")
def treebanks(tmp_path_factory):
    folder, clauses = tmp_path_factory.mktemp("treebanks"), toy.clauses(400)
    (folder / "toy.conllu").write_text("".join(toy.conllu(rows, f"s{at}") for at, rows in enumerate(clauses)))
    (folder / "toy.mrg").write_text("\n".join(map(toy.brackets, clauses)))
    return folder


@pytest.fixture(scope="session")
def models(treebanks, encoder):
    """The files of a model of each kind."""
    for name in ("mrg", "conllu"):
        settings = {"encoder": str(encoder), "epochs": 6}
        model = pgsolver.train(treebanks / f"toy.{name}", source="neural", settings=settings)
        pgsolver.save_model(model, treebanks / f"{name}.pgm")
    return {"phrases": treebanks / "mrg.pgm", "arcs": treebanks / "conllu.pgm"}
