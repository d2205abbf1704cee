"""The order of subject, verb and object, where the tagset says which labels those are."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from pgsolver.grammar.characterization import Production
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import View

_VERBS = ("verb", "modal")  # These are types of the tagset.


class Clauses:
    """Finds the clauses that have a verb, a subject and an object."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._rank = cache(self._find_rank)

    def among(self, phrases: Sequence[Node], words: Mapping[Node, Node]) -> Iterator[dict[str, Node]]:
        """The S, V and O of each, in their order. `words` has the head word of each phrase."""
        inner: set[Node] = set()
        for phrase in reversed(phrases if self._view.tagset.labels_in_role("subject") else ()):
            if phrase in inner or not self._is_verb(words[phrase].source.label):
                continue
            parts = [(child, phrase) for child in phrase.children]
            for part, _ in parts:
                if part.children and self._rank("through", part.source.label) is not None:
                    inner.add(part)
                    parts += ((child, part) for child in part.children)
            labels = [part.source.label for part, _ in parts]
            subject, object_ = self._first("subject", labels), self._first("object", labels)
            # The verb is the one that has the object, and not an auxiliary above it.
            if subject is not None and object_ is not None and self._is_verb(words[parts[object_][1]].source.label):
                found = {"S": parts[subject][0], "V": words[parts[object_][1]], "O": parts[object_][0]}
                yield dict(sorted(found.items(), key=lambda item: words.get(item[1], item[1]).start))

    def order_in(self, production: Production) -> str | None:
        """Such as "VSO". Only the productions of dependency trees show it, since the others lack the function tags."""
        if not self._view.kind.marks_heads or not self._is_verb(f"{production.category}/"):
            return None
        labels = [label if "/" in label else f"/{label}" for label in production.children]
        places = {"S": self._first("subject", labels), "V": production.head, "O": self._first("object", labels)}
        known = {place: role for role, place in places.items() if place is not None}
        return "".join(known[place] for place in sorted(known)) if len(known) == len(places) else None

    def _is_verb(self, tag: str) -> bool:
        return self._view.tagset.is_of_type(self._view.readings(tag)[0], _VERBS)

    def _first(self, role: str, labels: Sequence[str]) -> int | None:
        ranked = [(rank, place) for place, label in enumerate(labels) if (rank := self._rank(role, label)) is not None]
        return min(ranked)[1] if ranked else None

    def _find_rank(self, role: str, label: str) -> int | None:
        """The place of the first of a role's labels that covers this one. ``NP`` does not cover ``NP-TMP``."""
        view, analyse = self._view, self._view.tagset.hierarchy.analyse_either
        functions = set(view.functions(label))

        def covers(wanted: str) -> bool:
            if view.kind.marks_heads:
                return wanted in functions
            parts = analyse(wanted)
            has_functions = functions.issuperset(parts.functions) if parts.functions else not functions
            return has_functions and parts.stem == analyse(view.readings(label)[0]).stem

        return next((rank for rank, wanted in enumerate(view.tagset.labels_in_role(role)) if covers(wanted)), None)
