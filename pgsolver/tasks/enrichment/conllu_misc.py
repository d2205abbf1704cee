"""Verdicts in the MISC column of CoNLL-U."""

from collections.abc import Iterable
from dataclasses import replace

from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.properties import Property
from pgsolver.tasks.enrichment.verdicts import members_concerned
from pgsolver.trees.dependencies import own_misc
from pgsolver.trees.kinds import DEPENDENCIES
from pgsolver.trees.nodes import Node

_MISC_ESCAPES = str.maketrans({character: f"%{ord(character):02X}" for character in "%|,= \t\n\r"})


def enriched_conllu(analysis: Analysis, only_violated: bool) -> str:
    """One sentence, with each phrase's verdicts on its head word."""
    sentence = analysis.sentence
    sentence.require(DEPENDENCIES, "only a dependency tree can be enriched as CoNLL-U: write .xml")
    if sentence.dependencies is None:
        return ""
    added: dict[int, list[str]] = {}
    for node, characterization in zip(analysis.normalised.phrases, analysis.characterizations, strict=True):
        added[_head_position(node)] = _misc(characterization, only_violated)
    tokens = []
    for position, token in enumerate(sentence.dependencies.tokens):
        tokens.append(token._replace(misc="|".join(own_misc(token) + added.get(position, [])) or "_"))
    return to_conllu(replace(sentence.dependencies, tokens=tuple(tokens)))


def _head_position(phrase: Node) -> int:
    return next(child.start for child in phrase.children if DEPENDENCIES.is_head(child.source.label))


def _misc(characterization: Characterization, only_violated: bool) -> list[str]:
    if characterization.category is None:
        return ["PgUndescribed=Yes"]
    items = [] if only_violated else [f"PgEvaluated={characterization.index.evaluated}"]
    if characterization.violated:
        children = characterization.production.children
        items.append("PgViolated=" + ",".join(_misc_property(prop, children) for prop in characterization.violated))
    return items


def _misc_property(prop: Property, children: Iterable[str]) -> str:
    labels = members_concerned(prop, children).split() if prop.members else [prop.source, prop.target, prop.feature]
    return f"{prop.type}({';'.join(label.translate(_MISC_ESCAPES) for label in labels if label)})"
