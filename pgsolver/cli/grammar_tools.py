"""The `grammar` commands that reason about a grammar: check, generate, diff and graph."""

from typing import Annotated, Any, Literal

from typer import Argument, BadParameter, Exit, Option
from typer.core import TyperCommand

from pgsolver.cli import options as o
from pgsolver.cli.grammar_options import Ascii, Categories, MinSupport, Name, Top, Types
from pgsolver.cli.streams import corpus, note, open_checker, print_json, print_lines


class CheckCommand(TyperCommand):
    """Reads ``--reduce FILE`` as ``--reduce -o FILE``."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if "--reduce" in args[:-1] and not any(each.startswith(("-o", "--output")) for each in args):
            after = args.index("--reduce") + 1
            if args[after] == "-" or not args[after].startswith("-"):
                args = [*args[:after], "-o", *args[after:]]
        return super().parse_args(ctx, args)


def check(
    grammar: Name,
    category: Categories = None,
    reduce: Annotated[
        bool, Option("--reduce", help="Write the grammar without its implied properties, to the file named next.")
    ] = False,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", callback=o.writable, help="The file for --reduce.")
    ] = None,
    top: Top = 5,
    ascii_only: Ascii = False,
    as_json: o.AsJson = False,
    fail_on_violation: Annotated[
        bool, Option("--fail-on-violation", help="Exit with status 1 on a fault. An implied property is none.")
    ] = False,
    encoding: o.Encoding = None,
) -> None:
    """Find what is impossible or redundant in a grammar.

    \b
    Example:
      pgsolver grammar check english-craft --category PP
      pgsolver grammar check my.pg --reduce smaller.pg
    """
    from pgsolver.formats.grammars.files import load_grammar, save_grammar
    from pgsolver.report.grammar_check import check_document, check_lines
    from pgsolver.report.progress import stages
    from pgsolver.report.text import printable
    from pgsolver.tasks.grammar_tools.check import check_grammar

    if reduce != bool(output) or (as_json and output == "-"):
        raise BadParameter("--reduce and a file to write go together, as in: --reduce -o smaller.pg")
    loaded = load_grammar(grammar, encoding=encoding)
    with stages() as progress:
        found = check_grammar(loaded, categories=category, progress=lambda name, *n: progress(printable(name), *n))
    if output:
        save_grammar(found.reduced(), output, ascii_only=ascii_only)
    if as_json:
        print_json(check_document(found))
    elif output != "-":
        print_lines(check_lines(found, top))
        if output:
            before = sum(loaded.counts.values())
            note(f"Wrote {output}, with {before - len(found.implied):,} of the {before:,} properties.")
    if fail_on_violation and found.faults:
        raise Exit(1)


def generate(
    grammar: Name,
    names: Annotated[
        list[str] | None, Argument(metavar="CATEGORY", help="The same as --category; all by default.")
    ] = None,
    category: Categories = None,
    max_length: Annotated[int, Option(metavar="N", min=1, max=100, help="The most children in a sequence.")] = 4,
    limit: Annotated[int, Option(metavar="N", min=0, help="The most sequences of a category; 0 for all.")] = 1000,
    as_json: o.AsJson = False,
    encoding: o.Encoding = None,
) -> None:
    """List the child sequences that a category allows.

    The shortest come first. Those among the grammar's productions show their count.

    \b
    Example:
      pgsolver grammar generate english-craft PP --max-length 2
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.report.generated import Listing, generate_document

    loaded = load_grammar(grammar, encoding=encoding)
    chosen = dict.fromkeys([*(names or ()), *(category or ())]) or loaded.plain_categories
    listings = [Listing(loaded, name, max_length, limit) for name in chosen]
    if as_json:
        print_json(generate_document(listings, max_length))
        return
    for listing in listings:
        print_lines(listing.lines())
        note(listing.summary())


def diff(
    old: Annotated[str, Argument(metavar="OLD", help="A .pg or .xml file, or a shipped name.")],
    new: Annotated[str, Argument(metavar="NEW", help="The grammar to compare with it.")],
    category: Categories = None,
    top: Top = 10,
    as_json: o.AsJson = False,
    encoding: o.Encoding = None,
) -> None:
    """Show what was added, removed and changed.

    \b
    Example:
      pgsolver grammar diff english-craft my.pg --category NP
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.report.grammar_diff import diff_document, diff_lines
    from pgsolver.tasks.grammar_tools.diff import diff_grammars

    before, after = (load_grammar(name, encoding=encoding) for name in (old, new))
    difference = diff_grammars(before, after, categories=category)
    if as_json:
        print_json(diff_document(difference))
    else:
        print_lines(diff_lines(difference, top))


def graph(
    grammar: Name,
    category: Annotated[str | None, Option("--category", "-c", metavar="NAME", help="The category to draw.")] = None,
    trees: Annotated[str | None, Option(metavar="FILE", help="Draw a sentence of these trees instead.")] = None,
    sentence: Annotated[int | None, Option(metavar="N", min=1, help="Which sentence; the first by default.")] = None,
    output: o.Output = None,
    to: Annotated[
        Literal["graphml", "dot"] | None, Option(help="By default, what the file's name says, or else DOT.")
    ] = None,
    type: Types = None,
    min_support: MinSupport = 0,
    only: Annotated[Literal["violated"] | None, Option(help="Leave out a sentence's satisfied properties.")] = None,
    as_json: o.AsJson = False,
    mapping: o.MappingName = None,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
) -> None:
    """Export a constraint graph as GraphML or DOT.

    \b
    Example:
      pgsolver grammar graph english-craft -c PP -t linearity --min-support 100 -o pp.dot
      pgsolver grammar graph english-craft --trees parsed.mrg --sentence 3 -o sentence.graphml
    """
    from pgsolver.formats.grammars.graphs import graph_format, save_graph
    from pgsolver.grammar.properties import Property, PropertyType
    from pgsolver.grammar.selection import category_named, has_support, type_named, with_properties
    from pgsolver.tasks.grammar_tools.constraint_graphs import analysis_of_sentence, category_graph, sentence_graph

    if bool(category) == bool(trees) or (category and (sentence or only)):
        raise BadParameter("give --category NAME, or else --trees FILE with --sentence N")
    if as_json and to:
        raise BadParameter("choose one of --json and --to")
    kind = "json" if as_json else to or graph_format(output)
    types = [type_named(name) for name in type or PropertyType]
    checker = open_checker(grammar, mapping, encoding)

    def keep(prop: Property, violated: bool = True) -> bool:
        return prop.type in types and has_support(prop, min_support) and (violated or not only)

    if trees:
        with corpus([trees], format, encoding, skip_bad) as sentences:
            drawn = sentence_graph(analysis_of_sentence(checker, sentences, sentence or 1), keep)
    else:
        drawn = category_graph(category_named(with_properties(checker.grammar, keep), category or ""))
    save_graph(drawn, output, kind)
    if output not in (None, "-"):
        note(f"Wrote {output}: {len(drawn):,} nodes, {drawn.number_of_edges():,} edges.")
