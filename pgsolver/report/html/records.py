"""What the report's script reads: the index, the categories and the sentences, as JSON values."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePath

from pgsolver.formats.records import Record
from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.category import Category
from pgsolver.grammar.properties import LINEARITY, Property, PropertyKey
from pgsolver.grammar.reasons import finding, quoted
from pgsolver.grammar.wording import evidence, remark_on, statement
from pgsolver.report.drawing.figure import Figure, agreeing, glosses_of, marks_of, short_formula
from pgsolver.report.drawing.precedence import precedence_svg
from pgsolver.report.drawing.svg import figure_svg
from pgsolver.report.html.sentence_text import search_record, text_record
from pgsolver.report.html.sketch_records import SketchRecords
from pgsolver.report.text import printable
from pgsolver.tasks.reporting.differences import Unmatched
from pgsolver.tasks.reporting.dossier import Dossier, Entry, Repaired
from pgsolver.tasks.suspects import Suspect
from pgsolver.tasks.verdict_counts import Tally

_STRONGEST = 25  # linearity properties in a category's first graph
_MOST_GRAPHED = 1000


class Records:
    """A property goes by its category and its place there, and a phrase by its place in `Analysis.phrases`."""

    def __init__(self, dossier: Dossier) -> None:
        self._dossier = dossier
        self._tallies = {score.property.key: score.tally for score in dossier.scores.by_property}
        self._sketch = SketchRecords(dossier)
        self._findings = defaultdict(list)
        for case in dossier.review.cases if dossier.review else ():
            self._findings[case.finding.sentence].append(case.finding.id)
        self._suspects = defaultdict(list)
        for rank, suspect in enumerate(dossier.suspects, 1):
            self._suspects[suspect.sentence].append((rank, suspect))

    @cached_property
    def categories(self) -> list[Category]:
        """The commonest first. Those of particular heads run to thousands, so only the ones that were met are kept."""
        grammar = self._dossier.grammar
        return [grammar.categories[name] for name in {**self._dossier.scores.by_category, **grammar.plain_categories}]

    @cached_property
    def places(self) -> dict[PropertyKey, int]:
        return {prop.key: place for each in self.categories for place, prop in enumerate(each.properties)}

    def index(self) -> Record:
        scores = self._dossier.scores
        return {
            "types": list(self._dossier.grammar.counts),
            "sketch": self._sketch.index(),
            "total": scores.sentences,
            "reviewed": self._dossier.review is not None,
            "prose": self._dossier.is_prose,
            "gold": any(entry.gold for entry in self._dossier.entries.values()),
            "categories": [
                {
                    "name": each.name,
                    "phrases": score.phrases if score else 0,
                    "violating": score.violating_phrases if score else 0,
                }
                for each in self.categories
                for score in [scores.by_category.get(each.name)]
            ],
            "sentences": [self._summary(entry) for entry in self._dossier.entries.values()],
        }

    def category(self, category: Category) -> Record:
        return {
            "comment": category.comment,
            "sketch": self._sketch.category(category.name),
            "graphs": list(_graphs(category)),
            "properties": [self._property(prop) for prop in category.properties],
        }

    def sentence(self, entry: Entry) -> Record:
        analysis, gold = entry.analysis, entry.gold
        phrases, words = analysis.phrases, analysis.words
        numbers = {phrase.node: place for place, phrase in enumerate(phrases)}
        differing, glosses = (
            gold.extra if gold else Unmatched(),
            glosses_of(analysis.sentence, analysis.normalised.words),
        )
        figure = Figure(analysis.normalised.roots, marks_of(phrases), differing, numbers, glosses=glosses)
        return {
            "address": shown_address(analysis.sentence.address) if analysis.sentence.file else "",
            "tree": figure_svg(figure) if figure.roots else None,
            "gold": gold and figure_svg(Figure(gold.gold.roots, differing=gold.missing)),
            "phrases": [self._phrase(phrase, words) for phrase in phrases],
            "violations": [
                self._violation(analysis, phrase, prop) | {"phrase": place}
                for place, phrase in enumerate(phrases)
                for prop in phrase.violated
            ],
            "suspects": [
                {"rank": rank, "score": each.score, "phrase": phrase_of(each, analysis), "reasons": reasons_of(each)}
                for rank, each in self._suspects.get(analysis.sentence.number, ())
            ],
            "sought": entry.sought,
            "repair": entry.repaired and _repair(entry.repaired),
        }

    def _summary(self, entry: Entry) -> Record:
        analysis, words = entry.analysis, _words(entry)
        return {
            "number": analysis.sentence.number,
            "words": words,
            **text_record(analysis.sentence, words),
            **search_record(analysis, self._dossier.view),
            "findings": self._findings.get(analysis.sentence.number, []),
            "violations": sum(len(each.violated) for each in analysis.characterizations),
            "undescribed": any(each.category is None for each in analysis.characterizations),
            "suspect": analysis.sentence.number in self._suspects,
            "differs": bool(entry.gold and (entry.gold.extra or entry.gold.missing)),
            "failed": analysis.sentence.tree is None,
        }

    def _property(self, prop: Property) -> Record:
        tally = self._tallies.get(prop.key, Tally())
        return {
            **_described(prop),
            "labels": [label for label in (prop.source, prop.target, *prop.members) if label],
            "support": prop.support,
            "confidence": None if prop.support is None else 1 if prop.confidence is None else prop.confidence,
            "weight": round(prop.weight, 3),
            "satisfied": tally.satisfied,
            "violated": tally.violated,
            "satisfying": self._dossier.satisfying.get(prop.key, []),
            "violating": self._dossier.violating.get(prop.key, []),
        }

    def _phrase(self, phrase: Phrase, words: list[str]) -> Record:
        verdicts = phrase.characterization
        return {
            "category": phrase.category,
            "span": phrase.span,
            "children": phrase.children,
            "upheld": [self.places[prop.key] for prop in verdicts.upheld] if phrase.described else None,
            "features": {
                self.places[prop.key]: printable(
                    ", ".join(f"{quoted(words[child.start : child.end])} is {value}" for child, value in values)
                )
                for prop in (*verdicts.violated, *verdicts.upheld)
                if (values := agreeing(phrase, prop))
            },
        }

    def _violation(self, analysis: Analysis, phrase: Phrase, prop: Property) -> Record:
        _, reason = finding(analysis, phrase, prop)
        texts = {"formula": printable(short_formula(prop)), "reason": printable(reason)}
        return {**_described(prop), **texts, "property": self.places[prop.key]}


def phrase_of(suspect: Suspect, analysis: Analysis) -> int:
    """The suspect's place in `Analysis.phrases`. Its tree may be a copy from another process."""
    spans = [(start, end) for _, start, end in suspect.children]
    return next(
        place
        for place, phrase in enumerate(analysis.phrases)
        if [(child.start, child.end) for child in phrase.node.children] == spans and phrase.tree == suspect.tree
    )


