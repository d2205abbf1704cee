"""Workers on a dask.distributed cluster. They are sent text and return results, so they need no shared file system."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import metadata
from itertools import count
from pkgutil import resolve_name
from typing import Any

from pgsolver.errors import PgsolverError, warn
from pgsolver.tasks.workers.batches import Pool, Work, answer, pack, unpack

_TO_CONNECT = 10.0  # seconds
_PATIENCE = 10.0  # seconds of waiting for a result before looking at the workers
_RECOUNT = 2.0  # seconds between counts of the workers, which come and go
_SETTINGS = {"distributed.admin.large-graph-warning-threshold": "1 TB"}  # a model is large, and is sent only once
_INSTALL = "install the same version of pgsolver wherever the cluster runs"


@contextmanager
def cluster(address: str, work: Work) -> Iterator[Pool]:
    try:
        import dask
        import distributed

        distributed.comm.get_address_host_port(address)
    except ImportError:
        raise PgsolverError("--scheduler needs the extra pgsolver[cluster]: pip install distributed") from None
    except (ValueError, NotImplementedError):
        raise PgsolverError(f"{address!r} is not a scheduler's address, such as tcp://host:8786") from None
    with ExitStack() as stack:
        # What goes wrong is reported once, as an error of ours; dask would log it too, with tracebacks.
        for logger in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        client = stack.enter_context(_connected(distributed.Client, address))
        with _explained(client, address):
            _check_versions(client)
            with dask.config.set(_SETTINGS):
                pool = _Cluster(client, address, work)
        yield pool


def _connected(client_class: Any, address: str) -> Any:
    # In two steps, for a client that fails to start must still be closed, or it holds up the interpreter's exit.
    client = client_class.__new__(client_class)
    try:
        client.__init__(address, timeout=_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:  # dask has several for TLS settings
        with suppress(Exception):
            client.close()
        cause = "nothing answers there" if isinstance(error, OSError) else error
        raise PgsolverError(f"cannot reach a dask scheduler at {address}: {cause}") from error
    return client


class _Cluster:
    """The work is the result of a task, not scattered data, so that it outlives every worker that holds it."""

    def __init__(self, client: Any, address: str, work: Work) -> None:
        self._client, self._address = client, address
        self._run = uuid.uuid4().hex
        self._numbers = count()
        self._work = client.submit(_Installed, pack(work), key=f"pgsolver-work-{self._run}")
        self._threads, self._counted = 0, -_RECOUNT
        self._warned = False

    @property
    def size(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT:
            with _explained(self._client, self._address):
                self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        return max(self._threads, 1)

    def submit(self, batch: bytes) -> Callable[[], bytes]:
        key = f"pgsolver-batch-{self._run}", next(self._numbers)
        with _explained(self._client, self._address):
            return partial(self._result, self._client.submit(_answer, self._work, batch, key=key))

    def _result(self, future: Any) -> bytes:
        with _explained(self._client, self._address):
            while True:
                try:
                    return bytes(future.result(timeout=_PATIENCE))
                except TimeoutError:
                    # Those that have joined since the start may be unfit.
                    if not _check_versions(self._client) and not self._warned:
                        warn(f"the cluster at {self._address} has no worker; waiting for one")
                        self._warned = True


class _Installed:
    """The work as a worker keeps it. Each thread unpacks a copy of its own, since work has caches."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._copies: dict[int, Work] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _Installed, (self._packed,)

    def work(self) -> Work:
        thread = threading.get_ident()
        if thread not in self._copies:
            self._copies[thread] = unpack(self._packed)
        return self._copies[thread]


def _answer(installed: _Installed, batch: bytes) -> bytes:
    return answer(installed.work(), batch)


def _check_versions(client: Any) -> int:
    """Refuse a cluster that cannot run our work, and count its workers. The probes are the standard library's."""
    ours = metadata.version("pgsolver")
    try:
        client.run_on_scheduler(resolve_name, "pgsolver.errors:PgsolverError.__name__")
        versions = {"scheduler": client.run_on_scheduler(metadata.version, "pgsolver")}
    except ImportError:
        raise PgsolverError(f"the cluster's scheduler has no pgsolver: {_INSTALL}") from None
    imported = client.run(resolve_name, "pgsolver.errors:PgsolverError.__name__", on_error="return")
    for worker, version in client.run(metadata.version, "pgsolver", on_error="return").items():
        if any(isinstance(each, ImportError) for each in (version, imported.get(worker))):
            raise PgsolverError(f"the cluster's worker {worker} has no pgsolver: {_INSTALL}")
        if isinstance(version, str):  # or else it has just left
            versions[f"worker {worker}"] = version
    for part, version in versions.items():
        if version != ours:
            raise PgsolverError(f"the cluster's {part} has pgsolver {version}, and this is {ours}: {_INSTALL}")
    return len(versions) - 1


@contextmanager
def _explained(client: Any, address: str) -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except KilledWorker as error:
        cause = "one batch ended every worker that tried it: they may lack memory, or pgsolver; see their logs"
        raise PgsolverError(f"on the cluster at {address}, {cause}") from error
    except ImportError as error:
        raise PgsolverError(f"a worker of the cluster cannot import {error.name}: {_INSTALL}") from error
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise PgsolverError(f"lost the connection to the dask scheduler at {address}") from error
