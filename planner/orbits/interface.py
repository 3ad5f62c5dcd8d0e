"""What the rest of the product may ask of an orbit."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from planner.earth.time import Span
from planner.support.arrays import Flags, Floats


@dataclass(frozen=True)
class Life:
    """The parts of a span in which an orbit can be used, and what the user should know of it."""

    spans_utc_s: tuple[Span, ...]
    warnings: tuple[str, ...] = ()

    def within(self, start_utc_s: float, stop_utc_s: float) -> "Life":
        spans = ((max(first, start_utc_s), min(last, stop_utc_s)) for first, last in self.spans_utc_s)
        return Life(tuple((first, last) for first, last in spans if first < last), self.warnings)

    def holds(self, utc_s: float) -> bool:
        return any(first <= utc_s <= last for first, last in self.spans_utc_s)

    def includes(self, utc_s: Floats) -> Flags:
        included = np.zeros(len(utc_s), dtype=bool)
        for first_utc_s, last_utc_s in self.spans_utc_s:
            included |= (utc_s >= first_utc_s) & (utc_s <= last_utc_s)
        return included


class Propagator(Protocol):
    epoch_utc_s: float

    def states_teme(self, utc_s: Floats) -> tuple[Floats, Floats]:
        """Positions in km and inertial velocities in km/s, for instants within its life."""

    def life(self, start_utc_s: float, stop_utc_s: float) -> Life: ...