def reasons_of(suspect: Suspect) -> list[str]:
    """As sentences. A violation names its own type, so it needs no heading."""
    texts = [each.text if each.text.startswith("it violates") else str(each) for each in suspect.reasons]
    return [printable(f"{text[0].upper()}{text[1:].removesuffix('.')}.") for text in texts]


def shown_address(address: str) -> str:
    """A report gets passed on, so it does not tell the folders of its author's machine."""
    path = PurePath(address)
    return printable(path.name if path.is_absolute() else address)


def _words(entry: Entry) -> list[str]:
    """A failed parse borrows the words of its gold tree."""
    words = entry.analysis.normalised.words or (entry.gold.gold.words if entry.gold else [])
    return [printable(word.source.word or "") for word in words]


def _described(prop: Property) -> Record:
    return {
        "type": prop.type.value,
        "formula": printable(prop.formula),
        "statement": printable(statement(prop)),
        "evidence": printable(evidence(prop)),
        "comment": printable(remark_on(prop)),
    }


def _repair(repaired: Repaired) -> Record:
    return {
        "edits": [printable(str(edit)) for edit in repaired.repair.edits],
        "proved": repaired.repair.proved,
        "tree": figure_svg(Figure(repaired.analysis.normalised.roots, differing=repaired.changed)),
    }


def _graphs(category: Category) -> Iterator[Record]:
    """The best supported properties alone, where there are many; and then all of them, unless they are too many."""
    from pgsolver.grammar.graphs import precedence_layers  # loads networkx

    supports = sorted((prop.support or 0 for prop in category.properties if prop.type is LINEARITY), reverse=True)
    cuts = [supports[min(most, len(supports)) - 1] for most in (_STRONGEST, _MOST_GRAPHED) if supports]
    for least in dict.fromkeys(cuts):
        graph = precedence_layers(category, least)
        yield {
            "properties": sum(support >= least for support in supports),
            "of": len(supports),
            "svg": precedence_svg(category.name, graph),
            "cyclic": [printable(prop.formula) for prop in graph.cyclic],
        }
