"""The entries of a lexicon, gathered from a treebank and from a user's word list."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values
from pgsolver.trees.spelling import key_of, unvocalised

# These describe one use of a word, and no form of it.
_INCIDENTAL = ("Typo=", "ExtPos=", "Abbr=", "Foreign=", "Style=")
_FEATURES = re.compile(r"_|[A-Z][\w\[\]]*=[\w,]+(\|[A-Z][\w\[\]]*=[\w,]+)*")
_SLIP = 0.15  # A form that has less than this share of a cell, and belongs to another, is a writer's slip.


class Reading(NamedTuple):
    """What a form may be. The `features` are written as in CoNLL-U."""

    lemma: str
    upos: str
    features: str

    @classmethod
    def of(cls, token: Token) -> "Reading":
        return cls(token.form.lower() if token.lemma == "_" else token.lemma, token.upos, _inherent(token.features))


class WordList(NamedTuple):
    """Forms with their readings; and for forms that are only known to exist, how common they are."""

    entries: list[tuple[str, Reading]]
    frequencies: dict[str, float]


class Attestation(NamedTuple):
    """How often the treebank has a form with a reading, and whether the word list has it."""

    times: int
    listed: bool


@lru_cache(1 << 16)
def distance(features: str, other: str) -> int:
    """How many features have other values in two cells. Those that only one of them marks count as one in all."""
    ours, theirs = feature_values(features), feature_values(other)
    return sum(ours[name] != theirs[name] for name in ours.keys() & theirs.keys()) + (ours.keys() != theirs.keys())


def feature_text(values: Mapping[str, str]) -> str:
    return "|".join(f"{name}={values[name]}" for name in sorted(values, key=str.lower)) or "_"


@lru_cache(1 << 12)
def _inherent(features: str) -> str:
    return "|".join(each for each in features.split("|") if not each.startswith(_INCIDENTAL)) or "_"


def read_word_list(text: str, file: str | None = None) -> WordList:
    """A line is FORM, LEMMA, UPOS and FEATS, or a form and its occurrences per million words, with tabs between."""
    found = WordList([], {})
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip() for field in line.strip().split("\t")]
        if not line.strip() or (line.startswith("#") and len(fields) == 1):
            continue
        if len(fields) == 4 and all(fields) and fields[2].isupper() and _FEATURES.fullmatch(fields[3]):
            found.entries.append((fields[0], Reading(fields[1], fields[2], feature_text(feature_values(fields[3])))))
        elif len(fields) == 2 and re.fullmatch(r"[0-9]{1,7}(\.[0-9]+)?", fields[1]):
            found.frequencies[fields[0]] = float(fields[1])
        else:
            cause = "expected a form, a lemma, a UPOS and features such as Number=Plur (or _), or a form and a number"
            raise PgsolverError(f"{cause}, separated by tabs; found {line.strip()[:60]!r}", file, number)
    return found


def gather(treebank: Iterable[DependencyTree], listed: WordList) -> dict[tuple[str, Reading], Attestation]:
    """Each form, unvocalised and in lower case, with its readings. Slips are left out."""
    tokens = (token for tree in treebank for token in tree.tokens if "Typo=Yes" not in token.features)
    counts = Counter((_plain(token.form), Reading.of(token)) for token in tokens)
    given = {(_plain(form), reading) for form, reading in listed.entries}
    entries = {entry: Attestation(counts[entry], entry in given) for entry in sorted(counts.keys() | given)}
    paradigms: defaultdict[tuple[str, str], list[tuple[str, Reading]]] = defaultdict(list)
    for form, reading in entries:
        paradigms[reading.lemma, reading.upos].append((form, reading))
    slips = {slip for paradigm in paradigms.values() for slip in _slips(paradigm, entries)}
    return {entry: attestation for entry, attestation in entries.items() if entry not in slips}


def _plain(form: str) -> str:
    return (unvocalised(form) or form).lower()


def _slips(
    paradigm: list[tuple[str, Reading]], entries: Mapping[tuple[str, Reading], Attestation]
) -> Iterator[tuple[str, Reading]]:
    """The forms that strayed into another cell of their lemma, and the readings that leave a feature out."""
    for form, reading in paradigm:
        times, listed = entries[form, reading]
        if listed:
            continue
        own = [(other, entries[form, other]) for spelt, other in paradigm if spelt == form and other != reading]
        rivals = [
            entries[spelt, reading] for spelt, other in paradigm if other == reading and key_of(spelt) != key_of(form)
        ]
        strayed = any(each.listed or each.times > times for _, each in own) and (
            times < _SLIP * sum(each.times for each in rivals) or (times < 3 and any(each.listed for each in rivals))
        )
        marked = feature_values(reading.features).items()
        fuller = [each for other, each in own if marked < feature_values(other.features).items()]
        if strayed or any(each.listed for each in fuller) or sum(each.times for each in fuller) > times:
            yield form, reading
