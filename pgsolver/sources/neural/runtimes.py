"""Running a pretrained encoder: by CTranslate2 with 8-bit weights on a CPU, and else by transformers.

CTranslate2 is over three times as fast, and spares the seconds that importing transformers takes. It scales each
piece by itself, so a sentence's vectors do not depend on its batch.
"""

import json
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ctranslate2
import numpy as np
import torch
from numpy.typing import NDArray
from tokenizers import Tokenizer

from pgsolver.errors import PgsolverError, announce
from pgsolver.sources.neural.hub import cache_folder

Vectors = NDArray[np.float32]
# From rows of piece numbers, all of one length, to the chosen layers side by side: shape (rows, pieces, size).
Runtime = Callable[[list[list[int]]], Vectors]

_CONVERTIBLE = ("bert", "camembert", "distilbert", "roberta", "xlm-roberta")
_DATA_ONLY = {"trust_remote_code": False, "local_files_only": True}


def configuration(folder: Path) -> dict[str, Any]:
    path = folder / "config.json"
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        raise PgsolverError(f"cannot read the encoder's configuration: {error}", str(path)) from None


def load_tokenizer(folder: Path) -> Tokenizer:
    with _loading(folder):
        if (path := folder / "tokenizer.json").is_file():
            return Tokenizer.from_file(str(path))
        tokenizer: Tokenizer = _transformers().AutoTokenizer.from_pretrained(folder, **_DATA_ONLY).backend_tokenizer
        if tokenizer.get_vocab_size(with_added_tokens=False) <= len(tokenizer.get_added_tokens_decoder()):
            raise ValueError("it has no tokenizer.json, and no vocabulary")
        return tokenizer


def prepare_runtime(folder: Path, fingerprint: str, layers: Sequence[int]) -> list[Path]:
    """The encoder's 8-bit copies, which are made on first use; or none, if transformers is to run it.

    CTranslate2 gives only a model's last layer, so each layer has a copy that ends there.
    """
    if torch.cuda.device_count() or configuration(folder).get("model_type") not in _CONVERTIBLE:
        return []
    copies = [cache_folder("encoders") / f"{fingerprint}-{layer}" for layer in layers]
    for layer, copy in zip(layers, copies, strict=True):
        if not copy.is_dir():
            announce(f"Making an 8-bit copy of the encoder in {copy.parent}, once.")
            _convert(folder, layer, copy)
    return copies


def load_runtime(folder: Path, fingerprint: str, layers: Sequence[int], threads: int) -> Runtime:
    copies = prepare_runtime(folder, fingerprint, layers)
    if not copies:
        return transformers_runtime(folder, layers)
    try:
        stages = [ctranslate2.Encoder(str(copy), intra_threads=threads) for copy in copies]
    except (RuntimeError, ValueError) as error:
        raise PgsolverError(
            f"cannot load the encoder's copy ({error}): delete this folder", str(copies[0].parent)
        ) from None
    return lambda rows: np.concatenate([stage.forward_batch(rows).last_hidden_state for stage in stages], axis=-1)


def transformers_runtime(folder: Path, layers: Sequence[int]) -> Runtime:
    device = "cuda" if torch.cuda.device_count() else "cpu"
    with _loading(folder):
        model = _pretrained(_transformers().AutoModel, folder).to(device)
        if model.config.is_encoder_decoder:
            model = model.get_encoder()

    @torch.inference_mode()
    def run(rows: list[list[int]]) -> Vectors:
        states = model(input_ids=torch.tensor(rows, device=device), output_hidden_states=True).hidden_states
        return torch.cat([states[layer] for layer in layers], dim=-1).cpu().numpy()

    return run


def _convert(folder: Path, layer: int, copy: Path) -> None:
    class Truncated(ctranslate2.converters.TransformersConverter):  # type: ignore[misc]
        def load_model(self, model_class: Any, path: str, **options: Any) -> Any:
            return _pretrained(model_class, folder, num_hidden_layers=layer)

        def load_tokenizer(self, tokenizer_class: Any, path: str, **options: Any) -> Any:
            return tokenizer_class.from_pretrained(folder, **_DATA_ONLY)

    with _loading(folder), tempfile.TemporaryDirectory(dir=copy.parent) as scratch:
        _transformers()
        made = Path(Truncated(str(folder)).convert(str(Path(scratch, "copy")), quantization="int8"))
        if not copy.is_dir():  # Another process may have been quicker.
            shutil.move(made, copy)


def _pretrained(model_class: Any, folder: Path, **changes: Any) -> Any:
    return model_class.from_pretrained(
        folder, use_safetensors=True, dtype=torch.float32, **_DATA_ONLY, **changes
    ).eval()


def _transformers() -> Any:
    """It would report the layers that are left out on purpose."""
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    return transformers


@contextmanager
def _loading(folder: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # The tokenizers library raises a bare Exception.
        cause = str(error).strip().partition("\n")[0]
        if "trust_remote_code" in str(error):
            cause = "it needs code of its own, and pgsolver runs none"
        raise PgsolverError(f"cannot load the encoder: {cause}", str(folder)) from None
