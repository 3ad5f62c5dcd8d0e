"""How near the ground track comes to a target, between the satellite's rise and its set."""

import math

import numpy as np

from planner.access.kernels.integers import ZERO, integer
from planner.access.kernels.margins import IN_FIXED_CONE, Condition, margin_at
from planner.access.kernels.polynomial import POSITION, value_and_rate_at
from planner.access.kernels.roots import solve
from planner.support.arrays import Flags, Floats
from planner.support.kernels.decorators import helper, kernel
from planner.support.kernels.vectors import Vector, dot, minus, mix, norm, row, scaled, unit

_Radii = tuple[float, float]  # Equatorial and polar, in km.
_TOLERANCE_KM = 2e-4
_PROBE_STEP = 1 / 8  # About a minute.
_HALVINGS = 26
_BACK, _ONWARD = integer(-1), integer(1)
_STILL_KM_S = 1e-3  # As slow as a drifting geostationary satellite.


@kernel
def track_distances_km(
    edges_utc_s: Floats,
    curves: Floats,
    windows: Floats,
    best_utc_s: Floats,
    targets: tuple[Floats, Floats],
    radii_km: _Radii,
    is_low: bool,
    cancel_flag: Flags,
) -> Floats:
    """For each row of `find_edges`; NaN if the arc ends before the closest approach.

    `targets` are positions and normals. The track of a low orbit comes closest just once in a pass.
    """
    distances_km = np.empty(len(windows))
    # A high satellite's pass may hold many windows, and is followed once for them all.
    set_utc_s, latest_km = np.full(len(targets[0]), -np.inf), np.empty(len(targets[0]))
    segment = ZERO
    for index in range(len(windows)):
        if cancel_flag[0]:
            break
        target, utc_s = int(windows[index, 0]), best_utc_s[index]
        if utc_s > set_utc_s[target]:
            up = row(targets[1], target)
            horizon = Condition(IN_FIXED_CONE, row(targets[0], target), scaled(up, -1.0), 0.0, 0.0)
            ground_km, segment = _ground_km(up, radii_km), segment_at(edges_utc_s, segment, utc_s)
            least_km = (
                _descend_km(edges_utc_s, curves, segment, utc_s, horizon, ground_km, radii_km) if is_low else -1.0
            )
            if least_km < 0:
                back = _follow(edges_utc_s, curves, segment, utc_s, _BACK, horizon, ground_km, radii_km)
                onward = _follow(edges_utc_s, curves, segment, utc_s, _ONWARD, horizon, ground_km, radii_km)
                least_km, set_utc_s[target] = min(back[0], onward[0]), onward[2]
                if min(back[1], onward[1]) < least_km:
                    least_km = math.nan
            latest_km[target] = least_km
        distances_km[index] = latest_km[target]
    return distances_km


@helper
def segment_at(edges_utc_s: Floats, near: int, utc_s: float) -> int:
    while near < len(edges_utc_s) - 2 and edges_utc_s[near + 1] < utc_s:
        near += 1
    while near > 0 and edges_utc_s[near] > utc_s:
        near -= 1
    return near


@helper
def _ground_km(up: Vector, radii_km: _Radii) -> Vector:
    a, b = radii_km
    return scaled((a * a * up[0], a * a * up[1], b * b * up[2]), 1 / norm((a * up[0], a * up[1], b * up[2])))


@helper
def _beneath(path: Floats, x: float, radii_km: _Radii) -> tuple[Vector, Vector]:
    """The ground track's point and its rate. The normal is Bowring's."""
    (a, b), (position_km, velocity) = radii_km, value_and_rate_at(path, x)
    focal_km2, z_km = a * a - b * b, position_km[2]
    axial_km2 = position_km[0] ** 2 + position_km[1] ** 2
    cubed = 1 / (b * b * axial_km2 + a * a * z_km * z_km)
    cubed *= math.sqrt(cubed)
    level = 1 - focal_km2 / a * b**3 * axial_km2 * cubed
    up = unit((position_km[0] * level, position_km[1] * level, z_km + focal_km2 / b * (a * z_km) ** 3 * cubed))
    prime_km = a * a / math.sqrt(a * a - focal_km2 * up[2] ** 2)
    point_km = prime_km * up[0], prime_km * up[1], prime_km * (b / a) ** 2 * up[2]
    height_km, meridian_km = dot(minus(position_km, point_km), up), prime_km**3 * (b / (a * a)) ** 2
    # The point lags the satellite by a different ratio northward and eastward, as the ground's curvature differs.
    eastward, northward = prime_km / (prime_km + height_km), meridian_km / (meridian_km + height_km)
    east = -up[1], up[0], 0.0
    excess = (eastward - northward) * dot(velocity, east) / max(dot(east, east), 1e-30)
    return point_km, mix(mix(velocity, 1.0, up, -dot(velocity, up)), northward, east, excess)


