import sys
from typing import Annotated

from typer import Argument, BadParameter, Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import note, print_json, print_lines


def check(
    inputs: Annotated[list[str], Argument(metavar="INPUT", help="Files or folders of prose or of trees, or -.")],
    grammar: Annotated[
        str | None,
        Option("--grammar", "-g", metavar="GRAMMAR", help="For trees, your own rules; for prose, all the rules."),
    ] = None,
    model: Annotated[
        str | None, Option("--model", "-m", metavar="MODEL", help="For trees, what --save wrote; for prose, a model.")
    ] = None,
    save: Annotated[
        str | None, Option(metavar="FILE", callback=o.writable, help="Keep what is learned from the trees, for -m.")
    ] = None,
    language: o.Language = None,
    neural: o.Neural = False,
    format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="NAME",
            help="The input's format, if not the detected one; for prose, text, markdown or latex.",
        ),
    ] = None,
    top: Annotated[int | None, Option(metavar="N", min=1, help="List the N surest findings.")] = None,
    baseline: Annotated[
        str | None, Option(metavar="FILE", help="Silence the findings in this file, which --json wrote.")
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Show the evidence under each finding.")] = False,
    group: Annotated[bool, Option("--group", help="Put the findings of one pattern together.")] = False,
    github: Annotated[
        bool, Option("--github", help="Write GitHub's annotations, the surest first: it shows ten.")
    ] = False,
    as_json: o.AsJson = False,
    fail_on_violation: Annotated[
        bool, Option("--fail-on-violation", help="Exit with status 1 if there is a finding.")
    ] = False,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
) -> None:
    """Find the errors in prose or in a treebank's annotation, each with a fix.

    \b
    Example:
      pgsolver check essay.txt
      pgsolver check treebank/ --explain
      pgsolver check treebank/ --json > findings.json
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.report import findings as report
    from pgsolver.report.progress import stages
    from pgsolver.tasks import check as task

    if as_json + github + group > 1:
        raise BadParameter("--json, --github and --group exclude each other")
    opened = None if grammar is None else load_grammar(grammar, encoding=encoding)
    with stages() as progress:
        findings = task.check(
            *inputs, grammar=opened, model=model, language=language, format=format, encoding=encoding, top=top,
            baseline=baseline, save=save, skip_bad=skip_bad, jobs=jobs, progress=progress, neural=neural,
        )  # fmt: skip
    if as_json:
        print_json(report.findings_document(findings))
    else:
        lines = report.github_lines if github else report.grouped_lines if group else None
        print_lines(lines(findings) if lines else report.findings_lines(findings, explain))
        sys.stdout.flush()
        note(report.summary(findings, github))
    if fail_on_violation and findings.findings:
        raise Exit(1)
