from typing import Annotated

from typer import Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, note


def induce(
    trees: o.TreeFiles,
    output: Annotated[
        str,
        Option(
            "--output",
            "-o",
            metavar="GRAMMAR",
            callback=o.writable,
            help="A .pg or .xml file, or - for standard output.",
        ),
    ],
    core: Annotated[
        bool,
        Option(
            "--core", help="Keep what holds beyond chance, slips aside, and find the conditions under which it holds."
        ),
    ] = False,
    tagset: o.TagsetName = None,
    granularity: o.Granularity = "default",
    keep_empty: o.KeepEmpty = False,
    min_support: Annotated[
        float, Option(metavar="N", help="Keep a property only if it was pertinent on this many phrases.")
    ] = 0,
    min_confidence: Annotated[
        float, Option(metavar="F", help="Keep a property if this share of those phrases satisfied it.")
    ] = 1,
    lexicalize: Annotated[
        bool, Option("--lexicalize", help="Add categories for head tags and frequent head words; sharpens suspects.")
    ] = False,
    also: Annotated[
        list[str] | None, Option(metavar="TYPE", help="Induce an optional type too: dependency or agreement.")
    ] = None,
    productions: Annotated[
        str | None,
        Option(metavar="FILE.csv", callback=o.writable, help="Also export the productions with their counts."),
    ] = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Induce a grammar from a treebank.

    \b
    Example:
      pgsolver induce treebank/ -o my.pg --core
    """
    from pgsolver.formats.grammars.files import save_grammar, save_productions
    from pgsolver.report.text import counted
    from pgsolver.tasks.induce import induce

    with corpus(trees, format, encoding, skip_bad) as sentences:
        grammar = induce(
            sentences,
            tagset=tagset,
            granularity=granularity,
            keep_empty=keep_empty,
            min_support=min_support,
            min_confidence=min_confidence,
            lexicalize=lexicalize,
            also=also or (),
            core=core,
            jobs=scheduler or jobs,
        )
    save_grammar(grammar, output)
    if productions:
        save_productions(grammar, productions)
    properties = counted(sum(grammar.counts.values()), "property", "properties")
    categories = counted(len(grammar.categories), "category", "categories")
    note(f"Tagset {grammar.view.tagset.name}{'' if tagset else ' (guessed)'}, granularity {grammar.view.granularity}.")
    note(f"Wrote {properties} of {categories} to {output}.")
    if not core:
        note("These include accidents, and lack any rule with an exception; --core keeps what holds beyond chance.")
