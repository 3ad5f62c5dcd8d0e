"""From paths of great circles on the globe to lines and polygons in longitude and latitude.

Points come as unit normals, which know no date line and no pole. Both are dealt with here.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from planner.earth.ellipsoid import lat_lon_deg
from planner.support.arrays import Floats, Ints, dot, unit

_POLYGON_TYPE = 3
_MAX_HALVINGS = 16


def path_to_lines(path: Floats, tolerance_rad: float) -> list[Floats]:
    """Rows of longitude and latitude in degrees; a new line starts at each crossing of 180°."""
    (points,) = _unwrapped([path], tolerance_rad)
    laps = np.floor((points[:, 0] + 180) / 360)
    before = np.flatnonzero(np.diff(laps))
    a, b = points[before], points[before + 1]
    seam_deg = np.maximum(laps[before], laps[before + 1]) * 360 - 180
    crossings = a + (b - a) * ((seam_deg - a[:, 0]) / (b[:, 0] - a[:, 0]))[:, None]
    return [
        np.vstack([crossings[max(k - 1, 0) : k], points[first:stop], crossings[k : k + 1]]) - [360 * laps[first], 0]
        for k, (first, stop) in enumerate(pairwise([0, *(before + 1), len(points)]))
    ]


def rings_to_outlines(rings: Sequence[Floats], tolerance_rad: float) -> list[Floats]:
    """Closed rows of longitude and latitude for rings that each fit in a hemisphere.

    An outline may cross itself and run past ±180°. One round a pole is closed along the map's edge.
    """
    closed = _unwrapped([np.concatenate([ring, ring[:1]]) for ring in rings], tolerance_rad) if rings else []
    return [closed_over_pole(points) for points in closed]


def outlines_to_area(outlines: Sequence[Floats]) -> shapely.MultiPolygon:
    """All that any outline winds round, as valid polygons cut at 180°."""
    polygons = [shapely.polygons(outline) for outline in outlines]
    valid = polygon_parts(shapely.make_valid(polygons, method="structure", keep_collapsed=False)) if polygons else []
    pieces = polygon_parts([piece for polygon in valid for piece in _cut_at_seam(polygon)])
    if len(pieces) > 1:
        # Moving a piece by 360° rounds its points, which can make it touch itself.
        pieces = polygon_parts(shapely.union_all(shapely.make_valid(pieces, method="structure", keep_collapsed=False)))
    return shapely.MultiPolygon(pieces)


def polygon_parts(geometries: object) -> list[shapely.Polygon]:
    """The polygons in any geometries, without the lines and points that cutting leaves."""
    parts = shapely.get_parts(shapely.get_parts(np.array(geometries, dtype=object).ravel()))
    return parts[(shapely.get_type_id(parts) == _POLYGON_TYPE) & ~shapely.is_empty(parts)].tolist()


def _cut_at_seam(polygon: shapely.Polygon) -> list[shapely.Geometry]:
    west_deg, _, east_deg, _ = polygon.bounds
    if west_deg >= -180 and east_deg <= 180:
        return [polygon]
    return [
        shapely.transform(
            polygon.intersection(shapely.box(360 * lap - 180, -91, 360 * lap + 180, 91)),
            lambda points, lap=lap: points - [360 * lap, 0],
        )
        for lap in range(math.floor((west_deg + 180) / 360), math.ceil((east_deg + 180) / 360))
    ]


def closed_over_pole(points: Floats) -> Floats:
    """Close an unwrapped ring; along the map's edge if it ends a lap from where it began."""
    laps = round((points[-1, 0] - points[0, 0]) / 360)
    if laps == 0:
        points[-1] = points[0]
        return points
    # Start nearest the pole, so that the meridians that close the ring cross nothing.
    pole_deg = math.copysign(90, points[:, 1].max() + points[:, 1].min())
    nearest = int(np.argmax(points[:-1, 1] * pole_deg))
    points = np.vstack([points[nearest:-1], points[: nearest + 1] + np.array([360 * laps, 0])])
    return np.vstack([points, [points[-1, 0], pole_deg], [points[0, 0], pole_deg], points[0]])


def _unwrapped(paths: Sequence[Floats], tolerance_rad: float) -> list[Floats]:
    """Longitudes that run on past ±180°, at points so close that straight lines follow the path."""
    points = np.concatenate(paths)
    owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    for _ in range(_MAX_HALVINGS):
        coarse = _bending_steps(points, owner, tolerance_rad)
        if not len(coarse):
            break
        points = np.insert(points, coarse + 1, unit(points[coarse] + points[coarse + 1]), axis=0)
        owner = np.insert(owner, coarse + 1, owner[coarse])
    lat_deg, lon_deg = lat_lon_deg(points)
    laps = np.cumsum(np.rint(-np.diff(lon_deg, prepend=lon_deg[0]) / 360))
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    lon_deg += 360 * (laps - laps[starts][owner])
    return np.split(np.stack([lon_deg, lat_deg], axis=-1), starts[1:])


def _bending_steps(points: Floats, owner: Ints, tolerance_rad: float) -> Ints:
    """A line straight in longitude and latitude strays from its great circle by under L² tan φ / 7."""
    chords = np.diff(points, axis=0)
    sine = np.maximum(np.abs(points[:-1, 2]), np.abs(points[1:, 2]))
    cosine = np.sqrt(np.maximum(1 - sine * sine, 0))
    length_squared = dot(chords, chords)
    bends = (length_squared * sine > 7 * tolerance_rad * cosine) & (length_squared > tolerance_rad**2)
    return np.flatnonzero(bends & (owner[:-1] == owner[1:]))
