"""From doubts about single decisions to one fix for each error."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.properties import Property
from pgsolver.plausibility.annotation.confidence import Grounds
from pgsolver.plausibility.annotation.decisions import ATTACHMENT, FEATURE, LABEL, TAG, Decision, Proposal
from pgsolver.plausibility.annotation.dependencies import with_token
from pgsolver.plausibility.annotation.precedents import Precedent
from pgsolver.plausibility.annotation.predictor import Opinion, Table, coarse_value, words_of
from pgsolver.solver.readings import compatible_choice
from pgsolver.sources.interface import Progress
from pgsolver.tasks.annotation.evidence import Evidence
from pgsolver.tasks.annotation.sites import Site, site_of
from pgsolver.tasks.checking import Checker
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.tree import leaves_of

_LEAST_ODDS = 1.5  # A decision is looked into if another has these log odds against it.
_SECOND_STEP = 0.0
_ONE_IN = 60  # At most one word in so many is looked into, beyond a first few.
_FEW = 300
_BATCH = 200
_CHOICES = 6  # So many values are tried for each decision when a maintainer's own rule is violated.
_HOPELESS = -12.0


class Breach(NamedTuple):
    """A violation, with the places of the head words of the children concerned."""

    phrase: Phrase
    prop: Property
    words: frozenset[int]
    analysis: Analysis

    @property
    def key(self) -> tuple[Property, frozenset[int]]:
        return self.prop, self.words


class Case(NamedTuple):
    """The case for one fix: the sentence before and after it, and the `breach` that it mends, if any."""

    sentence: Sentence
    fixed: Sentence
    proposal: Proposal
    site: Site
    grounds: Grounds
    breach: Breach | None


def breaches(checker: Checker, sentences: Sequence[Sentence]) -> list[list[Breach]]:
    found = []
    for analysis in checker.analyse(sentences):
        heads, own = checker.view.head_words(analysis.normalised) if analysis.violates else {}, []
        for phrase, prop in analysis.violations():
            children = [phrase.node.children[place] for place in phrase.concerned(prop)] or [phrase.node]
            own.append(Breach(phrase, prop, frozenset(heads.get(each, each).start for each in children), analysis))
        found.append(own)
    return found


class Reviewer:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._predictor, self._scheme = evidence, evidence.predictor, evidence.predictor.scheme
        self._checker = Checker(evidence.grammar, folding=True)

    def doubts(
        self, sentences: Sequence[Sentence], tables: Mapping[str, Table] | None, progress: Progress
    ) -> list[Case]:
        progress("Judging decisions", 0, 1)
        opinions = self._predictor.opinions(sentences, _LEAST_ODDS, tables)
        odds = sorted((each.odds for opinion in opinions for each in opinion.proposals), reverse=True)
        least = min(odds[: _FEW + sum(len(words_of(each)) for each in sentences) // _ONE_IN], default=0.0)
        doubted = [
            (sentence, opinion._replace(proposals=kept))
            for sentence, opinion in zip(sentences, opinions, strict=True)
            if (kept := [each for each in opinion.proposals if each.odds >= least])
        ]
        found = []
        for start in range(0, len(doubted), _BATCH):
            progress("Weighing fixes", start, len(doubted))
            for cases in self._cases(doubted[start : start + _BATCH]):
                found += _one_for_each_error([each for each in cases if each.grounds.gain > 0])
        return found

    def mending(
        self, sentence: Sentence, violated: Sequence[Breach], rules: Checker
    ) -> Iterator[tuple[Breach, Case | None]]:
        """Each breach of a maintainer's rules with its cheapest fix. One fix that mends several is given once."""
        [opinion] = self._predictor.opinions([sentence], _HOPELESS, most=_CHOICES)
        near = {word for each in violated for word in each.words}
        view, before = self._checker.view, {each.key for each in violated}
        proposals = [each for each in opinion.proposals if site_of(sentence, each, view).head in near]
        [cases] = self._cases([(sentence, opinion._replace(proposals=proposals))])
        after = [{each.key for each in own} for own in breaches(rules, [case.fixed for case in cases])]
        useful = [(case, before - left) for case, left in zip(cases, after, strict=True) if len(left) < len(before)]
        clashes = defaultdict[object, list[int]](list)
        for number, (case, mended) in enumerate(useful):
            for key in (*mended, case.site.head):
                clashes[key].append(number)
        gains = [len(mended) + math.atan(case.grounds.gain / 20) / 4 for case, mended in useful]
        chosen = [useful[number] for number in compatible_choice(gains, clashes.values())] if useful else []
        for case, mended in chosen:
            yield next(each for each in violated if each.key in mended), case
        yield from ((each, None) for each in violated if not any(each.key in mended for _, mended in chosen))

    def _cases(self, doubted: Sequence[tuple[Sentence, Opinion]]) -> Iterator[list[Case]]:
        """A fix is weighed by what it does to the whole sentence: a true one makes its neighbours likelier too."""
        tried = [(sentence, each) for sentence, opinion in doubted for each in opinion.proposals]
        fixed = [self._changed(*each) for each in tried]
        later = self._predictor.opinions(fixed, _SECOND_STEP)
        again = [
            (at, step) for at, (_, each) in enumerate(tried) if (step := self._next_step(fixed[at], each, later[at]))
        ]
        twice = [self._changed(fixed[at], step) for at, step in again]
        for (at, _), sentence, opinion in zip(again, twice, self._predictor.opinions(twice, math.inf), strict=True):
            if opinion.likelihood > later[at].likelihood:
                fixed[at], later[at] = sentence, opinion
        results = iter(zip(fixed, later, breaches(self._checker, fixed), strict=True))
        violations = breaches(self._checker, [sentence for sentence, _ in doubted])
        for (sentence, opinion), before in zip(doubted, violations, strict=True):
            decisions, cases = self._scheme.decisions(sentence), []
            for proposal, (new, judged, after) in zip(opinion.proposals, results, strict=False):
                site, left = site_of(sentence, proposal, self._checker.view), {each.key for each in after}
                mended = [each for each in before if each.key not in left] if len(after) < len(before) else []
                decision = _decision(decisions[proposal.question], proposal)
                gain, word = judged.likelihood - opinion.likelihood, key_of(words_of(sentence)[site.head])
                grounds = Grounds(
                    proposal.question, proposal.odds, gain, len(before) - len(after),
                    self._precedent(decision, proposal), _is_subtle(decision, proposal),
                    self._rarity(decision, proposal), self._evidence.treebank["words"].get(word, 0) > 2,
                )  # fmt: skip
                breach = max(mended, key=lambda each: each.prop.weight, default=None)
                # A fix must not pass an empty element.
                if new.dependencies or leaves_of(new.tree) == leaves_of(sentence.tree):
                    cases.append(Case(sentence, new, proposal, site, grounds, breach))
            yield cases

    def _changed(self, sentence: Sentence, proposal: Proposal) -> Sentence:
        """A new tag brings the lemma and the features that go with it."""
        new = self._scheme.changed(sentence, proposal)
        if proposal.question != TAG or new.dependencies is None:
            return new
        token, readings = new.dependencies.tokens[proposal.node - 1], self._evidence.treebank["readings"]
        usual = readings.get(f"{key_of(token.form)}\t{proposal.value}") or readings[f"\t{proposal.value}"]
        return with_token(new, proposal.node, token._replace(lemma=usual[0] or token.lemma, features=usual[1]))

    def _next_step(self, fixed: Sentence, first: Proposal, opinion: Opinion) -> Proposal | None:
        """A word under a new head or with a new tag may need another relation too, and the reverse."""
        others = (each for each in opinion.proposals if each.node == first.node and each.question != first.question)
        fitting = [each for each in others if LABEL in (each.question, first.question) and fixed.dependencies]
        structural = (each for each in fitting if FEATURE not in (each.question, first.question))
        return max(structural, key=lambda each: each.odds, default=None)

    def _precedent(self, decision: Decision, proposal: Proposal) -> Precedent | None:
        return self._evidence.precedents.of(proposal.question, decision, proposal.value)

    def _rarity(self, decision: Decision, proposal: Proposal) -> float:
        counts = self._evidence.treebank["values"][proposal.question]
        ratio = (counts.get(proposal.value, 0) + 1) / (counts.get(decision.value, 0) + 1)
        return 0.0 if proposal.question == ATTACHMENT else math.log(ratio)


def _decision(decisions: Sequence[Decision], proposal: Proposal) -> Decision:
    """The one that the proposal would overturn; for an attachment, the one that it would take."""
    name = proposal.value.partition("=")[0] + "=" if proposal.question == FEATURE else ""
    return next(
        each
        for each in decisions
        if (each.node, each.target) == (proposal.node, proposal.target) and each.value.startswith(name)
    )


def _is_subtle(decision: Decision, proposal: Proposal) -> bool:
    return coarse_value(proposal.question, decision.value) == coarse_value(proposal.question, proposal.value)


def _one_for_each_error(cases: list[Case]) -> list[Case]:
    """The solver takes the fixes that gain most together. Two that bear on one another are the same error."""
    pairs = combinations(enumerate(each.site for each in cases), 2)
    clashes = [[one, other] for (one, ours), (other, theirs) in pairs if ours.bears_on(theirs) or theirs.bears_on(ours)]
    if not clashes:
        return cases
    return [cases[number] for number in compatible_choice([each.grounds.confidence**3 for each in cases], clashes)]
