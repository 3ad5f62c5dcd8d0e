"""The times at which some point of an area is in view.

A cell is halved until it has no possible time left that is not already certain.
"""

from planner.access.kernels.cell_view import CROSSED, FOUND, POINT, POSSIBLE, View, look, place_cell, place_point
from planner.access.kernels.cells import (
    FINEST_KM,
    FROM_UTC_S,
    NO_ROOM,
    TO_UTC_S,
    corners_of,
    halves_of,
    longest_edge,
    put_cell,
)
from planner.access.kernels.integers import ZERO
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper

TOLERANCE_S = 0.05
_CROWD, _FINEST_IN_CROWD_KM = 20_000, 0.25  # So many are left where a border follows the edge of the view.


@helper
def settle(view: View, segment: int, tables: Floats, count: int, certain: Floats, certain_count: int) -> int:
    """Add to `certain` the times in one segment at which the cells in `tables[0]` are seen. Returns its new count."""
    cells, doubtful, found = tables[0], tables[1], view.work.lists[FOUND]
    has_ends = view.work.piece_starts[view.work.piece_count] > 1
    while count:
        doubtful_count = ZERO
        # A whole level is asked before any cell is halved, since one cell's times may settle another.
        for index in range(count):
            if view.cancel_flag[0]:
                return certain_count
            span_utc_s = _open_part(certain, certain_count, cells[index, FROM_UTC_S], cells[index, TO_UTC_S])
            if span_utc_s[0] >= span_utc_s[1]:
                continue
            corners_deg, first = corners_of(cells, index), doubtful_count
            place_cell(view.work, corners_deg)
            possible_count = look(view, POSSIBLE, segment, span_utc_s[0], span_utc_s[1])
            if 2 * (doubtful_count + possible_count) > len(cells):
                return NO_ROOM
            for interval in range(possible_count):
                put_cell(doubtful, doubtful_count, corners_deg, (found[interval, 0], found[interval, 1]))
                doubtful_count += 1
            if not possible_count:
                continue
            # What cannot be told apart any further counts as seen, so that no window is lost.
            is_last = longest_edge(corners_deg)[1] < 1.5 * (_FINEST_IN_CROWD_KM if count > _CROWD else FINEST_KM)
            span_utc_s = doubtful[first, FROM_UTC_S], doubtful[doubtful_count - 1, TO_UTC_S]
            for witness in range(-1 if is_last or has_ends else 0, 3):
                if witness >= 0:
                    place_point(view.work, ZERO, corners_deg[witness])
                question = POINT if witness >= 0 else POSSIBLE if is_last else CROSSED
                for interval in range(look(view, question, segment, span_utc_s[0], span_utc_s[1])):
                    if certain_count == len(certain):
                        return NO_ROOM
                    certain_count = _add(certain, certain_count, found[interval, 0], found[interval, 1])
                span_utc_s = _open_part(certain, certain_count, span_utc_s[0], span_utc_s[1])
                if is_last or span_utc_s[0] >= span_utc_s[1]:
                    doubtful_count = first
                    break
        count = ZERO
        for index in range(doubtful_count):
            span_utc_s = _open_part(certain, certain_count, doubtful[index, FROM_UTC_S], doubtful[index, TO_UTC_S])
            if span_utc_s[0] < span_utc_s[1]:
                for half in halves_of(corners_of(doubtful, index)):
                    put_cell(cells, count, half, span_utc_s)
                    count += 1
    return certain_count


@helper
def _first_reaching(certain: Floats, count: int, utc_s: float) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if certain[middle, 1] < utc_s:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _open_part(certain: Floats, count: int, from_utc_s: float, to_utc_s: float) -> tuple[float, float]:
    """A span without the ends that are certain, or as good as that; perhaps empty."""
    index = _first_reaching(certain, count, from_utc_s - TOLERANCE_S)
    if index < count and certain[index, 0] - TOLERANCE_S <= from_utc_s:
        if to_utc_s <= certain[index, 1] + TOLERANCE_S:
            return from_utc_s, from_utc_s
        from_utc_s = max(from_utc_s, certain[index, 1])
    index = _first_reaching(certain, count, to_utc_s - TOLERANCE_S)
    if index < count and certain[index, 0] < to_utc_s:
        to_utc_s = certain[index, 0]
    return from_utc_s, to_utc_s


@helper
def _add(certain: Floats, count: int, start_utc_s: float, stop_utc_s: float) -> int:
    """Keeps the intervals in order, and closes the gaps that the tolerance of both sides would fill."""
    if stop_utc_s <= start_utc_s:
        return count
    first = last = _first_reaching(certain, count, start_utc_s - 2 * TOLERANCE_S)
    while last < count and certain[last, 0] <= stop_utc_s + 2 * TOLERANCE_S:
        start_utc_s, stop_utc_s = min(start_utc_s, certain[last, 0]), max(stop_utc_s, certain[last, 1])
        last += 1
    shift = first + 1 - last
    for step in range(count - last if shift else 0):
        index = count - 1 - step if shift > 0 else last + step
        certain[index + shift, 0], certain[index + shift, 1] = certain[index, 0], certain[index, 1]
    certain[first, 0], certain[first, 1] = start_utc_s, stop_utc_s
    return count + shift
