"""The files that a user means by a folder."""

from pathlib import Path

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike


def is_folder(path: PathLike) -> bool:
    """Raises if there is nothing at `path`."""
    if path == "-":
        return False
    try:
        Path(path or "\0").stat()  # Path("") would be the current folder
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise PgsolverError("no such file or folder", str(path)) from None
    except OSError as error:
        raise PgsolverError(f"cannot read: {error.strerror}", str(path)) from None
    return Path(path).is_dir()


def files_under(folder: PathLike) -> list[Path]:
    """Every file at any depth, sorted by path, without hidden files and editors' backups. Links are followed once."""
    files = []
    visited = set()
    pending = [Path(folder)]
    while pending:
        path = pending.pop()
        try:
            if path.is_file():
                files.append(path)
            elif path.is_dir() and (real := path.resolve()) not in visited:
                visited.add(real)
                pending += sorted((child for child in path.iterdir() if not _is_hidden(child.name)), reverse=True)
            elif not path.exists():
                raise PgsolverError("the link leads nowhere", str(path))
        except OSError as error:
            raise PgsolverError(f"cannot read: {error.strerror}", str(path)) from None
    return files


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.endswith("~") or name in ("__MACOSX", "__pycache__")
