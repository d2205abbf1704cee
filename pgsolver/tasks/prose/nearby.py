"""Sentences near a typed one: with a word inflected, moved, dropped or added."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from pgsolver.grammar.patterns import WITH, Pattern, labels_of
from pgsolver.grammar.properties import ADJACENCY, EXCLUSION, LINEARITY, REQUIREMENT, UNIQUENESS
from pgsolver.sources.morphology.entries import Reading
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.tasks.prose.knowledge import Knowledge
from pgsolver.tasks.prose.verdicts import Verdict, Verdicts, Violation
from pgsolver.trees.dependencies import HEAD, DependencyTree, Token, universal
from pgsolver.trees.rewording import ORPHAN, doubled, reordered, replaced, subtree, with_word, without
from pgsolver.trees.spelling import key_of

Kind = Literal["inflect", "move", "delete", "insert", "reorder"]

_MOST_FORMS = 4
_PER_VIOLATION = 3
_LONGEST_REORDERED = 16
# An unprompted rewording must make the words this much likelier. A short sentence is cheap, and gets more tries.
_LEAST_GAIN, _LEAST_GAIN_IF_SHORT, _SHORT = 3.0, 1.0, 10
_LAST_GAP = 15  # A word that is missing further on is left for a violated property to show.
_LEAST_STEP = 1.0  # A reordering goes on while a move gains this much.


class Word(NamedTuple):
    """`source` is the word's place in the typed sentence, or None if it is new."""

    source: int | None
    token: Token


class Rewording(NamedTuple):
    """`gain` is in log probability, under the typed sentence's tags. A `violation` may have prompted it."""

    kind: Kind
    words: tuple[Word, ...]
    gain: float = 0.0
    violation: Violation | None = None

    @property
    def forms(self) -> tuple[str, ...]:
        return tuple(key_of(word.token.form) for word in self.words)

    def changed(self, typed: Sequence[Token]) -> list[int]:
        """The places in the typed sentence of the words that change; for an insertion, of its neighbours."""
        if self.kind == "inflect":
            return [place for place, word in enumerate(self.words) if word.token.form != typed[place].form]
        sources = [word.source for word in self.words]
        if self.kind == "insert":
            return [place for place in (sources.index(None) - 1, sources.index(None)) if 0 <= place < len(typed)]
        if self.kind == "delete":
            return [place for place in range(len(typed)) if place not in sources]
        return [place for place, source in enumerate(sources) if source != place]

    def undone(self, parsed: DependencyTree, typed: DependencyTree) -> DependencyTree:
        """The typed words under the tree of the reworded ones, so that no parser can explain the error away."""
        sources = [word.source for word in self.words if word.source is not None]
        tree = without(parsed, [place for place, word in enumerate(self.words) if word.source is None])
        tree = reordered(tree, sorted(range(len(sources)), key=sources.__getitem__))
        for place, token in enumerate(typed.tokens):
            if place not in sources:
                tree = _restored(tree, place, typed)
            elif key_of(token.form) != key_of(tree.tokens[place].form):
                own = tree.tokens[place]
                tree = replaced(tree, place, token if token.upos == own.upos else own._replace(form=token.form))
        return DependencyTree(
            tuple(each._replace(form=token.form) for each, token in zip(tree.tokens, typed.tokens, strict=True))
        )


def _restored(tree: DependencyTree, place: int, typed: DependencyTree) -> DependencyTree:
    token = typed.tokens[place]
    if place < len(tree.tokens) and key_of(tree.tokens[place].form) == key_of(token.form):
        return doubled(tree, place)
    head = token.head or 1
    return with_word(tree, place, token._replace(head=min(head - (head > place), len(tree.tokens))))


_Change = tuple[Kind, int, int, Sequence[Word]]  # The words from a start to an end give way to others.


