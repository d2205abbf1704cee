"""Ctrl-C, and the other requests to stop, end the command at once and leave nothing behind.

No exception is raised. It would wait for the solver or a compiled kernel to return, and compilers and importers
turn one into noise or swallow it. Instead there is little to clean up, and it is done here.
"""

import os
import signal
import socket
import sys
import time
from threading import Thread
from typing import NoReturn

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_GRACE = 0.1  # seconds for the main thread to act; if it does not, it is in native code


def stop_on_signals() -> None:
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())
    for number in _STOPPING:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _stop)
    Thread(target=_watch, args=(reader,), daemon=True).start()


def _watch(wakeups: socket.socket) -> None:
    """Python runs handlers only between the main thread's instructions, but it tells of each signal at once."""
    while received := wakeups.recv(1):
        if received[0] in _STOPPING:
            time.sleep(_GRACE)
            _stop(received[0])


def _stop(number: int, _frame: object = None) -> NoReturn:
    try:
        # A module that is not loaded, or not wholly, has nothing to undo.
        for worker in getattr(sys.modules.get("multiprocessing"), "active_children", list)():
            worker.kill()
        getattr(sys.modules.get("pgsolver.formats.output"), "discard_unfinished", list)()
        getattr(sys.modules.get("pgsolver.report.progress"), "erase_now", list)()
    finally:
        os._exit(128 + number)
