"""One satellite's acquisitions in order. Their times follow from that order, so a removal undoes an insertion."""

from planner.scheduling.kernels.bisection import first_from
from planner.scheduling.kernels.records import NEVER, NONE, Record, Table
from planner.scheduling.rules import rulebook
from planner.scheduling.search.kernels.state import UNLISTED, Draft
from planner.scheduling.strips.kernels.coverage import Coverage, count_cover
from planner.support.kernels.decorators import helper, inlined


@inlined
def place_after(acquisitions: Table, satellite: Record, at: int) -> int:
    """Of the first acquisition that starts at or after a time."""
    return first_from(acquisitions["start"], satellite.first_acquisition, satellite.stop_acquisition, at)


@helper
def place_of(opportunities: Table, draft: Draft, index: int) -> int:
    """Of an opportunity that is taken."""
    satellite = draft.satellites[opportunities[index].satellite]
    place = place_after(draft.acquisitions, satellite, opportunities[index].first_start)
    while draft.acquisitions[place].opportunity != index:
        place += 1
    return place


@helper
def _time_forwards(opportunities: Table, draft: Draft, satellite: Record, first: int, through: int) -> tuple[int, bool]:
    """From `first` until nothing changes. Gives the place where it ended, and whether the one there has no time."""
    acquisitions, changed_at, has_moved = draft.acquisitions, NEVER, True
    for place in range(first, satellite.stop_acquisition):
        own = acquisitions[place]
        opportunity, starts, was = opportunities[own.opportunity], (own.first_start, own.last_start), own.start
        is_timed = not has_moved and place > through
        timing = rulebook.earliest(
            opportunities, acquisitions, draft.steps, satellite, place, opportunity, starts, is_timed
        )
        if timing.start > own.last_start:
            return place, True
        has_moved = timing.start != was or place <= through
        if rulebook.apply(own, opportunity, timing) or has_moved:
            changed_at = max(timing.start, was) + opportunity.duration
        elif timing.start - rulebook.memory_ms(satellite) > changed_at:
            return place, False
    return satellite.stop_acquisition, False


@helper
def renew_slack(opportunities: Table, draft: Draft, satellite: Record, last: int, through: int) -> None:
    """What each one must leave for the later ones, from `last` back to `through` and on until nothing changes."""
    acquisitions, has_moved, has_resources = draft.acquisitions, True, rulebook.has_resources(satellite)
    for place in range(min(last, satellite.stop_acquisition - 1), satellite.first_acquisition - 1, -1):
        if has_moved or place >= through:
            has_moved = rulebook.renew_latest(opportunities, acquisitions, satellite, place)
        has_changed = has_resources and rulebook.renew_needs(opportunities, acquisitions, draft.steps, satellite, place)
        if place < through and not (has_moved or has_changed):
            return


@inlined
def note_use(opportunities: Table, draft: Draft, index: int, change: int) -> None:
    """Its cover is counted later, since many a change is undone first."""
    if opportunities[index].stop_cover > opportunities[index].first_cover:
        use, head = draft.uses[index], draft.uses[len(draft.uses) - 1]
        use.taken += change
        if use.next == UNLISTED:
            use.next, head.next = head.next, index


@helper
def count_covers(opportunities: Table, draft: Draft, coverage: Coverage) -> None:
    head = draft.uses[len(draft.uses) - 1]
    while head.next != NONE:
        index = head.next
        use = draft.uses[index]
        head.next, use.next = use.next, UNLISTED
        while use.counted != use.taken:
            change = 1 if use.taken > use.counted else -1
            count_cover(coverage, opportunities[index], index, change)
            use.counted += change


@helper
def take_out(opportunities: Table, draft: Draft, satellite: Record, place: int) -> None:
    """Leaves the times of the others to `retime`."""
    request = draft.requests[opportunities[draft.acquisitions[place].opportunity].request]
    request.served -= 1
    note_use(opportunities, draft, draft.acquisitions[place].opportunity, -1)
    if request.held_by == draft.acquisitions[place].opportunity:
        request.held_by = NONE
    satellite.stop_acquisition -= 1
    satellite.is_touched = 1
    for later in range(place, satellite.stop_acquisition):
        draft.acquisitions[later] = draft.acquisitions[later + 1]


@helper
def put_in(opportunities: Table, draft: Draft, index: int, place: int, first: int, last: int) -> None:
    """Leaves the times to `retime`."""
    opportunity = opportunities[index]
    satellite, request = draft.satellites[opportunity.satellite], draft.requests[opportunity.request]
    for later in range(satellite.stop_acquisition, place, -1):
        draft.acquisitions[later] = draft.acquisitions[later - 1]
    own = draft.acquisitions[place]
    own.opportunity, own.first_start, own.last_start, own.start = index, first, last, NONE
    rulebook.admit(own, opportunity)
    satellite.stop_acquisition += 1
    satellite.is_touched = 1
    request.served += 1
    request.held_by = index
    note_use(opportunities, draft, index, 1)


@helper
def retime(opportunities: Table, draft: Draft, satellite: Record, first: int, through: int) -> int:
    """Drop those that no longer fit. Gives the opportunity of a pin that does not, or `NONE`."""
    place = first
    while True:
        place, is_stuck = _time_forwards(opportunities, draft, satellite, place, through)
        if not is_stuck:
            renew_slack(opportunities, draft, satellite, place, first - 1)
            return NONE
        if opportunities[draft.acquisitions[place].opportunity].is_pinned:
            return draft.acquisitions[place].opportunity
        take_out(opportunities, draft, satellite, place)
        through = max(through, place)


@helper
def try_to_put_in(opportunities: Table, draft: Draft, index: int, place: int, first: int, last: int) -> bool:
    satellite, request = draft.satellites[opportunities[index].satellite], draft.requests[opportunities[index].request]
    held_by = request.held_by
    put_in(opportunities, draft, index, place, first, last)
    reached, is_stuck = _time_forwards(opportunities, draft, satellite, place, place)
    if is_stuck:
        take_out(opportunities, draft, satellite, place)
        request.held_by = held_by
        _time_forwards(opportunities, draft, satellite, place, reached)
    else:
        renew_slack(opportunities, draft, satellite, reached, place - 1)
    return not is_stuck


@helper
def try_to_delay(opportunities: Table, draft: Draft, satellite: Record, place: int, start: int) -> bool:
    """Only if no other acquisition has to move. Those must have been held still."""
    own = draft.acquisitions[place]
    was = own.start
    own.first_start = own.last_start = start
    reached, is_stuck = _time_forwards(opportunities, draft, satellite, place, place)
    if is_stuck:
        own.first_start = own.last_start = was
        _time_forwards(opportunities, draft, satellite, place, reached)
    return not is_stuck
