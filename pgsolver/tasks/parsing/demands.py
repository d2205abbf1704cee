"""What a user demands of a parse: brackets that it must or must not have, and properties that must hold."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property
from pgsolver.solver.objective import Bracket
from pgsolver.tasks.property_names import properties_named
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate

_BRACKET = re.compile(r"(?:([0-9]{1,9})/)?(?:(.+):)?([0-9]{1,9})-([0-9]{1,9})")
_ADDED_SCORE = 0.001  # of the likeliest label for a bracket that no source offered
_OVERRIDING = 1000.0


class _Demand(NamedTuple):
    """Without a `sentence`, it holds for each."""

    sentence: int | None
    bracket: Bracket


@dataclass(frozen=True)
class Demands:
    hard: frozenset[Property] = frozenset()
    require: tuple[_Demand, ...] = ()
    forbid: tuple[_Demand, ...] = ()

    def required(self, sentence: int) -> list[Bracket]:
        return [bracket for number, bracket in self.require if number in (None, sentence)]

    def forbidden(self, sentence: int) -> list[Bracket]:
        return [bracket for number, bracket in self.forbid if number in (None, sentence)]

    @property
    def last_sentence(self) -> int:
        """The highest number that a demand names, or 0."""
        return max((demand.sentence or 0 for demand in (*self.require, *self.forbid)), default=0)


def read_demands(
    grammar: Grammar | None, hard: Iterable[str], require: Iterable[str], forbid: Iterable[str], labels: Collection[str]
) -> Demands:
    """`labels` are those that a bracket may have; with none, it may have any."""
    required, forbidden = (
        tuple(dict.fromkeys(_read_bracket(text, labels) for text in _listed(texts))) for texts in (require, forbid)
    )
    for one, other in combinations(required, 2):
        first, second = sorted((one.bracket.span, other.bracket.span))
        if _meet(one, other) and first[0] < second[0] < first[1] < second[1]:
            raise PgsolverError(f"the required brackets {one.bracket} and {other.bracket} cross")
    for one in required:
        for other in forbidden:
            if _meet(one, other) and other.bracket in (one.bracket, one.bracket._replace(label=None)):
                raise PgsolverError(f"the bracket {one.bracket} is both required and forbidden")
    return Demands(frozenset(prop for text in _listed(hard) for prop in _hard(grammar, text)), required, forbidden)


def _listed(texts: Iterable[str]) -> Iterable[str]:
    return [texts] if isinstance(texts, str) else texts


def _meet(one: _Demand, other: _Demand) -> bool:
    return one.sentence is None or other.sentence in (None, one.sentence)


def _read_bracket(text: str, labels: Collection[str]) -> _Demand:
    match = _BRACKET.fullmatch(text.strip())
    if not match:
        raise PgsolverError(f"cannot read the bracket {text!r}: write it like NP:0-2, 0-2, or 7/NP:0-2 for sentence 7")
    sentence, label, start, end = match[1] and int(match[1]), match[2], int(match[3]), int(match[4])
    if sentence == 0:
        raise PgsolverError(f"the bracket {text!r} names sentence 0, and sentences count from 1")
    if start >= end:
        raise PgsolverError(f"the bracket {text!r} holds no word: the first word alone is 0-1")
    if label and labels and label not in labels:
        raise PgsolverError(f"there is no category {label!r} for the bracket {text!r}: {suggestion(label, labels)}")
    return _Demand(sentence or None, Bracket(start, end, label))


def _hard(grammar: Grammar | None, text: str) -> list[Property]:
    if grammar is None:
        raise PgsolverError("a hard property needs a grammar: name one with -g, or a model with -m")
    named = properties_named(grammar, text)
    if grammar.view.kind.marks_heads:
        return named
    if usable := [prop for prop in named if prop.is_core and prop.category in grammar.plain_categories]:
        return usable
    raise PgsolverError(f"{text!r} cannot be made hard: it needs heads or features, and candidates have neither")


def offered(
    candidates: Sequence[Candidate], required: Sequence[Bracket], forbidden: Sequence[Bracket], labels: Sequence[str]
) -> list[Candidate]:
    """Without the forbidden phrases, and with the required ones. `labels`, commonest first, fill in a bare one."""

    def allowed(candidate: Candidate) -> bool:
        return not any(bracket.matches(candidate) for bracket in forbidden)

    kept = list(filter(allowed, candidates))
    served: list[Candidate] = []
    for bracket in sorted(required, key=lambda each: each.label is None):
        taken = {each.level for each in served if each.span == bracket.span} if bracket.label else set()
        matching = [each for each in kept if bracket.matches(each) and each.level not in taken]
        if not matching:
            # A rival to the top phrase over these words, unless that is required too.
            level = max([each.level for each in kept if each.span == bracket.span] + [1])
            level += level in taken
            names = enumerate([bracket.label] if bracket.label else labels, 1)
            added = (Candidate(name, *bracket.span, level, _ADDED_SCORE / rank) for rank, name in names)
            kept += (matching := list(filter(allowed, added)))
        served += sorted(matching, key=lambda each: -each.score)[:1]
    return kept


def tree_with(candidates: Sequence[Candidate], required: Sequence[Bracket]) -> list[Candidate]:
    """A good tree that has the required brackets, found without search."""
    wanted = {max(filter(each.matches, candidates), key=lambda match: match.score, default=None) for each in required}
    raised = {each._replace(score=_OVERRIDING) if each in wanted else each: each for each in candidates}
    return [raised[each] for each in best_tree(raised)]
