"""From a record's geometry to its targets: points as they are, and areas from polygons, lines, boxes and circles."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely

from planner.earth.ellipsoid import ELLIPSOIDS, wrapped_lon_deg
from planner.earth.regions import (
    EITHER_WAY,
    box_region,
    circle,
    corridor,
    mended_polygon,
    rectangle_round,
    straight_steps,
    united,
)
from planner.formats.targets.options import DEFAULT_LINE_WIDTH_KM, TargetOptions
from planner.formats.targets.reproject import Reprojection
from planner.formats.targets.result import TargetImport
from planner.formats.targets.values import doubt_about_height
from planner.scenario.geometry import geojson_of
from planner.support.arrays import Floats
from planner.support.limits import VERTICES

GEODESIC_LINE = "GeodesicLineString"  # A track or a tessellated KML path. Any other line is straight on the map.
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 0, "MultiLineString": 1, "Polygon": 0, "MultiPolygon": 1}
_WGS84 = ELLIPSOIDS["wgs84"]
_FLATTEST = 1e-7  # An outline's area over the square of its length, below which it is a line drawn there and back.


class Box(NamedTuple):
    """In the file's own coordinates."""

    west: float
    south: float
    east: float
    north: float


@dataclass
class _Parts:
    points: list[Floats] = field(default_factory=list)
    lines: list[tuple[Floats, bool]] = field(default_factory=list)  # And whether each follows geodesics.
    polygons: list[list[Floats]] = field(default_factory=list)


def add_shapes(
    result: TargetImport,
    place: str,
    values: dict[str, Any],
    geometry: Any,
    reprojection: Reprojection,
    options: TargetOptions,
    *,
    z_is_depth: bool = False,
) -> None:
    """A target for each point, and one for all polygons and lines together. Raises `ValueError`."""
    sizes_km = {key: values.pop(key) for key in ("radius_km", "width_km", "box_height_km") if key in values}
    if isinstance(geometry, Box) and not reprojection.is_projected:
        _add_area(result, place, values, *box_region(*geometry, options.way_round))
        return
    if isinstance(geometry, Box):
        geometry = shapely.geometry.mapping(shapely.box(*geometry))
    if _is_plain_point(geometry) and reprojection.is_identity and not sizes_km:  # Most rows, so kept quick.
        lon_deg, lat_deg = geometry["coordinates"]
        result.add(place, values | {"lat_deg": lat_deg, "lon_deg": wrapped_lon_deg(lon_deg)})
        return
    parts = _parts(geometry)

    def path(positions: Floats, *, closed: bool = False) -> Floats:
        lon_lat_deg, remarks = reprojection.path(positions, closed=closed)
        for remark in remarks:
            result.remark(place, remark)
        return lon_lat_deg

    if parts.polygons or parts.lines:
        polygons = [[path(ring, closed=True) for ring in rings] for rings in parts.polygons]
        lines = [(path(line), is_geodesic) for line, is_geodesic in parts.lines]
        width_km = sizes_km.get("width_km") or 2 * sizes_km.get("radius_km", 0) or options.line_width_km
        _add_area(result, place, values, *_region(polygons, lines, width_km, options))
    for point in parts.points:
        lon_deg, lat_deg = path(point)[0].tolist()
        own: dict[str, Any] = (
            _height_of_z(result, place, point[0, 2] * reprojection.metres_per_z_unit, values, z_is_depth) | values
        )
        if sizes_km.get("radius_km"):
            _add_area(result, place, own, circle(lon_deg, lat_deg, sizes_km["radius_km"], _WGS84), set())
        elif sizes_km.get("width_km") and sizes_km.get("box_height_km"):
            box = rectangle_round(lon_deg, lat_deg, sizes_km["width_km"], sizes_km["box_height_km"], _WGS84)
            result.remark(place, "the width and height were read as the sides of a box round the point")
            _add_area(result, place, own, box, set())
        else:
            result.add(place, own | {"lat_deg": lat_deg, "lon_deg": wrapped_lon_deg(lon_deg)})


def _is_plain_point(geometry: Any) -> bool:
    position = geometry.get("coordinates") if isinstance(geometry, dict) and geometry.get("type") == "Point" else None
    return isinstance(position, tuple) and len(position) == 2 and abs(position[0]) <= 360 and abs(position[1]) <= 90


def _height_of_z(
    result: TargetImport, place: str, z_m: float, values: dict[str, Any], is_depth: bool
) -> dict[str, float]:
    if "height_m" in values or not abs(z_m) > 0:
        return {}
    doubt = "the third coordinate seems to be a depth, and was not used" if is_depth else doubt_about_height(z_m)
    result.remark(place, doubt or "the third coordinate was read as the height")
    result.given_keys.add("height_m")
    return {} if doubt else {"height_m": float(z_m)}


