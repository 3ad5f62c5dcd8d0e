"""The choices for a new strip in an uncut window: when, where and in which direction."""

import math

from planner.access.kernels.polynomial import FORWARD, POSITION
from planner.scheduling.kernels.records import ENTRY_LINE, EXIT_LINE, NONE, Record
from planner.scheduling.rules import rulebook, slew
from planner.scheduling.search.kernels.bench import Bench, between, uniform
from planner.scheduling.search.kernels.sequence import place_after
from planner.scheduling.search.kernels.state import MOW, NO_GREED, PICK_ALONG_TRACK, Draft, Shared
from planner.scheduling.strips.kernels.cover import Ground
from planner.scheduling.strips.kernels.coverage import blocks_within, place_of
from planner.scheduling.strips.kernels.cutter import (
    AT_FOCUS,
    EARLY,
    LATE,
    Neighbour,
    Recipe,
    roll_for,
)
from planner.scheduling.strips.kernels.flight import (
    AGILE,
    FIXED,
    Path,
    curve_at,
    heading_towards,
    look_at,
    meets_constraints,
    path_of,
    segment_at,
)
from planner.scheduling.strips.kernels.footprint import frame_at
from planner.scheduling.strips.kernels.lanes import AGAINST_LEFT, AGAINST_RIGHT, main_heading, missing_near
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import Vector, cross, dot, mix, norm, scaled, unit

_NOWHERE = 0.0, 0.0, 0.0
_SHORTEST_HOLE_MS = 100
_NEAR_AN_END_S = 25.0
_SEEDS_TRIED = 24


@helper
def free_place(draft: Draft, bench: Bench, uncut: Record) -> int:
    """The place of a stretch of free time, chosen by its length; or `NONE`."""
    satellite, acquisitions, chosen, total_ms = draft.satellites[uncut.satellite], draft.acquisitions, NONE, 0.0
    gap = rulebook.least_gap_ms(satellite, uncut)
    for place in range(place_after(acquisitions, satellite, uncut.first_start), satellite.stop_acquisition + 1):
        first, last = uncut.first_start, uncut.last_start
        if place > satellite.first_acquisition:
            first = max(first, acquisitions[place - 1].stop + gap)
        if first > last:
            break
        if place < satellite.stop_acquisition:
            last = min(last, acquisitions[place].latest - gap)
        if last - first >= min(_SHORTEST_HOLE_MS, uncut.last_start - uncut.first_start):
            total_ms += last - first + 1
            chosen = place if uniform(bench) * total_ms < last - first + 1 else chosen
    return chosen


@helper
def _neighbours(shared: Shared, draft: Draft, window: Record, place: int) -> tuple[Neighbour, Neighbour]:
    satellite, own = draft.satellites[window.satellite], draft.acquisitions[place - 1]
    before = Neighbour(own.stop / 1e3, satellite.starts_at_nadir != 0, (0.0, 0.0, 1.0), _NOWHERE)
    after, is_steered = Neighbour(window.last / 1e3, False, _NOWHERE, _NOWHERE), window.steering != FIXED
    if own.opportunity != NONE:
        line = slew.line_of(shared.opportunities[own.opportunity], EXIT_LINE, own.start, is_steered)
        needs_turn = is_steered or own.is_steered != 0
        before = Neighbour(own.stop / 1e3, needs_turn, (own.exit_x, own.exit_y, own.exit_z), line)
    if place < satellite.stop_acquisition:
        own = draft.acquisitions[place]
        line = slew.line_of(shared.opportunities[own.opportunity], ENTRY_LINE, own.latest, is_steered)
        needs_turn = is_steered or own.is_steered != 0
        after = Neighbour(own.latest / 1e3, needs_turn, (own.entry_x, own.entry_y, own.entry_z), line)
    return before, after


@helper
def _is_in_reach(ground: Ground, window: Record, place: Vector, utc_s: float, free_utc_s: tuple[float, float]) -> bool:
    if window.steering == AGILE:
        path = Path(place, unit((place[1], place[2], -place[0])), 1e-12, 0.0, 1.0)
        return meets_constraints(ground.flight, window, look_at(ground.flight, window, path, utc_s, 0.0))
    utc_s, roll_rad = roll_for(ground.flight, window, place, utc_s)
    return free_utc_s[0] <= utc_s <= free_utc_s[1] and not math.isnan(roll_rad)


