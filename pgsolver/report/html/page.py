"""The report put together. Data travels in compressed blocks, which the script unpacks only when they are asked for."""

import hashlib
import json
import os
import re
import zlib
from base64 import b64encode
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, TextIO

from pgsolver.formats.output import PathLike, text_output
from pgsolver.report.html.overview import link, overview
from pgsolver.report.html.records import Records
from pgsolver.report.text import counted, percent, printable
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.tasks.checking import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees
from pgsolver.tasks.reporting.dossier import MOST_REPAIRS, MOST_SENTENCES, Dossier, Gathering
from pgsolver.tasks.score import Scores
from pgsolver.tasks.workers.dispatch import Jobs

_SCRIPTS = ("base.js", "frequency.js", "grammar.js", "sentences.js", "trees.js", "sentence.js", "main.js")
_BLOCK = 20  # sentences or categories that are compressed together
_QUOTATION = re.compile("“([^“”]*)”")


def write_report(
    trees: Trees,
    grammar: GrammarLike,
    output: PathLike,
    *,
    gold: Trees | None = None,
    mapping: MappingLike = None,
    ignore_words: bool = False,
    title: str | None = None,
    max_sentences: int = MOST_SENTENCES,
    max_repairs: int = MOST_REPAIRS,
    jobs: Jobs = 1,
) -> Scores:
    """Write one HTML file for browsing the corpus and the grammar offline, and return the scores that it shows."""
    gathering = Gathering(Checker(grammar, mapping), max_sentences, max_repairs, jobs)
    with text_output(output) as stream:
        gathering.read(trees, gold, ignore_words)
        dossier = gathering.dossier()
        write_page(dossier, stream, title or name_of(trees) or "Trees", name_of(grammar))
    return dossier.scores


def name_of(given: object) -> str:
    """The names of files without their folders; nothing for what is not a file."""
    paths: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        return ""
    first = "Standard input" if paths[0] == "-" else Path(paths[0]).name or Path(paths[0]).resolve().name
    return first + (f" and {len(paths) - 1:,} more" if len(paths) > 1 else "")


def write_page(dossier: Dossier, stream: TextIO, title: str, grammar: str, progress: Progress = no_progress) -> None:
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
    entries = list(dossier.entries.values())
    for number, start in enumerate(range(0, len(entries), _BLOCK)):
        progress("drawings", start, len(entries))
        yield f"sentences-{number}", _packed([*map(records.sentence, entries[start : start + _BLOCK])])


def _packed(value: object) -> str:
    """Base64 holds no character that HTML could take for markup."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return b64encode(zlib.compress(text.encode(errors="replace"))).decode()
