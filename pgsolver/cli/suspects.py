from typing import Annotated

from typer import BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, print_json, print_lines


def suspects(
    trees: o.TreeFiles,
    grammar: Annotated[
        str | None,
        Option("--grammar", "-g", metavar="GRAMMAR", help="A file or a shipped name; with -m, the model's own."),
    ] = None,
    model: Annotated[
        str | None,
        Option("--model", "-m", metavar="MODEL", help="Also ask a parser model, and show what it prefers."),
    ] = None,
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

    It needs no gold trees. A model does best, and next a grammar induced with --lexicalize.

    \b
    Example:
      pgsolver induce treebank/ --lexicalize -o my.pg
      pgsolver suspects parsed.mrg -g my.pg --top 50
      pgsolver suspects treebank/ -g my.pg
      pgsolver suspects parsed.mrg -m english-craft
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.labels.mappings import load_mapping
    from pgsolver.report.suspects import ranking_document, ranking_lines
    from pgsolver.tasks import suspects as task

    if grammar is None and model is None:
        raise BadParameter("name a grammar with -g or a model with -m, such as english-craft")
    opened = None if grammar is None else load_grammar(grammar, encoding=encoding)
    readings = load_mapping(mapping, encoding) if mapping else None
    with corpus(trees, format, encoding, skip_bad) as sentences:
        ranking = task.suspects(
            sentences, opened, model=model, top=top, mapping=readings, leave_out=leave_out, jobs=scheduler or jobs
        )
    if as_json:
        print_json(ranking_document(ranking))
    else:
        print_lines(ranking_lines(ranking))
