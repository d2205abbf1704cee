"""The vectors of a treebank, kept on disk: each epoch reads them, and an interrupted training need not repeat them."""

import hashlib
import json
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from tempfile import NamedTemporaryFile

import numpy as np
from numpy.typing import NDArray

from pgsolver.errors import PgsolverError
from pgsolver.sources.interface import Progress
from pgsolver.sources.neural.encoder import Encoder
from pgsolver.sources.neural.heads import EncoderName
from pgsolver.sources.neural.hub import cache_folder

_SHARD = 1000  # sentences


class StoredVectors:
    """Each shard is a file, named by a digest of its encoder and its words."""

    def __init__(self, name: EncoderName, sentences: Sequence[Sequence[str]], threads: int, progress: Progress) -> None:
        encoder = cache(partial(Encoder, name, threads))
        self._paths: list[Path] = []
        self.sentences: list[NDArray[np.float16]] = []
        for first in range(0, len(sentences), _SHARD):
            progress("encoding", first, len(sentences))
            shard = sentences[first : first + _SHARD]
            digest = hashlib.sha256(json.dumps([name.fingerprint, name.layers, shard]).encode()).hexdigest()
            self._paths.append(path := cache_folder("vectors") / f"{digest[:32]}.npy")
            if not path.exists():
                _save(np.concatenate(encoder()(shard), dtype=np.float16), path)
            stored = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
            self.sentences += np.split(stored, np.cumsum([len(words) for words in shard[:-1]], dtype=int))
        progress("encoding", len(sentences), len(sentences))

    def delete(self) -> None:
        self.sentences.clear()
        for path in self._paths:
            path.unlink(missing_ok=True)


def _save(vectors: NDArray[np.float16], path: Path) -> None:
    try:
        with NamedTemporaryFile(dir=path.parent, suffix=".part", delete=False) as stream:
            np.save(stream, vectors, allow_pickle=False)
        Path(stream.name).replace(path)
    except OSError as error:
        cause = f"cannot keep the encoder's vectors ({error.strerror}): set HF_HOME to a folder with more room"
        raise PgsolverError(cause, str(path.parent)) from None
