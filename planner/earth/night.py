"""Day and night on the ground."""

import numpy as np

from planner.earth.frames import EarthRotation
from planner.earth.lonlat import rings_to_outlines
from planner.earth.shapes import Shapes
from planner.earth.sun import sun_direction_teme
from planner.support.arrays import Floats, cross, unit

_TOLERANCE_RAD = 5 / 6371
_DIP_RAD = 1e-4  # Keeps the ring just inside a hemisphere.


def sun_direction_itrf(utc_s: Floats) -> Floats:
    return EarthRotation(utc_s).to_itrf(sun_direction_teme(utc_s))


def night_side(utc_s: float) -> Shapes:
    """Where the Sun's centre is below the horizon."""
    away = -sun_direction_itrf(np.array([utc_s]))[0]
    east = unit(cross(np.array([0.0, 0.0, 1.0]), away))
    turn_rad = np.linspace(0, 2 * np.pi, 120, endpoint=False)[:, None]
    ring = unit(np.cos(turn_rad) * east + np.sin(turn_rad) * cross(away, east) + _DIP_RAD * away)
    return Shapes.of(rings_to_outlines([ring], _TOLERANCE_RAD)).wrapped()
