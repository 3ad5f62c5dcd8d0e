"""Where a sensor points, and how fast that turns, from its satellite's fitted trajectory."""

import math

import numpy as np

from planner.access.kernels.polynomial import DOWN, FORWARD, POSITION, RIGHT, value_at
from planner.access.trajectory import Arc
from planner.earth.ellipsoid import ROTATION_RAD_S
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper, kernel
from planner.support.kernels.vectors import Vector, cross, dot, minus, mix, norm, put, row, unit

_HALF_BASELINE_S = 0.01
_FASTEST_KM_S, _FASTEST_ORBIT_RAD_S = 12.0, 0.002
_CLOSE_ENOUGH_S = 0.001


@helper
def aim(arc: Arc, at: float, target_km: Vector, rolls_rad: Floats, is_earth_fixed: bool) -> tuple[Vector, float]:
    """The direction, of any length, and the range. Rolls of NaN mean an agile sensor."""
    edges, low, high = arc.edges_utc_s, 0, len(arc.curves) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if at > edges[middle + 1] else (low, middle)
    x = 2 * (at - edges[low]) / (edges[low + 1] - edges[low]) - 1
    sight_km = minus(target_km, value_at(arc.curves[low, POSITION], x))
    is_agile = math.isnan(rolls_rad[0])
    if is_agile and is_earth_fixed:
        return sight_km, norm(sight_km)
    right, down = value_at(arc.curves[low, RIGHT], x), value_at(arc.curves[low, DOWN], x)
    y_km, z_km = dot(sight_km, right), dot(sight_km, down)
    if is_agile:
        return (dot(sight_km, value_at(arc.curves[low, FORWARD], x)), y_km, z_km), norm(sight_km)
    roll_rad = min(max(math.atan2(y_km, z_km), rolls_rad[0]), rolls_rad[1])
    sine, cosine = math.sin(roll_rad), math.cos(roll_rad)
    return mix(right, sine, down, cosine) if is_earth_fixed else (0.0, sine, cosine), norm(sight_km)


@kernel
def directions(arc: Arc, utc_s: Floats, targets_itrf_km: Floats, rolls_rad: Floats, is_earth_fixed: bool) -> Floats:
    """[target, instant, xyz] in the satellite's axes or in ITRF. Each target has a row of instants and of two rolls."""
    found = np.empty((utc_s.shape[0], utc_s.shape[1], 3))
    for index in range(utc_s.shape[0]):
        for node in range(utc_s.shape[1]):
            own = aim(arc, utc_s[index, node], row(targets_itrf_km, index), rolls_rad[index], is_earth_fixed)[0]
            put(found[index], node, own)
    return found


@helper
def _rate_rad_s(arc: Arc, at: float, target_km: Vector, rolls_rad: Floats, is_inertial: bool) -> float:
    early, late = at - _HALF_BASELINE_S, at + _HALF_BASELINE_S
    first = unit(aim(arc, early, target_km, rolls_rad, is_inertial)[0])
    x, y, z = unit(aim(arc, late, target_km, rolls_rad, is_inertial)[0])
    spin_rad = ROTATION_RAD_S * (late - early) * is_inertial
    return norm(cross(first, (x - spin_rad * y, y + spin_rad * x, z))) / (late - early)


@kernel
def trackable_spans(
    arc: Arc, windows_utc_s: Floats, targets_itrf_km: Floats, rolls_rad: Floats, is_inertial: bool, most_rad_s: float
) -> Floats:
    """Rows of window, start and stop: the parts of the windows in which the direction turns no faster than that."""
    found = [0.0 for _ in range(0)]
    for window in range(len(windows_utc_s)):
        target_km, rolls = row(targets_itrf_km, window), rolls_rad[window]
        at, stop = windows_utc_s[window]
        last_at, was_slow = at, False
        while True:
            range_km = aim(arc, at, target_km, rolls, True)[1]
            # An agile sensor that is far within its limit stays so for a longer step.
            is_easy = math.isnan(rolls[0]) and _FASTEST_KM_S / (0.8 * range_km) + _FASTEST_ORBIT_RAD_S < most_rad_s
            is_slow = is_easy or _rate_rad_s(arc, at, target_km, rolls, is_inertial) <= most_rad_s
            if is_slow != was_slow:
                early, late = last_at, at
                while late - early > _CLOSE_ENOUGH_S:
                    middle = (early + late) / 2
                    is_like_early = (_rate_rad_s(arc, middle, target_km, rolls, is_inertial) <= most_rad_s) == was_slow
                    early, late = (middle, late) if is_like_early else (early, middle)
                found.extend([float(window), late] if is_slow else [early])
            if at >= stop:
                found.extend([stop][: int(is_slow)])
                break
            last_at, was_slow = at, is_slow
            at = min(at + max(range_km * (0.2 if is_easy else 0.025) / _FASTEST_KM_S, 0.05), stop)
    return np.array(found).reshape(-1, 3)
