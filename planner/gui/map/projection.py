"""From longitude and latitude to the map's plane, and back. A unit of the plane is about a degree."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from planner.earth.ellipsoid import lat_lon_deg, normal_at
from planner.earth.shapes import Shapes
from planner.support.arrays import Floats

Box = tuple[float, float, float, float]  # West, south, east and north.
_RADIUS = 180 / np.pi
_LONGEST_STEP_DEG = 2.0


class Projection:
    """Points that are off the map, or behind the globe, are NaN."""

    bounds: Box
    is_cylindrical = False

    def points(self, lon_lat_deg: Floats) -> Floats:
        raise NotImplementedError

    def inverse(self, points: Floats) -> Floats:
        raise NotImplementedError

    def rings(self, rings: Shapes) -> Shapes:
        """With the same winding round every point that is on the map."""
        raise NotImplementedError

    def lines(self, lines: Shapes) -> Shapes:
        lines = lines if self.is_cylindrical else lines.densified(_LONGEST_STEP_DEG)
        projected = Shapes(self.points(lines.points), lines.starts)
        shown = ~np.isnan(projected.points[:, 0])
        return projected if shown.all() else projected.steps_where(shown[:-1] & shown[1:])

    def lon_lat_deg(self, x: float, y: float) -> tuple[float, float] | None:
        lon_deg, lat_deg = self.inverse(np.array([[x, y]]))[0].tolist()
        return None if np.isnan(lon_deg) else (lon_deg, lat_deg)


@dataclass(frozen=True)
class Flat(Projection):
    """One of cartopy's projections, cut to a range of latitude."""

    cartopy_name: str
    bounds: Box
    south_deg: float = -90
    north_deg: float = 90
    is_cylindrical: bool = False

    def points(self, lon_lat_deg: Floats) -> Floats:
        if self.cartopy_name == "PlateCarree" or not len(lon_lat_deg):
            return lon_lat_deg  # Cartopy would return the same numbers.
        crs, metres_per_unit = _crs(self.cartopy_name)
        points = crs.transform_points(crs.as_geodetic(), *lon_lat_deg.T)[:, :2] / metres_per_unit
        return np.where(self._holds(lon_lat_deg)[:, None], points, np.nan)

    def inverse(self, points: Floats) -> Floats:
        found = points
        if self.cartopy_name != "PlateCarree":
            crs, metres_per_unit = _crs(self.cartopy_name)
            found = crs.as_geodetic().transform_points(crs, *(points * metres_per_unit).T)[:, :2]
        inside = self._holds(found) & (np.abs(points[:, 0]) <= self.bounds[2])
        return np.where(inside[:, None], found, np.nan)

    def rings(self, rings: Shapes) -> Shapes:
        if self.north_deg - self.south_deg < 180:
            rings = rings.flattened(1, self.south_deg, self.north_deg)
        rings = rings if self.is_cylindrical else rings.densified(_LONGEST_STEP_DEG)
        return Shapes(self.points(rings.points.clip([-180, self.south_deg], [180, self.north_deg])), rings.starts)

    def _holds(self, lon_lat_deg: Floats) -> Any:
        return (lon_lat_deg[:, 1] >= self.south_deg) & (lon_lat_deg[:, 1] <= self.north_deg)


@cache
def _crs(name: str) -> tuple[Any, float]:
    import cartopy.crs  # Slow to import, and the first map does not need it.

    radius_m = 6371e3
    sphere = cartopy.crs.Globe(ellipse=None, semimajor_axis=radius_m, semiminor_axis=radius_m)
    return getattr(cartopy.crs, name)(globe=sphere), radius_m / _RADIUS


@dataclass(frozen=True)
class Globe(Projection):
    """Orthographic. Worked out here, since cartopy takes longer than a frame to set up each new centre."""

    lon_deg: float = 15.0
    lat_deg: float = 25.0
    bounds: Box = (-_RADIUS * 1.02, -_RADIUS * 1.02, _RADIUS * 1.02, _RADIUS * 1.02)

    @property
    def _axes(self) -> Floats:
        """Rows: east, north and up at the centre."""
        lat_deg, lon_deg = self.lat_deg, self.lon_deg
        return normal_at(np.array([0, lat_deg + 90, lat_deg]), np.array([lon_deg + 90, lon_deg, lon_deg]))

    def _turned(self, lon_lat_deg: Floats) -> Floats:
        return np.einsum("nk,ak->na", normal_at(lon_lat_deg[:, 1], lon_lat_deg[:, 0]), self._axes)

    def points(self, lon_lat_deg: Floats) -> Floats:
        turned = self._turned(lon_lat_deg)
        return np.where(turned[:, 2:] >= 0, _RADIUS * turned[:, :2], np.nan)

    def inverse(self, points: Floats) -> Floats:
        depth_squared = 1 - (points**2).sum(axis=1) / _RADIUS**2
        turned = np.column_stack([points / _RADIUS, np.sqrt(np.where(depth_squared >= 0, depth_squared, np.nan))])
        return np.stack(lat_lon_deg(turned @ self._axes)[::-1], axis=-1)

    def rings(self, rings: Shapes) -> Shapes:
        """What is behind the globe is pressed onto its rim."""
        rings = rings.densified(_LONGEST_STEP_DEG)
        if not len(rings):
            return rings
        turned = self._turned(rings.points)
        flat = turned[:, 0] + 1j * turned[:, 1]
        # As radius and unwrapped angle, so that a step along the rim follows the rim.
        polar = Shapes(
            np.column_stack([np.where(turned[:, 2] < 0, 1, np.abs(flat)), np.unwrap(np.angle(flat))]), rings.starts
        )
        on_rim = np.minimum(polar.points[:-1, 0], polar.points[1:, 0]) > 0.99
        polar = polar.densified(0.03, on_rim)
        pressed = Shapes(_on_disc(*polar.points.T), polar.starts)
        # A ring round the far side's centre comes out one turn short everywhere; rims make that up.
        probes = np.array([[7.31, 3.17], [-11.9, 5.3], [2.9, -13.7]])
        short = int(
            np.median(
                [
                    rings.winding(*place) - pressed.winding(*probe)
                    for place, probe in zip(self.inverse(probes), probes, strict=True)
                ]
            )
        )
        rim = _on_disc(np.ones(181), np.linspace(0, 2 * np.pi, 181) * np.sign(short))
        return Shapes.joined([pressed, Shapes.of([rim] * abs(short))])


def _on_disc(radius: Floats, angle_rad: Floats) -> Floats:
    return _RADIUS * np.column_stack([radius * np.cos(angle_rad), radius * np.sin(angle_rad)])


_POLAR_BOUNDS = -2 * _RADIUS, -2 * _RADIUS, 2 * _RADIUS, 2 * _RADIUS
PROJECTIONS: dict[str, Projection] = {
    "Plate carrée": Flat("PlateCarree", (-180, -90, 180, 90), is_cylindrical=True),
    "Robinson": Flat("Robinson", (-152.8, -77.5, 152.8, 77.5)),
    "Mercator": Flat("Mercator", (-180, -152.4, 180, 152.4), -82, 82, is_cylindrical=True),
    "North polar": Flat("NorthPolarStereo", _POLAR_BOUNDS, south_deg=0),
    "South polar": Flat("SouthPolarStereo", _POLAR_BOUNDS, north_deg=0),
    "Globe": Globe(),
}
