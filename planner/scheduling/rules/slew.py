"""Between two images lie a turn and its settling. The direction to turn to moves while the satellite turns.

Between two strips the turn is at least that of the detector line.
"""

import math

from planner.scheduling.kernels.records import (
    ENTRY,
    ENTRY_LINE,
    EXIT,
    EXIT_LINE,
    NADIR,
    NEVER,
    NONE,
    Record,
    Table,
    fields,
)
from planner.scheduling.problem import Problem
from planner.scheduling.rules.load import Load
from planner.scheduling.rules.units import LONGEST_MS, whole_ms
from planner.support.kernels.decorators import helper, inlined
from planner.support.kernels.vectors import Vector, clamped, dot, unit

# `ramp_ms` is the time to reach the full rate from rest.
SATELLITE_FIELDS = fields("settle starts_at_nadir", "ms_per_rad ramp_ms")
# The exit is that at its start, and the entry that at its latest start.
ACQUISITION_FIELDS = fields("is_steered has_line", "slew_ms error_rad exit_x exit_y exit_z entry_x entry_y entry_z")
CLOSE_ENOUGH_MS = 6
_MOST_STEPS = 12


def set_limits(row: Record, problem: Problem, index: int) -> None:
    if slew := problem.scenario.satellites[index].slew:
        row["settle"], row["starts_at_nadir"] = whole_ms(slew.settle_s), slew.starts_at_nadir
        row["ms_per_rad"] = min(math.degrees(1e3) / slew.rate_deg_s, LONGEST_MS)
        row["ramp_ms"] = min(1e3 * slew.rate_deg_s / (slew.acceleration_deg_s2 or math.inf), LONGEST_MS)


def widest_s(load: Load) -> float:
    """No slew of this satellite between neighbouring images takes longer."""
    if not ((slew := load.satellite.slew) and load.widest_turn_rad):
        return 0.0
    ramp_s = slew.rate_deg_s / (slew.acceleration_deg_s2 or math.inf)
    return slew.settle_s + math.degrees(load.widest_turn_rad) / slew.rate_deg_s + ramp_s


@inlined
def direction(opportunity: Record, curve: int, start: int) -> Vector:
    """For an image that starts then."""
    first, last = opportunity.first_start, opportunity.last_start
    x, c = (2 * start - first - last) / max(last - first, 1), opportunity.curves
    return unit(
        (
            c[curve, 0, 0] + x * (c[curve, 1, 0] + x * (c[curve, 2, 0] + x * c[curve, 3, 0])),
            c[curve, 0, 1] + x * (c[curve, 1, 1] + x * (c[curve, 2, 1] + x * c[curve, 3, 1])),
            c[curve, 0, 2] + x * (c[curve, 1, 2] + x * (c[curve, 2, 2] + x * c[curve, 3, 2])),
        )
    )


@inlined
def angle_rad(a: Vector, b: Vector) -> float:
    """The arccosine is that of Abramowitz and Stegun, 4.4.46: good to 2e-8, and several times quicker."""
    cosine = clamped(dot(a, b))
    x = abs(cosine)
    x2 = x * x
    low = 1.5707963050 - 0.2145988016 * x + x2 * (0.0889789874 - 0.0501743046 * x)
    high = 0.0308918810 - 0.0170881256 * x + x2 * (0.0066700901 - 0.0012624911 * x)
    acute_rad = math.sqrt(1 - x) * (low + x2 * x2 * high)
    return acute_rad if cosine >= 0 else math.pi - acute_rad


@inlined
def turn_ms(satellite: Record, turn_rad: float) -> float:
    steady_ms, ramp_ms = turn_rad * satellite.ms_per_rad, satellite.ramp_ms
    return steady_ms + ramp_ms if steady_ms >= ramp_ms else 2 * math.sqrt(steady_ms * ramp_ms)


@inlined
def line_of(opportunity: Record, curve: int, start: int, matters: bool) -> Vector:
    """Zero unless it has one, and that matters to the other image."""
    return direction(opportunity, curve, start) if matters and opportunity.has_line else (0.0, 0.0, 0.0)


@inlined
def _twist_rad(line: Vector, other: Vector) -> float:
    """A detector line has no front or back."""
    twist_rad = angle_rad(line, other)
    return min(twist_rad, math.pi - twist_rad)


@inlined
def _turn_rad(opportunity: Record, curve: int, start: int, other: Vector, other_line: Vector) -> float:
    turn_rad = angle_rad(other, direction(opportunity, curve, start))
    if dot(other_line, other_line):
        return max(turn_rad, _twist_rad(other_line, direction(opportunity, curve + ENTRY_LINE - ENTRY, start)))
    return turn_rad


@helper
def between_ms(satellite: Record, sight: Vector, line: Vector, other: Vector, other_line: Vector) -> float:
    """The slew between two attitudes. The first line is zero if the lines do not matter."""
    twist_rad = _twist_rad(line, other_line) if dot(line, line) else 0.0
    return satellite.settle + turn_ms(satellite, max(angle_rad(sight, other), twist_rad))


