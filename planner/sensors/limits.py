"""Constraints as the numbers that the window search and the swath both use."""

import math
from typing import NamedTuple

from planner.scenario.constraints import Constraints

_SIGNS = {None: 0.0, "either": 0.0, "right": 1.0, "left": -1.0, "ascending": 1.0, "descending": -1.0}


class Limits(NamedTuple):
    """Sines of elevations at the target. A lower limit of −1 or an upper one of 1 is no limit."""

    min_elevation_sine: float
    max_elevation_sine: float
    min_sun_sine: float
    side: float  # 1 right, −1 left, 0 either.
    direction: float  # 1 ascending, −1 descending, 0 either.

    @property
    def timeless(self) -> "Limits":
        """Without those that depend on when the satellite passes."""
        return self._replace(min_sun_sine=-1.0, direction=0.0)

    @property
    def are_impossible(self) -> bool:
        return self.min_elevation_sine >= self.max_elevation_sine


def limits_of(constraints: Constraints) -> Limits:
    def sine(angle_deg: float | None, default_deg: float) -> float:
        return math.sin(math.radians(default_deg if angle_deg is None else angle_deg))

    def elevation_deg(incidence_deg: float | None) -> float | None:
        return None if incidence_deg is None else 90 - incidence_deg

    return Limits(
        max(sine(constraints.min_elevation_deg, 0), sine(elevation_deg(constraints.max_incidence_deg), 0)),
        sine(elevation_deg(constraints.min_incidence_deg), 90),
        sine(constraints.min_sun_elevation_deg, -90),
        _SIGNS[constraints.side],
        _SIGNS[constraints.direction],
    )
