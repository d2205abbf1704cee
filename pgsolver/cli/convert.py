from typing import Annotated, Literal

from typer import Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus


def convert(
    trees: o.TreeFiles,
    to: Annotated[str, Option(metavar="FORMAT", help="brackets, xml, text, tagged, conllu, tiger, export or chunks.")],
    output: o.Output = None,
    script: Annotated[
        Literal["arabic", "buckwalter", "bare"] | None,
        Option(help="Transliterate Arabic words; bare has no vowels or clitic hyphens."),
    ] = None,
    pos: Annotated[
        list[str] | None,
        Option(
            metavar="PATH", help="The Arabic Treebank's pos files, or their folder: take the Arabic script from them."
        ),
    ] = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Write trees in another format or script.

    \b
    Example:
      pgsolver convert enriched.xml --to brackets -o trees.mrg
    """
    from pgsolver.tasks.convert import convert

    with corpus(trees, format, encoding, skip_bad) as sentences:
        convert(
            sentences,
            output or "-",
            to=to,
            script=script,
            pos_files=pos or (),
            encoding=encoding,
            jobs=scheduler or jobs,
        )
