"""The changes to a file as a unified diff, which `git apply` and `patch` take from the current folder."""

import os
import re
from difflib import unified_diff
from pathlib import Path

from pgsolver.errors import warn
from pgsolver.formats.treebanks.source import Source

_LINE = re.compile(r"[^\n]*\n|[^\n]+")  # For those tools a carriage return ends no line.
_SPECIAL = re.compile(r'["\\\x00-\x1f\x7f]')


def patch_of(source: Source, result: str) -> tuple[str, bytes]:
    """The diff as text, and in the file's own encoding."""
    name = _name(source.file)
    header = f"--- {name}\n+++ {name}\n"
    lines = list(unified_diff(_LINE.findall(source.text), _LINE.findall(result)))[2:]
    hunks = "".join(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines)
    return header + hunks, os.fsencode(header) + (hunks.encode() if _is_wide(source) else source.encoded(hunks))


def warn_if_inapplicable(source: Source) -> None:
    """Say why a file's diff cannot be applied from here, if it cannot."""
    if source.is_packed or _is_wide(source):
        cause = "is compressed" if source.is_packed else f"is in the encoding {source.encoding}"
        warn(f"{source.file} {cause}, so its diff can be read but not applied: use --in-place or -o")
    elif _name(source.file).lstrip('"').startswith("/"):
        warn(f"{source.file} is outside the current folder: apply its diff from /, or run fix from a folder above it")


def _is_wide(source: Source) -> bool:
    return "@\n".encode(source.encoding) != b"@\n"


def _name(file: str) -> str:
    """With ``./`` before it, a name is right whether or not a tool takes off the first folder."""
    path, here = Path(file).resolve(), Path.cwd().resolve()
    name = f"./{path.relative_to(here).as_posix()}" if path.is_relative_to(here) else path.as_posix()
    if _SPECIAL.search(name):
        return '"' + _SPECIAL.sub(lambda match: f"\\{ord(match[0]):03o}", name) + '"'
    return name + "\t" * (" " in name)
