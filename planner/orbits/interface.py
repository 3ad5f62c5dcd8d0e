"""What the rest of the product may ask of an orbit."""

from dataclasses import dataclass
from typing import Protocol

from planner.support.arrays import Floats


@dataclass(frozen=True)
class Life:
    """The part of a span in which an orbit can be used, and what the user should know of it."""

    start_utc_s: float
    stop_utc_s: float
    warnings: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        return self.stop_utc_s <= self.start_utc_s


class Propagator(Protocol):
    epoch_utc_s: float

    def states_teme(self, utc_s: Floats) -> tuple[Floats, Floats]:
        """Positions in km and inertial velocities in km/s, for instants within its life."""

    def life(self, start_utc_s: float, stop_utc_s: float) -> Life: ...
