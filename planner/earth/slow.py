"""Interpolation of costly quantities that change over days, such as nutation."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from planner.support.arrays import Floats

_STEP_S = 21600.0


def interpolated(function: Callable[[Floats], Floats], utc_s: Floats) -> Floats:
    """`function(utc_s)`, linear between six-hourly values."""
    if not len(utc_s):
        return function(utc_s)
    steps = utc_s / _STEP_S
    before = np.floor(steps).astype(np.int64)
    first = int(before.min())
    values = _at_steps(function, first, int(before.max()) + 1)
    weight = (steps - before).reshape(-1, *[1] * (values.ndim - 1))
    earlier = values.take(before - first, axis=0)
    return earlier + weight * (values.take(before - first + 1, axis=0) - earlier)


@lru_cache(maxsize=256)
def _at_steps(function: Callable[[Floats], Floats], first: int, last: int) -> Floats:
    return function(np.arange(first, last + 1, dtype=np.float64) * _STEP_S)
