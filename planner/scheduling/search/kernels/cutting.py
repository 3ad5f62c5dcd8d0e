"""Proposing strips for an uncut window: cutting a few, and keeping the best that fits."""

import math

from planner.scheduling.kernels.records import NONE, Record
from planner.scheduling.rules import rulebook
from planner.scheduling.search.kernels.bench import Bench, between
from planner.scheduling.search.kernels.insertion import NO_OPENING, Opening, opening_within
from planner.scheduling.search.kernels.recipes import free_place, recipe_for
from planner.scheduling.search.kernels.sequence import retime, take_out, try_to_put_in
from planner.scheduling.search.kernels.state import MOW, Copy, Draft, Manner, Shared
from planner.scheduling.strips.kernels.cover import Ground, find_cover
from planner.scheduling.strips.kernels.coverage import gain_of, is_complete, slant_cost
from planner.scheduling.strips.kernels.cutter import (
    Recipe,
    cut_fixed,
    cut_roll,
    cut_scan,
)
from planner.scheduling.strips.kernels.flight import (
    AGILE,
    FIXED,
    beneath_at,
    path_of,
)
from planner.scheduling.strips.kernels.footprint import frame_at
from planner.scheduling.strips.kernels.record import describe
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import cross, dot, minus, norm

_HALVINGS = 9
# One more strip costs as much as 20 s of imaging; or, if earlier is preferred, as a twelfth of the span.
_TIE_COST_PER_MS, _LATENESS_COST = 5e-5, 12.0
_ROOM_FOR_A_MOVE = 300  # In strips.
_FEW_STRIPS = 6


@helper
def _cut(draft: Draft, ground: Ground, recipe: Recipe, longest_s: float, strip: Record) -> bool:
    window = ground.flight.windows[strip.window]
    satellite = draft.satellites[window.satellite]
    longest_s = min(longest_s, recipe.longest_s, window.longest / 1e3)
    if window.steering == AGILE:
        is_cut = cut_scan(ground, satellite, recipe, longest_s, strip)
    else:
        is_cut = (
            cut_fixed(ground, satellite, recipe, longest_s, strip)
            if window.steering == FIXED
            else cut_roll(ground, satellite, recipe, longest_s, strip)
        )
    if is_cut:
        describe(ground.flight, strip)
    return is_cut


@helper
def opening_for(shared: Shared, draft: Draft, index: int, waiting_weight: float, value: float) -> Opening:
    strip = shared.opportunities[index]
    own = opening_within(shared.opportunities, draft, index, strip.first_start, strip.last_start, waiting_weight, NONE)
    return Opening(own.opportunity, own.place, own.first_start, own.last_start, own.cost_ms, value)


@helper
def _fits(shared: Shared, draft: Draft, index: int) -> bool:
    """By trying it, since an opening is only hopeful."""
    _, place, first, last, _, _ = opening_for(shared, draft, index, 0.0, 0.0)
    if place == NONE or not try_to_put_in(shared.opportunities, draft, index, place, first, last):
        return False
    satellite = draft.satellites[shared.opportunities[index].satellite]
    take_out(shared.opportunities, draft, satellite, place)
    retime(shared.opportunities, draft, satellite, place, place)
    return True


@helper
def _affordable_s(shared: Shared, draft: Draft, index: int) -> float:
    """How much of a strip that does not fit the satellite's resources would."""
    strip = shared.opportunities[index]
    whole, data_bits, fitting, too_long = strip.duration, strip.data_bits, 0, strip.duration
    for halving in range(_HALVINGS):
        strip.duration = (fitting + too_long) // 2 if halving else whole // 50
        strip.data_bits = math.ceil(data_bits * strip.duration / whole)
        fitting, too_long = (strip.duration, too_long) if _fits(shared, draft, index) else (fitting, strip.duration)
        if not fitting:
            break
    return fitting / 1e3


@helper
def _is_worth_cutting(ground: Ground, uncut: Record, manner: Manner) -> bool:
    area = ground.coverage.areas[ground.flight.windows[uncut.window].area]
    if area.is_all_or_nothing and not manner.partial_credit:
        return not is_complete(area) and area.worth * (1 - area.gained / area.total) < _FEW_STRIPS * uncut.cover_value
    return area.gained < area.total


