"""The one place where bytes become text: compression, encodings and line ends."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import chain
from pathlib import Path
from typing import Self, cast

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.output import PathLike

MAX_CHARACTERS = 1 << 24  # No word, line of text or sentence may be longer.
_BLOCK = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = re.compile(rb"PK\x03\x04|BZh\d1AY&SY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar(?:\0|  \0)", re.DOTALL)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_INEXACT = "the encoding {} does not give the same bytes back; save the file as UTF-8"


class NotText(PgsolverError):
    """The file is an archive or holds binary data."""


class HeldInput(str):
    """Stands for standard input or a pipe, which it has read whole, so that it can be read again."""

    content: bytes

    def __new__(cls, path: PathLike = "-") -> Self:
        held = super().__new__(cls, os.fspath(path))
        held.content = read_bytes(path)
        return held


def held_inputs(paths: Iterable[PathLike]) -> list[PathLike]:
    """Paths that can all be read more than once."""
    return [HeldInput(path) if is_stream(path) else path for path in paths]


def is_stream(path: PathLike) -> bool:
    """Whether reading it uses it up."""
    return not isinstance(path, HeldInput) and (path == "-" or Path(path).is_fifo() or Path(path).is_char_device())


def source_name(path: PathLike) -> str:
    """The name that messages give to an input."""
    return "<stdin>" if path == "-" else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    """A whole file, unpacked if it is compressed."""
    return b"".join(_blocks(path))


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """A whole file, or standard input for ``-``, with ``\\n`` for every line end."""
    return "".join(read_chunks(path, encoding))


def exact_text(path: PathLike, encoding: str | None = None) -> tuple[str, str]:
    """A whole file with its line ends and byte-order mark, and the codec that gives its bytes back."""
    content, file = read_bytes(path), source_name(path)
    name = _exact_encoding(content[:_BLOCK], encoding, file)
    try:
        if (text := content.decode(name)).encode(name) == content:
            return text, name
    except UnicodeError:
        read_text(path, encoding)  # This names the line and the byte.
    raise PgsolverError(_INEXACT.format(name), file)


def read_lines(path: PathLike, encoding: str | None = None) -> Iterator[str]:
    """The lines of a file without their ends, each as soon as it has arrived."""
    return split_lines(read_chunks(path, encoding), source_name(path))


def split_lines(chunks: Iterable[str], file: str | None = None) -> Iterator[str]:
    unfinished: list[str] = []
    line, size = 1, 0
    for chunk in chunks:
        *lines, rest = chunk.split("\n")
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            unfinished.clear()
            line, size = line + len(lines), 0
            yield from lines
        unfinished.append(rest)
        if (size := size + len(rest)) > MAX_CHARACTERS:
            raise PgsolverError(f"the line has more than {MAX_CHARACTERS:,} characters, which is the limit", file, line)
    if last := "".join(unfinished):
        yield last


def read_chunks(path: PathLike, encoding: str | None = None) -> Generator[str, None, None]:
    """The text in pieces of bounded size.

    A byte-order mark decides the encoding; then `encoding`, then an XML declaration; then it is UTF-8.
    """
    at_line_start = True
    with closing(_chunks(path, encoding, exact=False)) as chunks:
        for text, _ in chunks:
            # Files that were joined with `cat` have a byte-order mark at the start of each part.
            if text := (text.lstrip("\ufeff") if at_line_start else text).replace("\n\ufeff", "\n"):
                at_line_start = text.endswith("\n")
                yield text


def exact_chunks(path: PathLike, encoding: str | None = None) -> Generator[tuple[str, str], None, None]:
    """As `exact_text`, in pieces of bounded size. No piece ends between a CR and its LF."""
    return _chunks(path, encoding, exact=True)


def _chunks(path: PathLike, encoding: str | None, exact: bool) -> Generator[tuple[str, str], None, None]:
    file, line = source_name(path), 1
    blocks = _blocks(path)
    try:
        for text, name in _decode(blocks, encoding, file, exact):
            if "\0" in text:
                cause = "this is not text: it holds NUL bytes; if it is, name its encoding with --encoding"
                raise NotText(cause, file, line + text.count("\n", 0, text.index("\0")))
            if text:
                line += text.count("\n")
                yield text, name
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(error.encoding, "replace").count("\n")
        raise PgsolverError(
            f"byte 0x{error.object[error.start]:02x} is not valid in the encoding {error.encoding}; name the file's "
            "encoding with --encoding (cp1256 for Windows Arabic, cp1252 for Western European), or save it as UTF-8",
            file,
            line,
        ) from None
    except UnicodeError as error:
        raise PgsolverError(f"wrong encoding ({error}); name another with --encoding", file, line) from None
    finally:
        blocks.close()


def _blocks(path: PathLike) -> Generator[bytes, None, None]:
    """A small packed file can hold a word of gigabytes, so this is checked before anything gathers it."""
    line, unbroken = 1, 0
    with closing(_unchecked_blocks(path)) as blocks:
        for block in blocks:
            line += block.count(b"\n")
            unbroken = 0 if any(space in block for space in (b" ", b"\n", b"\t", b"\r")) else unbroken + len(block)
            if unbroken > MAX_CHARACTERS:
                cause = f"a word takes more than {MAX_CHARACTERS:,} bytes, which is the limit"
                raise PgsolverError(cause, source_name(path), line)
            yield block


def _unchecked_blocks(path: PathLike) -> Generator[bytes, None, None]:
    if isinstance(path, HeldInput):
        yield from (path.content[start : start + _BLOCK] for start in range(0, len(path.content), _BLOCK))
        return
    try:
        with ExitStack() as stack:
            stream = cast(io.BufferedReader, _stdin() if path == "-" else stack.enter_context(Path(path).open("rb")))
            if stream.peek(2).startswith(b"\x1f\x8b"):
                import gzip

                stream = cast(io.BufferedReader, stack.enter_context(gzip.GzipFile(fileobj=stream)))
                yield stream.read(_BLOCK)  # enough to tell the encoding, however little the first member holds
            while block := stream.read1(_BLOCK):
                yield block
    except FileNotFoundError:
        raise PgsolverError("no such file or folder", source_name(path)) from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise PgsolverError(f"cannot read: {getattr(error, 'strerror', None) or error}", source_name(path)) from None


def _stdin() -> object:
    if sys.stdin is None:
        raise OSError("standard input is closed")
    if not hasattr(sys.stdin, "buffer"):  # a notebook or a test has put text in its place
        return io.BufferedReader(io.BytesIO(sys.stdin.read().encode()))
    stream = sys.stdin.buffer
    return stream if hasattr(stream, "peek") else io.BufferedReader(io.BytesIO(stream.read()))


def _decode(blocks: Iterator[bytes], given: str | None, file: str, exact: bool) -> Iterator[tuple[str, str]]:
    head = next(blocks, b"")
    while len(head) < 4 and not head.endswith(b"\n") and (more := next(blocks, b"")):
        head += more
    if _ARCHIVES.match(head):
        raise NotText("this is an archive or an office document, not text; unpack it, or save it as text", file)
    name = (_exact_encoding if exact else _encoding)(head, given, file)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(name)(), translate=not exact)
    encoder, unmatched = codecs.getincrementalencoder(name)(), b""
    unchecked = not name.startswith("utf")
    for block in chain([head], blocks):
        if unchecked and not block.isascii():
            unchecked = False
            if _is_utf8(block):
                warn(f"{file}: read as {name}, but its encoding looks like UTF-8; if so, pass --encoding utf-8")
        text = decoder.decode(block)
        if exact:
            unmatched += block
            if not unmatched.startswith(again := encoder.encode(text)):
                raise PgsolverError(_INEXACT.format(name), file)
            unmatched = unmatched[len(again) :]
        yield text, name
    yield decoder.decode(b"", final=True), name


def _exact_encoding(head: bytes, given: str | None, file: str) -> str:
    """A codec that reads and writes a byte-order mark as any other character."""
    name = _encoding(head, given, file)
    if name in ("utf-16", "utf-32"):
        name += "-be" if head.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)) else "-le"
    return name.removesuffix("-sig")


def _encoding(head: bytes, given: str | None, file: str) -> str:
    given = given and _codec(given, None)
    for mark, name in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return name
    if given and given != "utf-16":
        return given
    # Spaces, brackets and line ends each have a zero byte in UTF-16, always on the same side.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    zeros = max(even, odd)
    if given or (zeros > 4 * min(even, odd) and zeros * 100 > len(head) and zeros * 4 >= head.count(b" ")):
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := _DECLARED.match(head):
        name = _codec(declared[1].decode(), file)
        # An editor that saves a file as UTF-8 leaves its old declaration in place.
        if not name.startswith("utf") and (head.isascii() or not _is_utf8(head)):
            return name
    return "utf-8"


def _codec(name: str, file: str | None) -> str:
    try:
        "(".encode(name)  # refuses codecs that are not for text, such as hex
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        cause = f"unknown encoding {name!r}; --encoding takes names such as utf-8, cp1256 and latin-1"
        raise PgsolverError(cause, file, 1 if file else None) from None


def _is_utf8(block: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(block).isascii()
    except UnicodeDecodeError:
        return False
