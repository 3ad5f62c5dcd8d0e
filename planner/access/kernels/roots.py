"""Finding every interval in which a margin is positive."""

from planner.access.kernels.integers import ZERO
from planner.access.kernels.margins import Bounds, Condition, curvature_bound, margin_at
from planner.support.arrays import Floats
from planner.support.kernels.decorators import helper

# The search's one limit: a margin that changes sign twice within this time may go unseen.
RESOLUTION_S = 1e-3
MAX_INTERVALS = 1024
MAX_DEPTH = 32
_ROOT_TOLERANCE_S = 2e-5


@helper
def solve(
    a: float,
    at_a: float,
    b: float,
    at_b: float,
    path: Floats,
    axis: Floats,
    condition: Condition,
    half_s: float,
) -> float:
    """The root between a and b, whose margins differ in sign, by Anderson and Björck's method."""
    for _ in range(100):
        x = b - at_b * (b - a) / (at_b - at_a)
        at_x = margin_at(x, path, axis, condition)[0]
        if at_x == 0 or x == b:
            return x
        # The secant through the last two points tells how far the root still is.
        if abs(at_x * (x - b)) * half_s < _ROOT_TOLERANCE_S * abs(at_x - at_b):
            return x
        if (at_x > 0) != (at_b > 0):
            a, at_a = b, at_b
        else:
            shrink = 1 - at_x / at_b
            at_a *= shrink if shrink > 0 else 0.5
        b, at_b = x, at_x
    return b


@helper
def append_interval(intervals: Floats, count: int, start: float, stop: float) -> int:
    if count and intervals[count - 1, 1] >= start:
        intervals[count - 1, 1] = max(stop, intervals[count - 1, 1])
        return count
    if count == MAX_INTERVALS:
        raise OverflowError("a condition flickers too often to follow")
    intervals[count, 0], intervals[count, 1] = start, stop
    return count + 1


@helper
def copy_intervals(source: Floats, count: int, destination: Floats) -> None:
    for index in range(count):
        destination[index, 0], destination[index, 1] = source[index, 0], source[index, 1]


@helper
def keep_positive(
    intervals: Floats,
    count: int,
    path: Floats,
    axis: Floats,
    condition: Condition,
    bounds: Bounds,
    half_s: float,
    scratch: tuple[Floats, Floats],
) -> int:
    """Cut the intervals down, in place, to where the condition holds. Returns how many are left.

    With the second derivative at most M over a width h, the margin strays at most M h² / 8 from its
    chord, and is monotonic if its ends differ by more than M h² / 2. An interval that neither
    fact settles is halved.
    """
    kept, stack = scratch
    kept_count = ZERO
    for index in range(count):
        a, b = intervals[index, 0], intervals[index, 1]
        at_a, range_a_km = margin_at(a, path, axis, condition)
        at_b, range_b_km = margin_at(b, path, axis, condition)
        depth = 0
        while True:
            width = b - a
            bulge = curvature_bound(condition, bounds, width, (range_a_km + range_b_km) / 2) * width**2 / 8
            crosses = (at_a >= 0) != (at_b >= 0)
            clear = not crosses and min(abs(at_a), abs(at_b)) > bulge
            if not (clear or abs(at_b - at_a) >= 4 * bulge or width * half_s < RESOLUTION_S):
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = b, at_b, range_b_km
                depth += 1
                b = (a + b) / 2
                at_b, range_b_km = margin_at(b, path, axis, condition)
                continue
            if crosses:
                root = solve(a, at_a, b, at_b, path, axis, condition, half_s)
                kept_count = append_interval(kept, kept_count, a if at_a >= 0 else root, root if at_a >= 0 else b)
            elif at_a >= 0:
                kept_count = append_interval(kept, kept_count, a, b)
            if depth == 0:
                break
            depth -= 1
            a, at_a, range_a_km = b, at_b, range_b_km
            b, at_b, range_b_km = stack[depth, 0], stack[depth, 1], stack[depth, 2]
    copy_intervals(kept, kept_count, intervals)
    return kept_count


@helper
def unite(found: Floats, found_count: int, more: Floats, more_count: int, merged: Floats) -> int:
    count = i = j = ZERO
    while i < found_count or j < more_count:
        if j == more_count or (i < found_count and found[i, 0] <= more[j, 0]):
            count = append_interval(merged, count, found[i, 0], found[i, 1])
            i += 1
        else:
            count = append_interval(merged, count, more[j, 0], more[j, 1])
            j += 1
    copy_intervals(merged, count, found)
    return count
