"""The conditions of a window through one short step, as parabolas in a time x from −1 to 1."""

import math

from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper, inlined
from planner.support.kernels.vectors import Vector

# Values at the start, the middle and the end of the step.
Samples = Vector
_LEAST_SQUARED_COSINE = 0.05


@inlined
def cone_margin(along_km: Samples, cosine: float, squared_km2: Samples) -> Samples:
    """Positive where the line of sight is in the cone. Squared where it can be, since a range is no parabola."""
    if cosine == 0:
        return along_km
    a, b, c = along_km
    if abs(cosine) > _LEAST_SQUARED_COSINE and (min(a, b, c) > 0 or max(a, b, c) < 0):
        k = cosine * abs(cosine)
        return a * abs(a) - k * squared_km2[0], b * abs(b) - k * squared_km2[1], c * abs(c) - k * squared_km2[2]
    return (
        a - cosine * math.sqrt(squared_km2[0]),
        b - cosine * math.sqrt(squared_km2[1]),
        c - cosine * math.sqrt(squared_km2[2]),
    )


@inlined
def keep_positive(intervals: Floats, count: int, margin: Samples) -> int:
    """Cut the intervals down in place. Returns how many are left: one more at most."""
    first, middle, last = margin
    bend = (first + last) / 2 - middle
    if min(first, middle, last) > abs(bend) / 4:
        return count
    if max(first, middle, last) < -abs(bend) / 4:
        return 0
    slope = (last - first) / 2
    discriminant = slope * slope - 4 * bend * middle
    if discriminant <= 0:
        return count if middle > 0 else 0
    half_sum = -(slope + math.copysign(math.sqrt(discriminant), slope)) / 2
    near, far = middle / half_sum, half_sum / (bend if bend else -1e-300)
    low, high = min(near, far), max(near, far)
    if bend <= 0:
        return _keep_between(intervals, count, low, high)
    if low <= -1 or high >= 1:
        return _keep_between(intervals, count, high if low <= -1 else -1.0, 1.0 if low <= -1 else low)
    return _drop_between(intervals, count, low, high)


@inlined
def _keep_between(intervals: Floats, count: int, low: float, high: float) -> int:
    kept = 0
    for index in range(count):
        start, stop = max(intervals[index, 0], low), min(intervals[index, 1], high)
        intervals[kept, 0], intervals[kept, 1] = start, stop
        kept += start < stop
    return kept


@helper
def _drop_between(intervals: Floats, count: int, low: float, high: float) -> int:
    for index in range(count):
        intervals[count + index, 0], intervals[count + index, 1] = max(intervals[index, 0], high), intervals[index, 1]
        intervals[index, 1] = min(intervals[index, 1], low)
    return _keep_between(intervals, 2 * count, -1.0, 1.0)
