"""Ranges of time for the views of a stereo set, such that any choice within them converges as it should."""

import math

import numpy as np

from planner.access.trajectory import Arc
from planner.scheduling.kernels.records import ENTRY, ENTRY_LINE, EXIT, EXIT_LINE, Record, Table
from planner.scheduling.opportunities.kernels.sight import aim
from planner.scheduling.rules.slew import between_ms, direction
from planner.support.arrays import Flags, Floats, Ints
from planner.support.kernels.decorators import helper, kernel
from planner.support.kernels.vectors import Vector, cross, dot, norm, row, scaled

_MARGIN_RAD = 4e-5  # At each end of the range, if it has the room.
_CLOSE_ENOUGH_S = 0.002
_MIDDLE_STARTS = 8


@helper
def _convergence_rad(arc: Arc, place_km: Vector, no_rolls: Floats, first_utc_s: float, last_utc_s: float) -> float:
    first, last = aim(arc, first_utc_s, place_km, no_rolls, True)[0], aim(arc, last_utc_s, place_km, no_rolls, True)[0]
    return math.atan2(norm(cross(first, last)), dot(first, last))


@helper
def _reached_utc_s(
    arc: Arc, place_km: Vector, no_rolls: Floats, from_utc_s: float, angle_rad: float, last_utc_s: float
) -> float:
    """When the line of sight has turned through an angle; or just past the last time."""
    if angle_rad <= 0:
        return from_utc_s
    early, late, short_rad, over_rad = from_utc_s, from_utc_s, angle_rad, -angle_rad
    step_s = 2.0
    while over_rad < 0:
        if late >= last_utc_s:
            return last_utc_s + 1
        early, short_rad, late, step_s = late, -over_rad, min(late + step_s, last_utc_s), 3 * step_s
        over_rad = _convergence_rad(arc, place_km, no_rolls, from_utc_s, late) - angle_rad
    for _ in range(30):
        middle = early + (late - early) * short_rad / (short_rad + over_rad)
        own_rad = _convergence_rad(arc, place_km, no_rolls, from_utc_s, middle) - angle_rad
        if abs(own_rad) < _MARGIN_RAD / 20 or late - early < _CLOSE_ENOUGH_S:
            break
        if own_rad < 0:
            early, short_rad = middle, -own_rad
        else:
            late, over_rad = middle, own_rad
    return middle


@helper
def _holder(middles_utc_s: Floats, first: int, stop: int, from_utc_s: float, to_utc_s: float) -> int:
    """The opportunity that has most of a range; negative if none has any."""
    best, best_s = -1, -1e-3
    for index in range(first, stop):
        own_s = min(middles_utc_s[index, 1], to_utc_s) - max(middles_utc_s[index, 0], from_utc_s)
        if own_s > best_s:
            best, best_s = index, own_s
    return best


@kernel
def view_ranges(
    arc: Arc, middles_utc_s: Floats, passes: Ints, places_km: Floats, wishes: Floats, most_sets: int
) -> Floats:
    """Rows of an opportunity and a range of its middles, for each view of each set in turn.

    A pass is a range of opportunities, in order of time. Its wish is the views and the least and the most convergence.
    """
    found, no_rolls = [0.0 for _ in range(0)], np.full(2, np.nan)
    for number in range(len(passes)):
        (first, stop), place_km, views = passes[number], row(places_km, number), int(wishes[number, 0])
        margin_rad = min(_MARGIN_RAD, (wishes[number, 2] - wishes[number, 1]) / 2)
        least_rad, most_rad = wishes[number, 1] + margin_rad, wishes[number, 2] - margin_rad
        opens, closes, total_rad = middles_utc_s[first, 0], middles_utc_s[stop - 1, 1], 0.0
        for step in range(1, 9):
            until = opens + (closes - opens) * step / 8
            total_rad = max(total_rad, _convergence_rad(arc, place_km, no_rolls, opens, until))
        # A slow satellite may need the wider angles of a triple to get from view to view.
        for lowest_rad in (least_rad, (least_rad + most_rad) / 2, 0.9 * most_rad + 0.1 * least_rad):
            spare_rad = total_rad - (views - 1) * lowest_rad
            if spare_rad < 0 or (views == 2 and lowest_rad > least_rad):
                break
            slack_rad = min((most_rad - lowest_rad) / 2, spare_rad / views)
            free_rad = spare_rad - views * slack_rad
            sets = min(
                math.ceil(free_rad / max(slack_rad / 2, 1e-3)) + 1, most_sets // (1 + 3 * (lowest_rad > least_rad))
            )
            for own in range(max(sets, 1)):
                begun, ahead_rad = len(found), free_rad * (own / (sets - 1) if sets > 1 else 0.5)
                soonest = _reached_utc_s(arc, place_km, no_rolls, opens, ahead_rad, closes)
                latest = _reached_utc_s(arc, place_km, no_rolls, soonest, slack_rad, closes)
                for view in range(views):
                    index = _holder(middles_utc_s, first, stop, soonest, max(latest, soonest))
                    if index < 0:
                        del found[begun:]
                        break
                    soonest = min(max(soonest, middles_utc_s[index, 0]), middles_utc_s[index, 1])
                    latest = max(min(latest, middles_utc_s[index, 1]), soonest)
                    found.extend([float(index), soonest, latest])
                    limit = _reached_utc_s(arc, place_km, no_rolls, soonest, most_rad, closes)
                    soonest = _reached_utc_s(arc, place_km, no_rolls, latest, lowest_rad, closes)
                    latest = _reached_utc_s(arc, place_km, no_rolls, soonest, slack_rad, closes)
                    latest = limit if view == views - 2 else min(latest, limit)
    return np.array(found).reshape(-1, 3)


@helper
def _can_follow(satellite: Record, earlier: Record, start: int, later: Record, later_start: int) -> bool:
    leaving, arriving = direction(earlier, EXIT, start), direction(later, ENTRY, later_start)
    line = scaled(direction(earlier, EXIT_LINE, start), earlier.has_line)
    needed_ms = between_ms(satellite, leaving, line, arriving, direction(later, ENTRY_LINE, later_start))
    return start + earlier.duration + needed_ms * earlier.is_steered <= later_start


@kernel
def are_flyable(satellites: Table, views: Table, edges: Ints) -> Flags:
    """For each set, whether an idle satellite could get from view to view."""
    found = np.zeros(len(edges) - 1, np.bool_)
    for number in range(len(found)):
        first, second, last = views[edges[number]], views[edges[number] + 1], views[edges[number + 1] - 1]
        satellite, is_pair = satellites[first.satellite], edges[number + 1] - edges[number] == 2
        for step in range(_MIDDLE_STARTS + 1):
            start = second.first_start + (second.last_start - second.first_start) * step // _MIDDLE_STARTS
            found[number] |= _can_follow(satellite, first, first.first_start, second, start) and (
                is_pair or _can_follow(satellite, second, start, last, last.last_start)
            )
    return found
