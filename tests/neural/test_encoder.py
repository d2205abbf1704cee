"""Finding, refusing and running encoders."""

import json
import shutil

import numpy as np
import pytest
import torch
import transformers

from pgsolver import PgsolverError
from pgsolver.sources.neural import hub
from pgsolver.sources.neural.encoder import Encoder, identified, prepared, windows

SENTENCES = [line.split() for line in ("the cat sees a dog .", "dogs", "a xyz sees the cat .", "<s> \u200b 🙂 [SEP]")]


@pytest.mark.parametrize(("architecture", "tolerance"), [("Bert", 0.05), ("Electra", 1e-4)])
def test_a_word_is_the_mean_of_its_pieces_as_transformers_has_them(architecture, tolerance, make_encoder, tmp_path):
    """CTranslate2 runs BERT in 8 bits, and does not know ELECTRA."""
    folder, words = make_encoder(tmp_path, architecture=architecture), SENTENCES[2]
    pieces = transformers.AutoTokenizer.from_pretrained(folder)(words, is_split_into_words=True, return_tensors="pt")
    with torch.no_grad():
        states = transformers.AutoModel.from_pretrained(folder)(**pieces, output_hidden_states=True).hidden_states
    both = torch.cat([states[1], states[3]], dim=-1)[0].numpy()
    expected = [both[[owner == word for owner in pieces.word_ids()]].mean(axis=0) for word in range(len(words))]
    [found] = Encoder(identified(str(folder), [1, 3]))([words])
    assert found == pytest.approx(np.array(expected), abs=tolerance)


def test_vectors_do_not_depend_on_the_batch(encoder):
    encode = Encoder(identified(str(encoder)))
    for words, together in zip(SENTENCES, encode(SENTENCES), strict=True):
        assert together.shape == (len(words), 64)
        assert together == pytest.approx(encode([words])[0], abs=1e-5)


@pytest.mark.parametrize("width", [1, 4, 7, 30])
def test_windows_cover_every_piece_once_and_in_context(width):
    for length in range(1, 100):
        found = list(windows(length, width))
        assert [at for window in found for at in range(window.first, window.last)] == list(range(length))
        for start, first, last, end in found:
            assert end - start == min(width, length)
            assert first - start >= min(width // 4, first)
            assert end - last >= min(width // 4, length - last)


def test_the_end_of_a_sentence_longer_than_the_window_is_read(encoder):
    one, other = Encoder(identified(str(encoder)))([["the"] * 200 + [last] for last in ("cat", "dog")])
    assert (len(one), np.allclose(one[0], other[0]), np.allclose(one[-1], other[-1], atol=0.1)) == (201, True, False)


def test_another_encoder_is_noticed_and_a_copy_is_not(encoder, make_encoder, tmp_path):
    recorded = identified(str(encoder))
    transformers.AutoModel.from_pretrained(encoder).save_pretrained(tmp_path / "copy", max_shard_size="100KB")
    assert prepared(recorded._replace(name=str(tmp_path / "copy"))) == tmp_path / "copy"
    with pytest.raises(PgsolverError, match="is not the encoder that the model was trained on"):
        prepared(recorded._replace(name=str(make_encoder(tmp_path / "other", seed=1))))


def test_a_pickle_is_never_loaded(encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "pickled")
    (folder / "model.safetensors").rename(folder / "pytorch_model.bin")
    with pytest.raises(PgsolverError, match="never loads a pickle"):
        identified(str(folder))


def test_an_encoder_s_own_code_is_never_run(encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "custom")
    (folder / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    custom = {"model_type": "custom", "auto_map": {"AutoConfig": "own.Config", "AutoModel": "own.Model"}}
    (folder / "config.json").write_text(json.dumps(json.loads((folder / "config.json").read_text()) | custom))
    with pytest.raises(PgsolverError, match="needs code of its own"):
        Encoder(identified(str(folder)))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", ["config.json", "model.safetensors", "tokenizer.json"])
def test_a_damaged_file_is_named(name, encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "damaged")
    (folder / name).write_bytes((folder / name).read_bytes()[:60])
    with pytest.raises(PgsolverError, match=r"damaged: |damaged/"):
        Encoder(identified(str(folder)))


def test_offline_the_message_says_what_to_do(monkeypatch):
    monkeypatch.setattr(hub.hub.constants, "HF_HUB_OFFLINE", True)
    with pytest.raises(PgsolverError, match=r"is not on this machine.*hf download nobody/nothing"):
        identified("nobody/nothing")


def test_the_size_is_said_before_the_download_and_only_data_is_fetched(encoder, monkeypatch):
    from types import SimpleNamespace

    names = ["config.json", "model.safetensors", "tokenizer.json", "pytorch_model.bin", "own.py", "onnx/config.json"]
    events = []
    listing = SimpleNamespace(siblings=[SimpleNamespace(rfilename=name) for name in names])
    monkeypatch.setattr(hub.hub, "model_info", lambda name: listing)
    monkeypatch.setattr(hub.hub, "get_hf_file_metadata", lambda url: SimpleNamespace(size=2_000_000))
    monkeypatch.setattr(hub.hub, "hf_hub_download", lambda name, file: events.append(file) or encoder / file)
    monkeypatch.setattr(hub, "announce", events.append)
    assert hub.encoder_folder("nobody/nothing") == encoder
    assert ", 6 MB," in events[0]
    assert sorted(events[1:]) == names[:3]
