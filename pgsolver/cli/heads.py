import sys
from typing import Annotated

from typer import BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, print_json, print_lines


def heads(
    trees: o.TreeFiles,
    words: Annotated[bool, Option("--words", help="Count the head words, not their tags.")] = False,
    top: Annotated[int, Option(metavar="N", min=0, help="How many heads to list for a category; 0 for all.")] = 5,
    tagset: o.TagsetName = None,
    granularity: o.Granularity = "default",
    as_json: o.AsJson = False,
    as_csv: Annotated[bool, Option("--csv", help="Write a row for every category and head as CSV.")] = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Count the heads of each category.

    \b
    Example:
      pgsolver heads treebank/
      pgsolver heads atb/ --granularity max --csv
    """
    from pgsolver.formats.records import write_csv
    from pgsolver.report import heads as report
    from pgsolver.tasks.heads import count_heads

    if as_json and as_csv:
        raise BadParameter("choose one of --json and --csv")
    with corpus(trees, format, encoding, skip_bad) as sentences:
        result = count_heads(sentences, words=words, tagset=tagset, granularity=granularity, jobs=scheduler or jobs)
    if as_json:
        print_json(report.heads_document(result))
    elif as_csv:
        write_csv(report.COLUMNS, report.head_records(result), sys.stdout)
    else:
        print_lines(report.heads_lines(result, top))
