"""Running many like pieces of work: on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar

from planner.support.parallel import thread_count
from planner.support.task import Task

_Piece = TypeVar("_Piece")
# A function of a module, so that a worker can import it. The bytes are the same for all pieces.
Work = Callable[[bytes, _Piece, Task], Any]
Results = Generator[tuple[int, Any], None, None]
POLL_S = 0.1


def spread(work: Work[_Piece], shared: bytes, pieces: Sequence[_Piece], task: Task, cluster: str | None) -> Results:
    """Each piece's index and result, as it ends. They are begun in order, and closing this ends them all."""
    if cluster:
        from planner.support.cluster import on_cluster

        return on_cluster(work, shared, pieces, task, cluster)
    return _on_threads(work, shared, pieces, task)


def _on_threads(work: Work[_Piece], shared: bytes, pieces: Sequence[_Piece], task: Task) -> Results:
    quiet, waiting, threads = Task(give_way=task.give_way), enumerate(pieces), thread_count(task)
    running: dict[Future[Any], int] = {}
    with ThreadPoolExecutor(threads, thread_name_prefix="piece") as pool:
        try:
            while True:
                for index, piece in islice(waiting, 2 * threads - len(running)):
                    running[pool.submit(work, shared, piece, quiet)] = index
                if not running:
                    return
                task.check()
                for ended in wait(running, POLL_S, FIRST_COMPLETED).done:
                    yield running.pop(ended), ended.result()
        finally:
            quiet.cancel()
            pool.shutdown(cancel_futures=True)
