from __future__ import annotations

from typing import Annotated

from typer import Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, open_checker, print_json, print_lines


def suspects(
    trees: o.TreeFiles,
    grammar: o.GrammarName,
    top: Annotated[int, Option(metavar="N", min=1, help="How many phrases to list.")] = 20,
    leave_out: Annotated[
        bool | None,
        Option(
            "--leave-out/--no-leave-out",
            help="Judge each sentence without its own counts. By default this is done for the grammar's own trees.",
            show_default=False,
        ),
    ] = None,
    mapping: o.MappingName = None,
    as_json: o.AsJson = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """List the phrases most likely to be wrong, with reasons.

    It needs no gold trees. A grammar induced with --lexicalize does best.

    \b
    Example:
      pgsolver induce treebank/ --lexicalize -o my.pg
      pgsolver suspects parsed.mrg -g my.pg --top 50
      pgsolver suspects treebank/ -g my.pg
    """
    from pgsolver.report.suspects import ranking_document, ranking_lines
    from pgsolver.tasks import suspects as task

    checker = open_checker(grammar, mapping, encoding)
    with corpus(trees, format, encoding, skip_bad) as sentences:
        ranking = task.suspects(
            sentences, checker.grammar, top=top, mapping=checker.mapping, leave_out=leave_out, jobs=scheduler or jobs
        )
    if as_json:
        print_json(ranking_document(ranking))
    else:
        print_lines(ranking_lines(ranking))
