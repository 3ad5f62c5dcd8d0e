"""Areas as triangles in longitude and latitude. They tile an area exactly, holes and poles included."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from planner.access.kernels.cells import FINEST_KM as FINEST_KM
from planner.access.kernels.cells import LONGEST_DEGREE_KM
from planner.earth.ellipsoid import Ellipsoid
from planner.earth.lonlat import polygon_parts
from planner.scenario.places import AreaTarget, Target
from planner.support.arrays import Flags, Floats, Ints

_LARGEST_PIECE_DEG = 12.0
_MOST_PIECE_CORNERS = 24


@dataclass(frozen=True)
class Triangles:
    corners_deg: Floats  # [triangle, corner, longitude or latitude].
    areas: Ints  # Which area each is a part of.
    earth: Ellipsoid

    @staticmethod
    def of_areas(targets: Sequence[Target], earth: Ellipsoid) -> "Triangles":
        parts = [_triangulated(target.geometry.region) for target in targets if isinstance(target, AreaTarget)]
        return Triangles(np.concatenate(parts), np.repeat(np.arange(len(parts)), [len(p) for p in parts]), earth)

    def __len__(self) -> int:
        return len(self.areas)

    def __getitem__(self, chosen: Ints | Flags | slice) -> "Triangles":
        return Triangles(self.corners_deg[chosen], self.areas[chosen], self.earth)

    def joined(self, more: "Triangles") -> "Triangles":
        return Triangles(
            np.concatenate([self.corners_deg, more.corners_deg]), np.append(self.areas, more.areas), self.earth
        )

    @cached_property
    def centres_deg(self) -> Floats:
        return (self.corners_deg[:, 0] + self.corners_deg[:, 1] + self.corners_deg[:, 2]) / 3

    @cached_property
    def _widest_cosine(self) -> Floats:
        a, b, c = self.corners_deg[..., 1].T
        return np.cos(np.radians(np.clip(0, np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c))))

    def _squared_lengths(self, steps_deg: Floats) -> Floats:
        return (steps_deg[..., 0].T * self._widest_cosine) ** 2 + steps_deg[..., 1].T ** 2

    @cached_property
    def radii_km(self) -> Floats:
        """No point of a triangle is farther from its centre."""
        a, b, c = self._squared_lengths(self.corners_deg - self.centres_deg[:, None])
        return LONGEST_DEGREE_KM * np.sqrt(np.maximum(np.maximum(a, b), c))

    @cached_property
    def sizes_km2(self) -> Floats:
        (x0, x1, x2), (y0, y1, y2) = np.radians(self.corners_deg).T
        flat_rad2 = np.abs((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) / 2
        # The mean over the middles of the edges is exact for a parabola.
        return flat_rad2 * self.earth.area_element_km2(np.array([y0 + y1, y1 + y2, y2 + y0]) / 2).mean(axis=0)

    def halved(self) -> "Triangles":
        """Each cut across its longest edge; the halves of triangle k are 2k and 2k + 1."""
        first = self._squared_lengths(self.corners_deg[:, [1, 2, 0]] - self.corners_deg).argmax(axis=0)
        a, b, c = (self.corners_deg[np.arange(len(self)), (first + turn) % 3] for turn in range(3))
        middle = (a + b) / 2
        halves = np.stack([a, middle, c, middle, b, c], axis=1).reshape(-1, 3, 2)
        return Triangles(halves, np.repeat(self.areas, 2), self.earth)

    def samples_deg(self) -> Floats:
        """A point in each. Not the centre, which would count too much or too little along a straight swath."""
        weights = np.random.default_rng(0).dirichlet(np.ones(3), len(self))
        return np.einsum("tc,tck->tk", weights, self.corners_deg)


@lru_cache(maxsize=512)
def _triangulated(region: shapely.MultiPolygon) -> Floats:
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(list(_pieces(region))))
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]


def _pieces(region: shapely.Geometry) -> Iterator[shapely.Polygon]:
    """Small and simple, so that a detailed coast makes no long needles."""
    for polygon in polygon_parts(region):
        west, south, east, north = polygon.bounds
        size_deg, corners = max(east - west, north - south), shapely.get_num_coordinates(polygon)
        if size_deg < 1e-5 or (size_deg <= _LARGEST_PIECE_DEG and corners <= _MOST_PIECE_CORNERS):
            yield polygon
            continue
        lon, lat = (west + east) / 2, (south + north) / 2
        if east - west > north - south:
            halves = (west - 1, south - 1, lon, north + 1), (lon, south - 1, east + 1, north + 1)
        else:
            halves = (west - 1, south - 1, east + 1, lat), (west - 1, lat, east + 1, north + 1)
        for half in halves:
            yield from _pieces(polygon.intersection(shapely.box(*half)))
