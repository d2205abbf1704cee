"""Parses as text: brackets, enriched XML, chunk columns or CoNLL-U."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike, text_output
from pgsolver.formats.treebanks import category_xml
from pgsolver.formats.treebanks.brackets import FAILED_PARSE, to_brackets
from pgsolver.formats.treebanks.chunk_columns import to_chunk_columns
from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.grammar.grammar import Grammar
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.parsing.parses import Parse

_SUFFIXES = {".xml": "xml", ".conllu": "conllu", ".chunks": "chunks"}
_REFUSALS = {
    "conllu": "only a dependency model writes CoNLL-U: train one with --source transition",
    "chunks": "a dependency model writes no chunks",
}
# No two sentences of a file may have the same name, or start the same document.
_SENTENCE_ID = re.compile(r"^#\s*sent_id\s*=.*\S")
_ONCE = re.compile(r"#\s*(?:newdoc|newpar|parallel_id|global\.)")
_OWN_COMMENTS = ("# pg_rank =", "# pg_score =")


def implied_format(output: PathLike | None) -> str | None:
    name = str(output).lower().removesuffix(".gz")
    return next((format for suffix, format in _SUFFIXES.items() if name.endswith(suffix)), None)


def output_format(asked: str | None, output: PathLike | None, formats: tuple[str, ...]) -> str:
    """The format asked for, or else the one that the output's name or the kind of model implies."""
    format = asked or implied_format(output) or formats[0]
    if format not in formats:
        raise PgsolverError(_REFUSALS[format])
    return format


def write_parses(
    parses: Iterable[Parse], output: PathLike | None, format: str, grammar: Grammar | None, ranked: bool
) -> None:
    """`ranked` says that several trees a sentence were asked for. Only XML needs the `grammar`."""
    if format == "xml":
        texts = _xml(parses, grammar)
    elif format == "conllu":
        texts = (text for parse in parses for text in _conllu(parse, ranked))
    elif format == "chunks":
        texts = (to_chunk_columns(sentence.tree) for parse in parses for sentence in parse.sentences)
    else:
        texts = (_brackets(parse) + "\n" * ranked for parse in parses)
    with text_output(output) as stream:
        stream.writelines(texts)


def _brackets(parse: Parse) -> str:
    return "".join((to_brackets(each.tree) if each.tree else FAILED_PARSE) + "\n" for each in parse.sentences)


def _conllu(parse: Parse, ranked: bool) -> Iterator[str]:
    for rank, (sentence, score) in enumerate(zip(parse.sentences, parse.scores, strict=True), 1):
        assert sentence.dependencies is not None
        lines = [line for line in sentence.dependencies.other_lines if not line[1].startswith(_OWN_COMMENTS)]
        if rank > 1:
            lines = [(at, _SENTENCE_ID.sub(rf"\g<0>-k{rank}", text)) for at, text in lines if not _ONCE.match(text)]
        if ranked:
            comments = sum(at == 0 and text.startswith("#") for at, text in lines)
            lines[comments:comments] = [(0, f"# pg_rank = {rank}"), (0, f"# pg_score = {score:.4f}")]
        yield to_conllu(replace(sentence.dependencies, other_lines=tuple(lines)))


def _xml(parses: Iterable[Parse], grammar: Grammar | None) -> Iterator[str]:
    from pgsolver.tasks.enrichment.thesis_xml import enriched_header, enriched_paragraph

    checker = None if grammar is None else Checker(grammar)
    # The header waits for the first sentence, so that unreadable input writes nothing.
    header = enriched_header(checker, only_violated=False) if checker else category_xml.header()
    for parse in parses:
        yield header
        header = ""
        for rank, sentence in enumerate(parse.sentences):
            own = _attributes(parse, rank) if sentence.tree else {}
            if checker:
                yield enriched_paragraph(checker.analyse([sentence])[0], False, False, own)
            else:
                yield category_xml.render_sentence(sentence, None, own)
    yield header + category_xml.FOOTER


def _attributes(parse: Parse, rank: int) -> dict[str, str]:
    own = {
        "rank": str(rank + 1),
        "objective": f"{parse.scores[rank]:.4f}",
        "proved": _spelt(parse.proved),
        "backed_off": _spelt(parse.backed_off),
        "unmet": "" if rank else "; ".join(parse.unmet),
        "notes": "; ".join(f"{name}={_spelt(value)}" for name, value in parse.notes.items()),
    }
    return {name: value for name, value in own.items() if value}


def _spelt(value: bool | float) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"
