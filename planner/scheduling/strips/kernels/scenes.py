"""Single strips that hold a whole area, and when they can be flown."""

import math

from planner.access.kernels.polynomial import FORWARD, POSITION, value_and_rate_at
from planner.scheduling.kernels.records import Record, Table
from planner.scheduling.strips.kernels.flight import (
    AGILE,
    ROLLING,
    Flight,
    Path,
    abeam,
    fastest_scan_km_s,
    heading_towards,
    is_flyable,
    keeps_direction,
    look_at,
    on_ground_km,
    scan_path,
    segment_at,
    set_roll,
    set_scan,
    start_limits,
    steps_along,
    steps_between,
)
from planner.scheduling.strips.kernels.footprint import (
    LEAST_MARGIN,
    Frame,
    along_and_right_km,
    frame_at,
    place_at,
    span_of,
)
from planner.support.arrays import Floats, Ints
from planner.support.kernels.decorators import helper, kernel
from planner.support.kernels.vectors import Vector, cross, dot, norm, row, scaled

SLOWEST_KM_S = 0.002
_SPARE = 1 - 4 * LEAST_MARGIN  # Of the half width.
_LEAD_KM = 0.04
_SKEW_SAMPLES, _LEAST_STEPS, _CLOSE_ENOUGH_MS = 4, 4, 60
_WORTH_A_SLANT = 0.95  # A scan that is not along the track must be so much shorter.


@helper
def _extents_km(hull: Floats, frame: Frame) -> tuple[float, float, float, float]:
    """First and last along, leftmost and rightmost."""
    first_km, last_km, left_km, right_km = math.inf, -math.inf, math.inf, -math.inf
    for corner in range(len(hull)):
        along_km, aside_km = along_and_right_km(frame, row(hull, corner))
        first_km, last_km = min(first_km, along_km), max(last_km, along_km)
        left_km, right_km = min(left_km, aside_km), max(right_km, aside_km)
    return first_km, last_km, left_km, right_km


@helper
def _end_km(flight: Flight, window: Record, hull: Floats, frame: Frame, near_km: float, way: int) -> float:
    """Where the boresight must be for the detector line to clear the area, however that is skewed in the window."""
    path, least, most = scan_path(place_at(frame, near_km, 0.0), place_at(frame, near_km + 1, 0.0), 1.0), 1e9, -1e9
    for sample in range(_SKEW_SAMPLES + 1):
        utc_s = (window.first + (window.last - window.first) * sample / _SKEW_SAMPLES) / 1e3
        span = span_of(window, look_at(flight, window, path, utc_s, 0.0), frame)
        least, most = min(least, span.left_slope, span.right_slope), max(most, span.left_slope, span.right_slope)
    least, most, end_km = least - (most - least) / 20, most + (most - least) / 20, -math.inf
    for corner in range(len(hull)):
        along_km, right_km = along_and_right_km(frame, row(hull, corner))
        end_km = max(end_km, way * (along_km - least * right_km), way * (along_km - most * right_km))
    return way * (end_km + _LEAD_KM + min(4 * LEAST_MARGIN * window.height_km * window.half_rad, 1.1))


@helper
def _holds(flight: Flight, window: Record, path: Path, frame: Frame, half_km: float, start: int) -> bool:
    if not is_flyable(flight, window, path, start):
        return False
    if half_km < _SPARE * window.height_km * math.sin(window.half_rad):
        return True
    steps = steps_along(window, path)
    for step in range(steps + 1):
        span = span_of(window, look_at(flight, window, path, start / 1e3, path.duration_s * step / steps), frame)
        if not _SPARE * min(-span.left_km, span.right_km) >= half_km:
            return False
    return True


@helper
def _scans_along(flight: Flight, index: int, hull: Floats, frame: Frame, scenes: Table, count: int) -> int:
    """Add one for each range of starts in which a scan in this direction holds the area."""
    window = flight.windows[index]
    first_km, last_km, left_km, right_km = _extents_km(hull, frame)
    frame = frame_at(place_at(frame, (first_km + last_km) / 2, (left_km + right_km) / 2), frame.along)
    first_km, last_km, left_km, right_km = _extents_km(hull, frame)
    half_km, speed_km_s = max(-left_km, right_km), math.inf
    for utc_s in window.first / 1e3, window.best / 1e3, window.last / 1e3:
        speed_km_s = min(speed_km_s, fastest_scan_km_s(flight, window, frame.centre, frame.along, utc_s))
    first_km, last_km = (
        _end_km(flight, window, hull, frame, first_km, -1),
        _end_km(flight, window, hull, frame, last_km, 1),
    )
    duration_s = 1.0002 * (last_km - first_km) * (1 + (last_km / 6371) ** 2 / 5) / max(speed_km_s, SLOWEST_KM_S)
    if not (speed_km_s >= SLOWEST_KM_S and 1e3 * duration_s + 1 < window.longest and count < len(scenes)):
        return count
    scene = scenes[count]
    path = scan_path(place_at(frame, first_km, 0.0), place_at(frame, last_km, 0.0), duration_s)
    path, scene.window = set_scan(window, scene, path), index
    first, last = start_limits(window, scene.duration)
    if first > last or not keeps_direction(window, path):
        return count
    steps, was, has_held, like = max(steps_between(window, first, last), _LEAST_STEPS), first, False, count
    for step in range(steps + 1):
        start = first + (last - first) * step // steps
        holds = _holds(flight, window, path, frame, half_km, start)
        good, bad = (start, was) if holds else (was, start)
        while holds != has_held and abs(good - bad) > _CLOSE_ENOUGH_MS:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if _holds(flight, window, path, frame, half_km, middle) else (good, middle)
        if holds and not has_held:
            if count == len(scenes):
                break
            scenes[count] = scenes[like]
            scenes[count].first_start = good
            count += 1
        if holds or has_held:
            scenes[count - 1].last_start = start if holds else good
        was, has_held = start, holds
    return count


