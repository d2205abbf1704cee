"""A typed sentence, and the changes to its words that may repair it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from pgsolver.checking.pipeline import Candidate
from pgsolver.checking.violations import Verdict, Violation
from pgsolver.formats.prose.passage import Passage
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values
from pgsolver.trees.rewording import doubled, reordered, replaced, with_word, without
from pgsolver.trees.spelling import COMBINING, key_of
from pgsolver.trees.surface import Written, text_of
from pgsolver.trees.whole_words import STOPS, hides_its_form

Kind = Literal["inflect", "move", "delete", "insert", "reorder"]
WHOLE_WORD = re.compile(rf"[\w{COMBINING}]+(?:['’][\w{COMBINING}]+)*")


@dataclass(frozen=True, eq=False)
class TypedSentence:
    """The tokens of one sentence, which begins at `start` in its passage."""

    written: Sequence[Written]
    passage: Passage
    start: int

    @property
    def text(self) -> str:
        """As it was typed."""
        return text_of(self.written)

    @property
    def forms(self) -> list[str]:
        """Its words, of which one token may hold several."""
        return [word for token in self.written for word in token.words]

    @cached_property
    def extents(self) -> list[tuple[int, int]]:
        """Where in the passage each word's token begins and ends."""
        starts = accumulate((len(token.text + token.after) for token in self.written), initial=self.start)
        pairs = zip(starts, self.written, strict=False)
        return [(start, start + len(token.text)) for start, token in pairs for _ in token.words]

    @cached_property
    def opaque(self) -> frozenset[int]:
        """The words that are not to be judged or changed: code, formulas, addresses and inclusive forms."""
        passage, extents = self.passage, enumerate(self.extents)
        return frozenset(
            word
            for word, (start, end) in extents
            if passage.is_opaque(start, end) or hides_its_form(passage.text[start:end])
        )

    @cached_property
    def is_fragment(self) -> bool:
        """Whether it is a heading, a cell, an item or the like, which need not be a clause."""
        is_open = self.text[:1].islower() or self.text.rstrip("\"'”’»)] ")[-1:] not in STOPS
        return is_open and self.passage.origin.is_marked_up

    def whole_word(self, word: int) -> str:
        """The word as typed, with any clitics: "can't" and not "ca"."""
        (start, end), text = self.extents[word], self.passage.text
        around = (
            found for found in WHOLE_WORD.finditer(text, self.start, self.extents[-1][1]) if found.start() <= start
        )
        whole = next((found[0] for found in around if end <= found.end()), None)
        return whole or text[start:end]

    def position(self, word: int) -> tuple[int, int]:
        """The line and the column of a word's token in its file."""
        return self.passage.position(self.passage.extent(self.extents[word][0])[0])


@dataclass(eq=False)
class TypedVerdict(Verdict):
    """The verdict on a typed sentence. `first` is the parser's own tree.

    If that `is_verbless` and a word was then read as a verb, the sentence `is_reread`. `tried` has its rewordings.
    """

    typed: TypedSentence
    first: DependencyTree
    is_verbless: bool
    is_reread: bool
    tried: set[tuple[str, ...]] = field(default_factory=set)

    @cached_property
    def violated(self) -> set[tuple[object, ...]]:
        """The identities of its violations."""
        return {violation.identity() for violation in self.violations}

    def is_mistagged(self, word: int) -> bool:
        """Whether it is taken for a preposition although it is joined to the end of a verb, as only a pronoun is."""
        tags = [token.upos for token in self.tree.tokens[max(word - 1, 0) : word + 1]]
        return tags == ["VERB", "ADP"] and self.typed.extents[word - 1] == self.typed.extents[word]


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
        """Its words, whatever their capitals and spelling variants."""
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
                tree = _restored(tree, place, token)
            elif key_of(token.form) != key_of((own := tree.tokens[place]).form):
                tree = replaced(tree, place, token if token.upos == own.upos else own._replace(form=token.form))
        pairs = zip(tree.tokens, typed.tokens, strict=True)
        return DependencyTree(tuple(own._replace(form=token.form) for own, token in pairs))


@dataclass(eq=False)
class TextRepair(Candidate[TypedVerdict, Rewording]):
    """A rewording that mends a `violation`. `repaired` is the verdict on the sentence that it gives.

    `undone` is the verdict on the typed words under that sentence's tree. So many violations are `mended`, and so many
    new ones are `spoilt`. Once it is selected, it has the whole corrected sentence as `text`.
    """

    violation: Violation
    repaired: Verdict
    undone: Verdict
    mended: int
    spoilt: int
    text: str = ""
    escape: float = -math.inf  # These are the log odds of the best parse without the violation, if one was sought.
    is_misread: bool = False  # With another part of speech for one of its words, the sentence is sound as typed.

    @cached_property
    def changed(self) -> list[int]:
        """The places of the typed words that it changes."""
        return self.change.changed(self.verdict.tree.tokens)

    @property
    def concerned(self) -> list[int]:
        """The places of the typed words that it changes, or that its violation is about."""
        return sorted({*self.violation.words, *self.changed})

    @cached_property
    def side_effects(self) -> set[str]:
        """The features that it changes although its violation is not about them."""
        places = self.changed if self.change.kind == "inflect" else ()
        pairs = (
            [feature_values(own.tree.tokens[at].features) for own in (self.undone, self.repaired)] for at in places
        )
        changed = {name.lower() for old, new in pairs for name in old if new.get(name, old[name]) != old[name]}
        return changed.difference(self.violation.features)

    @property
    def undoubles(self) -> bool:
        """Whether it takes away a word that was typed twice."""
        return self.change.kind == "delete" and any(is_double(self.undone.tree.tokens, at) for at in self.changed)

    @property
    def is_retagged(self) -> bool:
        """Whether any of those has another part of speech in the repaired sentence."""
        return any(self.verdict.tree.tokens[at].upos != self.undone.tree.tokens[at].upos for at in self.concerned)

    @property
    def is_in_parse(self) -> bool:
        """Whether the parser's own tree of the typed sentence has the violation."""
        return self.violation.identity() in self.verdict.violated


def inflected(tokens: Sequence[Token], changed: Mapping[int, Token]) -> tuple[Word, ...]:
    """The words of a sentence, with other tokens at some places."""
    return tuple(Word(place, changed.get(place, token)) for place, token in enumerate(tokens))


def together(repairs: Sequence[TextRepair]) -> list[Word]:
    """The words with several repairs made, from the last to the first. One that overlaps a later one is left out."""
    original, splices = inflected(repairs[0].verdict.tree.tokens, {}), []
    for repair in repairs:
        new, start, end = repair.change.words, 0, len(original)
        while new and start < end and new[0] == original[start]:
            new, start = new[1:], start + 1
        while new and start < end and new[-1] == original[end - 1]:
            new, end = new[:-1], end - 1
        splices.append((start, end, new))
    words, free = list(original), len(original)
    for start, end, new in sorted(splices, key=lambda splice: -splice[0]):
        if end <= free:
            words[start:end], free = new, start
    return words


def is_double(tokens: Sequence[Token], place: int) -> bool:
    """Whether a word is the same as one beside it."""
    beside = (*tokens[:place][-1:], *tokens[place + 1 : place + 2])
    return any(key_of(token.form) == key_of(tokens[place].form) for token in beside)


def _restored(tree: DependencyTree, place: int, token: Token) -> DependencyTree:
    if place < len(tree.tokens) and key_of(tree.tokens[place].form) == key_of(token.form):
        return doubled(tree, place)
    head = token.head or 1
    return with_word(tree, place, token._replace(head=min(head - (head > place), len(tree.tokens))))
