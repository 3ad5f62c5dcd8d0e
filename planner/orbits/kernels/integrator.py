"""Motion under gravity and drag, in GCRF."""

import math

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS, J2, J2_RADIUS_KM, J3, MU_KM3_S2, ROTATION_RAD_S
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper, kernel
from planner.support.kernels.vectors import Vector, cross, dot, minus, mix, norm, put, row, scaled, unit

REENTRY_HEIGHT_KM = 100.0
_EQUATOR_KM, _POLE_KM = ELLIPSOIDS["wgs84"].equatorial_radius_km, ELLIPSOIDS["wgs84"].polar_radius_km
_STEP_RAD = 0.08  # Of a circular orbit at the present radius.
_ORDER = 4  # Rows of extrapolation; the method's order is twice this.

# Shares of J2 and J3, μ of the Sun and the Moon in km³/s², and Cd A / m in m²/kg. Zero switches one off.
Strengths = tuple[float, float, float, float, float]
# Times in seconds, and at each the Earth's pole, the Sun, the Moon, and the air near the satellite:
# a height in km, the logarithm of the density there, and its fall per km.
Surroundings = tuple[Floats, Floats, Floats, Floats, Floats]


@helper
def _between(table: Floats, index: int, share: float) -> Vector:
    return mix(row(table, index), 1 - share, row(table, index + 1), share)


@helper
def height_km(position_km: Vector, pole: Vector) -> float:
    """Above WGS 84, by one step of Bowring's method."""
    z = dot(position_km, pole)
    across = math.sqrt(max(dot(position_km, position_km) - z * z, 0.0))
    cosine, sine, _ = unit((_POLE_KM * across, _EQUATOR_KM * z, 0.0))
    spread = _EQUATOR_KM**2 - _POLE_KM**2
    cosine, sine, _ = unit((across - spread / _EQUATOR_KM * cosine**3, z + spread / _POLE_KM * sine**3, 0.0))
    return across * cosine + z * sine - math.hypot(_EQUATOR_KM * cosine, _POLE_KM * sine)


@helper
def _pull(mu: float, body_km: Vector, position_km: Vector) -> Vector:
    """A third body's pull on the satellite, less its pull on the Earth."""
    towards = minus(body_km, position_km)
    return mix(towards, mu / norm(towards) ** 3, body_km, -mu / norm(body_km) ** 3)


@helper
def _acceleration(time_s: float, r: Vector, v: Vector, strengths: Strengths, around: Surroundings) -> Vector:
    j2, j3, sun_mu, moon_mu, ballistic = strengths
    times_s, poles, suns, moons, airs = around
    place = (time_s - times_s[0]) / (times_s[1] - times_s[0])
    index = min(max(int(place), 0), len(times_s) - 2)
    pole, radius = _between(poles, index, place - index), norm(r)
    sine, ratio = dot(r, pole) / radius, J2_RADIUS_KM / radius
    second, third = 1.5 * j2 * J2 * ratio**2, 0.5 * j3 * J3 * ratio**3
    outward = -1 + second * (5 * sine**2 - 1) + third * (35 * sine**3 - 15 * sine)
    northward = -2 * second * sine + third * (3 - 15 * sine**2)
    total = scaled(mix(r, outward / radius, pole, northward), MU_KM3_S2 / radius**2)
    total = mix(total, 1.0, _pull(sun_mu, _between(suns, index, place - index), r), 1.0)
    total = mix(total, 1.0, _pull(moon_mu, _between(moons, index, place - index), r), 1.0)
    if ballistic:
        reference_km, log_density, fall_per_km = _between(airs, index, place - index)
        density = math.exp(min(log_density - (height_km(r, pole) - reference_km) * fall_per_km, -11.0))
        wind = mix(v, 1.0, cross(pole, r), -ROTATION_RAD_S)
        total = mix(total, 1.0, wind, -500 * density * ballistic * norm(wind))
    return total


@helper
def _step(
    time_s: float, r: Vector, v: Vector, step_s: float, strengths: Strengths, around: Surroundings, table: Floats
) -> tuple[Vector, Vector]:
    """Gragg's midpoint rule with 2, 4, 6 and 8 parts, extrapolated to none (Bulirsch and Stoer)."""
    first = _acceleration(time_s, r, v, strengths, around)
    for level in range(_ORDER):
        parts = 2 * level + 2
        h = step_s / parts
        old_r, old_v, new_r, new_v = r, v, mix(r, 1.0, v, h), mix(v, 1.0, first, h)
        for part in range(1, parts):
            pushed = _acceleration(time_s + part * h, new_r, new_v, strengths, around)
            old_r, old_v, new_r, new_v = new_r, new_v, mix(old_r, 1.0, new_v, 2 * h), mix(old_v, 1.0, pushed, 2 * h)
        put(table, 2 * level, new_r)
        put(table, 2 * level + 1, new_v)
        for coarser in range(level - 1, -1, -1):
            weight = 1 / (((level + 1) / (coarser + 1)) ** 2 - 1)
            for at in range(2 * coarser, 2 * coarser + 2):
                put(table, at, mix(row(table, at + 2), 1 + weight, row(table, at), -weight))
    return row(table, 0), row(table, 1)


@kernel
def integrate(first: Floats, stop_s: float, strengths: Strengths, around: Surroundings) -> tuple[Floats, bool]:
    """Rows of time, position and velocity from `first`, forwards or backwards; and whether it re-entered."""
    rows, table, count = np.empty((512, 7)), np.empty((2 * _ORDER, 3)), 0
    time_s, r, v = first[0], (first[1], first[2], first[3]), (first[4], first[5], first[6])
    while True:
        if count == len(rows):
            rows = np.concatenate((rows, rows))
        rows[count, 0] = time_s
        put(rows[:, 1:4], count, r)
        put(rows[:, 4:], count, v)
        count += 1
        radius, above_km = norm(r), height_km(r, row(around[1], 0))
        if time_s == stop_s or not above_km > REENTRY_HEIGHT_KM:
            return rows[:count], not above_km > REENTRY_HEIGHT_KM
        step_s = _STEP_RAD * math.sqrt(radius**3 / MU_KM3_S2)
        # Short steps near the ground, where the air thickens within a few km.
        step_s = min(step_s, 3600.0, (above_km - REENTRY_HEIGHT_KM + 5) / (4 * abs(dot(r, v)) / radius + 0.5))
        steps_left = math.ceil(abs(stop_s - time_s) / step_s)
        step_s = (stop_s - time_s) / steps_left
        r, v = _step(time_s, r, v, step_s, strengths, around, table)
        time_s = stop_s if steps_left == 1 else time_s + step_s
