"""The first half of a move: taking out a few acquisitions, and offering what could take their place."""

from planner.scheduling.kernels.bisection import first_from
from planner.scheduling.kernels.records import NEVER, NONE, Record, Table
from planner.scheduling.rules import rulebook
from planner.scheduling.search.kernels.bench import ANY, MOST_REMOVED, Bench, between, offer, uniform
from planner.scheduling.search.kernels.sequence import place_after, place_of, retime, take_out
from planner.scheduling.search.kernels.state import Draft, Manner, Shared
from planner.scheduling.strips.kernels.cover import Ground
from planner.scheduling.strips.kernels.coverage import Coverage
from planner.support.kernels.decorators import helper

_MOST_FROM_A_HOLE = 120
_LONGEST_STRING = 7
_NEAR_CELLS = 400  # In the order in which they are listed.


@helper
def _offer_own(shared: Shared, draft: Draft, bench: Bench, index: int) -> None:
    """The request of an opportunity, for that one."""
    while draft.requests[shared.opportunities[index].request].leader != shared.opportunities[index].request:
        index = shared.opportunities[index].next_in_group
    offer(draft, bench, shared.opportunities[index].request, (index, index))


@helper
def _remove(shared: Shared, draft: Draft, bench: Bench, satellite: Record, place: int) -> None:
    """And offer it again. A cut strip's ground is offered to another window too."""
    index, tally = draft.acquisitions[place].opportunity, bench.tally[0]
    number = shared.opportunities[index].request
    offer(draft, bench, number, ANY)
    if draft.requests[number].is_uncut:
        offer(
            draft, bench, between(bench, draft.requests[number].first_sibling, draft.requests[number].stop_sibling), ANY
        )
        if (
            tally.removed < MOST_REMOVED
            and shared.opportunities[index].stop_cover > shared.opportunities[index].first_cover
        ):
            bench.removed[tally.removed] = index
            tally.removed += 1
    take_out(shared.opportunities, draft, satellite, place)


@helper
def _opportunity_after(opportunities: Table, satellite: Record, at: int) -> int:
    return first_from(opportunities["first_start"], satellite.first_opportunity, satellite.stop_opportunity, at)


@helper
def _offer_within(shared: Shared, draft: Draft, bench: Bench, satellite: Record, start: int, stop: int) -> int:
    """Offer the open requests with an opportunity then. Gives one at random of those served elsewhere, or `NONE`."""
    first = _opportunity_after(shared.opportunities, satellite, start - satellite.longest_slide)
    count = _opportunity_after(shared.opportunities, satellite, stop + 1) - first
    elsewhere, seen, most = NONE, 0, bench.tally[0].candidates + _MOST_FROM_A_HOLE
    uncut, seen_uncut = (NONE, NONE), 0
    for turn in range(min(count, 4 * _MOST_FROM_A_HOLE)):
        index = first + (turn if count <= 2 * _MOST_FROM_A_HOLE else between(bench, 0, count))
        opportunity = shared.opportunities[index]
        request = draft.requests[opportunity.request]
        if opportunity.last_start < start or (request.held_by == index and request.wanted == 1):
            continue
        if request.is_uncut:  # Cutting is dear, so only a few are tried.
            if draft.areas[request.area].gained < draft.areas[request.area].total:
                seen_uncut += 1
                draw = uniform(bench) * seen_uncut
                uncut = (index, uncut[0]) if seen_uncut == 1 or draw < 1 else (uncut[0], index) if draw < 2 else uncut
        elif request.served < request.wanted:
            _offer_own(shared, draft, bench, index)
            if count > 2 * _MOST_FROM_A_HOLE and bench.tally[0].candidates >= most:
                break
        elif request.held_by != NONE:
            seen += 1
            if uniform(bench) * seen < 1:
                elsewhere = opportunity.request
    for index in uncut:
        if index != NONE:
            _offer_own(shared, draft, bench, index)
    return elsewhere


