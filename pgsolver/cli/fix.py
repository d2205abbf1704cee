from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import note

if TYPE_CHECKING:
    from pgsolver.checking.findings import Finding


def fix(
    inputs: Annotated[list[str], Argument(metavar="INPUT", help="The files or folders that were checked.")],
    findings: Annotated[str, Option(metavar="FILE", help="What `check --json` wrote.")],
    only: Annotated[list[str] | None, Option(metavar="ID", help="Only this finding. Repeatable.")] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="OUT", help="Write the fixed file here; for several, a folder.")
    ] = None,
    in_place: Annotated[bool, Option("--in-place", help="Change the files themselves.")] = False,
    interactive: Annotated[bool, Option("--interactive", "-i", help="Ask about each finding.")] = False,
    encoding: o.Encoding = None,
) -> None:
    """Show the fixes of findings as a diff, or apply them.

    Only the cells, brackets or words concerned change. The status is 1 if a fix was refused.

    \b
    Example:
      pgsolver check treebank/ --json > findings.json
      pgsolver fix treebank/ --findings findings.json
      pgsolver fix treebank/ --findings findings.json --interactive --in-place
    """
    from pgsolver.report.findings import printable_diff, refusal_lines
    from pgsolver.report.text import counted
    from pgsolver.tasks.fixing import fix as task

    if interactive and "-" in (*inputs, findings):
        raise BadParameter("--interactive reads the answers from standard input, so name the files")
    fixes = task.fix(
        *inputs, findings=findings, only=only or (), output=output, in_place=in_place, encoding=encoding,
        confirm=_Asking() if interactive else None,
    )  # fmt: skip
    is_written = in_place or output is not None
    if not is_written:
        # A pipe gets the exact bytes, and a terminal no control characters.
        if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
            sys.stdout.write(printable_diff(fixes.diff))
        else:
            sys.stdout.buffer.write(fixes.patch)
        sys.stdout.flush()
    for line in refusal_lines(fixes.refused):
        note(line)
    made = counted(len(fixes.applied), "fix", "fixes")
    note(f"Applied {made}." if is_written else f"{made} shown, and nothing written: --in-place or -o does that.")
    if fixes.refused:
        raise Exit(1)


class _Asking:
    """After "all" or "quit", that answer stands for the rest. What was accepted before "quit" is still applied."""

    _standing: bool | None = None

    def __call__(self, finding: Finding) -> bool:
        from pgsolver.report.findings import evidence_lines, finding_line

        if self._standing is None:
            print(f"\n{finding_line(finding)}", *evidence_lines(finding), sep="\n", file=sys.stderr)
        while self._standing is None:
            print("Apply? [y]es, [n]o, [a]ll the rest, [q]uit: ", end="", file=sys.stderr, flush=True)
            answer = (sys.stdin.readline() or "q").strip().lower()[:1]
            if answer in ("y", "n"):
                return answer == "y"
            self._standing = {"a": True, "q": False}.get(answer)
        return self._standing
