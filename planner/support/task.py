"""Progress and cancelling for long computations."""

import threading
import time
from collections.abc import Callable

import numpy as np

_REPORT_INTERVAL_S = 0.1


class Cancelled(Exception):
    """The task was cancelled; its partial result is worthless."""


class Task:
    """Shared by the thread that computes and the thread that watches."""

    def __init__(
        self, on_progress: Callable[[str, float | None], None] | None = None, give_way: Callable[[], None] | None = None
    ) -> None:
        """`give_way` is for work beside a window: it may hold the task up at each check."""
        self.give_way = give_way
        # An array, so that compiled kernels can watch it while they run without the GIL.
        self.cancel_flag = np.zeros(1, dtype=np.bool_)
        self._cancelled = threading.Event()
        self._on_progress = on_progress
        self._reported_at = time.monotonic()

    def cancel(self) -> None:
        self.cancel_flag[0] = True
        self._cancelled.set()

    def check(self) -> None:
        if self.cancel_flag[0]:
            raise Cancelled
        if self.give_way:
            self.give_way()

    def pause(self, seconds: float) -> None:
        self._cancelled.wait(seconds)
        self.check()

    def report(self, stage: str, fraction: float | None = None) -> None:
        """Pass progress on, at most ten times a second, and stop if cancelled."""
        self.check()
        now = time.monotonic()
        if self._on_progress and now - self._reported_at >= _REPORT_INTERVAL_S:
            self._reported_at = now
            self._on_progress(stage, fraction)
