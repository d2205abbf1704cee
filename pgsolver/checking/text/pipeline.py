"""A typed sentence against each nearby one: is a property violated in the first and kept in the second?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pgsolver.checking import thresholds
from pgsolver.checking.findings import Finding
from pgsolver.checking.pipeline import Choice, Pipeline, Proposer
from pgsolver.checking.text.analysers import Morphology, Parser
from pgsolver.checking.text.clause_subjects import ClauseSubjects
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.other_tags import OtherTags
from pgsolver.checking.text.readings import Readings, dodges
from pgsolver.checking.text.respelling import Respeller
from pgsolver.checking.text.rewording import (
    Rewording,
    TextRepair,
    TypedSentence,
    TypedVerdict,
    Word,
    inflected,
    is_double,
)
from pgsolver.checking.text.selection import errors_among
from pgsolver.checking.violations import Verdict
from pgsolver.checking.wording.text import text_finding
from pgsolver.grammar.properties import AGREEMENT, REQUIREMENT
from pgsolver.sources.morphology.entries import Reading
from pgsolver.trees.dependencies import DependencyTree, Token
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import with_case_of
from pgsolver.trees.surface import as_written

TextChoice = Choice[TypedVerdict, TextRepair]


@dataclass
class TextPipeline(Pipeline[TypedSentence, TypedVerdict, Rewording, TextRepair]):
    """Finds the errors of typed sentences."""

    proposers: Sequence[Proposer[Verdict, Rewording]]
    model: CheckerModel
    parser: Parser
    morphology: Morphology
    readings: Readings
    respeller: Respeller
    other_tags: OtherTags
    clause_subjects: ClauseSubjects

    def parsed(self, texts: Sequence[str]) -> list[Sentence]:
        """One tree for each text, without a check."""
        rows = list(map(self.morphology.segment, texts))
        trees = self._parse([[Token(word) for token in written for word in token.words] for written in rows])
        return list(map(Sentence.of, map(as_written, trees, rows)))

    def verdicts(self, batch: Sequence[TypedSentence]) -> list[TypedVerdict]:
        is_verbless = self.model.conventions.is_verbless
        firsts = self._parse([list(map(Token, typed.forms)) for typed in batch])
        pairs, verdicts = list(zip(batch, firsts, strict=True)), []
        clauses = self._as_clauses([first for typed, first in pairs if is_verbless(first) and not typed.is_fragment])
        for typed, first in pairs:
            is_reread = first in clauses and not typed.is_fragment
            own = self.readings.verdict(clauses[first] if is_reread else first)
            state = is_reread, is_reread and not is_verbless(own.tree)
            verdicts.append(TypedVerdict(own.analysis, own.violations, own.children, typed, first, *state))
        return verdicts

    def weigh(self, verdicts: Sequence[TypedVerdict]) -> dict[TypedVerdict, list[TextRepair]]:
        """An error that the tagger hid shows only under a repaired tree, and gets its other repairs from there."""
        found, changes = super().weigh(verdicts), []
        for verdict, repairs in found.items():
            hidden = [repair for repair in repairs if repair.scores["retagged"] and not repair.is_in_parse]
            best = max(hidden, key=lambda repair: repair.confidence, default=None)
            if best and best.confidence > thresholds.WORTH_RIVALS:
                proposed = (proposer.propose(best.undone, [best.violation]) for proposer in self.proposers)
                changes += [(verdict, change) for own in proposed for change in own]
        for repair in self.scored(changes):
            found[repair.verdict].append(repair)
        return found

    def candidates(self, changes: Sequence[tuple[TypedVerdict, Rewording]]) -> list[TextRepair]:
        fresh = []
        for verdict, rewording in changes:
            if _may_be_tried(verdict, rewording) and rewording.forms not in verdict.tried:
                verdict.tried.add(rewording.forms)
                fresh.append((verdict, rewording))
        outcomes = self._tried(fresh, may_extend=True)
        pairs = zip(fresh, outcomes, strict=True)
        longer = iter(self._tried([(verdict, own) for (verdict, _), own in pairs if isinstance(own, Rewording)], False))
        final = (next(longer) if isinstance(outcome, Rewording) else outcome for outcome in outcomes)
        repairs = (outcome for outcome in final if isinstance(outcome, TextRepair))
        return list(filter(_may_be_offered, repairs))

    def select(self, candidates: dict[TypedVerdict, list[TextRepair]]) -> Iterator[TextChoice]:
        for verdict, repairs in candidates.items():
            told = set()
            self.other_tags.clear(verdict, repairs)
            for confidence, surest, offered in errors_among(repairs, self.model):
                told.add(surest.violation.prop)
                by_text: dict[str, TextRepair] = {}
                for repair in offered:
                    repair.text = self.respeller.spell(verdict, repair.change.words)
                    by_text.setdefault(repair.text, repair)
                if distinct := [repair for text, repair in by_text.items() if text != verdict.typed.text]:
                    yield Choice(verdict, distinct[0].violation, confidence, distinct)
                elif not offered:
                    yield Choice(verdict, surest.violation, confidence, ())
            for violation in verdict.violations:
                if (
                    violation.prop.support is None
                    and violation.prop not in told
                    and verdict.typed.opaque.isdisjoint(violation.words)
                ):
                    yield Choice(verdict, violation, thresholds.SURE, ())

    def finding(self, choice: TextChoice) -> Finding:
        return text_finding(choice)

    def _parse(self, rows: Sequence[Sequence[Token]]) -> list[DependencyTree]:
        parses = self.parser.parse_all([DependencyTree(tuple(row)) for row in rows], 1)
        return [self.clause_subjects.reread(best.tree) for (best,) in parses]

    def _as_clauses(self, verbless: Sequence[DependencyTree]) -> dict[DependencyTree, DependencyTree]:
        """A tagger hides a verb that disagrees by calling it a noun, so each word that may be one is tried as one."""
        tries = {tree: [tree, *self._with_a_verb(tree)] for tree in verbless}
        parses = iter(self.parser.parse_all([row for rows in tries.values() for row in rows], thresholds.CLAUSE_PARSES))
        of_both, is_verbless, found = self.model.sentences.of_both, self.model.conventions.is_verbless, {}
        for tree, rows in tries.items():
            clauses = [own for _ in rows for own, _ in next(parses) if not is_verbless(own)]
            scored = [(of_both(tree), tree), *((of_both(own) + thresholds.CLAUSE_BONUS, own) for own in clauses)]
            found[tree] = max(scored, key=lambda pair: pair[0])[1]
        return found

    def _with_a_verb(self, tree: DependencyTree) -> Iterator[DependencyTree]:
        forms, rivals = [token.form for token in tree.tokens], []
        person = f"Person={self.model.conventions.default_person}"
        for place, token in enumerate(tree.tokens[1:], 1):
            verbs = [own for own in self.morphology.known(token.form) if own.upos == "VERB" and person in own.features]
            if verbs and token.upos not in ("VERB", "AUX"):
                reading = min(verbs, key=lambda own: "Mood=Ind" not in own.features)
                rivals.append((self.morphology.tag_probability(forms, place, "VERB"), place, reading))
        for _, place, reading in sorted(rivals, reverse=True)[: thresholds.MOST_VERBS]:
            yield self.other_tags.with_reading(forms, place, reading)

    def _tried(
        self, changes: Sequence[tuple[TypedVerdict, Rewording]], may_extend: bool
    ) -> list[TextRepair | Rewording | None]:
        """For each change: the repair that it is, or a longer change to try in its place, or None."""
        rows = list(zip(changes, self._parse([self._to_parse(*change) for change in changes]), strict=True))
        is_verbless = self.model.conventions.is_verbless
        clauses = self._as_clauses([tree for (verdict, _), tree in rows if verdict.is_reread and is_verbless(tree)])
        return [
            self._repair(verdict, rewording, clauses.get(tree, tree) if verdict.is_reread else tree, may_extend)
            for (verdict, rewording), tree in rows
        ]

    def _repair(
        self, verdict: TypedVerdict, rewording: Rewording, parsed: DependencyTree, may_extend: bool
    ) -> TextRepair | Rewording | None:
        tree, prompt = rewording.undone(parsed, verdict.tree), rewording.violation
        if prompt is None and self._loses_its_verb(verdict, parsed):
            return None
        # A rewording mostly leaves the tree of the typed words as it was.
        undone = verdict if _skeleton(tree) == _skeleton(verdict.tree) else self.readings.verdict(tree)
        if not undone.violations and prompt is None:
            return None
        repaired, sources = self.readings.verdict(parsed), [word.source for word in rewording.words]
        if prompt is None and repaired.violations and not verdict.violations and rewording.kind == "inflect":
            return None  # A sound parse is not given up for a faulty one.
        left = {violation.identity(sources) for violation in repaired.violations}
        if may_extend and (longer := self._extended(verdict, rewording, repaired, left - verdict.violated)):
            return longer
        mended = [violation for violation in undone.violations if violation.identity() not in left]
        if not mended and prompt and all(violation.prop != prompt.prop for violation in repaired.violations):
            mended = [prompt]
        if not mended:
            return None
        # A property that somebody wrote down has the better words.
        is_stated, violated = self.model.is_stated, verdict.violated
        best = max(mended, key=lambda own: (is_stated(own.prop), own.identity() in violated, own.prop.weight))
        changed = set(rewording.changed(verdict.tree.tokens)) if rewording.kind == "inflect" else set()
        for at in changed.intersection(best.words):
            if all(
                dodges(best, undone.tree.tokens[at], new)
                for new in (repaired.tree.tokens[at], rewording.words[at].token)
            ):
                return None
        may_float = rewording.kind == "inflect" and best.analysis is undone.analysis
        if may_float and self.readings.fits_elsewhere(undone, best):
            return None
        return TextRepair(verdict, rewording, best, repaired, undone, len(mended), len(left - verdict.violated))

    def _loses_its_verb(self, verdict: TypedVerdict, parsed: DependencyTree) -> bool:
        """A sound clause is not mended by making a noun of its verb, as in "this bus stop outside"."""
        is_verbless = self.model.conventions.is_verbless
        return not verdict.violations and is_verbless(parsed) and not is_verbless(verdict.tree)

    def _extended(
        self, verdict: TypedVerdict, rewording: Rewording, repaired: Verdict, new: set[tuple[object, ...]]
    ) -> Rewording | None:
        """With the further inflection that a prompted one calls for, as of an adjective after its copula."""
        if rewording.kind != "inflect" or rewording.violation is None or len(new) != 1:
            return None
        violation = next(own for own in repaired.violations if own.identity() in new)
        for more in self.readings.inflections(repaired, violation) if violation.prop.type is AGREEMENT else ():
            if more.keys().isdisjoint(rewording.changed(verdict.tree.tokens)):
                return rewording._replace(words=inflected([word.token for word in rewording.words], more))
        return None

    def _to_parse(self, verdict: TypedVerdict, rewording: Rewording) -> list[Token]:
        """A word that is tried as a verb keeps that tag, or the tagger might take it back. So does a distant word."""
        typed, first, tokens = verdict.tree.tokens, verdict.first.tokens, []
        reach = range(-thresholds.TAGGERS_REACH, thresholds.TAGGERS_REACH + 1)
        near = {place + step for place in rewording.changed(typed) for step in reach}
        for form, (source, token) in zip(_cased(rewording.words, typed), rewording.words, strict=True):
            if source is None:
                tokens.append(Token(form))
            elif source not in near and first[source].upos == typed[source].upos:
                tokens.append(first[source]._replace(head=None, relation="_"))
            elif verdict.is_verbless and token.upos == "VERB" != first[source].upos:
                tokens.append(self.morphology.tagged(form, Reading.of(token)))
            else:
                tokens.append(Token(form))
        return tokens


def _may_be_tried(verdict: TypedVerdict, rewording: Rewording) -> bool:
    """Whether it is worth a parse. A user's rule always gets its repair, and so does a hidden error."""
    prompt, tokens = rewording.violation, verdict.tree.tokens
    # A formula may stand for a verb, so where there is one, as in a fragment, no word is missing or out of place.
    if (verdict.typed.is_fragment or verdict.typed.opaque) and rewording.kind != "inflect":
        return rewording.kind == "delete" and all(is_double(tokens, place) for place in rewording.changed(tokens))
    is_usual = prompt is not None and prompt.analysis is verdict.analysis and prompt.prop.support is not None
    return not is_usual or rewording.gain > thresholds.HOPELESS[rewording.kind]


def _may_be_offered(repair: TextRepair) -> bool:
    """In a fragment, only an error that the parser itself has seen is believed, and nothing is lacking."""
    typed, is_lack = repair.verdict.typed, repair.violation.prop.type is REQUIREMENT and len(repair.violation.words) < 2
    is_seen = (repair.is_in_parse and not is_lack) or not typed.is_fragment or repair.change.kind == "delete"
    words = repair.concerned
    return is_seen and typed.opaque.isdisjoint(words) and not any(map(repair.verdict.is_mistagged, words))


def _skeleton(tree: DependencyTree) -> list[tuple[object, ...]]:
    return [(token.upos, token.head, token.relation) for token in tree.tokens]


def _cased(words: Sequence[Word], typed: Sequence[Token]) -> list[str]:
    """The forms as a writer would type them: the tagger goes by capitals."""
    forms = [
        token.form
        if source is None or token.form == typed[source].form
        else with_case_of(typed[source].form, token.form)
        for source, token in words
    ]
    if words[0].source != 0 and typed[0].form.istitle():
        pairs = zip(forms, words, strict=True)
        forms = [form.lower() if source == 0 and token.lemma.islower() else form for form, (source, token) in pairs]
        forms[0] = with_case_of("Aa", forms[0])
    return forms