@helper
def propose(
    shared: Shared,
    draft: Draft,
    ground: Ground,
    bench: Bench,
    uncut: Record,
    manner: Manner,
    style: tuple[float, float],
) -> Opening:
    """The best of a few new strips, by its value for its time. The style is the thrift and the weight for waiting."""
    tally, satellite, best, best_rating = bench.tally[0], draft.satellites[uncut.satellite], NO_OPENING, -math.inf
    if satellite.stop_acquisition == satellite.end_of_room or not _is_worth_cutting(ground, uncut, manner):
        return best
    area, found = ground.coverage.areas[ground.flight.windows[uncut.window].area], 0
    wanted = 4 if manner.greed == MOW else 16 if manner.greed else between(bench, 1, 4)
    for attempt in range(wanted + (8 if manner.greed else 2)):
        place = free_place(draft, bench, uncut)
        if found == wanted or place == NONE or tally.cuts == len(bench.cuts):
            break
        recipe, index = (
            recipe_for(shared, draft, ground, bench, uncut, place, manner.greed, attempt),
            bench.cuts[tally.cuts],
        )
        strip = shared.opportunities[index]
        strip.window, strip.request, strip.is_cut = uncut.window, uncut.request, 1
        strip.first_cover = strip.stop_cover = 0
        if not (norm(recipe.seed) and _cut(draft, ground, recipe, math.inf, strip)):
            continue
        if rulebook.has_resources(satellite) and not _fits(shared, draft, index):
            longest_s = _affordable_s(shared, draft, index)
            if not (longest_s and _cut(draft, ground, recipe, longest_s - 0.02, strip)):
                continue
        opening = opening_for(shared, draft, index, style[1], 0.0)
        if opening.opportunity == NONE or find_cover(ground, strip, tally.first_free_cover) > len(
            ground.coverage.covers
        ):
            continue
        strip.tie_cost *= _LATENESS_COST if ground.flight.windows[uncut.window].lateness_ms else 1.0
        strip.tie_cost += _TIE_COST_PER_MS * strip.duration
        strip.slant_rad = _slant_rad(ground, area, strip) if strip.is_scan else 0.0
        value, count_cost = gain_of(ground.coverage, strip), 1 + strip.tie_cost + slant_cost(area, strip)
        net = value - manner.value_per_ms * opening.cost_ms - manner.value_per_strip * count_cost
        if net > 0:
            found += 1
            rating = math.log(net) - style[0] * math.log1p(opening.cost_ms)
            if rating > best_rating:
                best, best_rating = (
                    Opening(index, opening.place, opening.first_start, opening.last_start, opening.cost_ms, value),
                    rating,
                )
                tally.cuts, tally.first_free_cover = tally.cuts + 1, strip.stop_cover
    return best


@helper
def _slant_rad(ground: Ground, area: Record, strip: Record) -> float:
    """From the direction in which the area's strips should lie."""
    path = path_of(ground.flight.windows[strip.window], strip)
    middle, onward = beneath_at(path, 0.5), minus(beneath_at(path, 1.0), path.first)
    frame = frame_at(middle, cross(middle, (area.across_x, area.across_y, area.across_z)))
    return math.atan2(dot(onward, frame.right), dot(onward, frame.along))


@helper
def make_room(shared: Shared, draft: Draft, ground: Ground, bench: Bench, kept: Copy, best: Copy) -> None:
    """Between moves: if room runs short, forget the cut strips that no plan has."""
    tally, covers, stamp = bench.tally[0], ground.coverage.covers, bench.tally[0].first_free_cover
    if not len(bench.cuts) or (
        len(bench.cuts) - tally.cuts > _ROOM_FOR_A_MOVE and len(covers) - stamp > shared.cover_room
    ):
        return
    for copy in kept, best:
        for index in range(len(copy.satellites)):
            for place in range(copy.satellites[index].first_acquisition, copy.satellites[index].stop_acquisition):
                draft.uses[copy.acquisitions[place].opportunity].is_remembered = 1
    count, at = 0, shared.first_cut_cover
    for listed in range(tally.cuts):
        index = bench.cuts[listed]
        use, strip = draft.uses[index], shared.opportunities[index]
        if use.is_remembered or use.taken or use.counted:
            for offset in range(strip.stop_cover - strip.first_cover):
                covers[at + offset] = covers[strip.first_cover + offset]
            strip.first_cover, strip.stop_cover = at, at + strip.stop_cover - strip.first_cover
            bench.cuts[listed], bench.cuts[count] = bench.cuts[count], index
            count, at, use.is_remembered = count + 1, strip.stop_cover, 0
    tally.cuts, tally.first_free_cover = count, at
