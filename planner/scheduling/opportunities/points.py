"""The opportunities of point targets: an image that may slide through a window."""

import numpy as np

from planner.scheduling.kernels.records import Table
from planner.scheduling.opportunities.starts import starts_of
from planner.scheduling.opportunities.table import opportunities_at, with_directions
from planner.scheduling.problem import Acquisition, Problem
from planner.scheduling.rules import time_grid
from planner.support.arrays import Flags
from planner.support.task import Task


def sliding_points(problem: Problem, task: Task, *, is_lenient: bool = False, among: Flags | None = None) -> Table:
    """Each one's request is its target, and its window a row of the problem's."""
    windows, starts = problem.windows, starts_of(problem, task, is_lenient=is_lenient)
    targets = windows.coded("target", starts.window)[1]
    is_wanted = problem.priorities * problem.wanted > 0 if among is None else among
    own = np.flatnonzero((problem.is_point & is_wanted)[targets])
    rows, starts_ms, duration_ms = (
        starts.window[own],
        (starts.first_ms[own], starts.last_ms[own]),
        starts.duration_ms[own],
    )
    sensors, off_nadir_deg = windows.coded("sensor", rows)[1], windows.raw("off_nadir_deg")[rows]
    table = opportunities_at(problem, sensors, starts_ms, duration_ms, off_nadir_deg)
    table["request"] = table["target"] = targets[own]
    table["value"], table["window"] = problem.priorities[targets[own]], rows
    if problem.scenario.planning.prefer == "off_nadir":
        table["ideal_start"] = windows.raw("best_time")[rows] * 1e3 - duration_ms / 2
    table = with_directions(problem, table, task)
    if not problem.scenario.planning.time_step_s:
        return table
    first_ms, last_ms = time_grid.narrowed(problem.scenario, table["first_start"], table["last_start"])
    return table[first_ms <= last_ms]  # A part that was split off may have no start on the grid.


def fixed_points(problem: Problem, acquisitions: list[Acquisition], task: Task) -> Table:
    """In the same order."""
    sensors, targets, start_ms, stop_ms = np.array([each[:4] for each in acquisitions], np.int64).reshape(-1, 4).T
    table = opportunities_at(problem, sensors, (start_ms, start_ms), stop_ms - start_ms, np.zeros(len(sensors)))
    table["request"] = table["target"] = targets
    table["value"] = (problem.priorities * (problem.wanted > 0))[targets]
    return with_directions(problem, table, task)
