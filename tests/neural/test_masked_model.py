"""The masked language model, against that of transformers."""

import pytest
import torch
import transformers

from pgsolver.sources.neural.encoder import identified
from pgsolver.sources.neural.masked import masked_model, prepare_masked_model


def test_a_gain_is_the_difference_of_two_masked_log_probabilities(make_encoder, tmp_path):
    folder = make_encoder(tmp_path, task="ForMaskedLM")
    tokenizer, oracle = (
        transformers.AutoTokenizer.from_pretrained(folder),
        transformers.BertForMaskedLM.from_pretrained(folder),
    )
    with torch.no_grad():
        scores = oracle(**tokenizer("this cat [MASK] this dog .", return_tensors="pt")).logits[0, 3]
    verbs = ["see", "cat", "these", "dogs"]
    expected = scores[tokenizer.convert_tokens_to_ids(verbs)] - scores[tokenizer.convert_tokens_to_ids("sees")]
    name = identified(str(folder))
    assert prepare_masked_model(name)
    gains = masked_model(name).gains([("this cat sees this dog .", f"this cat {verb} this dog .") for verb in verbs])
    assert gains == pytest.approx(expected.tolist(), abs=0.01)
    assert expected.abs().max() > 0.1


def test_an_encoder_without_its_head_has_none(encoder):
    assert not prepare_masked_model(identified(str(encoder)))
