"""The ways to serve a target whole with one image or one stereo set, if the satellites had nothing else to do."""

from typing import NamedTuple

import numpy as np

from planner.scenario.plan import Activity
from planner.scheduling.kernels.records import Table
from planner.scheduling.opportunities.kernels.views import are_flyable
from planner.scheduling.opportunities.neighbours import caps_of
from planner.scheduling.opportunities.points import sliding_points
from planner.scheduling.opportunities.stereo import stereo_sets
from planner.scheduling.opportunities.table import acquisitions_of, narrowed
from planner.scheduling.problem import Problem
from planner.scheduling.rules import time_grid
from planner.scheduling.rules.rulebook import satellites_of
from planner.scheduling.strips.opportunities import scenes_of
from planner.scheduling.strips.windows import area_ranges, flight_of
from planner.support.arrays import Flags, Floats
from planner.support.errors import InputError
from planner.support.task import Task


class LoneImages(NamedTuple):
    """Opportunities whose windows are rows of the problem's."""

    singles: Table
    views: Table  # Of the stereo orders, set by set.


def lone_images(problem: Problem, is_chosen: Flags, task: Task) -> LoneImages:
    windows, singles = problem.windows, sliding_points(problem, task, among=is_chosen)
    rows, spans_ms = area_ranges(problem, task)
    if (own := is_chosen[windows.coded("target", rows)[1]]).any():
        rows, best_ms = rows[own], windows.raw("best_time")[rows[own]] * 1e3
        sensors, targets = (windows.coded(key, rows)[1] for key in ("sensor", "target"))
        flight = flight_of(problem, sensors, targets, spans_ms[own], best_ms, task)
        scenes = scenes_of(problem, flight, np.arange(len(rows)), caps_of(problem), task)
        scenes["window"] = rows[scenes["window"]]
        singles = np.concatenate([singles, scenes])
    return LoneImages(singles, stereo_sets(problem, singles[problem.views[singles["target"]] > 1], task))


def best_images(problem: Problem, name: str) -> list[Activity]:
    """A target's image or stereo set nearest the nadir. Raises `InputError` if it has none."""
    target = problem.target_numbers[name]
    found, views = lone_images(problem, np.arange(len(problem.views)) == target, Task()), int(problem.views[target])
    if not len(found.singles):
        is_large = not problem.is_point[target] and target in problem.windows.raw("target")
        cause = "fits no single strip; raise its priority to get more strips"
        raise InputError(f"{name} {cause if is_large else 'has no window that an image can use'}")
    if views > 1 and not len(found.views):
        raise InputError(f"no pass allows the stereo views of {name}")
    table = found.views if views > 1 else found.singles
    off_nadir_deg = problem.windows.raw("off_nadir_deg")[table["window"]]
    best = np.lexsort((table["tie_cost"].reshape(-1, views).sum(axis=1), off_nadir_deg[::views]))[0]
    table = table[views * best : views * (best + 1)]
    if views == 1:
        wished_ms = np.rint(problem.windows.raw("best_time")[table["window"]] * 1e3 - table["duration"] / 2)
        starts_ms = time_grid.narrowed(problem.scenario, wished_ms, wished_ms)[0].clip(
            table["first_start"], table["last_start"]
        )
    else:
        starts_ms = _view_starts_ms(problem, table)
    return [problem.activity_of(each) for each in acquisitions_of(table, starts_ms.astype(np.int64))]


def _view_starts_ms(problem: Problem, views: Table) -> Floats:
    """The outer views as far apart as they may be, and one between them where it can be reached."""
    tried_ms = np.linspace(views["first_start"], views["last_start"], 9)
    tried_ms[:, 0], tried_ms[:, -1] = tried_ms[0, 0], tried_ms[-1, -1]
    starts_ms = time_grid.narrowed(problem.scenario, np.floor(tried_ms.ravel()), np.floor(tried_ms.ravel()))[0]
    sets = narrowed(problem, np.tile(views, len(tried_ms)), starts_ms, starts_ms)
    can_fly = are_flyable(satellites_of(problem), sets, np.arange(len(tried_ms) + 1) * len(views))
    return starts_ms.reshape(tried_ms.shape)[np.flatnonzero(can_fly)[can_fly.sum() // 2] if can_fly.any() else 0]
