"""XPath over one sentence at a time, in the XML that `convert` or `enrich` writes, with attributes to search by."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from lxml import etree

from pgsolver.errors import PgsolverError, suggestion, warn
from pgsolver.formats.safe_xml import attribute_text
from pgsolver.formats.treebanks import category_xml
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.properties import Property
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.enrichment.thesis_xml import with_verdicts
from pgsolver.tasks.enrichment.verdicts import index_attributes
from pgsolver.tasks.search.attributes import MISC, misc_attributes
from pgsolver.tasks.search.labels import Label, Names
from pgsolver.tasks.search.matches import Hit, Verdict
from pgsolver.trees.dependencies import HEAD, Token, split_label
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

_NAMESPACES = {"re": "http://exslt.org/regular-expressions"}
_STRUCTURE = (
    "index", "label", "value", "kind", "position", "escaped", "id", "wrapper", "failed", "begin", "end", "cat", "rel",
    "head", "word", "lemma", "pos", "xpos",
)  # fmt: skip
_VERDICTS = (
    "category", "pos-mapping", "undescribed", "nb_const", "sat", "evaluated", "violated", "satisfaction",
    "weighted_satisfaction", "type", "source", "target", "feature", "support", "confidence", "weight",
)  # fmt: skip
_ELEMENTS, _ENRICHED = ("XML_file_ATB", "Paragraph", "Category"), ("Characterization", "Property")
_STRING = re.compile(r""" "[^"]*" | '[^']*' """, re.VERBOSE)
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9_-]+")
_SIGNS: dict[str | None, Verdict] = {"+": "satisfied", "-": "violated"}


class XPathQuery:
    properties: Sequence[Property] = ()

    def __init__(self, text: str, names: Names, checker: Checker | None) -> None:
        self._text, self._names, self._checker = text, names, checker
        self._parser = etree.XMLParser(huge_tree=True, resolve_entities=False, remove_blank_text=True)
        self._label_attributes = lru_cache(1 << 16)(self._of_label)
        try:
            self._path = etree.XPath(text, namespaces=_NAMESPACES)
        except (etree.XPathError, ValueError) as error:
            raise self._unusable(error) from None
        steps = re.findall(r"(?:/|(?<!attribute)::)\s*([A-Za-z_][\w-]*+)(?!\s*[(:])", _STRING.sub("", text))
        for name in steps:
            if name in _ENRICHED and checker is None:
                raise PgsolverError(f"only the enriched XML has <{name}>: name a grammar with -g")
            if name not in _ELEMENTS + _ENRICHED:
                raise PgsolverError(f"the XML has no <{name}>: every phrase and word is a <Category>, as --xml shows")

    def __reduce__(self) -> tuple[object, ...]:
        return XPathQuery, (self._text, self._names, self._checker)

    def hits(self, sentences: Sequence[Sentence]) -> Iterator[tuple[Normalised, list[Hit]]]:
        for sentence, analysis in zip(sentences, self._analyses(sentences), strict=True):
            text, nodes = self._rendered(analysis)
            try:
                root = etree.fromstring(f"<XML_file_ATB>{text}</XML_file_ATB>", self._parser)
            except etree.XMLSyntaxError:
                raise PgsolverError("the tree is too deep for XPath", sentence.file, sentence.line) from None
            try:
                # The document itself is no element, and lxml would leave it out of the results.
                results = [root] if self._text.strip() == "/" else self._path(root)
            except (
                etree.XPathError,
                re.error,
                TypeError,
                OverflowError,
                RecursionError,
                MemoryError,
                ValueError,
            ) as error:
                raise self._unusable(error) from None
            if isinstance(results, list):
                yield analysis.normalised, [_hit(each, nodes) for each in results]
            else:
                # NaN is the one value that differs from itself.
                found = bool(results) and results == results
                yield analysis.normalised, [Hit(None, value=_shown(results))] * found

    def xml(self, sentence: Sentence) -> str:
        """The sentence as the query sees it."""
        return self._rendered(self._analyses([sentence])[0])[0]

    def warn_of_unknown(self, seen: Collection[Label], names: Names) -> None:
        known = {
            *_STRUCTURE,
            *(_VERDICTS if self._checker else ()),
            *map(_attribute, [*names.features(seen), *names.misc]),
        }
        for name in dict.fromkeys(re.findall(r"@([A-Za-z_][\w-]*)", _STRING.sub("", self._text))):
            if seen and name not in known:
                warn(f"no element has the attribute {name!r}: {suggestion(name.lower(), known)}")

    def _unusable(self, error: Exception) -> PgsolverError:
        return PgsolverError(f"cannot use the XPath {self._text!r}: {str(error).lower() or 'it needs too much memory'}")

    def _analyses(self, sentences: Sequence[Sentence]) -> list[Analysis]:
        if self._checker:
            return self._checker.analyse(sentences)
        normalise = self._names.view.normalise
        return [Analysis(each, normalise(each.tree) if each.tree else Normalised([], [], []), []) for each in sentences]

    def _rendered(self, analysis: Analysis) -> tuple[str, dict[str, Node]]:
        """The ``Paragraph``, and the nodes by the index that each has there."""
        sentence, checker = analysis.sentence, self._checker
        described = {id(node.source): (node, text) for node, text in self._attributes(sentence, analysis.normalised)}
        verdicts = checker and with_verdicts(analysis, False, checker.mapping is not None)
        nodes: dict[str, Node] = {}

        def annotate(tree: Tree, index: str) -> tuple[str, str] | None:
            if id(tree) not in described:
                return None
            nodes[index], ours = described[id(tree)]
            theirs, inside = (verdicts and verdicts(tree, index)) or ("", "")
            return ours + theirs, inside

        figures = index_attributes(analysis.index) if checker and sentence.tree else {}
        return category_xml.render_sentence(sentence, annotate, figures), nodes

    def _attributes(self, sentence: Sentence, tree: Normalised) -> Iterator[tuple[Node, str]]:
        """In a dependency tree a word's attributes go on its phrase, so that its dependents are its children."""
        view, tokens = self._names.view, sentence.dependencies.tokens if sentence.dependencies else ()
        heads = {phrase: phrase.children[view.head(phrase)] for phrase in tree.phrases}
        heading = set(heads.values())
        for node in (*tree.phrases, *tree.words):
            text = f' begin="{node.start}" end="{node.end}"' + ' head="true"' * (node in heading)
            word = heads.get(node, node) if view.kind.marks_heads else node
            if view.kind.marks_heads and node in heading:
                yield node, f'{text} rel="{HEAD}"'
                continue
            text += self._label_attributes(node.source.label, None if word.children else word.source.label)
            if not word.children:
                token = tokens[word.start] if word.start < len(tokens) else Token("")
                text += _word_attributes(word.source.word, sentence.lemma(word), token.xpos)
                text += _misc_text(token.misc, view.all_features(word.source.label)) if token.misc != "_" else ""
            yield node, text

    def _of_label(self, label: str, tag: str | None) -> str:
        view = self._names.view
        relation = split_label(label)[1] if view.kind.marks_heads else " ".join(view.functions(label))
        if tag is None:
            return attribute_text({"cat": view.category_label(label), "rel": relation or None})
        pos = view.category_label(tag) if view.kind.marks_heads else view.tag_label(tag)
        features = {_attribute(name): value for name, value in sorted(view.all_features(tag).items())}
        return attribute_text({"pos": pos, "rel": relation or None} | features)


