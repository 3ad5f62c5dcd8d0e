"""The tables that the search works on. Times are whole UTC milliseconds and data is whole bits, so sums are exact."""

from typing import Any, NamedTuple

import numpy as np

Table = Any  # An array of one of the record types below.
Record = Any
NEVER = 1 << 60
NONE = -1
ENTRY, EXIT = 0, 1
CURVE_TERMS = 4


def _record(whole: str, real: str = "", *more: Any) -> np.dtype[Any]:
    return np.dtype([*((key, "i8") for key in whole.split()), *((key, "f8") for key in real.split()), *more])


# One way to serve a job: it may start at any time from `lo` to `hi`. Sorted by satellite and `lo`.
# `flaw` runs from 0 to 1 and breaks ties. `curves` give the direction of the sensor at the image's entry and exit, in
# the satellite's axes, as cubics in a start that runs from −1 to 1. Their y stays from `least_y` to `most_y`.
CHANCE = _record(
    "satellite job lo hi duration data is_steered is_pinned ideal_start source",
    "flaw least_y most_y",
    ("curves", "f4", (2, CURVE_TERMS, 3)),
)
# A point target or a strip. `held_by` is a chance that serves it, if any does.
JOB = _record("first_chance stop_chance wanted gap served held_by listed_at", "worth")
# A chance that is taken. `lo` and `hi` keep it clear of its job's other visits. It starts as early as it can.
# `latest` and `ceiling` bound its start and the recorder after it; they only weed out hopeless insertions.
VISIT = _record(
    "chance lo hi start stop level latest ceiling is_steered", "turn exit_x exit_y exit_z entry_x entry_y entry_z"
)
SATELLITE = _record(
    "first_chance stop_chance longest_chance first_visit visits room first_slot stop_slot spans "
    "settle storage drain period orbit_limit is_touched is_unlike_best",
    "ms_per_rad value flaw busy",
)
# A short time in which one station may serve one satellite. Slots of different stations coincide or do not overlap.
SLOT = _record("station lo hi first_suitor stop_suitor")
# A satellite's own slots, merged. `before` is the length of those before it.
SPAN = _record("lo hi before")


class Problem(NamedTuple):
    chances: Table
    job_chances: Table  # Indices of chances, by job.
    slots: Table  # By station and time.
    suitors: Table  # The satellites in contact, by slot.
    satellite_slots: Table  # Indices of slots, by satellite and time.
    contested: Table  # Indices of the slots whose owner can matter.


class Draft(NamedTuple):
    satellites: Table
    jobs: Table
    visits: Table
    owners: Table  # A satellite for each slot.
    spans: Table


class Copy(NamedTuple):
    """What it takes to bring a draft back."""

    satellites: Table
    visits: Table
    owners: Table
