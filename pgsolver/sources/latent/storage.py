"""Several sets of arrays kept in one, each under a name."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

VERSION = 1  # of the arrays' meaning, which includes the tagger's features and the classes of words


def under(name: str, arrays: Arrays) -> Arrays:
    return {f"{name}_{key}": array for key, array in arrays.items()}


def section(name: str, arrays: Arrays) -> Arrays:
    """What was put `under` a name; empty if nothing was."""
    return {key.removeprefix(f"{name}_"): array for key, array in arrays.items() if key.startswith(f"{name}_")}


def grammar_name(number: int) -> str:
    return f"grammar{number}"


def pruner_name(family: int) -> str:
    return f"scout{family}"  # Stored models have the pruning grammar under this name.


def coarse_name(family: int) -> str:
    return f"coarse{family}"
