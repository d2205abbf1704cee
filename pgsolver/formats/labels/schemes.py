"""Scheme files: the shipped ones, and users' own."""

import re
from pathlib import Path
from typing import Any

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.decoding import read_text, source_name
from pgsolver.formats.labels.tagset_checks import line_of
from pgsolver.formats.labels.tagsets import parse_toml
from pgsolver.formats.output import PathLike
from pgsolver.formats.shipped import DATA
from pgsolver.grammar.schemes.rules import SchemeError
from pgsolver.grammar.schemes.to_dependencies import DependencyScheme
from pgsolver.grammar.schemes.to_phrases import PhraseScheme

BY_TAGSET = "dependencies"  # This name stands for the scheme of dependencies that suits the trees' tagset.
_SHIPPED = DATA / "schemes"
_ANY_TAGSET = "functions"


def load_scheme(name: PathLike) -> PhraseScheme | DependencyScheme:
    """A shipped scheme by its name, or a user's by its path. One that names relations gives dependencies."""
    path = _located(name)
    file, text = source_name(path), read_text(path)
    try:
        definition = _extended(parse_toml(text, file))
        return DependencyScheme(definition) if "relations" in definition else PhraseScheme(definition)
    except SchemeError as error:
        raise PgsolverError(str(error), file, line_of(error.keys, text)) from None


def scheme_for(tagset: str) -> PhraseScheme | DependencyScheme:
    named = (path for path in sorted(_SHIPPED.glob("*.toml")) if tagset in _definition(path).get("tagsets", ()))
    return load_scheme(next(named, _SHIPPED / f"{_ANY_TAGSET}.toml"))


def _located(name: PathLike) -> PathLike:
    shipped = {path.stem: path for path in _SHIPPED.glob("*.toml")}
    if isinstance(name, str) and name in shipped:
        return shipped[name]
    if isinstance(name, str) and re.fullmatch(r"[\w-]*", name) and not Path(name).is_file():
        raise PgsolverError(f"no scheme or file is named {name!r}: {suggestion(name, [*shipped, BY_TAGSET])}")
    return name


def _definition(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path), str(path))


def _extended(definition: dict[str, Any]) -> dict[str, Any]:
    """Its rules come before those of the shipped scheme that it extends. Its classes and layers replace or follow."""
    if "extends" not in definition:
        return definition
    name, shipped = str(definition.pop("extends")), sorted(path.stem for path in _SHIPPED.glob("*.toml"))
    if name not in shipped:
        raise SchemeError(f"no scheme is named {name!r}: {suggestion(name, shipped)}", "extends")
    base = _definition(_SHIPPED / f"{name}.toml")
    merged = base | definition
    for key, own in definition.items():
        if isinstance(own, dict) and isinstance(theirs := base.get(key), dict):
            merged[key] = theirs | own if key in ("classes", "layers") else own | theirs | own
    return merged
