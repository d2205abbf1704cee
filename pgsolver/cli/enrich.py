from typing import Annotated, Literal

from typer import Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, note, open_checker


def enrich(
    trees: o.TreeFiles,
    grammar: o.GrammarName,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            callback=o.writable,
            help="An .xml or .xml.gz file; .conllu for dependency trees.",
        ),
    ] = None,
    mapping: o.MappingName = None,
    only: Annotated[Literal["violated"] | None, Option(help="Leave out the satisfied properties.")] = None,
    fail_on_violation: o.FailOnViolation = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Write trees with what each phrase satisfies and violates.

    \b
    Example:
      pgsolver enrich parsed.mrg -g english-craft -o enriched.xml --only violated
    """
    from pgsolver.report.text import counted
    from pgsolver.tasks.enrich import write_enriched

    checker = open_checker(grammar, mapping, encoding)
    with corpus(trees, format, encoding, skip_bad) as sentences:
        written = write_enriched(sentences, checker, output, only == "violated", scheduler or jobs)
    if output:
        violating = f"{written.violating_sentences:,} with a violation"
        note(f"Wrote {counted(written.sentences, 'sentence')}, {violating}, to {output}.")
    if fail_on_violation and written.violating_sentences:
        raise Exit(1)
