"""Which of today's files a stored finding was made for."""

import os
from collections.abc import Collection
from pathlib import Path, PurePath

from pgsolver.formats.decoding import source_name
from pgsolver.formats.output import PathLike

STANDARD_INPUT = source_name("-")


def file_meant(name: str, files: Collection[str], folders: Collection[PathLike]) -> str | None:
    """The real path of the file that a stored `name` stands for, or None if there is no telling.

    A relative name is tried from the current folder, and then from each of the `folders`. If it leads nowhere, the work
    may have moved: it then means the one of the `files` whose path ends in it. A bare name says too little for that.
    """
    for base in (".", *folders):
        # Unlike `Path.is_file`, this takes a name that is too long, or has a NUL, for no file.
        if os.path.isfile(path := Path(base, name)):  # noqa: PTH113
            return os.path.realpath(path)
    parts = PurePath(name).parts
    ending = [file for file in files if len(parts) > 1 and PurePath(file).parts[-len(parts) :] == parts]
    return ending[0] if len(ending) == 1 else None


def folder_of(stored: object) -> list[Path]:
    """The folder of a file of findings, if they came from one."""
    return [Path(stored).parent] if isinstance(stored, str | os.PathLike) and stored != "-" else []
