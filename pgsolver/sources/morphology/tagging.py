"""Parts of speech, features and lemmas for words, by the shared tagger; and the readings of a form out of context."""

import math
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from pgsolver.sources.arrays import Floats, Indices, section, under
from pgsolver.sources.interface import Parameters, merged
from pgsolver.sources.morphology.entries import Reading, distance
from pgsolver.sources.morphology.lexicon import Lexicon
from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.sources.tagger.features import Features
from pgsolver.sources.tagger.model import Examples, Parts, Tagger, Weights, fit
from pgsolver.sources.transition.word_classes import long_class
from pgsolver.sources.unknown_words import RARE
from pgsolver.trees.dependencies import Token, feature_values
from pgsolver.trees.spelling import fold

_PLAUSIBLE = 0.1  # An unknown form has the readings that are this likely beside the best of their part of speech.
_KIN = (("VERB", "AUX"), ("NOUN", "PROPN"))
_DOUBT = 0.1
_MARKS = ".,;:!?"
_UNLISTED = 0.1
_LEAST_GUESS = 0.01
_SMALLEST = 0.1  # Smaller weights would treble the size of a model and change few tags.


class Tag(NamedTuple):
    upos: str
    xpos: str
    features: str

    @classmethod
    def of(cls, token: Token) -> "Tag":
        return cls(token.upos, token.xpos, token.features)

    @property
    def parts(self) -> list[tuple[str, ...]]:
        return [self, (self.upos,), (self.upos, self.xpos, "", ""), *feature_values(self.features).items()]


class Doubt(NamedTuple):
    """A word under another part of speech, and the log odds of that against the first."""

    place: int
    token: Token
    log_odds: float


