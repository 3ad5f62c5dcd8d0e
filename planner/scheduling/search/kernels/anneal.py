"""The entry points of the search: load a plan, fill it greedily, anneal it, and centre its images."""

import math
from typing import NamedTuple

from planner.scheduling.kernels.records import NEVER, NONE, Table
from planner.scheduling.rules import rulebook
from planner.scheduling.search.kernels.bench import ANY, Bench, between, uniform
from planner.scheduling.search.kernels.cutting import make_room, propose
from planner.scheduling.search.kernels.insertion import BY_TIE_COST, best_opening, take
from planner.scheduling.search.kernels.recreate import recreate
from planner.scheduling.search.kernels.ruin import (
    allot_slots,
    drop_broken_groups,
    hand_over_slots,
    ruin,
    ruin_strips,
)
from planner.scheduling.search.kernels.sequence import (
    count_covers,
    note_use,
    put_in,
    renew_slack,
    retime,
    take_out,
    try_to_delay,
)
from planner.scheduling.search.kernels.state import MOW, Copy, Draft, Manner, Shared
from planner.scheduling.strips.kernels.cover import Ground, find_cover
from planner.scheduling.strips.kernels.coverage import Coverage, renew_totals
from planner.support.arrays import Ints
from planner.support.kernels.decorators import helper, kernel

SAME_VALUE = 1e-11  # Of the whole: what rounding can do to a sum.
_SLOT_MOVES = 0.1
_MOST_SLOTS_MOVED = 8
_HALVINGS = 6
_MOWING_STYLE, _PICKING_STYLE = (0.6, 0.3), (0.85, 1.0)


class Totals(NamedTuple):
    value: float
    tie_cost: float
    busy_ms: float  # Spent slewing and imaging.
    unfinished: float
    strip_cost: float


@helper
def _totals(shared: Shared, draft: Draft, coverage: Coverage) -> Totals:
    count_covers(shared.opportunities, draft, coverage)
    value, tie_cost, busy_ms = coverage.totals[0].value, coverage.totals[0].strip_cost, 0.0
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        if satellite.is_touched:
            satellite.value = satellite.tie_cost = satellite.busy_ms = 0.0
            for place in range(satellite.first_acquisition, satellite.stop_acquisition):
                opportunity = shared.opportunities[draft.acquisitions[place].opportunity]
                satellite.value += opportunity.value
                satellite.tie_cost += 0.0 if opportunity.is_cut else opportunity.tie_cost
                satellite.busy_ms += draft.acquisitions[place].slew_ms + opportunity.duration
        value, tie_cost, busy_ms = value + satellite.value, tie_cost + satellite.tie_cost, busy_ms + satellite.busy_ms
    return Totals(value, tie_cost, busy_ms, coverage.totals[0].unfinished, coverage.totals[0].strip_cost)


@helper
def _copy(satellites: Table, acquisitions: Table, index: int, to_satellites: Table, to_acquisitions: Table) -> None:
    to_satellites[index] = satellites[index]
    for place in range(satellites[index].first_acquisition, satellites[index].stop_acquisition):
        to_acquisitions[place] = acquisitions[place]


@helper
def _keep(draft: Draft, kept: Copy) -> None:
    for index in range(len(draft.satellites)):
        if draft.satellites[index].is_touched:
            draft.satellites[index].is_touched, draft.satellites[index].is_unlike_best = 0, 1
            _copy(draft.satellites, draft.acquisitions, index, kept.satellites, kept.acquisitions)


@helper
def _keep_as_best(shared: Shared, draft: Draft, coverage: Coverage, kept: Copy, best: Copy) -> None:
    best.totals[0] = coverage.totals[0]
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        if satellite.is_unlike_best:
            satellite.is_unlike_best = kept.satellites[index].is_unlike_best = 0
            _copy(draft.satellites, draft.acquisitions, index, best.satellites, best.acquisitions)
            for place in range(satellite.first_slot, satellite.stop_slot):
                best.owners[shared.satellite_slots[place]] = draft.owners[shared.satellite_slots[place]]


@helper
def _count(shared: Shared, draft: Draft, index: int, change: int) -> None:
    satellite = draft.satellites[index]
    for place in range(satellite.first_acquisition, satellite.stop_acquisition):
        request = draft.requests[shared.opportunities[draft.acquisitions[place].opportunity].request]
        request.served += change
        note_use(shared.opportunities, draft, draft.acquisitions[place].opportunity, change)
        request.held_by = draft.acquisitions[place].opportunity if change > 0 else NONE


