"""The training set of `french-ud`: four treebanks, brought to the conventions of one of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import word_lists

import pgsolver
from pgsolver.sources.morphology.entries import Reading
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values

_OTHERS = ("pud", "parisstories", "rhapsodie")


def split(folder: Path) -> tuple[list[DependencyTree], list[DependencyTree]]:
    """The training and the tuning sentences. Every tenth sentence of the GSD part is kept for tuning."""
    gsd, *others = (
        [each.dependencies for each in pgsolver.read(folder / f"fr_{name}.conllu")] for name in ("gsd", *_OTHERS)
    )
    training = [tree for number, tree in enumerate(gsd, 1) if number % 10]
    readings = _readings(token for tree in training for token in tree.tokens)
    rest = [
        replace(tree, tokens=tuple(_as_in_gsd(token, readings) for token in tree.tokens))
        for each in others
        for tree in each
    ]
    return training + rest, gsd[9::10]


def _readings(tokens: Iterable[Token]) -> dict[tuple[str, str], list[Reading]]:
    found = defaultdict(list)
    for (form, reading), _ in Counter((token.form.lower(), Reading.of(token)) for token in tokens).most_common():
        found[form, reading.upos].append(reading)
    for form, *reading in word_lists.french():
        found[form, reading[1]].append(Reading(*reading))
    return found


def _as_in_gsd(token: Token, readings: dict[tuple[str, str], list[Reading]]) -> Token:
    """The treebanks differ in lemmas and in which features they mark, and only PUD has XPOS."""
    own = feature_values(token.features)
    fitting = [
        each
        for each in readings.get((token.form.lower(), token.upos), ())
        if all(own.get(name, value) == value for name, value in feature_values(each.features).items())
    ]
    if not fitting or "Typo" in own:
        return token._replace(
            xpos="_", features="|".join(f"{name}={own[name]}" for name in own if name != "Case") or "_"
        )
    best = max(fitting, key=lambda each: len(own.keys() & feature_values(each.features).keys()))
    return token._replace(lemma=best.lemma, xpos="_", features=best.features)
