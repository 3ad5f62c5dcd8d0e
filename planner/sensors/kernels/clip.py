"""Cutting a ring on the ground along a line of equal elevation, of the satellite or the Sun."""

import math
from typing import NamedTuple

from planner.sensors.kernels.rays import Radii, append_point, surface_km
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import Vector, cross, dot, minus, mix, put, row, scaled, unit


class Cap(NamedTuple):
    """The ground where a body stands higher (sign 1) or lower (sign −1) than a limit."""

    body_km: Vector
    beneath: Vector  # The normal at the point that has the body at its zenith.
    sign: float
    limit_sine: float
    radii_km: Radii


@helper
def _margin(cap: Cap, normal: Vector) -> float:
    sine = dot(normal, unit(minus(cap.body_km, surface_km(normal, cap.radii_km))))
    return cap.sign * (sine - cap.limit_sine)


@helper
def _crossing(cap: Cap, inside: Vector, outside: Vector) -> Vector:
    for _ in range(22):
        middle = unit(mix(inside, 1.0, outside, 1.0))
        if _margin(cap, middle) >= 0:
            inside = middle
        else:
            outside = middle
    return inside


@helper
def _turn_rad(centre: Vector, a: Vector, b: Vector) -> float:
    """How far the azimuth about `centre` turns, anticlockwise, from a to b."""
    return math.atan2(dot(centre, cross(a, b)), dot(a, b) - dot(a, centre) * dot(b, centre))


@helper
def _rim_point(cap: Cap, outward: Vector) -> Vector:
    """Solve as on a sphere through the latest point, until the ellipsoid agrees."""
    elevation_rad = math.asin(cap.limit_sine)
    point, central_rad = cap.beneath, 0.0
    for _ in range(3):
        ground_km = surface_km(point, cap.radii_km)
        ratio = math.sqrt(dot(ground_km, ground_km) / dot(cap.body_km, cap.body_km))
        now_rad = math.asin(min(1.0, _margin(cap, point) * cap.sign + cap.limit_sine))
        central_rad += _central_rad(ratio, elevation_rad) - _central_rad(ratio, now_rad)
        point = mix(cap.beneath, math.cos(central_rad), outward, math.sin(central_rad))
    return point


@helper
def _central_rad(radius_ratio: float, elevation_rad: float) -> float:
    return math.acos(min(1.0, radius_ratio * math.cos(elevation_rad))) - elevation_rad


@helper
def _append_rim(cap: Cap, start: Vector, turn_rad: float, step_rad: float, ring: Floats, count: int) -> int:
    """Follow the cap's rim from the azimuth of `start`, anticlockwise as seen from above `beneath`."""
    first = unit(mix(start, 1.0, cap.beneath, -dot(start, cap.beneath)))
    second = cross(cap.beneath, first)
    steps = int(abs(turn_rad) / step_rad) + 1
    for step in range(1, steps + 1):
        azimuth_rad = turn_rad * step / steps
        outward = mix(first, math.cos(azimuth_rad), second, math.sin(azimuth_rad))
        count = append_point(ring, count, _rim_point(cap, outward))
    return count


@helper
def clip_ring(ring: Floats, count: int, cap: Cap, step_rad: float, clipped: Floats) -> int:
    """Cut an anticlockwise ring, in place, to the cap. Returns the new count of points."""
    first_inside, outside_count = -1, 0
    for index in range(count):
        if _margin(cap, row(ring, index)) >= 0:
            first_inside = index
        else:
            outside_count += 1
    if outside_count == 0:
        return count

    centre = scaled(cap.beneath, cap.sign)
    winding_rad = 0.0
    for index in range(count):
        winding_rad += _turn_rad(centre, row(ring, (index + count - 1) % count), row(ring, index))
    if first_inside < 0:
        if winding_rad < math.pi:
            return 0
        return _append_rim(cap, row(ring, 0), 2 * math.pi * cap.sign, step_rad, ring, 0)

    # Round the centre's antipode a ring winds backwards, and its cut must go the other way round.
    extra_turn_rad = 2 * math.pi if winding_rad < -math.pi else 0.0
    kept, turn_rad = 0, 0.0
    before, was_inside = row(ring, first_inside), True
    leaving = before
    for offset in range(1, count + 1):
        here = row(ring, (first_inside + offset) % count)
        is_inside = _margin(cap, here) >= 0
        if was_inside and not is_inside:
            leaving = _crossing(cap, before, here)
            kept = append_point(clipped, kept, leaving)
            turn_rad = _turn_rad(centre, leaving, here)
        elif not is_inside:
            turn_rad += _turn_rad(centre, before, here)
        elif not was_inside:
            turn_rad += _turn_rad(centre, before, _crossing(cap, here, before)) + extra_turn_rad
            kept = _append_rim(cap, leaving, turn_rad * cap.sign, step_rad, clipped, kept)
            extra_turn_rad = 0.0
        if is_inside:
            kept = append_point(clipped, kept, here)
        before, was_inside = here, is_inside
    for index in range(kept):
        put(ring, index, row(clipped, index))
    return kept
