"""Sentences near a typed one: with a word inflected, moved, added or dropped."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product

from pgsolver.checking import thresholds
from pgsolver.checking.text.analysers import Morphology
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.readings import Readings
from pgsolver.checking.text.rewording import Kind, Rewording, TypedVerdict, Word, inflected, is_double
from pgsolver.checking.violations import Verdict, Violation
from pgsolver.grammar.patterns import WITH, Pattern, labels_of
from pgsolver.grammar.properties import ADJACENCY, EXCLUSION, LINEARITY, REQUIREMENT, UNIQUENESS
from pgsolver.sources.morphology.entries import Reading
from pgsolver.trees.dependencies import HEAD, Token, universal
from pgsolver.trees.rewording import ORPHAN, subtree
from pgsolver.trees.spelling import key_of

_Splice = tuple[Kind, int, int, Sequence[Word]]  # The words from a start to an end give way to others.
_FINITE = "Number=Sing|Person=3|Tense=Pres"  # No tagger takes this form of a verb for an infinitive.
_ORDERS = (LINEARITY, ADJACENCY)


class Splicer:
    """Makes single changes to a row of words, and ranks them by the n-gram model."""

    def __init__(self, model: CheckerModel, morphology: Morphology) -> None:
        self.sentences, self._model, self._morphology = model.sentences, model, morphology
        self._other_forms = lru_cache(1 << 16)(self._find_other_forms)

    def inflections(self, place: int, token: Token) -> list[_Splice]:
        """Also the forms of its other parts of speech, since a tagger may hide an error by choosing one."""
        return [
            ("inflect", place, place + 1, [Word(place, new)])
            for new in self._other_forms(token.form, Reading.of(token))
        ]

    def insertions(self, relations: Iterable[str], places: Iterable[int]) -> list[_Splice]:
        """The commonest words of some relations, at each of some places."""
        words = {
            key_of(token.form): Word(None, token) for name in relations for token in self._model.fillers.get(name, ())
        }
        return [("insert", place, place, [word]) for place in places for word in words.values()]

    def ranked(
        self, tokens: Sequence[Token], splices: Sequence[_Splice], least: float = -float("inf")
    ) -> list[Rewording]:
        """Those that gain more than `least`, the best first."""
        if not splices:
            return []
        numbers, pool = {token: place for place, token in enumerate(tokens)}, list(tokens)
        for token in (word.token for *_, words in splices for word in words):
            if token not in numbers:
                numbers[token] = len(pool)
                pool.append(token)
        numbered = [(start, end, [numbers[word.token] for word in words]) for _, start, end, words in splices]
        pairs = zip(self.sentences.gains(pool, len(tokens), numbered).tolist(), splices, strict=True)
        best = sorted((pair for pair in pairs if pair[0] > least), key=lambda pair: -pair[0])[: thresholds.MOST_RANKED]
        typed = inflected(tokens, {})
        return [
            Rewording(kind, (*typed[:start], *words, *typed[end:]), gain) for gain, (kind, start, end, words) in best
        ]

    def _find_other_forms(self, form: str, tagged: Reading) -> list[Token]:
        readings = {reading.upos: reading for reading in (*reversed(self._morphology.known(form)), tagged)}
        usual = f"Person={self._model.conventions.default_person}"
        return [
            Token(other, reading.lemma, reading.upos, features=cell.features)
            for reading in (readings.values() if form.isalpha() else ())
            for other, cells, _ in self._morphology.inflections(form, reading)[: thresholds.MOST_UNPROMPTED_FORMS]
            for cell in dict.fromkeys([cells[0], *[own for own in cells if usual in own.features][:1]])
        ]


class _Prompted(ABC):
    """Proposes the likeliest few of its changes for each of the heaviest violations."""

    def __init__(self, splicer: Splicer) -> None:
        self._splicer = splicer

    def propose(self, verdict: Verdict, violations: Sequence[Violation]) -> Iterator[Rewording]:
        for violation in sorted(violations, key=lambda own: -own.prop.weight)[: thresholds.MOST_VIOLATIONS]:
            ranked = self._rewordings(verdict, violation)[: thresholds.PER_VIOLATION]
            yield from (rewording._replace(violation=violation) for rewording in ranked)

    def _rewordings(self, verdict: Verdict, violation: Violation) -> list[Rewording]:
        return self._splicer.ranked(verdict.tree.tokens, list(self._splices(verdict, violation)))

    @abstractmethod
    def _splices(self, verdict: Verdict, violation: Violation) -> Iterable[_Splice]: ...


class Inflect(_Prompted):
    """Other forms of the words, which the solver chooses together."""

    def __init__(self, splicer: Splicer, readings: Readings) -> None:
        super().__init__(splicer)
        self._readings = readings

    def _rewordings(self, verdict: Verdict, violation: Violation) -> list[Rewording]:
        if violation.prop.type in _ORDERS:
            return []
        tokens, of_words = verdict.tree.tokens, self._splicer.sentences.of_words
        changes, before = list(self._readings.inflections(verdict, violation)), of_words(tokens)
        respelt = [{(place, token.form) for place, token in new.items()} for new in changes]
        least = (new for new, own in zip(changes, respelt, strict=True) if not any(other < own for other in respelt))
        rows = [inflected(tokens, new) for new in least]
        found = [Rewording("inflect", row, of_words([word.token for word in row]) - before) for row in rows]
        return sorted(found + super()._rewordings(verdict, violation), key=lambda rewording: -rewording.gain)

    def _splices(self, verdict: Verdict, violation: Violation) -> Iterator[_Splice]:
        """A condition `with` names the verbs under a child, whose forms are not the solver's to choose."""
        for place in _named_below(verdict, violation):
            for splice in self._splicer.inflections(place, token := verdict.tree.tokens[place]):
                if "Person=" in (new := splice[3][0].token).features and new.upos == token.upos:
                    yield splice


