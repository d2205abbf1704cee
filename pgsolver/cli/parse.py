from __future__ import annotations

from typing import Annotated, Literal

from typer import Argument, BadParameter, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import is_typed, note
from pgsolver.cli.train import SettingTexts, named_values


def parse(
    text: Annotated[list[str] | None, Argument(metavar="TEXT", help="Files of text, or - for standard input.")] = None,
    model: Annotated[
        list[str] | None,
        Option("--model", "-m", metavar="MODEL", help="A file made by train, or a shipped name. Repeatable."),
    ] = None,
    grammar: Annotated[
        str | None, Option("--grammar", "-g", metavar="GRAMMAR", help="Use this grammar, not the model's own.")
    ] = None,
    language: o.Language = None,
    neural: o.Neural = False,
    output: o.Output = None,
    to: Annotated[
        Literal["brackets", "xml", "chunks", "conllu"] | None,
        Option(help="What to write; by default brackets, or what the output's name says."),
    ] = None,
    as_json: o.AsJson = False,
    tokenized: Annotated[bool, Option("--tokenized", help="A line is a sentence, with spaces between words.")] = False,
    tagged: Annotated[bool, Option("--tagged", help="A line is a sentence of word/TAG or word/TAG|TAG.")] = False,
    split: Annotated[bool, Option("--split", help="Write a tree for each sentence, not for each line.")] = False,
    combine: Annotated[
        list[str] | None, Option(metavar="TREES", help="Another parser's output, as candidates. Repeatable.")
    ] = None,
    k: Annotated[int, Option("-k", "--k-best", metavar="N", min=1, help="Write the N best trees of each.")] = 1,
    hard: Annotated[
        list[str] | None, Option(metavar="PROPERTY", help='What must hold: "NP: DT < NN", a type, or all.')
    ] = None,
    require: Annotated[
        list[str] | None,
        Option(metavar="BRACKET", help="A bracket or arc to have: NP:0-2, 0-2, nsubj:3-2, or 7/0-2 in sentence 7."),
    ] = None,
    forbid: Annotated[list[str] | None, Option(metavar="BRACKET", help="A bracket or arc not to have.")] = None,
    no_properties: Annotated[bool, Option("--no-properties", help="Choose by the source alone.")] = False,
    property_weight: Annotated[
        float | None,
        Option(metavar="F", help="What a violation costs, in brackets or arcs, for each unit of its weight."),
    ] = None,
    viterbi: Annotated[bool, Option("--viterbi", help="Start from the most probable derivation.")] = False,
    effort: Annotated[float, Option(metavar="F", help="Multiply the solver's budget for each sentence.")] = 1,
    settings: SettingTexts = None,
    encoding: o.Encoding = None,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Parse text with a model and the solver.

    English, French and Arabic need no model to be named.

    \b
    Example:
      echo "The mice were fed daily." | pgsolver parse -
      pgsolver parse tokens.txt -m my.pgm --tokenized --hard linearity -o parsed.xml
      pgsolver parse --combine stanford.penn --combine berkeley.mrg -g english-craft
    """
    from pgsolver.report.parses import parses_document, summary_lines
    from pgsolver.report.progress import counting
    from pgsolver.tasks.corpus import read
    from pgsolver.tasks.parsing.input import text_files
    from pgsolver.tasks.parsing.output import implied_format, output_format, write_parses
    from pgsolver.tasks.parsing.parse import Parsing
    from pgsolver.tasks.parsing.setup import Options
    from pgsolver.tasks.parsing.shipped import counterpart, opening_of, shipped_for

    if not text and not combine:
        raise BadParameter("give TEXT (- for standard input), or --combine")
    for names, both in (
        ("--no-properties and --property-weight", no_properties and property_weight is not None),
        ("--json and --to", as_json and to),
    ):
        if both:
            raise BadParameter(f"{names} exclude each other")
    weight = 0 if no_properties else property_weight
    options = Options(k, weight, hard or (), require or (), forbid or (), viterbi, effort)
    outputs = [read(path, encoding=encoding) for path in combine or ()]
    form: Literal["raw", "tokenized", "tagged"] = "tagged" if tagged else "tokenized" if tokenized else "raw"
    texts = text_files(text, encoding) if text else None
    if texts and not model and not combine:
        opening = opening_of(texts, form, is_typed(text))
        shipped, texts = shipped_for(opening.words, language, opening.file), opening.texts
        wants_arcs = opening.is_conllu or (to or implied_format(output)) == "conllu"
        model = [shipped.dependencies if wants_arcs else shipped.usual]
        note(f"Reading {shipped.language} with the model {counterpart(model[0], neural)}.")
    parsing = Parsing(
        [counterpart(name, neural) for name in model or ()], grammar, outputs, options, named_values(settings)
    )
    format = output_format(to, output, parsing.parser.formats)
    results = parsing.run(texts, form, split, scheduler or jobs, typed=is_typed(text))
    with counting(results, "sentences", shown=not is_typed(text)) as parses:
        if as_json:
            from pgsolver.formats.output import text_output
            from pgsolver.formats.records import write_json

            with text_output(output) as stream:
                write_json(parses_document(parses), stream)
        else:
            write_parses(parses, output, format, parsing.grammar if format == "xml" else None, ranked=k > 1)
    for line in summary_lines(parsing.tally, parsing.parser.by_beam):
        note(line)
