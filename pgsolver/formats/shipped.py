"""Grammars and models that come with the package."""

import re
from pathlib import Path

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.output import PathLike

_PACKAGE = Path(__file__).parent.parent
# A checkout made without symbolic links, as on Windows, has the folder only beside the package.
DATA = (_PACKAGE if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent) / "grammars"


def locate(name: PathLike, noun: str, suffix: str) -> tuple[PathLike, bool]:
    """The path of a file or of a shipped name, and whether it is the latter. A file of that name comes first."""
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w-]*", name) or Path(name).is_file():
        return name, False
    shipped = {path.name.removesuffix(suffix): path for path in DATA.glob(f"*{suffix}")}
    if name not in shipped:
        raise PgsolverError(f"no {noun} or file is named {name!r}: {suggestion(name, shipped)}")
    return shipped[name], True
