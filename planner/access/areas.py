"""Windows of areas: while any point of one is in view."""

import numpy as np

from planner.access.kernels import area_best, area_passes
from planner.access.kernels.area_edges import TOLERANCE_S
from planner.access.kernels.area_passes import AREA, BEST_FROM, BEST_LAT_DEG, BEST_LON_DEG, BEST_TO, SEEN_KM2
from planner.access.kernels.cell_view import HEIGHT_KM, new_view
from planner.access.kernels.cells import COLUMNS
from planner.access.probe import Found, Probe, describe
from planner.access.triangles import Triangles
from planner.support.arrays import Floats

_FIRST_ROOM = 4096  # Rows of each table. It grows when a pass needs more.


def area_windows(probe: Probe, cells: Triangles) -> Floats:
    """Rows of area, start and stop; `describe` at the best point; that point; and the percentage seen."""
    whole_utc_s = probe.arc.edges_utc_s[[0, -1]]
    asked, spans_utc_s = probe.may_touch(cells, np.tile(whole_utc_s, (len(cells), 1)))
    order = np.lexsort((spans_utc_s[:, 0], cells.areas[asked]))
    found = _followed(probe, cells, Found(asked[order], spans_utc_s[order]))
    if not len(found):
        return np.empty((0, 15))
    areas, best_deg = found[:, AREA].astype(np.int64), found[:, [BEST_LON_DEG, BEST_LAT_DEG]]
    windows_utc_s = found[:, [area_passes.START, area_passes.STOP]]
    windows_utc_s = np.where(np.abs(windows_utc_s - whole_utc_s) <= TOLERANCE_S, whole_utc_s, windows_utc_s)
    order = np.argsort(found[:, BEST_FROM], kind="stable")
    rows = np.column_stack([order, found[order, BEST_FROM], found[order, BEST_TO]])
    described = describe(probe.arc, rows, probe.places(best_deg, areas), probe.task)[np.argsort(order)]
    seen_percent = 100 * found[:, SEEN_KM2] / np.bincount(cells.areas, cells.sizes_km2)[areas]
    seen_percent[seen_percent > 100 - 1e-9] = 100  # Summed in another order, the whole differs by rounding.
    return np.column_stack([areas, windows_utc_s, described, best_deg, seen_percent])


def _followed(probe: Probe, cells: Triangles, rough: Found) -> Floats:
    earth, (asked, spans_utc_s) = probe.earth, rough
    view = new_view(probe.arc, probe.field.cones, probe.field.piece_starts, probe.task.cancel_flag)
    figure = np.tile([earth.equatorial_radius_km, earth.flattening * (2 - earth.flattening)], (len(probe.limits), 1))
    grounds = np.column_stack([probe.limits[:, :HEIGHT_KM], probe.heights_km, figure])
    triangles = np.ascontiguousarray(cells.corners_deg).reshape(-1, 6), cells.sizes_km2, cells.areas
    blocks, rows = [np.empty((0, area_passes.WINDOW_COLUMNS))], max(_FIRST_ROOM, 2 * len(cells))
    while len(asked):
        room = np.empty((3, rows, COLUMNS)), np.empty((rows, 2)), np.zeros(area_best.SLOTS), np.empty_like(cells.areas)
        windows = np.empty((rows, area_passes.WINDOW_COLUMNS))
        done, count = area_passes.follow_passes(view, triangles, grounds, (asked, spans_utc_s), room, windows)
        probe.task.check()
        blocks.append(windows[:count].copy())
        asked, spans_utc_s, rows = asked[done:], spans_utc_s[done:], rows if done else 4 * rows
    return np.concatenate(blocks)
