"""Regions whose edges are straight in longitude and latitude."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from planner.earth.ellipsoid import Ellipsoid
from planner.earth.lonlat import closed_over_pole, outlines_to_area, polygon_parts
from planner.support.arrays import Floats

_CORRIDOR_PIECE_M = 200e3
_CORRIDOR_STEP_M = 20e3


def area_km2(region: shapely.Geometry, earth: Ellipsoid) -> float:
    """Measured on an equal-area cylinder, where a region of any size has one inside."""
    radius_km, e = earth.equatorial_radius_km, np.sqrt(earth.flattening * (2 - earth.flattening))

    def equal_area_km(lon_lat_deg: Floats) -> Floats:
        lon_rad, sine = np.radians(lon_lat_deg[:, 0]), np.sin(np.radians(lon_lat_deg[:, 1]))
        height = (1 - e * e) * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e) / 2 if e else sine
        return radius_km * np.stack([lon_rad, height], axis=-1)

    return float(shapely.transform(shapely.segmentize(region, 0.1), equal_area_km).area)


def mended_polygon(rings: Sequence[Floats]) -> tuple[shapely.MultiPolygon, set[str]]:
    """A valid region within ±180° for an outline and its holes; and what had to be mended."""
    parts, mends = [], set[str]()
    for ring in rings:
        closed = np.vstack([ring, ring[:1]])
        if len(np.unique(closed, axis=0)) < 3:
            parts.append(shapely.MultiPolygon())
            continue
        steps_deg = np.diff(closed[:, 0])
        jumps = np.abs(steps_deg) > 180
        # An edge from −180° right across to 180° is the map's own edge, as in Antarctica.
        spans_map = (np.abs(np.abs(steps_deg[jumps]) - 360) < 1e-6).all() and shapely.polygons(closed).is_valid
        if jumps.any() and not spans_map:
            closed[1:, 0] -= 360 * np.cumsum(np.rint(steps_deg / 360))
            closed = closed_over_pole(closed)
            mends.add("crosses 180° and was split there")
        if not shapely.polygons(closed).is_valid:
            mends.add("touches or crosses itself and was repaired")
        parts.append(outlines_to_area([closed]))
    outline, *holes = parts or [shapely.MultiPolygon()]
    return united([outline.difference(shapely.union_all(holes)) if holes else outline]), mends


def united(regions: Sequence[shapely.Geometry]) -> shapely.MultiPolygon:
    return shapely.MultiPolygon(polygon_parts(shapely.union_all(regions)))


def corridor(line_lon_lat_deg: Floats, width_km: float, earth: Ellipsoid) -> shapely.MultiPolygon:
    """The ground within half a width of a line of geodesics."""
    geod, points = earth.geod(), [line_lon_lat_deg[:1]]
    for (lon_a, lat_a), (lon_b, lat_b) in pairwise(line_lon_lat_deg.tolist()):
        between = int(geod.inv(lon_a, lat_a, lon_b, lat_b)[2] // _CORRIDOR_STEP_M)
        points.append(np.array([*(geod.npts(lon_a, lat_a, lon_b, lat_b, between) if between else []), (lon_b, lat_b)]))
    lon_deg, lat_deg = np.vstack(points).T
    passed_m = np.cumsum([0, *geod.line_lengths(lon_deg, lat_deg)])
    cuts = [0, *(np.flatnonzero(np.diff(passed_m // _CORRIDOR_PIECE_M)) + 1), len(lon_deg) - 1]
    pieces = []
    # Each piece is short enough to be widened on the plane that touches its first point.
    for first, last in pairwise(cuts):
        piece = slice(first, last + 1)
        lons_deg, lats_deg = lon_deg[piece].tolist(), lat_deg[piece].tolist()
        count = len(lons_deg)
        azimuth_deg, _, distance_m = geod.inv(lons_deg[:1] * count, lats_deg[:1] * count, lons_deg, lats_deg)
        plane_m = np.array(distance_m) * np.exp(1j * np.radians(azimuth_deg))
        path = shapely.linestrings(np.append(plane_m, plane_m[-1]).view(np.float64).reshape(-1, 2))
        for polygon in polygon_parts(path.buffer(width_km * 500, quad_segs=16).segmentize(_CORRIDOR_STEP_M / 2)):
            rings = []
            for ring in shapely.get_rings(polygon):
                north_m, east_m = shapely.get_coordinates(ring).T
                origin = np.full((len(east_m), 2), [lon_deg[first], lat_deg[first]]).T
                found = geod.fwd(
                    origin[0], origin[1], np.degrees(np.arctan2(east_m, north_m)), np.hypot(east_m, north_m)
                )
                rings.append(np.stack(found[:2], axis=-1))
            pieces.append(mended_polygon(rings)[0])
    return united(pieces)
