"""From longitude and latitude to the map's plane, and back."""

from functools import cached_property
from typing import Any

import numpy as np

from planner.earth.shapes import Shapes
from planner.support.arrays import Floats


class Projection:
    """Plate carrée, in degrees."""

    bounds = -180.0, -90.0, 180.0, 90.0

    @cached_property
    def _crs(self) -> Any:
        # Imported at first use, which is off the GUI thread.
        import cartopy.crs

        return cartopy.crs.PlateCarree()

    def points(self, lon_lat_deg: Floats) -> Floats:
        if not len(lon_lat_deg):
            return lon_lat_deg
        return np.ascontiguousarray(self._crs.transform_points(self._crs.as_geodetic(), *lon_lat_deg.T)[:, :2])

    def shapes(self, shapes: Shapes) -> Shapes:
        return Shapes(self.points(shapes.points), shapes.starts)

    def lon_lat_deg(self, x: float, y: float) -> tuple[float, float] | None:
        """None off the map."""
        west, south, east, north = self.bounds
        if not (west <= x <= east and south <= y <= north):
            return None
        return self._crs.as_geodetic().transform_point(x, y, self._crs)
