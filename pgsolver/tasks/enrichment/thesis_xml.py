"""Verdicts in the enriched XML of Bensalem's thesis."""

from collections.abc import Mapping
from functools import lru_cache

from pgsolver.formats.grammars.gp_xml import property_attributes
from pgsolver.formats.safe_xml import attribute_text
from pgsolver.formats.treebanks import category_xml
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.properties import Property
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.enrichment.verdicts import index_attributes, members_concerned, setting_attributes, verdicts_of
from pgsolver.trees.tree import Tree


def enriched_header(checker: Checker, only_violated: bool) -> str:
    """The start of the document."""
    return category_xml.header(setting_attributes(checker, only_violated))


def enriched_paragraph(
    analysis: Analysis, only_violated: bool, mapped: bool, extra: Mapping[str, str] | None = None
) -> str:
    """One sentence with its verdicts. `extra` are further attributes of the sentence."""
    figures = index_attributes(analysis.index) if analysis.sentence.tree else {}
    annotate = with_verdicts(analysis, only_violated, mapped)
    return category_xml.render_sentence(analysis.sentence, annotate, {**figures, **(extra or {})})


def with_verdicts(analysis: Analysis, only_violated: bool, mapped: bool) -> category_xml.Annotate:
    """What to add to each ``Category`` of the sentence."""
    normalised = analysis.normalised
    words = {id(word.source): word for word in normalised.words}
    phrases = dict(zip((id(node.source) for node in normalised.phrases), analysis.characterizations, strict=True))

    def annotate(node: Tree, index: str) -> tuple[str, str] | None:
        if word := words.get(id(node)):
            return _seen_as(node.label, word.label, mapped), ""
        if not (characterization := phrases.get(id(node))):
            return None
        seen = _seen_as(node.label, characterization.production.category, mapped)
        if characterization.category is None:
            return f'{seen} undescribed="true"', ""
        if only_violated and not characterization.violated:
            return seen, ""
        return seen, index.join(_characterization(characterization, only_violated, min(index.count(":"), 28)))

    return annotate


@lru_cache(1 << 12)
def _seen_as(label: str, seen: str, mapped: bool) -> str:
    """The label under which the grammar met a node, where that is not its own."""
    return attribute_text({"pos-mapping": seen} if mapped else {"category": seen if seen != label else None})


@lru_cache(1 << 8)
def _characterization(characterization: Characterization, only_violated: bool, depth: int) -> list[str]:
    """The element's text, cut at each place where the phrase's index goes."""
    children, indent = characterization.production.children, " " * (6 + 2 * depth)
    own = {"nb_const": str(len(children)), "sat": "-" if characterization.violated else "+"}
    text = f"{indent}<Characterization{attribute_text(own | index_attributes(characterization.index))}>\n"
    pieces = []
    for rank, (prop, sat) in enumerate(verdicts_of(characterization, only_violated)):
        pieces.append(f'{text}{indent}  <Property index="')
        text = f':{rank}"{_property(prop, members_concerned(prop, children))} sat="{sat}"/>\n'
    return [*pieces, f"{text}{indent}</Characterization>\n"]


@lru_cache(1 << 16)
def _property(prop: Property, members: str) -> str:
    return attribute_text(property_attributes(prop, members))
