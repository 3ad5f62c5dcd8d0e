"""Finishing mosaics sooner, where that is preferred: the search is denied the last windows that a whole one uses."""

import numpy as np

from planner.scheduling.kernels.records import Table
from planner.scheduling.strips.kernels.cover import Ground
from planner.support.arrays import Flags

_FINISH_COST = 1e4  # For the whole span. It outweighs any number of strips.


def finish_cost(ground: Ground, cuts: Table) -> float:
    """A tie cost for how late each area's last strip is; 0 unless earlier is preferred."""
    windows, lateness = (
        ground.flight.windows[["area", "start", "origin", "lateness_ms"]][cuts["window"]],
        np.zeros(len(ground.coverage.areas)),
    )
    np.maximum.at(lateness, windows["area"], (windows["start"] - windows["origin"]) * windows["lateness_ms"])
    return _FINISH_COST * float(lateness.sum())


def are_too_late(ground: Ground, opportunities: Table, cuts: Table) -> Flags:
    """For each uncut window or cut strip, whether it is no sooner than the last of these cuts of the latest area."""
    starts = ground.flight.windows["start"]
    last = cuts[starts[cuts["window"]].argmax()]
    is_own = (opportunities["is_uncut"] + opportunities["is_cut"] > 0) & (opportunities["target"] == last["target"])
    return is_own & (starts[opportunities["window"]] >= starts[last["window"]])
