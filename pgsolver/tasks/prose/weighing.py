"""A typed sentence against each nearby one: is a property violated in the first and kept in the second?"""

from collections.abc import Sequence
from typing import NamedTuple

from pgsolver.grammar.properties import AGREEMENT
from pgsolver.plausibility.sentences.confidence import Evidence, confidence
from pgsolver.sources.morphology.entries import Reading
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.sources.transition.parser import TransitionParser
from pgsolver.tasks.checking import Checker
from pgsolver.tasks.prose.evidence import Gatherer, identity, is_verbless
from pgsolver.tasks.prose.knowledge import Knowledge
from pgsolver.tasks.prose.nearby import Nearby, Rewording, Word
from pgsolver.tasks.prose.verdicts import Verdict, Verdicts, Violation
from pgsolver.trees.dependencies import DependencyTree, Token
from pgsolver.trees.spelling import with_case_of

_MOST_VIOLATIONS = 4
_MOST_UNPROMPTED = 3
_FRAGMENT = 7.0  # A clause is preferred to a verbless reading that is this much likelier, in log probability.
_MOST_PARSES = 6
_TAGGERS_REACH = 3
_MOST_VERBS = 2  # In a sentence without a verb, so many of its words are tried as one.
_WORTH_RIVALS = 0.1  # An error that the tagger hid gets its other repairs if it is this likely.
# A prompted rewording is parsed only if it adds this much to the log probability of the words.
_HOPELESS = {"inflect": -12.0, "move": -2.0, "delete": -2.0, "insert": -5.0, "reorder": 10.0}


class Case(NamedTuple):
    """The case for one repair: the `violation` that it mends, and the verdict on the sentence that it gives.

    `undone` is the verdict on the typed words under that sentence's tree.
    """

    rewording: Rewording
    violation: Violation
    repaired: Verdict
    undone: Verdict
    evidence: Evidence

    @property
    def confidence(self) -> float:
        return confidence(self.evidence)


class Weigher:
    def __init__(self, parser: TransitionParser, tagger: WordTagger, knowledge: Knowledge, checker: Checker) -> None:
        self.parser, self.tagger, self.sentences = parser, tagger, knowledge.sentences
        self.verdicts = Verdicts(checker, tagger)
        self.nearby = Nearby(knowledge, tagger, self.verdicts)

    def parse(self, forms: Sequence[str]) -> DependencyTree:
        return self.parser.parse(DependencyTree(tuple(map(Token, forms))))

    def weigh(self, forms: Sequence[str]) -> tuple[Verdict, list[Case]]:
        """The verdict on the sentence as the parser reads it, and the case for each repair that mends something."""
        first = self.parse(forms)
        typed = _Typed(self, first, self.verdicts.of(self.as_clause(first) if is_verbless(first) else first))
        cases = typed.cases(typed.rewordings())
        hidden = [case for case in cases if case.evidence.retagged and not case.evidence.is_in_parse]
        if hidden and (best := max(hidden, key=lambda case: case.confidence)).confidence > _WORTH_RIVALS:
            cases += typed.cases(self.nearby.mending(best.undone, best.violation))
        return typed.verdict, cases

    def as_clause(self, tree: DependencyTree) -> DependencyTree:
        """A tagger hides a verb that disagrees by calling it a noun, so each word that may be one is tried as one."""
        forms, rivals = [token.form for token in tree.tokens], []
        likelihoods = self.tagger.probabilities(forms) @ self.tagger.is_of("VERB")
        for place, token in enumerate(tree.tokens):
            finite = [each for each in self.tagger.lexicon.entries(token.form) if "Person=3" in each.features]
            if (
                place
                and token.upos not in ("VERB", "AUX")
                and (verbs := [each for each in finite if each.upos == "VERB"])
            ):
                rivals.append((likelihoods[place], place, min(verbs, key=lambda each: "Mood=Ind" not in each.features)))
        tries = [tree]
        for _, place, reading in sorted(rivals, reverse=True)[:_MOST_VERBS]:
            words = [
                self.tagger.tagged_as(form, reading) if at == place else Token(form) for at, form in enumerate(forms)
            ]
            tries.append(DependencyTree(tuple(words)))
        parses = (each.tree for words in tries for each in self.parser.guided(words, _MOST_PARSES))
        clauses = [(self.plausibility(each) + _FRAGMENT, each) for each in parses if not is_verbless(each)]
        return max([(self.plausibility(tree), tree), *clauses], key=lambda each: each[0])[1]

    def plausibility(self, tree: DependencyTree) -> float:
        return (self.sentences.of_words(tree.tokens) + self.sentences.of_tree(tree)) / 2