@helper
def _revert(shared: Shared, draft: Draft, earlier: Copy, slots_moved: bool) -> None:
    """The satellites that are touched."""
    for index in range(len(draft.satellites)):
        if draft.satellites[index].is_touched:
            _count(shared, draft, index, -1)
    for index in range(len(draft.satellites)):
        if draft.satellites[index].is_touched:
            _copy(earlier.satellites, earlier.acquisitions, index, draft.satellites, draft.acquisitions)
            _count(shared, draft, index, 1)
            if slots_moved:
                allot_slots(shared, draft, index)


@helper
def _conclude(shared: Shared, draft: Draft, coverage: Coverage, kept: Copy, best: Copy) -> None:
    _totals(shared, draft, coverage)
    renew_totals(coverage)
    _keep(draft, kept)
    _keep_as_best(shared, draft, coverage, kept, best)


@kernel
def load(shared: Shared, draft: Draft, ground: Ground, kept: Copy, best: Copy, bench: Bench, taken: Table) -> int:
    """Start from what is taken, in order. Gives the opportunity of a pin that cannot be kept, or `NONE`."""
    tally = bench.tally[0]
    for listed in range(tally.cuts):
        find_cover(ground, shared.opportunities[bench.cuts[listed]], tally.first_free_cover)
        tally.first_free_cover = shared.opportunities[bench.cuts[listed]].stop_cover
    for row in range(len(taken)):
        index = taken[row].opportunity
        place = draft.satellites[shared.opportunities[index].satellite].stop_acquisition
        put_in(shared.opportunities, draft, index, place, taken[row].first_start, taken[row].last_start)
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        satellite.is_touched = 1
        rulebook.begin(draft.acquisitions[satellite.first_acquisition - 1], satellite)
        allot_slots(shared, draft, index)
        stuck = retime(shared.opportunities, draft, satellite, satellite.first_acquisition, NEVER)
        if stuck != NONE:
            return stuck
    drop_broken_groups(shared, draft, bench)
    _conclude(shared, draft, ground.coverage, kept, best)
    return NONE


@helper
def _fill(
    shared: Shared, draft: Draft, ground: Ground, kept: Copy, best: Copy, bench: Bench, wishes: Ints, manner: Manner
) -> None:
    coverage = ground.coverage
    for row in range(len(wishes)):
        request, among = (
            draft.requests[wishes[row, 0]],
            ANY if wishes[row, 1] == NONE else (wishes[row, 1], wishes[row, 1]),
        )
        while request.served < request.wanted:
            count_covers(shared.opportunities, draft, coverage)
            if request.is_uncut:
                make_room(shared, draft, ground, bench, kept, best)
                uncut = shared.opportunities[shared.request_opportunities[request.first_opportunity]]
                style = _MOWING_STYLE if manner.greed == MOW else _PICKING_STYLE
                opening = propose(shared, draft, ground, bench, uncut, manner, style)
            else:
                opening = best_opening(shared, draft, coverage, request, among, BY_TIE_COST, 0.0)
            if not take(shared, draft, opening) or wishes[row, 1] != NONE:
                break
    drop_broken_groups(shared, draft, bench)
    _conclude(shared, draft, coverage, kept, best)


@helper
def _is_accepted(bench: Bench, manner: Manner, old: Totals, new: Totals, tie: float) -> bool:
    if manner.temperature:
        gain = new.value - old.value + manner.partial_credit * (new.unfinished - old.unfinished)
        gain -= manner.value_per_ms * (new.busy_ms - old.busy_ms)
        gain -= manner.value_per_strip * (new.strip_cost - old.strip_cost)
        return gain >= manner.temperature * math.log(1 - uniform(bench))
    allowed = -manner.tie_temperature * math.log(1 - uniform(bench)) if manner.tie_temperature else 0.0
    return new.value > old.value + tie or (new.value >= old.value - tie and new.tie_cost <= old.tie_cost + allowed)


