"""Turning the features of any GIS format into targets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS, wrapped_lon_deg
from planner.earth.regions import corridor, mended_polygon, united
from planner.formats.targets.attributes import attribute_values, line_width_km
from planner.formats.targets.columns import candidates
from planner.formats.targets.options import DEFAULT_LINE_WIDTH_KM, TargetOptions
from planner.formats.targets.reproject import Reprojection
from planner.formats.targets.result import TargetImport
from planner.scenario.geometry import geojson_of
from planner.support.arrays import Floats
from planner.support.limits import VERTICES
from planner.support.task import Task

_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 0, "MultiLineString": 1, "Polygon": 0, "MultiPolygon": 1}


class Feature(NamedTuple):
    place: str
    geometry: Any  # As in GeoJSON; or a ValueError that says why there is none.
    properties: dict[str, Any]


class Layer(NamedTuple):
    name: str
    features: Iterable[Feature]
    crs: str | None = "EPSG:4326"  # None if the file does not say.


@dataclass
class Parts:
    points: list[Floats] = field(default_factory=list)
    lines: list[Floats] = field(default_factory=list)
    polygons: list[list[Floats]] = field(default_factory=list)


def read_layers(layers: Iterable[Layer], options: TargetOptions, result: TargetImport, task: Task) -> None:
    for layer in layers:
        if not (layer.crs or options.crs):
            result.notes.append(f"{layer.name} names no coordinate system, and was read as longitude and latitude")
        reprojection = Reprojection(layer.crs or options.crs or "EPSG:4326")
        for feature in layer.features:
            task.report("Reading targets")
            try:
                cells = {
                    str(key): value for key, value in feature.properties.items() if isinstance(value, str | int | float)
                }
                values = {"name": layer.name} | _attributes(cells, feature.place, result)
                width_km = line_width_km(cells) or options.line_width_km
                add_geometry(result, feature.place, values, feature.geometry, reprojection, width_km)
            except ValueError as fault:
                result.skip(feature.place, fault)


def _attributes(cells: dict[str, Any], place: str, result: TargetImport) -> dict[str, Any]:
    """A property that only sounds like a height or a priority must not cost the feature."""
    values: dict[str, Any] = {}
    for role, key in _roles(tuple(cells)).items():
        try:
            values |= attribute_values(cells, {role: key})
        except ValueError as fault:
            result.notes.append(f"{place}: {key} was not used ({fault})")
    return values


@lru_cache(maxsize=64)
def _roles(keys: tuple[str, ...]) -> dict[str, str]:
    return {role: keys[columns[0]] for role, columns in candidates(keys).items()}


def add_geometry(
    result: TargetImport,
    place: str,
    values: dict[str, Any],
    geometry: Any,
    reprojection: Reprojection,
    width_km: float | None,
) -> None:
    """A target for each point, and one for all polygons and lines together. Raises `ValueError`."""
    parts, regions, mends = _parts(geometry), [], set[str]()
    for rings in parts.polygons:
        region, own_mends = mended_polygon([reprojection.path(ring, closed=True) for ring in rings])
        regions.append(region)
        mends |= own_mends
    if parts.lines and width_km is None:
        mends.add(f"is a line with no width, and was given {DEFAULT_LINE_WIDTH_KM:g} km")
    width_km = DEFAULT_LINE_WIDTH_KM if width_km is None else width_km
    if parts.lines and not 0 < width_km <= 2000:
        raise ValueError(f"a line's width must be above 0 and at most 2,000 km, not {width_km:g}")
    regions += [corridor(reprojection.path(line), width_km, ELLIPSOIDS["wgs84"]) for line in parts.lines]
    points = [(reprojection.path(point)[0], point[0, 2:3]) for point in parts.points]
    if regions:
        if (region := united(regions)).is_empty:
            raise ValueError("its outline encloses no area")
        result.add(place, values | {"geometry": geojson_of(region)})
        result.notes += [f"{place} ({values['name']}) {mend}" for mend in sorted(mends)]
    for (lon_deg, lat_deg), height_m in points:
        own = {"lat_deg": float(lat_deg), "lon_deg": wrapped_lon_deg(float(lon_deg))}
        result.add(place, {"height_m": float(np.nansum(height_m))} | values | own)


def _parts(geometry: Any) -> Parts:
    if isinstance(geometry, ValueError):
        raise geometry
    parts, vertices = Parts(), 0
    try:
        for kind, coordinates in _simple_geometries(geometry):
            vertices += sum(map(len, coordinates)) if kind == "Polygon" else len(coordinates) * (kind != "Point")
            VERTICES.require(vertices, "its outline has")
            if kind == "Point":
                parts.points.append(_positions([coordinates]))
            elif kind == "LineString":
                parts.lines.append(_positions(coordinates))
            else:
                parts.polygons.append([_positions(ring) for ring in coordinates])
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
    elif kind not in _DEPTHS:
        raise ValueError(f"geometry of type {kind!r} is not read")
    else:
        for coordinates in geometry["coordinates"] if _DEPTHS[kind] else [geometry["coordinates"]]:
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
