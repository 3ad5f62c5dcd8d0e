"""The point of an area that a window shows nearest to the nadir."""

import math

import numpy as np

from planner.access.kernels.approach import segment_at
from planner.access.kernels.best import least_off_nadir
from planner.access.kernels.cell_view import FOUND, POINT, View, look, place_cell, place_point
from planner.access.kernels.cells import Corners, LonLat, between, longest_edge, within
from planner.access.kernels.polynomial import DOWN, POSITION, value_at
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import cross, dot, minus, row

# The best point so far: where it is, a span in which it is seen, and the squared tangent of its off-nadir angle.
# Then a segment of the window, and that of the point last tried with its best instant and its range.
LON_DEG, LAT_DEG, SEEN_FROM_UTC_S, SEEN_TO_UTC_S, TANGENT2, SEGMENT, _TRIED_SEGMENT, _X, _RANGE_KM, SLOTS = range(10)
_CLOSE_ENOUGH_RAD = math.radians(0.001)
_FLAT_KM = 100.0  # Along a shorter edge the squared tangent is nearly a parabola.
_PARABOLAS = 4
_HALVINGS = 6


@helper
def try_point(view: View, best: Floats, point_deg: LonLat, span_utc_s: tuple[float, float]) -> float:
    """The squared tangent of the least off-nadir angle at which it is seen, or infinity. The best is kept."""
    edges_utc_s, curves, found = view.edges_utc_s, view.curves, view.lists[FOUND]
    place_point(view.ground, view.corners, np.int64(0), point_deg)
    target_km, least = row(view.corners, np.int64(0)), math.inf
    segment = segment_at(edges_utc_s, int(best[SEGMENT]), span_utc_s[0])
    while segment < len(curves) and edges_utc_s[segment] < span_utc_s[1]:
        for interval in range(look(view, POINT, segment, span_utc_s[0], span_utc_s[1])):
            start_utc_s, stop_utc_s = found[interval, 0], found[interval, 1]
            if start_utc_s >= stop_utc_s:
                continue
            x = least_off_nadir(edges_utc_s, curves, segment, start_utc_s, stop_utc_s, target_km)[1]
            sight_km = minus(target_km, value_at(curves[segment, POSITION], x))
            down = value_at(curves[segment, DOWN], x)
            aside_km = cross(sight_km, down)
            tangent2 = dot(aside_km, aside_km) / max(dot(sight_km, down), 1e-9) ** 2
            if tangent2 < least:
                least, best[_TRIED_SEGMENT], best[_X] = tangent2, segment, x
                best[_RANGE_KM] = math.sqrt(dot(sight_km, sight_km))
            if tangent2 < best[TANGENT2]:
                best[LON_DEG], best[LAT_DEG] = point_deg
                best[SEEN_FROM_UTC_S], best[SEEN_TO_UTC_S], best[TANGENT2] = start_utc_s, stop_utc_s, tangent2
        segment += 1
    return least


@helper
def search_whole(view: View, best: Floats, corners_deg: Corners, span_utc_s: tuple[float, float]) -> bool:
    """Look for the best point in a cell that is wholly seen. Returns whether its halves should be searched too.

    It lies on an edge, as the track crosses one if it crosses the cell; unless the track stays inside.
    """
    if best[TANGENT2] < _CLOSE_ENOUGH_RAD**2:
        return False
    at_a = at_b = at_c = math.inf
    for corner in range(3):
        at_a, at_b, at_c = at_b, at_c, try_point(view, best, corners_deg[corner], span_utc_s)
    at_corners, length_km = (at_a, at_b, at_c), longest_edge(corners_deg)[1]
    hope_rad = math.atan(math.sqrt(min(at_a, at_b, at_c))) - length_km / best[_RANGE_KM]
    if hope_rad > math.atan(math.sqrt(best[TANGENT2])):
        return False

    segment, x = int(best[_TRIED_SEGMENT]), best[_X]
    place_cell(view.ground, view.corners, corners_deg)
    position_km, down = value_at(view.curves[segment, POSITION], x), value_at(view.curves[segment, DOWN], x)
    weight_a = weight_b = weight_c = 0.0
    for corner in range(3):
        ends_km = row(view.corners, (corner + 1) % 3), row(view.corners, (corner + 2) % 3)
        weight = dot(down, cross(minus(ends_km[0], position_km), minus(ends_km[1], position_km)))
        weight_a, weight_b, weight_c = weight_b, weight_c, weight
    if min(weight_a, weight_b, weight_c) > 0 or max(weight_a, weight_b, weight_c) < 0:  # The nadir is inside.
        total = weight_a + weight_b + weight_c
        try_point(view, best, within(corners_deg, weight_b / total, weight_c / total), span_utc_s)

    for corner in range(3):
        first_deg, last_deg = corners_deg[corner], corners_deg[(corner + 1) % 3]
        a, b, c, at_a, at_c = 0.0, 0.5, 1.0, at_corners[corner], at_corners[(corner + 1) % 3]
        at_b = try_point(view, best, between(first_deg, last_deg, b), span_utc_s)
        for _ in range(_PARABOLAS):
            slope = (at_b - at_a) / (b - a)
            curvature = ((at_c - at_b) / (c - b) - slope) / (c - a)
            x = (a + b - slope / curvature) / 2
            if not (curvature > 0 and a < x < c and abs(x - b) > 1e-4):
                break
            at_x = try_point(view, best, between(first_deg, last_deg, x), span_utc_s)
            if x < b:
                b, at_b, x, at_x = x, at_x, b, at_b
            if at_b < at_x:
                c, at_c = x, at_x
            else:
                a, at_a, b, at_b = b, at_b, x, at_x
    return length_km > _FLAT_KM


@helper
def search_round_best(view: View, best: Floats, corners_deg: Corners, span_utc_s: tuple[float, float]) -> None:
    """From the best sample towards each corner of its cell, as far as the view goes."""
    sample_deg = best[LON_DEG], best[LAT_DEG]
    for corner_deg in corners_deg:
        seen, unseen, share = 0.0, 1.0, 1.0
        for _ in range(_HALVINGS):
            if try_point(view, best, between(sample_deg, corner_deg, share), span_utc_s) < math.inf:
                seen = share
            else:
                unseen = share
            if seen == unseen:
                break
            share = (seen + unseen) / 2
