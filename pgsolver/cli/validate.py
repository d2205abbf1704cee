from typing import Annotated

from typer import Argument, Exit

from pgsolver.cli import options as o
from pgsolver.cli.streams import note, print_lines


def validate(
    files: Annotated[list[str], Argument(metavar="XML", help="Treebanks, enriched XML and grammars; or -.")],
    encoding: o.Encoding = None,
) -> None:
    """Check XML treebanks and grammars against their schemas.

    It prints a line for each fault, and the status is 1 if there is any. In another tool's XML, it checks
    the verdicts that `enrich --inline` has added.

    \b
    Example:
      pgsolver validate enriched.xml grammar.xml
    """
    from pgsolver.formats.validation import Validation
    from pgsolver.report.text import counted, printable

    total = 0
    for path in files:
        validation, count = Validation(path, encoding), 0
        for fault in validation.faults():
            print_lines([printable(str(fault))])
            count += 1
        verdict = f"has {counted(count, 'fault')}" if count else "is valid"
        note(f"{validation.file} {verdict} by {validation.schema}.")
        total += count
    if total:
        raise Exit(1)
