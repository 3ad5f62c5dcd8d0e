"""Pieces of work on a Dask cluster that the user names."""

import asyncio
import logging
import queue
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from typing import Any

from planner.support.errors import InputError
from planner.support.spread import POLL_S, Results, Work
from planner.support.task import Task
from planner.support.version import __version__

_CONNECT_S = 4
_FIRST_WORKER_S, _LAST_WORKER_S = 5, 60
_CENSUS_S = 1.0
_PIECES_A_THREAD = 4


def on_cluster(work: Work[Any], shared: bytes, pieces: Sequence[Any], task: Task, address: str) -> Results:
    """A lost worker's pieces are done again by the others."""
    with _connected(address, task) as client:
        # A task, not scattered data: Dask can make it again if its worker dies.
        held = client.submit(bytes, shared, pure=False)
        waiting, running, ended = enumerate(pieces), dict[Any, int](), queue.SimpleQueue[Any]()
        threads, counted_at, staffed_at = 1, 0.0, time.monotonic()
        while True:
            if (now := time.monotonic()) - counted_at > _CENSUS_S:
                threads, counted_at = _thread_count(client, address), now
                staffed_at = now if threads else staffed_at
                if now - staffed_at > _LAST_WORKER_S:
                    raise InputError(f"the cluster at {address} has had no workers for {_LAST_WORKER_S} s")
            for index, piece in islice(waiting, max(_PIECES_A_THREAD * max(threads, 1) - len(running), 0)):
                future = client.submit(_run, work, held, _Opaque(piece), pure=False)
                running[future] = index
                future.add_done_callback(ended.put)
            if not running:
                return
            task.check()
            with suppress(queue.Empty):
                future = ended.get(timeout=POLL_S)
                if future.status in ("cancelled", "lost") and client.status != "running":
                    raise _lost(address)
                yield running.pop(future), _result(future, address)
                future.release()


class _Opaque:
    """Dask would take a tuple or list apart, looking for tasks."""

    def __init__(self, piece: Any) -> None:
        self.piece = piece


def _run(work: Work[Any], shared: bytes, wrapped: _Opaque) -> Any:
    return work(shared, wrapped.piece, Task())


def _result(future: Any, address: str) -> Any:
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    try:
        return future.result()
    except KilledWorker:
        raise InputError(
            f"one piece of the work keeps killing workers at {address}; they may need more memory"
        ) from None
    except (FutureCancelledError, OSError):
        raise _lost(address) from None


def _lost(address: str) -> InputError:
    return InputError(f"the connection to the cluster at {address} was lost")


def _thread_count(client: Any, address: str) -> int:
    try:
        if client.status != "running":
            raise _lost(address)
        return sum(client.nthreads(callback_timeout=_LAST_WORKER_S).values())
    except (OSError, AttributeError):  # Its handle on the scheduler is None once it is gone.
        raise _lost(address) from None


@contextmanager
def _connected(address: str, task: Task) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask; install Swath Planner with pip install ".[cluster]"') from None
    if address.partition("://")[0] not in (address, "tcp", "tls"):
        raise InputError(f"{address!r} is no cluster address; it should be like tcp://host:8786 or tls://host:8786")
    for name in [name for name in logging.root.manager.loggerDict if name.startswith("distributed")]:
        logging.getLogger(name).setLevel(logging.CRITICAL)  # Their tracebacks say what our errors do.
    task.report("Reaching the cluster")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            asyncio.run(asyncio.wait_for(_knock(address), _CONNECT_S))
            client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as fault:
        raise InputError(
            f"cannot reach a Dask scheduler at {address}: {str(fault.__cause__ or fault) or 'no answer'}"
        ) from None
    try:
        _require_workers(client, address, task)
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECT_S)


async def _knock(address: str) -> None:
    """A client would wait for ever on a port that is open but does not answer."""
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client"), timeout=_CONNECT_S - 1) as peer:
        if (await peer.identity())["type"] != "Scheduler":
            raise ValueError("that is a worker")


def _require_workers(client: Any, address: str, task: Task) -> None:
    given_up_at = time.monotonic() + _FIRST_WORKER_S
    while not _thread_count(client, address):
        if time.monotonic() > given_up_at:
            raise InputError(f"the cluster at {address} has no workers")
        task.pause(POLL_S)
    for worker, theirs in client.run(version, "swath-planner", on_error="return").items():
        if theirs != __version__ and not isinstance(theirs, OSError):
            found = f"version {theirs}" if isinstance(theirs, str) else "none"
            raise InputError(f"every worker needs Swath Planner {__version__}, and {worker} has {found}")
