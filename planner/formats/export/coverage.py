"""A coverage as tables and as polygons."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np
import shapely

from planner.coverage.study import Coverage, warnings_of
from planner.earth.regions import area_km2, united
from planner.formats.export.product import MapFeature, MapLayer, Product
from planner.formats.export.table import BLOCK_ROWS, Column, Numbers, Table, Times
from planner.formats.merit_map import MISSED_RGB, percent_by_hours
from planner.support.task import Task

_COLOURS = {"covered": "#21918c", "missed": "#{:02x}{:02x}{:02x}".format(*MISSED_RGB)}
# Closes the cracks where one triangle's corner lies on another's edge.
_CRACK_DEG = 1e-9
_TRIANGLES_A_UNION = 2000


def coverage_product(coverage: Coverage) -> Product:
    hours, (outer, best, inner) = percent_by_hours(coverage)
    curve = {"time_utc_s": coverage.scenario.span_utc_s[0] + 3600 * hours, "covered_percent": best}
    tables = {
        "Grid": _grid_table(coverage),
        "Covered": Table.of_values(curve | {"inner_percent": inner, "outer_percent": outer}),
    }
    parts = cache(partial(_parts, coverage))

    def features(name: str, task: Task) -> Iterator[MapFeature]:
        if not (region := parts(task)[name]).is_empty:
            size_km2 = round(area_km2(region, coverage.swept.cells.earth), 6)
            yield MapFeature(region, {"name": f"{coverage.region.name}: {name}", "area_km2": size_km2}, _COLOURS[name])

    layers = [MapLayer(name, partial(features, name)) for name in _COLOURS]
    remarks = [("Coverage", warning) for warning in warnings_of([coverage])]
    return Product(tables, coverage.scenario, layers, remarks=remarks, coverage=coverage)


def _grid_table(coverage: Coverage) -> Table:
    """A row for each cell in the region."""
    grid, cells = coverage.grid, np.flatnonzero(~np.isnan(coverage.merits["looks"]))

    def blocks(task: Task) -> Iterator[Sequence[Column]]:
        for first in range(0, len(cells), BLOCK_ROWS):
            task.report("Writing", first / len(cells))
            at = np.divmod(cells[first : first + BLOCK_ROWS], grid.columns)
            yield [
                Numbers(grid.lat_deg[at[0]], 6),
                Numbers(grid.lon_deg[at[1]], 6),
                *(
                    Times(values[at]) if key.endswith("_utc_s") else Numbers(values[at], 0 if key == "looks" else 3)
                    for key, values in coverage.merits.items()
                ),
            ]

    return Table(["lat_deg", "lon_deg", *(key.removesuffix("_utc_s") for key in coverage.merits)], blocks, len(cells))


def _parts(coverage: Coverage, task: Task) -> dict[str, shapely.MultiPolygon]:
    """Each triangle goes by its sample point, so the borders are as ragged as the triangles are large."""
    region, missed = coverage.region.geometry.region, coverage.swept.cells[coverage.swept.is_missed]
    lon_deg, lat_deg = missed.centres_deg.T
    tile_deg = max(np.ptp(np.reshape(region.bounds, (2, 2)), axis=0)) / 16
    corners_deg, pieces = missed.corners_deg[np.lexsort((lat_deg, lon_deg // tile_deg))], []
    for first in range(0, len(missed), _TRIANGLES_A_UNION):
        task.report("Outlining the gaps", first / len(missed))
        piece = shapely.union_all(shapely.polygons(corners_deg[first : first + _TRIANGLES_A_UNION]))
        pieces.append(piece.buffer(_CRACK_DEG, join_style="mitre"))
    gaps = shapely.union_all(pieces) if pieces else shapely.MultiPolygon()
    task.check()
    return {"covered": united([region.difference(gaps)]), "missed": united([region.intersection(gaps)])}
