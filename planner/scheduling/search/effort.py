"""How long a search may go on, and the stints that this is shared out in."""

import math
import threading
import time
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True)
class Effort:
    """Whichever runs out first. With `iterations` alone, the plan depends only on the scenario and its seed."""

    seconds: float | None = None
    iterations: int | None = None
    stop: threading.Event = field(default_factory=threading.Event)


class Stint(NamedTuple):
    """A part of the effort."""

    number: int
    moves: int
    began: float
    ends: float
    expected_moves: float

    def progress(self, moves: int) -> float:
        by_time = (time.monotonic() - self.began) / max(self.ends - self.began, 1e-9)
        return max(moves / self.moves if self.moves else 1, by_time)


class Budget:
    """Shares out the effort."""

    def __init__(self, effort: Effort, usual_moves: int) -> None:
        self._seconds, self._moves = effort.seconds, usual_moves if effort.iterations is None else effort.iterations
        self._started, self._spent, self._stints, self._moves_per_s = time.monotonic(), 0.0, 0, 0.0
        self._is_brief = False

    def rest(self, *, is_brief: bool) -> float:
        """The share that is left. If brief, it does not take up the time that earlier stints have left unused."""
        self._is_brief = is_brief
        return 1 - self._spent

    def stint(self, share: float) -> Stint:
        moves, began, number = math.ceil(share * self._moves), time.monotonic(), self._stints
        self._spent, self._stints = self._spent + share, number + 1
        if self._seconds is None:
            return Stint(number, moves, began, math.inf, moves)
        ends = self._started + self._seconds * self._spent
        ends = min(ends, began + max(share * self._seconds, 1)) if self._is_brief else ends
        return Stint(number, moves, began, ends, min(moves, self._moves_per_s * (ends - began)))

    def note(self, stint: Stint, moves: int) -> None:
        self._moves_per_s = moves / max(time.monotonic() - stint.began, 1e-3)
