"""What the orders can still expect of a plan, given its marks.

The scheduler counts a cloudy or failed image until the next roll. Those who ordered it must not be told that it counts.
"""

import math
from copy import copy
from typing import TYPE_CHECKING

import numpy as np

from planner.earth.regions import area_km2, united
from planner.scenario.places import AreaTarget
from planner.scheduling.check.credit import Collection
from planner.scheduling.check.ground import ground_of
from planner.scheduling.headline import collections_of, marks_by_row
from planner.scheduling.progress import COMPLETE_SHARE
from planner.support.arrays import Ints
from planner.support.task import Task

if TYPE_CHECKING:
    from planner.scheduling.schedule import Schedule


class Prospects:
    """`schedule` is a copy whose orders served, collections and missing ground are without the spoilt images."""

    def __init__(self, schedule: "Schedule", task: Task) -> None:
        self.schedule, self.marks = schedule, marks_by_row(schedule)
        self.spoilt = {row for row, mark in self.marks.items() if mark != "taken"}
        # The orders that have a spoilt image.
        self.set_back = {target for target, rows in schedule.credit.rows.items() if not self.spoilt.isdisjoint(rows)}
        if not self.set_back:
            return
        self.schedule = own = copy(schedule)
        own.credit, collections = copy(schedule.credit), collections_of(schedule)
        own.served = own.credit.served = schedule.served.copy()
        own.credit.missing_ground = dict(schedule.credit.missing_ground)
        for target in self.set_back:
            task.check()
            rows = self.useful(target, np.array(schedule.credit.rows[target], dtype=np.int64)).tolist()
            if target in collections:
                collections[target] = self._collect(target, rows, collections[target], task)
            else:
                own.served[target] = min(len(rows), own.served[target])
        own.collections = own.credit.collections = list(collections.values())

    def useful(self, target: int, rows: Ints) -> Ints:
        """Those of an order's images that still count. One spoilt view spoils a stereo set."""
        if target not in self.set_back:
            return rows
        return rows[:0] if self.schedule.problem.views[target] > 1 else rows[~np.isin(rows, list(self.spoilt))]

    def are_taken(self, rows: Ints) -> bool:
        return all(self.marks.get(row) == "taken" for row in rows.tolist())

    def is_done(self, target: int) -> bool:
        """Whether all that the order gets has been taken, and none of it is only planned."""
        return self.are_taken(self.useful(target, np.array(self.schedule.credit.rows.get(target, ()), dtype=np.int64)))

    def _collect(self, area: int, rows: list[int], planned: Collection, task: Task) -> Collection:
        schedule, problem = self.schedule, self.schedule.problem
        target, missing, share = (
            schedule.scenario.targets[area],
            problem.open_ground(area),
            planned.earlier_percent / 100,
        )
        assert isinstance(target, AreaTarget)
        last_utc_s = problem.progress[target.name].last_stop_utc_s if share else math.nan
        if rows:
            grounds = ground_of(schedule.replay, [(row, area) for row in rows], task)
            missing, last_utc_s = (
                united([missing.difference(united(list(grounds)))]),
                schedule.replay.stop_utc_s[rows].max(),
            )
            share = max(1 - area_km2(missing, problem.earth) / area_km2(target.geometry.region, problem.earth), share)
        is_whole, gained = share >= COMPLETE_SHARE, share - planned.earlier_percent / 100
        schedule.credit.missing_ground[area] = united([]) if is_whole else missing
        schedule.served[area] = problem.wanted[area] if is_whole else gained * (not problem.is_all_or_nothing[area])
        return planned._replace(
            strips=len(rows),
            collected_percent=100.0 if is_whole else 100 * share,
            last_strip_utc_s=float(last_utc_s),
            finished_utc_s=float(last_utc_s) if is_whole else math.nan,
        )