class Reorder(_Prompted):
    """A child that is out of place goes between two others. It passes no punctuation."""

    def _splices(self, verdict: Verdict, violation: Violation) -> Iterator[_Splice]:
        tokens, phrase = verdict.tree.tokens, violation.phrase
        places = phrase.concerned(violation.prop) if violation.prop.type in _ORDERS else []
        for child, edge in product([phrase.node.children[place] for place in places], _edges(violation)):
            start, end = child.start, child.end
            order = (
                [*range(start, end), *range(edge, start)] if edge < start else [*range(end, edge), *range(start, end)]
            )
            if not start <= edge <= end and all(tokens[place].upos != "PUNCT" for place in order):
                yield "move", min(edge, start), max(edge, end), [Word(place, tokens[place]) for place in order]


class Insert(_Prompted):
    """A common word of the relation that is required, or a verb for words that nothing links."""

    def _splices(self, verdict: Verdict, violation: Violation) -> list[_Splice]:
        if violation.prop.type is REQUIREMENT:
            return self._splicer.insertions(labels_of(violation.prop.target), _edges(violation))
        is_verbless = violation.prop.type not in _ORDERS and _has_orphan(verdict, violation)
        return self._splicer.insertions(("root", "cop"), _edges(violation)) if is_verbless else []


class Delete(_Prompted):
    """A single word that is one too many. An exclusion with figures takes away only a double or a particle."""

    def _splices(self, verdict: Verdict, violation: Violation) -> Iterator[_Splice]:
        prop, phrase, tree = violation.prop, violation.phrase, verdict.tree
        if prop.type in (UNIQUENESS, EXCLUSION) and not _has_orphan(verdict, violation):
            for word, place in zip(violation.words, phrase.concerned(prop), strict=False):
                is_spare = prop.type is UNIQUENESS or prop.support is None or is_double(tree.tokens, word)
                if is_spare and phrase.children[place] != HEAD and len(subtree(tree, word)) == 1:
                    yield "delete", word, word + 1, []
            for word in (*violation.words, *_named_below(verdict, violation)):
                if (tree.tokens[word].upos, tree.tokens[word].relation) == ("PART", "mark"):
                    yield "delete", word, word + 1, []


