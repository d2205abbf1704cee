"""The command line: argument handling only. A command imports its task when it runs, so that --help is instant."""

from __future__ import annotations

import gc
import io
import sys

from pgsolver.cli.app import build_app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Trees hold no cycles, and the collector would otherwise walk every batch of them many times over.
    gc.set_threshold(200_000, 50, 50)
    build_app()(prog_name="pgsolver")
