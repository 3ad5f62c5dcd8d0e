"""How much of an area one window sees."""

import math

from planner.access.kernels.approach import segment_at
from planner.access.kernels.area_best import (
    LAT_DEG,
    LON_DEG,
    SEGMENT,
    TANGENT2,
    search_round_best,
    search_whole,
    try_point,
)
from planner.access.kernels.cell_view import FOUND, POSSIBLE, WHOLE, View, look, place_cell
from planner.access.kernels.cells import (
    FINEST_KM,
    FROM_UTC_S,
    IS_COUNTED,
    NO_ROOM,
    ORIGIN,
    SIZE_KM2,
    TO_UTC_S,
    corners_of,
    ground_weight,
    halves_of,
    longest_edge,
    put_cell,
    within,
)
from planner.access.kernels.integers import ZERO
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper

# A sample speaks for at most this share of the ground that the window may touch.
_SAMPLE_SHARE = 1 / 600
_SAMPLES_A_PROOF = 6  # A cell of fewer samples is quicker to sample than to bound.
# Steps of a sequence that fills a square evenly. Centres would count too much or too little along a straight swath.
_STEPS = 0.7548776662466927, 0.5698402909980532


@helper
def seen_km2(view: View, tables: Floats, count: int, best: Floats) -> float:
    """Of the cells in `tables[2]`, each in its span; and their best point. Only the view's edge is sampled."""
    cells, doubtful, origins, found = tables[0], tables[1], tables[2], view.work.lists[FOUND]
    seen = settled_km2 = sample_km2 = 0.0
    samples, best_sample = 0, math.inf
    origin_count, best_origin, best_km2 = count, ZERO, 0.0
    for index in range(count):
        for column in range(IS_COUNTED):
            cells[index, column] = origins[index, column]
        cells[index, IS_COUNTED], cells[index, ORIGIN] = False, index
        sample_km2 += cells[index, SIZE_KM2] * _SAMPLE_SHARE
    # A graze may hold no sample. Any point that it nearly touches is then as good.
    best[LON_DEG], best[LAT_DEG] = corners_of(cells, ZERO)[0]
    while count:
        doubtful_count, doubtful_km2 = ZERO, 0.0
        for index in range(count):
            if view.cancel_flag[0]:
                return seen
            corners_deg, size_km2 = corners_of(cells, index), cells[index, SIZE_KM2]
            span_utc_s, is_whole = (cells[index, FROM_UTC_S], cells[index, TO_UTC_S]), cells[index, IS_COUNTED] > 0
            if not is_whole and size_km2 > _SAMPLES_A_PROOF * sample_km2:
                place_cell(view.work, corners_deg)
                segment = segment_at(view.edges_utc_s, int(best[SEGMENT]), span_utc_s[0])
                from_utc_s, to_utc_s = math.inf, -math.inf
                while not is_whole and segment < len(view.curves) and view.edges_utc_s[segment] < span_utc_s[1]:
                    is_whole = look(view, WHOLE, segment, span_utc_s[0], span_utc_s[1]) > 0
                    for interval in range(0 if is_whole else look(view, POSSIBLE, segment, *span_utc_s)):
                        from_utc_s, to_utc_s = min(from_utc_s, found[interval, 0]), found[interval, 1]
                    segment += 1
                if is_whole:
                    seen, settled_km2 = seen + size_km2, settled_km2 + size_km2
                elif from_utc_s < to_utc_s:
                    span_utc_s = from_utc_s, to_utc_s
                    if best[TANGENT2] == math.inf:
                        best[LON_DEG], best[LAT_DEG] = within(corners_deg, 1 / 3, 1 / 3)
                else:
                    continue
            if is_whole and not (search_whole(view, best, corners_deg, span_utc_s) and size_km2 > sample_km2):
                continue
            put_cell(doubtful, doubtful_count, corners_deg, span_utc_s)
            doubtful[doubtful_count, SIZE_KM2], doubtful[doubtful_count, IS_COUNTED] = size_km2, is_whole
            doubtful[doubtful_count, ORIGIN] = cells[index, ORIGIN]
            doubtful_count += 1
            doubtful_km2 += 0.0 if is_whole else size_km2

        count, sample_km2 = ZERO, (settled_km2 + doubtful_km2) * _SAMPLE_SHARE
        for index in range(doubtful_count):
            if view.cancel_flag[0]:
                return seen
            corners_deg, size_km2 = corners_of(doubtful, index), doubtful[index, SIZE_KM2]
            span_utc_s = doubtful[index, FROM_UTC_S], doubtful[index, TO_UTC_S]
            if doubtful[index, IS_COUNTED] or (size_km2 > sample_km2 and longest_edge(corners_deg)[1] > 4 * FINEST_KM):
                if count + 2 > len(cells):
                    return NO_ROOM
                halves = halves_of(corners_deg)
                km2_a_weight = size_km2 / (ground_weight(halves[0]) + ground_weight(halves[1]))
                for half in halves:
                    put_cell(cells, count, half, span_utc_s)
                    cells[count, SIZE_KM2] = km2_a_weight * ground_weight(half)
                    cells[count, IS_COUNTED], cells[count, ORIGIN] = (
                        doubtful[index, IS_COUNTED],
                        doubtful[index, ORIGIN],
                    )
                    count += 1
                continue
            samples, settled_km2 = samples + 1, settled_km2 + size_km2
            second, third = samples * _STEPS[0] % 1, samples * _STEPS[1] % 1
            if second + third > 1:
                second, third = 1 - second, 1 - third
            tangent2 = try_point(view, best, within(corners_deg, second, third), span_utc_s)
            if tangent2 < math.inf:
                seen += size_km2
            if tangent2 < best_sample:
                best_sample, best_origin, best_km2 = tangent2, int(doubtful[index, ORIGIN]), size_km2
    if best_sample == best[TANGENT2] < math.inf:
        span_utc_s = origins[best_origin, FROM_UTC_S], origins[best_origin, TO_UTC_S]
        step = math.sqrt(best_km2 / origins[best_origin, SIZE_KM2]) if best_km2 else 1.0
        search_round_best(view, best, corners_of(origins, best_origin), span_utc_s, step)
    # The best point is often a tip of the area, too thin to hold a sample.
    for index in range(origin_count if samples else 0):
        if index == best_origin or origins[index, SIZE_KM2] > sample_km2:
            for corner_deg in corners_of(origins, index):
                try_point(view, best, corner_deg, (origins[index, FROM_UTC_S], origins[index, TO_UTC_S]))
    return seen
