"""Verdicts as the elements that go into a user's own XML. `schemas/inline.xsd` describes them."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from pgsolver.formats.grammars.gp_xml import property_attributes
from pgsolver.formats.safe_xml import attribute_text
from pgsolver.formats.treebanks.inline_xml import DECLARATION, Places
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.properties import Property
from pgsolver.tasks.enrichment.verdicts import index_attributes, members_concerned, verdicts_of


class _PhraseVerdicts(NamedTuple):
    """`node` is the phrase's rank in `Tree.walk`. `span` and `figures` are attributes, each after a space."""

    node: int
    span: str
    figures: str
    properties: list[str]


class SentenceVerdicts(NamedTuple):
    """A sentence's verdicts as text. Workers make them, without knowing where in the file they will go."""

    violates: bool
    figures: str
    phrases: list[_PhraseVerdicts]


def render_batch(settings: Mapping[str, str], only_violated: bool, analyses: list[Analysis]) -> list[SentenceVerdicts]:
    """The verdicts of each sentence. `settings` are attributes of every one that has a tree."""
    return [_sentence(analysis, settings, only_violated) for analysis in analyses]


def placed(verdicts: SentenceVerdicts, places: Places) -> Iterator[tuple[int, list[str]]]:
    """The lines of each element to add, with its offset.

    A phrase's verdicts go into its own element. If it has none they go into the sentence's, and say which it is.
    """
    inside = []
    for node, span, figures, properties in verdicts.phrases:
        if node in places.nodes:
            yield places.nodes[node], _element("Characterization", DECLARATION + figures, properties)
        else:
            inside += _element("Characterization", span + figures, properties)
    if places.sentence is not None:
        yield places.sentence, _element("Sentence", f'{DECLARATION} number="{places.number}"{verdicts.figures}', inside)


def _element(name: str, attributes: str, inside: list[str]) -> list[str]:
    if not inside:
        return [f"<pg:{name}{attributes}/>"]
    return [f"<pg:{name}{attributes}>", *[f"  {line}" for line in inside], f"</pg:{name}>"]


def _sentence(analysis: Analysis, settings: Mapping[str, str], only_violated: bool) -> SentenceVerdicts:
    if analysis.sentence.tree is None:
        return SentenceVerdicts(False, ' failed="true"', [])
    ranks = {id(node): rank for rank, node in enumerate(analysis.sentence.tree.walk())}
    words, phrases = analysis.words, []
    for phrase in analysis.phrases:
        if phrase.violated or not phrase.described or not only_violated:
            rank, (start, end) = ranks[id(phrase.tree)], phrase.span
            span = {"node": str(rank), "start": str(start), "end": str(end), "words": " ".join(words[start:end])}
            phrases.append(
                _PhraseVerdicts(rank, attribute_text(span), *_phrase(phrase.characterization, only_violated))
            )
    return SentenceVerdicts(
        analysis.violates, attribute_text({**index_attributes(analysis.index), **settings}), phrases
    )


@lru_cache(1 << 8)
def _phrase(characterization: Characterization, only_violated: bool) -> tuple[str, list[str]]:
    category, children = characterization.production.category, characterization.production.children
    seen = {"category": category, "children": " ".join(children)}
    if characterization.category is None:
        return attribute_text(seen | {"undescribed": "true"}), []
    figures = {"sat": "-" if characterization.violated else "+"} | index_attributes(characterization.index)
    verdicts = verdicts_of(characterization, only_violated)
    properties = [_property(prop, members_concerned(prop, children), sat) for prop, sat in verdicts]
    return attribute_text(seen | figures), properties


@lru_cache(1 << 16)
def _property(prop: Property, members: str, sat: str) -> str:
    """As in the thesis's XML, less `forme`, which follows from the type."""
    return f"<pg:Property{attribute_text(property_attributes(prop, members) | {'forme': None, 'sat': sat})}/>"
