"""The entry points of the search: load a plan, fill it greedily, anneal it, and centre its images."""

import math

from planner.scheduling.kernels.insertion import best_opening, take
from planner.scheduling.kernels.moves import Bench, between, hand_over_slots, recreate, ruin, uniform
from planner.scheduling.kernels.records import NEVER, NONE, Copy, Draft, Problem, Table
from planner.scheduling.kernels.resources import merge_own_slots
from planner.scheduling.kernels.sequence import put_in, rebound, settle, try_to_delay
from planner.support.arrays import Ints
from planner.support.kernels.decorators import helper, kernel

SAME_VALUE = 1e-11  # Of the whole: what rounding can do to a sum.
_SLOT_MOVES = 0.1
_MOST_SLOTS_MOVED = 8
_HALVINGS = 6


@helper
def _totals(problem: Problem, draft: Draft) -> tuple[float, float, float]:
    """Value, flaw, and time spent turning and imaging."""
    value = flaw = busy = 0.0
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        if satellite.is_touched:
            satellite.value = satellite.flaw = satellite.busy = 0.0
            for place in range(satellite.first_visit, satellite.first_visit + satellite.visits):
                visit = draft.visits[place]
                chance = problem.chances[visit.chance]
                satellite.value += draft.jobs[chance.job].worth
                satellite.flaw += chance.flaw
                satellite.busy += visit.turn + chance.duration
        value, flaw, busy = value + satellite.value, flaw + satellite.flaw, busy + satellite.busy
    return value, flaw, busy


@helper
def _copy(satellites: Table, visits: Table, index: int, to_satellites: Table, to_visits: Table) -> None:
    to_satellites[index] = satellites[index]
    for place in range(satellites[index].first_visit, satellites[index].first_visit + satellites[index].visits):
        to_visits[place] = visits[place]


@helper
def _keep(draft: Draft, kept: Copy) -> None:
    for index in range(len(draft.satellites)):
        if draft.satellites[index].is_touched:
            draft.satellites[index].is_touched, draft.satellites[index].is_unlike_best = 0, 1
            _copy(draft.satellites, draft.visits, index, kept.satellites, kept.visits)


@helper
def _keep_as_best(problem: Problem, draft: Draft, kept: Copy, best: Copy) -> None:
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        if satellite.is_unlike_best:
            satellite.is_unlike_best = kept.satellites[index].is_unlike_best = 0
            _copy(draft.satellites, draft.visits, index, best.satellites, best.visits)
            for place in range(satellite.first_slot, satellite.stop_slot):
                best.owners[problem.satellite_slots[place]] = draft.owners[problem.satellite_slots[place]]


@helper
def _count(problem: Problem, draft: Draft, index: int, change: int) -> None:
    satellite = draft.satellites[index]
    for place in range(satellite.first_visit, satellite.first_visit + satellite.visits):
        job = draft.jobs[problem.chances[draft.visits[place].chance].job]
        job.served += change
        job.held_by = draft.visits[place].chance if change > 0 else NONE


@helper
def _revert(problem: Problem, draft: Draft, kept: Copy, slots_moved: bool) -> None:
    for index in range(len(draft.satellites)):
        if draft.satellites[index].is_touched:
            _count(problem, draft, index, -1)
    for index in range(len(draft.satellites)):
        if draft.satellites[index].is_touched:
            _copy(kept.satellites, kept.visits, index, draft.satellites, draft.visits)
            _count(problem, draft, index, 1)
            if slots_moved:
                merge_own_slots(problem, draft, index)


@kernel
def load(problem: Problem, draft: Draft, kept: Copy, best: Copy, visits: Ints, jobs: Ints) -> int:
    """Start from rows of chance, `lo` and `hi` in order, and add these jobs in turn wherever they fit.

    Gives the chance of a pin that cannot be kept, or `NONE`.
    """
    for row in range(len(visits)):
        satellite = draft.satellites[problem.chances[visits[row, 0]].satellite]
        place = satellite.first_visit + satellite.visits
        put_in(problem.chances, draft, visits[row, 0], place, visits[row, 1], visits[row, 2])
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        satellite.is_touched = 1
        merge_own_slots(problem, draft, index)
        stuck = settle(problem.chances, draft, satellite, satellite.first_visit, NEVER)
        if stuck != NONE:
            return stuck
    for row in range(len(jobs)):
        job = draft.jobs[jobs[row]]
        while job.served < job.wanted:
            opening = best_opening(problem, draft, job, NONE, -1.0, 0.0)
            if opening.chance == NONE or not take(problem, draft, opening):
                break
    _totals(problem, draft)
    _keep(draft, kept)
    _keep_as_best(problem, draft, kept, best)
    return NONE


@kernel
def anneal(
    problem: Problem, draft: Draft, kept: Copy, best: Copy, bench: Bench, moves: int, heat: float, worth_per_ms: float
) -> None:
    """A loss of `heat` is accepted about one time in three. With no heat, only ties and gains are."""
    value, flaw, busy = _totals(problem, draft)
    best_value = best_flaw = 0.0
    for index in range(len(best.satellites)):
        best_value, best_flaw = best_value + best.satellites[index].value, best_flaw + best.satellites[index].flaw
    for _ in range(moves):
        bench.tally[0].candidates = first_slot = stop_slot = 0
        if len(problem.contested) and uniform(bench) < _SLOT_MOVES:
            first_slot = problem.contested[between(bench, 0, len(problem.contested))]
            stop_slot = min(first_slot + between(bench, 1, _MOST_SLOTS_MOVED + 1), len(problem.slots))
        holds = hand_over_slots(problem, draft, bench, first_slot, stop_slot) if stop_slot else True
        if holds and (not stop_slot or uniform(bench) < 0.3):
            holds = ruin(problem, draft, bench)
        if holds:
            recreate(problem, draft, bench, heat == 0 and uniform(bench) < 0.7)
        new_value, new_flaw, new_busy = _totals(problem, draft)
        tie = SAME_VALUE * best_value
        if heat:
            gain = new_value - value - worth_per_ms * (new_busy - busy)
            holds = holds and gain >= heat * math.log(1 - uniform(bench))
        else:
            holds = holds and (new_value > value + tie or (new_value >= value - tie and new_flaw <= flaw))
        for slot in range(first_slot, stop_slot):
            draft.owners[slot] = kept.owners[slot] = draft.owners[slot] if holds else kept.owners[slot]
        if not holds:
            _revert(problem, draft, kept, stop_slot > 0)
            continue
        value, flaw, busy = new_value, new_flaw, new_busy
        _keep(draft, kept)
        if value > best_value + tie or (value >= best_value - tie and flaw < best_flaw):
            best_value, best_flaw = value, flaw
            _keep_as_best(problem, draft, kept, best)


@kernel
def centre(problem: Problem, draft: Draft) -> None:
    """Delay each image towards its ideal start, as far as the later ones allow. The draft can then only be read."""
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        for place in range(satellite.first_visit + satellite.visits - 1, satellite.first_visit - 1, -1):
            visit = draft.visits[place]
            rebound(problem.chances, draft, satellite, place, place)
            wanted = min(problem.chances[visit.chance].ideal_start, visit.latest)
            for _ in range(_HALVINGS):
                if wanted <= visit.start or try_to_delay(problem.chances, draft, satellite, place, wanted):
                    break
                wanted = (wanted + visit.start) // 2
            visit.lo = visit.hi = visit.latest = visit.start
