"""When a cell is in view, told from the margins at its corners.

Inside a cell a margin differs from the mixture of those at the corners by a reserve that shrinks with the square of
the cell's size. So a small area needs no halving at all.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.access.kernels.cells import LONGEST_DEGREE_KM, Corners, LonLat, bend_rad, longest_edge
from planner.access.kernels.edges import DIRECTION, FIRST_CONE_AXIS, OFF_NADIR_COSINE, constraint_margin, prepare_axes
from planner.access.kernels.integers import ONE, ZERO, integer
from planner.access.kernels.margins import (
    ALIGNED,
    IN_MOVING_CONE,
    LEAST_CURVATURE_RADIUS_KM,
    Bounds,
    Condition,
    reserve_for,
)
from planner.access.kernels.polynomial import POSITION, TERMS
from planner.access.kernels.roots import MAX_DEPTH, MAX_INTERVALS, copy_intervals, keep_positive, unite
from planner.access.kernels.screen import STEPS, sample_path
from planner.support.arrays import Flags, Floats, Ints
from planner.support.kernels.decorators import helper, inlined
from planner.support.kernels.vectors import put, row

# What `look` can be asked.
POINT = integer(0)  # When the first corner is seen.
POSSIBLE = integer(1)  # Outside these times no point of the cell is seen.
CROSSED = integer(2)  # At these times some point surely is.
WHOLE = integer(3)  # Within each of these intervals every point surely is, sooner or later.

# The work's `ground` holds the area's limits, and then these.
HEIGHT_KM, EQUATORIAL_KM, ECCENTRICITY2, _BEND_RAD, _SPREAD_KM = range(OFF_NADIR_COSINE + 1, OFF_NADIR_COSINE + 6)
FOUND, _ALLOWED, _PIECE, _END, _CORNER, _ANY, _SPARE = range(7)
_SEGMENT, _LOWEST_KM, _HIGHEST_KM, _SPEED, _ACCELERATION = range(5)
_FIRST_CONE = OFF_NADIR_COSINE + 1  # Conditions are numbered through the limits and then the cones.
_KEPT_SEGMENTS = 128
_GREATEST_RADIUS_KM = math.degrees(LONGEST_DEGREE_KM)
_MOST_CONES, _MOST_PIECES = 12, 3  # Of a rolling rectangle.
# One record, since each array of its own would be ten more words to every call, and slow to compile.
_WORK = np.dtype(
    [
        ("cones", "f8", (_MOST_CONES, 4)),
        ("piece_starts", "i8", _MOST_PIECES + 1),
        ("piece_count", "i8"),
        ("ground", "f8", _SPREAD_KM + 1),
        ("corners", "f8", (6, 3)),  # Three positions in km, then three normals.
        # Of the segments last used:
        ("motions", "f8", (_KEPT_SEGMENTS, _ACCELERATION + 1)),
        ("axes", "f8", (_KEPT_SEGMENTS, FIRST_CONE_AXIS + _MOST_CONES, TERMS, 3)),
        ("axis_bounds", "f8", (_KEPT_SEGMENTS, FIRST_CONE_AXIS + _MOST_CONES, 2)),
        ("nadirs", "f8", (3, STEPS)),
        ("lists", "f8", (_SPARE + 1, MAX_INTERVALS, 2)),
        ("stack", "f8", (MAX_DEPTH, 3)),
    ],
    align=True,
)


class View(NamedTuple):
    """An arc; and in `work` a sensor's field, the cell at which it looks, and room for the answers."""

    edges_utc_s: Floats
    curves: Floats
    cancel_flag: Flags
    work: Any


def new_view(arc: tuple[Floats, Floats], cones: Floats, piece_starts: Ints, cancel_flag: Flags) -> View:
    work = np.zeros(1, _WORK)[0]
    work["cones"][: len(cones)], work["piece_starts"][: len(piece_starts)] = cones, piece_starts
    work["piece_count"], work["motions"][:, _SEGMENT] = len(piece_starts) - 1, -1
    return View(*arc, cancel_flag, work)