class Likelier:
    """The changes that make the row of words much likelier, for errors that the parser has explained away.

    A sentence that seems to have no verb needs less: a word that might be made one is tried.
    """

    def __init__(self, splicer: Splicer, least_gain: float) -> None:
        self._splicer, self._least_gain = splicer, least_gain

    def propose(self, verdict: Verdict, violations: Sequence[Violation]) -> list[Rewording]:
        if not isinstance(verdict, TypedVerdict):
            return []
        tokens, splicer = verdict.tree.tokens, self._splicer
        splices = [splice for place, token in enumerate(tokens) for splice in splicer.inflections(place, token)]
        later = (splice for splice in splices if splice[1] > 0 and verdict.is_verbless)
        finite = [splice for splice in later if _FINITE in splice[3][0].token.features]
        for place, (one, other) in enumerate(pairwise(tokens)):
            if "PUNCT" not in (one.upos, other.upos):
                words, is_twice = [Word(place + 1, other), Word(place, one)], key_of(one.form) == key_of(other.form)
                splices.append(
                    ("delete", place, place + 2, words[:1]) if is_twice else ("move", place, place + 2, words)
                )
        splices += splicer.insertions(("nsubj", "cop", "root"), range(min(len(tokens), thresholds.LAST_GAP)))
        least = self._least_gain if len(tokens) > thresholds.SHORT else thresholds.LEAST_GAIN_IF_SHORT
        likelier = splicer.ranked(tokens, splices, min(least, thresholds.LEAST_GAIN))
        ranked = [own for own in likelier if own.gain > least or own.kind == "delete"]
        is_scrambled = len(violations) + sum(rewording.kind == "move" for rewording in ranked) > 1
        verbs = splicer.ranked(tokens, finite, thresholds.HOPELESS["insert"])[: thresholds.MOST_VERBS]
        return [*(self._unscrambled(tokens) if is_scrambled else ()), *ranked[: thresholds.MOST_UNPROMPTED], *verbs]

    def _unscrambled(self, tokens: Sequence[Token]) -> Iterator[Rewording]:
        """The order to which moving a word or two at a time leads, if in several moves. A last mark stays last."""
        size, order, steps = len(tokens) - (tokens[-1].upos == "PUNCT"), list(range(len(tokens))), 0
        if 3 * sum(token.upos in ("NUM", "SYM", "X") for token in tokens) > size:
            return  # Figures and symbols have no order to speak of.
        first = best = self._splicer.sentences.of_words(tokens)
        while 2 < size <= thresholds.LONGEST_SCRAMBLED and steps < size:
            orders = [
                [*rest[:to], *order[start:end], *rest[to:]]
                for start in range(size)
                for end in range(start + 1, min(start + 2, size) + 1)
                for rest in [order[:start] + order[end:]]
                for to in range(size - end + start + 1)
                if to != start
            ]
            scores = self._splicer.sentences.of_orders(tokens, orders)
            if scores.max() < best + thresholds.LEAST_STEP:
                break
            order, best, steps = orders[int(scores.argmax())], float(scores.max()), steps + 1
        gain = best - first
        if steps > 1 and gain > thresholds.HOPELESS["reorder"] and gain >= thresholds.SCRAMBLED * len(tokens):
            yield Rewording("reorder", tuple(Word(place, tokens[place]) for place in order), gain)


def _named_below(verdict: Verdict, violation: Violation) -> list[int]:
    """The words under the children of an exclusion that its conditions `with` ask for."""
    prop = violation.prop
    patterns = [end for end in (prop.source, prop.target) if isinstance(end, Pattern) and prop.type is EXCLUSION]
    asked = {pair for pattern in patterns for pairs, negated in pattern.tests if not negated for pair in pairs}
    tokens = enumerate(verdict.tree.tokens)
    return [at for at, own in tokens if (WITH, key_of(own.form)) in asked and (own.head or 0) - 1 in violation.words]


def _edges(violation: Violation) -> list[int]:
    return sorted({edge for child in violation.phrase.node.children for edge in (child.start, child.end)})


def _has_orphan(verdict: Verdict, violation: Violation) -> bool:
    return any(universal(verdict.tree.tokens[word].relation) == ORPHAN for word in violation.words)