@helper
def _ruin_string(shared: Shared, draft: Draft, bench: Bench, satellite: Record, place: int) -> tuple[bool, int]:
    """Round a place. Gives whether the pins still hold, and a request whose own string is worth ruining too."""
    acquisitions, first = draft.acquisitions, satellite.first_acquisition
    length = min(between(bench, 1, _LONGEST_STRING + 1), satellite.stop_acquisition - first)
    at = max(min(place - between(bench, 0, length + 1), satellite.stop_acquisition - length), first)
    # Sometimes a few in the middle are spared, so that their neighbours can change sides.
    spared = between(bench, 1, 4) if uniform(bench) < 0.3 else 0
    spared_from, kept_to = between(bench, 0, length), at
    for number in range(length + spared):
        if kept_to == satellite.stop_acquisition:
            break
        opportunity = shared.opportunities[acquisitions[kept_to].opportunity]
        if opportunity.is_pinned or spared_from <= number < spared_from + spared:
            kept_to += 1
        else:
            _remove(shared, draft, bench, satellite, kept_to)
    if retime(shared.opportunities, draft, satellite, at, kept_to) != NONE:
        return False, NONE
    start = acquisitions[at - 1].stop
    stop = acquisitions[kept_to].latest if kept_to < satellite.stop_acquisition else NEVER
    if rulebook.has_resources(satellite) and uniform(bench) < 0.5:
        reach = int(satellite.period * 16 ** (2 * uniform(bench) - 1))
        start, stop = start - reach, stop + reach
    return True, _offer_within(shared, draft, bench, satellite, start, stop)


@helper
def allot_slots(shared: Shared, draft: Draft, index: int) -> None:
    rulebook.allot_slots(
        shared.slots, shared.satellite_slots, draft.owners, draft.steps, draft.satellites[index], index
    )


@helper
def hand_over_slots(shared: Shared, draft: Draft, bench: Bench, first: int, stop: int) -> tuple[bool, bool]:
    """Give one satellite those of these slots in which it has contact, or take them from it.

    Gives whether the pins still hold, and whether it gave them.
    """
    slot = shared.slots[first]
    chosen = shared.in_contact[between(bench, slot.first_in_contact, slot.stop_in_contact)]
    gives = not (draft.owners[first] == chosen and rulebook.minds_slots(draft.satellites[chosen]))
    for index in range(first, stop):
        owner = draft.owners[index]
        for listed in range(shared.slots[index].first_in_contact, shared.slots[index].stop_in_contact):
            if shared.in_contact[listed] == chosen and (owner != chosen) == gives:
                draft.satellites[chosen].is_touched = draft.satellites[
                    chosen if owner == NONE else owner
                ].is_touched = 1
                draft.owners[index] = chosen if gives else NONE
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        if satellite.is_touched:
            allot_slots(shared, draft, index)
            if retime(shared.opportunities, draft, satellite, satellite.first_acquisition, NEVER) != NONE:
                return False, gives
            start = slot.start - satellite.period * between(bench, 0, 2)
            _offer_within(shared, draft, bench, satellite, start, slot.start + satellite.period * between(bench, 1, 4))
    return True, gives


@helper
def ruin(shared: Shared, draft: Draft, bench: Bench, manner: Manner) -> bool:
    """False if a pin suffers."""
    index = between(bench, manner.first_opportunity, manner.stop_opportunity)
    opportunity = shared.opportunities[index]
    satellite, request = draft.satellites[opportunity.satellite], draft.requests[opportunity.request]
    at = between(bench, opportunity.first_start, opportunity.last_start + 1)
    holds, elsewhere = _ruin_string(shared, draft, bench, satellite, place_after(draft.acquisitions, satellite, at))
    if request.served < request.wanted:
        _offer_own(shared, draft, bench, index)
    while holds and elsewhere != NONE and uniform(bench) < 0.45:
        held_by = draft.requests[elsewhere].held_by
        if not manner.first_opportunity <= held_by < manner.stop_opportunity:
            break
        satellite = draft.satellites[shared.opportunities[held_by].satellite]
        holds, elsewhere = _ruin_string(shared, draft, bench, satellite, place_of(shared.opportunities, draft, held_by))
    return holds


