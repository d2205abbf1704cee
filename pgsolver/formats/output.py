"""Output that appears whole or not at all."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from pgsolver.errors import PgsolverError, warn

PathLike = str | os.PathLike[str]

_unfinished: set[Path] = set()


@contextmanager
def binary_output(path: PathLike) -> Iterator[BinaryIO]:
    """Write to a temporary file beside `path` and rename it, so that a failed run leaves an earlier file intact."""
    with _explained(path):
        if _is_stream(Path(path)):
            with Path(path).open("ab") as stream:
                yield stream
            return
        target = _target(path)
        with _temporary(target) as temporary:
            with temporary.open("xb") as stream:
                if target.exists():
                    _copy_permissions(target, temporary)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            temporary.replace(target)


def _copy_permissions(target: Path, temporary: Path) -> None:
    """Only the superuser may give a file away, but any member of its group may keep that."""
    old, new = target.stat(), temporary.stat()
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        try:
            os.chown(temporary, old.st_uid, old.st_gid)
        except OSError:
            with suppress(OSError):
                os.chown(temporary, -1, old.st_gid)
            lost = "group" if old.st_uid == new.st_uid else "owner"
            warn(f"{target}: the new file cannot keep the {lost} of the old one")
    temporary.chmod(stat.S_IMODE(old.st_mode))


def check_writable(path: PathLike) -> None:
    """Raise now what writing to `path` would raise after the work. Nothing is changed."""
    with _explained(path):
        if path != "-" and not _is_stream(Path(path)):
            with _temporary(_target(path)) as temporary:
                temporary.touch(exist_ok=False)


def make_folder_for(path: PathLike) -> None:
    """Make the folders above an output, if they are missing."""
    with _explained(path):
        Path(path).parent.mkdir(parents=True, exist_ok=True)


def discard_unfinished() -> None:
    """Remove the temporary files, for a process that is about to end without unwinding."""
    for temporary in list(_unfinished):
        with suppress(OSError):
            temporary.unlink()


def _is_stream(path: Path) -> bool:
    """A device or a pipe cannot be replaced, and nor must the file to which the shell has sent standard output."""
    inherited = path.as_posix().startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"))
    return path.exists() and not path.is_dir() and (inherited or not path.is_file())


def _target(path: PathLike) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise PgsolverError("cannot write: it is a folder", str(path) or ".")
    if not target.parent.is_dir():
        raise PgsolverError("cannot write: its folder is missing", str(path))
    # The superuser may write anything, but has made a file read-only for a reason too.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise PgsolverError("cannot write: it is read-only", str(path))
    return target


@contextmanager
def _temporary(target: Path) -> Iterator[Path]:
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
    _unfinished.add(temporary)
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()
        _unfinished.discard(temporary)


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    """Turn the system's errors in writing to a path into ours."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PgsolverError(f"cannot write: {error.strerror or error}", str(path)) from error


@contextmanager
def packed_output(path: PathLike | None, packed: bool | None = None) -> Iterator[BinaryIO]:
    """Bytes to a file, or to standard output for None or ``-``. By default a name in ``.gz`` makes it `packed`."""
    if path is None or path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    with binary_output(path) as stream:
        if str(path).endswith(".gz") if packed is None else packed:
            import gzip

            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packing:
                yield cast(BinaryIO, packing)
        else:
            yield stream


@contextmanager
def text_output(path: PathLike | None) -> Iterator[TextIO]:
    """As `packed_output`, for text in UTF-8."""
    if path is None or path == "-":
        yield sys.stdout
        return
    with packed_output(path) as stream:
        if str(path).endswith(".gz"):
            with io.TextIOWrapper(stream, encoding="utf-8", newline="") as text:
                yield text
        else:
            with open(stream.fileno(), "w", encoding="utf-8", newline="", closefd=False) as text:
                yield text
