"""All the rules together, as the few questions that the search and the bound ask."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.records import ENTRY, EXIT, NEVER, NONE, Record, Table, fields
from planner.scheduling.problem import Problem
from planner.scheduling.rules import battery, orbit_limit, recorder, slew, time_grid
from planner.scheduling.rules.level import STEP
from planner.scheduling.rules.load import Load
from planner.support.arrays import Floats, Ints
from planner.support.kernels.decorators import helper, inlined

RULES = slew, time_grid, recorder, battery, orbit_limit
RESOURCES = recorder, battery, orbit_limit  # The rules that limit how much, and not only when.
# A satellite's acquisitions stand in order, after one with no opportunity that holds its state at the start.
SATELLITE = np.dtype(
    [
        *fields("first_opportunity stop_opportunity longest_slide first_acquisition stop_acquisition end_of_room"),
        *fields("first_slot stop_slot is_touched is_unlike_best", "value tie_cost busy_ms"),
        *(field for rule in RULES for field in rule.SATELLITE_FIELDS),
    ]
)
# An opportunity that is taken. It starts as early as it can, in a range that keeps it clear of its request's others.
# `latest`, and each rule's least amount, say what the later ones need; they only weed out hopeless insertions.
ACQUISITION = np.dtype(
    [
        *fields("opportunity first_start last_start start stop latest is_delayed"),
        *(field for rule in RULES for field in rule.ACQUISITION_FIELDS),
    ]
)
_MOST_DELAYS = 12


class Timing(NamedTuple):
    """An acquisition's start, and the satellite's state after it."""

    start: int
    slew_ms: float
    free_bits: float
    energy_mj: float
    is_delayed: bool  # By a resource.


def satellites_of(problem: Problem) -> Table:
    satellites = np.zeros(len(problem.scenario.satellites), SATELLITE)
    for index, row in enumerate(satellites):
        for rule in RULES:
            rule.set_limits(row, problem, index)
    return satellites


def supply_steps(problem: Problem, satellites: Table) -> Table:
    """Of every level, and it tells the satellites where theirs are. Those of the recorders are left blank."""
    parts, count = [np.zeros(0, STEP)], 0
    for index, row in enumerate(satellites):
        charging = battery.supply_steps(row, problem, index)
        row["first_battery_step"], row["stop_battery_step"] = count, count + len(charging)
        row["first_recorder_step"] = row["stop_battery_step"]
        parts += [charging, np.zeros(2 * (row["stop_slot"] - row["first_slot"] + 1), STEP)]
        count += len(charging) + len(parts[-1])
    return np.concatenate(parts)


def budgets(idle: Load, opportunities: Table, from_utc_s: Floats, to_utc_s: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each resource: the least that each opportunity draws, and the most that can be drawn in each span."""
    return filter(None, (rule.budget(idle, opportunities, from_utc_s, to_utc_s) for rule in RESOURCES))


@helper
def begin(head: Record, satellite: Record) -> None:
    head.opportunity, head.start, head.stop = NONE, satellite.origin, satellite.origin
    head.free_bits, head.energy_mj = satellite.start_free_bits, satellite.start_mj


@inlined
def admit(acquisition: Record, opportunity: Record) -> None:
    acquisition.is_steered, acquisition.error_rad = opportunity.is_steered, opportunity.error_rad
    acquisition.has_line = opportunity.has_line


@helper
def earliest(
    opportunities: Table,
    acquisitions: Table,
    steps: Table,
    satellite: Record,
    place: int,
    opportunity: Record,
    starts: tuple[int, int],
    is_timed: bool,
) -> Timing:
    """After the acquisition before `place`, in a range of starts. A start past its end means that there is none.

    With `is_timed`, it already stands at `place` and the one before has not moved, so the slew is known.
    """
    before, (first, last) = acquisitions[place - 1], starts
    ready = recorder.not_before(steps, satellite, before, opportunity)
    if satellite.orbit_limit != NEVER:
        ready = max(ready, orbit_limit.not_before(acquisitions, satellite, place, opportunity.duration))
    is_delayed, first = ready > first, max(first, ready)
    # Each rule in turn puts the start off, until none does.
    for attempt in range(_MOST_DELAYS):
        if first > last:
            break
        if is_timed and not (is_delayed or acquisitions[place].is_delayed):
            start, slew_ms = acquisitions[place].start, acquisitions[place].slew_ms
        else:
            first = time_grid.at_or_after(satellite, first)
            start, slew_ms = slew.earliest(opportunities, satellite, before, opportunity, first, last)
        if start > last:
            break
        if time_grid.at_or_after(satellite, start) != start:
            first = max(first + 1, start if attempt else start - slew.CLOSE_ENOUGH_MS)
            continue
        free_bits, energy_mj = recorder.free_bits_after(steps, satellite, before, opportunity, start), 0.0
        if satellite.has_battery:
            energy_mj, lacking_mj = battery.energy_after(
                steps, satellite, before, opportunity, start, slew_ms, free_bits
            )
            if lacking_mj > 0:
                is_delayed, first = True, battery.charged_by(steps, satellite, start, lacking_mj * 1.5**attempt)
                continue
        return Timing(start, slew_ms, free_bits, energy_mj, is_delayed)
    return Timing(NEVER, 0.0, 0.0, 0.0, False)


