"""The ground that a steered strip surely covers, whichever of its starts it is given."""

import math
from typing import NamedTuple

from planner.scheduling.kernels.records import Record
from planner.scheduling.strips.kernels.flight import (
    EARTH_KM,
    Flight,
    Look,
    Path,
    hit_km,
    look_at,
    steps_along,
    steps_between,
)
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper, inlined
from planner.support.kernels.vectors import Vector, cross, dot, minus, mix, scaled, unit

MOST_KNOTS = 48
LEAST_MARGIN = 0.003  # Of the width, on each side: for what happens between the knots.


class Frame(NamedTuple):
    """Axes on the ground, in which a place is so far along a line and so far to its right."""

    centre: Vector
    along: Vector
    right: Vector


class Span(NamedTuple):
    """A detector line on the ground. Its slopes are the kilometres along for each to the right."""

    left_km: float
    right_km: float
    left_slope: float
    right_slope: float


class Footprint(NamedTuple):
    """Its sides are in a table, with a row for each of some knots that lie evenly from `first_km` to `last_km`."""

    frame: Frame
    knots: int  # 0 if it covers nothing.
    first_km: float
    last_km: float
    margin_km: float  # At each end.
    first: Span
    last: Span
    left_km: float  # The farthest.
    right_km: float


@helper
def frame_at(place: Vector, heading: Vector) -> Frame:
    right = unit(cross(heading, place))
    return Frame(place, cross(place, right), right)


@inlined
def along_and_right_km(frame: Frame, place: Vector) -> tuple[float, float]:
    return EARTH_KM * dot(place, frame.along), EARTH_KM * dot(place, frame.right)


@helper
def place_at(frame: Frame, along_km: float, right_km: float) -> Vector:
    aside = mix(frame.along, along_km / EARTH_KM, frame.right, right_km / EARTH_KM)
    return mix(aside, 1.0, frame.centre, math.sqrt(max(1 - dot(aside, aside), 0.0)))


@helper
def _edge(ground: Record, look: Look, angle_rad: float) -> Vector:
    """A ray that misses the Earth is drawn in."""
    sight, line = unit(look.sight), unit(look.line)
    for _ in range(60):
        place_km = hit_km(ground, look.position_km, mix(sight, math.cos(angle_rad), line, math.sin(angle_rad)))
        if not math.isnan(place_km[0]):
            return unit(place_km)
        angle_rad *= 0.95
    return scaled(sight, math.nan)


@helper
def span_of(ground: Record, look: Look, frame: Frame) -> Span:
    """`ground` is the window that gives the ground's height and the sensor's width."""
    along_km, right_km = along_and_right_km(frame, _edge(ground, look, 0.0))
    a_along_km, a_km = along_and_right_km(frame, _edge(ground, look, -ground.half_rad))
    b_along_km, b_km = along_and_right_km(frame, _edge(ground, look, ground.half_rad))
    a_slope, b_slope = (a_along_km - along_km) / (a_km - right_km), (b_along_km - along_km) / (b_km - right_km)
    return Span(a_km, b_km, a_slope, b_slope) if a_km < b_km else Span(b_km, a_km, b_slope, a_slope)


@helper
def trace(
    flight: Flight, window: Record, ground: Record, path: Path, starts: tuple[int, int], margin: float, sides_km: Floats
) -> Footprint:
    """It leaves out the share `margin` of its width all round."""
    first, last = starts
    slides, knots = steps_between(window, first, last), min(steps_along(window, path), MOST_KNOTS - 1) + 1
    begins = unit(look_at(flight, window, path, first / 1e3, 0.0).ground_km)
    ends = unit(look_at(flight, window, path, first / 1e3, path.duration_s).ground_km)
    frame = frame_at(unit(mix(begins, 1.0, ends, 1.0)), minus(ends, begins))
    first_km, last_km = -math.inf, math.inf
    entry, leaving = Span(0.0, 0.0, math.inf, -math.inf), Span(0.0, 0.0, -math.inf, math.inf)
    left_km, right_km, margin_km, is_sound = math.inf, -math.inf, 0.0, dot(begins, ends) > 0.5
    for knot in range(knots):
        low_km, high_km = -math.inf, math.inf
        for slide in range(slides + 1):
            start_utc_s = (first + (last - first) * slide / max(slides, 1)) / 1e3
            look = look_at(flight, window, path, start_utc_s, path.duration_s * knot / (knots - 1))
            span = span_of(ground, look, frame)
            is_sound &= span.left_km < span.right_km
            low_km, high_km = max(low_km, span.left_km), min(high_km, span.right_km)
            if knot in (0, knots - 1):  # On ground at another height the boresight lands elsewhere.
                along_km, aside_km = along_and_right_km(frame, _edge(ground, look, 0.0))
                along_km -= aside_km * span.right_slope
                left, right = span.left_slope, span.right_slope
                if knot == 0:
                    first_km = max(first_km, along_km)
                    entry = Span(0.0, 0.0, min(entry.left_slope, left), max(entry.right_slope, right))
                else:
                    last_km = min(last_km, along_km)
                    leaving = Span(0.0, 0.0, max(leaving.left_slope, left), min(leaving.right_slope, right))
        margin_km = max(margin, LEAST_MARGIN) * (high_km - low_km)
        sides_km[knot, 0], sides_km[knot, 1] = low_km + margin_km, high_km - margin_km
        left_km, right_km = min(left_km, low_km), max(right_km, high_km)
    knots *= is_sound and last_km > first_km
    return Footprint(frame, knots, first_km, last_km, min(margin_km, 1.0), entry, leaving, left_km, right_km)


@inlined
def share_along(footprint: Footprint, sides_km: Floats, place: Vector) -> float:
    """How far the strip has gone when it covers a place; negative if it does not."""
    along_km, right_km = along_and_right_km(footprint.frame, place)
    first, last = footprint.first, footprint.last
    first_km = footprint.first_km + right_km * (first.right_slope if right_km > 0 else first.left_slope)
    last_km = footprint.last_km + right_km * (last.right_slope if right_km > 0 else last.left_slope)
    if not first_km + footprint.margin_km < along_km < last_km - footprint.margin_km:
        return -1.0
    share = (along_km - first_km) / (last_km - first_km)
    knot = int(share * (footprint.knots - 1))
    onward = share * (footprint.knots - 1) - knot
    left_km = sides_km[knot, 0] + onward * (sides_km[knot + 1, 0] - sides_km[knot, 0])
    is_inside = left_km <= right_km <= sides_km[knot, 1] + onward * (sides_km[knot + 1, 1] - sides_km[knot, 1])
    return share if is_inside and dot(place, footprint.frame.centre) > 0 else -1.0
