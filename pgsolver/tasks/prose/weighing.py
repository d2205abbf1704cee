"""A typed sentence against each nearby one: is a property violated in the first and kept in the second?"""

import math
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

from pgsolver.grammar.properties import AGREEMENT, Property
from pgsolver.plausibility.sentences.confidence import Evidence, confidence
from pgsolver.sources.morphology.entries import Reading, feature_values
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.sources.transition.parser import TransitionParser
from pgsolver.tasks.checking import Checker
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
_NO_ESCAPE = -15.0
_MOST_VERBS = 2  # In a sentence without a verb, so many of its words are tried as one.
_WORTH_RIVALS = 0.1  # An error that the tagger hid gets its other repairs if it is this likely.
_HOPELESS = -12.0  # A prompted one is not parsed if it makes them this much less likely.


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
        typed = _Typed(self, first, self.verdicts.of(self.as_clause(first) if _is_verbless(first) else first))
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
        clauses = [(self.plausibility(each) + _FRAGMENT, each) for each in parses if not _is_verbless(each)]
        return max([(self.plausibility(tree), tree), *clauses], key=lambda each: each[0])[1]

    def plausibility(self, tree: DependencyTree) -> float:
        return (self.sentences.of_words(tree.tokens) + self.sentences.of_tree(tree)) / 2


def _is_verbless(tree: DependencyTree) -> bool:
    root = tree.heads.index(0) + 1
    main = (each for each in tree.tokens if not each.head or (each.head == root and each.upos == "AUX"))
    return not any("VerbForm=Fin" in each.features or "Aspect=" in each.features for each in main)


def _identity(violation: Violation, sources: Sequence[int | None] | None = None) -> tuple[object, ...]:
    """What makes it the same violation in another tree of nearly the same words."""
    prop, words = violation.prop, violation.words if sources is None else [sources[word] for word in violation.words]
    return prop.type, prop.source, prop.target, prop.feature, frozenset(words)


