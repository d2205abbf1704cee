"""Subjects that are clauses, as in "helping others gives us joy", which a small parser seldom finds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pgsolver.checking.text.analysers import Morphology, NeuralParser, Parser
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.readings import Readings
from pgsolver.checking.thresholds import LONGEST_SUBJECT, SUBJECT_BONUS
from pgsolver.trees.dependencies import DependencyTree, Token, universal

_GERUND = re.compile(r"VerbForm=Ger|Tense=Pres\|VerbForm=Part")


@dataclass(frozen=True)
class ClauseSubjects:
    """The test of substitution: the words before a verb are its subject if a pronoun can stand for them."""

    model: CheckerModel
    parser: Parser
    morphology: Morphology
    readings: Readings

    def reread(self, tree: DependencyTree) -> DependencyTree:
        """The parse gives way if it has no verb, or if it violates a property and the other reading does not."""
        is_wanted = "pronouns" in self.model.conventions.notional_number and not isinstance(self.parser, NeuralParser)
        if not is_wanted or not (first := self._opening(tree.tokens[0])):
            return tree
        is_verbless, of_both = self.model.conventions.is_verbless(tree), self.model.sentences.of_both
        if not is_verbless and not self.readings.verdict(tree).violations:
            return tree
        grafts = self._grafts(tree, first)
        others = [own for own in grafts if is_verbless or not self.readings.verdict(own).violations]
        return max([tree, *others], key=lambda own: of_both(own) + SUBJECT_BONUS * (own is not tree))

    def _opening(self, token: Token) -> Token | None:
        """The word, tagged as it is at the beginning of a clause; None if it cannot begin one."""
        gerunds = [own for own in self.morphology.known(token.form) if _GERUND.search(own.features)]
        if token.upos == "PART":
            return Token(token.form)
        return self.morphology.tagged(token.form, gerunds[0]) if gerunds else None

    def _grafts(self, tree: DependencyTree, first: Token) -> Iterator[DependencyTree]:
        singular, plural = self.model.conventions.notional_number["pronouns"]
        words = [first, *(Token(token.form) for token in tree.tokens[1:])]
        for place, token in enumerate(tree.tokens[:LONGEST_SUBJECT]):
            if token.upos == "PUNCT":
                return
            finite = [own.features for own in self.morphology.known(token.form) if "VerbForm=Fin" in own.features]
            if finite and place > 1:
                pronoun = singular if all("Number=Plur" not in own for own in finite) else plural
                rows = [DependencyTree(tuple(row)) for row in (words[:place], [Token(pronoun), *words[place:]])]
                (subject,), (clause,) = self.parser.parse_all(rows, 1)
                if _is_clause(subject.tree) and _has_first_as_subject(clause.tree):
                    yield _grafted(subject.tree, clause.tree)


def _is_clause(tree: DependencyTree) -> bool:
    """Whether its first word is its verb, its copula or its mark, and it has no subject of its own."""
    first, root = tree.tokens[0], tree.heads.index(0) + 1
    is_verbal = first.upos in ("VERB", "AUX", "PART") and first.head in (0, root) and first.relation != "amod"
    return is_verbal and not any(token.head == root and universal(token.relation) == "nsubj" for token in tree.tokens)


def _has_first_as_subject(tree: DependencyTree) -> bool:
    first, verb = tree.tokens[:2]
    is_main = first.head == tree.heads.index(0) + 1
    return is_main and universal(first.relation) == "nsubj" and verb.upos in ("VERB", "AUX") and 1 not in tree.heads


def _grafted(subject: DependencyTree, clause: DependencyTree) -> DependencyTree:
    """The clause, with the subject in the place of its first word."""
    shift = len(subject.tokens) - 1
    pronoun, *rest = (token._replace(head=token.head and token.head + shift) for token in clause.tokens)
    first = (token if token.head else token._replace(head=pronoun.head, relation="csubj") for token in subject.tokens)
    return DependencyTree((*first, *rest))
