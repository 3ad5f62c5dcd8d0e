"""Maps near enough for footprints to be seen: one for each order, or for orders that lie together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from planner.earth.shapes import Shapes
from planner.formats.export.report.ground import Ground
from planner.formats.export.report.map_parts import draw_base, draw_ground, draw_labels, draw_towns
from planner.formats.export.report.strips import draw_strips, mark_strips
from planner.formats.export.report.view import View
from planner.formats.export.report.words import shortened
from planner.scenario.places import AreaTarget
from planner.support.arrays import Floats

MOST_CLOSE_UPS = 12
_LEAST_HALF_HEIGHT_KM, _POINT_ROOM = 2.0, 1.7
_ASPECT = 1.3
_TITLE_IN, _AXIS_IN, _GAP_IN = 0.2, 0.14, 0.06


class CloseUp(NamedTuple):
    view: View
    rows: list[int]  # In the ground's list of targets: those whose footprints it was framed for.


def close_ups_of(ground: Ground) -> tuple[list[CloseUp], int]:
    """Areas first. Also how many imaged targets are in none."""
    taken = defaultdict[int, list[Floats]](list)
    for each in ground.footprints:
        taken[int(ground.indices.searchsorted(each.target))].append(each.rings.points)
    pending = sorted(taken, key=lambda row: (not isinstance(ground.targets[row], AreaTarget), row))
    close_ups, too_wide = list[CloseUp](), 0
    while pending and len(close_ups) < MOST_CLOSE_UPS:
        row = pending.pop(0)
        view = _view_of(ground, [row], taken)
        if not view.is_local:
            too_wide += 1
            continue
        # Within an area's frame a point's footprint would be a speck, so each kind keeps to itself.
        is_near = view.holds(ground.lon_lat_deg[pending]).tolist()
        kind = ground.targets[row].kind
        near = [own for own, holds in zip(pending, is_near, strict=True) if holds and ground.targets[own].kind == kind]
        if near and (shared := _view_of(ground, [row, *near], taken)).half_height_km < 2.5 * view.half_height_km:
            close_ups.append(CloseUp(shared, [row, *near]))
            pending = np.array(pending)[~np.isin(pending, near)].tolist()
        else:
            close_ups.append(CloseUp(view, [row]))
    return close_ups, len(pending) + too_wide


def _view_of(ground: Ground, rows: list[int], taken: Mapping[int, list[Floats]]) -> View:
    targets = [ground.targets[row] for row in rows]
    if areas := [target.geometry.region for target in targets if isinstance(target, AreaTarget)]:
        return View.round(Shapes.of_regions(areas).densified(2).points, _ASPECT, _LEAST_HALF_HEIGHT_KM)
    points = np.vstack([ground.lon_lat_deg[rows], *(own for row in rows for own in taken[row])])
    tight = View.round(points, _ASPECT, _LEAST_HALF_HEIGHT_KM)
    # Some coast round a small footprint tells the reader where it is.
    return View.round(points, _ASPECT, _POINT_ROOM * tight.half_height_km) if tight.half_height_km < 100 else tight


def close_up_rows(
    ground: Ground, close_ups: list[CloseUp], labels: Mapping[int, str], width_in: float
) -> Iterator[Figure]:
    """A figure for each row of them, so that a page can end between two."""
    across = 2 if len(close_ups) in (1, 2, 4) else 3
    cell_in = width_in / across
    map_width_in = cell_in - _AXIS_IN - _GAP_IN
    height_in = map_width_in / _ASPECT + _TITLE_IN + _AXIS_IN + _GAP_IN
    for first in range(0, len(close_ups), across):
        figure = Figure(figsize=(width_in, height_in))
        for place, (view, rows) in enumerate(close_ups[first : first + across]):
            box_in = place * cell_in + _AXIS_IN, _AXIS_IN + _GAP_IN, map_width_in, map_width_in / _ASPECT
            axes = figure.add_axes(np.divide(box_in, (width_in, height_in) * 2).tolist())
            draw_base(axes, view)
            draw_ground(axes, view, ground)
            draw_labels(axes, view, ground, rows)
            if ground.strips:
                draw_strips(axes, view, ground.strips)
                mark_strips(axes, view, ground.strips)
            draw_towns(axes, view)
            label = " ".join(labels.get(int(ground.indices[rows[0]]), ground.targets[rows[0]].name).split())
            more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
            title = shortened(label, int(14 * map_width_in) - len(more)) + more
            axes.set_title(title, loc="left", size=7.5, weight="bold", pad=3)
        yield figure
