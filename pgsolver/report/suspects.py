"""Suspect phrases on the terminal and as JSON."""

from collections.abc import Iterator
from typing import NamedTuple

from pgsolver.checking.phrases.pipeline import Alternative
from pgsolver.formats.records import Record
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.report.text import counted, heading, printable, short_address
from pgsolver.tasks.suspects import Ranking, Suspect
from pgsolver.trees.concordance import abridged, around
from pgsolver.trees.tree import Tree

_CHILDREN = 16


class _Shown(NamedTuple):
    label: str
    start: int
    end: int
    text: str


def ranking_document(ranking: Ranking) -> Record:
    return {
        "sentences": ranking.sentences,
        "phrases": ranking.phrases,
        "lexicalized": ranking.lexicalized,
        "left_out": ranking.left_out,
        "suspects": [_suspect_record(suspect) for suspect in ranking],
    }


def _suspect_record(suspect: Suspect) -> Record:
    record: Record = {
        "sentence": suspect.sentence,
        "address": suspect.address,
        "span": list(suspect.span),
        "category": suspect.category,
        "children": [{"category": label, "span": [start, end]} for label, start, end in suspect.children],
        "words": " ".join(suspect.words),
        "score": round(suspect.score, 6),
        "reasons": [str(reason) for reason in suspect.reasons],
        "evidence": [
            {"property": each.property, "held": each.held, "support": each.support} for each in suspect.reasons
        ],
    }
    if preferred := suspect.preferred:
        record["preferred"] = {"span": list(preferred.span), "tree": to_brackets(preferred.tree)}
    return record


def ranking_lines(ranking: Ranking) -> Iterator[str]:
    corpus = f"{counted(ranking.phrases, 'phrase')} in {counted(ranking.sentences, 'sentence')}"
    first = f"The {len(ranking):,} most suspect" if len(ranking) > 1 else "The most suspect"
    yield heading(f"{first} of {corpus}." if ranking else f"No suspect among {corpus}.")
    if ranking.left_out:
        yield f"The grammar's own trees ({ranking.left_out:,} here) are each judged with their own counts left out."
    for rank, suspect in enumerate(ranking, 1):
        yield ""
        yield from suspect_lines(suspect, f"{rank}. ")


def suspect_lines(suspect: Suspect, rank: str = "") -> Iterator[str]:
    start, end = suspect.span
    place = f"sentence {suspect.sentence}, span [{start}, {end}), score {suspect.score:.3f}"
    title = heading(printable(rank + suspect.category))
    yield f"{title}  {place}  {printable(short_address(suspect.address, 48))}"
    yield f"   {printable(phrase_in_context(suspect))}"
    yield from (f"   - {printable(str(reason))}" for reason in suspect.reasons)
    if suspect.preferred:
        yield f"   {printable(_preference(suspect, suspect.preferred))}"


def phrase_in_context(suspect: Suspect) -> str:
    """The phrase between ⟦ and ⟧, with each child in brackets and a few words on either side."""
    words, (start, end) = suspect.sentence_words, suspect.span
    children = [f"[{' '.join([label, *abridged(words[left:right])])}]" for label, left, right in suspect.children]
    before, after = around(words, start, end)
    return " ".join([*before, f"⟦{' '.join(abridged(children, _CHILDREN))}⟧", *after])


def _preference(suspect: Suspect, preferred: Alternative) -> str:
    """The solver's analysis, opened only as far as it divides the words otherwise than the suspect does."""
    words, (start, end) = suspect.sentence_words, suspect.span
    position, agrees = preferred.span[0], False

    def show(node: Tree, parts: list[_Shown]) -> _Shown:
        nonlocal position, agrees
        position += not parts
        left = parts[0].start if parts else position - 1
        children = tuple((part.label, part.start, part.end) for part in parts)
        agrees |= (node.label, left, position, children) == (suspect.category, start, end, suspect.children)
        outside = position <= start or end <= left
        within = any(first <= left and position <= last for _, first, last in suspect.children)
        whole = (left, position) == suspect.span and (node.label, left, position) not in suspect.children
        closed = not parts or outside or (within and not whole)
        inner = abridged(words[left:position]) if closed else abridged([p.text for p in parts], _CHILDREN)
        return _Shown(node.label, left, position, f"[{' '.join([node.label, *inner])}]")

    text = preferred.tree.fold(show).text
    return "The solver prefers this analysis too." if agrees else f"The solver prefers {text}"