class _Typed:
    def __init__(self, weigher: Weigher, first: DependencyTree, verdict: Verdict) -> None:
        """`first` is the parser's own choice, which the tree of the `verdict` may have replaced."""
        self._weigher, self._first, self.verdict, self._tokens = weigher, first, verdict, verdict.tree.tokens
        self._tried: set[tuple[str, ...]] = set()
        self._gatherer = Gatherer(weigher, first, verdict)

    def rewordings(self) -> list[Rewording]:
        nearby, verdict = self._weigher.nearby, self.verdict
        likelier = nearby.likelier(self._tokens)
        violations = sorted(verdict.violations, key=lambda each: -each.prop.weight)[:_MOST_VIOLATIONS]
        found = [each for violation in violations for each in nearby.mending(verdict, violation)]
        if len(violations) + sum(each.kind == "move" for each in likelier) > 1:
            found += nearby.reordering(self._tokens)
        own = [each for each in violations if each.prop.support is None]  # A user's rule always gets its repair.
        found = [each for each in found if each.gain > _HOPELESS[each.kind] or any(each.violation is it for it in own)]
        return found + likelier[:_MOST_UNPROMPTED]

    def cases(self, rewordings: Sequence[Rewording]) -> list[Case]:
        found = []
        for each in rewordings:
            if each.forms not in self._tried:
                self._tried.add(each.forms)
                found.append(self._case(each))
        return list(filter(None, found))

    def _case(self, rewording: Rewording, may_extend: bool = True) -> Case | None:
        verdicts, sources = self._weigher.verdicts, [word.source for word in rewording.words]
        changed = rewording.changed(self._tokens)
        words = (self._to_parse(*each, changed) for each in zip(self._cased(rewording), rewording.words, strict=True))
        parsed = self._weigher.parser.guided(DependencyTree(tuple(words)), 1)[0].tree
        parsed = self._weigher.as_clause(parsed) if self._gatherer.is_reread and is_verbless(parsed) else parsed
        undone = self._verdict_on(rewording.undone(parsed, self.verdict.tree))
        if not undone.violations and rewording.violation is None:
            return None
        repaired = verdicts.of(parsed)
        left = {identity(each, sources) for each in repaired.violations}
        if may_extend and (longer := self._extended(rewording, repaired, left - self._gatherer.violated)):
            return self._case(longer, may_extend=False)
        mended = [each for each in undone.violations if identity(each) not in left]
        prompt = rewording.violation
        if not mended and prompt and all(each.prop != prompt.prop for each in repaired.violations):
            mended = [prompt]
        if not mended:
            return None
        # A property that somebody wrote down has the better words.
        violation = max(
            mended,
            key=lambda each: (bool(each.prop.comment), identity(each) in self._gatherer.violated, each.prop.weight),
        )
        if (
            rewording.kind == "inflect"
            and violation.analysis is undone.analysis
            and verdicts.fits_elsewhere(undone, violation)
        ):
            return None
        new = len(left - self._gatherer.violated)
        return Case(
            rewording,
            violation,
            repaired,
            undone,
            self._gatherer.evidence(rewording, violation, repaired, undone, (len(mended), new)),
        )

    def _verdict_on(self, tree: DependencyTree) -> Verdict:
        """On the typed words. A rewording mostly leaves their tree as it was."""
        pairs = zip(tree.tokens, self._tokens, strict=True)
        is_same = all(
            (one.upos, one.head, one.relation) == (other.upos, other.head, other.relation) for one, other in pairs
        )
        return self.verdict if is_same else self._weigher.verdicts.of(tree)

    def _extended(self, rewording: Rewording, repaired: Verdict, new: set[tuple[object, ...]]) -> Rewording | None:
        """With the further inflection that a prompted one calls for, as of an adjective after its copula."""
        if rewording.kind != "inflect" or rewording.violation is None or len(new) != 1:
            return None
        violation = next(each for each in repaired.violations if identity(each) in new)
        changed = rewording.changed(self._tokens)
        for more in self._weigher.verdicts.inflections(repaired, violation) if violation.prop.type is AGREEMENT else ():
            if more.keys().isdisjoint(changed):
                words = (Word(at, more.get(at, word.token)) for at, word in enumerate(rewording.words))
                return rewording._replace(words=tuple(words))
        return None

    def _to_parse(self, form: str, word: Word, changed: Sequence[int]) -> Token:
        """A word that is tried as a verb keeps that tag, or the tagger might take it back. So does a distant word."""
        if word.source is not None and all(abs(word.source - place) > _TAGGERS_REACH for place in changed):
            own = self._first.tokens[word.source]
            if own.upos == self._tokens[word.source].upos:
                return own._replace(head=None, relation="_")
        was_other = word.source is not None and self._first.tokens[word.source].upos != "VERB"
        if word.token.upos == "VERB" and self._gatherer.is_verbless and was_other:
            return self._weigher.tagger.tagged_as(form, Reading.of(word.token))
        return Token(form)

    def _cased(self, rewording: Rewording) -> list[str]:
        """The forms as a writer would type them: the tagger goes by capitals."""
        forms = [
            token.form
            if source is None or token.form == self._tokens[source].form
            else with_case_of(self._tokens[source].form, token.form)
            for source, token in rewording.words
        ]
        if rewording.words[0].source != 0 and self._tokens[0].form.istitle():
            forms = [
                form.lower() if source == 0 and token.lemma.islower() else form
                for form, (source, token) in zip(forms, rewording.words, strict=True)
            ]
            forms[0] = with_case_of("Aa", forms[0])
        return forms
