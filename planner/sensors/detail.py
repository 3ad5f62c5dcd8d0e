"""How closely tracks and swaths are followed."""

from typing import NamedTuple


class Detail(NamedTuple):
    circle_points: int
    tolerance_rad: float
    tolerance_per_size: float  # Of the footprint, where that allows more.
    shortest_step_s: float
    track_step_s: float


FINE = Detail(96, 0.2 / 6371, 1e-3, 0.03, 30.0)
# Several times quicker, and under a pixel off on a map of the world.
DRAFT = Detail(32, 8 / 6371, 1e-2, 2.0, 120.0)
