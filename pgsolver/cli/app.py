"""The commands put together, and what happens around each: errors, warnings and exit status."""

import errno
import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Annotated, Any, TextIO

import typer
from typer.core import TyperGroup

from pgsolver.errors import PgsolverError, PgsolverWarning

# Each is a module of this package holding a function, or a group named `app`, of the same name.
COMMANDS = (
    "check", "fix", "find", "induce", "score", "enrich", "why", "suspects", "report", "draw", "evaluate", "train",
    "parse", "convert", "validate", "grammar", "granularities", "heads", "tagset",
)  # fmt: skip

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141

HELP = """Property Grammars for treebanks and parsers.

\b
Example:
  pgsolver why --text "The dogs barks loudly."
  pgsolver check essay.txt
  pgsolver induce treebank/ -o my.pg
  pgsolver score parsed.mrg -g my.pg
  pgsolver why --tagged "dog/NN the/DT barks/VBZ" -g teaching
"""


class _Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return [name for name in COMMANDS if name in self.commands]

    def invoke(self, ctx: Any) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", PgsolverWarning)
                warnings.showwarning = _show_warning
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except PgsolverError as error:
            _tell(str(error) if error.file else f"error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            raise typer.Exit(INTERRUPTED) from None
        except OSError as error:
            raise typer.Exit(report_system_error(error)) from None


def report_system_error(error: OSError) -> int:
    """Say what failed, unless a pipe was closed, and give the exit status."""
    _give_up_on(sys.stdout)
    if isinstance(error, BrokenPipeError):
        _give_up_on(sys.stderr)
        return PIPE_CLOSED
    # Files are written through formats.output, which names them.
    is_full = error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
    try:
        _tell(f"{error.filename or ('<stdout>: cannot write' if is_full else 'error')}: {error.strerror or error}")
    except OSError:
        _give_up_on(sys.stderr)
    return BAD_INPUT


def _give_up_on(stream: TextIO) -> None:
    """Python flushes the standard streams once more on the way out, and would complain again."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _tell(message: str) -> None:
    from pgsolver.report.text import printable

    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    with suppress(OSError):  # the next write will report it
        sys.stdout.flush()  # so that `2>&1` keeps the order
    _tell(f"warning: {message}")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"pgsolver {version('pgsolver')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        help=HELP,
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name in COMMANDS:
        module = import_module(f"pgsolver.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name))
    return app
