"""Every condition of a window as a smooth margin that is positive where the condition holds."""

import math
from typing import NamedTuple

from planner.access.kernels.polynomial import value_and_rate_at, value_at
from planner.support.arrays import Floats
from planner.support.kernels.decorators import inlined
from planner.support.kernels.vectors import Vector, dot, minus, norm

# With d the line from satellite to target, a(x) a moving axis and w a fixed direction:
IN_MOVING_CONE = 0  # a · d − c |d|: fields of view and the look side.
IN_FIXED_CONE = 1  # w · d − c |d|: elevation and incidence.
ALIGNED = 2  # a · w − c: the Sun, and flying north or south.
CLOSING = 3  # The rate of a · d / |d|: zero where the off-nadir angle is least.

# Fitted axes are of unit length only nearly, and rescaling them bends the margin a little.
_SLACK = 1.02
LEAST_CURVATURE_RADIUS_KM = 6300.0


class Condition(NamedTuple):
    kind: int
    target_km: Vector
    fixed: Vector
    threshold: float
    reserve: float  # Taken off the margin, so that it speaks for the ground round the target too.


class Bounds(NamedTuple):
    """The most that the derivatives of the position and of the moving axis reach in a segment."""

    speed: float
    acceleration: float
    clearance_km: float  # No target is ever nearer than this.
    axis_rate: float
    axis_acceleration: float


@inlined
def margin_at(x: float, path: Floats, axis: Floats, condition: Condition) -> tuple[float, float]:
    """The margin, and the range in km if the margin depends on it."""
    if condition.kind == ALIGNED:
        return dot(value_at(axis, x), condition.fixed) - condition.threshold - condition.reserve, 0.0
    if condition.kind == CLOSING:
        return _closing_rate(x, path, axis, condition.target_km), 0.0
    sight_km = minus(condition.target_km, value_at(path, x))
    range_km = norm(sight_km)
    needed_km = condition.threshold * range_km + condition.reserve
    if condition.kind == IN_FIXED_CONE:
        return dot(condition.fixed, sight_km) - needed_km, range_km
    direction = value_at(axis, x)
    return dot(direction, sight_km) / max(norm(direction), 0.5) - needed_km, range_km


@inlined
def reserve_for(kind: int, threshold: float, inset_km: float, clearance_km: float, horizon_km: float) -> float:
    """The most that a margin can be within `inset_km` of where it is zero, with the sign of the inset."""
    if inset_km == 0:
        return 0.0
    if kind == ALIGNED:
        return inset_km / LEAST_CURVATURE_RADIUS_KM
    if kind == IN_FIXED_CONE:
        return inset_km * (abs(threshold) + (horizon_km + 2 * abs(inset_km)) / LEAST_CURVATURE_RADIUS_KM)
    bending = abs(threshold * inset_km) / (2 * max(clearance_km, 1e-3))
    return inset_km * min(math.sqrt(1 - threshold**2) + bending, 2.0)


@inlined
def _closing_rate(x: float, path: Floats, axis: Floats, target_km: Vector) -> float:
    position_km, velocity = value_and_rate_at(path, x)
    direction, turning = value_and_rate_at(axis, x)
    sight_km = minus(target_km, position_km)
    range_squared = dot(sight_km, sight_km)
    shrinking = dot(sight_km, velocity) / range_squared - dot(direction, turning)
    rate = dot(turning, sight_km) - dot(direction, velocity) + dot(direction, sight_km) * shrinking
    return rate / math.sqrt(range_squared)


@inlined
def curvature_bound(condition: Condition, bounds: Bounds, width: float, mean_end_range_km: float) -> float:
    """The most that the margin's second derivative can be in an interval of this width."""
    if condition.kind == ALIGNED:
        return bounds.axis_acceleration
    travel_km = bounds.speed * width / 2
    nearest_km = max(mean_end_range_km - travel_km, bounds.clearance_km, 1e-3)
    range_curvature = bounds.speed**2 / nearest_km + bounds.acceleration
    bound = bounds.acceleration + abs(condition.threshold) * range_curvature
    if condition.kind == IN_MOVING_CONE:
        bound += bounds.axis_acceleration * (mean_end_range_km + travel_km) + 2 * bounds.axis_rate * bounds.speed
    return _SLACK * bound