@helper
def _seed(
    ground: Ground, bench: Bench, window: Record, utc_s: float, free_utc_s: tuple[float, float], towards: Vector
) -> Vector:
    """A missing place in reach: of several, the farthest in a direction, if there is one. Zero if it finds none."""
    coverage, (segment, x) = ground.coverage, segment_at(ground.flight, window, utc_s)
    frame = frame_at(unit(curve_at(ground.flight, segment, POSITION, x)), curve_at(ground.flight, segment, FORWARD, x))
    reach_km = along_km = (-window.reach_km, window.reach_km)
    if window.steering != AGILE:
        spare_km = window.reach_km / 10 + 10
        along_km = (
            (free_utc_s[0] - utc_s) * window.orbit_km_s - spare_km,
            (free_utc_s[1] - utc_s) * window.orbit_km_s + spare_km,
        )
    area, best, farthest = coverage.areas[window.area], _NOWHERE, -2.0
    count = blocks_within(coverage.blocks, area, frame, along_km, reach_km, True, ground.found_blocks)
    for _ in range(min(3 * count, _SEEDS_TRIED * (8 if norm(towards) else 1))):
        block = coverage.blocks[ground.found_blocks[between(bench, 0, count)]]
        cell = between(bench, block.first, block.stop)
        while coverage.needs[cell].lack <= 0:
            cell = cell + 1 if cell + 1 < block.stop else block.first
        place = place_of(coverage.cells[cell])
        if dot(place, towards) > farthest and _is_in_reach(ground, window, unit(place), utc_s, free_utc_s):
            best, farthest = unit(place), dot(place, towards)
            if not norm(towards):
                break
    return best


