"""Tagset files: the shipped ones, users' own, and the choice of one for a treebank."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.decoding import read_text, source_name
from pgsolver.formats.labels.tagset_checks import DefinitionError, check_definition, check_keys, line_of
from pgsolver.formats.output import PathLike
from pgsolver.formats.shipped import DATA
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.tree import PHRASE, WORD, WRAPPERS, Tree

GENERIC = "generic"
_SHIPPED = DATA / "tagsets"
_TOML_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_SAMPLE_NODES = 20_000
_LEAST_FIT = 0.8
_MOST_VOTES = 10
_SCRIPT_BONUS = 0.1


def shipped_tagsets() -> list[str]:
    return [*sorted(path.stem for path in _SHIPPED.glob("*.toml")), GENERIC]


def load_tagset(name: PathLike, encoding: str | None = None) -> Tagset:
    """A shipped tagset by its name, or a user's by its path."""
    if isinstance(name, str) and name in shipped_tagsets():
        return _shipped(name)
    if isinstance(name, str) and re.fullmatch(r"[\w-]*", name) and not Path(name).is_file():
        raise PgsolverError(f"no tagset or file is named {name!r}: {suggestion(name, shipped_tagsets())}")
    file, text = source_name(name), read_text(name, encoding)
    definition = {"name": Path(name).stem} | parse_toml(text, file)
    try:
        check_keys(definition)
        definition = _extended(definition)
        check_definition(definition)
    except DefinitionError as error:
        raise PgsolverError(str(error), file, line_of(error.keys, text)) from None
    return Tagset(definition["name"], definition)


def guess_tagset(trees: Iterable[Tree]) -> Tagset:
    """The shipped tagset that fits a sample of trees best, or else the generic one."""
    tags: Counter[str] = Counter()
    phrases: Counter[str] = Counter()
    words = []
    for node in islice((node for tree in trees for node in tree.walk()), _SAMPLE_NODES):
        if node.kind is WORD:
            tags[node.label] += 1
            words.append(node.word or "")
        elif node.kind is PHRASE and node.label not in WRAPPERS:
            phrases[node.label] += 1
    arabic = 2 * sum("\u0621" <= word[:1] <= "\u06d3" for word in words) > len(words)

    def merit(tagset: Tagset) -> float:
        fit = _fit(tagset, tags, phrases)
        if fit < _LEAST_FIT:
            return 0.0
        # A few of Stanford's Arabic trees may hold nothing but English tags; then the words decide.
        if "script" in tagset.definition:
            return fit + (_SCRIPT_BONUS if arabic else -1e-9)
        return fit

    best = max(map(_shipped, shipped_tagsets()), key=merit)
    return best if merit(best) else _shipped(GENERIC)


def tagset_reference(tagset: Tagset) -> str:
    """One line by which a grammar or a model records its tagset: a shipped name, or the whole definition as JSON."""
    if tagset.name in shipped_tagsets() and tagset == _shipped(tagset.name):
        return tagset.name
    return json.dumps({"format": 1, **tagset.definition, "name": tagset.name}, separators=(",", ":"))


def tagset_from_reference(reference: str) -> Tagset:
    """Never opens a path: what a stored grammar means must not depend on the files around it."""
    if not reference.startswith("{"):
        if reference not in shipped_tagsets():
            raise PgsolverError(f"no tagset is named {reference!r}: {suggestion(reference, shipped_tagsets())}")
        return _shipped(reference)
    try:
        definition = json.loads(reference)
        check_keys(definition)
        check_definition(definition)
    except (ValueError, RecursionError, DefinitionError) as error:
        raise PgsolverError(f"cannot read the embedded tagset: {error}") from None
    return Tagset(definition["name"], definition)


@cache
def _shipped(name: str) -> Tagset:
    if name == GENERIC:
        return Tagset(GENERIC)
    return Tagset(name, tomllib.loads((_SHIPPED / f"{name}.toml").read_text(encoding="utf-8")))


def parse_toml(text: str, file: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise PgsolverError("its lists nest too deeply", file, 1) from None
    except ValueError as error:
        place = _TOML_PLACE.search(str(error))
        line, column = (int(place[1]), int(place[2])) if place and place[1] else (text.rstrip().count("\n") + 1, None)
        cause = _TOML_PLACE.sub("", str(error))
        if re.search("[“”‘’«»]", text.split("\n")[line - 1]):
            cause += '; write straight quotes (")'
        raise PgsolverError(f"not valid TOML: {cause}", file, line, column) from None


def _extended(definition: dict[str, Any]) -> dict[str, Any]:
    """The definition laid over the shipped one that it extends, so that it stands alone."""
    if "extends" not in definition:
        return definition
    name = definition.pop("extends")
    if name not in shipped_tagsets():
        raise DefinitionError(f"no tagset is named {name!r}: {suggestion(name, shipped_tagsets())}", "extends")
    base = _shipped(name).definition
    merged = {**base, **definition}
    for key in ("types", "annotations", "names", "roles"):
        merged[key] = {**base.get(key, {}), **definition.get(key, {})}
    own = definition.get("heads", {})  # first, since the first entry that covers a phrase applies
    merged["heads"] = own | {key: rules for key, rules in base.get("heads", {}).items() if key not in own}
    return merged


def _fit(tagset: Tagset, tags: Counter[str], phrases: Counter[str]) -> float:
    """The mean of two shares: the words whose tag the tagset knows, and the phrase categories that it knows."""
    if not tags:
        return 0.0
    analyse = tagset.hierarchy.analyse
    if tagset.dependencies:  # told by the labels' shape, so that any parts of speech will do
        analyses = (analyse(tag, phrase=False) for tag in tags)
        return float(all("/" in tag for tag in tags) and any(each.marked_as_head or each.known for each in analyses))
    categories: Counter[tuple[str, bool]] = Counter()
    for label, count in phrases.items():
        analysis = analyse(label, phrase=True)
        categories[analysis.core, analysis.known] += count
    # Capped, so that NP and PP, which every tagset has, do not outvote the rest.
    votes = {category: min(count, _MOST_VOTES) for category, count in categories.items()}
    phrase_share = sum(vote for (_, known), vote in votes.items() if known) / sum(votes.values()) if votes else 1.0
    if phrase_share + 1 < 2 * _LEAST_FIT:  # no share of tags could make up for it, and tags are slower to read
        return 0.0
    tag_share = sum(count for tag, count in tags.items() if analyse(tag, phrase=False).known) / tags.total()
    return (tag_share + phrase_share) / 2
