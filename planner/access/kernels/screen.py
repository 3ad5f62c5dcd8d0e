"""Ruling out targets that a satellite cannot reach, by bounds that never rule out too much."""

import math

from planner.access.kernels.polynomial import derivative_bounds, value_and_rate_at, value_at
from planner.earth.ellipsoid import MAX_NORMAL_TILT_RAD
from planner.support.arrays import Floats, Ints
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import Vector, clamped, cross, dot, norm, put, row, scaled, unit

STEPS = 32
BLOCK = 64
_COSINE, _SINE, _START, _STOP = range(3, 7)


@helper
def sample_path(path: Floats, nadirs: Floats) -> tuple[float, float, float, float]:
    """Fill `nadirs` [xyz, step] with the direction at each step's middle.

    Returns bounds over the segment: least and greatest radius in km, speed and acceleration.
    """
    lowest_km, highest_km, fastest = math.inf, 0.0, 0.0
    for step in range(STEPS):
        position_km, velocity = value_and_rate_at(path, (2 * step + 1) / STEPS - 1)
        radius_km = norm(position_km)
        nadirs[0, step], nadirs[1, step], nadirs[2, step] = scaled(position_km, 1 / radius_km)
        lowest_km, highest_km = min(lowest_km, radius_km), max(highest_km, radius_km)
        fastest = max(fastest, dot(velocity, velocity))
    acceleration = derivative_bounds(path)[1]
    speed = math.sqrt(fastest) + acceleration / STEPS
    for x in (-1.0, 1.0):
        radius_km = norm(value_at(path, x))
        lowest_km, highest_km = min(lowest_km, radius_km), max(highest_km, radius_km)
    # The most that the radius can bulge between two samples.
    sag_km = (acceleration + speed**2 / max(lowest_km - speed / STEPS, 1.0)) / (2 * STEPS**2)
    return lowest_km - sag_km, highest_km + sag_km, speed, acceleration


@helper
def reach_rad(radius_ratio: float, max_off_nadir_rad: float, min_elevation_rad: float) -> float:
    """The greatest angle at the Earth's centre between a satellite and a target it can see.

    `radius_ratio` is the satellite's greatest radius over the targets' least.
    """
    elevation_rad = min_elevation_rad - MAX_NORMAL_TILT_RAD
    edge_cosine = radius_ratio * math.sin(min(max_off_nadir_rad + MAX_NORMAL_TILT_RAD, math.pi / 2))
    if edge_cosine < math.cos(MAX_NORMAL_TILT_RAD):
        elevation_rad = max(elevation_rad, math.acos(edge_cosine))
    return max(math.acos(clamped(math.cos(elevation_rad) / radius_ratio)) - elevation_rad, 0.0)


@helper
def _column(vectors: Floats, index: int) -> Vector:
    return vectors[0, index], vectors[1, index], vectors[2, index]


@helper
def bound_blocks(directions: Floats, starts_utc_s: Floats, stops_utc_s: Floats, blocks: Floats) -> None:
    """A cap and a span round each run of targets. Neighbours in the list are often neighbours on the ground."""
    for block in range(len(blocks)):
        first, last = block * BLOCK, min((block + 1) * BLOCK, len(starts_utc_s))
        centre, cosine, start_utc_s, stop_utc_s = _column(directions, (first + last) // 2), 1.0, math.inf, -math.inf
        for target in range(first, last):
            cosine = min(cosine, dot(centre, _column(directions, target)))
            start_utc_s, stop_utc_s = min(start_utc_s, starts_utc_s[target]), max(stop_utc_s, stops_utc_s[target])
        put(blocks, block, centre)
        blocks[block, _COSINE], blocks[block, _SINE] = cosine, math.sqrt(1 - clamped(cosine) ** 2)
        blocks[block, _START], blocks[block, _STOP] = start_utc_s, stop_utc_s


@helper
def near_segment(
    nadirs: Floats, within_rad: float, span_utc_s: tuple[float, float], directions: Floats, blocks: Floats, found: Ints
) -> int:
    """List the targets in a band along the segment that holds all within `within_rad` of any nadir."""
    middle = _column(nadirs, STEPS // 2)
    across = unit(cross(_column(nadirs, 0), _column(nadirs, STEPS - 1)))
    half_width, end_cosine = 0.0, 1.0
    for step in range(STEPS):
        half_width = max(half_width, abs(dot(across, _column(nadirs, step))))
        end_cosine = min(end_cosine, dot(middle, _column(nadirs, step)))
    half_width += within_rad
    least_cosine = math.cos(min(math.acos(clamped(end_cosine)) + within_rad, math.pi))
    most_sine, count = math.sqrt(1 - least_cosine**2), 0
    for block in range(len(blocks)):
        centre, cosine, sine = row(blocks, block), blocks[block, _COSINE], blocks[block, _SINE]
        is_far = min(cosine, least_cosine) > 0 and (
            dot(middle, centre) < least_cosine * cosine - most_sine * sine - 1e-7
            or abs(dot(across, centre)) > half_width + sine / cosine + 1e-7
        )
        if is_far or blocks[block, _START] >= span_utc_s[1] or blocks[block, _STOP] <= span_utc_s[0]:
            continue
        first = block * BLOCK
        xs, ys, zs = (
            directions[0, first : first + BLOCK],
            directions[1, first : first + BLOCK],
            directions[2, first : first + BLOCK],
        )
        # Two loops, so that the first can work on several targets at once.
        flags = found[count:]
        for index in range(len(xs)):
            direction = xs[index], ys[index], zs[index]
            flags[index] = (abs(dot(across, direction)) <= half_width) & (dot(middle, direction) >= least_cosine)
        for index in range(len(xs)):
            is_near = flags[index]
            found[count] = first + index
            count += is_near
    return count


@helper
def steps_in_reach(nadirs: Floats, least_cosine: float, direction: Vector) -> tuple[float, float]:
    """From the first to the last step in which a target may be in reach; empty if there is none."""
    first, last = STEPS, -1
    xs, ys, zs = nadirs[0], nadirs[1], nadirs[2]
    for step in range(STEPS):
        near = dot(direction, (xs[step], ys[step], zs[step])) >= least_cosine
        first = min(first, step if near else STEPS)
        last = max(last, step if near else -1)
    return 2 * first / STEPS - 1, 2 * (last + 1) / STEPS - 1
