"""What a printed map shows of the Earth, and how that is laid flat."""

import math
from typing import NamedTuple

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS, normal_at, wrapped_lon_deg
from planner.earth.shapes import Shapes
from planner.support.arrays import Flags, Floats, norm

_RADIUS_KM = ELLIPSOIDS["sphere"].equatorial_radius_km
DEGREE_KM = math.radians(_RADIUS_KM)
_MOST_LOCAL_KM = 6000  # From the centre to a corner.
_ROOM = 1.25


class View(NamedTuple):
    """Its plane is in km from its centre.

    A local view is azimuthal equidistant, which holds at 180° and at the poles. A wider one is plate carrée.
    """

    lon_deg: float
    lat_deg: float
    half_width_km: float
    half_height_km: float
    is_local: bool = True

    @staticmethod
    def round(lon_lat_deg: Floats, aspect: float, least_half_height_km: float) -> "View":
        """With room to spare round those places. `aspect` is the width over the height."""
        if not len(lon_lat_deg):
            return View(0, 0, 180 * DEGREE_KM, 90 * DEGREE_KM, is_local=False)
        x, y, z = normal_at(lon_lat_deg[:, 1], lon_lat_deg[:, 0]).sum(axis=0)
        view = View(math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y))), 0, 0)
        for _ in range(2):  # The mean leans to where the places are dense.
            points_km = view.projected(lon_lat_deg)
            view = view._centred_on((points_km.min(axis=0) + points_km.max(axis=0)) / 2)
        reach_km = _ROOM * np.abs(view.projected(lon_lat_deg)).max(axis=0)
        half_km = max(reach_km[0] / aspect, reach_km[1], least_half_height_km)
        if half_km * math.hypot(aspect, 1) > _MOST_LOCAL_KM:
            return _wide_view(lon_lat_deg, aspect)
        return view._replace(half_width_km=aspect * half_km, half_height_km=half_km)

    def _axes(self) -> Floats:
        """East, north and up at the centre."""
        up = normal_at(np.array(self.lat_deg), np.array(self.lon_deg))
        east = np.array([-math.sin(math.radians(self.lon_deg)), math.cos(math.radians(self.lon_deg)), 0])
        return np.array([east, np.cross(up, east), up])

    def _centred_on(self, point_km: Floats) -> "View":
        angle_rad = float(norm(np.append(point_km, 0))) / _RADIUS_KM
        level = point_km / _RADIUS_KM * np.sinc(angle_rad / math.pi)
        x, y, z = np.append(level, math.cos(angle_rad)) @ self._axes()
        lon_deg, lat_deg = math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
        return self._replace(lon_deg=lon_deg, lat_deg=lat_deg)

    def projected(self, lon_lat_deg: Floats) -> Floats:
        if not self.is_local:
            lon_deg, lat_deg = (lon_lat_deg - [self.lon_deg, self.lat_deg]).T
            return DEGREE_KM * np.column_stack([lon_deg - 360 * np.round(lon_deg / 360), lat_deg])
        east, north, up = self._axes() @ normal_at(lon_lat_deg[:, 1], lon_lat_deg[:, 0]).T
        level = np.hypot(east, north)
        return np.column_stack([east, north]) * (_RADIUS_KM * np.arctan2(level, up) / np.maximum(level, 1e-15))[:, None]

    def holds(self, lon_lat_deg: Floats) -> Flags:
        x_km, y_km = np.abs(self.projected(lon_lat_deg)).T
        return (x_km <= self.half_width_km) & (y_km <= self.half_height_km)

    @property
    def bounds_deg(self) -> tuple[float, float, float, float]:
        """West, south, east and north of a box that holds it all. It may run past 180°."""
        across_deg, along_deg = self.half_width_km / DEGREE_KM, self.half_height_km / DEGREE_KM
        if self.is_local:
            along_deg = 1.05 * math.hypot(across_deg, along_deg)
            sine = math.sin(math.radians(along_deg)) / max(math.cos(math.radians(self.lat_deg)), 1e-9)
            across_deg = math.degrees(math.asin(sine)) if sine < 1 else 180
        south, north = max(self.lat_deg - along_deg, -90), min(self.lat_deg + along_deg, 90)
        return self.lon_deg - across_deg, south, self.lon_deg + across_deg, north

    def laid_flat(self, shapes: Shapes) -> Shapes:
        """Rings or lines within ±180°. What is outside the view is moved to just outside it."""
        west, south, east, north = self.bounds_deg
        laps, turns_deg = [], [-360, 0, 360]
        if self.is_local and east - west > 359:  # Round a pole no meridian is an edge.
            west, east, turns_deg = -180, 180, [0]
        for turn_deg in turns_deg if len(shapes) else ():
            if len(near := shapes.parts_where(shapes.overlap(west - turn_deg, south, east - turn_deg, north))):
                moved = Shapes(np.add(near.points, (turn_deg, 0)), near.starts)
                laps.append(_thinned(moved.flattened(0, west, east).flattened(1, south, north)))
        cut = Shapes.joined(laps)
        if not self.is_local or not laps:
            return Shapes(DEGREE_KM * (cut.points - [self.lon_deg, self.lat_deg]), cut.starts)
        cut = cut.densified(min((east - west) / 40, 2))
        return Shapes(self.projected(cut.points), cut.starts)


def _thinned(shapes: Shapes) -> Shapes:
    """Without the points within a run along one meridian or parallel, of which cutting leaves many."""
    shapes = shapes.points_where(np.append(True, np.diff(shapes.points, axis=0).any(axis=1)))
    is_level = np.diff(shapes.points, axis=0) == 0
    is_within = np.pad((is_level[:-1] & is_level[1:]).any(axis=1), 1)[: len(shapes.points)]
    return shapes.points_where(~is_within)


def _wide_view(lon_lat_deg: Floats, aspect: float) -> View:
    """It leaves out the widest gap in longitude, wherever that is. It may be flatter than `aspect`."""
    lons_deg, lats_deg = np.sort(lon_lat_deg[:, 0] % 360), lon_lat_deg[:, 1]
    gaps_deg = np.diff(lons_deg, append=lons_deg[0] + 360)
    half_width_deg = max(_ROOM * (360 - gaps_deg.max()), _ROOM * aspect * np.ptp(lats_deg)) / 2
    middle_deg = float(wrapped_lon_deg(lons_deg[gaps_deg.argmax()] + gaps_deg.max() / 2 + 180))
    if half_width_deg >= 170:
        middle_deg, half_width_deg = 0, 180
    half_height_deg = min(half_width_deg / min(aspect, 2), 90)
    lat_deg = float(np.clip((lats_deg.min() + lats_deg.max()) / 2, half_height_deg - 90, 90 - half_height_deg))
    return View(middle_deg, lat_deg, half_width_deg * DEGREE_KM, half_height_deg * DEGREE_KM, is_local=False)
