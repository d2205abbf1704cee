"""Property Grammars for treebanks and parsers.

The public names are those of `pgsolver.api`. They load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pgsolver.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        api = import_module("pgsolver.api")
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
        raise AttributeError(f"module 'pgsolver' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return import_module("pgsolver.api").__all__
