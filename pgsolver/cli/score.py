import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import TYPE_CHECKING, Annotated, Literal

from typer import BadParameter, Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, note, print_json, print_lines

if TYPE_CHECKING:
    from pgsolver.tasks.verdict_counts import Scores
    from pgsolver.trees.sentence import Sentence

Breakdown = Literal["file", "type", "category", "category-type", "property", "sentence", "phrase"]


def score(
    trees: o.TreeFiles,
    grammar: o.GrammarOrCore = None,
    mapping: o.MappingName = None,
    by: Annotated[
        Breakdown | None,
        Option(help="One full table. By file, it compares the inputs; by sentence or phrase, it gives the index."),
    ] = None,
    top: Annotated[int, Option(metavar="N", min=0, help="How many violated or differing properties to list.")] = 10,
    estimate: Annotated[
        bool, Option("--estimate", help="Also estimate the trees' F1, or LAS, by the opinion of a parser's model.")
    ] = False,
    model: Annotated[
        str | None, Option("--model", "-m", metavar="MODEL", help="The model that estimates, if not the shipped one.")
    ] = None,
    neural: o.Neural = False,
    language: o.Language = None,
    as_json: o.AsJson = False,
    as_csv: Annotated[bool, Option("--csv", help="Write the table of --by (or category-type) as CSV.")] = False,
    fail_on_violation: o.FailOnViolation = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Count what trees satisfy and violate.

    \b
    Example:
      pgsolver score parsed.mrg
      pgsolver score parsed.mrg -g my.pg --by sentence --csv
      pgsolver score stanford.mrg berkeley.mrg --by file --estimate
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.labels.mappings import load_mapping
    from pgsolver.formats.records import Record, write_csv
    from pgsolver.report import scores as report
    from pgsolver.report.estimates import estimate_lines
    from pgsolver.tasks.score import Judges, Scoring
    from pgsolver.tasks.score_by_file import score_by_file

    if as_json and as_csv:
        raise BadParameter("choose one of --json and --csv")
    opened = None if grammar is None else load_grammar(grammar, encoding=encoding)
    readings = load_mapping(mapping, encoding) if mapping else None
    judges = Judges(estimate, model, neural, language)
    if by == "file":
        with closing(_inputs(trees, format, encoding, skip_bad)) as inputs:
            # One grammar serves all the inputs, or they could not be compared.
            name, sentences = next(inputs)
            checker, judge, sentences = judges.with_checker(sentences, opened, readings, note)
            scores = score_by_file(checker, chain([(name, sentences)], inputs), scheduler or jobs, judge)
        _print_by_file(scores, top, as_json, as_csv)
    else:
        table = by or "category-type"
        rows: Iterable[Record]
        with corpus(trees, format, encoding, skip_bad) as sentences:
            checker, judge, sentences = judges.with_checker(sentences, opened, readings, note)
            scoring = Scoring(checker, scheduler or jobs, len(trees), judge)
            if by in ("sentence", "phrase"):
                records = map(report.index_record, scoring.index_rows(sentences, per_phrase=by == "phrase"))
                rows = records if as_csv else list(records)
            else:
                scoring.add(sentences)
                rows = report.score_records(scoring.scores, table)
            if as_csv:
                write_csv(report.columns(table, judge is not None), rows, sys.stdout)
        scores = scoring.scores
        if as_json:
            # The summary holds the other breakdowns already.
            extra = {f"by_{by}": list(rows)} if by in ("property", "sentence", "phrase") else {}
            print_json(report.scores_document(scores, top) | extra)
        elif by and not as_csv:
            print_lines([*report.headline(scores), "", *report.records_table(rows, by), *estimate_lines(scores)])
        elif not as_csv:
            print_lines(report.summary(scores, top))
        else:
            for line in islice(estimate_lines(scores), 1):
                note(line.strip())
        if scores.inputs > 1 and (as_json or (as_csv and by not in ("sentence", "phrase"))):
            note(report.pooling_note(scores))
    if fail_on_violation and scores.violating_phrases:
        raise Exit(1)


def _inputs(
    paths: list[str], format: str | None, encoding: str | None, skip_bad: bool
) -> "Generator[tuple[str, Iterator[Sentence]]]":
    for path in paths:
        with corpus([path], format, encoding, skip_bad) as sentences:
            yield path, sentences


def _print_by_file(scores: "Scores", top: int, as_json: bool, as_csv: bool) -> None:
    from pgsolver.formats.records import write_csv
    from pgsolver.report import scores_by_file as report

    if as_json:
        print_json(report.by_file_document(scores, top))
    elif as_csv:
        write_csv(report.file_columns(scores), report.file_records(scores), sys.stdout)
    else:
        print_lines(report.comparison_lines(scores, top))
