"""A doubtful annotation in a linguist's terms: what is annotated, why that is doubtful, and what to change."""

from collections.abc import Sequence
from dataclasses import replace

from pgsolver.checking.annotation.candidates import AnnotatedVerdict, Reannotation
from pgsolver.checking.annotation.model import AnnotationModel
from pgsolver.checking.findings import Finding, Fix, LikeCase, cell_changes
from pgsolver.checking.fingerprints import digest
from pgsolver.checking.pipeline import Choice
from pgsolver.checking.violations import Violation
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.grammar.properties import show_label
from pgsolver.grammar.punctuation import MARKS
from pgsolver.grammar.reasons import finding, named, quoted
from pgsolver.grammar.wording import evidence, remark_on
from pgsolver.plausibility.annotation.decisions import ATTACHMENT, FEATURE, LABEL, TAG
from pgsolver.trees.concordance import around
from pgsolver.trees.dependencies import Token, feature_values
from pgsolver.trees.nodes import Node
from pgsolver.trees.sentence import words_of

_CONTEXT = 5


def annotation_finding(change: Reannotation, model: AnnotationModel) -> Finding:
    """What the rest of the treebank has against one decision, with the fix and some like cases."""
    sentence, site, wording = change.verdict.analysis.sentence, change.site, _Wording(change)
    words, like_cases = words_of(sentence), []
    start, end = (site.node.start, site.node.end) if site.node else (site.head, site.head + 1)
    for number, place in change.precedent.examples if change.precedent else ():
        file, line, name, text = model.treebank["sentences"][number]
        if (others := text.split("\t")) != words:
            address = f"{file}:{line}" if file else f"sentence {number + 1}"
            like_cases.append(LikeCase(address, name, _in_context(others, place, place + 1)))
    return Finding.in_sentence(
        sentence, id=digest(words, start, end, bool(site.node and site.node.children)), word=start + 1, span=site.span,
        category=site.category, property=change.violation and change.violation.prop, message=wording.message,
        confidence=change.confidence, fix=wording.fix if change.is_valid else None, pattern=wording.pattern,
        like_cases=tuple(like_cases), context=_in_context(words, start, end),
    )  # fmt: skip


def rule_finding(choice: Choice[AnnotatedVerdict, Reannotation], model: AnnotationModel) -> Finding:
    """The violation of a keeper's own rule, with its fix if it has one."""
    violation, words = choice.violation, words_of(sentence := choice.verdict.analysis.sentence)
    assert violation is not None
    word, fix, like_cases = max(violation.words) + 1, None, tuple[LikeCase, ...]()
    for change in choice.candidates:
        fixing, node = annotation_finding(change, model), change.site.node
        # The message names several words, so the fix must say which it is for.
        word, name = fixing.word, quoted(words[fixing.word - 1 : node.end if node else fixing.word])
        fix = fixing.fix and replace(fixing.fix, description=fixing.fix.description.replace(" it ", f" {name} ", 1))
        like_cases = fixing.like_cases
    return Finding.in_sentence(
        sentence, id=digest(words, sorted(set(violation.words)), violation.prop), word=word, span=violation.phrase.span,
        category=violation.phrase.category, property=violation.prop, message=_violation_message(violation), fix=fix,
        confidence=choice.confidence, pattern=str(violation.prop), like_cases=like_cases,
        context=_in_context(words, word - 1, word),
    )  # fmt: skip


def _in_context(words: Sequence[str], start: int, end: int) -> str:
    before, after = around(words, start, end, _CONTEXT)
    return " ".join([*before, f"⟦{quoted(list(words[start:end]))[1:-1]}⟧", *after])


def _brought(old: Token, new: Token) -> str:
    """The other cells that a new tag changes."""
    parts = [f"XPOS {new.xpos}"] * (old.upos != new.upos and old.xpos != new.xpos)
    parts += [f"lemma “{new.lemma}”"] * (old.lemma != new.lemma)
    parts += ["no features" if new.features == "_" else new.features] * (old.features != new.features)
    return f" ({', '.join(parts)})" if parts else ""


def _violation_message(violation: Violation) -> str:
    prop, remark = violation.prop, remark_on(violation.prop).rstrip(".")
    grounds = f" The grammar notes: {remark}." if remark else f" {evidence(prop)}" * bool(prop.support)
    return f"This violates {prop}, because {finding(violation.analysis, violation.phrase, prop)[1]}.{grounds}"