class Nearby:
    def __init__(self, knowledge: Knowledge, tagger: WordTagger, verdicts: Verdicts) -> None:
        self._sentences, self._fillers = knowledge.sentences, knowledge.fillers
        self._tagger, self._verdicts = tagger, verdicts
        self._other_forms = lru_cache(1 << 16)(self._find_other_forms)

    def likelier(self, tokens: Sequence[Token]) -> list[Rewording]:
        """The single changes that make the row of words likelier, best first. The grammar has no part in this."""
        changes: list[_Change] = [
            ("inflect", place, place + 1, [Word(place, other)])
            for place, token in enumerate(tokens)
            for other in self._other_forms(token.form, Reading.of(token))
        ]
        for place, (one, other) in enumerate(pairwise(tokens)):
            if "PUNCT" not in (one.upos, other.upos):
                is_twice = key_of(one.form) == key_of(other.form)
                words = [Word(place + 1, other), Word(place, one)]
                changes.append(
                    ("delete", place, place + 2, words[:1]) if is_twice else ("move", place, place + 2, words)
                )
        changes += self._insertions(("nsubj", "cop", "root"), range(min(len(tokens), _LAST_GAP)))
        return self._weighed(tokens, changes, least=_LEAST_GAIN if len(tokens) > _SHORT else _LEAST_GAIN_IF_SHORT)

    def _find_other_forms(self, form: str, tagged: Reading) -> list[Token]:
        """Also those of the form's other parts of speech, since a tagger may hide an error by choosing one."""
        lexicon = self._tagger.lexicon
        readings = {each.upos: each for each in (*reversed(list(lexicon.entries(form))), tagged)}
        return [
            Token(other, reading.lemma, reading.upos, features=cell.features)
            for reading in readings.values()
            if form.isalpha()
            for other, cells, _ in lexicon.inflections(form, reading)[:_MOST_FORMS]
            for cell in dict.fromkeys([cells[0], *[each for each in cells if "Person=3" in each.features][:1]])
        ]

    def mending(self, verdict: Verdict, violation: Violation) -> list[Rewording]:
        """The likeliest few changes of the kinds that can mend this type of property."""
        tokens, found = verdict.tree.tokens, []
        if violation.prop.type not in (LINEARITY, ADJACENCY):
            before = self._sentences.of_words(tokens)
            for changed in self._verdicts.inflections(verdict, violation):
                words = tuple(Word(place, changed.get(place, token)) for place, token in enumerate(tokens))
                found.append(
                    Rewording("inflect", words, self._sentences.of_words([word.token for word in words]) - before)
                )
            found += self._inflections_below(tokens, violation)
        others = self._weighed(tokens, list(self._rearrangements(verdict.tree, violation)))
        ranked = sorted(found, key=lambda each: -each.gain)[:_PER_VIOLATION] + others[:_PER_VIOLATION]
        return [each._replace(violation=violation) for each in ranked]

    def _inflections_below(self, tokens: Sequence[Token], violation: Violation) -> list[Rewording]:
        """A condition `with` names the words under a child, whose forms are not the solver's to choose."""
        patterns = (each for each in (violation.prop.source, violation.prop.target) if isinstance(each, Pattern))
        asked = (
            each for pattern in patterns for each in pattern.conditions if each.feature == WITH and not each.negated
        )
        named = {value for each in asked for _, value in each.pairs} if violation.prop.type is EXCLUSION else set()
        changes: list[_Change] = [
            ("inflect", place, place + 1, [Word(place, other)])
            for place, token in enumerate(tokens)
            if key_of(token.form) in named and (token.head or 0) - 1 in violation.words
            for other in self._other_forms(token.form, Reading.of(token))
            if "Person=" in other.features and other.upos == token.upos
        ]
        return self._weighed(tokens, changes)

    def _rearrangements(self, tree: DependencyTree, violation: Violation) -> Iterator[_Change]:
        prop, phrase, tokens = violation.prop, violation.phrase, tree.tokens
        spans = [(child.start, child.end) for child in phrase.node.children]
        edges = sorted({edge for span in spans for edge in span})
        concerned = phrase.concerned(prop)
        if prop.type in (LINEARITY, ADJACENCY):
            for start, end in (spans[place] for place in concerned):
                for edge in edges:
                    order = (
                        [*range(start, end), *range(edge, start)]
                        if edge < start
                        else [*range(end, edge), *range(start, end)]
                    )
                    if not start <= edge <= end and all(tokens[place].upos != "PUNCT" for place in order):
                        yield "move", min(edge, start), max(edge, end), [Word(place, tokens[place]) for place in order]
        elif prop.type is REQUIREMENT:
            yield from self._insertions(labels_of(prop.target), edges)
        elif any(universal(tokens[word].relation) == ORPHAN for word in violation.words):
            yield from self._insertions(("root", "cop"), edges)
        elif prop.type in (UNIQUENESS, EXCLUSION):
            for word, place in zip(violation.words, concerned, strict=False):
                if (
                    phrase.children[place] != HEAD
                    and len(subtree(tree, word)) == 1
                    and (prop.type is UNIQUENESS or prop.support is None or is_double(tokens, word))
                ):
                    yield "delete", word, word + 1, []

    def _insertions(self, relations: Iterable[str], places: Iterable[int]) -> list[_Change]:
        words = list(
            {
                key_of(token.form): Word(None, token) for name in relations for token in self._fillers.get(name, ())
            }.values()
        )
        return [("insert", place, place, [word]) for place in places for word in words]

    def _weighed(
        self, tokens: Sequence[Token], changes: Sequence[_Change], least: float = -float("inf")
    ) -> list[Rewording]:
        if not changes:
            return []
        numbers = {token: place for place, token in enumerate(tokens)}
        pool = list(tokens)
        for token in (word.token for *_, words in changes for word in words):
            if token not in numbers:
                numbers[token] = len(pool)
                pool.append(token)
        gains = self._sentences.gains(
            pool,
            len(tokens),
            [(start, end, [numbers[word.token] for word in words]) for _, start, end, words in changes],
        )
        typed = [Word(*each) for each in enumerate(tokens)]
        ranked = sorted(
            (pair for pair in zip(gains.tolist(), changes, strict=True) if pair[0] > least), key=lambda pair: -pair[0]
        )
        return [
            Rewording(kind, (*typed[:start], *words, *typed[end:]), gain)
            for gain, (kind, start, end, words) in ranked[:20]
        ]

    def reordering(self, tokens: Sequence[Token]) -> list[Rewording]:
        """The order that moving one word at a time leads to, if that takes several moves. A last mark stays last."""
        size, order, steps = len(tokens) - (tokens[-1].upos == "PUNCT"), list(range(len(tokens))), 0
        if 3 * sum(token.upos in ("NUM", "SYM", "X") for token in tokens) > size:
            return []  # Figures and symbols have no order to speak of.
        first = best = self._sentences.of_words(tokens)
        while 2 < size <= _LONGEST_REORDERED and steps < size:
            orders = [
                _moved(order, start, end, to)
                for start in range(size)
                for end in range(start + 1, min(start + 2, size) + 1)
                for to in range(size - end + start + 1)
                if to != start
            ]
            scores = self._sentences.of_orders(tokens, orders)
            if scores.max() < best + _LEAST_STEP:
                break
            order, best, steps = orders[int(scores.argmax())], float(scores.max()), steps + 1
        return (
            [Rewording("reorder", tuple(Word(place, tokens[place]) for place in order), best - first)]
            if steps > 1
            else []
        )


def _moved(order: list[int], start: int, end: int, to: int) -> list[int]:
    rest = order[:start] + order[end:]
    return rest[:to] + order[start:end] + rest[to:]


def is_double(tokens: Sequence[Token], place: int) -> bool:
    beside = (*tokens[:place][-1:], *tokens[place + 1 : place + 2])
    return any(key_of(each.form) == key_of(tokens[place].form) for each in beside)
