"""The records that the parts of the scheduler share.

Times and durations are whole milliseconds, of UTC, and data is whole bits, so sums are exact.
"""

from typing import Any

import numpy as np

Table = Any  # An array of records.
Record = Any
NEVER = 1 << 60
NONE = -1
ENTRY, EXIT, NADIR, ENTRY_LINE, EXIT_LINE = range(5)
CURVE_TERMS = 4


def fields(whole: str, real: str = "", *, small: str = "") -> list[Any]:
    return [(key, kind) for keys, kind in ((whole, "i8"), (real, "f8"), (small, "i4")) for key in keys.split()]


# One way to serve a request, for its own `value`. It may start at any time from `first_start` to `last_start`.
# Those of a group are linked in a ring by `next_in_group`, and count only if all are taken.
# `tie_cost` decides between plans of equal value.
# `curves` give the sensor's direction at the image's entry and exit, and the nadir at its entry, in the frame of the
# slews. They are cubics in a start that runs from −1 to 1, good to `error_rad`, with y from `least_y` to `most_y`.
# A steered strip `has_line`, and two more curves for that. It is a scan between two ends, or holds a roll.
# The cells that it covers are worth `cover_value` besides; with `is_whole`, they are all those of its target.
# One that `is_uncut` is a stretch of an area's window, and one that `is_cut` a strip that the search has made there.
OPPORTUNITY = np.dtype(
    [
        *fields(
            "satellite sensor request first_start last_start duration is_steered is_pinned ideal_start next_in_group",
            "value tie_cost data_bits least_y most_y error_rad",
        ),
        *fields("", small="has_line first_cover stop_cover is_uncut"),
        ("curves", "f4", (5, CURVE_TERMS, 3)),
        *fields("", small="target window is_whole is_cut is_scan roll_microdeg"),
        ("ends_microdeg", "i4", 4),
        ("cover_value", "f4"),
        ("slant_rad", "f4"),
    ]
)
# A target, a later view of a stereo set whose first is its `leader`, a given strip, or an uncut window; those of one
# area are siblings. `value` is that of its best opportunity, and `held_by` one that serves it, if any does.
REQUEST = np.dtype(
    [
        *fields("first_opportunity stop_opportunity wanted gap served held_by listed_at", "value"),
        *fields("", small="leader is_uncut area first_sibling stop_sibling"),
    ]
)
# A short time in which one station may serve one satellite. Slots of different stations coincide or do not overlap.
SLOT = np.dtype(fields("station start stop first_in_contact stop_in_contact"))
