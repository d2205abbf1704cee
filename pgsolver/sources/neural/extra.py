"""Whether the `neural` extra is installed."""

from importlib.util import find_spec

from pgsolver.errors import PgsolverError

_PACKAGES = ("torch", "transformers", "ctranslate2")


def require_extra() -> None:
    """Nothing is imported, so the answer is quick."""
    if missing := [name for name in _PACKAGES if find_spec(name) is None]:
        raise PgsolverError(
            f"neural models need the `neural` extra, and {missing[0]} is not installed: run `pip install '.[neural]'` "
            "in pgsolver's folder (docs/neural.md says how to get the much smaller CPU build of PyTorch first)"
        )