@helper
def _seed_in(
    ground: Ground, bench: Bench, window: Record, strip: Record, utc_s: float, free_utc_s: tuple[float, float]
) -> Vector:
    """As `_seed`, in the ground that a strip had."""
    for _ in range(_SEEDS_TRIED // 3):
        number = ground.coverage.covers[between(bench, strip.first_cover, strip.stop_cover)]
        cell = ground.coverage.cells[number]
        is_missing = ground.coverage.needs[number].lack > 0 and cell.area == window.area
        if is_missing and _is_in_reach(ground, window, unit(place_of(cell)), utc_s, free_utc_s):
            return unit(place_of(cell))
    return _NOWHERE


@helper
def _heading_of(ground: Ground, strip: Record, place: Vector) -> Vector:
    """Parallel to a scan, at a place."""
    path = path_of(ground.flight.windows[strip.window], strip)
    return cross(cross(path.first, path.onward), place)


@helper
def _heading(
    shared: Shared, ground: Ground, bench: Bench, window: Record, seed: Vector, like: int, greed: int
) -> Vector:
    """Either way along it. `like` is a scan to lie parallel to, or `NONE`."""
    area, choice = ground.coverage.areas[window.area], 0.0 if greed else uniform(bench)
    if not math.isnan(window.azimuth_rad):
        return heading_towards(seed, window.azimuth_rad)
    frame = frame_at(seed, cross(seed, (area.across_x, area.across_y, area.across_z)))
    if like != NONE and choice < 0.7:
        frame = frame_at(seed, _heading_of(ground, shared.opportunities[like], seed))
    elif choice > 0.85 or (area.is_narrow and choice < 0.8):
        radius_km = min(2 * window.height_km * math.tan(window.half_rad) * 12 ** uniform(bench), 1000.0)
        return main_heading(ground.near[: missing_near(ground, area, frame, 0.0, radius_km, radius_km)], frame)
    elif choice > 0.8 or greed == PICK_ALONG_TRACK:
        segment, x = segment_at(ground.flight, window, window.best / 1e3)
        return curve_at(ground.flight, segment, FORWARD, x)
    elif choice and area.scans:  # As most of its strips lie.
        slant_rad = math.atan2(area.sines, area.cosines) / 2
        return mix(frame.along, math.cos(slant_rad), frame.right, math.sin(slant_rad))
    turn_rad = 0.1 * (2 * uniform(bench) - 1) ** 3 if not greed and uniform(bench) < 0.3 else 0.0
    return mix(frame.along, math.cos(turn_rad), frame.right, math.sin(turn_rad))


@helper
def recipe_for(
    shared: Shared, draft: Draft, ground: Ground, bench: Bench, uncut: Record, place: int, greed: int, attempt: int
) -> Recipe:
    """Its seed is zero if no missing ground was found in reach."""
    window, tally, is_greedy = ground.flight.windows[uncut.window], bench.tally[0], greed != NO_GREED
    area, (before, after) = ground.coverage.areas[window.area], _neighbours(shared, draft, window, place)
    settle_s = rulebook.least_gap_ms(draft.satellites[uncut.satellite], uncut) / 1e3
    first_utc_s = max(before.utc_s + settle_s * before.needs_turn, uncut.first_start / 1e3)
    free_utc_s = first_utc_s, max(min(after.utc_s - settle_s * after.needs_turn, uncut.last_start / 1e3), first_utc_s)
    free_s, choice = free_utc_s[1] - first_utc_s, uniform(bench)
    timing = EARLY if choice < 0.5 or is_greedy else LATE if choice < 0.7 else AT_FOCUS
    into_s = uniform(bench) * (
        free_s if timing == AT_FOCUS or (is_greedy and attempt % 4 == 3) else min(free_s, _NEAR_AN_END_S)
    )
    focus_utc_s = free_utc_s[1] - into_s if timing == LATE else first_utc_s + into_s
    if choice > 0.9 and not is_greedy:
        focus_utc_s = min(max(window.best / 1e3 + 40 * (uniform(bench) - 0.5), free_utc_s[0]), free_utc_s[1])

    across, seed, like = (area.across_x, area.across_y, area.across_z), _NOWHERE, NONE
    if window.steering == FIXED:
        seed = area.x, area.y, area.z
    elif tally.removed and uniform(bench) < 0.7:
        like = bench.removed[between(bench, 0, tally.removed)]
        seed = _seed_in(ground, bench, window, shared.opportunities[like], focus_utc_s, free_utc_s)
    # To leave no slivers, an area is mown from one side, and a corridor from one end.
    side = 0.0 if is_greedy or uniform(bench) < 0.7 else math.copysign(1.0, uniform(bench) - 0.5)
    side = -1.0 if greed == MOW else side
    if not norm(seed):
        towards = cross((area.x, area.y, area.z), across) if area.is_narrow else across
        seed, like = _seed(ground, bench, window, focus_utc_s, free_utc_s, scaled(towards, side)), NONE
    if like == NONE and not (is_greedy or area.is_narrow) and uniform(bench) < 0.5:
        like = draft.acquisitions[place - 1].opportunity  # It needs no twist after that.
    like = like if like != NONE and shared.opportunities[like].is_scan else NONE

    heading, placement = _NOWHERE, between(bench, AGAINST_LEFT, AGAINST_RIGHT + 1)
    if window.steering == AGILE and norm(seed):
        heading = _heading(shared, ground, bench, window, seed, like, greed)
        if not window.is_one_way or math.isnan(window.azimuth_rad):
            heading = scaled(heading, -1.0 if (attempt % 2 if is_greedy else uniform(bench) < 0.5) else 1.0)
        if side and like == NONE and not area.is_narrow:
            placement = AGAINST_RIGHT if side * dot(cross(heading, seed), across) > 0 else AGAINST_LEFT
    if is_greedy:
        gap_s, shift = settle_s + 5, 0.0 if attempt < 6 or greed != MOW else 0.4 * (2 * uniform(bench) - 1)
        return Recipe(
            before, after, seed, focus_utc_s, heading, placement, shift, timing, 0.8, gap_s, math.inf, True, 1500
        )
    return Recipe(
        before,
        after,
        seed,
        focus_utc_s,
        heading,
        placement,
        0.4 * (2 * uniform(bench) - 1) ** 5 if uniform(bench) < 0.35 else 0.0,
        timing,
        1 - 0.5 * uniform(bench) ** 2,
        (settle_s + 2) * 30 ** uniform(bench) / 2,
        math.inf if uniform(bench) < 0.85 else free_s * uniform(bench),
        uniform(bench) < 0.5,
        int(300 * 40 ** uniform(bench)),
    )
