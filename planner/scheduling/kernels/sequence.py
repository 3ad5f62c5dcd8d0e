"""One satellite's visits in order. Their times follow from that order, so a removal undoes an insertion."""

from planner.scheduling.kernels.bisection import first_from
from planner.scheduling.kernels.records import ENTRY, EXIT, NEVER, NONE, Draft, Record, Table
from planner.scheduling.kernels.resources import drained, drained_by, rested_by
from planner.scheduling.kernels.slews import direction, meet
from planner.support.kernels.decorators import helper, inlined


@inlined
def place_after(visits: Table, satellite: Record, at: int) -> int:
    """Of the first visit that starts at or after a time."""
    return first_from(visits["start"], satellite.first_visit, satellite.first_visit + satellite.visits, at)


@helper
def earliest(
    chances: Table, visits: Table, spans: Table, satellite: Record, place: int, chance: Record, lo: int, hi: int
) -> tuple[int, float, int]:
    """The start after the visit before `place`, the turn to it and the recorder after it. Past `hi` means never."""
    if chance.data > satellite.storage:
        return NEVER, 0.0, 0
    if satellite.orbit_limit != NEVER:
        lo = max(lo, rested_by(visits, satellite, place, chance.duration))
    if place == satellite.first_visit:
        return lo, 0.0, chance.data
    before, turn = visits[place - 1], 0.0
    if before.level + chance.data > satellite.storage:
        lo = max(lo, drained_by(spans, satellite, before.stop, before.level + chance.data - satellite.storage))
    start = max(lo, before.stop)
    # Pins were checked beforehand, without the margin that is kept here.
    if (before.is_steered or chance.is_steered) and not (chance.is_pinned and chances[before.chance].is_pinned):
        leaving, settled = (before.exit_x, before.exit_y, before.exit_z), before.stop + satellite.settle
        start, turn = meet(chance, ENTRY, leaving, satellite.ms_per_rad, settled, 1, lo, hi)
    if start > hi or not before.level:
        return start, turn, chance.data
    return start, turn, max(before.level - drained(spans, satellite, before.stop, start), 0) + chance.data


@helper
def _retime(chances: Table, draft: Draft, satellite: Record, first: int, through: int) -> tuple[int, bool]:
    """From `first` until nothing changes. Gives the place where it ended, and whether the visit there has no time."""
    visits, changed_at = draft.visits, NEVER
    for place in range(first, satellite.first_visit + satellite.visits):
        visit = visits[place]
        chance = chances[visit.chance]
        start, turn, level = earliest(chances, visits, draft.spans, satellite, place, chance, visit.lo, visit.hi)
        if start > visit.hi:
            return place, True
        visit.turn = turn
        if start != visit.start or level != visit.level or place <= through:
            changed_at = max(start, visit.start) + chance.duration
            if start != visit.start:
                visit.exit_x, visit.exit_y, visit.exit_z = direction(chance, EXIT, start)
            visit.start, visit.stop, visit.level = start, start + chance.duration, level
        elif satellite.orbit_limit == NEVER or start - satellite.period > changed_at:
            return place, False
    return satellite.first_visit + satellite.visits, False


@helper
def rebound(chances: Table, draft: Draft, satellite: Record, last: int, through: int) -> None:
    """Renew `latest` and `ceiling`, from `last` back to `through` and on until nothing changes."""
    visits, stop = draft.visits, satellite.first_visit + satellite.visits
    for place in range(min(last, stop - 1), satellite.first_visit - 1, -1):
        visit = visits[place]
        chance, latest, ceiling = chances[visit.chance], visit.hi, satellite.storage
        if place + 1 < stop:
            after = visits[place + 1]
            latest = min(latest, after.latest - chance.duration)
            if visit.is_steered or after.is_steered:
                arriving = after.entry_x, after.entry_y, after.entry_z
                edge = after.latest - satellite.settle - chance.duration
                latest = meet(chance, EXIT, arriving, satellite.ms_per_rad, edge, -1, visit.hi, visit.lo)[0]
            latest = max(latest, visit.start)
            ceiling = ceiling_before(chances, draft.spans, satellite, visit.lo + chance.duration, after)
        if place < through and latest == visit.latest and ceiling == visit.ceiling:
            return
        visit.latest, visit.ceiling = latest, ceiling
        visit.entry_x, visit.entry_y, visit.entry_z = direction(chance, ENTRY, latest)


@helper
def ceiling_before(chances: Table, spans: Table, satellite: Record, stop: int, after: Record) -> int:
    if satellite.storage == NEVER:
        return NEVER
    room = after.ceiling - chances[after.chance].data + drained(spans, satellite, stop, after.latest)
    return min(room, satellite.storage)


@helper
def take_out(chances: Table, draft: Draft, satellite: Record, place: int) -> None:
    """Leaves the times of the others to `settle`."""
    job = draft.jobs[chances[draft.visits[place].chance].job]
    job.served -= 1
    if job.held_by == draft.visits[place].chance:
        job.held_by = NONE
    satellite.visits -= 1
    satellite.is_touched = 1
    for later in range(place, satellite.first_visit + satellite.visits):
        draft.visits[later] = draft.visits[later + 1]


@helper
def put_in(chances: Table, draft: Draft, index: int, place: int, lo: int, hi: int) -> None:
    """Leaves the times to `settle`."""
    chance = chances[index]
    satellite, job = draft.satellites[chance.satellite], draft.jobs[chance.job]
    for later in range(satellite.first_visit + satellite.visits, place, -1):
        draft.visits[later] = draft.visits[later - 1]
    visit = draft.visits[place]
    visit.chance, visit.lo, visit.hi, visit.start, visit.is_steered = index, lo, hi, NONE, chance.is_steered
    satellite.visits += 1
    satellite.is_touched = 1
    job.served += 1
    job.held_by = index


@helper
def settle(chances: Table, draft: Draft, satellite: Record, first: int, through: int) -> int:
    """Time the visits again, and drop those that no longer fit. Gives the chance of a pin that does not, or `NONE`."""
    place = first
    while True:
        place, is_stuck = _retime(chances, draft, satellite, place, through)
        if not is_stuck:
            rebound(chances, draft, satellite, place, first - 1)
            return NONE
        if chances[draft.visits[place].chance].is_pinned:
            return draft.visits[place].chance
        take_out(chances, draft, satellite, place)
        through = max(through, place)


@helper
def try_to_put_in(chances: Table, draft: Draft, index: int, place: int, lo: int, hi: int) -> bool:
    satellite, job = draft.satellites[chances[index].satellite], draft.jobs[chances[index].job]
    held_by = job.held_by
    put_in(chances, draft, index, place, lo, hi)
    reached, is_stuck = _retime(chances, draft, satellite, place, place)
    if is_stuck:
        take_out(chances, draft, satellite, place)
        job.held_by = held_by
        _retime(chances, draft, satellite, place, reached)
    else:
        rebound(chances, draft, satellite, reached, place - 1)
    return not is_stuck


@helper
def try_to_delay(chances: Table, draft: Draft, satellite: Record, place: int, start: int) -> bool:
    """Only if no other visit has to move. Those must have been held still."""
    visit = draft.visits[place]
    was = visit.start
    visit.lo = visit.hi = start
    reached, is_stuck = _retime(chances, draft, satellite, place, place)
    if is_stuck:
        visit.lo = visit.hi = was
        _retime(chances, draft, satellite, place, reached)
    return not is_stuck
