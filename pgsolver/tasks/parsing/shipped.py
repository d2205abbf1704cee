"""Which shipped model reads a text."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.text.language import identify
from pgsolver.formats.treebanks.conllu import is_conllu
from pgsolver.tasks.parsing.input import Form, Text

_SAMPLE = 2000  # This many characters tell the language.
_MOST_LINES = 200


class Shipped(NamedTuple):
    """The models of one language: the `usual` one, and the one that gives dependency trees."""

    language: str
    usual: str
    dependencies: str


SHIPPED = {
    "en": Shipped("English", "english", "english-ud"),
    "fr": Shipped("French", "french-ud", "french-ud"),
    "ar": Shipped("Arabic", "arabic-ud", "arabic-ud"),
}


def shipped_for(text: str, language: str | None = None, file: str | None = None) -> Shipped:
    """For the `language` named, or else for the one that the text seems to be in."""
    if language is not None:
        code = next(
            (code for code, each in SHIPPED.items() if language.lower() in (code, each.language.lower())), language
        )
        found = f"no model is shipped for the language {language!r}, only for {', '.join(SHIPPED)}"
    else:
        code, name = identify(text, SHIPPED)
        found = f"the text seems to be {name}, and no model is shipped for that (if it is not, give --language)"
    if code in SHIPPED:
        return SHIPPED[code]
    advice = "train one on a Universal Dependencies treebank with `pgsolver train TREEBANK.conllu -o my.pgm`"
    raise PgsolverError(f"{found}: {advice}, and pass -m my.pgm", file)


class Opening(NamedTuple):
    """The words at the start of some texts, and those texts again."""

    words: str
    is_conllu: bool
    file: str | None
    texts: Iterator[Text]


def opening_of(texts: Iterable[Text], form: Form = "raw", typed: bool = False) -> Opening:
    """Of text that is being `typed`, only the first line is waited for."""
    remaining, seen = iter(texts), []
    for text in remaining:
        lines, head, size = iter(text.lines), [], 0
        for line in lines:
            head.append(line)
            size += 0 if line.startswith("#") else len(line.strip())
            if size >= (1 if typed else _SAMPLE) or (size and len(head) >= _MOST_LINES):
                break
        seen.append(Text(chain(head, lines), text.file))
        if size:
            columns = is_conllu("\n".join(head))
            return Opening(_words(head, columns, form), columns, text.file, chain(seen, remaining))
    return Opening("", False, None, iter(seen))


def _words(lines: list[str], columns: bool, form: Form) -> str:
    if columns:
        return " ".join(line.split("\t")[1] for line in lines if "\t" in line and not line.startswith("#"))
    text = " ".join(line[:_SAMPLE] for line in lines)
    return " ".join(token.rpartition("/")[0] for token in text.split()) if form == "tagged" else text