class _Wording:
    """`claim` says what is annotated, and `instead` what like cases have. Findings that are alike share a `pattern`."""

    def __init__(self, change: Reannotation) -> None:
        self._change, self._sentence = change, change.verdict.analysis.sentence
        self._words = words_of(self._sentence)
        if change.site.node is None:
            self.claim, self.instead, self.pattern, self.fix = self._of_word()
        else:
            self.claim, self.instead, self.pattern, self.fix = self._of_bracket(change.site.node)

    @property
    def message(self) -> str:
        change, like = self._change, self._change.precedent
        if like:
            share = f"all {like.cases:,}" if like.agreeing == like.cases else f"{like.agreeing:,} of {like.cases:,}"
            told = (
                f"{self.claim}, but {'both' if like.cases == 2 else share} other cases {like.likeness} {self.instead}."
            )
        elif change.violation:
            told = f"{self.claim}."
        else:
            told = f"{self.claim}, but words in such surroundings mostly {self.instead}."
        told = "The" + told[3:] if told.startswith("the ") else told
        return f"{told} {_violation_message(change.violation)}" if change.violation else told

    def _of_word(self) -> tuple[str, str, str, Fix]:
        change, word = self._change, self._change.change.node
        assert self._sentence.dependencies and change.fixed.dependencies
        old, new = (tree.tokens[word - 1] for tree in (self._sentence.dependencies, change.fixed.dependencies))
        changes = cell_changes(self._sentence.dependencies, change.fixed.dependencies)
        name, head = self._quoted(word - 1, word), self._word(old.head)
        marked, wanted = (set(feature_values(token.features).items()) for token in (old, new))
        lost, gained = ("|".join(map("=".join, sorted(pairs))) for pairs in (marked - wanted, wanted - marked))
        was, to_be = (token.upos if old.upos != new.upos else token.xpos for token in (old, new))
        steps = [f"tag it {to_be}{_brought(old, new)}"] if was != to_be else [f"mark it {gained}"] if gained else []
        if old.head != new.head:
            steps.append(
                f"attach it to {self._word(new.head)}" + f" as {new.relation}" * (old.relation != new.relation)
            )
        elif old.relation != new.relation:
            steps.append(f"label it {new.relation}")
        if marks := [self._word(cell.word) for cell in changes if cell.word != word]:
            steps.append(f"move {' and '.join(marks)} out of its way")
        tokens = self._sentence.dependencies.tokens
        governors = [tokens[(token.head or word) - 1].tag for token in (old, new)]
        claim, instead, pattern = {
            LABEL: (f"{name} is {old.relation} of {head}", f"have {new.relation}", f"{old.relation} → {new.relation}"),
            TAG: (f"{name}, the {old.relation}, is tagged {was}", f"have {to_be}", f"{was} → {to_be}"),
            FEATURE: (f"{name} is marked {lost}", f"have {gained}", f"{lost} → {gained}"),
            ATTACHMENT: (
                f"{name} is attached to {head}",
                f"are attached to a word like {self._word(new.head)}",
                f"{old.relation} of {governors[0]} → {new.relation} of another {governors[1]}",
            ),
        }[change.change.question]
        return claim, instead, pattern, Fix(" and ".join(steps), changes=changes)

    def _word(self, number: int | None) -> str:
        return f"{self._quoted(number - 1, number)} ({number})" if number else "the root"

    def _quoted(self, start: int, end: int) -> str:
        mark = MARKS.get(" ".join(self._words[start:end]))
        return f"the {mark}" if mark else quoted(self._words[start:end])

    def _of_bracket(self, node: Node) -> tuple[str, str, str, Fix]:
        change, value = self._change, self._change.change.value
        assert change.fixed.tree is not None
        tree, words = to_brackets(change.fixed.tree), self._quoted(node.start, node.end)
        if change.site.target and change.site.parent:
            old, new = (
                f"{phrase.label} {quoted(self._words[phrase.start : phrase.end])}"
                for phrase in (change.site.parent, change.site.target)
            )
            pattern = f"{node.label} in {change.site.parent.label} → in {change.site.target.label}"
            instead = f"are inside the {change.site.target.label}"
            claim = f"{named(node.label, self._words[node.start : node.end])} is a child of {old}"
            return claim, instead, pattern, Fix(f"attach it to {new}", tree=tree)
        if node.children:
            claim = f"{words}, made of {' '.join(child.label for child in node.children[:8])}, is labelled {node.label}"
        else:
            claim = f"{words} is tagged {show_label(node.label)}" + (
                f" in {change.site.category}" if change.site.parent else ""
            )
        fix = Fix(f"{'label' if node.children else 'tag'} it {show_label(str(value))}", tree=tree)
        return claim, f"have {show_label(str(value))}", f"{node.label} → {value}", fix
