from typing import Annotated

from typer import Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, print_json, print_lines


def granularities(
    trees: o.TreeFiles,
    granularity: Annotated[
        list[str] | None,
        Option(metavar="G", help="A row of the table; repeat it. By default: min, each feature, default and max."),
    ] = None,
    by_category: Annotated[bool, Option("--by-category", help="Break the figures down by category.")] = False,
    as_json: o.AsJson = False,
    tagset: o.TagsetName = None,
    keep_empty: o.KeepEmpty = False,
    min_support: Annotated[float, Option(metavar="N", help="As for induce.")] = 0,
    min_confidence: Annotated[float, Option(metavar="F", help="As for induce.")] = 1,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Compare grammar sizes across granularities.

    \b
    Example:
      pgsolver granularities treebank/
      pgsolver granularities atb/ --granularity min --granularity noun,adjective:determiner,case
    """
    from pgsolver.report.granularities import granularities_document, granularities_lines
    from pgsolver.tasks.granularities import compare_granularities

    with corpus(trees, format, encoding, skip_bad) as sentences:
        result = compare_granularities(
            sentences,
            granularity or (),
            tagset=tagset,
            keep_empty=keep_empty,
            min_support=min_support,
            min_confidence=min_confidence,
            jobs=scheduler or jobs,
        )
    if as_json:
        print_json(granularities_document(result))
    else:
        print_lines(granularities_lines(result, guessed=tagset is None, by_category=by_category))
