"""A rewording as a writer would ask for it."""

from collections.abc import Iterator, Sequence

from pgsolver.tasks.explanation.findings import quoted
from pgsolver.tasks.explanation.repair import Edit
from pgsolver.tasks.prose.nearby import Rewording
from pgsolver.trees.dependencies import Token
from pgsolver.trees.edits import DELETE, INFLECT, INSERT, MOVE
from pgsolver.trees.spelling import with_case_of


def edits_of(rewording: Rewording, typed: Sequence[Token]) -> Iterator[Edit]:
    words, changed = rewording.words, rewording.changed(typed)
    forms, sources = [token.form for token in typed], [word.source for word in words]
    if rewording.kind == "inflect":
        for place in changed:
            token = words[place].token
            new = (
                token.lemma
                if token.form == token.lemma.lower() != token.lemma
                else with_case_of(forms[place], token.form)
            )
            new = with_case_of("Aa", new) if place == 0 and forms[0].istitle() else new
            yield Edit(INFLECT, token.upos, (place, place + 1), token.features, f"change “{forms[place]}” to “{new}”")
    elif rewording.kind == "delete":
        yield from (Edit(DELETE, typed[at].upos, (at, at + 1), None, f"delete “{forms[at]}”") for at in changed)
    elif rewording.kind == "insert":
        token = words[at := sources.index(None)].token
        where = f"before “{forms[at]}”" if at < len(forms) else f"after “{forms[-1]}”"
        yield Edit(INSERT, token.upos, (at, at), None, f"insert “{token.form}” {where}")
    elif rewording.kind == "move":
        start, end = changed[0], changed[-1] + 1
        middle = sources[start] or 0
        # Two runs of words change places, and the shorter one is said to move.
        if middle - start < end - middle:
            span, where = (start, middle), f"after {quoted(forms[middle:end])}"
        else:
            span, where = (middle, end), f"before {quoted(forms[start:middle])}"
        yield Edit(MOVE, typed[span[0]].upos, span, None, f"move {quoted(forms[slice(*span)])} {where}")
    else:
        yield Edit(MOVE, typed[0].upos, (0, len(typed)), None, "put the words in another order")
