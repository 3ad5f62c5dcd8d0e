"""Spreading work that runs without the GIL over the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from planner.support.task import Task

_Part = TypeVar("_Part")
_Result = TypeVar("_Result")


def thread_count(task: Task) -> int:
    """One more than the cores, since one thread is often waiting for the GIL. But a window keeps a core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(cores - 1, 1) if task.give_way else cores + 1


def in_parallel(work: Callable[[_Part], _Result], parts: Sequence[_Part], task: Task, stage: str = "") -> list[_Result]:
    """With a stage, it reports progress."""
    results = []
    with ThreadPoolExecutor(thread_count(task), thread_name_prefix="search") as pool:
        try:
            for result in pool.map(work, parts):
                results.append(result)
                task.check()
                if stage:
                    task.report(stage, len(results) / len(parts))
        except KeyboardInterrupt:
            task.cancel()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
    return results
