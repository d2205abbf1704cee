from contextlib import nullcontext
from pathlib import PurePath
from typing import Annotated

from typer import Argument, BadParameter, Option, Typer

from pgsolver.cli import options as o
from pgsolver.cli.grammar_options import Ascii, Categories, MinSupport, Name, Types
from pgsolver.cli.grammar_tools import CheckCommand, check, diff, generate, graph
from pgsolver.cli.streams import corpus, note, print_json, print_lines

app = Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="""Look into a grammar, check it, compare it, convert it.

    \b
    Example:
      pgsolver grammar show english-craft --category PP
    """,
)


@app.command()
def info(grammar: Name, as_json: o.AsJson = False, encoding: o.Encoding = None) -> None:
    """Count a grammar's categories and properties.

    \b
    Example:
      pgsolver grammar info english-craft
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.report.grammars import info_document, info_lines

    loaded = load_grammar(grammar, encoding=encoding)
    if as_json:
        print_json(info_document(loaded))
    else:
        print_lines(info_lines(loaded))


@app.command()
def show(
    grammar: Name,
    category: Categories = None,
    type: Types = None,
    min_support: MinSupport = 0,
    ascii_only: Ascii = False,
    as_json: o.AsJson = False,
    encoding: o.Encoding = None,
) -> None:
    """Print properties in the text notation.

    \b
    Example:
      pgsolver grammar show english-craft -c NP -t linearity --min-support 100
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.grammars.notation.writer import notation_lines
    from pgsolver.grammar.selection import has_support, type_named, with_categories, with_properties
    from pgsolver.report.grammars import show_document
    from pgsolver.report.text import printable

    loaded = load_grammar(grammar, encoding=encoding)
    types = [type_named(name) for name in type or loaded.counts]
    part = with_properties(
        with_categories(loaded, category or loaded.categories),
        lambda prop: prop.type in types and has_support(prop, min_support),
    )
    part = with_categories(part, [name for name, own in part.categories.items() if own.properties])
    if as_json:
        print_json(show_document(part))
    elif not part.categories:
        note("The grammar has no such property.")
    else:
        print_lines(map(printable, notation_lines(part, ascii_only=ascii_only, counts=False)))


@app.command()
def describe(
    grammar: Name,
    trees: Annotated[
        list[str] | None, Argument(metavar="[TREES]...", help="Files, folders, or -, to take examples from.")
    ] = None,
    category: Categories = None,
    top: Annotated[int, Option(metavar="N", min=0, help="How many statements on each topic to show; 0 for all.")] = 20,
    markdown: Annotated[bool, Option("--markdown", help="Write Markdown, as for an output that ends in .md.")] = False,
    as_json: o.AsJson = False,
    output: o.Output = None,
    mapping: o.MappingName = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Sketch a grammar in plain sentences, with rates and examples.

    \b
    Example:
      pgsolver grammar describe english-core --category PP
      pgsolver grammar describe my.pg treebank/ -o sketch.md
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.labels.mappings import load_mapping
    from pgsolver.formats.output import text_output
    from pgsolver.formats.records import write_json
    from pgsolver.report import descriptions as report
    from pgsolver.report.text import unstyled
    from pgsolver.tasks.description.describe import describe_grammar

    if markdown and as_json:
        raise BadParameter("choose one of --markdown and --json")
    loaded = load_grammar(grammar, encoding=encoding)
    readings = load_mapping(mapping, encoding) if mapping else None
    with corpus(trees, format, encoding, skip_bad) if trees else nullcontext() as sentences:
        found = describe_grammar(loaded, sentences, categories=category, mapping=readings, jobs=scheduler or jobs)
    suffix = PurePath(output or "").suffix.lower()
    with text_output(output) as stream:
        if as_json or (suffix == ".json" and not markdown):
            write_json(report.description_document(found), stream)
        else:
            lines = (report.markdown_lines if markdown or suffix == ".md" else report.description_lines)(found, top)
            stream.writelines(f"{unstyled(line) if output else line}\n" for line in lines)


app.command(cls=CheckCommand)(check)
app.command()(generate)
app.command()(diff)
app.command()(graph)


@app.command()
def convert(
    grammar: Name,
    target: Annotated[str | None, Argument(metavar="FILE", help="The same as --output.")] = None,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            callback=o.writable,
            help="A .pg or .xml file; .csv exports the productions.",
        ),
    ] = None,
    ascii_only: Ascii = False,
    as_json: o.AsJson = False,
    encoding: o.Encoding = None,
) -> None:
    """Convert between the text notation and XML, without loss.

    \b
    Example:
      pgsolver grammar convert my.pg -o my.xml
    """
    from pgsolver.formats.grammars.files import load_grammar, save_grammar, save_productions
    from pgsolver.report.grammars import info_document

    path = output or target
    if not path or (output and target) or (as_json and path == "-"):
        raise BadParameter("name one file to write, as in: -o my.xml")
    loaded = load_grammar(grammar, encoding=encoding)
    if path.lower().endswith(".csv"):
        save_productions(loaded, path)
    else:
        save_grammar(loaded, path, ascii_only=ascii_only)
    if as_json:
        print_json(info_document(loaded))
    elif path != "-":
        note(f"Wrote {path}.")