@helper
def place_point(work: Any, corner: int, point_deg: LonLat) -> None:
    ground, corners = work.ground, work.corners[:]
    lon_rad, lat_rad = math.radians(point_deg[0]), math.radians(point_deg[1])
    x, y, z = math.cos(lat_rad) * math.cos(lon_rad), math.cos(lat_rad) * math.sin(lon_rad), math.sin(lat_rad)
    prime_km = ground[EQUATORIAL_KM] / math.sqrt(1 - ground[ECCENTRICITY2] * z * z)
    level_km = prime_km + ground[HEIGHT_KM]
    put(corners, corner, (level_km * x, level_km * y, (level_km - prime_km * ground[ECCENTRICITY2]) * z))
    put(corners, 3 + corner, (x, y, z))


@helper
def place_cell(work: Any, corners_deg: Corners) -> None:
    for corner in range(3):
        place_point(work, corner, corners_deg[corner])
    # The spread bounds the root mean square distance of the corners from any mixture of them.
    work.ground[_BEND_RAD] = bend_rad(corners_deg)
    work.ground[_SPREAD_KM] = longest_edge(corners_deg)[1] / math.sqrt(3)


@helper
def look(view: View, question: int, segment: int, from_utc_s: float, to_utc_s: float) -> int:
    """Answer for the part of a span that lies in one segment. Returns the count of intervals in `work.lists[FOUND]`.

    No point is both ahead of a field and behind it. So while all of a cell meets the other conditions, the field is
    on it if one corner is not ahead and one is not behind. It has swept the cell if at one time none is ahead,
    and at another none is behind.
    """
    first_utc_s, last_utc_s = view.edges_utc_s[segment], view.edges_utc_s[segment + 1]
    half_s, work = (last_utc_s - first_utc_s) / 2, view.work
    lists = work.lists
    allowed, piece, end, found = lists[_ALLOWED], lists[_PIECE], lists[_END], lists[FOUND]
    allowed[0, 0] = max((from_utc_s - first_utc_s) / half_s - 1, -1.0)
    allowed[0, 1] = min((to_utc_s - first_utc_s) / half_s - 1, 1.0)
    if allowed[0, 0] >= allowed[0, 1]:
        return 0
    kept, path = segment % _KEPT_SEGMENTS, view.curves[segment, POSITION]
    if work.motions[kept, _SEGMENT] != segment:
        motion = work.motions[kept]
        motion[_SEGMENT] = segment
        bounds = sample_path(path, work.nadirs[:])
        motion[_LOWEST_KM], motion[_HIGHEST_KM], motion[_SPEED], motion[_ACCELERATION] = bounds
        cones = work.cones[: work.piece_starts[work.piece_count]]
        prepare_axes(
            view.curves[segment], cones, work.axes[kept][: FIRST_CONE_AXIS + len(cones)], work.axis_bounds[kept]
        )

    allowed_count, found_count = ONE, ZERO
    for which in range(_FIRST_CONE):
        if allowed_count and constraint_margin(which, work.ground[which], (0.0, 0.0, 1.0))[0]:
            allowed_count = _cut(
                work, path, (question, kept, which, half_s), allowed, allowed_count, question == POSSIBLE
            )
    for index in range(work.piece_count):
        first, last = _FIRST_CONE + work.piece_starts[index], _FIRST_CONE + work.piece_starts[index + 1]
        sides = first + 2 if last - first > 1 else first  # The front and the back come first; a round piece has none.
        count = allowed_count
        copy_intervals(allowed, count, piece)
        # Backwards, since the sides rule out a piece without solving for anything.
        for which in range(last - 1, first - 1, -1):
            if not count:
                break
            if which >= sides or question != WHOLE:
                is_any = question == POSSIBLE or (question == CROSSED and which < sides)
                count = _cut(work, path, (question, kept, which, half_s), piece, count, is_any)
                continue
            swept_count = 0
            for interval in range(count):
                end[0, 0], end[0, 1] = piece[interval, 0], piece[interval, 1]
                piece[swept_count, 0], piece[swept_count, 1] = end[0, 0], end[0, 1]
                swept_count += _cut(work, path, (question, kept, which, half_s), end, ONE, question == POSSIBLE) > 0
            count = swept_count
        if count:
            found_count = unite(found, found_count, piece, count, lists[_SPARE])
    for index in range(found_count):
        found[index, 0] = first_utc_s + (found[index, 0] + 1) * half_s
        found[index, 1] = last_utc_s - (1 - found[index, 1]) * half_s
    return found_count


