from typing import Annotated

from typer import Argument

from pgsolver.cli import options as o
from pgsolver.cli.streams import print_json, print_lines


def tagset(
    name: Annotated[str | None, Argument(metavar="TAGSET", help="A shipped tagset or a .toml file.")] = None,
    labels: Annotated[
        list[str] | None, Argument(metavar="LABELS", help="Labels to take apart; write -- before -LRB-.")
    ] = None,
    granularity: o.Granularity = "default",
    as_json: o.AsJson = False,
    encoding: o.Encoding = None,
) -> None:
    """List tagsets, show one, or take labels apart.

    \b
    Example:
      pgsolver tagset
      pgsolver tagset atb
      pgsolver tagset atb DET+NOUN+CASE_DEF_GEN NP-SBJ-1 --granularity determiner
    """
    from pgsolver.formats.labels.mappings import shipped_mappings
    from pgsolver.formats.labels.tagsets import load_tagset, shipped_tagsets
    from pgsolver.report import tagsets as report

    if name is None:
        document = report.listing_document(map(load_tagset, shipped_tagsets()), shipped_mappings())
        lines = report.listing_lines(document)
    elif labels:
        document = report.labels_document(load_tagset(name, encoding), labels, granularity)
        lines = report.labels_lines(document)
    else:
        document = report.tagset_document(load_tagset(name, encoding))
        lines = report.tagset_lines(document)
    if as_json:
        print_json(document)
    else:
        print_lines(lines)
