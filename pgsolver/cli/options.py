"""Arguments that several commands share."""

from typing import Annotated

from typer import Argument, Option


def writable(path: str | None) -> str | None:
    """An output option's callback, so that a bad name is refused before the work and not after it."""
    from pgsolver.formats.output import check_writable

    if path is not None:
        check_writable(path)
    return path


TreeFiles = Annotated[list[str], Argument(metavar="TREES", help="Files, folders, or - for standard input.")]
GrammarOrCore = Annotated[
    str | None,
    Option(
        "--grammar", "-g", metavar="GRAMMAR", help="A file or a shipped name; by default, the core grammar that fits."
    ),
]
MappingName = Annotated[
    str | None,
    Option(
        "--mapping", metavar="MAPPING", help="A table from the trees' tags to the grammar's: a file or a shipped name."
    ),
]
Output = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", callback=writable, help="Write here, not to standard output.")
]
AsJson = Annotated[bool, Option("--json", help="Write JSON.")]
FailOnViolation = Annotated[bool, Option("--fail-on-violation", help="Exit with status 1 if anything is violated.")]

Format = Annotated[str | None, Option("--format", metavar="NAME", help="The trees' format, if not the detected one.")]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The encoding of files that are not Unicode, such as cp1256.")
]
SkipBad = Annotated[bool, Option("--skip-bad", help="Report a broken tree and go on; it counts as a failed parse.")]
JobCount = Annotated[int, Option("--jobs", "-j", metavar="N", min=0, help="Processes to use; 0 for one per core.")]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this dask scheduler (needs the cluster extra).")
]

TagsetName = Annotated[
    str | None, Option("--tagset", metavar="TAGSET", help="A shipped tagset or a .toml file; guessed by default.")
]
Granularity = Annotated[
    str, Option("--granularity", metavar="G", help="min, default, max, or features such as noun,adjective:case.")
]
KeepEmpty = Annotated[bool, Option("--keep-empty", help="Keep empty elements, and the phrases that hold only those.")]

ModelName = Annotated[
    str | None, Option("--model", "-m", metavar="MODEL", help="A file made by train, or a shipped name.")
]
Language = Annotated[
    str | None,
    Option("--language", metavar="en|fr|ar", help="Use the shipped model of this language, not of the detected one."),
]
Neural = Annotated[
    bool, Option("--neural", help="Use the shipped model's neural counterpart (needs the neural extra, and 1.1 GB).")
]
