"""What checking asks of a parser and of a morphology, and the morphology that a trained model has."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from pgsolver.checking.text.model import Conventions
from pgsolver.checking.thresholds import RARE_READING, SLIP, WELL_KNOWN
from pgsolver.sources.interface import ArcLimits, ScoredTree
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.morphology.entries import Reading
from pgsolver.sources.morphology.lexicon import Inflection
from pgsolver.trees.arcs import ArcCandidates
from pgsolver.trees.dependencies import DependencyTree, Token
from pgsolver.trees.surface import Written


class Parser(Protocol):
    """A dependency parser that keeps a writer's error in the tree."""

    def parse_all(self, sentences: Sequence[DependencyTree], count: int) -> list[list[ScoredTree]]:
        """Up to `count` trees of each sentence, the best first. It tags the words that have no tag."""


@runtime_checkable
class NeuralParser(Parser, Protocol):
    """A parser on a pretrained encoder. If that `has_masked_model`, it can also judge a wording."""

    @property
    def has_masked_model(self) -> bool: ...

    def arcs(self, sentence: DependencyTree, limits: ArcLimits) -> ArcCandidates:
        """The likely arcs, with their probabilities."""

    def tag_probabilities(self, sentence: DependencyTree) -> Sequence[float]:
        """That of each word's part of speech."""

    def gains(self, pairs: Sequence[tuple[str, str]]) -> list[float]:
        """How much likelier each second text is than the first, in log probability."""


class Morphology(Protocol):
    """The words of a language."""

    def fused(self, first: str, second: str) -> str | None:
        """The token that two words are written as, such as French "du", if they have one."""

    def segment(self, text: str) -> list[Written]:
        """The tokens of raw text."""

    def known(self, form: str) -> Sequence[Reading]:
        """The readings of a form that were seen or listed, the commonest first."""

    def readings(self, form: str, upos: str) -> Sequence[Reading]:
        """All that a form could be as a part of speech, guessed if need be."""

    def credible(self, form: str, upos: str) -> Sequence[Reading]:
        """Those of its readings that may excuse a violation."""

    def inflections(self, form: str, reading: Reading) -> Sequence[Inflection]:
        """The word's other forms, the nearest first."""

    def spellings(self, reading: Reading) -> Sequence[str]:
        """The forms that have a reading, such as "a" and "an"."""

    def frequency(self, form: str) -> float:
        """How common a form is, in no particular unit."""

    def tagged(self, form: str, reading: Reading) -> Token:
        """A word with the tags that the parser expects for a reading."""

    def tag_probability(self, forms: Sequence[str], place: int, upos: str) -> float:
        """That of one word's part of speech, in its sentence."""


class TrainedMorphology:
    """The `Morphology` of the lexicon, the tagger and the segmenter that are trained with a parser."""

    def __init__(self, analyser: Analyser, conventions: Conventions) -> None:
        self._lexicon, self._tagger, self._read_as = analyser.lexicon, analyser.tagger, conventions.read_as
        self._participles = conventions.participles
        self._segment = analyser.segmenter.segment
        self.readings, self.tagged = self._tagger.readings_as, self._tagger.tagged_as
        self.inflections = self._lexicon.inflections
        longest_first = sorted(analyser.segmenter.expansions.items(), key=lambda item: -len(item[0]))
        self._fusions = {words: token for token, words in longest_first}

    def segment(self, text: str) -> list[Written]:
        """A listed form is not cut into its own lemma and a clitic, as "doctors" would be for "doctor's"."""
        return [
            token._replace(words=(token.text,)) if self._is_inflected(token) else token for token in self._segment(text)
        ]

    def _is_inflected(self, token: Written) -> bool:
        entries = self._lexicon.entries(token.text).items() if len(token.words) == 2 else ()
        return any(
            entry.listed and reading.upos == "NOUN" and reading.lemma == token.words[0].lower()
            for reading, entry in entries
        )

    def fused(self, first: str, second: str) -> str | None:
        return self._fusions.get((first, second))

    def spellings(self, reading: Reading) -> Sequence[str]:
        return self._lexicon.spell(reading)

    def known(self, form: str) -> Sequence[Reading]:
        return list(self._lexicon.entries(form))

    def frequency(self, form: str) -> float:
        return sum(entry.times for entry in self._lexicon.entries(form).values()) + self._lexicon.frequency(form)

    def tag_probability(self, forms: Sequence[str], place: int, upos: str) -> float:
        return float(self._tagger.probabilities(forms)[place] @ self._tagger.is_of(upos))

    def credible(self, form: str, upos: str) -> Sequence[Reading]:
        """A common noun is not excused by a name spelt like it, nor by a reading that it hardly ever has."""
        seen = {
            reading: entry for reading, entry in self._lexicon.entries(form).items() if reading.upos == upos == "NOUN"
        }
        total, is_listed = sum(entry.times for entry in seen.values()), any(entry.listed for entry in seen.values())
        # A word list makes a lemma of many a plural, such as "letters".
        lemmas = {reading.lemma for reading, entry in seen.items() if entry.times or total < WELL_KNOWN}
        usual = [
            reading
            for reading, (times, listed) in seen.items()
            if (times + 1 > RARE_READING * total if listed or not is_listed else times > SLIP * total)
            and reading.lemma in lemmas
        ]
        alike = (other for reading in usual for other in self._lexicon.extended(form, reading))
        found = [*usual, *(other for other in alike if other == self._canonical(other))]
        found = found or list(self.readings(form, upos))
        if upos == "PROPN" and form.istitle():
            # A capital makes a name of any noun that begins a sentence.
            nouns = self.readings(form.lower(), "NOUN")
            found += [own._replace(upos=upos) for own in nouns if own.upos in {of.upos for of in self.known(own.lemma)}]
        past = [reading for reading in found if upos == "VERB" and "Tense=Past" in reading.features][:1]
        for ending, features in self._participles.items():
            found += [reading._replace(features=features) for reading in past if form.endswith(ending)]
        if not form.isalpha():
            # A contraction is too rare to have been seen in all the cells of its full form.
            full = [word for reading in found for word in self.spellings(reading)[:1] if word.isalpha()]
            found += [reading for word in full for reading in self.readings(word, upos)]
        return list(map(self._canonical, dict.fromkeys(found)))

    def _canonical(self, reading: Reading) -> Reading:
        return reading._replace(features="|".join(self._read_as.get(own, own) for own in reading.features.split("|")))
