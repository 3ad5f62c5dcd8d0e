"""The windows of areas, pass by pass."""

import math

from planner.access.kernels.approach import segment_at
from planner.access.kernels.area_best import SEEN_FROM_UTC_S, SEEN_TO_UTC_S, SEGMENT, TANGENT2
from planner.access.kernels.area_edges import TOLERANCE_S, settle
from planner.access.kernels.area_share import seen_km2
from planner.access.kernels.cell_view import View
from planner.access.kernels.cells import NO_ROOM, SIZE_KM2, TO_UTC_S, corners_of, put_cell
from planner.access.kernels.integers import ZERO
from planner.support.arrays import Floats, Ints
from planner.support.kernels.decorators import kernel

# The columns of a window. The last four are the best point, and a span in which it is seen.
AREA, START, STOP, SEEN_KM2, BEST_LON_DEG, BEST_LAT_DEG, BEST_FROM, BEST_TO, WINDOW_COLUMNS = range(9)


@kernel
def follow_passes(
    view: View,
    triangles: tuple[Floats, Floats, Ints],
    grounds: Floats,
    rough: tuple[Ints, Floats],
    room: tuple[Floats, Floats, Floats, Ints],
    windows: Floats,
) -> tuple[int, int]:
    """Fill `windows` until it or the room runs out. Returns the rows of `rough` that are done, and the windows' count.

    `triangles` are corners [triangle, 6], sizes and areas, and `grounds` starts the view's `ground` for each area.
    `rough` is triangles and spans, by area and start, outside which none is seen.
    `room` is three tables of cells, a list of intervals, the best point, and an index for each triangle.
    """
    corners_deg, sizes_km2, areas = triangles
    asked, spans_utc_s = rough
    tables, certain, best, cell_of = room
    edges_utc_s, cells, origins = view.edges_utc_s, tables[0], tables[2]
    first, window_count, segment = 0, 0, ZERO
    while first < len(asked) and not view.cancel_flag[0]:
        area, last, end_utc_s = areas[asked[first]], first, spans_utc_s[first, 1]
        while last < len(asked) and areas[asked[last]] == area and spans_utc_s[last, 0] <= end_utc_s + 2 * TOLERANCE_S:
            end_utc_s = max(end_utc_s, spans_utc_s[last, 1])
            last += 1
        if last - first > len(cells):
            break
        for column in range(grounds.shape[1]):
            view.work.ground[column] = grounds[area, column]

        certain_count, segment = ZERO, segment_at(edges_utc_s, segment, spans_utc_s[first, 0])
        for each in range(segment, len(view.curves)):
            if edges_utc_s[each] >= end_utc_s or certain_count == NO_ROOM:
                break
            count = ZERO
            for index in range(first, last):
                from_utc_s = max(spans_utc_s[index, 0], edges_utc_s[each])
                to_utc_s = min(spans_utc_s[index, 1], edges_utc_s[each + 1])
                if from_utc_s < to_utc_s:
                    put_cell(cells, count, corners_of(corners_deg, asked[index]), (from_utc_s, to_utc_s))
                    count += 1
            certain_count = settle(view, each, tables, count, certain, certain_count)
        if certain_count == NO_ROOM or window_count + certain_count > len(windows):
            break

        for number in range(certain_count):
            start_utc_s, stop_utc_s, count = certain[number, 0], certain[number, 1], ZERO
            for index in range(first, last):
                cell_of[asked[index]] = -1
            for index in range(first, last):
                # What is seen within the tolerance belongs to this window and no other.
                from_utc_s = max(spans_utc_s[index, 0], start_utc_s - TOLERANCE_S)
                to_utc_s, triangle = min(spans_utc_s[index, 1], stop_utc_s + TOLERANCE_S), asked[index]
                if from_utc_s >= to_utc_s:
                    continue
                if cell_of[triangle] < 0:
                    cell_of[triangle] = count
                    put_cell(origins, count, corners_of(corners_deg, triangle), (from_utc_s, to_utc_s))
                    origins[count, SIZE_KM2] = sizes_km2[triangle]
                    count += 1
                origins[cell_of[triangle], TO_UTC_S] = to_utc_s
            segment = segment_at(edges_utc_s, segment, start_utc_s)
            best[SEEN_FROM_UTC_S], best[SEEN_TO_UTC_S] = start_utc_s, stop_utc_s
            best[TANGENT2], best[SEGMENT] = math.inf, segment
            window = windows[window_count + number]
            window[SEEN_KM2] = seen_km2(view, tables, count, best)
            if window[SEEN_KM2] == NO_ROOM:
                return first, window_count
            window[AREA] = area
            window[START], window[STOP] = min(start_utc_s, best[SEEN_FROM_UTC_S]), max(stop_utc_s, best[SEEN_TO_UTC_S])
            for column in range(SEEN_TO_UTC_S + 1):
                window[BEST_LON_DEG + column] = best[column]
        first, window_count = last, window_count + certain_count
    return first, window_count
