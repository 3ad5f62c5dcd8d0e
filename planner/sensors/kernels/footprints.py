"""Footprints at many instants, and their edges across the motion."""

import math

import numpy as np

from planner.sensors.kernels.clip import Cap, clip_ring
from planner.sensors.kernels.rays import MAX_HALVINGS, Radii, cast_ring
from planner.sensors.limits import Limits
from planner.support.arrays import Floats, Ints
from planner.support.kernels.decorators import helper, kernel
from planner.support.kernels.vectors import Vector, cross, dot, put, row, scaled, unit

_SUN_DISTANCE_KM = 1e13  # Far enough to show no parallax, as in the window search.
_MAX_POINTS = 1 << 15


@kernel
def cast_footprints(
    pose: tuple[Floats, Floats, Floats, Floats, Floats, Floats],
    beneath: Floats,
    outline: Floats,
    limits: tuple[float, float, float, float, float, float],
    radii_km: Radii,
    step_rad: float,
    keep_rings: bool,
) -> tuple[Floats, Floats, Ints]:
    """The ground within an outline and the limits, at each row of a `Pose`.

    Returns the edges [instant, left or right, xyz], NaN where nothing is seen; and, if asked,
    all rings end to end, each starting at its right edge, with the index at which each starts.
    """
    position_km, velocity_km_s, forward, right, down, sun = pose
    within = Limits(*limits)
    edges = np.full((len(beneath), 2, 3), np.nan)
    points, starts = np.empty((0, 3)), np.zeros(len(beneath) + 1, dtype=np.int64)
    ring, scratch, stack = np.empty((_MAX_POINTS, 3)), np.empty((_MAX_POINTS, 3)), np.empty((MAX_HALVINGS, 4))
    for instant in range(len(beneath)):
        starts[instant + 1] = used = starts[instant]
        if forward[instant, 2] * within.direction < 0:
            continue
        at_km, nadir = row(position_km, instant), row(beneath, instant)
        axes = row(forward, instant), row(right, instant), row(down, instant)
        count = cast_ring(at_km, axes, outline, radii_km, step_rad / 2, ring, stack)
        count = _clip_to_limits(ring, count, at_km, nadir, row(sun, instant), within, radii_km, step_rad, scratch)
        if count == 0:
            continue
        leftmost, rightmost = _extremes(ring, count, unit(cross(nadir, row(velocity_km_s, instant))))
        put(edges[instant], 0, row(ring, leftmost))
        put(edges[instant], 1, row(ring, rightmost))
        if keep_rings:
            if used + count > len(points):
                points = np.concatenate((points, np.empty((used + count, 3))))
            for index in range(count):
                put(points, used + index, row(ring, (rightmost + index) % count))
            starts[instant + 1] += count
    return edges, points, starts


@helper
def _clip_to_limits(
    ring: Floats,
    count: int,
    position_km: Vector,
    nadir: Vector,
    sun: Vector,
    limits: Limits,
    radii_km: Radii,
    step_rad: float,
    scratch: Floats,
) -> int:
    sun_km = scaled(sun, _SUN_DISTANCE_KM)
    for cap in (
        Cap(position_km, nadir, 1.0, limits.min_elevation_sine, radii_km),
        Cap(position_km, nadir, -1.0, limits.max_elevation_sine, radii_km),
        Cap(sun_km, sun, 1.0, limits.min_sun_sine, radii_km),
        Cap(sun_km, sun, -1.0, limits.max_sun_sine, radii_km),
    ):
        if cap.sign * cap.limit_sine > -1:
            count = clip_ring(ring, count, cap, step_rad, scratch)
    return count


@helper
def _extremes(ring: Floats, count: int, leftward: Vector) -> tuple[int, int]:
    leftmost = rightmost = 0
    most, least = -math.inf, math.inf
    for index in range(count):
        offset = dot(row(ring, index), leftward)
        if offset > most:
            most, leftmost = offset, index
        if offset < least:
            least, rightmost = offset, index
    return leftmost, rightmost
