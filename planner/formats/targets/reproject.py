"""From a file's coordinate system to longitude and latitude on WGS 84."""

import re

import numpy as np
import shapely

from planner.support.arrays import Floats
from planner.support.errors import InputError
from planner.support.limits import VERTICES

# A straight edge in a projection is a curve in longitude and latitude.
_LONGEST_EDGE_M = 5e3


class Reprojection:
    def __init__(self, crs: str) -> None:
        """`crs` is WKT or a code such as EPSG:32636. Not a PROJ string, which can name files to open."""
        self._transformer, self._longest_edge = None, None
        code = re.fullmatch(
            r"(?:urn:ogc:def:crs:|https?://[\w./]+/crs/)?(EPSG|ESRI|OGC)[:/][\d.]*[:/]?\b(\w+)", crs, re.I
        )
        if crs.upper().endswith(("CRS84", "EPSG:4326", "EPSG::4326")):
            return
        import pyproj  # Slow to import, and most files do not need it.

        try:
            crs = re.sub(r",\s*(EXTENSION|REMARK)\[[^\]]*\]", "", crs)
            if re.search(r"PARAMETERFILE|\+?proj=|GEOIDMODEL", crs, re.IGNORECASE):
                raise InputError("the coordinate system refers to other files, which are not opened")
            source = pyproj.CRS.from_authority(code[1].upper(), code[2]) if code else pyproj.CRS.from_wkt(crs)
            self._transformer = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(f"the coordinate system {crs[:60]!r} is not known; give one like EPSG:32636") from None
        if source.is_projected:
            self._longest_edge = _LONGEST_EDGE_M / source.axis_info[0].unit_conversion_factor

    def path(self, positions: Floats, *, closed: bool = False) -> Floats:
        """Rows of longitude and latitude. Raises `ValueError` if any is not a place on the Earth."""
        points = positions[:, :2]
        if not (np.abs(points) < 1e9).all():
            raise ValueError("a coordinate is missing or is not a number")
        if self._longest_edge and len(np.unique(points, axis=0)) > 1:
            line = shapely.linestrings(np.vstack([points, points[:1]]) if closed else points)
            VERTICES.require(line.length / self._longest_edge, "its edges are so long that it needs")
            points = shapely.get_coordinates(line.segmentize(self._longest_edge))
        if self._transformer:
            points = np.array(self._transformer.transform(*points.T.tolist())).T
        if (outside := np.flatnonzero(~(np.abs(points) <= [360.001, 90.001]).all(axis=1))).size:
            x, y = points[outside[0]]
            raise ValueError(
                f"({x:g}, {y:g}) is not a longitude and latitude; is the order or the coordinate system wrong?"
            )
        return points.clip([-360, -90], [360, 90])
