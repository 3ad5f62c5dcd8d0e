"""When an image can start, given that its direction moves while the satellite turns towards it."""

import math

from planner.scheduling.kernels.records import NEVER, Record
from planner.support.kernels.decorators import helper, inlined
from planner.support.kernels.vectors import Vector, clamped, dot, unit

CURVE_ERROR_RAD = 2e-5
_CLOSE_ENOUGH_MS = 6
_MOST_STEPS = 12


@inlined
def direction(chance: Record, end: int, start: int) -> Vector:
    """At the entry or the exit of an image that starts then."""
    x = (2 * start - chance.lo - chance.hi) / max(chance.hi - chance.lo, 1)
    c = chance.curves
    return unit(
        (
            c[end, 0, 0] + x * (c[end, 1, 0] + x * (c[end, 2, 0] + x * c[end, 3, 0])),
            c[end, 0, 1] + x * (c[end, 1, 1] + x * (c[end, 2, 1] + x * c[end, 3, 1])),
            c[end, 0, 2] + x * (c[end, 1, 2] + x * (c[end, 2, 2] + x * c[end, 3, 2])),
        )
    )


@inlined
def turn_ms(a: Vector, b: Vector, ms_per_rad: float) -> float:
    """The arccosine is that of Abramowitz and Stegun, 4.4.46: good to 2e-8, and several times quicker."""
    cosine = clamped(dot(a, b))
    x = abs(cosine)
    x2 = x * x
    low = 1.5707963050 - 0.2145988016 * x + x2 * (0.0889789874 - 0.0501743046 * x)
    high = 0.0308918810 - 0.0170881256 * x + x2 * (0.0066700901 - 0.0012624911 * x)
    acute_rad = math.sqrt(1 - x) * (low + x2 * x2 * high)
    return ((acute_rad if cosine >= 0 else math.pi - acute_rad) + 2 * CURVE_ERROR_RAD) * ms_per_rad


@helper
def meet(
    chance: Record, end: int, other: Vector, ms_per_rad: float, edge: int, sign: int, near: int, far: int
) -> tuple[int, float]:
    """The start nearest `near`, and not past `far`, that lies a whole turn beyond `edge`; and that turn.

    `sign` is 1 to look later and −1 to look earlier. With no such start it gives `sign` × `NEVER`.
    """
    at = near if sign * (near - edge) > 0 else edge
    found, found_turn = sign * NEVER, 0.0
    if sign * (at - far) > 0:
        return found, found_turn
    first, last_at, last_short, slope = at, at, 0.0, 1.0
    for step in range(_MOST_STEPS):
        turn = turn_ms(other, direction(chance, end, at), ms_per_rad)
        short = turn - sign * (at - edge)
        if short <= 0:
            if sign * (at - found) < 0:
                found, found_turn = at, turn
            if at == first or short > -_CLOSE_ENOUGH_MS:
                break
        elif at == far:
            break
        if step:
            slope = max((last_short - short) / (sign * (at - last_at)), 0.05)
        last_at, last_short = at, short
        ahead = sign * (at - first) + math.ceil((short + _CLOSE_ENOUGH_MS / 3) / slope)
        at = first + sign * min(max(ahead, 1), sign * (far - first))
        if at == last_at:
            break
    return found, found_turn
