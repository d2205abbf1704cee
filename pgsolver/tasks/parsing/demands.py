"""What a user demands of a parse: brackets or arcs that it must or must not have, and properties that must hold."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any, NamedTuple

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property
from pgsolver.solver.attach import Attachment, Attachments
from pgsolver.solver.objective import Bracket
from pgsolver.tasks.property_names import properties_named
from pgsolver.trees.arcs import Arc, best_arcs
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, cross
from pgsolver.trees.kinds import PHRASE_STRUCTURE, TreeKind

_LINK = re.compile(r"(?:([0-9]{1,9})/)?(?:(.+):)?([0-9]{1,9})-([0-9]{1,9})")
_ADDED_SCORE = 0.001  # of the likeliest label for a bracket that no source offered
_OVERRIDING = 1000.0
_UNSPECIFIED = "dep"


class _Demand(NamedTuple):
    """A bracket or an attachment. Without a `sentence`, it holds for each."""

    sentence: int | None
    link: Any


@dataclass(frozen=True)
class Demands:
    hard: frozenset[Property] = frozenset()
    require: tuple[_Demand, ...] = ()
    forbid: tuple[_Demand, ...] = ()

    def required(self, sentence: int) -> list[Any]:
        return [link for number, link in self.require if number in (None, sentence)]

    def forbidden(self, sentence: int) -> list[Any]:
        return [link for number, link in self.forbid if number in (None, sentence)]

    @property
    def last_sentence(self) -> int:
        """The highest number that a demand names, or 0."""
        return max((demand.sentence or 0 for demand in (*self.require, *self.forbid)), default=0)


def read_demands(
    grammar: Grammar | None,
    hard: Iterable[str],
    require: Iterable[str],
    forbid: Iterable[str],
    labels: Collection[str],
    kind: TreeKind = PHRASE_STRUCTURE,
) -> Demands:
    """`labels` are those that a bracket, or an arc in that `kind` of tree, may have; with none, it may have any."""
    noun, read, clash = ("arc", _read_arc, _arcs_clash) if kind.marks_heads else ("bracket", _read_bracket, _cross)
    required, forbidden = (
        tuple(dict.fromkeys(read(text, labels) for text in _listed(texts))) for texts in (require, forbid)
    )
    for one, other in combinations(required, 2):
        if _meet(one, other) and (fault := clash(one.link, other.link)):
            raise PgsolverError(f"the required {noun}s {one.link} and {other.link} {fault}")
    for one in required:
        for other in forbidden:
            if _meet(one, other) and other.link[:2] == one.link[:2] and other.link[2] in (None, one.link[2]):
                raise PgsolverError(f"the {noun} {one.link} is both required and forbidden")
    return Demands(frozenset(prop for text in _listed(hard) for prop in _hard(grammar, text)), required, forbidden)


def _cross(one: Bracket, other: Bracket) -> str | None:
    return "cross" if cross(one.span, other.span) else None


def _arcs_clash(one: Attachment, other: Attachment) -> str | None:
    if one.dependent == other.dependent:
        return f"give word {one.dependent} two heads" if one.head != other.head else None
    if one.head == other.head == 0:
        return "make two roots"
    return "form a cycle" if (one.head, one.dependent) == (other.dependent, other.head) else None


def _listed(texts: Iterable[str]) -> Iterable[str]:
    return [texts] if isinstance(texts, str) else texts


def _meet(one: _Demand, other: _Demand) -> bool:
    return one.sentence is None or other.sentence in (None, one.sentence)


def _read_bracket(text: str, labels: Collection[str]) -> _Demand:
    sentence, label, start, end = _read_link(text, "bracket", "NP:0-2, 0-2, or 7/NP:0-2 for sentence 7")
    if start >= end:
        raise PgsolverError(f"the bracket {text!r} holds no word: the first word alone is 0-1")
    if label and labels and label not in labels:
        raise PgsolverError(f"there is no category {label!r} for the bracket {text!r}: {suggestion(label, labels)}")
    return _Demand(sentence, Bracket(start, end, label))


def _read_arc(text: str, labels: Collection[str]) -> _Demand:
    examples = "nsubj:3-2 for head 3 and dependent 2, 3-2, or 7/nsubj:3-2 for sentence 7"
    sentence, relation, head, dependent = _read_link(text, "arc", examples)
    if dependent in (0, head):
        raise PgsolverError(
            f"the arc {text!r} must lead from a head to another word; words count from 1, and 0 is the root"
        )
    if relation and labels and relation not in labels:
        raise PgsolverError(f"there is no relation {relation!r} for the arc {text!r}: {suggestion(relation, labels)}")
    return _Demand(sentence, Attachment(head, dependent, relation))


def _read_link(text: str, noun: str, examples: str) -> tuple[int | None, str | None, int, int]:
    match = _LINK.fullmatch(text.strip())
    if not match:
        raise PgsolverError(f"cannot read the {noun} {text!r}: write it like {examples}")
    if match[1] and not int(match[1]):
        raise PgsolverError(f"the {noun} {text!r} names sentence 0, and sentences count from 1")
    return int(match[1]) if match[1] else None, match[2], int(match[3]), int(match[4])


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


def with_attachments(arcs: Sequence[Arc], demanded: Attachments, length: int) -> tuple[list[Arc], list[Arc]]:
    """The candidates with what the demands call for, and a good tree of them that keeps the demands if one does."""
    if not demanded.required and not demanded.forbidden:
        return list(arcs), []
    own, offered = best_arcs(arcs), {arc[:3]: arc for arc in arcs}
    root = next(arc for arc in own if not arc.head)

    def offer(dependent: int, head: int, relation: str | None = None) -> None:
        usual = own[dependent - 1].relation if dependent != root.dependent else _UNSPECIFIED
        arc = Arc(dependent, head, relation or (usual if head else root.relation), 0.0)
        offered.setdefault(arc[:3], arc)

    for demand in (*demanded.required, *demanded.forbidden):
        head, dependent, relation = demand
        if max(head, dependent) <= length:
            if demand in demanded.required and not any(map(demand.matches, arcs)):
                offer(dependent, head, relation)
            # The words around the arc may have to change places, and one of them may have to be the root.
            below = [arc.dependent for arc in own if arc.head == dependent][:1]
            around = sorted({0, head, dependent, own[dependent - 1].head, root.dependent, *below})
            for pair in permutations(around, 2):
                if pair[0] and all(key[:2] != pair for key in offered):
                    offer(*pair)

    def leaning(arc: Arc) -> Arc:
        if any(demand.matches(arc) for demand in demanded.forbidden):
            return arc._replace(score=0.0)
        return arc._replace(score=arc.score + _OVERRIDING * (1 + sum(each.matches(arc) for each in demanded.required)))

    return list(offered.values()), [offered[arc[:3]] for arc in best_arcs(list(map(leaning, offered.values())))]