@helper
def _meet(
    satellite: Record,
    opportunity: Record,
    other: tuple[Vector, Vector],
    error_rad: float,
    edge: int,
    sign: int,
    near: int,
    far: int,
) -> tuple[int, float]:
    """The start nearest `near`, and not past `far`, that lies a whole turn beyond `edge`; and that turn.

    `sign` is 1 to look later, turning to the entry, and −1 to look earlier, turning from the exit. With no such start
    it gives `sign` × `NEVER`.
    """
    at, curve = near if sign * (near - edge) > 0 else edge, ENTRY if sign > 0 else EXIT
    found, found_turn = sign * NEVER, 0.0
    if sign * (at - far) > 0:
        return found, found_turn
    first, last_at, last_short, slope = at, at, 0.0, 1.0
    for step in range(_MOST_STEPS):
        turn = turn_ms(satellite, _turn_rad(opportunity, curve, at, other[0], other[1]) + error_rad)
        short = turn - sign * (at - edge)
        if short <= 0:
            if sign * (at - found) < 0:
                found, found_turn = at, turn
            if at == first or short > -CLOSE_ENOUGH_MS:
                break
        elif at == far:
            break
        if step:
            slope = max((last_short - short) / (sign * (at - last_at)), 0.05)
        last_at, last_short = at, short
        ahead = sign * (at - first) + math.ceil((short + CLOSE_ENOUGH_MS / 3) / slope)
        at = first + sign * min(max(ahead, 1), sign * (far - first))
        if at == last_at:
            break
    return found, found_turn


@helper
def _from_nadir_ms(satellite: Record, opportunity: Record, start: int) -> float:
    turn_rad = angle_rad(direction(opportunity, NADIR, start), direction(opportunity, ENTRY, start))
    return satellite.settle + turn_ms(satellite, turn_rad + 2 * opportunity.error_rad) * opportunity.is_steered


@helper
def _first_from_nadir(satellite: Record, opportunity: Record, origin: int, first: int, last: int) -> tuple[int, float]:
    early, start = first, first
    while not opportunity.is_pinned:
        ready = origin + _from_nadir_ms(satellite, opportunity, start)
        if ready <= start:
            break
        if start >= last:
            return NEVER, 0.0
        early, start = start, min(math.ceil(ready) + CLOSE_ENOUGH_MS, last)
    while start - early > 1:  # The turn may have shrunk meanwhile.
        middle = (early + start) // 2
        is_ready = origin + _from_nadir_ms(satellite, opportunity, middle) <= middle
        early, start = (early, middle) if is_ready else (middle, start)
    return start, _from_nadir_ms(satellite, opportunity, start)


@inlined
def earliest(
    opportunities: Table, satellite: Record, before: Record, opportunity: Record, first: int, last: int
) -> tuple[int, float]:
    """The first start in a range, and the slew to it. Past `last` means that there is none."""
    if before.opportunity == NONE:
        if satellite.starts_at_nadir:
            return _first_from_nadir(satellite, opportunity, before.stop, first, last)
        return first, 0.0
    if not (before.is_steered or opportunity.is_steered):
        return max(first, before.stop), 0.0
    leaving, error_rad = (before.exit_x, before.exit_y, before.exit_z), before.error_rad + opportunity.error_rad
    # Pins were checked beforehand, without the margin that is kept here.
    are_pins = opportunity.is_pinned and opportunities[before.opportunity].is_pinned
    settled = -NEVER if are_pins else before.stop + satellite.settle
    line = line_of(opportunities[before.opportunity], EXIT_LINE, before.start, before.has_line and opportunity.has_line)
    start, turn = _meet(satellite, opportunity, (leaving, line), error_rad, settled, 1, first, last)
    return start, satellite.settle + turn


@inlined
def latest(opportunities: Table, satellite: Record, acquisition: Record, opportunity: Record, after: Record) -> int:
    """The last start from which the next acquisition is reached at its latest."""
    edge = after.latest - opportunity.duration
    if not (acquisition.is_steered or after.is_steered):
        return min(acquisition.last_start, edge)
    arriving, error_rad = (after.entry_x, after.entry_y, after.entry_z), after.error_rad + opportunity.error_rad
    near, far = acquisition.last_start, acquisition.first_start
    line = line_of(opportunities[after.opportunity], ENTRY_LINE, after.latest, after.has_line and opportunity.has_line)
    return _meet(satellite, opportunity, (arriving, line), error_rad, edge - satellite.settle, -1, near, far)[0]


@inlined
def to_latest_ms(opportunities: Table, satellite: Record, opportunity: Record, start: int, after: Record) -> float:
    """The slew from an image to the next acquisition, at its latest."""
    if not (opportunity.is_steered or after.is_steered):
        return 0.0
    line = line_of(opportunities[after.opportunity], ENTRY_LINE, after.latest, after.has_line and opportunity.has_line)
    turn_rad = _turn_rad(opportunity, EXIT, start, (after.entry_x, after.entry_y, after.entry_z), line)
    return satellite.settle + turn_ms(satellite, turn_rad + opportunity.error_rad + after.error_rad)


@inlined
def least_ms(satellite: Record, opportunity: Record, y: float) -> float:
    """No turn is shorter than its part across the track, which hardly changes and costs little to find."""
    if not opportunity.is_steered:
        return 0.0
    return satellite.settle + turn_ms(satellite, max(opportunity.least_y - y, y - opportunity.most_y, 0.0))
