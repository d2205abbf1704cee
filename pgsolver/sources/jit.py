"""Compiling kernels with numba, and keeping the machine code where only the user can change it."""

import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from pgsolver.errors import announce

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; infinities and NaN keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("pgsolver."):
            announce("Compiling for this machine. It takes a few seconds, and only the first time.")

    def on_end(self, ended: Any) -> None:
        """Nothing is said of the end."""


event.register("numba:compile", _Announcer())


def jit(function: Kernel) -> Kernel:
    """Compile on the first call, or load what an earlier run compiled. Division by zero follows numpy.

    numba notices edits to the kernel's own file only, so a kernel must not call a kernel of another module.
    """
    folder = cache_folder()
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or configured)
    try:
        compiler = numba.njit(cache=folder is not None, fastmath=_FAST_MATH, error_model="numpy", nogil=True)
        return cast(Kernel, compiler(function))
    finally:
        numba.config.CACHE_DIR = configured


@cache
def cache_folder() -> Path | None:
    """The first usable private folder. numba's cache is pickled: whoever can write there can run code as the user."""
    for folder in _possible_folders():
        with suppress(OSError, RuntimeError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            resolved = folder.resolve()
            if _is_private(resolved):
                tempfile.TemporaryFile(dir=resolved).close()
                return resolved
    return None


def _possible_folders() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable], "pgsolver-kernels")
    with suppress(RuntimeError):  # a user with no home
        yield Path.home() / ".cache" / "pgsolver-kernels"
    if os.name == "posix":
        with suppress(OSError):  # no temporary folder is writable
            yield Path(tempfile.gettempdir(), f"pgsolver-kernels-{os.getuid()}")


def _is_private(folder: Path) -> bool:
    """Whether nobody else can enter the folder, nor swap it for another by renaming one above it."""
    if os.name != "posix":
        return True  # Windows keeps a user's profile private by its access lists
    own = folder.stat()
    if own.st_uid != os.getuid() or own.st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        return False
    return all(
        above.st_uid in (0, os.getuid())
        and (above.st_mode & stat.S_ISVTX or not above.st_mode & (stat.S_IWGRP | stat.S_IWOTH))
        for above in map(Path.stat, folder.parents)
    )
