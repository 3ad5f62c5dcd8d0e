"""What a plan's images earn: the orders that they serve, and the ground that they collect."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from planner.earth.regions import area_km2, united
from planner.scenario.places import AreaTarget
from planner.scheduling.check.ground import ground_of
from planner.scheduling.check.replay import Replay
from planner.scheduling.check.sharing import shared_images
from planner.scheduling.progress import COMPLETE_SHARE
from planner.support.task import Task

_NOTHING = shapely.MultiPolygon()


class Collection(NamedTuple):
    """How far an area's strips get."""

    target: str
    strips: int
    collected_percent: float  # With that of the history.
    last_strip_utc_s: float
    finished_utc_s: float  # NaN unless it is whole.
    earlier_percent: float  # By the history.


class Credit:
    def __init__(self, replay: Replay, task: Task) -> None:
        self._replay, problem = replay, replay.problem
        images = np.flatnonzero(replay.is_known & replay.is_image)
        self.values = np.full(len(replay.activities), np.nan)  # By row.
        self.values[images] = 0
        self.served = np.zeros(len(problem.priorities))  # Images or stereo sets that count; for an area, its share.
        self.rows = defaultdict[int, list[int]](list)  # By target: its own images, and the others that serve it.
        self.missing_ground: dict[int, shapely.MultiPolygon] = {}  # By area.
        for row, target in zip(images.tolist(), replay.target[images].tolist(), strict=True):
            self.rows[target].append(row)
        shared = shared_images(replay, task)
        for row, target in shared:
            if problem.is_point[target] and len(self.rows[target]) < problem.wanted[target]:
                self.rows[target].append(row)
        for target, rows in self.rows.items():
            if problem.is_point[target]:
                views = int(problem.views[target])
                self.served[target] = min(len(rows) // views, problem.wanted[target])
                self.values[rows[: int(self.served[target]) * views]] += problem.priorities[target] / views

        own = [(row, area) for area, rows in self.rows.items() if not problem.is_point[area] for row in rows]
        strips = sorted([*own, *((row, area) for row, area in shared if not problem.is_point[area])])
        by_area = defaultdict[int, dict[int, shapely.MultiPolygon]](dict)
        for (row, area), ground in zip(strips, ground_of(replay, strips, task), strict=True):
            by_area[area][row] = ground
        self.strips = {row: by_area[area][row] for row, area in own}
        self._by_area, self._task = by_area, task
        self.collections = [self._collect(area) for area in np.flatnonzero(~problem.is_point).tolist()]

    @property
    def also_served(self) -> dict[int, list[int]]:
        """By row, the orders besides its own."""
        orders = defaultdict(list)
        for target in sorted(self.rows):
            for row in self.rows[target]:
                if self._replay.target[row] != target:
                    orders[row].append(target)
        return dict(orders)

    def _collect(self, area: int) -> Collection:
        replay, problem = self._replay, self._replay.problem
        target, strips, missing = problem.scenario.targets[area], self._by_area[area], problem.open_ground(area)
        assert isinstance(target, AreaTarget)
        past, views = problem.progress.get(target.name), int(problem.views[area])
        if views > 1:  # Only ground that is in every view counts.
            common = shapely.intersection_all(list(strips.values())) if len(strips) == views else _NOTHING
            strips = dict.fromkeys(strips, united([common]))
        shares, left = dict[int, float](), 1 - (past.done if past else 0)
        whole_km2 = 0.0
        for row, ground in strips.items():
            self._task.check()
            if ground.intersects(missing):
                missing = _NOTHING if ground.covers(missing) else united([missing.difference(ground)])
                whole_km2 = whole_km2 or missing.is_empty or area_km2(target.geometry.region, problem.earth)
                still = 0.0 if missing.is_empty else min(area_km2(missing, problem.earth) / whole_km2, left)
                shares[row], left = left - still, still
        is_whole, gained = left <= 1 - COMPLETE_SHARE, sum(shares.values())
        self.missing_ground[area] = _NOTHING if is_whole else missing
        self.served[area] = problem.wanted[area] if is_whole else gained * (not problem.is_all_or_nothing[area])
        if gained:
            shares = dict.fromkeys(strips, gained / views) if views > 1 else shares
            self.values[list(shares)] += np.multiply(
                list(shares.values()), problem.priorities[area] * self.served[area] / gained
            )
        self.rows[area] = rows = sorted({*self.rows[area], *(row for row, share in shares.items() if share)})
        earlier_utc_s = past.last_stop_utc_s if past and past.done else math.nan
        last_utc_s = float(replay.stop_utc_s[rows].max()) if rows else earlier_utc_s
        percents = 100 * (1 if is_whole else 1 - left), 100 * (past.done if past else 0.0)
        return Collection(
            target.name, len(rows), float(percents[0]), last_utc_s, last_utc_s if is_whole else math.nan, percents[1]
        )
