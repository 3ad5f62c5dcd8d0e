"""The searched counterparts of the closed-form dwell."""

from typing import Any

import numpy as np

from planner.access.figures import target_figures
from planner.access.windows import Windows
from planner.earth.time import DAY_S


def simulated_dwell(windows: Windows, satellite: int, sensor: int) -> dict[str, Any]:
    """The closed form's columns for one sensor, each with `simulated_` before it."""
    scenario = windows.scenario
    number = sum(len(each.sensors) for each in scenario.satellites[:satellite]) + sensor
    own = windows.subset(np.flatnonzero(windows.raw("sensor") == number))
    figures, whole = target_figures(own), own.subset(np.flatnonzero(~own["clipped"]))
    seen, first = np.unique(whole.coded("target")[1], return_index=True)
    entry_utc_s, exit_utc_s = np.full((2, len(scenario.targets)), np.nan)
    entry_utc_s[seen], exit_utc_s[seen] = whole.raw("start")[first], whole.raw("stop")[first]
    columns = {
        "passes_per_day": figures.passes * DAY_S / np.ptp(scenario.span_utc_s),
        "mean_dwell_s": figures.mean_dwell_s,
        "total_dwell_s": figures.total_dwell_s,
        "entry_utc_s": entry_utc_s,
        "exit_utc_s": exit_utc_s,
        "duration_s": exit_utc_s - entry_utc_s,
    }
    return {f"simulated_{key}": values for key, values in columns.items()}