@helper
def _holder_near(draft: Draft, coverage: Coverage, bench: Bench, cell: int) -> int:
    """A strip that is taken and covers a cell near this one, or `NONE`."""
    area = coverage.areas[coverage.cells[cell].area]
    for _ in range(6):
        near = cell + int((2 * uniform(bench) - 1) * _NEAR_CELLS ** uniform(bench))
        holder = coverage.needs[min(max(near, area.first_cell), area.stop_cell - 1)].holder
        if holder != NONE and draft.uses[holder].taken:
            return holder
    return NONE


@helper
def ruin_strips(shared: Shared, draft: Draft, ground: Ground, bench: Bench) -> bool:
    """Take out a few that are neighbours, in time or on the ground. False if a pin suffers."""
    number, coverage, opportunities = (
        between(bench, shared.first_uncut_request, len(draft.requests)),
        ground.coverage,
        shared.opportunities,
    )
    uncut = opportunities[shared.request_opportunities[draft.requests[number].first_opportunity]]
    area, satellite = coverage.areas[ground.flight.windows[uncut.window].area], draft.satellites[uncut.satellite]
    offer(draft, bench, number, ANY)
    cell, choice = between(bench, area.first_cell, area.stop_cell), uniform(bench)
    if choice < 0.4 and area.gained < area.total:  # Beside missing ground.
        block, last = coverage.cells[cell].block, coverage.cells[area.stop_cell - 1].block
        while not coverage.blocks[block].missing:
            block = block + 1 if block < last else coverage.cells[area.first_cell].block
        cell = between(bench, coverage.blocks[block].first, coverage.blocks[block].stop)
    index = _holder_near(draft, coverage, bench, cell)
    place = place_after(draft.acquisitions, satellite, between(bench, uncut.first_start, uncut.last_start + 1)) - 1
    if choice > 0.7 and place >= satellite.first_acquisition and draft.acquisitions[place].stop > uncut.first_start:
        index = draft.acquisitions[place].opportunity
    while index != NONE and not opportunities[index].is_pinned:
        own = opportunities[index]
        satellite, place = draft.satellites[own.satellite], place_of(opportunities, draft, index)
        _remove(shared, draft, bench, satellite, place)
        if retime(opportunities, draft, satellite, place, place) != NONE:
            return False
        _offer_within(shared, draft, bench, satellite, own.first_start, own.last_start + own.duration)
        choice, index, place = uniform(bench), NONE, place - (uniform(bench) < 0.5)
        if choice < 0.35 and own.stop_cover > own.first_cover:
            index = _holder_near(
                draft, coverage, bench, coverage.covers[between(bench, own.first_cover, own.stop_cover)]
            )
        elif choice < 0.55 and satellite.first_acquisition <= place < satellite.stop_acquisition:
            index = draft.acquisitions[place].opportunity
    return True


@helper
def drop_broken_groups(shared: Shared, draft: Draft, bench: Bench) -> bool:
    """And offer their time. False if a pin suffers."""
    opportunities, has_dropped = shared.opportunities, shared.has_groups
    while has_dropped:
        has_dropped = False
        for index in range(len(draft.satellites)):
            satellite = draft.satellites[index]
            place = satellite.first_acquisition
            while satellite.is_touched and place < satellite.stop_acquisition:
                other = opportunities[draft.acquisitions[place].opportunity].next_in_group
                if other == NONE or draft.requests[opportunities[other].request].held_by == other:
                    place += 1
                    continue
                start, stop = draft.acquisitions[place].start, draft.acquisitions[place].stop
                if opportunities[draft.acquisitions[place].opportunity].is_pinned:
                    return False
                _remove(shared, draft, bench, satellite, place)
                if retime(opportunities, draft, satellite, place, place) != NONE:
                    return False
                _offer_within(shared, draft, bench, satellite, start, stop)
                has_dropped = True
    return True
