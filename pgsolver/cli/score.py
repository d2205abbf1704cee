import sys
from collections.abc import Iterable
from typing import Annotated, Literal

from typer import BadParameter, Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, open_checker, print_json, print_lines

Breakdown = Literal["type", "category", "category-type", "property", "sentence", "phrase"]


def score(
    trees: o.TreeFiles,
    grammar: o.GrammarName,
    mapping: o.MappingName = None,
    by: Annotated[
        Breakdown | None, Option(help="One full table. By sentence or phrase, it gives the graded index.")
    ] = None,
    top: Annotated[int, Option(metavar="N", min=0, help="How many of the most violated properties to list.")] = 10,
    as_json: o.AsJson = False,
    as_csv: Annotated[bool, Option("--csv", help="Write the table of --by (or category-type) as CSV.")] = False,
    fail_on_violation: o.FailOnViolation = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Count what trees satisfy and violate.

    \b
    Example:
      pgsolver score parsed.mrg -g english-craft
      pgsolver score parsed.mrg -g english-craft --by sentence --csv
    """
    from pgsolver.formats.records import Record, write_csv
    from pgsolver.report import scores as report
    from pgsolver.tasks.score import Scoring

    if as_json and as_csv:
        raise BadParameter("choose one of --json and --csv")
    scoring = Scoring(open_checker(grammar, mapping, encoding), scheduler or jobs)
    table = by or "category-type"
    rows: Iterable[Record]
    with corpus(trees, format, encoding, skip_bad) as sentences:
        if by in ("sentence", "phrase"):
            records = map(report.index_record, scoring.index_rows(sentences, per_phrase=by == "phrase"))
            rows = records if as_csv else list(records)
        else:
            scoring.add(sentences)
            rows = report.score_records(scoring.scores, table)
        if as_csv:
            write_csv(report.COLUMNS[table], rows, sys.stdout)
    if as_json:
        # The summary holds the other breakdowns already.
        extra = {f"by_{by}": list(rows)} if by in ("property", "sentence", "phrase") else {}
        print_json(report.scores_document(scoring.scores, top) | extra)
    elif by and not as_csv:
        print_lines([*report.headline(scoring.scores), "", *report.records_table(rows, by)])
    elif not as_csv:
        print_lines(report.summary(scoring.scores, top))
    if fail_on_violation and scoring.scores.violating_phrases:
        raise Exit(1)
