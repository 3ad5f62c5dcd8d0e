"""The second half of a move: filling the holes greedily, with some noise."""

import math

from planner.scheduling.kernels.records import NONE, Record
from planner.scheduling.rules import rulebook
from planner.scheduling.search.kernels.bench import Bench, uniform
from planner.scheduling.search.kernels.cutting import opening_for, propose
from planner.scheduling.search.kernels.insertion import BY_TIE_COST, NO_OPENING, Opening, best_opening, take
from planner.scheduling.search.kernels.sequence import count_covers
from planner.scheduling.search.kernels.state import Draft, Manner, Shared
from planner.scheduling.strips.kernels.cover import Ground
from planner.scheduling.strips.kernels.coverage import gain_of
from planner.support.kernels.decorators import helper

_STILL_GOOD = 0.9  # Of a waiting strip's gain. With less left, it is cut anew.


@helper
def _rating(draft: Draft, opportunity: Record, value: float, busy_ms: float, style: tuple[float, bool]) -> float:
    thrift, by_resources = style
    cost = rulebook.draw(draft.satellites[opportunity.satellite], opportunity, busy_ms) if by_resources else busy_ms
    return math.log(value) - thrift * math.log1p(cost)


@helper
def _strip_opening(
    shared: Shared,
    draft: Draft,
    ground: Ground,
    bench: Bench,
    candidate: Record,
    manner: Manner,
    style: tuple[float, float],
) -> Opening:
    """For an uncut window: that of its waiting strip, if that is still good, or else of a new one."""
    opening = NO_OPENING
    if candidate.cut != NONE:
        gain = gain_of(ground.coverage, shared.opportunities[candidate.cut])
        if gain >= _STILL_GOOD * candidate.gain:
            opening = opening_for(shared, draft, candidate.cut, style[1], gain)
    if opening.opportunity == NONE:
        uncut = shared.opportunities[shared.request_opportunities[draft.requests[candidate.request].first_opportunity]]
        opening = propose(shared, draft, ground, bench, uncut, manner, style)
        candidate.cut, candidate.gain = opening.opportunity, opening.value
    return opening


@helper
def recreate(shared: Shared, draft: Draft, ground: Ground, bench: Bench, manner: Manner) -> None:
    """Best value for its cost first. Ratings start hopeful, and one is renewed only when it comes to the top."""
    tally, candidates = bench.tally[0], bench.candidates
    by_tie_cost = manner.temperature == 0 and uniform(bench) < 0.7
    noise, waiting_weight = 1.5 * uniform(bench) ** 2, BY_TIE_COST if by_tie_cost else uniform(bench)
    delaying = 0.4 if uniform(bench) < 0.3 else 0.0
    style = 1.4 * uniform(bench), uniform(bench) < 0.5
    for index in range(tally.candidates):
        candidate = candidates[index]
        request = draft.requests[candidate.request]
        opportunity = shared.opportunities[shared.request_opportunities[request.first_opportunity]]
        candidate.noise, candidate.rated_at = noise * uniform(bench), NONE
        least_ms = opportunity.duration + rulebook.least_gap_ms(draft.satellites[opportunity.satellite], opportunity)
        candidate.rating = candidate.noise + _rating(draft, opportunity, request.value, float(least_ms), style)
    taken = 0
    while tally.candidates:
        top, first, second = 0, -math.inf, -math.inf
        for index in range(tally.candidates):
            second = max(second, min(first, candidates[index].rating))
            if candidates[index].rating > first:
                top, first = index, candidates[index].rating
        candidate = candidates[top]
        request = draft.requests[candidate.request]
        delay = min(2 * uniform(bench), 1.0) if uniform(bench) < delaying else 0.0
        count_covers(shared.opportunities, draft, ground.coverage)
        if request.is_uncut:
            own_style = min(style[0], 1.0), max(waiting_weight, 0.0)
            opening = _strip_opening(shared, draft, ground, bench, candidate, manner, own_style)
        else:
            among = candidate.low, candidate.high
            opening = best_opening(shared, draft, ground.coverage, request, among, waiting_weight, delay)
        if opening.opportunity != NONE:
            opportunity = shared.opportunities[opening.opportunity]
            candidate.rating = candidate.noise + _rating(draft, opportunity, opening.value, opening.cost_ms, style)
            if candidate.rating < second and candidate.rated_at != taken:
                candidate.rated_at = taken
                continue
            taken, candidate.cut = taken + 1, NONE
            if take(shared, draft, opening) and request.served < request.wanted:
                continue
        tally.candidates -= 1
        candidates[top] = candidates[tally.candidates]