class _Typed:
    def __init__(self, weigher: Weigher, first: DependencyTree, verdict: Verdict) -> None:
        """`first` is the parser's own choice, which the tree of the `verdict` may have replaced."""
        self._weigher, self._first, self.verdict, self._tokens = weigher, first, verdict, verdict.tree.tokens
        self._violated = {_identity(each) for each in verdict.violations}
        self._tried: set[tuple[str, ...]] = set()
        self._is_verbless = _is_verbless(first)
        self._is_reread = self._is_verbless and not _is_verbless(verdict.tree)
        self._rivals = cache(partial(weigher.parser.guided, count=4))

    def rewordings(self) -> list[Rewording]:
        nearby, verdict = self._weigher.nearby, self.verdict
        likelier = nearby.likelier(self._tokens)
        violations = sorted(verdict.violations, key=lambda each: -each.prop.weight)[:_MOST_VIOLATIONS]
        found = [each for violation in violations for each in nearby.mending(verdict, violation)]
        found = [
            each for each in found if each.gain > _HOPELESS or (each.violation and each.violation.prop.support is None)
        ]
        if len(violations) + sum(each.kind == "move" for each in likelier) > 1:
            found += nearby.reordering(self._tokens)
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
        parsed = self._weigher.as_clause(parsed) if self._is_reread and _is_verbless(parsed) else parsed
        undone = self._verdict_on(rewording.undone(parsed, self.verdict.tree))
        if not undone.violations and rewording.violation is None:
            return None
        repaired = verdicts.of(parsed)
        left = {_identity(each, sources) for each in repaired.violations}
        if may_extend and (longer := self._extended(rewording, repaired, left - self._violated)):
            return self._case(longer, may_extend=False)
        mended = [each for each in undone.violations if _identity(each) not in left]
        prompt = rewording.violation
        if not mended and prompt and all(each.prop != prompt.prop for each in repaired.violations):
            mended = [prompt]
        if not mended:
            return None
        # A property that somebody wrote down has the better words.
        violation = max(
            mended, key=lambda each: (bool(each.prop.comment), _identity(each) in self._violated, each.prop.weight)
        )
        if (
            rewording.kind == "inflect"
            and violation.analysis is undone.analysis
            and verdicts.fits_elsewhere(undone, violation)
        ):
            return None
        new = len(left - self._violated)
        return Case(
            rewording,
            violation,
            repaired,
            undone,
            self._evidence(rewording, violation, repaired, undone, (len(mended), new)),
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
        violation = next(each for each in repaired.violations if _identity(each) in new)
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
        if word.token.upos == "VERB" and self._is_verbless and was_other:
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

    @cached_property
    def _scores(self) -> tuple[float, float]:
        sentences = self._weigher.sentences
        return sentences.of_words(self._tokens), sentences.of_tree(self.verdict.tree)

    def _evidence(
        self, rewording: Rewording, violation: Violation, repaired: Verdict, undone: Verdict, counts: tuple[int, int]
    ) -> Evidence:
        sentences, lexicon, tokens = self._weigher.sentences, self._weigher.tagger.lexicon, self._tokens
        changed, prop = rewording.changed(tokens), violation.prop
        words = sorted({*violation.words, *changed})
        pairs = [(tokens[word], undone.tree.tokens[word]) for word in words]
        after = [place for place, word in enumerate(rewording.words) if word.source is None or word.source in words]
        new_forms = [rewording.words[place].token.form for place in changed] if rewording.kind == "inflect" else []
        return Evidence(
            kind=rewording.kind,
            type=prop.type.value,
            first_gain=rewording.gain,
            word_gain=sentences.of_words(repaired.tree.tokens) - self._scores[0],
            tree_gain=sentences.of_tree(repaired.tree) - self._scores[1],
            same_tree_gain=sentences.of_tree(repaired.tree) - sentences.of_tree(undone.tree),
            weight=prop.weight,
            exceptions=_exceptions(prop),
            is_stated=bool(prop.comment),
            is_in_parse=_identity(violation) in self._violated,
            same_arcs=sum((one.head, one.relation) == (other.head, other.relation) for one, other in pairs)
            / len(pairs),
            typed_tags=self._sureness([token.form for token in tokens], undone.tree, words),
            repaired_tags=self._sureness([token.form for token in repaired.tree.tokens], repaired.tree, after),
            repaired_arcs=self._stability(repaired.tree, after),
            mended=counts[0],
            spoilt=counts[1],
            changed=len(new_forms) or 1,
            distance=max(violation.words) - min(violation.words),
            length=len(tokens),
            unknown=sum(not lexicon.entries(tokens[word].form) for word in words),
            names=sum(
                other.upos == "PROPN" or (word > 0 and one.form[:1].isupper() and len(one.form) > 1)
                for word, (one, other) in zip(words, pairs, strict=True)
            ),
            commoner=sum(
                _log_frequency(self._weigher.tagger, form) - _log_frequency(self._weigher.tagger, tokens[place].form)
                for place, form in zip(changed, new_forms, strict=False)
            ),
            retagged=any(one.upos != other.upos for one, other in pairs),
            is_verbless=self._is_verbless,
            escape=self._escape,
            reread=self._plausibility_lost,
            typed_arcs=self._stability(self.verdict.tree, violation.words),
            retensed=rewording.kind == "inflect"
            and any(self._is_retensed(tokens[at].form, rewording.words[at].token, prop) for at in changed),
            is_question=tokens[-1].form in "?؟",
            violations=len(self._violated),
            left=len(repaired.violations),
            changes_noun=any(rewording.words[at].token.upos in ("NOUN", "PROPN") for at in changed if new_forms),
            is_finished=tokens[-1].upos == "PUNCT",
            opens=bool(rewording.words) and rewording.words[0].source is None,
            fluency=sentences.of_tree(repaired.tree) / len(repaired.tree.tokens),
        )

    @cached_property
    def _escape(self) -> float:
        """How much likelier the best other parse is that violates less. If it is close, the parser may be at fault."""
        weigher, verdict = self._weigher, self.verdict
        if not verdict.violations:
            return 0.0
        concerned = {word for each in verdict.violations for word in each.words}
        others = [
            (weigher.plausibility(each.tree) - weigher.plausibility(verdict.tree), each.tree)
            for each in self._rivals(verdict.tree)
            if any(each.tree.tokens[word] != self._tokens[word] for word in concerned)
        ]
        for gain, tree in sorted(others, key=lambda each: -each[0])[:2]:
            if len(weigher.verdicts.of(tree).violations) < len(verdict.violations):
                return max(gain, _NO_ESCAPE)
        return _NO_ESCAPE

    @cached_property
    def _plausibility_lost(self) -> float:
        if not self._is_reread:
            return 0.0
        return self._weigher.plausibility(self._first) - self._weigher.plausibility(self.verdict.tree)

    def _is_retensed(self, typed: str, new: Token, prop: Property) -> bool:
        """Whether a verb has changed its tense, or dodged agreement: that changes what the writer says."""
        values = feature_values(new.features)
        old = [feature_values(each.features) for each in self._weigher.tagger.readings_as(typed, new.upos)]
        tenses = {(each.get("Tense"), each.get("Aspect")) for each in old if "Person" in each}
        is_bound = "Person" in values or prop.type is AGREEMENT
        return is_bound and bool(tenses) and (values.get("Tense"), values.get("Aspect")) not in tenses

    def _sureness(self, forms: Sequence[str], tree: DependencyTree, places: Sequence[int]) -> float:
        """The tagger's log probability of the least likely part of speech that the tree gives these words."""
        tagger = self._weigher.tagger
        probabilities = tagger.probabilities(forms)
        return math.log(
            min((probabilities[place] @ tagger.is_of(tree.tokens[place].upos) for place in places), default=1) + 1e-3
        )

    def _stability(self, tree: DependencyTree, places: Sequence[int]) -> float:
        """The share of the parser's best trees, by their probability, that attach these words alike."""
        rivals = self._rivals(tree)
        arcs = [(place, tree.tokens[place].head, tree.tokens[place].relation) for place in places]
        alike = sum(
            each.probability
            for each in rivals
            if all(
                (each.tree.tokens[at].head, each.tree.tokens[at].relation) == (head, name) for at, head, name in arcs
            )
        )
        return alike / sum(each.probability for each in rivals)


def _exceptions(prop: Property) -> float:
    return 0.0 if prop.support is None else 1 - (prop.support * (prop.confidence or 0) + 1) / (prop.support + 1.1)


def _log_frequency(tagger: WordTagger, form: str) -> float:
    times = sum(evidence.times for evidence in tagger.lexicon.entries(form).values())
    return math.log(times + tagger.lexicon.frequency(form) + 0.5)
