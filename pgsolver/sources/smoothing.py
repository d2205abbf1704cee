"""Witten-Bell smoothing, by which every counted distribution backs off to a more general one."""

from typing import Any

CAUTION = 3.0  # Witten and Bell have 1, but our contexts have few outcomes, and those recur.


def witten_bell(total: Any, distinct: Any, caution: float = CAUTION) -> tuple[Any, Any]:
    """The counts that a context lends to the more general one, and all its counts with those.

    It has seen `total` events with so many `distinct` outcomes; these are numbers, or arrays of them. An
    outcome then has the probability ``(count + lent * general) / whole``.
    """
    lent = caution * distinct
    return lent, total + lent