def _add_area(
    result: TargetImport, place: str, values: dict[str, Any], region: shapely.MultiPolygon, mends: set[str]
) -> None:
    if region.is_empty:
        raise ValueError("its outline encloses no area")
    of_points = "repeats", "min_gap_s"
    if values.get("repeats", 1) > 1:
        values = result.set_aside(place, values, of_points, "an area is collected once, so its repeats")
    values = {key: value for key, value in values.items() if key not in of_points}
    result.add(place, values | {"geometry": geojson_of(region)})
    for mend in sorted(mends):
        if EITHER_WAY in mend:
            result.open_choices.add("way_round")
            mend += "; --way-round takes the other"
        if "closed path" in mend:
            result.open_choices.add("fill_closed_paths")
        result.notes.append(f"{place} ({values['name']}) {mend}")


def _region(
    polygons: list[list[Floats]], lines: list[tuple[Floats, bool]], width_km: float | None, options: TargetOptions
) -> tuple[shapely.MultiPolygon, set[str]]:
    regions, mends, paths = [], set[str](), []
    for line, is_geodesic in lines:
        is_closed = len(line) > 3 and (line[0] == line[-1]).all() and _encloses_ground(line)
        if is_closed and options.fill_closed_paths:
            polygons = [*polygons, [line]]
            mends.add("is a closed path, and was filled")
        else:
            paths.append((line, is_geodesic))
            mends |= (
                {"is a closed path, of which only the edge was taken; --fill-closed-paths fills it"}
                if is_closed
                else set()
            )
    if polygons and not any(_encloses_ground(rings[0]) for rings in polygons):
        paths += [(rings[0], False) for rings in polygons if len(np.unique(rings[0], axis=0)) > 1]
        mends.add("is a polygon with no inside, and was read as a line")
        polygons = []
    for rings in polygons:
        region, own_mends = mended_polygon(rings, options.way_round)
        regions.append(region)
        mends |= own_mends
    if paths and width_km is None:
        mends.add(f"is a line with no width, and was given {DEFAULT_LINE_WIDTH_KM:g} km")
    width_km = DEFAULT_LINE_WIDTH_KM if width_km is None else width_km
    if paths and not 0 < width_km <= 2000:
        raise ValueError(f"a line's width must be above 0 and at most 2,000 km, not {width_km:g}")
    for line, is_geodesic in paths:
        if not is_geodesic:
            line, own_mends = straight_steps(line, options.way_round)
            mends |= own_mends
        regions.append(corridor(line, width_km, _WGS84))
    return united(regions), mends


def _encloses_ground(ring: Floats) -> bool:
    if len(np.unique(ring, axis=0)) < 3:
        return False
    outline = shapely.Polygon(ring)
    # Round a pole, a ring is flat on the map and still has an inside.
    return bool(np.ptp(ring[:, 0]) > 180 or shapely.make_valid(outline).area > _FLATTEST * outline.length**2)


def _parts(geometry: Any) -> _Parts:
    if isinstance(geometry, ValueError):
        raise geometry
    parts, vertices = _Parts(), 0
    try:
        for kind, coordinates in _simple_geometries(geometry):
            vertices += sum(map(len, coordinates)) if kind == "Polygon" else len(coordinates) * (kind != "Point")
            VERTICES.require(vertices, "its outline has")
            if kind == "Point":
                parts.points.append(_positions([coordinates]))
            elif kind == "Polygon":
                parts.polygons.append([_positions(ring) for ring in coordinates])
            else:
                parts.lines.append((_positions(coordinates), kind == GEODESIC_LINE))
    except (TypeError, KeyError, IndexError, OverflowError, RecursionError):
        raise ValueError("its coordinates are not laid out as its type requires") from None
    if not (parts.points or parts.lines or parts.polygons):
        raise ValueError("it has no geometry")
    return parts


def _simple_geometries(geometry: Any) -> Iterator[tuple[str, Any]]:
    if not geometry:
        return
    if (kind := geometry["type"]) == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _simple_geometries(member)
    elif kind not in _DEPTHS and kind != GEODESIC_LINE:
        raise ValueError(f"geometry of type {kind!r} is not read")
    else:
        for coordinates in geometry["coordinates"] if _DEPTHS.get(kind) else [geometry["coordinates"]]:
            if len(coordinates):
                yield kind.removeprefix("Multi"), coordinates


def _positions(positions: Any) -> Floats:
    """Rows of x, y and z; z is NaN where there is none."""
    if any(isinstance(position, str) for position in positions):
        raise TypeError
    rows = np.array([(p[0], p[1], p[2] if len(p) > 2 else None) for p in positions], dtype=np.float64)
    if rows.ndim != 2:
        raise TypeError
    return rows
