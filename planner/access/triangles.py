"""Areas as triangles in longitude and latitude. They tile an area exactly, holes and poles included."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.access.kernels.cells import FINEST_KM as FINEST_KM
from planner.access.kernels.cells import LONGEST_DEGREE_KM
from planner.earth.ellipsoid import Ellipsoid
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
        regions = np.array([target.geometry.region for target in targets if isinstance(target, AreaTarget)])
        # Simple outlines are cut all at once, which is quicker than looking each up.
        is_simple = shapely.get_num_coordinates(regions) <= _MOST_PIECE_CORNERS
        simple_deg, owners = _triangulated(regions[is_simple])
        detailed = [_detailed(region) for region in regions[~is_simple]]
        repeats = np.array([len(part) for part in detailed], dtype=np.int64)
        areas = np.append(np.flatnonzero(is_simple)[owners], np.repeat(np.flatnonzero(~is_simple), repeats))
        order = np.argsort(areas, kind="stable")
        return Triangles(np.concatenate([simple_deg, *detailed])[order], areas[order], earth)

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
def _detailed(region: shapely.MultiPolygon) -> Floats:
    return _triangulated(np.array([region]))[0]


def _triangulated(regions: NDArray[np.object_]) -> tuple[Floats, Ints]:
    """The corners, and the region of each triangle."""
    pieces, owners = _pieces(regions)
    triangles, piece = shapely.get_parts(shapely.constrained_delaunay_triangles(pieces), return_index=True)
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3], owners[piece]


def _pieces(regions: NDArray[np.object_]) -> tuple[NDArray[np.object_], Ints]:
    """Small and simple, so that a detailed coast makes no long needles; and the region of each."""
    pieces, owners = regions, np.arange(len(regions))
    while True:
        for _ in range(2):  # A cut may leave a collection that holds a multipolygon.
            pieces, whole = shapely.get_parts(pieces, return_index=True)
            owners = owners[whole]
        is_polygon = (shapely.get_type_id(pieces) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(pieces)
        pieces, owners = pieces[is_polygon], owners[is_polygon]
        bounds_deg = shapely.bounds(pieces)
        size_deg = (bounds_deg[:, 2:] - bounds_deg[:, :2]).max(axis=1)
        is_detailed = shapely.get_num_coordinates(pieces) > _MOST_PIECE_CORNERS
        is_cut = (size_deg >= 1e-5) & ((size_deg > _LARGEST_PIECE_DEG) | is_detailed)
        if not is_cut.any():
            return pieces, owners
        pieces, owners, is_half = (np.repeat(each, 1 + is_cut) for each in (pieces, owners, is_cut))
        pieces[is_half] = shapely.intersection(pieces[is_half], _half_boxes(bounds_deg[is_cut]))


def _half_boxes(bounds_deg: Floats) -> NDArray[np.object_]:
    """Two for each of the bounds, which meet across its longer side."""
    low_deg, high_deg, each = bounds_deg[:, :2], bounds_deg[:, 2:], np.arange(len(bounds_deg))
    axis = np.where(np.subtract(*(high_deg - low_deg).T) > 0, 0, 1)
    halves_deg = np.repeat(np.hstack([low_deg - 1, high_deg + 1])[:, None], 2, axis=1)
    halves_deg[each, 0, 2 + axis] = halves_deg[each, 1, axis] = ((low_deg + high_deg) / 2)[each, axis]
    return np.asarray(shapely.box(*halves_deg.reshape(-1, 4).T))