@helper
def _track_at(flight: Flight, window: Record) -> Vector:
    """Over the ground; for a satellite that hardly moves, its forward axis."""
    segment, x = segment_at(flight, window, window.best / 1e3)
    is_moving = window.orbit_km_s > 0.3
    forward, rate = value_and_rate_at(flight.curves[segment, POSITION if is_moving else FORWARD], x)
    return rate if is_moving else forward


@helper
def _scans(flight: Flight, index: int, hull: Floats, axes: Floats, scenes: Table, count: int) -> int:
    """Along the track, so that neighbours need no twist; and along a side of the area's box, if that is shorter."""
    window, centre, begun = flight.windows[index], row(axes, 0), count
    is_free = math.isnan(window.azimuth_rad)
    track = frame_at(centre, _track_at(flight, window) if is_free else heading_towards(centre, window.azimuth_rad))
    for way in 1.0, -1.0:
        count = _scans_along(flight, index, hull, frame_at(centre, scaled(track.along, way)), scenes, count)
    side = row(axes, 1)
    if abs(dot(side, track.along)) < abs(dot(side, track.right)):
        side = cross(side, centre)
    first_km, last_km, _, _ = _extents_km(hull, track)
    for _ in range(2 * is_free):
        own_km = _extents_km(hull, frame_at(centre, side))
        if count == begun or own_km[1] - own_km[0] < _WORTH_A_SLANT * (last_km - first_km):
            for way in 1.0, -1.0:
                count = _scans_along(flight, index, hull, frame_at(centre, scaled(side, way)), scenes, count)
        if count > begun:
            break
        side = cross(side, centre)
    return count


@helper
def _rolled(flight: Flight, index: int, hull: Floats, step_ms: float, scene: Record) -> bool:
    window = flight.windows[index]
    utc_s, first_utc_s, last_utc_s, least_rad, most_rad = window.best / 1e3, math.inf, -math.inf, math.inf, -math.inf
    for corner in range(len(hull)):
        utc_s, roll_rad = abeam(flight, window, on_ground_km(window, row(hull, corner)), utc_s)
        first_utc_s, last_utc_s = min(first_utc_s, utc_s), max(last_utc_s, utc_s)
        least_rad, most_rad = min(least_rad, roll_rad), max(most_rad, roll_rad)
    roll_rad = min(max((least_rad + most_rad) / 2, window.min_roll_rad), window.max_roll_rad)
    lead_ms = 15 + min(600 * LEAST_MARGIN * window.height_km * window.half_rad, 200)
    start, stop = math.floor(first_utc_s * 1e3 - lead_ms), math.ceil(last_utc_s * 1e3 + lead_ms)
    if step_ms:
        start = window.origin + math.floor(math.floor((start - window.origin) / step_ms) * step_ms + 0.5)
    if max(most_rad - roll_rad, roll_rad - least_rad) > _SPARE * window.half_rad or stop - start > window.longest:
        return False
    scene.window, scene.first_start, scene.last_start = index, start, start
    path = set_roll(window, scene, roll_rad, stop - start)
    return window.first <= start and stop <= window.last and is_flyable(flight, window, path, start)


@kernel
def find_scenes(
    flight: Flight, rows: Ints, hulls: Floats, hull_edges: Ints, axes: Floats, step_ms: float, scenes: Table
) -> int:
    """For these windows. Each target has the corners of its hull, and its centre and a side of its box as axes.

    Gives how many it wrote; if they fill the table, there may be more.
    """
    count = 0
    for index in rows:
        window = flight.windows[index]
        hull = hulls[hull_edges[window.target] : hull_edges[window.target + 1]]
        if window.steering == AGILE and norm(row(axes[window.target], 1)):
            count = _scans(flight, index, hull, axes[window.target], scenes, count)
        elif window.steering == ROLLING and count < len(scenes):
            count += _rolled(flight, index, hull, step_ms, scenes[count])
    return count
