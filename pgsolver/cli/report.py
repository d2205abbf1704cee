from typing import Annotated

from typer import Argument, BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import is_typed, note


def report(
    trees: Annotated[list[str], Argument(metavar="INPUT", help="Files or folders of trees or of prose, or -.")],
    output: Annotated[str, Option("--output", "-o", metavar="OUT.html", help="The file to write.")],
    grammar: Annotated[
        str | None, Option("--grammar", "-g", metavar="GRAMMAR", help="A file or a shipped name; else it is learned.")
    ] = None,
    model: Annotated[
        str | None, Option("--model", "-m", metavar="MODEL", help="A parser's model, or what check --save wrote.")
    ] = None,
    check: Annotated[bool, Option("--check", help="With -g or a parser's model, add the findings of check.")] = False,
    top: Annotated[int | None, Option(metavar="N", min=1, help="Review the N surest findings.")] = None,
    baseline: Annotated[
        str | None, Option(metavar="FILE", help="Leave out these findings, and keep them among the rejected.")
    ] = None,
    language: o.Language = None,
    neural: o.Neural = False,
    gold: Annotated[
        str | None, Option("--gold", metavar="GOLD", help="Gold trees of the same sentences, to show beside each.")
    ] = None,
    ignore_words: Annotated[
        bool, Option("--ignore-words", help="Accept gold words that are spelt differently, if they are as many.")
    ] = False,
    title: Annotated[
        str | None, Option("--title", metavar="TEXT", help="The heading, if not the input's name.")
    ] = None,
    max_sentences: Annotated[int, Option(metavar="N", min=1, help="How many sentences the file may hold.")] = 3000,
    max_repairs: Annotated[int, Option(metavar="N", min=0, help="How many sentences to seek a repair for.")] = 50,
    mapping: o.MappingName = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Write an HTML report to browse offline.

    It has an overview, the grammar with examples, and the trees with their violations and repairs.
    Without a grammar, it has the findings of check to accept or reject.

    \b
    Example:
      pgsolver report parsed.mrg -g english-craft -o report.html
      pgsolver report parsed.mrg -g english-craft --gold gold.mrg -o report.html
      pgsolver report treebank/ -o review.html
      pgsolver report essay.txt -o essay.html
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.labels.mappings import load_mapping
    from pgsolver.report.findings import summary
    from pgsolver.report.html.page import ReportOptions, name_of, report_on
    from pgsolver.report.progress import stages
    from pgsolver.report.text import counted
    from pgsolver.tasks.check import Checking
    from pgsolver.tasks.corpus import read

    if gold == "-" and "-" in trees:
        raise BadParameter("only one of the inputs can be standard input")
    if ignore_words and gold is None:
        raise BadParameter("--ignore-words goes with --gold")
    opened = None if grammar is None else load_grammar(grammar, encoding=encoding)
    right = None if gold is None else read(gold, encoding=encoding, skip_bad=skip_bad)
    readings = load_mapping(mapping, encoding) if mapping else None
    options = ReportOptions(right, readings, ignore_words, title, max_sentences, max_repairs, check)
    with stages(shown=not is_typed(trees)) as progress:
        checking = Checking(
            opened,
            model,
            language,
            format,
            encoding,
            top,
            baseline,
            None,
            skip_bad,
            scheduler or jobs,
            progress,
            neural,
        )
        dossier = report_on(trees, output, checking, options, name_of(grammar or model))
    if dossier.review:
        note(summary(dossier.review.findings))
    if dossier.is_prose:
        return
    scores = dossier.scores
    held = f"; it holds {len(dossier.entries):,} of them" if len(dossier.entries) < scores.sentences else ""
    note(f"Reported on {counted(scores.sentences, 'sentence')}, {scores.violating_sentences:,} with a violation{held}.")