class WordTagger:
    """Beside the tagger it may hold a `guesser`: the same model without context, trained on rare words."""

    def __init__(self, parameters: Parameters, lexicon: Lexicon) -> None:
        self.parameters, self.lexicon = parameters, lexicon
        self.tags = [Tag(*tag) for tag in parameters.values["tags"]]
        parts, dictionary = (
            Parts.of(tag.parts for tag in self.tags),
            TagDictionary.from_parameters(parameters, len(self.tags)),
        )
        self.features = Features(dictionary, hint=lexicon.listed_as)
        self._tagger = Tagger(self.features, Weights.unpacked(section("tagger", parameters.arrays), parts.size), parts)
        self._guesser = None
        if stored := section("guesser", parameters.arrays):
            self._guesser = Tagger(
                Features(dictionary, False, lexicon.listed_as), Weights.unpacked(stored, parts.size), parts
            )
        self._classes = np.unique([f"{tag.upos} {tag.xpos}" for tag in self.tags], return_inverse=True)[1]
        self._members = np.eye(self._classes.max() + 1)[self._classes]
        # A checker asks about a batch of sentences, and their few rewordings, several times over.
        self._probabilities, self.is_of = lru_cache(256)(self._in_context), cache(self._is_of)
        self._allowed = lru_cache(1 << 14)(self._find_allowed)
        self.readings, self.readings_as = lru_cache(1 << 16)(self._readings), lru_cache(1 << 16)(self._readings_as)

    @classmethod
    def train(
        cls,
        sentences: Sequence[Sequence[Token]],
        lexicon: Lexicon,
        seed: int,
        extra: Sequence[Sequence[Token]] = (),
        quick: bool = False,
    ) -> Self:
        """The `extra` sentences teach the tagger, but do not count in its dictionary.

        A `quick` one, which only tags text for a parser to train on, learns more briefly and has no guesser.
        """
        tokens = [*chain.from_iterable(sentences)]
        tags = sorted({Tag.of(token) for token in chain(tokens, *extra)})
        numbers, parts = {tag: number for number, tag in enumerate(tags)}, Parts.of(tag.parts for tag in tags)
        # The dictionary knows only a word's long classes, each by its first tag, or it would be too sparse.
        first = {long_class(*tag): number for tag, number in reversed(numbers.items())}
        classes = np.array([first[long_class(*Tag.of(token))] for token in tokens], np.int32)
        dictionary = TagDictionary.of_sentences([_forms(tokens)], classes, len(tags))

        def trained(examples: Sequence[Sequence[Token]], context: bool) -> Examples:
            gold: Indices = np.array([numbers[Tag.of(token)] for each in examples for token in each], np.int32)
            return Examples.of(list(map(_forms, examples)), gold, Features(dictionary, context, lexicon.listed_as))

        arrays = under(
            "tagger", fit(trained([*sentences, *extra], True), parts, seed, 3 if quick else 5, _SMALLEST).packed()
        )
        if not quick:
            frequencies = dictionary.frequencies[dictionary.numbered(_forms(tokens))]
            rare = [token for token, count in zip(tokens, frequencies, strict=True) if count <= RARE] or tokens
            unknown = trained([rare], False)._replace(frequencies=np.zeros(len(rare)))
            arrays |= under("guesser", fit(unknown, parts, seed, 4, _SMALLEST).packed())
        return cls(merged(dictionary.parameters(), Parameters({"tags": list(map(list, tags))}, arrays)), lexicon)

    def probabilities(self, words: Sequence[str]) -> Floats:
        """Shape (words, tags)."""
        return self._probabilities(tuple(map(fold, words)))

    def _in_context(self, words: Sequence[str]) -> Floats:
        probabilities = self._tagger.probabilities(words)
        for place, word in enumerate(words):
            if (allowed := self._allowed(word)) is not None:
                probabilities[place] *= allowed / (probabilities[place] @ allowed)
        return probabilities

    def _find_allowed(self, word: str) -> Floats | None:
        """A listed word seldom has a part of speech that neither the list nor the treebank gives it."""
        entries = self.lexicon.entries(word)
        if not entries and not word.strip(_MARKS) and self.is_of("PUNCT").any():  # A small treebank lacks some marks.
            return np.where(self.is_of("PUNCT"), 1, _UNLISTED**4)
        if not word.islower() or not any(each.listed for each in entries.values()):
            return None
        kinds = {reading.upos for reading in entries}
        return np.where(np.any([self.is_of(upos) for upos in kinds], axis=0), 1, _UNLISTED)

    def _is_of(self, upos: str) -> Floats:
        """Which tags have this part of speech."""
        return np.array([tag.upos == upos for tag in self.tags], np.float64)

    def tag(self, tokens: Sequence[Token]) -> tuple[Token, ...]:
        """Each word's likeliest part of speech, with its likeliest features and its lemma. A tagged word stays."""
        return self.tag_with_doubts(tokens)[0]

    def tag_with_doubts(self, tokens: Sequence[Token]) -> tuple[tuple[Token, ...], list[Doubt]]:
        """Also the second choices that are not far behind, the closest first."""
        probabilities = self.probabilities([token.form for token in tokens])
        by_class = probabilities @ self._members
        ranked = np.argsort(-by_class, axis=1)[:, :2]
        first, second = (
            (probabilities * (self._classes == ranked[:, [rank]])).argmax(axis=1).tolist() for rank in (0, -1)
        )
        odds = by_class[np.arange(len(tokens)), ranked[:, -1]] / by_class.max(axis=1)
        tagged, doubts = list(tokens), []
        for place, token in enumerate(tokens):
            if token.upos == token.xpos == "_":
                tagged[place] = self.tagged(token, self.tags[first[place]])
                if odds[place] > _DOUBT and second[place] != first[place]:
                    doubts.append(Doubt(place, self.tagged(token, self.tags[second[place]]), math.log(odds[place])))
        return tuple(tagged), sorted(doubts, key=lambda doubt: -doubt.log_odds)

    def tagged(self, token: Token, tag: Tag) -> Token:
        lemma = self.lexicon.lemma(token.form, tag.upos, Reading.of(Token("", features=tag.features)).features)
        lemma = unicodedata.normalize("NFC", lemma)  # CoNLL-U requires it.
        return token._replace(lemma=lemma, upos=tag.upos, xpos=tag.xpos, features=tag.features)

    def tagged_as(self, form: str, reading: Reading) -> Token:
        """With the model's nearest tag to the reading."""
        own = [tag for tag in self.tags if tag.upos == reading.upos]
        tag = min(own, key=lambda tag: distance(tag.features, reading.features), default=None)
        return self.tagged(Token(form), tag) if tag else Token(form)

    def _readings(self, form: str) -> tuple[Reading, ...]:
        """All that the form may be, whatever its context, the likeliest first. They are guessed if it is unknown."""
        found = list(self.lexicon.entries(form)) or self.guesses(form)
        extended = [each for reading in found for each in self.lexicon.extended(form, reading)]
        return tuple(dict.fromkeys(found + extended))

    def _readings_as(self, form: str, upos: str) -> tuple[Reading, ...]:
        """The readings of the form as that part of speech, or as one that is not told from it by form."""
        kin = next((kinds for kinds in _KIN if upos in kinds), (upos,))
        found = [reading for reading in self.lexicon.entries(form) if reading.upos in kin]
        if all(reading.upos != upos for reading in found) and (upos == "PROPN" or not found):
            found += self.guesses(form, upos)
        return tuple(
            dict.fromkeys(found + [each for reading in found for each in self.lexicon.extended(form, reading)])
        )

    def guesses(self, form: str, upos: str | None = None) -> list[Reading]:
        """The readings that a form's affixes suggest; with `upos`, only those of that part of speech."""
        if self._guesser is None:
            return []
        probabilities = self._guesser.probabilities([fold(form)])[0]
        best: dict[str, float] = {}
        found: list[Reading] = []
        for number in np.argsort(-probabilities).tolist():
            tag, probability = self.tags[number], probabilities[number]
            wanted = probability >= _LEAST_GUESS or not found if upos is None else tag.upos == upos
            if wanted and probability >= _PLAUSIBLE * best.setdefault(tag.upos, probability):
                found.append(Reading.of(self.tagged(Token(form), tag)))
        return list(dict.fromkeys(found))


def _forms(tokens: Sequence[Token]) -> list[str]:
    return [fold(token.form) for token in tokens]
