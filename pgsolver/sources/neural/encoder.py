"""A frozen pretrained encoder, which gives each word of a sentence a vector: the mean of its pieces."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.neural.batching import by_length
from pgsolver.sources.neural.heads import EncoderName
from pgsolver.sources.neural.hub import encoder_folder, fingerprint
from pgsolver.sources.neural.runtimes import Vectors, configuration, load_runtime, load_tokenizer, prepare_runtime
from pgsolver.trees.spelling import PENN_ESCAPES, unvocalised

_AS_TYPED = PENN_ESCAPES | {"``": '"', "''": '"'}
_DEPTHS = ("num_hidden_layers", "n_layers", "num_layers", "n_layer")
_BATCH = 1000  # pieces
_LONGEST_WORD = 24  # Of a word with more pieces, such as an address, the middle ones are left out.
_WIDEST_WINDOW = 512


def depth_of(folder: Path, name: str) -> int:
    stated = configuration(folder)
    depth = next((stated[key] for key in _DEPTHS if key in stated), None)
    if not isinstance(depth, int) or depth < 1:
        raise PgsolverError("its configuration gives no number of layers, so this is no text encoder", name)
    return depth


def identified(name: str, layers: Sequence[int] = ()) -> EncoderName:
    """The default layer is two thirds of the way up, where an encoder knows most about syntax."""
    folder = encoder_folder(name)
    depth = depth_of(folder, name)
    if max(layers, default=1) > depth:
        raise PgsolverError(f"the encoder {name} has only {depth} layers")
    recorded = str(folder.resolve()) if Path(name).expanduser().is_dir() else name
    return EncoderName(recorded, fingerprint(folder), list(layers or [round(depth * 2 / 3)]))


def prepared(encoder: EncoderName) -> Path:
    """Its folder. It is downloaded and converted if need be, and refused if its weights are not the recorded ones."""
    folder = encoder_folder(encoder.name)
    if fingerprint(folder) != encoder.fingerprint:
        raise PgsolverError(
            f"{encoder.name} is not the encoder that the model was trained on, since its weights differ: "
            "name that one with `parse --set encoder=NAME`, or train the model again"
        )
    prepare_runtime(folder, encoder.fingerprint, encoder.layers)
    return folder


class Window(NamedTuple):
    """The pieces ``[start, end)`` are read together, for the vectors of those in ``[first, last)``."""

    start: int
    first: int
    last: int
    end: int


def windows(length: int, width: int) -> Iterator[Window]:
    """They cover every piece once. Each has a quarter of a window of context on a side, if there is that much."""
    first = 0
    while first < length:
        start = max(0, min(first - width // 4, length - width))
        end = min(length, start + width)
        last = end if end == length else end - width // 4
        yield Window(start, first, last, end)
        first = last


class Encoder:
    def __init__(self, name: EncoderName, threads: int = 1) -> None:
        folder = prepared(name)
        self.tokenizer = load_tokenizer(folder)
        self.tokenizer.no_padding()
        self.tokenizer.no_truncation()
        self.tokenizer.encode_special_tokens = True  # A "<s>" in the text is text.
        self._run = load_runtime(folder, name.fingerprint, name.layers, threads)
        self._pieces = lru_cache(1 << 16)(self._pieces_of)
        framed = self.tokenizer.encode("a")
        inner = [at for at, special in enumerate(framed.special_tokens_mask) if not special] or [len(framed.ids)]
        self._before, self._after = framed.ids[: inner[0]], framed.ids[inner[-1] + 1 :]
        # RoBERTa keeps two positions for padding.
        positions = min(_WIDEST_WINDOW, configuration(folder).get("max_position_embeddings", 1 << 20) - 2)
        self.width = positions - len(self._before) - len(self._after)

    def __call__(self, sentences: Sequence[Sequence[str]]) -> list[Vectors]:
        """Shape (words, size) for each sentence, which must have a word."""
        words = [list(map(self._pieces, sentence)) for sentence in sentences]
        vectors = self.of_pieces([list(chain.from_iterable(sentence)) for sentence in words])
        sizes = (np.array(list(map(len, sentence))) for sentence in words)
        return [
            np.divide(np.add.reduceat(pieces, own.cumsum() - own), own[:, None], dtype=np.float32)
            for pieces, own in zip(vectors, sizes, strict=True)
        ]

    def _pieces_of(self, word: str) -> list[int]:
        text = unvocalised(_AS_TYPED.get(word, word)).encode(errors="replace").decode()
        found = self.tokenizer.encode(f" {text}", add_special_tokens=False)
        pieces = found.ids or self.tokenizer.encode(" ?", add_special_tokens=False).ids or [0]
        # In running text, which is what the encoder knows, no space stands before a comma.
        if len(pieces) > 1 and found.tokens[:1] == ["▁"] and not any(map(str.isalnum, text)):
            pieces = pieces[1:]
        half = _LONGEST_WORD // 2
        return pieces if len(pieces) <= _LONGEST_WORD else pieces[:half] + pieces[-half:]

    def of_pieces(self, sentences: list[list[int]]) -> list[Vectors]:
        """Shape (pieces, size) for each row of piece numbers."""
        parts = [(number, window) for number, row in enumerate(sentences) for window in windows(len(row), self.width)]
        rows = [[*self._before, *sentences[number][each.start : each.end], *self._after] for number, each in parts]
        found: list[dict[int, Vectors]] = [{} for _ in sentences]
        for batch in by_length(list(map(len, rows)), _BATCH):
            for index, vectors in zip(batch, self._run([rows[index] for index in batch]), strict=True):
                number, (start, first, last, _) = parts[index]
                found[number][first] = vectors[len(self._before) :][first - start : last - start]
        return [np.concatenate([own[first] for first in sorted(own)]) for own in found]
