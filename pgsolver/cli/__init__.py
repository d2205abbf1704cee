"""The command line: argument handling only. A command imports its task when it runs, so that --help is instant."""

import atexit
import gc
import io
import os
import sys
from functools import cache

from pgsolver.cli.signals import stop_on_signals


def main() -> None:
    stop_on_signals()  # first, since even the imports take long enough to be interrupted
    from pgsolver.cli.app import build_app, report_system_error
    from pgsolver.cli.streams import note
    from pgsolver.errors import announcement_listeners

    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    announcement_listeners.append(cache(note))
    # The matrices are small: further threads would only spin, and --jobs is there for the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Trees hold no cycles, and the collector would otherwise walk every batch of them many times over.
    gc.set_threshold(200_000, 50, 50)
    atexit.register(gc.freeze)  # or the last collection would walk all of numba
    try:
        try:
            build_app()(prog_name="pgsolver")
        finally:
            sys.stdout.flush()
    except OSError as error:  # from --help or --version, which run outside any command
        sys.exit(report_system_error(error))