@helper
def _geodesic_km(first_km: Vector, second_km: Vector, radii_km: _Radii) -> float:
    """Lambert's formula, which is good to a few parts in a million."""
    a, b = radii_km
    apart = (first_km[0] - second_km[0]) / a, (first_km[1] - second_km[1]) / a, (first_km[2] - second_km[2]) / b
    half_sine2 = min(max(dot(apart, apart) / 4, 1e-30), 1 - 1e-12)
    angle_rad, sine = 2 * math.asin(math.sqrt(half_sine2)), 2 * math.sqrt(half_sine2 * (1 - half_sine2))
    mean = (angle_rad - sine) * ((first_km[2] + second_km[2]) / b) ** 2 / (1 - half_sine2)
    return a * angle_rad - (a - b) / 8 * (mean + (angle_rad + sine) * apart[2] ** 2 / half_sine2)


@helper
def _descend_km(
    edges_utc_s: Floats,
    curves: Floats,
    segment: int,
    utc_s: float,
    horizon: Condition,
    ground_km: Vector,
    radii_km: _Radii,
) -> float:
    """By Newton's method; −1 if that leads out of the arc or the pass."""
    for _ in range(12):
        path, half_s = curves[segment, POSITION], (edges_utc_s[segment + 1] - edges_utc_s[segment]) / 2
        x = (utc_s - edges_utc_s[segment]) / half_s - 1
        point_km, rate = _beneath(path, x, radii_km)
        apart_km = minus(ground_km, point_km)
        cosine = dot(ground_km, point_km) / dot(point_km, point_km)
        step = dot(apart_km, rate) / (dot(rate, rate) * cosine)
        # By Pythagoras, the step would take this little off the distance.
        if step * step * dot(rate, rate) < _TOLERANCE_KM * (norm(apart_km) + 10 * _TOLERANCE_KM):
            return _geodesic_km(point_km, ground_km, radii_km) if margin_at(x, path, path, horizon)[0] >= 0 else -1.0
        utc_s += step * half_s
        if not edges_utc_s[0] <= utc_s <= edges_utc_s[-1]:
            break
        segment = segment_at(edges_utc_s, segment, utc_s)
    return -1.0


@helper
def _closing(path: Floats, x: float, ground_km: Vector, radii_km: _Radii) -> float:
    """The rate at which the chord from the track to the target shortens."""
    point_km, rate = _beneath(path, x, radii_km)
    return dot(unit(minus(ground_km, point_km)), rate)


@helper
def _follow(
    edges_utc_s: Floats,
    curves: Floats,
    segment: int,
    utc_s: float,
    way: int,
    horizon: Condition,
    ground_km: Vector,
    radii_km: _Radii,
) -> tuple[float, float, float]:
    """Forward (1) or back (−1) to the end of the pass, comparing every local minimum and that end.

    Returns the least distance; the distance at the arc's end if the track still closes there; and the end's time.
    """
    path, half_s = curves[segment, POSITION], (edges_utc_s[segment + 1] - edges_utc_s[segment]) / 2
    b = (utc_s - edges_utc_s[segment]) / half_s - 1
    least_km, at_b, is_risen = math.inf, way * _closing(path, b, ground_km, radii_km), True
    while is_risen and (b != way or 0 <= segment + way < len(curves)):
        if b == way:
            segment, b = segment + way, -b
            path, half_s = curves[segment, POSITION], (edges_utc_s[segment + 1] - edges_utc_s[segment]) / 2
        a, at_a = b, at_b
        b = min(max(a + way * _PROBE_STEP, -1.0), 1.0)
        above_b = margin_at(b, path, path, horizon)[0]
        is_risen = above_b >= 0
        if not is_risen:
            above_a = margin_at(a, path, path, horizon)[0]
            b = solve(a, above_a, b, above_b, path, path, horizon, half_s) if above_a > 0 else a
        at_b = way * _closing(path, b, ground_km, radii_km)
        if at_a >= 0 >= at_b:
            least_km = min(least_km, _least_between_km(path, min(a, b), max(a, b), ground_km, radii_km))
    end_km = _geodesic_km(_beneath(path, b, radii_km)[0], ground_km, radii_km)
    end_utc_s = edges_utc_s[segment] + (b + 1) * half_s
    if is_risen and at_b > _STILL_KM_S * half_s:
        return least_km, end_km, end_utc_s
    return min(least_km, end_km), math.inf, end_utc_s


@helper
def _least_between_km(path: Floats, first: float, last: float, ground_km: Vector, radii_km: _Radii) -> float:
    for _ in range(_HALVINGS):
        middle = (first + last) / 2
        first, last = (middle, last) if _closing(path, middle, ground_km, radii_km) > 0 else (first, middle)
    return _geodesic_km(_beneath(path, first, radii_km)[0], ground_km, radii_km)