@helper
def _cut(
    work: Any, path: Floats, asked: tuple[int, int, int, float], intervals: Floats, count: int, is_any: bool
) -> int:
    """Cut the intervals down to where one condition holds at any corner, or else at all."""
    question, kept, which, half_s = asked
    motion, ground, lists = work.motions[kept], work.ground, work.lists
    clearance_km = motion[_LOWEST_KM] - ground[EQUATORIAL_KM] - ground[HEIGHT_KM]
    # The direction of flight is the same for all ground.
    is_point = question == POINT or which == DIRECTION
    sign = -1.0 if question == POSSIBLE else 0.0 if is_any else 1.0
    own, any_count = lists[_CORNER] if is_any else intervals, ZERO
    for corner in range(1 if is_point else 3):
        fixed = row(work.corners[:], 3 + corner)
        if which < _FIRST_CONE:
            _, kind, slot, fixed, threshold = constraint_margin(which, ground[which], fixed)
        else:
            cone = which - _FIRST_CONE
            kind, slot, threshold = IN_MOVING_CONE, FIRST_CONE_AXIS + cone, work.cones[cone, 3]
        reserve = 0.0 if is_point else sign * _reserve(kind, threshold, ground, clearance_km, motion[_HIGHEST_KM])
        condition = Condition(kind, row(work.corners[:], corner), fixed, threshold, reserve)
        turning = work.axis_bounds[kept, slot]
        bounds = Bounds(motion[_SPEED], motion[_ACCELERATION], clearance_km, turning[0], turning[1])
        if is_any:
            copy_intervals(intervals, count, own)
        axis, scratch = work.axes[kept, slot], (lists[_SPARE], work.stack[:])
        left = keep_positive(own, count, path, axis, condition, bounds, half_s, scratch)
        if not is_any:
            count = left
        elif left == count == 1 and own[0, 0] == intervals[0, 0] and own[0, 1] == intervals[0, 1]:
            return count
        else:
            any_count = unite(lists[_ANY], any_count, own, left, lists[_SPARE])
    copy_intervals(lists[_ANY], any_count, intervals)
    return any_count if is_any else count


@inlined
def _reserve(kind: int, threshold: float, ground: Floats, clearance_km: float, highest_km: float) -> float:
    """Where a margin is zero in the cell, the mixture of those at its corners is no farther from zero than this."""
    bend, spread_km = ground[_BEND_RAD], ground[_SPREAD_KM]
    if kind == ALIGNED:
        return 1.01 * bend  # The fitted axis is of unit length only nearly.
    # The ground stands off the flat triangle by the sag, and the range is not linear even on that.
    sag_km = bend * _GREATEST_RADIUS_KM
    curving_km = abs(threshold) * min(spread_km**2 / (2 * max(clearance_km, 1e-3)), spread_km)
    if kind == IN_MOVING_CONE:
        return curving_km + reserve_for(kind, threshold, sag_km, clearance_km, 0.0)
    # An elevation's axis is the normal, which turns over the cell.
    turning_km = bend * (highest_km + _GREATEST_RADIUS_KM) + spread_km**2 / LEAST_CURVATURE_RADIUS_KM
    return curving_km + (1 + abs(threshold)) * sag_km + turning_km
