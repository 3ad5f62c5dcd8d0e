"""All the priority that is in reach: a bound that no plan can pass."""

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from planner.scheduling.setting import Setting


def reachable_value(setting: "Setting") -> float:
    """As if no image hindered another. An area with any window counts whole."""
    windows = setting.windows
    rows = np.flatnonzero(setting.is_usable)
    rows = rows[np.argsort(windows.raw("target")[rows], kind="stable")]
    edges = np.searchsorted(windows.raw("target")[rows], np.arange(len(setting.priorities) + 1))
    counts = (np.diff(edges) > 0).astype(np.float64)
    for target in np.flatnonzero((setting.repeats > 1) & (counts > 0)).tolist():
        own = rows[edges[target] : edges[target + 1]]
        starts_utc_s, stops_utc_s = windows.raw("start")[own], windows.raw("stop")[own]
        lengths_s = np.minimum(setting.imaging_s[target], stops_utc_s - starts_utc_s)
        gap_s, free_utc_s, count = getattr(setting.scenario.targets[target], "min_gap_s", 0) or 0, -math.inf, 0
        # Always taking the image that ends soonest gives the most.
        while count < setting.repeats[target]:
            ends_utc_s = np.maximum(starts_utc_s, free_utc_s) + lengths_s
            if not (fits := ends_utc_s <= stops_utc_s + 2e-3).any():
                break
            free_utc_s, count = ends_utc_s[fits].min() + gap_s, count + 1
        counts[target] = count
    return float(counts @ setting.priorities)
