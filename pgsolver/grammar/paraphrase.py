"""Properties as a grammar book would state them, with their conditions spelt out and their labels named."""

from collections.abc import Iterable, Sequence

from pgsolver.grammar.glosses import feature_name, value_name, with_article
from pgsolver.grammar.government import Government, government_of
from pgsolver.grammar.patterns import (
    CONTEXT_FEATURES,
    FUNCTION,
    HAS,
    LEMMA,
    POS,
    SIDE,
    SISTER,
    START,
    WITH,
    WORD,
    Condition,
    Pattern,
    labels_of,
)
from pgsolver.grammar.properties import Property, PropertyType
from pgsolver.grammar.punctuation import MARKS, label_in_words, some_label
from pgsolver.trees.dependencies import HEAD
from pgsolver.trees.labels.hierarchy import PHRASE_TYPE
from pgsolver.trees.labels.tagset import Tagset

# In a longer list, the labels go without their names. Relations are the less familiar, and there are fewer of them.
_MOST_NAMED, _MOST_RELATIONS_NAMED = 3, 6
_MOST_WORDS = 5
_OPENINGS = ("a ", "an ", "the ", "with ", "any ")
_PLACES = {"before": "comes before {}", "after": "comes after {}", "head": "is the head"}


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """As in "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def as_sentence(clause: str) -> str:
    """With a full stop, and with a capital unless it begins with a label."""
    return f"{clause[0].upper() if clause.startswith(_OPENINGS) else clause[0]}{clause[1:]}."


class Paraphraser:
    """Words for the properties of one category. Labels have the names that the tagset gives them."""

    def __init__(self, category: str, tagset: Tagset) -> None:
        self._category, self._tagset = category, tagset

    def clause(self, properties: Sequence[Property], adverb: str = "", has_exceptions: bool = False) -> str:
        """One property that has a source; or several of one type, which differ in their sources or in their targets.

        The `adverb`, such as "mostly", qualifies the verb. What has exceptions is seldom so, rather than not so.
        """
        first, adverb = properties[0], f"{adverb} " if adverb else ""
        sources, targets = (
            list(dict.fromkeys(ends)) for ends in zip(*((prop.source, prop.target) for prop in properties), strict=True)
        )
        provided = "".join(self._sisters(end) for end in (first.source, first.target))
        has_exceptions |= any(prop.confidence not in (None, 1) for prop in properties)
        if government := government_of(first):
            return self._government(first.source, government, has_exceptions) + provided
        if first.type is PropertyType.UNIQUENESS:
            return f"{self.children(sources)} {'each occur' if len(sources) > 1 else 'occurs'} only once{provided}"
        # The dependent makes the better subject of the sentence.
        is_turned = labels_of(first.source) == (HEAD,) and first.type is not PropertyType.REQUIREMENT
        if is_turned:
            sources, targets = targets, sources
        verb = {
            PropertyType.LINEARITY: "comes after" if is_turned else "comes before",
            PropertyType.ADJACENCY: "stands next to",
            PropertyType.REQUIREMENT: "needs",
            PropertyType.EXCLUSION: "seldom occurs with" if has_exceptions else "does not occur with",
            PropertyType.DEPENDENCY: "governs" if is_turned else "depends on",
            PropertyType.AGREEMENT: f"agrees in {feature_name(first.feature)} with",
        }[first.type]
        return f"{self.children(sources, 'or')} {adverb}{verb} {self.children(targets, 'or')}{provided}"

    def children(self, ends: Sequence[str], conjunction: str = "and") -> str:
        """Some labels or patterns as a list."""
        most = _MOST_RELATIONS_NAMED if self._tagset.dependencies else _MOST_NAMED
        if len(ends) > most and not any(isinstance(end, Pattern) for end in ends):
            return listed((self._noun(end) if end in MARKS else some_label(end) for end in ends), conjunction)
        return listed(map(self.child, ends), conjunction)

    def child(self, end: str) -> str:
        """A label or a pattern as a noun phrase, such as "a singular subject (nsubj) that comes after the verb"."""
        labels = labels_of(end)
        conditions = [own for own in end.conditions if own.feature != SISTER] if isinstance(end, Pattern) else []
        if len(labels) != 1:
            return (self.children(labels, "or") if labels else "any child") + self._relative(conditions, labels)
        # A function says more than the label, and so takes its place.
        functions = [own for own in conditions if own.feature == FUNCTION and not own.negated and labels != (HEAD,)][:1]
        variants = [self._with_function(labels[0], value) for own in functions for value in own.values] or labels
        conditions = [own for own in conditions if own not in functions]
        adjectives = [own for own in conditions if _is_adjective(own)]
        words = [own for own in conditions if own.feature in (WORD, LEMMA) and not own.negated][:1]
        words = [] if self._is_phrase(labels[0]) else words
        rest = [own for own in conditions if own not in (*adjectives, *words)]
        before = "".join(f"{_values(own)} " for own in adjectives)
        after = "".join(f" {_quoted(own)}" for own in words)
        nouns = (self._noun(label, before, after, is_restricted=bool(conditions)) for label in variants)
        return listed(nouns, "or") + self._relative(rest, labels)

    def _noun(self, label: str, before: str = "", after: str = "", *, is_restricted: bool = False) -> str:
        name = self._head_name if label == HEAD else self._name(label)
        if name is None and not before:
            return some_label(label) + after
        text = f"{before}{name or label_in_words(label)}{after}" + (
            f" ({label})" if name and label not in (HEAD, *MARKS) else ""
        )
        if after or (label == HEAD and not is_restricted):
            return f"the {text}"
        return with_article(text)

    def _name(self, label: str) -> str | None:
        if name := self._tagset.name_of(f"{self._category} {label}") or self._tagset.name_of(label):
            return name
        # A subtype of a relation has that relation's name, and a phrase with a function tag has the tag's.
        return self._tagset.name_of(
            label.partition(":")[0] if self._tagset.dependencies else f"-{label.partition('-')[2]}"
        )

    @property
    def _head_name(self) -> str:
        return (self._tagset.dependencies and self._tagset.name_of(self._category)) or "head"

    def _with_function(self, label: str, function: str) -> str:
        return function if self._tagset.dependencies or function.startswith(label) else f"{label}-{function}"

    def _is_phrase(self, label: str) -> bool:
        return (
            PHRASE_TYPE in self._tagset.hierarchy.analyse_either(label).type.lineage
            and self._tagset.name_of(label) is not None
        )

    def _relative(self, conditions: Sequence[Condition], labels: Sequence[str]) -> str:
        is_phrase = any(map(self._is_phrase, labels))
        others = [own for own in conditions if own.negated and own.feature in (WORD, LEMMA) and not is_phrase]
        predicates = [self._predicate(own, labels) for own in conditions if own not in others]
        excepted = "".join(f" other than {_quoted(own)}" for own in others)
        return excepted + (f" that {listed(predicates)}" if predicates else "")

    def _predicate(self, condition: Condition, labels: Sequence[str], negation: str = "not") -> str:
        """What a condition says of a child, as in "has no conjunct (conj)"."""
        feature, values, negated = condition
        copula = f"is {negation}" if negated else "is"
        headed = " headed by" if any(map(self._is_phrase, labels)) else ""
        if feature == SIDE:
            places = listed((_PLACES.get(value, value).format(f"the {self._head_name}") for value in values), "or")
            return places.replace("comes", "does not come").replace("is the", "is not the") if negated else places
        if feature == FUNCTION:
            is_head = tuple(labels) == (HEAD,)
            functions = (
                values if is_head or len(labels) != 1 else [self._with_function(labels[0], own) for own in values]
            )
            nouns = ["the root" if own == "root" else self._noun(own) for own in functions]
            return f"{copula}{' itself' * (is_head and not negated and values != ('root',))} {listed(nouns, 'or')}"
        if feature == HAS:
            return f"{'lacks' if negated else 'has'} {self.children(values, 'or')}"
        if feature == WITH:
            return f"{'lacks' if negated else 'has'} the word {_quoted(condition)}"
        if feature == START:
            return f"{'does not begin' if negated else 'begins'} with {_quoted(condition)}"
        if feature == POS and self._name(values[0]) in {*map(self._name, labels)} - {None}:
            return f"{copula} tagged {listed(values, 'or')}"
        if feature == POS:
            is_word = self._tagset.dependencies or tuple(labels) == (HEAD,)
            return f"{copula}{'' if is_word else ' headed by'} {self.children(values, 'or')}"
        return (
            f"{copula}{headed} {_quoted(condition)}" if feature in (WORD, LEMMA) else f"{copula} {_values(condition)}"
        )

    def _sisters(self, end: str) -> str:
        conditions = [own for own in end.conditions if own.feature == SISTER] if isinstance(end, Pattern) else []
        return "".join(
            f", {'unless there is' if own.negated else 'if there is also'} {self.children(own.values, 'or')}"
            for own in conditions
        )

    def _government(self, source: str, government: Government, has_exceptions: bool) -> str:
        governed, forbidden, value = government
        allowed = Condition(forbidden.feature, (value,)) if value else forbidden._replace(negated=not forbidden.negated)
        predicate = self._predicate(allowed, governed.labels, "seldom" if has_exceptions else "not")
        governor = self.child(source)
        return f"{'' if governor == self.child(HEAD) else f'with {governor}, '}{self.child(governed)} {predicate}"


def _values(condition: Condition) -> str:
    return listed((value_name(condition.feature, value) for value in condition.values), "or")


def _is_adjective(condition: Condition) -> bool:
    is_feature = condition.feature not in CONTEXT_FEATURES and not condition.negated
    return is_feature and not any(" " in value_name(condition.feature, value) for value in condition.values)


def _quoted(condition: Condition) -> str:
    words = [f"“{word}”" for word in condition.values]
    if len(words) > _MOST_WORDS:
        words[_MOST_WORDS - 1 :] = [f"one of {len(words) - _MOST_WORDS + 1} others"]
    return listed(words, "or")
