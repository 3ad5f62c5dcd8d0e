"""Ruin and recreate: take out a few strings of visits, and fill the holes greedily with some noise."""

import math
from typing import NamedTuple

import numpy as np

from planner.scheduling.kernels.bisection import first_from
from planner.scheduling.kernels.insertion import best_opening, take
from planner.scheduling.kernels.records import NEVER, NONE, Draft, Problem, Record, Table
from planner.scheduling.kernels.resources import merge_own_slots
from planner.scheduling.kernels.sequence import place_after, settle, take_out
from planner.support.kernels.decorators import helper

CANDIDATE = np.dtype([("job", "i8"), ("chance", "i8"), ("rated_at", "i8"), ("weight", "f8"), ("rating", "f8")])
TALLY = np.dtype([("random", "u8"), ("candidates", "i8"), ("round", "i8")])
MOST_CANDIDATES = 400
_MOST_FROM_A_HOLE = 120
_LONGEST_STRING = 7


class Bench(NamedTuple):
    tally: Table  # One record.
    candidates: Table


@helper
def uniform(bench: Bench) -> float:
    """SplitMix64."""
    tally = bench.tally[0]
    tally.random += np.uint64(0x9E3779B97F4A7C15)
    mixed = (tally.random ^ (tally.random >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@helper
def between(bench: Bench, first: int, stop: int) -> int:
    return first + int(uniform(bench) * (stop - first))


@helper
def _offer(draft: Draft, bench: Bench, job_index: int, chance: int) -> None:
    """A job that is offered twice may use any of its chances."""
    tally, job = bench.tally[0], draft.jobs[job_index]
    if job.listed_at < tally.candidates and bench.candidates[job.listed_at].job == job_index:
        if bench.candidates[job.listed_at].chance != chance:
            bench.candidates[job.listed_at].chance = NONE
    elif tally.candidates < MOST_CANDIDATES:
        job.listed_at = tally.candidates
        bench.candidates[job.listed_at].job, bench.candidates[job.listed_at].chance = job_index, chance
        tally.candidates += 1


@helper
def _chance_after(chances: Table, satellite: Record, at: int) -> int:
    return first_from(chances["lo"], satellite.first_chance, satellite.stop_chance, at)


@helper
def _offer_within(problem: Problem, draft: Draft, bench: Bench, satellite: Record, start: int, stop: int) -> int:
    """Offer the open jobs with a chance then. Gives one at random of those that are served elsewhere, or `NONE`."""
    first = _chance_after(problem.chances, satellite, start - satellite.longest_chance)
    count = _chance_after(problem.chances, satellite, stop + 1) - first
    elsewhere, seen, most = NONE, 0, bench.tally[0].candidates + _MOST_FROM_A_HOLE
    for turn in range(min(count, 4 * _MOST_FROM_A_HOLE)):
        index = first + (turn if count <= 2 * _MOST_FROM_A_HOLE else between(bench, 0, count))
        chance = problem.chances[index]
        job = draft.jobs[chance.job]
        if chance.hi < start or (job.held_by == index and job.wanted == 1):
            continue
        if job.served < job.wanted:
            _offer(draft, bench, chance.job, index)
            if count > 2 * _MOST_FROM_A_HOLE and bench.tally[0].candidates >= most:
                break
        elif job.held_by != NONE:
            seen += 1
            if uniform(bench) * seen < 1:
                elsewhere = chance.job
    return elsewhere


@helper
def _ruin_string(problem: Problem, draft: Draft, bench: Bench, satellite: Record, place: int) -> tuple[bool, int]:
    """Round a place. Gives whether the pins still hold, and a job whose own string is worth ruining too."""
    visits, first = draft.visits, satellite.first_visit
    length = min(between(bench, 1, _LONGEST_STRING + 1), satellite.visits)
    at = max(min(place - between(bench, 0, length + 1), first + satellite.visits - length), first)
    # Sometimes a few in the middle are spared, so that their neighbours can change sides.
    spared = between(bench, 1, 4) if uniform(bench) < 0.3 else 0
    spared_from, kept_to = between(bench, 0, length), at
    for number in range(length + spared):
        if kept_to == first + satellite.visits:
            break
        chance = problem.chances[visits[kept_to].chance]
        if chance.is_pinned or spared_from <= number < spared_from + spared:
            kept_to += 1
        else:
            _offer(draft, bench, chance.job, NONE)
            take_out(problem.chances, draft, satellite, kept_to)
    if settle(problem.chances, draft, satellite, at, kept_to) != NONE:
        return False, NONE
    start = visits[at - 1].stop if at > first else 0
    stop = visits[kept_to].latest if kept_to < first + satellite.visits else NEVER
    if (satellite.storage != NEVER or satellite.orbit_limit != NEVER) and uniform(bench) < 0.5:
        # What was freed may be better spent at another time.
        reach = int(satellite.period * 16 ** (2 * uniform(bench) - 1))
        start, stop = start - reach, stop + reach
    return True, _offer_within(problem, draft, bench, satellite, start, stop)


@helper
def _place_of(problem: Problem, draft: Draft, index: int) -> int:
    satellite = draft.satellites[problem.chances[index].satellite]
    place = place_after(draft.visits, satellite, problem.chances[index].lo)
    while draft.visits[place].chance != index:
        place += 1
    return place


@helper
def hand_over_slots(problem: Problem, draft: Draft, bench: Bench, first: int, stop: int) -> bool:
    """Give one satellite those of these slots in which it has contact. False if a pin suffers."""
    slot = problem.slots[first]
    gainer = problem.suitors[between(bench, slot.first_suitor, slot.stop_suitor)]
    for index in range(first, stop):
        for listed in range(problem.slots[index].first_suitor, problem.slots[index].stop_suitor):
            if problem.suitors[listed] == gainer and draft.owners[index] != gainer:
                draft.satellites[draft.owners[index]].is_touched = draft.satellites[gainer].is_touched = 1
                draft.owners[index] = gainer
    for index in range(len(draft.satellites)):
        satellite = draft.satellites[index]
        if satellite.is_touched:
            merge_own_slots(problem, draft, index)
            if settle(problem.chances, draft, satellite, satellite.first_visit, NEVER) != NONE:
                return False
            start = slot.lo - satellite.period * between(bench, 0, 2)
            _offer_within(problem, draft, bench, satellite, start, slot.lo + satellite.period * between(bench, 1, 4))
    return True


@helper
def ruin(problem: Problem, draft: Draft, bench: Bench) -> bool:
    """False if a pin suffers."""
    index = between(bench, 0, len(problem.chances))
    chance = problem.chances[index]
    satellite, job = draft.satellites[chance.satellite], draft.jobs[chance.job]
    place = place_after(draft.visits, satellite, between(bench, chance.lo, chance.hi + 1))
    holds, elsewhere = _ruin_string(problem, draft, bench, satellite, place)
    if job.served < job.wanted:
        _offer(draft, bench, chance.job, index)
    while holds and elsewhere != NONE and uniform(bench) < 0.45 and draft.jobs[elsewhere].held_by != NONE:
        held_by = draft.jobs[elsewhere].held_by
        satellite = draft.satellites[problem.chances[held_by].satellite]
        holds, elsewhere = _ruin_string(problem, draft, bench, satellite, _place_of(problem, draft, held_by))
    return holds


@helper
def _rating(draft: Draft, chance: Record, weight: float, cost_ms: float, style: tuple[float, bool]) -> float:
    thrift, by_data = style
    is_scarce = by_data and draft.satellites[chance.satellite].storage != NEVER
    return weight - thrift * math.log1p(chance.data if is_scarce else cost_ms)


@helper
def recreate(problem: Problem, draft: Draft, bench: Bench, by_flaw: bool) -> None:
    """Best worth for its cost first. Ratings start hopeful, and one is renewed only when it comes to the top."""
    tally, candidates = bench.tally[0], bench.candidates
    noise, waiting_weight = 1.5 * uniform(bench) ** 2, -1.0 if by_flaw else uniform(bench)
    delaying = 0.4 if uniform(bench) < 0.3 else 0.0
    style = 1.4 * uniform(bench), uniform(bench) < 0.5
    for index in range(tally.candidates):
        candidate = candidates[index]
        job = draft.jobs[candidate.job]
        chance = problem.chances[problem.job_chances[job.first_chance]]
        candidate.weight, candidate.rated_at = math.log(job.worth) + noise * uniform(bench), NONE
        least_ms = chance.duration + draft.satellites[chance.satellite].settle
        candidate.rating = _rating(draft, chance, candidate.weight, least_ms, style)
    taken = 0
    while tally.candidates:
        top, first, second = 0, -math.inf, -math.inf
        for index in range(tally.candidates):
            second = max(second, min(first, candidates[index].rating))
            if candidates[index].rating > first:
                top, first = index, candidates[index].rating
        candidate = candidates[top]
        job = draft.jobs[candidate.job]
        delay = min(2 * uniform(bench), 1.0) if uniform(bench) < delaying else 0.0
        opening = best_opening(problem, draft, job, candidate.chance, waiting_weight, delay)
        if opening.chance != NONE:
            chance = problem.chances[opening.chance]
            candidate.rating = _rating(draft, chance, candidate.weight, opening.cost_ms, style)
            if candidate.rating < second and candidate.rated_at != taken:
                candidate.rated_at = taken
                continue
            taken += 1
            if take(problem, draft, opening) and job.served < job.wanted:
                continue
        tally.candidates -= 1
        candidates[top] = candidates[tally.candidates]
