"""What the windows add up to for each target."""

from typing import NamedTuple

import numpy as np

from planner.access.windows import Windows
from planner.support.arrays import Floats, Ints


class TargetFigures(NamedTuple):
    """One value per target; NaN where there is none.

    Windows that overlap, of any satellites and sensors, are one pass, so no second counts twice.
    A gap lies between two passes: the time before the first and after the last is not one.
    """

    passes: Floats
    mean_dwell_s: Floats
    total_dwell_s: Floats
    first_access_utc_s: Floats
    mean_gap_s: Floats
    longest_gap_s: Floats
    windows: Floats


def target_figures(windows: Windows) -> TargetFigures:
    count = len(windows.scenario.targets)
    target, start_utc_s, stop_utc_s = _passes(windows)
    passes = np.bincount(target, minlength=count).astype(np.float64)
    total_dwell_s = np.bincount(target, stop_utc_s - start_utc_s, minlength=count).astype(np.float64)
    follows = target[1:] == target[:-1]
    gap_target, gap_s = target[1:][follows], (start_utc_s[1:] - stop_utc_s[:-1])[follows]
    first_access_utc_s, longest_gap_s = np.full(count, np.nan), np.full(count, np.nan)
    np.fmin.at(first_access_utc_s, target, start_utc_s)
    np.fmax.at(longest_gap_s, gap_target, gap_s)
    return TargetFigures(
        passes,
        total_dwell_s / np.where(passes > 0, passes, np.nan),
        total_dwell_s,
        first_access_utc_s,
        np.bincount(gap_target, gap_s, minlength=count) / np.where(passes > 1, passes - 1, np.nan),
        longest_gap_s,
        np.bincount(windows.coded("target")[1], minlength=count).astype(np.float64),
    )


def _passes(windows: Windows) -> tuple[Ints, Floats, Floats]:
    """Target, start and stop of each pass, by target and then time."""
    target, start_utc_s, stop_utc_s = windows.coded("target")[1], windows.raw("start"), windows.raw("stop")
    # With starts and stops sorted apart, nothing is in view exactly where a start follows the stop before it.
    by_start, by_stop = np.lexsort((start_utc_s, target)), np.lexsort((stop_utc_s, target))
    target, start_utc_s, stop_utc_s = target[by_start], start_utc_s[by_start], stop_utc_s[by_stop]
    opens = np.ones(len(target), dtype=bool)
    opens[1:] = (target[1:] != target[:-1]) | (start_utc_s[1:] > stop_utc_s[:-1])
    return target[opens], start_utc_s[opens], stop_utc_s[np.roll(opens, -1)]
