"""A property's figures in square brackets: ``[support, confidence%, weight W]``, each optional."""

import re
from decimal import Decimal
from functools import lru_cache

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.parts import Figures, checked_figures, show_number
from pgsolver.grammar.properties import Property

_FIGURE = re.compile(
    r"\s*(support|confidence|weight)?\s*=?\s*(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?)\s*(%?)\s*"
)


@lru_cache(maxsize=1 << 14)
def read_figures(text: str) -> Figures:
    figures: dict[str, float] = {}
    for part in text[1:-1].split(","):
        match = _FIGURE.fullmatch(part)
        if not match or (match[3] and match[1] in ("support", "weight")):
            raise PgsolverError(f"cannot read the figures {text}: write them like [250, 99.2%, weight 3]")
        name = match[1] or ("confidence" if match[3] else "support")
        if name in figures:
            raise PgsolverError(f"{text} gives the {name} twice; numbers take a decimal point and no thousands comma")
        figures[name] = float(Decimal(match[2]).scaleb(-2 if match[3] else 0))
    return checked_figures(figures.get("support"), figures.get("confidence"), figures.get("weight"))


def write_figures(prop: Property) -> str:
    parts = []
    if prop.support is not None:
        parts.append(show_number(prop.support))
    if prop.confidence is not None and (prop.confidence != 1 or prop.support is None):
        parts.append(f"{Decimal(repr(prop.confidence)).scaleb(2).normalize():f}%")
    if prop.given_weight is not None:
        parts.append(f"weight {show_number(prop.given_weight)}")
    return f" [{', '.join(parts)}]" if parts else ""
