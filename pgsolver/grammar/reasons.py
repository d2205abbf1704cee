"""The solver's verdict on one property in one phrase, with what in the phrase accounts for it."""

from collections.abc import Iterable
from itertools import product
from typing import Literal

from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.paraphrase import listed
from pgsolver.grammar.patterns import HAS, LEMMA, SIDE, SISTER, START, WITH, WORD, Pattern
from pgsolver.grammar.properties import EXCLUSION, Property, PropertyType
from pgsolver.grammar.punctuation import label_in_words, tagged_mark
from pgsolver.grammar.wording import why_not_pertinent

_WORDS_QUOTED = 5
# How a child is said to meet a condition. Its words are quoted anyway, and any other value speaks for itself.
_FACTS = {SIDE: "{} the head", HAS: "with {}", WITH: "with “{}”", SISTER: "beside {}", WORD: "", START: "", LEMMA: ""}


def quoted(words: list[str]) -> str:
    """A few words of a phrase, enough to find it."""
    shown = words if len(words) <= _WORDS_QUOTED else [*words[:3], "…", words[-1]]
    return f"“{' '.join(shown)}”"


def named(label: str, words: list[str]) -> str:
    """A word or a phrase in a sentence about it."""
    return tagged_mark(label, " ".join(words)) or f"{label_in_words(label)} {quoted(words)}"


def finding(
    analysis: Analysis, phrase: Phrase, prop: Property
) -> tuple[Literal["violated", "satisfied", "not pertinent"], str]:
    words = analysis.words
    names = [
        named(label, words[child.start : child.end]) + _facts(phrase, place, prop)
        for place, (label, child) in enumerate(zip(phrase.children, phrase.node.children, strict=True))
    ]
    if prop in phrase.violated:
        return "violated", _offence(phrase, prop, names)
    if prop in phrase.characterization.upheld or (prop.type is EXCLUSION and prop in phrase.satisfied):
        concerned = [names[place] for place in phrase.concerned(prop)]
        return "satisfied", f"it has {_listed(concerned)}" if concerned else "every child is in the set"
    return "not pertinent", why_not_pertinent(prop, phrase.characterization.present)


def _facts(phrase: Phrase, place: int, prop: Property) -> str:
    """What makes a child one that the property's patterns speak of, such as " (Plur, after the head)"."""
    patterns = [end for end in (prop.source, prop.target) if isinstance(end, Pattern) and place in phrase.places(end)]
    asked = {pair for pattern in patterns for pairs, negated in pattern.tests if not negated for pair in pairs}
    asked.discard((SIDE, "head"))
    met = [pair for pair in phrase.characterization.production.features[place] if pair in asked] if asked else []
    facts = ", ".join(filter(None, (_FACTS.get(feature, "{}").format(value) for feature, value in met)))
    return f" ({facts})" if facts else ""


def _offence(phrase: Phrase, prop: Property, names: list[str]) -> str:
    concerned = phrase.concerned(prop)
    everyone = _listed(names[place] for place in concerned) if concerned else ""
    a = [place for place in concerned if place in phrase.places(prop.source)]
    b = [place for place in concerned if place in phrase.places(prop.target)]
    production = phrase.characterization.production
    match prop.type:
        case PropertyType.CONSTITUENCY:
            return f"{everyone} {'is' if len(concerned) == 1 else 'are'} not in the set"
        case PropertyType.OBLIGATION:
            return "no child can be the head"
        case PropertyType.UNIQUENESS:
            return f"there are {len(concerned)}: {everyone}"
        case PropertyType.LINEARITY:
            return f"{names[b[0]]} comes before {names[a[-1]]}"
        case PropertyType.ADJACENCY:
            first, last = sorted(max(product(a, b), key=lambda pair: abs(pair[0] - pair[1])))
            return f"{names[first]} is parted from {names[last]} by {_listed(names[first + 1 : last])}"
        case PropertyType.REQUIREMENT:
            return f"{names[a[0]]} has no {label_in_words(prop.target)} as a sibling"
        case PropertyType.EXCLUSION:
            pairs = (f"{names[one]} occurs with {names[other]}" for one, other in product(a, b) if one != other)
            return next(pairs, f"{names[a[0]]} matches both sides")
        case PropertyType.DEPENDENCY:
            return f"the head is {names[production.head or 0]}"
        case PropertyType.AGREEMENT:
            value = {place: dict(production.features[place])[prop.feature] for place in concerned}
            one, other = next(sorted(pair) for pair in product(a, b) if value[pair[0]] != value[pair[1]])
            return f"{names[one]} is {value[one]} but {names[other]} is {value[other]}"


def _listed(names: Iterable[str], most: int = 4) -> str:
    names = list(names)
    return listed(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"])
