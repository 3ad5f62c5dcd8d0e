"""Merging spans of time that overlap."""

import numpy as np

from planner.support.arrays import Floats, Ints


def merged_spans(groups: Ints, starts: Floats, stops: Floats, gap_s: float = 0.0) -> tuple[Ints, Ints, Floats, Floats]:
    """For each span, the merged one it is in; then their groups, starts and stops, by group and then time."""
    # With starts and stops sorted apart, there is a gap exactly where a start follows the stop before it.
    by_start, by_stop = np.lexsort((starts, groups)), np.lexsort((stops, groups))
    groups, starts, stops = groups[by_start], starts[by_start], stops[by_stop]
    opens = np.ones(len(groups), dtype=bool)
    opens[1:] = (groups[1:] != groups[:-1]) | (starts[1:] > stops[:-1] + gap_s)
    merged_index = np.empty(len(groups), dtype=np.int64)
    merged_index[by_start] = np.cumsum(opens) - 1
    return merged_index, groups[opens], starts[opens], stops[np.roll(opens, -1)]
