"""Which shipped model reads a text."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.shipped import DATA, locate
from pgsolver.formats.text.language import identify
from pgsolver.formats.treebanks.conllu import is_conllu
from pgsolver.tasks.parsing.input import Form, Text
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.trees.sentence import Sentence

_SAMPLE = 2000  # This many characters tell the language.
_MOST_LINES = 200
_NEURAL = "-neural"


class Shipped(NamedTuple):
    """The models of one language: the `usual` one, and those that give dependency trees and phrase structure."""

    language: str
    usual: str
    dependencies: str
    phrases: str | None = None


SHIPPED = {
    "en": Shipped("English", "english", "english-ud", "english"),
    "fr": Shipped("French", "french-ud", "french-ud"),
    "ar": Shipped("Arabic", "arabic-ud", "arabic-ud", "arabic"),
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


def shipped_for_trees(trees: Iterable[Sentence], language: str | None = None) -> tuple[str, Iterator[Sentence]]:
    """The model that gives trees of their kind and language; and all the sentences again."""
    remaining = iter(trees)
    sample = list(islice(remaining, _MOST_LINES))
    parsed = [sentence for sentence in sample if sentence.tree]
    if not parsed:
        raise PgsolverError("there is no tree by which to choose a model: name one with -m")
    words = " ".join(word for sentence in parsed if sentence.tree for word in sentence.tree.words())
    shipped = shipped_for(words[:_SAMPLE], language, parsed[0].file)
    if (name := shipped.dependencies if parsed[0].kind.marks_heads else shipped.phrases) is None:
        advice = "train one with `pgsolver train TREEBANK -o my.pgm`, and pass -m my.pgm"
        raise PgsolverError(f"no phrase-structure model is shipped for {shipped.language}: {advice}", parsed[0].file)
    return name, chain(sample, remaining)


def counterpart(model: ModelLike, neural: bool) -> ModelLike:
    """If `neural`, the neural counterpart of a shipped model. A model that is neural already is its own."""
    if not neural:
        return model
    if isinstance(model, str) and locate(model, "model", ".pgm")[1]:
        if (DATA / f"{(name := model.removesuffix(_NEURAL) + _NEURAL)}.pgm").is_file():
            return name
    elif (loaded := as_model(model)).source == "neural":
        return loaded
    paired = ", ".join(sorted(path.stem.removesuffix(_NEURAL) for path in DATA.glob(f"*{_NEURAL}.pgm")))
    raise PgsolverError(
        f"{model.file if isinstance(model, Model) else model} has no neural counterpart, as {paired} have: leave out "
        "--neural, or train a model with `pgsolver train TREES --source neural`"
    )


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
