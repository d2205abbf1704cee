"""An encoder as a masked language model, which says which of two wordings is the likelier."""

import os
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import islice, takewhile
from operator import eq
from pathlib import Path

import torch
from safetensors import safe_open
from torch import Tensor
from torch.nn import functional

from pgsolver.sources.neural.encoder import Encoder, depth_of, prepared
from pgsolver.sources.neural.heads import EncoderName
from pgsolver.sources.neural.hub import weight_files
from pgsolver.sources.neural.reader import inference
from pgsolver.trees.spelling import unvocalised

# The BERT, RoBERTa and DistilBERT families have the same head under different names.
_DENSE = r"(lm_head\.dense|transform\.dense|vocab_transform)"
_NORM = r"(lm_head\.layer_norm|transform\.LayerNorm|vocab_layer_norm)"
_PARTS = {
    "dense": rf"{_DENSE}\.weight",
    "dense bias": rf"{_DENSE}\.bias",
    "scale": rf"{_NORM}\.(weight|gamma)",
    "shift": rf"{_NORM}\.(bias|beta)",
    "pieces": r"word_embeddings\.weight",
    "piece bias": r"(lm_head|predictions|vocab_projector)\.bias",
}
_MASKS = ("<mask>", "[MASK]")
_CONTEXT = 14  # So many pieces are read on each side of the change.
_MOST_MASKED = 4  # Of a longer change, only the pieces at its ends are scored.
_PER_PIECE = 0.7  # Each piece gets back this much, or the shorter wording would always win.
_RIVALS = 20_000  # A piece competes with so many of the commonest in its script, which hold nearly all the probability.

_Query = tuple[tuple[int, ...], int, int]  # These are a row with masks, a place in it, and the piece that stood there.


def _head_in(folder: Path) -> dict[str, tuple[Path, str]] | None:
    """Where each part of the head is stored; None if the encoder was saved without it."""
    found: dict[str, tuple[Path, str]] = {}
    for path in weight_files(folder):
        with safe_open(path, "pt") as tensors:
            names = list(tensors.keys())
        found |= {part: (path, name) for part, end in _PARTS.items() for name in names if re.search(f"{end}$", name)}
    return found if len(found) == len(_PARTS) else None


def _whole(name: EncoderName) -> EncoderName:
    return name._replace(layers=(depth_of(prepared(name), name.name),))


def prepare_masked_model(name: EncoderName) -> bool:
    """Whether the encoder has a masked language model. If so, all its layers are converted."""
    return _head_in(prepared(name)) is not None and bool(prepared(_whole(name)))


def masked_model(name: EncoderName) -> "MaskedModel":
    """Models share it. A forked process needs its own."""
    return _loaded(name._replace(layers=tuple(name.layers)), os.getpid())


@cache
def _loaded(name: EncoderName, process: int) -> "MaskedModel":
    return MaskedModel(name)


class MaskedModel:
    def __init__(self, name: EncoderName) -> None:
        self._encoder, self._head = Encoder(_whole(name)), dict[str, Tensor]()
        for part, (path, stored) in (_head_in(prepared(name)) or {}).items():
            with safe_open(path, "pt") as tensors:
                self._head[part] = tensors.get_tensor(stored)
        tokenizer = self._encoder.tokenizer
        self._mask = next(number for mask in _MASKS if (number := tokenizer.token_to_id(mask)) is not None)
        self._rivals = cache(self._rivals_in)

    def gains(self, pairs: Sequence[tuple[str, str]]) -> list[float]:
        """The pseudo-log-likelihood of each second text less that of the first, over the pieces that differ."""
        asked = [self._queries(*map(self._pieces, pair)) for pair in pairs]
        scripts = {
            query: _script(pair[0]) for pair, sides in zip(pairs, asked, strict=True) for own in sides for query in own
        }
        with inference():
            scores = self._log_probabilities(scripts)
        totals = ([sum(scores[query] + _PER_PIECE for query in side) for side in sides] for sides in asked)
        return [new - old for old, new in totals]

    def _pieces(self, text: str) -> list[int]:
        plain = " ".join(unvocalised(text).split()).encode(errors="replace").decode()
        return self._encoder.tokenizer.encode(plain, add_special_tokens=False).ids

    def _queries(self, old: list[int], new: list[int]) -> list[list[_Query]]:
        start = _shared(old, new)
        after = _shared(old[start:][::-1], new[start:][::-1])
        # A piece that only one text has is judged by its neighbours, which fit worse where it is wrongly there or not.
        margin, sides = int(len(old) != len(new)), []
        for pieces in (old, new):
            end = len(pieces) - after
            places = list(range(max(start - margin, 0), min(end + margin, len(pieces))))
            if len(places) > _MOST_MASKED:
                places = places[: _MOST_MASKED // 2] + places[-_MOST_MASKED // 2 :]
            sides.append([self._query(pieces, place, start, end) for place in places])
        return sides

    def _query(self, pieces: list[int], place: int, start: int, end: int) -> _Query:
        reach = min(_CONTEXT, (self._encoder.width - 1) // 4)
        first, last = max(start - reach, place - 2 * reach, 0), min(end + reach, place + 2 * reach)
        row = [self._mask if at == place else pieces[at] for at in range(first, min(last, len(pieces)))]
        return tuple(row), place - first, pieces[place]

    def _log_probabilities(self, scripts: dict[_Query, str]) -> dict[_Query, float]:
        rows, head = list(dict.fromkeys(row for row, _, _ in scripts)), self._head
        vectors, found = (
            dict(zip(rows, self._encoder.of_pieces(list(map(list, rows))), strict=True)),
            dict[_Query, float](),
        )
        for script in set(scripts.values()):
            queries = [query for query, own in scripts.items() if own == script]
            states = torch.stack([torch.from_numpy(vectors[row][place]) for row, place, _ in queries])
            states = functional.gelu(functional.linear(states, head["dense"].float(), head["dense bias"].float()))
            states = functional.layer_norm(states, states.shape[1:], head["scale"].float(), head["shift"].float())
            wanted = torch.tensor([piece for _, _, piece in queries])
            own = (states * head["pieces"][wanted]).sum(dim=1) + head["piece bias"][wanted]
            parts = (
                functional.linear(part, *self._rivals(script)).logsumexp(dim=1) for part in torch.split(states, 256)
            )
            found |= dict(zip(queries, (own - torch.maximum(torch.cat(list(parts)), own)).tolist(), strict=True))
        return found

    def _rivals_in(self, script: str) -> tuple[Tensor, Tensor]:
        """A vocabulary is in the order of frequency, more or less."""
        spelt = map(self._encoder.tokenizer.id_to_token, range(len(self._head["pieces"])))
        numbers = (number for number, piece in enumerate(spelt) if piece and _script(piece) in (script, ""))
        chosen = torch.tensor(list(islice(numbers, _RIVALS)))
        return self._head["pieces"][chosen].float(), self._head["piece bias"][chosen].float()


def _shared(one: list[int], other: list[int]) -> int:
    """How many pieces two rows begin with alike."""
    return len(list(takewhile(bool, map(eq, one, other))))


def _script(text: str) -> str:
    """That of the middle letter, or nothing if there is no letter."""
    letters = list(filter(str.isalpha, text))
    return unicodedata.name(letters[len(letters) // 2], "").partition(" ")[0] if letters else ""
