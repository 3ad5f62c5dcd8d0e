"""Searching a sorted column of a table."""

from planner.support.arrays import Ints
from planner.support.kernels.decorators import inlined


@inlined
def first_from(column: Ints, low: int, high: int, value: int) -> int:
    """The first row from `low` whose value is this or more; else `high`."""
    while low < high:
        middle = (low + high) >> 1
        if column[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