@inlined
def apply(acquisition: Record, opportunity: Record, timing: Timing) -> bool:
    """Whether that changed anything for the acquisitions after it."""
    has_moved = timing.start != acquisition.start
    has_changed = has_moved or timing.free_bits != acquisition.free_bits or timing.energy_mj != acquisition.energy_mj
    if has_moved:
        acquisition.start, acquisition.stop = timing.start, timing.start + opportunity.duration
        acquisition.exit_x, acquisition.exit_y, acquisition.exit_z = slew.direction(opportunity, EXIT, timing.start)
    acquisition.slew_ms, acquisition.is_delayed = timing.slew_ms, timing.is_delayed
    acquisition.free_bits, acquisition.energy_mj = timing.free_bits, timing.energy_mj
    return has_changed


@inlined
def memory_ms(satellite: Record) -> int:
    """For how long a change can matter, though the acquisitions just after it are as they were."""
    return satellite.period if satellite.orbit_limit != NEVER else -NEVER


@inlined
def renew_latest(opportunities: Table, acquisitions: Table, satellite: Record, place: int) -> bool:
    """Whether it changed."""
    acquisition = acquisitions[place]
    opportunity = opportunities[acquisition.opportunity]
    latest = acquisition.last_start
    if place + 1 < satellite.stop_acquisition:
        latest = min(latest, slew.latest(opportunities, satellite, acquisition, opportunity, acquisitions[place + 1]))
    if satellite.step_ms and latest > acquisition.start:
        latest = time_grid.at_or_before(satellite, min(latest + slew.CLOSE_ENOUGH_MS, acquisition.last_start))
    was, acquisition.latest = acquisition.latest, max(latest, acquisition.start)
    acquisition.entry_x, acquisition.entry_y, acquisition.entry_z = slew.direction(
        opportunity, ENTRY, acquisition.latest
    )
    return was != acquisition.latest


@inlined
def renew_needs(opportunities: Table, acquisitions: Table, steps: Table, satellite: Record, place: int) -> bool:
    """What the later acquisitions need of each level. Gives whether that changed."""
    own, free_bits, energy_mj = acquisitions[place], 0.0, 0.0
    if place + 1 < satellite.stop_acquisition:
        after, duration = acquisitions[place + 1], own.stop - own.start
        soonest = own.first_start + duration
        free_bits = recorder.least_free_bits(steps, satellite, soonest, after, opportunities[after.opportunity])
        energy_mj = battery.least_energy_mj(steps, satellite, own.latest + duration, after, after.slew_ms)
    has_changed = free_bits != own.least_free_bits or energy_mj != own.least_energy_mj
    own.least_free_bits, own.least_energy_mj = free_bits, energy_mj
    return has_changed


@inlined
def least_gap_ms(satellite: Record, opportunity: Record) -> int:
    """Between it and any other image."""
    return satellite.settle * opportunity.is_steered


@inlined
def least_gap_after_ms(satellite: Record, before: Record, opportunity: Record) -> float:
    return slew.least_ms(satellite, opportunity, before.exit_y)


@inlined
def least_gap_before_ms(satellite: Record, opportunity: Record, after: Record) -> float:
    return slew.least_ms(satellite, opportunity, after.entry_y)


@inlined
def added_slew_ms(
    opportunities: Table, steps: Table, satellite: Record, opportunity: Record, timing: Timing, after: Record
) -> float:
    """How much longer the slew to the next acquisition would be; infinite if the later ones would not fit."""
    slew_ms, stop = (
        slew.to_latest_ms(opportunities, satellite, opportunity, timing.start, after),
        timing.start + opportunity.duration,
    )
    if (
        stop + slew_ms > after.latest
        or timing.free_bits < recorder.least_free_bits(steps, satellite, stop, after, opportunities[after.opportunity])
        or timing.energy_mj < battery.least_energy_mj(steps, satellite, stop, after, min(slew_ms, after.slew_ms))
    ):
        return math.inf
    return slew_ms - after.slew_ms


@inlined
def is_hopeless(acquisitions: Table, satellite: Record, place: int, opportunity: Record, start: int) -> bool:
    """The weeding that costs too much to do for every place."""
    return satellite.orbit_limit != NEVER and orbit_limit.is_surely_passed(
        acquisitions, satellite, place, start, opportunity.duration
    )


@inlined
def has_resources(satellite: Record) -> bool:
    """Then what is freed at one time may be spent at another."""
    return satellite.has_recorder or satellite.has_battery or satellite.orbit_limit != NEVER


@inlined
def draw(satellite: Record, opportunity: Record, busy_ms: float) -> float:
    """Of its resources, in any unit, to compare opportunities by."""
    if satellite.has_recorder:
        return opportunity.data_bits
    return opportunity.duration if satellite.orbit_limit != NEVER else busy_ms


@inlined
def better_from(steps: Table, satellite: Record, opportunity: Record) -> int:
    """A start from which it would hinder no downlink, or might need a cheaper turn; or else its first."""
    first, stop = opportunity.first_start, opportunity.last_start + opportunity.duration
    start = recorder.sending_ends(steps, satellite, first, stop) if satellite.has_recorder else first
    return opportunity.last_start if start == first and satellite.slew_w else start


@helper
def allot_slots(slots: Table, own_slots: Ints, owners: Ints, steps: Table, satellite: Record, index: int) -> None:
    """Let a satellite send in the slots that it owns."""
    recorder.clear_supply(steps, satellite)
    for place in range(satellite.first_slot, satellite.stop_slot):
        if owners[own_slots[place]] == index:
            recorder.add_supply(steps, satellite, slots[own_slots[place]].start, slots[own_slots[place]].stop)


@inlined
def minds_slots(satellite: Record) -> bool:
    """Whether it could be better off with fewer."""
    return satellite.downlink_w > 0


@inlined
def possible_start_by(satellite: Record, at: int) -> int:
    return time_grid.at_or_before(satellite, at)
