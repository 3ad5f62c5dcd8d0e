"""When fixed sensors see the cells of areas. They have no choice but of time, and the window search knows that."""

import numpy as np

from planner.access.probe import Probe
from planner.access.targets import TargetRules
from planner.scenario.places import AreaTarget
from planner.scheduling.kernels.records import NONE, Table
from planner.scheduling.opportunities.aiming import by_arc
from planner.scheduling.problem import Problem
from planner.scheduling.strips.cells import Cells
from planner.scheduling.strips.kernels.cover import SIGHTING
from planner.scheduling.strips.kernels.flight import FIXED
from planner.sensors.field import field_of_regard
from planner.support.arrays import runs_of
from planner.support.task import Task


def sightings_of(problem: Problem, windows: Table, cells: Cells, task: Task) -> Table:
    """It tells the windows of theirs."""
    rows = np.flatnonzero((windows["steering"] == FIXED) & (windows["area"] != NONE) & (windows["is_point"] == 0))
    parts, count, areas = [np.zeros(0, SIGHTING)], 0, cells.coverage.areas
    rules = TargetRules(problem.scenario.targets, AreaTarget) if len(rows) else None
    for number in np.unique(windows["sensor"][rows]).tolist():
        assert rules
        (index, sensor), own = problem.sensors[number], rows[windows["sensor"][rows] == number]
        limits = rules.limits(problem.scenario.constraints, sensor)[0]
        for arc, block in by_arc(problem, index, own, windows["start"][own] / 1e3, task):
            numbers, firsts = np.unique(windows["area"][block], return_index=True)
            area, cell = runs_of(areas["first_cell"][numbers], areas["stop_cell"][numbers])
            ruled = np.searchsorted(rules.indices, windows["target"][block[firsts]])[area]
            span_utc_s = windows["start"][block].min() / 1e3 - 1, windows["stop"][block].max() / 1e3 + 1
            probe = Probe(arc, field_of_regard(sensor), limits, rules.heights_km, problem.earth, task)
            asked, spans_utc_s = probe.sees(cells.lon_lat_deg[cell], ruled, np.tile(span_utc_s, (len(cell), 1)))
            order = np.lexsort((spans_utc_s[:, 0], area[asked]))
            found = np.zeros(len(order), SIGHTING)
            found["cell"], (found["first"], found["last"]) = cell[asked[order]], np.rint(spans_utc_s[order].T * 1e3)
            # Each area's times are put after those of the one before.
            stride, wanted = 1 << 44, np.searchsorted(numbers, windows["area"][block])
            gone = np.maximum.accumulate(area[asked[order]] * stride + found["last"])
            come = area[asked[order]] * stride + found["first"]
            windows["first_sighting"][block] = count + np.searchsorted(gone, wanted * stride + windows["start"][block])
            windows["stop_sighting"][block] = count + np.searchsorted(
                come, wanted * stride + windows["stop"][block], "right"
            )
            parts.append(found)
            count += len(found)
    return np.concatenate(parts)
