"""The ways to serve a target whole with one image or one stereo set, if the satellites had nothing else to do."""

from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import Table
from planner.scheduling.opportunities.neighbours import caps_of
from planner.scheduling.opportunities.points import sliding_points
from planner.scheduling.opportunities.stereo import stereo_sets
from planner.scheduling.problem import Problem
from planner.scheduling.strips.opportunities import scenes_of
from planner.scheduling.strips.windows import area_ranges, flight_of
from planner.support.arrays import Flags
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
