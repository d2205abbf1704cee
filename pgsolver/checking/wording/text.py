"""A violation in a writer's terms: what the words are, and then the rule that they break."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import product

from pgsolver.checking.findings import Finding, Fix, TextEdit
from pgsolver.checking.fingerprints import Fingerprint, digest
from pgsolver.checking.pipeline import Choice
from pgsolver.checking.text.rewording import WHOLE_WORD, TextRepair, TypedSentence, TypedVerdict
from pgsolver.checking.thresholds import LONGEST_LINE
from pgsolver.checking.violations import Violation
from pgsolver.formats.prose.editing import splices_for
from pgsolver.grammar.glosses import PARTS_OF_SPEECH, RELATIONS, feature_name, value_name, with_article
from pgsolver.grammar.government import government_of
from pgsolver.grammar.patterns import WITH, Pattern, labels_of
from pgsolver.grammar.properties import PropertyType
from pgsolver.grammar.reasons import finding, quoted
from pgsolver.grammar.wording import remark_on, statement
from pgsolver.trees.dependencies import HEAD
from pgsolver.trees.edits import DELETE, INFLECT, INSERT, MOVE, Edit
from pgsolver.trees.rewording import ORPHAN, REPEATED
from pgsolver.trees.spelling import key_of, with_case_of
from pgsolver.trees.vocalisation import with_vowels_of

_TOLD = ("number", "gender", "person", "case", "definite", "verbform", "aspect", "degree", "mood", "tense")


def text_finding(choice: Choice[TypedVerdict, TextRepair]) -> Finding:
    """An error with its line and column, as if in a first sentence.

    A property's comment is taken for its rule, if it reads on from "but".
    """
    typed, violation, best = choice.verdict.typed, choice.violation, next(iter(choice.candidates), None)
    assert violation is not None
    (facts, rule), remark = _Wording(violation, typed).facts_and_rule(), remark_on(violation.prop).rstrip(".")
    message = facts[:1].upper() + facts[1:] + (f". {remark}." if remark[:1].isupper() else f", but {remark or rule}.")
    if best and best.change.kind == "reorder":
        message = f"The words form no sentence in this order. {message}"
    word = _at_fault(best) if best else violation.words[0]
    (line, column), rows = typed.position(word), _lines_of(typed)
    fixes = list(filter(None, (fix_of(repair, line) for repair in choice.candidates)))
    return Finding(
        id=digest(" ".join(typed.text.split()), word), file=typed.passage.file, line=line, column=column, sentence=1,
        word=word + 1, span=violation.phrase.span, category=violation.phrase.category, property=violation.prop,
        message=message, confidence=choice.confidence, fix=next(iter(fixes), None), alternatives=tuple(fixes[1:]),
        fingerprint=str(Fingerprint.of_lines(list(rows.values()), line - min(rows))),
    )  # fmt: skip


def _lines_of(typed: TypedSentence) -> dict[int, str]:
    """The lines that a sentence is on, by their numbers."""
    passage, lines = typed.passage, typed.passage.origin.source.split("\n")
    first, last = typed.position(0)[0], passage.position(passage.extent(typed.extents[-1][1] - 1)[0])[0]
    return {number: lines[number - passage.line] for number in range(first, last + 1)}


def fix_of(repair: TextRepair, line: int) -> Fix | None:
    """The repair as a change to its file, for a finding on this line. None if it would disturb the markup."""
    typed, description = repair.verdict.typed, " and ".join(dict.fromkeys(map(str, edits_of(repair))))
    passage, is_reordering = typed.passage, repair.change.kind in ("move", "reorder")
    if not (splices := splices_for(passage, typed.start, typed.text, repair.text, is_reordering)):
        return None
    edits = [TextEdit(*passage.position(start), passage.origin.source[start:end], new) for start, end, new in splices]
    text = passage.origin.source.split("\n")[line - passage.line]
    if len(text) > LONGEST_LINE or any(edit.line != line or "\n" in edit.old + edit.new for edit in edits):
        return Fix(description, edits=tuple(edits))
    for _, column, old, new in reversed(edits):
        text = text[: column - 1] + new + text[column - 1 + len(old) :]
    return Fix(description, text=text)


def edits_of(repair: TextRepair) -> Iterator[Edit]:
    """A repair as a writer would ask for it. A change to a part of a word is told of the whole word."""
    typed = repair.verdict.typed
    old, new = WHOLE_WORD.findall(typed.text), WHOLE_WORD.findall(repair.text)
    blocks = [own[1:] for own in SequenceMatcher(None, old, new, autojunk=False).get_opcodes() if own[0] == "replace"]
    for edit in _edits_of_words(repair):
        places = range(
            max(edit.span[0] - (edit.kind == INSERT), 0), min(max(edit.span[1], edit.span[0] + 1), len(typed.forms))
        )
        wholes = {whole for at in places if (whole := typed.whole_word(at)) != typed.forms[at]}
        block = next((own for own in blocks if not wholes.isdisjoint(old[own[0] : own[1]])), None)
        if block and repair.change.kind != "reorder":
            told = f"change {quoted(old[slice(*block[:2])])} to {quoted(new[slice(*block[2:])])}"
            yield replace(edit, description=told)
        else:
            yield edit


def _edits_of_words(repair: TextRepair) -> Iterator[Edit]:
    typed, (kind, words, *_), changed = repair.verdict.tree.tokens, repair.change, repair.changed
    forms, sources = [token.form for token in typed], [word.source for word in words]
    if kind == "inflect":
        for place, token in ((place, words[place].token) for place in changed):
            is_name = token.form == token.lemma.lower() != token.lemma
            new = token.lemma if is_name else with_case_of(forms[place], with_vowels_of(forms[place], token.form))
            new = with_case_of("Aa", new) if place == 0 and forms[0].istitle() else new
            yield Edit(INFLECT, token.upos, (place, place + 1), token.features, f"change “{forms[place]}” to “{new}”")
    elif kind == "delete":
        yield from (Edit(DELETE, typed[at].upos, (at, at + 1), None, f"delete “{forms[at]}”") for at in changed)
    elif kind == "insert":
        token = words[at := sources.index(None)].token
        where = f"before “{forms[at]}”" if at < len(forms) else f"after “{forms[-1]}”"
        yield Edit(INSERT, token.upos, (at, at), None, f"insert “{token.form}” {where}")
    elif kind == "move":
        start, middle, end = changed[0], sources[changed[0]] or 0, changed[-1] + 1
        # Two runs of words change places, and the shorter one is said to move.
        if middle - start < end - middle:
            span, where = (start, middle), f"after {quoted(forms[middle:end])}"
        else:
            span, where = (middle, end), f"before {quoted(forms[start:middle])}"
        yield Edit(MOVE, typed[span[0]].upos, span, None, f"move {quoted(forms[slice(*span)])} {where}")
    else:
        yield Edit(MOVE, typed[0].upos, (0, len(typed)), None, "put the words in another order")


def _at_fault(repair: TextRepair) -> int:
    if repair.change.kind == "insert":
        return repair.changed[-1]
    return next((word for word in repair.changed if word in repair.violation.words), repair.changed[0])


class _Wording:
    def __init__(self, violation: Violation, typed: TypedSentence) -> None:
        self._typed = typed
        self._violation, self._prop, self._phrase = violation, violation.prop, violation.phrase
        self._features = [dict(own) for own in self._phrase.characterization.production.features]
        self._sources, self._targets = self._phrase.places(self._prop.source), self._phrase.places(self._prop.target)

    def facts_and_rule(self) -> tuple[str, str]:
        sources = self._sources
        match self._prop.type:
            case PropertyType.AGREEMENT:
                return self._agreement()
            case PropertyType.LINEARITY:
                late, early = sources[-1], self._targets[0]
                rule = f"here the {self._role(late)} comes before the {self._role(early)}"
                return f"{self._word(early)} comes before {self._word(late)}", rule
            case PropertyType.UNIQUENESS:
                words, every = " and ".join(map(self._word, sources)), "both" if len(sources) == 2 else "all"
                kind = self._described(sources[0], self._prop.source) or f"{self._role(sources[0])}s"
                return f"{words} are {every} {kind}", "there is room for only one"
            case PropertyType.REQUIREMENT:
                return self._requirement()
            case PropertyType.EXCLUSION:
                return self._exclusion()
            case PropertyType.ADJACENCY:
                return (
                    f"{self._word(sources[0])} stands apart from {self._word(self._targets[0])}",
                    "they belong together",
                )
        rule = statement(self._prop).rstrip(".")
        return finding(self._violation.analysis, self._phrase, self._prop)[1], rule[:1].lower() + rule[1:]

    def _agreement(self) -> tuple[str, str]:
        feature = self._prop.feature
        values = [own.get(feature, "") for own in self._features]
        source, target = next(
            (a, b) for a, b in product(self._sources, self._targets) if "" != values[a] != values[b] != ""
        )
        facts = " and ".join(
            f"{self._word(at)} is {value_name(feature, values[at])}" for at in sorted((source, target))
        )
        return (
            facts,
            f"{with_article(self._role(source))} agrees with its {self._role(target)} in {feature_name(feature)}",
        )

    def _requirement(self) -> tuple[str, str]:
        source, target = self._sources[0], self._prop.target
        present = [at for at, label in enumerate(self._phrase.children) if label in labels_of(target) and at != source]
        if present and isinstance(target, Pattern):
            other = min(present, key=lambda at: (at < source, at))
            wanted = (" or ".join(value_name(name, value) for value in values) for name, values, _ in target.conditions)
            actual = self._described(other, target)
            facts = f"{self._word(source)} goes with {self._word(other)}" + (actual and f", which is {actual}")
            return facts, f"it takes a word that is {' and '.join(wanted)}"
        lacking = next((RELATIONS[label] for label in labels_of(target) if label in RELATIONS), "verb")
        if HEAD not in labels_of(target) and lacking not in ("auxiliary", "copula"):
            return f"{self._word(source)} has no {lacking}", "here it needs one"
        head = self._phrase.characterization.production.head or 0
        is_verb = source == head and self._phrase.category in ("VERB", "AUX")
        return f"{'' if is_verb else 'the clause of '}{self._word(head)} has no finite verb", "here it needs one"

    def _exclusion(self) -> tuple[str, str]:
        source = self._sources[0]
        target = next((at for at in self._targets if at != source), source)
        first, last = (self._word(at) for at in sorted((source, target)))
        function = self._features[target].get("function") if self._features else None
        if function == REPEATED:
            return f"{self._word(target)} is repeated", "a word is not said twice over"
        if function == ORPHAN:
            return (
                f"nothing links {first} to {last}" if source != target else f"{first} depends on nothing",
                "a clause needs a verb",
            )
        ends = sorted([(source, self._prop.source), (target, self._prop.target)])
        said = [f"{self._word(at)} is {described}" for at, label in ends if (described := self._described(at, label))]
        other = next((at for at, label in ends if not self._described(at, label)), target)
        if len(said) == 2:
            one, another = (with_article(self._role(at)) for at in (source, target))
            facts, rule = " and ".join(said), f"such {one} and such {another} do not go together"
        elif said:
            facts = f"{said[0]} and goes with {self._word(other)}"
            rule = f"such {with_article(self._role(other))} calls for another form"
        else:
            return f"{first} goes with {last}", "they do not go together"
        if (government := government_of(self._prop)) and government.value:
            rule = f"here the {self._role(target)} must be {value_name(government.forbidden.feature, government.value)}"
        return facts, rule

    def _word(self, place: int) -> str:
        """A word that agrees for another is named by that one, and a phrase by the word that a pattern asks it for."""
        violation, word = self._violation, self._violation.children[place]
        ends = (end for end in (self._prop.source, self._prop.target) if place in self._phrase.places(end))
        patterns = (end for end in ends if isinstance(end, Pattern) and self._prop.type is PropertyType.EXCLUSION)
        asked = {pair for pattern in patterns for pairs, negated in pattern.tests if not negated for pair in pairs}
        tokens = enumerate(
            violation.analysis.sentence.dependencies.tokens
            if asked and violation.analysis.sentence.dependencies
            else ()
        )
        named = (at for at, token in tokens if token.head == word + 1 and (WITH, key_of(token.form)) in asked)
        return f"“{self._typed.whole_word(next(named, violation.controllers.get(word, word)))}”"

    def _role(self, place: int) -> str:
        label = self._phrase.children[place]
        return PARTS_OF_SPEECH.get(self._phrase.category, "head") if label == HEAD else RELATIONS.get(label, label)

    def _described(self, place: int, label: str) -> str:
        """The child's own values of the features that the pattern asks about."""
        asked = {own.feature for own in label.conditions if not own.negated} if isinstance(label, Pattern) else set()
        asked -= {"verbform"} if asked & {"person", "number"} else set()
        own = self._features[place] if self._features else {}
        if {"verbform", "tense"} <= asked:
            if own.get("verbform") == "Part" and "tense" in own:
                return f"a {value_name('tense', own['tense'])} participle"
            asked = {"verbform"}
        return " and ".join(value_name(name, own[name]) for name in _TOLD if name in asked and name in own)
