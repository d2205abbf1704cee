"""The report put together. Data travels in compressed blocks, which the script unpacks only when they are asked for."""

import hashlib
import json
import os
import re
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from pathlib import Path
from typing import Any, TextIO

from pgsolver.checking.findings_file import FindingsLike
from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike, text_output
from pgsolver.grammar.grammar import caveats
from pgsolver.report.html.finding_records import FindingRecords
from pgsolver.report.html.overview import link, overview
from pgsolver.report.html.records import Records
from pgsolver.report.text import counted, percent, printable
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.tasks.characterize import GrammarLike, MappingLike
from pgsolver.tasks.check import Checking
from pgsolver.tasks.corpus import Trees
from pgsolver.tasks.parsing.model import ModelLike
from pgsolver.tasks.reporting.dossier import MOST_REPAIRS, MOST_SENTENCES, Dossier, Gathering
from pgsolver.tasks.reporting.subject import subject_of
from pgsolver.tasks.verdict_counts import Scores
from pgsolver.tasks.workers.dispatch import Jobs
from pgsolver.trees.sentence import Sentence

_SCRIPTS = (
    "base.js",
    "frequency.js",
    "sketch.js",
    "grammar.js",
    "sentences.js",
    "trees.js",
    "sentence.js",
    "decisions.js",
    "findings.js",
    "main.js",
)
_BLOCK = 20  # sentences or categories that are compressed together
_QUOTATION = re.compile("“([^“”]*)”")


def write_report(
    trees: Trees,
    grammar: GrammarLike | None,
    output: PathLike,
    *,
    gold: Trees | None = None,
    mapping: MappingLike = None,
    ignore_words: bool = False,
    title: str | None = None,
    max_sentences: int = MOST_SENTENCES,
    max_repairs: int = MOST_REPAIRS,
    jobs: Jobs = 1,
    model: ModelLike | None = None,
    check: bool = False,
    top: int | None = None,
    baseline: FindingsLike | None = None,
    language: str | None = None,
    neural: bool = False,
) -> Scores:
    """Write one HTML file for browsing trees or prose offline, and return the scores that it shows.

    With `check`, or without a grammar or a parser's model, it also has the findings of `check` to accept or reject.
    With `neural`, the neural counterpart of the shipped model parses prose, or ranks the suspects in phrase structure.
    """
    checking = Checking(grammar, model, language, None, None, top, baseline, None, False, jobs, no_progress, neural)
    options = ReportOptions(gold, mapping, ignore_words, title, max_sentences, max_repairs, check)
    return report_on(trees, output, checking, options, name_of(grammar or model)).scores


@dataclass(frozen=True)
class ReportOptions:
    gold: Trees | None
    mapping: MappingLike
    ignore_words: bool
    title: str | None
    max_sentences: int
    max_repairs: int
    check: bool

    def __post_init__(self) -> None:
        if self.max_sentences < 1 or self.max_repairs < 0:
            raise PgsolverError("a report holds 1 or more sentences, and 0 or more repairs")


def report_on(trees: Trees, output: PathLike, checking: Checking, options: ReportOptions, grammar: str) -> Dossier:
    """`grammar` is the name to show for it."""
    with text_output(output) as stream:
        subject = subject_of(trees, checking, options.mapping, options.check)
        subject = replace(subject, sentences=_counted(subject.sentences, checking.progress))
        gathering = Gathering(subject, options.max_sentences, options.max_repairs, checking.jobs)
        gathering.read(options.gold, options.ignore_words)
        dossier = gathering.dossier(checking.progress)
        _write_page(dossier, stream, options.title or name_of(trees) or "Trees", grammar, checking.progress)
    return dossier


def _counted(sentences: Iterable[Sentence], progress: Progress) -> Iterator[Sentence]:
    for done, sentence in enumerate(sentences, 1):
        progress("sentences", done, 0)
        yield sentence


def name_of(given: object) -> str:
    """The names of files without their folders; nothing for what is not a file."""
    paths: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        return ""
    first = "Standard input" if paths[0] == "-" else Path(paths[0]).name or Path(paths[0]).resolve().name
    return first + (f" and {len(paths) - 1:,} more" if len(paths) > 1 else "")


def _write_page(dossier: Dossier, stream: TextIO, title: str, grammar: str, progress: Progress) -> None:
    from jinja2 import Environment, FunctionLoader, StrictUndefined
    from markupsafe import Markup, escape

    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        loader=FunctionLoader(_asset),
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {
        "number": "{:,}".format,
        "caveats": caveats,
        "counted": counted,
        "percent": percent,
        "isolated": lambda text: Markup(_QUOTATION.sub(r"“<bdi>\1</bdi>”", str(escape(printable(text))))),
    }
    style, script = _asset("report.css"), "\n".join(['"use strict";', *map(_asset, _SCRIPTS)])
    records = Records(dossier)
    environment.get_template("report.html").stream(
        overview(dossier, records),
        title=title,
        grammar_name=grammar,
        link=link,
        policy=Markup(_policy(style, script)),
        style=Markup(style),
        script=Markup(script),
        block_size=_BLOCK,
        blocks=_blocks(dossier, records, progress),
    ).dump(stream)  # type: ignore[arg-type]


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _policy(style: str, script: str) -> str:
    """The browser runs this script and this style, and loads nothing at all."""
    styles, scripts = (b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in (style, script))
    return (
        f"default-src 'none'; style-src 'sha256-{styles}'; script-src 'sha256-{scripts}'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )


def _blocks(dossier: Dossier, records: Records, progress: Progress) -> Iterator[tuple[str, str]]:
    yield "index", _packed(records.index())
    for number, start in enumerate(range(0, len(records.categories), _BLOCK)):
        yield f"categories-{number}", _packed([*map(records.category, records.categories[start : start + _BLOCK])])
    if review := dossier.review:
        findings = FindingRecords(review, dossier)
        yield "review", _packed(findings.index())
        for number, start in enumerate(range(0, len(review.cases), _BLOCK)):
            progress("findings", start, len(review.cases))
            yield f"findings-{number}", _packed([*map(findings.case, review.cases[start : start + _BLOCK])])
    entries = list(dossier.entries.values())
    for number, start in enumerate(range(0, len(entries), _BLOCK)):
        progress("drawings", start, len(entries))
        yield f"sentences-{number}", _packed([*map(records.sentence, entries[start : start + _BLOCK])])


def _packed(value: object) -> str:
    """Base64 holds no character that HTML could take for markup."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return b64encode(zlib.compress(text.encode(errors="replace"))).decode()
