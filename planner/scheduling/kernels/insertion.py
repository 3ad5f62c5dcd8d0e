"""Where a job fits best."""

from typing import NamedTuple

from planner.scheduling.kernels.records import EXIT, NEVER, NONE, Draft, Problem, Record, Table
from planner.scheduling.kernels.resources import contact_end_within, is_surely_overworked
from planner.scheduling.kernels.sequence import ceiling_before, earliest, place_after, try_to_put_in
from planner.scheduling.kernels.slews import direction, turn_ms
from planner.support.kernels.decorators import helper, inlined

_FLAW_MS = 1e9  # Outweighs any time.


class Opening(NamedTuple):
    chance: int  # Or `NONE`.
    place: int
    lo: int
    hi: int
    cost_ms: float


@inlined
def _across_ms(chance: Record, y: float, satellite: Record) -> float:
    return max(chance.least_y - y, y - chance.most_y, 0.0) * satellite.ms_per_rad


@helper
def _opening_within(
    chances: Table, draft: Draft, index: int, lo: int, hi: int, waiting_weight: float, barred: int
) -> Opening:
    """Its cost is the time that it takes from the others."""
    chance, visits, best = chances[index], draft.visits, Opening(NONE, 0, lo, hi, float(NEVER))
    satellite = draft.satellites[chance.satellite]
    first, stop = satellite.first_visit, satellite.first_visit + satellite.visits
    settle = satellite.settle * chance.is_steered
    foremost = place_after(visits, satellite, lo)
    while foremost > first and visits[foremost - 1].latest >= lo + chance.duration + settle:
        foremost -= 1
    for place in range(foremost, stop + 1):
        ready = visits[place - 1].stop + settle if place > first else lo
        if ready > hi:
            break
        last = min(hi, visits[place].latest - chance.duration - settle) if place < stop else hi
        # No turn is shorter than its part across the track, which hardly changes and costs nothing to find.
        least_in = _across_ms(chance, visits[place - 1].exit_y, satellite) if place > first else 0.0
        least_out = _across_ms(chance, visits[place].entry_y, satellite) if place < stop else 0.0
        soonest = max(ready + least_in, lo)
        if (
            place == barred
            or soonest > last
            or (place < stop and soonest + chance.duration + settle + least_out > visits[place].latest)
        ):
            continue
        start, cost_ms, level = earliest(chances, visits, draft.spans, satellite, place, chance, lo, last)
        if start > last:
            continue
        if place > first:
            cost_ms += waiting_weight * min(start - ready - cost_ms, 20e3)
        if place < stop:
            after, turn = visits[place], 0.0
            if chance.is_steered or after.is_steered:
                arriving = after.entry_x, after.entry_y, after.entry_z
                turn = turn_ms(direction(chance, EXIT, start), arriving, satellite.ms_per_rad)
            if start + chance.duration + settle + turn > after.latest:
                continue
            if level > ceiling_before(chances, draft.spans, satellite, start + chance.duration, after):
                continue
            cost_ms += turn - after.turn
        if cost_ms < best.cost_ms and not (
            satellite.orbit_limit != NEVER and is_surely_overworked(visits, satellite, place, start, chance.duration)
        ):
            best = Opening(index, place, lo, hi, cost_ms)
    return Opening(best.chance, best.place, lo, hi, max(best.cost_ms, 0.0) + chance.duration + settle)


@helper
def _keep_apart(problem: Problem, draft: Draft, own: Record, lo: int, hi: int, is_final: bool) -> tuple[int, int, int]:
    """A first run of starts in a range that is the job's gap from its visits, and where to look for the next run.

    If final, those visits are kept from moving towards the run.
    """
    job, resume = draft.jobs[own.job], NEVER
    for listed in range(job.first_chance, job.stop_chance):
        index = problem.job_chances[listed]
        other = problem.chances[index]
        if other.lo > hi + own.duration + job.gap or other.hi + other.duration + job.gap < lo:
            continue
        satellite = draft.satellites[other.satellite]
        for place in range(place_after(draft.visits, satellite, other.lo), satellite.first_visit + satellite.visits):
            visit = draft.visits[place]
            if visit.start > other.hi:
                break
            if visit.chance != index:
                continue
            before, after = visit.start - job.gap - own.duration, visit.stop + job.gap
            if is_final and after <= lo:
                visit.hi = min(visit.hi, lo - job.gap - other.duration)
            elif is_final:
                visit.lo = max(visit.lo, hi + own.duration + job.gap)
            elif before < lo < after:
                return lo, lo - 1, after
            elif lo <= before < hi:
                hi, resume = before, after
            satellite.is_touched |= is_final
    return lo, hi, resume


@helper
def best_opening(
    problem: Problem, draft: Draft, job: Record, only: int, waiting_weight: float, delay: float
) -> Opening:
    """In the chance `only`, or in any of the job's. With a negative weight, the least flaw decides.

    An image that could follow a contact, and leave it to the downlink, is put off by that share of the way.
    """
    best, best_rank = Opening(NONE, 0, 0, 0, 0.0), float(NEVER)
    for listed in range(job.first_chance, job.stop_chance if only == NONE else job.first_chance + 1):
        index = problem.job_chances[listed] if only == NONE else only
        chance = problem.chances[index]
        handicap = _FLAW_MS * chance.flaw if waiting_weight < 0 else 0.0
        lo = NEVER if chance.is_pinned or handicap > best_rank else chance.lo
        if delay and chance.data and lo <= chance.hi:
            end = contact_end_within(draft.spans, draft.satellites[chance.satellite], lo, chance.hi + chance.duration)
            lo += int(delay * (min(end, chance.hi) - lo))
        while lo <= chance.hi:
            hi, resume = chance.hi, NEVER
            if job.served:
                lo, hi, resume = _keep_apart(problem, draft, chance, lo, hi, False)
            if lo <= hi:
                opening = _opening_within(problem.chances, draft, index, lo, hi, max(waiting_weight, 0.0), NONE)
                if opening.chance != NONE and opening.cost_ms + handicap < best_rank:
                    best, best_rank = opening, opening.cost_ms + handicap
            lo = resume
    return best


@helper
def take(problem: Problem, draft: Draft, opening: Opening) -> bool:
    chance = problem.chances[opening.chance]
    if draft.satellites[chance.satellite].visits == draft.satellites[chance.satellite].room:
        return False
    if draft.jobs[chance.job].served:
        _keep_apart(problem, draft, chance, opening.lo, opening.hi, True)
    index, place, lo, hi, _ = opening
    if try_to_put_in(problem.chances, draft, index, place, lo, hi):
        return True
    # The bounds on the recorder are hopeful, so the best place may fail where the next best does not.
    second = _opening_within(problem.chances, draft, index, lo, hi, 0.0, place)
    return second.chance != NONE and try_to_put_in(problem.chances, draft, index, second.place, lo, hi)
