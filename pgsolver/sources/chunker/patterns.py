"""Chunk patterns: regular expressions over tags, such as ``NP: <DT>? <JJ>* <NN.*>+``."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.sources.chunker.automata import Automaton, Fst, pynini, transducer

_LABEL = re.compile(r"\s*([^\s:<>(){}|#]+)\s*:")
_TOKEN = re.compile(r"<[^<>]*>|#.*|\S")
_CLOSING = {"(": ")", "{": "}"}
_REPEATS = {"?": (0, 1), "*": (0, 0), "+": (1, 0)}  # as pynini.closure takes them: an upper bound of 0 is none


class Chunk(NamedTuple):
    """The words ``[start, end)`` as a chunk of the type with number `kind`."""

    kind: int
    start: int
    end: int


class _Token(NamedTuple):
    text: str
    line: int
    column: int


def compile_patterns(text: str, tags: Sequence[str], file: str | None = None) -> dict[str, Automaton]:
    """The language of each chunk type, over the tags numbered from 1. All its costs are 0 or inf."""
    defined: dict[str, Fst] = {}
    for label, tokens in _rules(text, file):
        pattern = _Expression(tags, defined, file).compile(label, tokens)
        defined[label.text] = pynini.union(defined[label.text], pattern) if label.text in defined else pattern
    if not defined:
        raise PgsolverError("there is no chunk pattern; write one a line, as in NP: <DT>? <NN>+", file)
    return {label: _table(pattern, len(tags)) for label, pattern in defined.items()}


def any_sequence_of(symbols: Sequence[int], tag_count: int) -> Automaton:
    """The language of one or more of some tags."""
    costs = np.full((2, tag_count + 1), np.inf)
    costs[:, symbols] = costs[1, 0] = 0
    return Automaton(np.ones(costs.shape, np.int64), costs)


class Matcher:
    """Cuts tags into chunks by patterns alone."""

    def __init__(self, languages: Sequence[Automaton]) -> None:
        self._tables = [np.where(np.isfinite(costs), targets, -1).tolist() for targets, costs in languages]

    def chunks(self, tags: Sequence[int]) -> list[Chunk]:
        """The cut that leaves fewest tags outside; then with fewest chunks, longer ones first, and earlier patterns."""
        size = len(tags)
        # For the tags from each place on: those left outside, the chunks, and the first step's -end and kind.
        best = [(0, 0, 0, -1)] * (size + 1)
        for start in reversed(range(size)):
            outside, chunks, _, _ = best[start + 1]
            best[start] = (outside + 1, chunks, 0, -1)
            for kind, table in enumerate(self._tables):
                state, end = 0, start
                while end < size and (state := table[state][tags[end]]) >= 0:
                    end += 1
                    if table[state][0] >= 0:
                        best[start] = min(best[start], (best[end][0], best[end][1] + 1, -end, kind))
        found, start = [], 0
        while start < size:
            _, _, negated_end, kind = best[start]
            if kind >= 0:
                found.append(Chunk(kind, start, -negated_end))
            start = -negated_end or start + 1
        return found


def _rules(text: str, file: str | None) -> Iterator[tuple[_Token, list[_Token]]]:
    """Each label with its expression, which runs on until the next label."""
    rules: list[tuple[_Token, list[_Token]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if label := _LABEL.match(line):
            rules.append((_Token(label[1], number, label.start(1) + 1), []))
        for found in _TOKEN.finditer(line, label.end() if label else 0):
            if found[0].startswith("#"):
                break
            if not rules:
                raise PgsolverError("expected a label and a colon, as in NP: <DT>? <NN>+", file, number)
            rules[-1][1].append(_Token(found[0], number, found.start() + 1))
    yield from rules


class _Expression:
    def __init__(self, tags: Sequence[str], defined: dict[str, Fst], file: str | None) -> None:
        self._tags, self._defined, self._file = tags, defined, file

    def compile(self, label: _Token, tokens: list[_Token]) -> Fst:
        # The open groups: each has its opening token and its alternatives, which are lists of items.
        groups: list[tuple[_Token, list[list[Fst]]]] = [(label, [[]])]
        previous = label
        for token in tokens:
            opening, alternatives = groups[-1]
            if len(token.text) > 1:
                alternatives[-1].append(self._tag(token))
            elif token.text in _REPEATS:
                if not alternatives[-1]:
                    raise self._error(f"{token.text!r} has nothing to repeat", token)
                alternatives[-1][-1] = pynini.closure(alternatives[-1][-1], *_REPEATS[token.text])
            elif token.text == "|":
                alternatives.append([])
            elif token.text in _CLOSING:
                if token.text == "{" and len(groups) == 1 and alternatives[-1]:
                    if previous.text != "}":
                        raise self._error("braces go round a whole pattern; repeat with ?, * and +", token)
                    alternatives.append([])  # NLTK's way to give a label several patterns
                groups.append((token, [[]]))
            elif token.text == _CLOSING.get(opening.text):
                groups[-2][1][-1].append(self._union(*groups.pop()))
            elif token.text in _CLOSING.values():
                raise self._error(f"{token.text!r} closes nothing", token)
            else:
                raise self._error(f"unexpected {token.text!r}; a tag is written between < and >", token)
            previous = token
        if len(groups) > 1:
            raise self._error(f"{groups[-1][0].text!r} is not closed", groups[-1][0])
        return self._union(*groups[0])

    def _union(self, opening: _Token, alternatives: list[list[Fst]]) -> Fst:
        if not all(alternatives):
            raise self._error("the pattern, or one of its alternatives, is empty", opening)
        for first, *rest in alternatives:
            for item in rest:
                first.concat(item)
        return pynini.union(*[items[0] for items in alternatives])

    def _tag(self, token: _Token) -> Fst:
        """A name is a tag if there is such a tag; else an earlier pattern; else a regular expression."""
        name = token.text[1:-1].strip()
        if name not in self._tags and name in self._defined:
            return self._defined[name].copy()
        parts = [name] if name in self._tags or "(" in name else name.split("|")
        symbols = sorted({symbol for part in parts for symbol in self._symbols(part.strip(), token)})
        zeros = np.zeros(len(symbols), np.int64)
        return transducer(zeros, symbols, symbols, zeros, zeros + 1, [np.inf, 0])

    def _symbols(self, name: str, token: _Token) -> list[int]:
        if name in self._tags:
            return [self._tags.index(name) + 1]
        try:
            expression = re.compile(name)
        except (re.error, RecursionError, OverflowError) as error:
            raise self._error(f"<{name}> is neither a tag nor a regular expression: {error}", token) from None
        if symbols := [symbol for symbol, tag in enumerate(self._tags, 1) if expression.fullmatch(tag)]:
            return symbols
        known = [*self._tags, *self._defined]
        raise self._error(f"<{name}> matches no tag of the treebank; {suggestion(name, known)}", token)

    def _error(self, cause: str, token: _Token) -> PgsolverError:
        return PgsolverError(cause, self._file, token.line, token.column)


def _table(pattern: Fst, tag_count: int) -> Automaton:
    """State 0 is a copy of the start that nothing leads back to and that does not accept: a chunk is never empty."""
    minimal = pynini.determinize(pynini.rmepsilon(pattern)).minimize()
    targets = np.zeros((minimal.num_states() + 1, tag_count + 1), np.int64)
    costs = np.full(targets.shape, np.inf)
    for row, state in enumerate([minimal.start(), *minimal.states()]):
        costs[row, 0] = float(minimal.final(state)) if row else np.inf
        for arc in minimal.arcs(state):
            targets[row, arc.ilabel], costs[row, arc.ilabel] = arc.nextstate + 1, 0
    return Automaton(targets, costs)