@lru_cache(1 << 16)
def _word_attributes(word: str | None, lemma: str, xpos: str) -> str:
    return attribute_text({"word": word, "lemma": lemma, "xpos": None if xpos == "_" else xpos})


def _misc_text(misc: str, features: Collection[str]) -> str:
    """An attribute keeps its prefix only where its own name is taken."""
    taken = {*map(_attribute, features), *_STRUCTURE, *_VERDICTS}
    plain = {name[len(MISC) :]: value for name, value in misc_attributes(misc).items() if name.startswith(MISC)}
    return attribute_text(
        {_attribute(MISC + name if {name, _attribute(name)} & taken else name): value for name, value in plain.items()}
    )


def _attribute(feature: str) -> str:
    """A name that XML allows and that is not taken: ``Number[psor]`` becomes ``number-psor``."""
    name = _NOT_IN_NAME.sub("-", feature).strip("-")
    return name if name[:1].isalpha() and name not in _STRUCTURE + _VERDICTS else f"feature-{name}"


def _hit(result: Any, nodes: dict[str, Node]) -> Hit:
    """A result stands for the nearest phrase or word around it."""
    value = None if isinstance(result, etree._Element) else str(result)
    element = result if value is None else result.getparent() if hasattr(result, "getparent") else None
    sign = None
    while element is not None:
        node = nodes.get(element.get("index", "")) if element.tag == "Category" else None
        judged = element if node is None else element.find("Characterization")
        sign = sign or (None if judged is None else judged.get("sat"))
        if node:
            return Hit(node, _SIGNS.get(sign), value=value)
        if element.tag == "Category":
            value = value or element.get("value")  # An empty element has no words to show but this.
        element = element.getparent()
    return Hit(None, value=value)


def _shown(result: object) -> str | None:
    return None if isinstance(result, bool) else f"{result:g}" if isinstance(result, float) else str(result)
