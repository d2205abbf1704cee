from typing import Annotated

from typer import BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, note, open_checker


def report(
    trees: o.TreeFiles,
    grammar: o.GrammarName,
    output: Annotated[str, Option("--output", "-o", metavar="OUT.html", help="The file to write.")],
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

    \b
    Example:
      pgsolver report parsed.mrg -g english-craft -o report.html
      pgsolver report parsed.mrg -g english-craft --gold gold.mrg -o report.html
    """
    from pgsolver.formats.output import text_output
    from pgsolver.report.html.page import name_of, write_page
    from pgsolver.report.progress import stages
    from pgsolver.report.text import counted
    from pgsolver.tasks.corpus import read
    from pgsolver.tasks.reporting.dossier import Gathering

    if gold == "-" and "-" in trees:
        raise BadParameter("only one of the inputs can be standard input")
    if ignore_words and gold is None:
        raise BadParameter("--ignore-words goes with --gold")
    gathering = Gathering(open_checker(grammar, mapping, encoding), max_sentences, max_repairs, scheduler or jobs)
    with text_output(output) as stream:
        with corpus(trees, format, encoding, skip_bad) as sentences:
            right = None if gold is None else read(gold, encoding=encoding, skip_bad=skip_bad)
            gathering.read(sentences, right, ignore_words)
        with stages() as progress:
            dossier = gathering.dossier(progress)
            write_page(dossier, stream, title or name_of(trees), name_of(grammar), progress)
    scores = dossier.scores
    held = f"; it holds {len(dossier.entries):,} of them" if len(dossier.entries) < scores.sentences else ""
    note(f"Reported on {counted(scores.sentences, 'sentence')}, {scores.violating_sentences:,} with a violation{held}.")
