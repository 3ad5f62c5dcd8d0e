"""What a sensor can see on the ground at an instant."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.sensors.kernels.footprints import cast_footprints
from planner.sensors.limits import Limits
from planner.sensors.platform import Platform
from planner.support.arrays import Floats, cross, unit


class Cast(NamedTuple):
    """Footprints, one per instant. Ground points are unit normals in ITRF."""

    edges: Floats  # [instant, left or right, xyz], across the motion over the ground; NaN if nothing is seen.
    beneath: Floats
    leftward: Floats
    rings: list[Floats]  # Only if asked for. Anticlockwise from the right edge.

    @property
    def offsets_rad(self) -> Floats:
        """How far to the left of the track each edge lies."""
        return np.arcsin(np.clip(np.einsum("tek,tk->te", self.edges, self.leftward), -1, 1))


class FootprintCaster:
    """Casts the rays of one outline on the Earth model, and cuts the result to the limits."""

    def __init__(self, platform: Platform, outline: Floats, limits: Limits, circle_points: int) -> None:
        self.platform = platform
        self._outline = outline
        self._limits = limits
        self._step_rad = 2 * math.pi / circle_points

    def cast(self, utc_s: Floats, *, keep_rings: bool = False) -> Cast:
        pose, earth = self.platform.pose(utc_s), self.platform.earth
        beneath = earth.normal_through(pose.position_km)
        radii_km = earth.equatorial_radius_km, earth.polar_radius_km
        edges, points, starts = cast_footprints(
            tuple(pose), beneath, self._outline, tuple(self._limits), radii_km, self._step_rad, keep_rings
        )
        rings = [points[first:last] for first, last in pairwise(starts)] if keep_rings else []
        return Cast(edges, beneath, unit(cross(beneath, pose.ground_velocity_km_s)), rings)
