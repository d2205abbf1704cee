"""A repaired sentence in writing, with the typed one's spaces, capitals and clitics."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pgsolver.checking.text.analysers import Morphology
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.rewording import TypedVerdict, Word
from pgsolver.checking.thresholds import SANDHI_ODDS
from pgsolver.sources.morphology.entries import Reading
from pgsolver.trees.dependencies import Token
from pgsolver.trees.spelling import key_of, unvocalised, with_case_of
from pgsolver.trees.surface import Written
from pgsolver.trees.vocalisation import with_vowels_of


class _Typed(NamedTuple):
    """A typed word, with its part of speech, the number of its token, that token, and the space after the word."""

    form: str
    upos: str
    number: int
    token: Written
    after: str


@dataclass(frozen=True)
class Respeller:
    """Writes out reworded sentences."""

    model: CheckerModel
    morphology: Morphology

    def spell(self, verdict: TypedVerdict, words: Sequence[Word]) -> str:
        """The text of a typed sentence, once it has these words."""
        tags = (token.upos for token in verdict.tree.tokens)
        typed = [
            _Typed(form, next(tags), number, token, token.after if rank == len(token.words) else "")
            for number, token in enumerate(verdict.typed.written)
            for rank, form in enumerate(token.words, 1)
        ]
        forms, text, place = self._forms(typed, words), "", 0
        while place < len(words):
            size, spelt = self._token(typed, words[place:], forms[place:])
            place += size
            gap = self._gap(typed, words[place - 1], words[place], spelt) if place < len(words) else None
            is_bound = gap == "" and words[place].token.upos == "PRON" and not _is_as_typed(words[place - 1], typed)
            text += self._bound(spelt) if is_bound else spelt + (gap or "")
        return text

    def _bound(self, spelt: str) -> str:
        endings = self.model.conventions.bound_endings.items()
        return next((spelt.removesuffix(free) + bound for free, bound in endings if spelt.endswith(free)), spelt)

    def _forms(self, typed: Sequence[_Typed], words: Sequence[Word]) -> list[str]:
        is_new = [not _is_as_typed(word, typed) for word in words]
        forms = [
            token.form if new or source is None else typed[source].form
            for (source, token), new in zip(words, is_new, strict=True)
        ]
        for place, (word, following) in enumerate(pairwise(words)):
            if is_new[place] or is_new[place + 1] or not _in_turn(word, following):
                forms[place] = self._before(
                    word.token._replace(form=forms[place]), following.token, is_new[place], typed
                )
        for place, (source, token) in enumerate(words):
            if source == 0 and place and token.lemma.islower():
                forms[place] = forms[place].lower()
            elif source is not None and forms[place] != typed[source].form:
                forms[place] = with_case_of(typed[source].form, forms[place])
            if token.lemma != token.lemma.lower() and key_of(token.lemma) == key_of(forms[place]) and is_new[place]:
                forms[place] = unvocalised(token.lemma)
            if source is not None and forms[place] != typed[source].form:
                forms[place] = with_vowels_of(typed[source].form, forms[place])
        if typed[0].form[:1].isupper():
            forms[0] = with_case_of("Aa", forms[0])
        return forms

    def _before(self, token: Token, following: Token, is_new: bool, typed: Sequence[_Typed]) -> str:
        """The form of a word that goes with the next one, such as "an" or French "l'"."""
        spellings = self.morphology.spellings(Reading.of(token))
        others = [form for form in spellings if form[0].isalpha() and key_of(form) != key_of(token.form)]
        if not others or token.upos == "PUNCT":
            return token.form
        scores = self.model.sentences.before([token, *(token._replace(form=form) for form in others)], following)
        scores[0] += SANDHI_ODDS / (4 if is_new else 1)
        form = [token.form, *others][int(scores.argmax())]
        return form.replace("'", "’") if any("’" in word.form for word in typed) else form

    def _token(self, typed: Sequence[_Typed], words: Sequence[Word], forms: Sequence[str]) -> tuple[int, str]:
        """How many of these words the next token has, and its text."""
        if (first := words[0].source) is not None and (size := len((token := typed[first].token).words)) > 1:
            is_whole = all(own is not None and typed[own].number == typed[first].number for own, _ in words[:size])
            if is_whole and list(map(key_of, forms[:size])) == list(map(key_of, token.words)):
                return size, with_case_of(forms[0], token.text[:1].lower() + token.text[1:])
        pair = words[:2]
        as_typed = [
            word.source is not None and form == typed[word.source].form for word, form in zip(pair, forms, strict=False)
        ]
        is_untouched = len(pair) == 2 and _in_turn(*pair) and all(as_typed)
        fused = len(pair) == 2 and self.morphology.fused(forms[0].lower(), forms[1].lower())
        if fused and not is_untouched and pair[-1].token.upos not in self.model.conventions.never_fused:
            return 2, with_case_of(forms[0], fused)
        return 1, forms[0]

    def _gap(self, typed: Sequence[_Typed], word: Word, following: Word, spelt: str) -> str:
        """The space after a token that was `spelt` so."""
        conventions, old = self.model.conventions, None if word.source is None else typed[word.source]
        if word.token.upos not in conventions.never_elided:
            # A noun ends in an apostrophe for other reasons, as English plurals do.
            if len(spelt) > 1 and spelt[-1] in conventions.apostrophes and word.token.upos not in ("NOUN", "PROPN"):
                return ""
            if old and old.form[-1:] in conventions.apostrophes:
                return " "
        keeps_join = _is_as_typed(following, typed)
        if old and _in_turn(word, following) and (old.after or (keeps_join and _is_as_typed(word, typed))):
            return old.after
        # In Latin script, a clitic that is respelt becomes a word of its own.
        is_enclitic = _is_clitic(typed, following.source, -1) and (keeps_join or not following.token.form.isascii())
        return "" if is_enclitic or _is_clitic(typed, word.source, 1) else " "


def _is_as_typed(word: Word, typed: Sequence[_Typed]) -> bool:
    return word.source is not None and key_of(word.token.form) == key_of(typed[word.source].form)


def _in_turn(word: Word, following: Word) -> bool:
    return word.source is not None and following.source == word.source + 1


def _is_clitic(typed: Sequence[_Typed], source: int | None, side: int) -> bool:
    """Where two words were joined, the join belongs to the clitic: the mark, or else the shorter word."""
    if source is None or not 0 <= source + side < len(typed) or typed[source + min(side, 0)].after:
        return False
    own, other = typed[source], typed[source + side]
    is_whole = len(own.form) > 1 < len(other.form) or own.form.isascii() or other.form.isascii()
    if other.number == own.number and is_whole and key_of("".join(own.token.words)) != key_of(own.token.text):
        return False
    if (own.upos == "PUNCT") != (other.upos == "PUNCT"):
        return own.upos == "PUNCT"
    if marked := [at for at in sorted((source, source + side)) if not unvocalised(typed[at].form).isalnum()]:
        return source == marked[-1]
    return len(unvocalised(own.form)) <= len(unvocalised(other.form))
