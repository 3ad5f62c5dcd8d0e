"""Lets other threads stand aside while the GUI thread has a long turn.

Qt gives up the GIL at many calls. Beside busy threads the GUI thread must queue for it each time,
and a repaint of 20 ms becomes one of 100.
"""

import time
from functools import cache

from PySide6.QtCore import QAbstractEventDispatcher

# A shorter turn needs no help; a longer one is waiting for something, perhaps for these threads.
_LONG_TURN_S = 0.012, 0.25


class RightOfWay:
    def __init__(self) -> None:
        self._busy_since: float | None = None
        dispatcher = QAbstractEventDispatcher.instance()
        assert dispatcher
        dispatcher.awake.connect(self._begin_turn)
        dispatcher.aboutToBlock.connect(self._end_turn)

    def _begin_turn(self) -> None:
        self._busy_since = time.monotonic()

    def _end_turn(self) -> None:
        self._busy_since = None

    def give_way(self) -> None:
        while (since := self._busy_since) and _LONG_TURN_S[0] < time.monotonic() - since < _LONG_TURN_S[1]:
            time.sleep(0.003)


@cache
def right_of_way() -> RightOfWay:
    """First call it from the GUI thread."""
    return RightOfWay()
