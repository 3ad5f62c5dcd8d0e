"""Many lines or rings in one array."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from planner.support.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Shapes:
    points: Floats  # Rows of x and y.
    starts: Ints  # Part k is points[starts[k] : starts[k + 1]].

    @staticmethod
    def of(parts: Sequence[Floats]) -> "Shapes":
        return Shapes.counted(np.concatenate([np.empty((0, 2)), *parts]), np.array([len(part) for part in parts]))

    @staticmethod
    def counted(points: Floats, counts: Ints) -> "Shapes":
        return Shapes(points, np.concatenate([[0], np.cumsum(counts)]).astype(np.int64))

    @staticmethod
    def joined(many: Sequence["Shapes"]) -> "Shapes":
        counts = np.concatenate([np.arange(0), *(np.diff(each.starts) for each in many)])
        return Shapes.counted(np.concatenate([np.empty((0, 2)), *(each.points for each in many)]), counts)

    @staticmethod
    def of_regions(regions: Sequence[shapely.MultiPolygon]) -> "Shapes":
        """Outlines anticlockwise and holes clockwise, so that a winding fill leaves the holes open."""
        rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(np.array(regions, dtype=object))))
        return Shapes.counted(shapely.get_coordinates(rings), shapely.get_num_coordinates(rings))

    def __iter__(self) -> Iterator[Floats]:
        return (self.points[first:stop] for first, stop in pairwise(self.starts.tolist()))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def nbytes(self) -> int:
        return self.points.nbytes

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest x and y of each part."""
        return np.minimum.reduceat(self.points, self.starts[:-1]), np.maximum.reduceat(self.points, self.starts[:-1])

    @property
    def joins(self) -> Flags:
        """For each step between two points, whether it is within one part."""
        joins = np.ones(max(len(self.points) - 1, 0), dtype=bool)
        joins[self.starts[1:-1] - 1] = False
        return joins

    def overlap(self, min_x: float, min_y: float, max_x: float, max_y: float) -> Flags:
        """For each part, whether its bounds meet the box."""
        low, high = self.bounds
        return (high[:, 0] >= min_x) & (high[:, 1] >= min_y) & (low[:, 0] <= max_x) & (low[:, 1] <= max_y)

    def parts_where(self, wanted: Flags) -> "Shapes":
        counts = np.diff(self.starts)
        return Shapes.counted(self.points.compress(np.repeat(wanted, counts), axis=0), counts[wanted])

    def points_where(self, wanted: Flags) -> "Shapes":
        """Each part keeps its ends, wanted or not."""
        wanted = wanted.copy()
        wanted[self.starts[:-1]] = wanted[self.starts[1:] - 1] = True
        return Shapes(self.points.compress(wanted, axis=0), np.concatenate([[0], np.cumsum(wanted)])[self.starts])

    def steps_where(self, wanted: Flags) -> "Shapes":
        """The lines that are left when only the wanted steps are drawn."""
        if not len(self):
            return self
        drawn = wanted & self.joins
        leaves, arrives = np.append(drawn, False), np.append(False, drawn)
        used = leaves | arrives
        return Shapes(self.points[used], np.append(np.flatnonzero(~arrives[used]), used.sum()))

    def off_the_edge(self) -> "Shapes":
        """Rings of longitude and latitude as lines, without the cuts along the date line and the poles."""
        lon_deg, lat_deg = np.abs(self.points).T
        on_edge = (lon_deg >= 179.999) | (lat_deg >= 89.99)
        return self.steps_where(~(on_edge[:-1] & on_edge[1:]))

    def inserted(self, steps: Ints, points: Floats) -> "Shapes":
        """With a point added within each of the given steps, which are in order."""
        return Shapes(
            np.insert(self.points, steps + 1, points, axis=0),
            self.starts + np.searchsorted(steps, self.starts),
        )

    def densified(self, longest_step: float, only: Flags | bool = True) -> "Shapes":
        """With points added evenly to each longer step, or to each of those that `only` marks."""
        steps = np.diff(self.points, axis=0)
        added = np.where(
            self.joins & only, np.maximum(np.abs(steps[:, 0]), np.abs(steps[:, 1])) // longest_step, 0
        ).astype(np.int64)
        if not added.any():
            return self
        step = np.repeat(np.arange(len(steps)), added)
        share = (np.arange(len(step)) - (np.cumsum(added) - added)[step] + 1) / (added[step] + 1)
        return self.inserted(step, self.points[step] + share[:, None] * steps[step])

    def winding(self, x: float, y: float) -> int:
        """How many times all the rings together go anticlockwise round a point."""
        above = self.points[:, 1] > y
        steps = np.flatnonzero((above[:-1] != above[1:]) & self.joins)
        (ax, ay), (bx, by) = (self.points[steps] - [x, y]).T, (self.points[steps + 1] - [x, y]).T
        return int(np.where((ax * by > ay * bx) == (by > ay), np.sign(by - ay), 0).sum())

    def wrapped(self) -> "Shapes":
        """Rings of longitude and latitude that run past ±180°, as rings that do not.

        What lies past the seam is flattened onto it, which keeps what the ring winds round.
        """
        if not len(self):
            return self
        low, high = self.bounds
        first_lap, last_lap = np.floor((low[:, 0] + 180) / 360), np.ceil((high[:, 0] + 180) / 360) - 1
        laps = []
        for lap in range(int(first_lap.min()), int(last_lap.max()) + 1):
            chosen = self.parts_where((first_lap <= lap) & (lap <= last_lap))
            shifted = Shapes(chosen.points - [360 * lap, 0], chosen.starts)
            laps.append(shifted.flattened(0, -180, 180))
        return Shapes.joined(laps)

    def flattened(self, axis: int, low: float, high: float) -> "Shapes":
        """With all that lies outside a range of one coordinate moved straight onto its ends."""
        shapes = self
        for limit in low, high:
            past = shapes.points[:, axis] - limit
            steps = np.flatnonzero((past[:-1] * past[1:] < 0) & shapes.joins)
            share = (past[steps] / (past[steps] - past[steps + 1]))[:, None]
            shapes = shapes.inserted(steps, shapes.points[steps] * (1 - share) + shapes.points[steps + 1] * share)
        shapes.points[:, axis] = shapes.points[:, axis].clip(low, high)
        return shapes
