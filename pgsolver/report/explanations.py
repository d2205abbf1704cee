"""What `why` prints."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import groupby
from operator import attrgetter
from typing import Any

from pgsolver.formats.records import Record, Spool, rounded_share
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.grammar.properties import CONSTITUENCY
from pgsolver.grammar.wording import evidence, remark_on, statement
from pgsolver.report.outline import phrase_outline, tree_outline
from pgsolver.report.preferences import preference_lines, preference_record
from pgsolver.report.properties import property_record
from pgsolver.report.text import counted, heading, printable, shortened
from pgsolver.tasks.explanation.explain import Answer, Explanation, SearchOutcome
from pgsolver.tasks.explanation.repair import Repair
from pgsolver.trees.dependencies import DependencyTree, with_phrases
from pgsolver.trees.tree import Tree

_SIGNS = {"violated": "✗", "satisfied": "✓", "not pertinent": "–"}


def explanations_document(
    explanations: Iterable[Explanation], asked: bool, with_tree: bool
) -> Iterator[tuple[str, Any]]:
    """The violations are written as they are found, while the other lists wait on disk."""
    later = defaultdict(Spool, repairs=Spool(), unrepaired=Spool())
    single: Record = {"sentences": 0}

    def violations() -> Iterator[Record]:
        for explanation in explanations:
            sentence = explanation.analysis.sentence
            place: Record = {"sentence": sentence.number, "address": sentence.address}
            place |= {"sent_id": sentence.identifier} if sentence.identifier else {}
            single["sentences"] += 1
            yield from (place | _answer_record(answer) for answer in explanation.violations)
            for key, records in _other_records(explanation, place, asked):
                later[key].extend(records)
            if with_tree and sentence.tree:
                later["trees"].extend([tree := _brackets(explanation.phrases or sentence.tree)])
                single.setdefault("tree", tree)
            if search := explanation.search:
                single.update(vars(search), conflict=[property_record(prop) for prop in search.conflict])

    yield "violations", violations()
    yield from later.items()
    yield from single.items()


def _other_records(explanation: Explanation, place: Record, asked: bool) -> Iterator[tuple[str, Iterable[object]]]:
    sentence = explanation.analysis.sentence
    if asked:
        yield "answers", (place | _answer_record(each) for each in explanation.answers)
    if explanation.repairs:
        best, *others = (_repair_record(each, sentence.dependencies) for each in explanation.repairs)
        yield "repairs", [place | best | {"alternatives": others}]
    elif explanation.violations and explanation.repairs is not None:
        yield "unrepaired", [sentence.number]
    if explanation.text is not None and sentence.dependencies:
        typed = {"text": explanation.text, "index": rounded_share(explanation.grammaticality or 0, 4)}
        yield "typed", [place | typed | {"conllu": to_conllu(sentence.dependencies)}]
    if explanation.preference:
        yield "learned", [place | preference_record(explanation.preference)]


def _answer_record(answer: Answer) -> Record:
    phrase, prop = answer.phrase, answer.property
    concerned = phrase.concerned(prop) if phrase else []
    record = {"span": list(phrase.span) if phrase else None, **property_record(prop)}
    if phrase and concerned and prop.type is CONSTITUENCY:
        record["source"] = phrase.children[concerned[0]]
    if answer.confidence is not None:
        record |= {"certainty": round(answer.confidence, 4), "corrections": list(answer.corrections)}
    return record | {
        "verdict": answer.verdict,
        "children": list(phrase.children) if phrase else [],
        "concerned": concerned,
        "statement": statement(prop),
        "reason": answer.reason,
        "evidence": evidence(prop),
    }


def _repair_record(repair: Repair, dependencies: DependencyTree | None) -> Record:
    edits = [asdict(edit) | {"kind": edit.kind.value, "span": list(edit.span)} for edit in repair.edits]
    record = {"edits": edits, "size": repair.size, "proved": repair.proved, "tree": _brackets(repair.tree)}
    record |= {} if repair.text is None else {"text": repair.text}
    return record | ({"conllu": to_conllu(with_phrases(dependencies, repair.tree))} if dependencies else {})


def _brackets(tree: Tree) -> str:
    """Where branches cross, the structure is kept and not the word order, for it is the structure that was checked."""
    return to_brackets(tree.fold(lambda node, children: Tree(node.label, children, node.word, node.kind)))


def explanation_lines(explanation: Explanation, with_tree: bool) -> Iterator[str]:
    analysis = explanation.analysis
    sentence = analysis.sentence
    name = f"Sentence {sentence.number}" + (f" ({sentence.identifier})" if sentence.identifier else "")
    yield heading(printable(name + (f", {sentence.address}" if sentence.file else "")))
    if sentence.tree is None:
        yield "  A failed parse: there is no tree to check."
        return
    yield f"  {printable(shortened(' '.join(analysis.words), 400))}"
    if with_tree:
        marked = [answer.phrase.node for answer in explanation.violations if answer.phrase]
        yield ""
        yield from indented(tree_outline(analysis.normalised.roots, marked))
    for _, answers in groupby(explanation.answers, attrgetter("phrase")):
        yield ""
        yield from indented(phrase_lines(list(answers), analysis.words, sentence.dependencies is not None))
    if explanation.search and explanation.search.fragment and not analysis.violates:
        yield "\n  Only a fragment fits: it violates nothing, but no likely tree makes these words a whole sentence."
    elif explanation.search and explanation.search.rare and not analysis.violates:
        rare = printable("; ".join(explanation.search.rare))
        yield f"\n  Only an unlikely tree fits: it violates nothing, but the treebank has almost no {rare}."
    elif not explanation.answers:
        yield "\n  None of the properties asked about is pertinent." if analysis.violates else "\n  No violation."
    if undescribed := [phrase.category for phrase in analysis.phrases if not phrase.described]:
        yield printable(
            f"  Not checked, since the grammar does not describe them: {', '.join(dict.fromkeys(undescribed))}."
        )
    if explanation.repairs:
        yield ""
        yield from indented(repair_lines(explanation.repairs))
    elif explanation.violations and explanation.repairs is not None:
        yield "\n  No repair was found."
    if explanation.preference:
        yield ""
        yield from indented(preference_lines(explanation.preference))
    if explanation.search and analysis.violates:
        yield ""
        yield from indented(_search_lines(explanation.search))


def phrase_lines(answers: list[Answer], words: list[str], has_ids: bool = False) -> Iterator[str]:
    if phrase := answers[0].phrase:
        marked = {place for answer in answers for place in phrase.concerned(answer.property)}
        start, end = phrase.span
        where = f"IDs {start + 1}–{end}" if has_ids else f"[{start}, {end})"
        yield from phrase_outline(phrase.node, f"{phrase.category} {where}", words, marked)
    for answer in answers:
        yield from answer_lines(answer)


def answer_lines(answer: Answer) -> Iterator[str]:
    prop = answer.property
    kind = "" if prop.formula.startswith(prop.type) else f" ({prop.type})"
    yield heading(printable(f"{_SIGNS[answer.verdict]} {prop.formula}{kind}: {answer.verdict}")) + printable(
        f", because {answer.reason}."
    )
    yield printable(f"  {statement(prop)} {evidence(prop)}")
    if remark := remark_on(prop):
        yield printable(f"  The grammar notes: {remark}")


def repair_lines(repairs: tuple[Repair, ...]) -> Iterator[str]:
    best = repairs[0]
    title = "Smallest repair" if best.proved else "Repair, not proved the smallest"
    for rank, repair in enumerate(repairs):
        if rank < 2:
            yield heading("Or" if rank else f"{title} ({counted(best.size, 'edit')})")
        for step, edit in enumerate(repair.edits):
            yield printable(f"{'   and' if step else f'  {rank + 1}.'} {edit}")


def _search_lines(search: SearchOutcome) -> Iterator[str]:
    if search.proved:
        yield "Proved: no tree over these words violates less."
    else:
        yield "Not proved: the search was bounded, and a tree that violates less may exist."
    if search.conflict:
        spare = "without any one of them, the rest can" if search.conflict_is_minimal else "some may be spare"
        yield heading(f"These properties cannot hold together on these words ({spare}):")
        yield from (printable(f"  {prop}") for prop in search.conflict)


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)
