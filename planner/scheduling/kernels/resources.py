"""The recorder and the limit of imaging time, for one satellite."""

from planner.scheduling.kernels.bisection import first_from
from planner.scheduling.kernels.records import NEVER, Draft, Problem, Record, Table
from planner.support.kernels.decorators import helper, inlined


@helper
def merge_own_slots(problem: Problem, draft: Draft, index: int) -> None:
    satellite, count, total = draft.satellites[index], 0, 0
    for place in range(satellite.first_slot, satellite.stop_slot):
        if draft.owners[problem.satellite_slots[place]] != index:
            continue
        slot = problem.slots[problem.satellite_slots[place]]
        if not count or slot.lo > draft.spans[satellite.first_slot + count - 1].hi:
            fresh = draft.spans[satellite.first_slot + count]
            fresh.lo, fresh.hi, fresh.before = slot.lo, slot.lo, total
            count += 1
        span = draft.spans[satellite.first_slot + count - 1]
        total += slot.hi - span.hi
        span.hi = slot.hi
    satellite.spans = count


@inlined
def _contact_ms_by(spans: Table, satellite: Record, at: int) -> int:
    low = first_from(spans["lo"], satellite.first_slot, satellite.first_slot + satellite.spans, at)
    if low == satellite.first_slot:
        return 0
    span = spans[low - 1]
    return span.before + min(at, span.hi) - span.lo


@helper
def drained(spans: Table, satellite: Record, start: int, stop: int) -> int:
    """The most that can be sent between two times, up to a whole recorder."""
    if not satellite.spans:
        return 0
    contact_ms = _contact_ms_by(spans, satellite, stop) - _contact_ms_by(spans, satellite, start)
    return min(max(contact_ms, 0), satellite.storage // satellite.drain + 1) * satellite.drain


@helper
def drained_by(spans: Table, satellite: Record, start: int, data: int) -> int:
    """When so much has been sent."""
    if not satellite.spans:
        return NEVER
    wanted_ms = _contact_ms_by(spans, satellite, start) + (data + satellite.drain - 1) // satellite.drain
    for place in range(satellite.first_slot, satellite.first_slot + satellite.spans):
        span = spans[place]
        if span.before + span.hi - span.lo >= wanted_ms:
            return span.lo + wanted_ms - span.before
    return NEVER


@helper
def contact_end_within(spans: Table, satellite: Record, start: int, stop: int) -> int:
    """The first end of a contact between two times; failing that, the start."""
    for place in range(satellite.first_slot, satellite.first_slot + satellite.spans):
        if spans[place].hi > start:
            return spans[place].hi if spans[place].hi < stop else start
    return start


@helper
def rested_by(visits: Table, satellite: Record, place: int, duration: int) -> int:
    """The first start at which no orbital period holds too much imaging, after the visits before `place`."""
    allowed = satellite.orbit_limit - duration
    if allowed < 0:
        return NEVER
    for earlier in range(place - 1, satellite.first_visit - 1, -1):
        visit = visits[earlier]
        if visit.stop + satellite.period < visits[place - 1].stop:
            break
        if visit.stop - visit.start > allowed:
            return visit.stop - allowed + satellite.period - duration
        allowed -= visit.stop - visit.start
    return 0


@helper
def is_surely_overworked(visits: Table, satellite: Record, place: int, start: int, duration: int) -> bool:
    """Whether one more image at `place` is too many for the period round it, however the others move."""
    first, last = start - satellite.period // 2, start + satellite.period // 2
    total = duration
    for other in range(place - 1, satellite.first_visit - 1, -1):
        if visits[other].start < first:
            break
        total += visits[other].stop - visits[other].start
    for other in range(place, satellite.first_visit + satellite.visits):
        own = visits[other].stop - visits[other].start
        if visits[other].hi + own > last:
            break
        total += own
    return total > satellite.orbit_limit