@kernel
def anneal(
    shared: Shared,
    draft: Draft,
    ground: Ground,
    kept: Copy,
    best: Copy,
    bench: Bench,
    wishes: Ints,
    moves: int,
    manner: Manner,
) -> None:
    """First add what is wished for, where it fits: rows of a request, and of its one opportunity or `NONE`.

    The two are one kernel, since each kernel that cuts strips takes long to compile.
    """
    coverage, tally = ground.coverage, bench.tally[0]
    if len(wishes):
        tally.removed = 0
        _fill(shared, draft, ground, kept, best, bench, wishes, manner)
    count_covers(shared.opportunities, draft, coverage)
    renew_totals(coverage)
    old = _totals(shared, draft, coverage)
    best_value = best.satellites["value"].sum() + best.totals[0].value
    best_tie_cost = best.satellites["tie_cost"].sum() + best.totals[0].strip_cost
    moves_slots = len(shared.contested) and not (manner.keeps_slots and manner.temperature)
    for _ in range(moves):
        make_room(shared, draft, ground, bench, kept, best)
        tally.candidates = tally.removed = first_slot = stop_slot = 0
        holds, needs_gain = True, False
        if moves_slots and uniform(bench) < _SLOT_MOVES:
            first_slot = shared.contested[between(bench, 0, len(shared.contested))]
            stop_slot = min(first_slot + between(bench, 1, _MOST_SLOTS_MOVED + 1), len(shared.slots))
            holds, were_given = hand_over_slots(shared, draft, bench, first_slot, stop_slot)
            needs_gain = manner.keeps_slots or not were_given  # Data is not left aboard for nothing.
        if holds and (not stop_slot or uniform(bench) < 0.3):
            begins_at_strip = manner.cutting_share and uniform(bench) < manner.cutting_share
            holds = ruin_strips(shared, draft, ground, bench) if begins_at_strip else ruin(shared, draft, bench, manner)
        holds = holds and drop_broken_groups(shared, draft, bench)
        if holds:
            recreate(shared, draft, ground, bench, manner)
            holds = drop_broken_groups(shared, draft, bench)
        new, tie = _totals(shared, draft, coverage), SAME_VALUE * best_value
        holds = holds and (new.value > old.value + tie if needs_gain else _is_accepted(bench, manner, old, new, tie))
        for slot in range(first_slot, stop_slot):
            draft.owners[slot] = kept.owners[slot] = draft.owners[slot] if holds else kept.owners[slot]
        if not holds:
            _revert(shared, draft, kept, stop_slot > 0)
            count_covers(shared.opportunities, draft, coverage)
            continue
        old = new
        _keep(draft, kept)
        if new.value > best_value + tie or (new.value >= best_value - tie and new.tie_cost < best_tie_cost - 1e-9):
            best_value, best_tie_cost = new.value, new.tie_cost
            _keep_as_best(shared, draft, coverage, kept, best)


@kernel
def drop_idle(shared: Shared, draft: Draft, coverage: Coverage, kept: Copy, best: Copy) -> None:
    """The images that earn nothing: others cover their ground, or their area counts only complete and is not."""
    old = _totals(shared, draft, coverage)
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        for place in range(satellite.stop_acquisition - 1, satellite.first_acquisition - 1, -1):
            own = shared.opportunities[draft.acquisitions[place].opportunity]
            if own.value or own.is_pinned or own.next_in_group != NONE:
                continue
            count = satellite.stop_acquisition
            take_out(shared.opportunities, draft, satellite, place)
            holds = retime(shared.opportunities, draft, satellite, place, place) == NONE
            new = _totals(shared, draft, coverage)
            holds = holds and satellite.stop_acquisition == count - 1 and new.value >= old.value * (1 - SAME_VALUE)
            if holds and (new.tie_cost <= old.tie_cost or new.unfinished < old.unfinished):
                old = new
                _keep(draft, kept)
            else:
                _revert(shared, draft, kept, False)
    _conclude(shared, draft, coverage, kept, best)


@kernel
def go_back_to_best(shared: Shared, draft: Draft, kept: Copy, best: Copy) -> None:
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        satellite.is_touched = satellite.is_unlike_best
        if satellite.is_touched:
            _copy(best.satellites, best.acquisitions, index, kept.satellites, kept.acquisitions)
            for place in range(satellite.first_slot, satellite.stop_slot):
                slot = shared.satellite_slots[place]
                draft.owners[slot] = kept.owners[slot] = best.owners[slot]
    _revert(shared, draft, kept, len(shared.slots) > 0)


@kernel
def centre(shared: Shared, draft: Draft) -> None:
    """Delay each image towards its ideal start, as far as the later ones allow. The draft can then only be read."""
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        for place in range(satellite.stop_acquisition - 1, satellite.first_acquisition - 1, -1):
            own = draft.acquisitions[place]
            renew_slack(shared.opportunities, draft, satellite, place, place)
            wanted = min(shared.opportunities[own.opportunity].ideal_start, own.latest)
            for _ in range(_HALVINGS):
                wanted = rulebook.possible_start_by(satellite, wanted)
                if wanted <= own.start or try_to_delay(shared.opportunities, draft, satellite, place, wanted):
                    break
                wanted = (wanted + own.start) // 2
            own.first_start = own.last_start = own.latest = own.start
