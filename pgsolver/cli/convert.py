from typing import Annotated, Literal

from typer import BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus


def convert(
    trees: o.TreeFiles,
    to: Annotated[
        str | None, Option(metavar="FORMAT", help="brackets, xml, text, tagged, conllu, tiger, export or chunks.")
    ] = None,
    output: o.Output = None,
    scheme: Annotated[
        str | None,
        Option(
            "--scheme",
            metavar="SCHEME",
            help="atb: Arabic dependencies as phrases; dependencies: the reverse; or a .toml file.",
        ),
    ] = None,
    features: Annotated[
        bool, Option("--features", help="With --scheme atb: keep lemmas and features on the tags.")
    ] = False,
    tagset: o.TagsetName = None,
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
    """Write trees in another format, script or scheme of annotation.

    \b
    Example:
      pgsolver convert enriched.xml --to brackets -o trees.mrg
      pgsolver convert arabic.conllu --scheme atb -o arabic.mrg
      pgsolver convert atb.tree --scheme dependencies -o catib.conllu
    """
    from pgsolver.tasks.convert import convert
    from pgsolver.tasks.parsing.output import implied_format

    if to is None and scheme is None:
        raise BadParameter("name a format with --to, or a --scheme")
    if scheme is None and (features or tagset):
        raise BadParameter("--features and --tagset go with --scheme")
    with corpus(trees, format, encoding, skip_bad) as sentences:
        convert(
            sentences,
            output or "-",
            to=to or implied_format(output),
            script=script,
            pos_files=pos or (),
            encoding=encoding,
            jobs=scheduler or jobs,
            scheme=scheme,
            features=features,
            tagset=tagset,
        )
