from typing import Annotated

from typer import Argument, BadParameter, Option, Typer

from pgsolver.cli import options as o
from pgsolver.cli.grammar_options import Ascii, Categories, MinSupport, Name, Types
from pgsolver.cli.grammar_tools import CheckCommand, check, diff, generate, graph
from pgsolver.cli.streams import note, print_json, print_lines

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
    if as_json:
        print_json(show_document(part))
    else:
        print_lines(map(printable, notation_lines(part, ascii_only=ascii_only, counts=False)))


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
