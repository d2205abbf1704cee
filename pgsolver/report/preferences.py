"""What `why --text` says of the learned weights."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pgsolver.formats.records import Record
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.report.text import counted, heading, printable, shortened

if TYPE_CHECKING:
    from pgsolver.plausibility.learned.preference import Argument, Branching, Preference

_FAVOURING, _OPPOSING = 5, 3
_PHRASES = 4
_CHILD_WIDTH = 30


def preference_record(preference: Preference) -> Record:
    return {
        "rival": to_brackets(preference.rival),
        "overruled": preference.overruled,
        "effect": round(preference.effect, 6),
        "properties": [
            {
                "type": each.learned.type,
                "statement": each.learned.statement,
                "weight": round(each.learned.weight, 6),
                "times": each.times,
            }
            for each in preference.arguments
        ],
    }


def preference_lines(preference: Preference) -> Iterator[str]:
    rival, words = "the source's own tree" if preference.overruled else "the next best tree", preference.rival.words()
    yield heading(f"Learned weights, for this tree against {rival}: {preference.effect:+.2f} in log odds")
    for name, phrases in (("here", preference.only_chosen), ("there", preference.only_rival)):
        for rank, branching in enumerate(phrases[:_PHRASES]):
            yield printable(f"  {'' if rank else name + ':':<6} {_branching(branching, words)}")
        if len(phrases) > _PHRASES:
            yield f"{'':9}and {len(phrases) - _PHRASES} more"
    favouring = [each for each in preference.arguments if each.effect > 0][:_FAVOURING]
    opposing = [each for each in preference.arguments if each.effect < 0][:_OPPOSING]
    yield from map(_argument, favouring + opposing)
    if rest := len(preference.arguments) - len(favouring) - len(opposing):
        effect = preference.effect - sum(each.effect for each in favouring + opposing)
        yield f"  {effect:+.2f} from {counted(rest, 'lighter one')}"


def _branching(branching: Branching, words: Sequence[str]) -> str:
    phrase, children = branching
    shown = (f"[{each.label} {shortened(' '.join(words[each.start : each.end]), _CHILD_WIDTH)}]" for each in children)
    return f"{phrase.label} → {' '.join(shown)}"


def _argument(argument: Argument) -> str:
    verdict = "holds" if argument.times > 0 else "avoided" if argument.effect > 0 else "missed"
    return printable(f"  {argument.effect:+.2f} {verdict:<7}  {argument.learned.type}: {argument.learned.statement}")
