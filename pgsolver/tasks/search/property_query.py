"""A property as a query. It makes a grammar of its own, and the solver judges each phrase as it does for `score`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.notation.reader import read_query
from pgsolver.grammar.analysis import concerned_in
from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Characterization, Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import CONTEXT_FEATURES, Condition, Pattern, labels_of
from pgsolver.grammar.productions import contexts, head_finder
from pgsolver.grammar.properties import DEPENDENCY, Property
from pgsolver.solver.characterize import Characterizer
from pgsolver.tasks.search.attributes import attributes_of, each_value
from pgsolver.tasks.search.labels import Label, Names
from pgsolver.tasks.search.matches import Hit
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import Features

# A child may answer to several labels of a query, so it bears them as values of this feature, which no tagset has.
_NAME = "(label)"
# A condition is met by any value of a list, whereas in agreement a list counts as no value. So it asks by another name.
_ANY = "(any) "


def read_property_query(text: str) -> tuple[tuple[str, ...], list[Property]]:
    try:
        return read_query(text)
    except PgsolverError as error:
        advice = (
            "for XPath, add --xpath" if text.lstrip().startswith("/") or "@" in text else "write it like 'NP: DT < NN'"
        )
        raise PgsolverError(f"cannot read the query {text!r}: {error.cause}; {advice}") from None


class PropertyQuery:
    def __init__(self, text: str, names: Names) -> None:
        self._text, self._names = text, names
        self._categories, self.properties = read_property_query(text)
        self._asked = {_over_names(prop): rank for rank, prop in enumerate(self.properties)}
        self._grammar = grammar = Grammar({"": Category("", tuple(self._asked))})
        self._characterizer = Characterizer(grammar)
        self._ends = [end for prop in self.properties for end in (prop.source, prop.target, *prop.members) if end]
        self._has_any = any(not labels_of(end) for end in self._ends)
        self._in_context = not grammar.features.isdisjoint(CONTEXT_FEATURES)
        self._marked = grammar.features - {_NAME, *CONTEXT_FEATURES}
        self._is_fine = self._in_context or bool(self._marked)
        self._is_asked = lru_cache(1 << 16)(self._has_category)
        self._named = lru_cache(1 << 16)(self._names_in_query)
        self._hit = lru_cache(1 << 14)(self._verdicts)

    def __reduce__(self) -> tuple[object, ...]:
        return PropertyQuery, (self._text, self._names)

    def hits(self, sentences: Sequence[Sentence]) -> Iterator[tuple[Normalised, list[Hit]]]:
        view = self._names.view
        trees = [view.normalise(each.tree) if each.tree else Normalised([], [], []) for each in sentences]
        asked = [dict(self._productions(*pair)) for pair in zip(sentences, trees, strict=True)]
        judged = iter(self._characterizer.characterize([each for own in asked for each in own.values()]))
        for tree, own in zip(trees, asked, strict=True):
            found = [(node, self._hit(next(judged))) for node in own]
            # Inner phrases come first in a tree, whereas a reader expects the outer one first.
            hits = [Hit(node, *hit[1:]) for node, hit in reversed(found) if hit]
            yield tree, sorted(hits, key=lambda hit: (hit.node.start, -hit.node.end) if hit.node else ())

    def warn_of_unknown(self, seen: Collection[Label], names: Names) -> None:
        names.warn_of_unknown(seen, self._categories, self._ends)
        for feature in {prop.feature for prop in self.properties if prop.feature}:
            names.has_feature(seen, feature)

    def _productions(self, sentence: Sentence, tree: Normalised) -> Iterator[tuple[Node, Production]]:
        """Each holds only what the query can tell apart, so that a corpus has few of them to solve."""
        view, members = self._names.view, self.properties[0].members
        word_of = head_finder(view)
        for phrase in tree.phrases:
            if not self._is_asked(phrase.source.label):
                continue
            borne = [self._named(child.source.label, bool(child.children)) for child in phrase.children]
            if members:
                yield phrase, Production("", tuple([names[0][1] if names else "" for names in borne]))
                continue
            if not (self._has_any or any(borne)):
                continue
            places = [place for place, names in enumerate(borne) if names or self._has_any] if self._is_fine else []
            if self._marked:
                for place in places:
                    borne[place] += self._marks(attributes_of(word_of(phrase.children[place]), sentence, view))
            if self._in_context:
                for place, pairs in zip(places, contexts(phrase, places, word_of, view, sentence), strict=True):
                    borne[place] += tuple(sorted(self._grammar.tested.intersection(pairs)))
            head = view.head(phrase) if self.properties[0].type is DEPENDENCY else None
            yield phrase, Production("", ("",) * len(borne), head, tuple(borne))

    def _marks(self, attributes: Mapping[str, str]) -> Features:
        single = ((name, value) for name, value in attributes.items() if name in self._marked and "," not in value)
        asked = self._grammar.tested.intersection((_ANY + name, value) for name, value in each_value(attributes))
        return tuple(sorted([*single, *asked]))

    def _has_category(self, label: str) -> bool:
        return not self._categories or not self._names.of_category((label, True)).isdisjoint(self._categories)

    def _names_in_query(self, label: str, is_phrase: bool) -> Features:
        asked = {name for end in self._ends for name in labels_of(end)}
        return tuple((_NAME, name) for name in sorted(self._names.of((label, is_phrase)) & asked))

    def _verdicts(self, verdicts: Characterization) -> Hit | None:
        """The hit of any phrase with this characterization, but for its node."""
        pertinent = [*verdicts.violated, *verdicts.satisfied]
        if not pertinent:
            return None
        shown = verdicts.violated or pertinent
        concerned = sorted({place for prop in shown for place in concerned_in(verdicts.production, prop)})
        properties = tuple((self._asked[prop], prop in verdicts.violated) for prop in pertinent)
        return Hit(None, "violated" if verdicts.violated else "satisfied", concerned, properties)


def _over_names(prop: Property) -> Property:
    def renamed(condition: Condition) -> Condition:
        return (
            condition if condition.feature in CONTEXT_FEATURES else condition._replace(feature=_ANY + condition.feature)
        )

    def pattern(end: str) -> str:
        named = [Condition(_NAME, labels_of(end))] if labels_of(end) else []
        conditions = end.conditions if isinstance(end, Pattern) else ()
        return end and Pattern((), [*named, *map(renamed, conditions)])

    return replace(prop, category="", source=pattern(prop.source), target=pattern(prop.target))
