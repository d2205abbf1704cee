"""A repaired sentence in writing, with the typed one's spaces, capitals and clitics."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from pgsolver.plausibility.sentences.model import SentenceModel
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.morphology.entries import Reading
from pgsolver.tasks.prose.nearby import Word
from pgsolver.trees.dependencies import Token
from pgsolver.trees.spelling import key_of, unvocalised, with_case_of
from pgsolver.trees.surface import Written

_APOSTROPHES = ("'", "’")
_SANDHI_ODDS = 2.0  # A word beside a change is respelt only if that is this much likelier, in log odds.


class _Typed(NamedTuple):
    """A typed word, with the number of its token and the space after it."""

    form: str
    token: int
    after: str


class Respeller:
    def __init__(self, analyser: Analyser, sentences: SentenceModel) -> None:
        self._lexicon, self._sentences = analyser.lexicon, sentences
        expansions = analyser.segmenter.expansions.items()
        self._fused: Mapping[tuple[str, ...], str] = {
            words: token for token, words in sorted(expansions, key=lambda each: -len(each[0]))
        }

    def spell(self, written: Sequence[Written], tokens: Sequence[Token], words: Sequence[Word]) -> str:
        """`tokens` are the typed words as they were parsed, and `words` are the repaired sentence's."""
        typed = [
            _Typed(form, number, token.after if rank == len(token.words) else "")
            for number, token in enumerate(written)
            for rank, form in enumerate(token.words, 1)
        ]
        forms = self._forms(typed, words)
        text, place = "", 0
        while place < len(words):
            size, spelt = self._token(written, typed, words, forms, place)
            text, place = text + spelt, place + size
            if place < len(words):
                text += _gap(written, typed, tokens, words[place - 1], words[place], spelt)
        return text

    def _forms(self, typed: Sequence[_Typed], words: Sequence[Word]) -> list[str]:
        is_new = [source is None or key_of(token.form) != key_of(typed[source].form) for source, token in words]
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
            if not token.lemma.islower() and key_of(token.lemma) == key_of(forms[place]) and is_new[place]:
                forms[place] = unvocalised(token.lemma)
        if typed[0].form[:1].isupper():
            forms[0] = with_case_of("Aa", forms[0])
        return forms

    def _before(self, token: Token, following: Token, is_new: bool, typed: Sequence[_Typed]) -> str:
        """The form of a word that goes with the next one, such as "an" or French "l'"."""
        others = [
            form
            for form in self._lexicon.spell(Reading.of(token))
            if form[0].isalpha() and key_of(form) != key_of(token.form)
        ]
        if not others or token.upos == "PUNCT":
            return token.form
        scores = self._sentences.before([token, *(token._replace(form=form) for form in others)], following)
        scores[0] += _SANDHI_ODDS / (4 if is_new else 1)
        form = [token.form, *others][int(scores.argmax())]
        return form.replace("'", "’") if any("’" in each.form for each in typed) else form

    def _token(
        self,
        written: Sequence[Written],
        typed: Sequence[_Typed],
        words: Sequence[Word],
        forms: Sequence[str],
        place: int,
    ) -> tuple[int, str]:
        """How many words the token at this place has, and its text."""
        source = words[place].source
        if source is not None and len((token := written[typed[source].token]).words) > 1:
            own = words[place : place + len(token.words)]
            is_whole = len(own) == len(token.words) and all(
                word.source is not None and typed[word.source].token == typed[source].token for word in own
            )
            if is_whole and list(map(key_of, forms[place : place + len(own)])) == list(map(key_of, token.words)):
                return len(own), with_case_of(forms[place], token.text[:1].lower() + token.text[1:])
        pair = words[place : place + 2]
        is_untouched = (
            len(pair) == 2
            and _in_turn(*pair)
            and all(
                word.source is not None and form == typed[word.source].form
                for word, form in zip(pair, forms[place:], strict=False)
            )
        )
        fused = self._fused.get(tuple(form.lower() for form in forms[place : place + 2]))
        if fused and not is_untouched and pair[-1].token.upos != "PRON":
            return 2, with_case_of(forms[place], fused)
        return 1, forms[place]


def _in_turn(word: Word, following: Word) -> bool:
    return word.source is not None and following.source == word.source + 1


def _gap(
    written: Sequence[Written],
    typed: Sequence[_Typed],
    tokens: Sequence[Token],
    word: Word,
    following: Word,
    spelt: str,
) -> str:
    """Where two words were joined, the join belongs to the clitic: the mark, or else the shorter word."""

    def is_clitic(source: int | None, side: int) -> bool:
        if source is None or not 0 <= source + side < len(typed) or typed[source + min(side, 0)].after:
            return False
        token, form = written[typed[source].token], typed[source].form
        if typed[source + side].token == typed[source].token and key_of("".join(token.words)) != key_of(token.text):
            return False
        if (tokens[source].upos == "PUNCT") != (tokens[source + side].upos == "PUNCT"):
            return tokens[source].upos == "PUNCT"
        if marked := [at for at in sorted((source, source + side)) if not unvocalised(typed[at].form).isalnum()]:
            return source == marked[-1]
        return len(unvocalised(form)) <= len(unvocalised(typed[source + side].form))

    was_elided = (
        word.source is not None
        and typed[word.source].form.endswith(_APOSTROPHES)
        and word.token.upos not in ("PUNCT", "PART")
    )
    if spelt.endswith(_APOSTROPHES) and len(spelt) > 1 and word.token.upos not in ("PUNCT", "PART", "NOUN", "PROPN"):
        return ""
    keeps_join = following.source is not None and key_of(following.token.form) == key_of(typed[following.source].form)
    if was_elided:
        return " "
    if (
        word.source is not None
        and _in_turn(word, following)
        and (typed[word.source].after or (keeps_join and key_of(word.token.form) == key_of(typed[word.source].form)))
    ):
        return typed[word.source].after
    return (
        ""
        if is_clitic(word.source, 1)
        or (is_clitic(following.source, -1) and (keeps_join or not following.token.form.isascii()))
        else " "
    )
