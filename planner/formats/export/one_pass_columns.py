"""What each window of an area could collect, as further columns of the windows."""

import numpy as np

from planner.access.windows import Windows
from planner.formats.export.table import Numbers
from planner.scenario.places import AreaTarget
from planner.scheduling.one_pass import one_pass
from planner.support.task import Task


def one_pass_columns(windows: Windows, task: Task) -> dict[str, Numbers]:
    """Empty for a point. Each window of an area takes a short search."""
    is_area = np.array([isinstance(target, AreaTarget) for target in windows.scenario.targets], dtype=bool)
    rows, figures = np.flatnonzero(is_area[windows.coded("target")[1]]), np.full((len(windows), 2), np.nan)
    for done, row in enumerate(rows.tolist()):
        task.report("Planning each pass", done / len(rows))
        figures[row] = one_pass(windows, row, Task())
    return {"one_pass_percent": Numbers(figures[:, 0], 3), "one_pass_strips": Numbers(figures[:, 1], 0)}
