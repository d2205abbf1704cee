"""Output that appears whole or not at all."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from pgsolver.errors import PgsolverError

PathLike = str | os.PathLike[str]


@contextmanager
def binary_output(path: PathLike) -> Iterator[BinaryIO]:
    """Write to a temporary file beside `path` and rename it, so that a failed run leaves an earlier file intact."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():  # a device or a pipe cannot be replaced
            with given.open("wb") as stream:
                yield stream
            return
        target = given.resolve()
        temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
        try:
            with temporary.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PgsolverError(f"cannot write: {error.strerror or error}", str(path)) from error


@contextmanager
def text_output(path: PathLike | None) -> Iterator[TextIO]:
    """UTF-8 text to a file, compressed if its name ends in ``.gz``; to standard output for None or ``-``."""
    if path is None or path == "-":
        yield sys.stdout
        return
    with binary_output(path) as stream:
        if str(path).endswith(".gz"):
            import gzip

            packed = gzip.GzipFile("", "wb", 6, stream, mtime=0)
            with io.TextIOWrapper(packed, encoding="utf-8", newline="") as text:
                yield text
        else:
            with open(stream.fileno(), "w", encoding="utf-8", newline="", closefd=False) as text:
                yield text
