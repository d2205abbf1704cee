"""Other annotations of a sentence: those that are proposed, where they apply, and the evidence for each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.checking.annotation.model import AnnotationModel
from pgsolver.checking.pipeline import Candidate, by_sentence
from pgsolver.checking.violations import Verdict, Violation
from pgsolver.grammar.properties import AGREEMENT
from pgsolver.plausibility.annotation.brackets import Brackets
from pgsolver.plausibility.annotation.decisions import ATTACHMENT, FEATURE, Decision, Proposal
from pgsolver.plausibility.annotation.precedents import Precedent
from pgsolver.plausibility.annotation.predictor import Opinion, coarse_value
from pgsolver.trees.nodes import Node
from pgsolver.trees.rewording import subtree
from pgsolver.trees.sentence import Sentence, words_of
from pgsolver.trees.view import View


class Site(NamedTuple):
    """A word or a bracket, with the place of its `head` word. `span` and `category` are its phrase's.

    A fix here changes what is likely at the `neighbours`. In brackets it is at a `node`, which may go from its `parent`
    to a `target`.
    """

    head: int
    span: tuple[int, int]
    category: str
    neighbours: frozenset[int]
    node: Node | None = None
    parent: Node | None = None
    target: Node | None = None

    def bears_on(self, other: "Site") -> bool:
        """Whether a fix here could do away with the other's error."""
        return other.head == self.head or other.head in self.neighbours


def site_of(sentence: Sentence, proposal: Proposal, view: View) -> Site:
    """Where in a sentence a proposal applies."""
    if tree := sentence.dependencies:
        place = proposal.node - 1
        head = (tree.tokens[place].head or proposal.node) - 1
        whole = subtree(tree, head)
        neighbours = frozenset([head, proposal.target - 1])
        return Site(place, (min(whole), max(whole) + 1), tree.tokens[head].tag, neighbours)
    brackets = Brackets(sentence, view)
    node = brackets.nodes[proposal.node]
    parent = brackets.geometry.parents.get(node)
    target = brackets.departures(node)[proposal.target - 1].target if proposal.question == ATTACHMENT else None
    phrase = node if node.children or parent is None else parent
    near = filter(None, (parent, target, *node.children))
    head, *others = (brackets.heads.get(own, own).start for own in (node, *near))
    return Site(head, (phrase.start, phrase.end), phrase.label, frozenset(others), node, parent, target)


@dataclass(eq=False)
class AnnotatedVerdict(Verdict):
    """The verdict of the learned grammar, with the predictor's `opinion`, and what breaks the keeper's own `rules`."""

    opinion: Opinion
    rules: Sequence[Violation] = ()


@dataclass(eq=False)
class Reannotation(Candidate[AnnotatedVerdict, Proposal]):
    """`fixed` is the sentence after it, and `gain` what that adds to the likelihood of all its decisions.

    It has so many violations fewer, of which `violation` is the heaviest. The scorer finds the `precedent`. One that is
    not valid still shows an error, but is not offered. A reserve is offered only in the place of another.
    """

    fixed: Sentence
    site: Site
    gain: float
    mended: int
    violation: Violation | None
    is_valid: bool
    is_reserve: bool = False
    precedent: Precedent | None = None


class Relabel:
    """Another label, tag or feature, which the rest of the sentence makes likelier."""

    def propose(self, verdict: AnnotatedVerdict, violations: Sequence[Violation]) -> Iterator[Proposal]:
        return (proposal for proposal in verdict.opinion.proposals if proposal.question != ATTACHMENT)


class Reattach:
    """Another head or parent nearby, which is likelier."""

    def propose(self, verdict: AnnotatedVerdict, violations: Sequence[Violation]) -> Iterator[Proposal]:
        return (proposal for proposal in verdict.opinion.proposals if proposal.question == ATTACHMENT)


@dataclass(frozen=True)
class AnnotationScorer:
    """How much likelier a fix makes the annotation, and how the treebank decided like cases."""

    model: AnnotationModel

    def score(self, candidates: Sequence[Reannotation]) -> None:
        treebank = self.model.treebank
        for verdict, fixes in by_sentence(candidates).items():
            sentence = verdict.analysis.sentence
            decisions, words = self.model.predictor.scheme.decisions(sentence), words_of(sentence)
            for fix in fixes:
                question, new = fix.change.question, fix.change.value
                old, counts = _decision(decisions[question], fix.change), treebank["values"][question]
                rarity = math.log((counts.get(new, 0) + 1) / (counts.get(old.value, 0) + 1))
                agrees = fix.violation is not None and fix.violation.prop.type is AGREEMENT
                fix.scores |= {
                    "odds": fix.change.odds,
                    "gain": math.asinh(fix.gain / 4),
                    "mended": math.tanh(fix.mended),
                    "made to agree": fix.mended > 0 and (question == FEATURE or (question == ATTACHMENT and agrees)),
                    "known word": self.model.knows(words[fix.site.head]),
                    "subtype": coarse_value(question, old.value) == coarse_value(question, new),
                    **({"attachment": 1} if question == ATTACHMENT else {"commoner value": rarity}),
                }
                fix.precedent = like = self.model.precedents.of(question, old, new)
                if like:
                    fix.scores |= {"precedent": 1, "closeness": like.closeness, "cases alike": math.log1p(like.keeping)}


def _decision(decisions: Sequence[Decision], proposal: Proposal) -> Decision:
    """The one that the proposal would overturn; for an attachment, the one that it would take."""
    name = proposal.value.partition("=")[0] + "=" if proposal.question == FEATURE else ""
    place = proposal.node, proposal.target
    return next(own for own in decisions if (own.node, own.target) == place and own.value.startswith(name))
