from typing import Annotated

from typer import BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, open_checker, print_lines


def draw(
    trees: o.TreeFiles,
    sentence: Annotated[
        str, Option(metavar="N", help="The sentence to draw: its number from 1, or its sent_id.")
    ] = "1",
    grammar: Annotated[
        str | None, Option("--grammar", "-g", metavar="GRAMMAR", help="Also draw what it violates in this grammar.")
    ] = None,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="OUT.svg",
            callback=o.writable,
            help="Write SVG here, or to standard output for -.",
        ),
    ] = None,
    mapping: o.MappingName = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
) -> None:
    """Draw one tree, in the terminal or as SVG for a paper.

    \b
    Example:
      pgsolver draw parsed.mrg --sentence 96
      pgsolver draw parsed.mrg --sentence 96 -g english-craft -o tree.svg
    """
    from pgsolver.errors import PgsolverError
    from pgsolver.report.drawing.svg import save_svg
    from pgsolver.report.drawing.terminal import drawing_lines
    from pgsolver.tasks.corpus import numbered

    if mapping and not grammar:
        raise BadParameter("a mapping leads to a grammar's tags, so it needs a grammar: pass -g GRAMMAR")
    checker = open_checker(grammar, mapping, encoding) if grammar else None
    with corpus(trees, format, encoding, skip_bad) as sentences:
        chosen = numbered(sentences, sentence)
    if chosen.tree is None:
        raise PgsolverError(f"sentence {sentence} is a failed parse: it has no tree to draw", chosen.file, chosen.line)
    [[item]] = checker.map(list, chosen) if checker else [[chosen]]
    if output is None:
        print_lines(drawing_lines(item))
    else:
        save_svg(item, output)
