import sys
from typing import Annotated, Literal

from typer import Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import checker_for, is_typed, note


def enrich(
    trees: o.TreeFiles,
    grammar: o.GrammarOrCore = None,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="An .xml or .xml.gz file; .conllu for dependency trees; a folder for several files with --inline.",
        ),
    ] = None,
    inline: Annotated[
        bool, Option("--inline", help="Add the verdicts to the input's own XML, and change nothing else in it.")
    ] = False,
    mapping: o.MappingName = None,
    only: Annotated[Literal["violated"] | None, Option(help="Leave out the satisfied properties.")] = None,
    fail_on_violation: o.FailOnViolation = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Write trees with what each phrase satisfies and violates.

    \b
    Example:
      pgsolver enrich corenlp.xml --inline -o enriched.xml
      pgsolver enrich parsed.mrg -g my.pg -o enriched.xml --only violated
    """
    from pgsolver.formats.treebanks.left_out import LeftOut
    from pgsolver.formats.treebanks.reading import read_sentences
    from pgsolver.report.progress import counting
    from pgsolver.report.text import counted
    from pgsolver.tasks.enrich import write_enriched
    from pgsolver.tasks.enrichment.inline import InlineCopies

    left_out, only_violated = LeftOut(), only == "violated"
    if inline:
        copies = InlineCopies(trees, output, format, encoding, skip_bad)
        sentences = copies.sentences
    else:
        o.writable(output)
        sentences = read_sentences(trees, format=format, encoding=encoding, skip_bad=skip_bad, watch=left_out.watch)
    checker, sentences = checker_for(sentences, grammar, mapping, encoding)
    # The line of progress makes way for text, but not for the bytes of a copy.
    is_in_the_way = is_typed(trees) or (inline and output in (None, "-") and sys.stdout.isatty())
    with counting(sentences, "sentences", shown=not is_in_the_way) as sentences:
        if inline:
            written = copies.write(sentences, checker, only_violated, scheduler or jobs)
        else:
            written = write_enriched(sentences, checker, output, only_violated, scheduler or jobs)
    left_out.report()
    if output:
        violating = f"{written.violating_sentences:,} with a violation"
        note(f"Wrote {counted(written.sentences, 'sentence')}, {violating}, to {output}.")
    if fail_on_violation and written.violating_sentences:
        raise Exit(1)
