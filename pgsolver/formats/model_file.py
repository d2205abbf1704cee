"""Model files: a deflated zip of JSON, text and ``.npy`` arrays, so that loading one runs no code.

``manifest.json`` holds the version and names the parts. A part is ``NAME.json`` with its arrays in ``NAME/``.
"""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import source_name
from pgsolver.formats.output import PathLike, binary_output
from pgsolver.formats.shipped import DATA

if TYPE_CHECKING:
    from numpy.typing import NDArray

    # JSON values, and numeric arrays by name.
    Part = tuple[dict[str, Any], dict[str, NDArray[Any]]]

VERSION = 1
CHECKER = "checker"  # This part holds what a model needs to check typed sentences.
BORROWED = "borrowed"  # This part names a shipped model that analyses words, and the scheme that converts its tags.
EVIDENCE = "evidence"  # The manifest has this key, with a version, if the file is what `check --save` wrote.
EXTENDS = "extends"  # With this key, the manifest names a shipped model that has all which the file lacks.
WITHOUT = "without"  # This key lists the parts that are not taken from that model.

_FORMAT = "pgsolver model"
_MANIFEST = "manifest.json"
_GRAMMAR = "grammar.pg"
_LARGEST = 1 << 32  # bytes, unpacked
_NOT_A_MODEL = "not a pgsolver model; `pgsolver train` makes one"
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, LookupError, TypeError, RuntimeError, MemoryError,
)  # fmt: skip


class Archive(NamedTuple):
    """`about` is the manifest's free part; `grammar` is text in the notation."""

    about: dict[str, Any]
    grammar: str
    parts: Mapping[str, Part]


def write_archive(archive: Archive, path: PathLike) -> None:
    """The same archive always gives the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as members:
        for name, content in _members(archive):
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            members.writestr(entry, content, zipfile.ZIP_DEFLATED)
    with binary_output(path) as stream:
        stream.write(packed.getbuffer())


def _members(archive: Archive) -> Iterator[tuple[str, bytes]]:
    import numpy as np

    parts = dict(sorted(archive.parts.items()))
    listed = {name: sorted(arrays) for name, (_, arrays) in parts.items()}
    manifest = {"format": _FORMAT, "version": VERSION, "about": archive.about, "parts": listed}
    yield _MANIFEST, json.dumps(manifest, indent=2).encode()
    yield _GRAMMAR, archive.grammar.encode()
    for name, (values, arrays) in parts.items():
        yield f"{name}.json", json.dumps(values, separators=(",", ":")).encode()
        for key in listed[name]:
            np.save(content := io.BytesIO(), arrays[key], allow_pickle=False)
            yield f"{name}/{key}.npy", content.getvalue()


def read_archive(path: PathLike) -> Archive:
    file = source_name(path)
    try:
        with Path(path).open("rb") as stream:
            start = stream.read(4)
            if start != b"PK\x03\x04":
                raise PgsolverError(_NOT_A_MODEL, file)
            content = start + stream.read()
    except OSError as error:
        raise PgsolverError(f"cannot read the model: {error.strerror or error}", file) from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as members:
            archive = _read(members, file)
        return _completed(archive) if EXTENDS in archive.about else archive
    except _DAMAGE as error:
        raise damaged(file, error) from None


def shipped_model(name: str) -> Path:
    """What a stored model means must not depend on the files around it."""
    return {path.stem: path for path in DATA.glob("*.pgm")}[name]


def _completed(archive: Archive) -> Archive:
    """Its parts are laid over those of the shipped model that it extends."""
    about = dict(archive.about)
    base = read_archive(shipped_model(about.pop(EXTENDS)))
    parts = {name: part for name, part in base.parts.items() if name not in about.get(WITHOUT, ())}
    for name, (values, arrays) in archive.parts.items():
        old_values, old_arrays = parts.get(name, ({}, {}))
        parts[name] = old_values | values, old_arrays | arrays
    return Archive(about, archive.grammar or base.grammar, parts)


def holds_evidence(path: PathLike) -> bool:
    """Whether `check --save` wrote the file, and not `train`."""
    return EVIDENCE in read_archive(path).about


def stored_grammar(path: PathLike) -> str:
    """The text of the grammar that a model checks sentences with; or if it has none, of its own."""
    archive = read_archive(path)
    return str(archive.parts[CHECKER][0].get("grammar", "")) if CHECKER in archive.parts else archive.grammar


@contextmanager
def reading(file: str) -> Iterator[None]:
    """Whatever goes wrong while a model's parts are read becomes an error that names its file."""
    try:
        yield
    except PgsolverError as error:
        raise error if error.file else PgsolverError(error.cause, file) from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise damaged(file, error) from None


def damaged(file: str, error: Exception) -> PgsolverError:
    return PgsolverError(f"the model is damaged or incomplete ({error}); copy or train it again", file)


def _read(members: zipfile.ZipFile, file: str) -> Archive:
    import numpy as np

    if sum(entry.file_size for entry in members.infolist()) > _LARGEST:
        raise PgsolverError(f"the model would unpack to more than {_LARGEST >> 30} GB", file)
    manifest = json.loads(members.read(_MANIFEST)) if _MANIFEST in members.namelist() else None
    if not isinstance(manifest, dict) or manifest.get("format") != _FORMAT:
        raise PgsolverError(_NOT_A_MODEL, file)
    if manifest["version"] > VERSION:
        cause = f"the model has version {manifest['version']}, and this pgsolver reads up to {VERSION}"
        raise PgsolverError(f"{cause}; upgrade pgsolver", file)
    parts = {}
    for name, keys in dict(manifest["parts"]).items():
        # Each member is read whole, so that its checksum is verified before numpy sees it.
        contents = ((key, io.BytesIO(members.read(f"{name}/{key}.npy"))) for key in keys)
        arrays = {key: np.lib.format.read_array(content, allow_pickle=False) for key, content in contents}
        parts[name] = dict(json.loads(members.read(f"{name}.json"))), arrays
    return Archive(dict(manifest["about"]), members.read(_GRAMMAR).decode(), parts)
