"""Cutting one strip from the ground that is still missing, to fit the time between two images."""

import math
from typing import NamedTuple

from planner.scheduling.kernels.records import Record
from planner.scheduling.rules import slew, time_grid
from planner.scheduling.strips.kernels.cover import Ground
from planner.scheduling.strips.kernels.flight import (
    EARTH_KM,
    Flight,
    Path,
    abeam,
    fastest_scan_km_s,
    held_path,
    in_slew_frame,
    is_allowed,
    is_flyable,
    keeps_direction,
    look_at,
    on_ground_km,
    scan_path,
    set_roll,
    set_scan,
    start_limits,
    steps_along,
    steps_between,
)
from planner.scheduling.strips.kernels.footprint import (
    LEAST_MARGIN,
    Frame,
    Span,
    along_and_right_km,
    frame_at,
    place_at,
    span_of,
)
from planner.scheduling.strips.kernels.lanes import ends_km, missing_near, offset_km, run_of
from planner.scheduling.strips.kernels.scenes import SLOWEST_KM_S
from planner.support.kernels.decorators import helper
from planner.support.kernels.vectors import Vector, minus, mix, unit

EARLY, AT_FOCUS, LATE = -1, 0, 1
_LONGEST_KM, _SHORTEST_KM = 1500.0, 0.3
_SLEW_DOUBT_S = 0.1
_STARTS_TRIED, _WAIT_S = 5, 60.0
_HALVINGS = 5
_WORST_SLOPE = 0.12  # Of a detector line, as a rule.


class Neighbour(NamedTuple):
    """The image before or after the free time. Its directions are in the frame of the slews."""

    utc_s: float
    needs_turn: bool
    sight: Vector
    line: Vector  # Zero if it has none.


class Recipe(NamedTuple):
    """The choices that make a strip."""

    before: Neighbour
    after: Neighbour
    seed: Vector  # A missing place, in reach at the focus.
    focus_utc_s: float
    heading: Vector
    placement: int  # Across the missing ground.
    shift: float  # From there, in widths.
    timing: int
    patience: float  # It takes the first start that leaves this share of the best length.
    gap_s: float  # It runs on over covered ground for so long.
    longest_s: float
    keeps_front: bool  # If it must be shortened.
    slide_ms: int


@helper
def _beside_utc_s(flight: Flight, satellite: Record, window: Record, path: Path, other: Neighbour, way: int) -> float:
    """The soonest start after an image (1), or the latest stop before one (−1)."""
    first_utc_s, last_utc_s, elapsed_s = window.first / 1e3, window.last / 1e3, path.duration_s * (way < 0)
    utc_s = other.utc_s
    for _ in range(4 * other.needs_turn):
        look = look_at(flight, window, path, min(max(utc_s, first_utc_s), last_utc_s) - elapsed_s, elapsed_s)
        sight, line = in_slew_frame(flight, window, look, look.sight), in_slew_frame(flight, window, look, look.line)
        slew_s = slew.between_ms(satellite, other.sight, other.line, unit(sight), unit(line)) / 1e3
        was_utc_s, utc_s = utc_s, other.utc_s + way * (slew_s + (_SLEW_DOUBT_S if path.arc_rad else 0.01))
        if abs(utc_s - was_utc_s) < 0.02 or not first_utc_s < utc_s < last_utc_s:
            break
    return max(utc_s, first_utc_s) if way > 0 else min(utc_s, last_utc_s)


@helper
def _allowed_part(flight: Flight, window: Record, path: Path, start_utc_s: float, halvings: int) -> tuple[float, float]:
    """The longest, as shares of the way."""
    steps, best_first, best_last, first = max(steps_along(window, path), 4), 0, -1, 0
    for step in range(steps + 1):
        if not is_allowed(flight, window, path, start_utc_s, path.duration_s * step / steps):
            first = step + 1
        elif step - first > best_last - best_first:
            best_first, best_last = first, step
    begins, ends, stride = best_first / steps, best_last / steps, 1 / steps
    for _ in range(halvings * (best_last >= 0)):
        stride /= 2
        if best_first and is_allowed(flight, window, path, start_utc_s, path.duration_s * (begins - stride)):
            begins -= stride
        if best_last < steps and is_allowed(flight, window, path, start_utc_s, path.duration_s * (ends + stride)):
            ends += stride
    return begins + stride / 4 * (best_first > 0), ends - stride / 4 * (best_last < steps)


@helper
def _core_km(window: Record, span: Span, middle_km: float) -> tuple[float, float]:
    """The sides of what counts, from the boresight, with a little to spare."""
    margin_km = (max(window.margin, LEAST_MARGIN) + LEAST_MARGIN) * (span.right_km - span.left_km)
    return span.left_km - middle_km + margin_km, span.right_km - middle_km - margin_km


@helper
def _lead_km(window: Record, area: Record, sides_km: tuple[float, float]) -> float:
    """Beyond the last cell, for the ground round it."""
    return 0.7 * area.spacing_km + min(max(window.margin, LEAST_MARGIN) * 1.2 * (sides_km[1] - sides_km[0]), 1.1)


@helper
def _shortened(first: float, last: float, most: float, keeps_front: bool) -> tuple[float, float]:
    return (first, min(last, first + most)) if keeps_front else (max(first, last - most), last)


@helper
def _scan(frame: Frame, middle_km: float, first_km: float, last_km: float, speed_km_s: float) -> Path:
    path = scan_path(place_at(frame, first_km, middle_km), place_at(frame, last_km, middle_km), 1.0)
    return Path(path.first, path.onward, path.arc_rad, 0.0, EARTH_KM * path.arc_rad / speed_km_s)


@helper
def _start_utc_s(
    flight: Flight, window: Record, path: Path, recipe: Recipe, wished_utc_s: float, starts_utc_s: tuple[float, float]
) -> float:
    """Of a scan, in a range: as early, as late or as near the wished one as leaves enough of it allowed."""
    wait_s = _WAIT_S + path.duration_s
    first_utc_s = min(max(starts_utc_s[0], wished_utc_s - wait_s), starts_utc_s[1])
    last_utc_s = max(min(starts_utc_s[1], wished_utc_s + wait_s), first_utc_s)
    wished_utc_s = min(max(wished_utc_s, first_utc_s), last_utc_s)
    from_utc_s = first_utc_s if recipe.timing == EARLY else last_utc_s if recipe.timing == LATE else wished_utc_s
    to_utc_s = last_utc_s if last_utc_s - from_utc_s > from_utc_s - first_utc_s else first_utc_s
    best_utc_s, best_share = from_utc_s, -1.0
    for attempt in range(_STARTS_TRIED if last_utc_s - first_utc_s > 1 else 1):
        utc_s = from_utc_s + (to_utc_s - from_utc_s) * (attempt / _STARTS_TRIED) ** 1.5
        begins, ends = _allowed_part(flight, window, path, utc_s, 0)
        if recipe.patience * (ends - begins) > best_share:
            best_utc_s, best_share = utc_s, ends - begins
        if best_share >= recipe.patience:
            break
    return best_utc_s


@helper
def _narrowest(flight: Flight, window: Record, path: Path, frame: Frame, start_utc_s: float, slide_s: float) -> Span:
    """Over the whole scan and its slide. The slopes are those of its first line and of its last."""
    left_km, right_km, first_slope, last_slope = -math.inf, math.inf, 0.0, 0.0
    for step in range(5):
        for way in -1, 1:
            utc_s = min(max(start_utc_s + way * slide_s, window.first / 1e3), window.last / 1e3 - path.duration_s)
            span = span_of(window, look_at(flight, window, path, utc_s, path.duration_s * step / 4), frame)
            left_km, right_km = max(left_km, span.left_km), min(right_km, span.right_km)
            first_slope += (span.left_slope + span.right_slope) / 4 * (step == 0)
            last_slope += (span.left_slope + span.right_slope) / 4 * (step == 4)
    return Span(left_km, right_km, first_slope, last_slope)


@helper
def _slid(flight: Flight, window: Record, path: Path, start: int, towards: int) -> int:
    """How far towards another start it stays flyable, roughly."""
    for _ in range(3):
        steps, holds = steps_between(window, min(start, towards), max(start, towards)), True
        for step in range(steps, 0, -1):
            holds = holds and is_flyable(flight, window, path, start + (towards - start) * step // steps)
        if holds:
            return towards
        towards = start + int((towards - start) / 4)
    return start


@helper
def cut_scan(ground: Ground, satellite: Record, recipe: Recipe, longest_s: float, strip: Record) -> bool:
    """Give the strip, which has its window, its ends, its duration and its starts; if there is one."""
    flight, window, bins = ground.flight, ground.flight.windows[strip.window], ground.bins
    area, frame = ground.coverage.areas[window.area], frame_at(recipe.seed, recipe.heading)
    speed_km_s = fastest_scan_km_s(flight, window, frame.centre, frame.along, recipe.focus_utc_s)
    longest_s = min(longest_s - 0.01, _LONGEST_KM / max(speed_km_s, SLOWEST_KM_S))
    reach_km = speed_km_s * min(longest_s, recipe.after.utc_s - recipe.before.utc_s)
    if speed_km_s < SLOWEST_KM_S or reach_km < _SHORTEST_KM:
        return False

    # First roughly, with the width that it has at the seed.
    span = span_of(window, look_at(flight, window, _scan(frame, 0.0, 0.0, 1.0, 1.0), recipe.focus_utc_s, 0.0), frame)
    sides_km = _core_km(window, span, 0.0)
    width_km, lead_km = sides_km[1] - sides_km[0], _lead_km(window, area, sides_km)
    reach_km, gap_km = min(reach_km, 2.01 * area.radius_km + 1), max(recipe.gap_s * speed_km_s, 3 * area.spacing_km)
    if not width_km > 0:
        return False
    near = ground.near[: missing_near(ground, area, frame, 0.0, reach_km, 1.3 * width_km)]
    middle_km = offset_km(near, run_of(near, sides_km, reach_km, gap_km, bins), sides_km, recipe.placement, bins)
    first_km, last_km = run_of(near, (middle_km + sides_km[0], middle_km + sides_km[1]), reach_km, gap_km, bins)
    if first_km > last_km:
        return False
    is_front_open, is_back_open = first_km < gap_km - reach_km, last_km > reach_km - gap_km
    keeps_front = recipe.keeps_front if is_front_open == is_back_open else is_back_open
    first_km, last_km = first_km - lead_km - _WORST_SLOPE * width_km, last_km + lead_km + _WORST_SLOPE * width_km

    # Then the time that the slews leave, and the part in which the constraints hold.
    for _ in range(3):
        path = _scan(frame, middle_km, first_km, last_km, speed_km_s)
        ready_utc_s = _beside_utc_s(flight, satellite, window, path, recipe.before, 1)
        ready_utc_s = time_grid.at_or_after(satellite, math.ceil(ready_utc_s * 1e3)) / 1e3
        due_utc_s = _beside_utc_s(flight, satellite, window, path, recipe.after, -1)
        room_s = min(due_utc_s - ready_utc_s, longest_s)
        if path.duration_s <= room_s + 0.02:
            break
        most_km = max((last_km - first_km) * room_s / path.duration_s, (last_km - first_km) / 8)
        first_km, last_km = _shortened(first_km, last_km, most_km, keeps_front)
    path = _scan(frame, middle_km, first_km, last_km, speed_km_s)
    if last_km - first_km < _SHORTEST_KM or path.duration_s > room_s + 1:
        return False
    starts_utc_s = ready_utc_s, max(due_utc_s - path.duration_s, ready_utc_s)
    start_utc_s = _start_utc_s(flight, window, path, recipe, recipe.focus_utc_s + first_km / speed_km_s, starts_utc_s)

    # And again, with the width that it then has.
    begins, ends = _allowed_part(flight, window, path, start_utc_s, 2)
    run_km = first_km + begins * (last_km - first_km), first_km + ends * (last_km - first_km)
    if run_km[1] - run_km[0] < _SHORTEST_KM:
        return False
    path, part_utc_s = _scan(frame, middle_km, run_km[0], run_km[1], speed_km_s), start_utc_s + begins * path.duration_s
    span = _narrowest(flight, window, path, frame, part_utc_s, recipe.slide_ms / 1e3)
    sides_km = _core_km(window, span, middle_km)
    if not sides_km[0] < sides_km[1]:
        return False
    middle_km = offset_km(near, run_km, sides_km, recipe.placement, bins) + recipe.shift * width_km
    own_km = ends_km(near, (first_km, last_km), sides_km, middle_km, (span.left_slope, span.right_slope))
    start_utc_s += max(own_km[0] - lead_km - first_km, 0.0) / speed_km_s
    first_km, last_km = max(own_km[0] - lead_km, first_km), min(own_km[1] + lead_km, last_km)
    if not last_km - first_km >= _SHORTEST_KM:
        return False
    path = _scan(frame, middle_km, first_km, last_km, speed_km_s)
    begins, ends = _allowed_part(flight, window, path, start_utc_s, _HALVINGS)
    first_km, last_km = first_km + begins * (last_km - first_km), first_km + ends * (last_km - first_km)
    if last_km - first_km < _SHORTEST_KM:
        return False
    start = time_grid.at_or_after(satellite, round(1e3 * (start_utc_s + begins * path.duration_s)) - 1)
    path = set_scan(window, strip, _scan(frame, middle_km, first_km, last_km, speed_km_s))
    first, last = start_limits(window, strip.duration)
    start = min(max(start, first), last)
    if first > last or strip.duration > window.longest:
        return False
    if not (keeps_direction(window, path) and is_flyable(flight, window, path, start)):
        return False
    strip.first_start = _slid(flight, window, path, start, max(start - recipe.slide_ms, first))
    strip.last_start = _slid(flight, window, path, start, min(start + recipe.slide_ms, last))
    return True


@helper
def roll_for(flight: Flight, window: Record, place: Vector, utc_s: float) -> tuple[float, float]:
    """When a rolling sensor passes a place, and an allowed roll that has it in the swath; NaN if there is none."""
    utc_s, own_rad = abeam(flight, window, on_ground_km(window, place), utc_s)
    for share in 0.0, -0.85, 0.85:
        roll_rad = min(max(own_rad + share * window.half_rad, window.min_roll_rad), window.max_roll_rad)
        is_in_swath = abs(roll_rad - own_rad) < (1 - 2 * max(window.margin, LEAST_MARGIN)) * window.half_rad
        if is_in_swath and is_allowed(flight, window, held_path(roll_rad, 0.0), utc_s, 0.0):
            return utc_s, roll_rad
    return utc_s, math.nan


@helper
def cut_roll(ground: Ground, satellite: Record, recipe: Recipe, longest_s: float, strip: Record) -> bool:
    """As `cut_scan`, for a rolling sensor."""
    flight, window, bins = ground.flight, ground.flight.windows[strip.window], ground.bins
    area, (utc_s, roll_rad) = (
        ground.coverage.areas[window.area],
        roll_for(flight, window, recipe.seed, recipe.focus_utc_s),
    )
    if math.isnan(roll_rad):
        return False

    # The boresight's way over the ground is nearly a parabola.
    path, aside_s = held_path(roll_rad, 0.0), min(max((window.last - window.first) / 4e3, 1.0), 20.0)
    look = look_at(flight, window, path, utc_s, 0.0)
    earlier, later = look_at(flight, window, path, utc_s, -aside_s), look_at(flight, window, path, utc_s, aside_s)
    frame = frame_at(unit(look.ground_km), minus(later.ground_km, earlier.ground_km))
    passed_km = along_and_right_km(frame, mix(unit(later.ground_km), 0.5, unit(earlier.ground_km), -0.5))[0]
    bow_km = along_and_right_km(frame, mix(unit(later.ground_km), 0.5, unit(earlier.ground_km), 0.5))[1]
    speed_km_s, sides_km = passed_km / aside_s, _core_km(window, span_of(window, look, frame), 0.0)
    if not (speed_km_s >= SLOWEST_KM_S and sides_km[0] < sides_km[1]):
        return False
    longest_s = min(longest_s, _LONGEST_KM / speed_km_s)
    reach_km, width_km = min(speed_km_s * longest_s, 2.01 * area.radius_km + 1), sides_km[1] - sides_km[0]
    gap_km = max(recipe.gap_s * speed_km_s, 3 * area.spacing_km)
    near = ground.near[: missing_near(ground, area, frame, bow_km / passed_km**2, reach_km, 1.3 * width_km)]

    run_km, middle_km, passed_km = run_of(near, sides_km, reach_km, gap_km, bins), 0.0, 0.0
    span = span_of(window, look, frame)
    for _ in range(2):  # The width changes with the roll.
        wished_km = offset_km(near, run_km, sides_km, recipe.placement, bins) + recipe.shift * width_km
        wished_rad = abeam(flight, window, on_ground_km(window, place_at(frame, 0.0, wished_km)), utc_s)[1]
        wished_rad = min(max(wished_rad, window.min_roll_rad), window.max_roll_rad)
        for halving in range(_HALVINGS):
            own_rad = roll_rad + (wished_rad - roll_rad) / (2 if halving else 1)
            is_fine = is_allowed(flight, window, held_path(own_rad, 0.0), utc_s, 0.0)
            roll_rad, wished_rad = (own_rad, wished_rad) if is_fine else (roll_rad, own_rad)
            if roll_rad == wished_rad:
                break
        look = look_at(flight, window, held_path(roll_rad, 0.0), utc_s, 0.0)
        span, (passed_km, middle_km) = span_of(window, look, frame), along_and_right_km(frame, unit(look.ground_km))
        sides_km = _core_km(window, span, middle_km)
    run_km = run_of(near, (middle_km + sides_km[0], middle_km + sides_km[1]), reach_km, gap_km, bins)
    first_km, last_km = ends_km(near, run_km, sides_km, middle_km, (span.right_slope, span.right_slope))
    if not first_km <= last_km:
        return False
    is_front_open, is_back_open = run_km[0] < gap_km - reach_km, run_km[1] > reach_km - gap_km
    keeps_front = recipe.keeps_front if is_front_open == is_back_open else is_back_open
    lead_km, path = _lead_km(window, area, sides_km), held_path(roll_rad, 0.0)
    start_utc_s = utc_s + EARTH_KM * math.asin((first_km - lead_km - passed_km) / EARTH_KM) / speed_km_s
    stop_utc_s = utc_s + EARTH_KM * math.asin((last_km + lead_km - passed_km) / EARTH_KM) / speed_km_s
    ready_utc_s = _beside_utc_s(flight, satellite, window, path, recipe.before, 1)
    start_utc_s = max(start_utc_s, ready_utc_s)
    stop_utc_s = min(stop_utc_s, _beside_utc_s(flight, satellite, window, path, recipe.after, -1))
    if stop_utc_s <= start_utc_s:
        return False
    begins, ends = _allowed_part(flight, window, held_path(roll_rad, stop_utc_s - start_utc_s), start_utc_s, _HALVINGS)
    length_s = stop_utc_s - start_utc_s
    span_utc_s = _shortened(start_utc_s + begins * length_s, start_utc_s + ends * length_s, longest_s, keeps_front)
    start, duration = _on_the_grid(satellite, span_utc_s, ready_utc_s, longest_s)
    first, last = start_limits(window, duration)
    if duration * speed_km_s < 1e3 * _SHORTEST_KM or not first <= start <= last:
        return False
    strip.first_start = strip.last_start = start
    return is_flyable(flight, window, set_roll(window, strip, roll_rad, duration), start)


@helper
def _on_the_grid(
    satellite: Record, span_utc_s: tuple[float, float], ready_utc_s: float, longest_s: float
) -> tuple[int, int]:
    """The start and the duration. On a time grid it starts early, if it can."""
    start = time_grid.at_or_before(satellite, math.ceil(span_utc_s[0] * 1e3))
    start = max(start, time_grid.at_or_after(satellite, math.ceil(ready_utc_s * 1e3 - 0.01)))
    return start, min(math.floor(span_utc_s[1] * 1e3) - start, math.floor(longest_s * 1e3))


@helper
def cut_fixed(ground: Ground, satellite: Record, recipe: Recipe, longest_s: float, strip: Record) -> bool:
    """As `cut_scan`, for a fixed sensor. It takes the run of missing cells that are seen nearest the focus."""
    flight, window = ground.flight, ground.flight.windows[strip.window]
    path, focus, gap_ms = held_path(0.0, 0.0), recipe.focus_utc_s * 1e3, max(recipe.gap_s, 2.0) * 1e3
    ready_utc_s = _beside_utc_s(flight, satellite, window, path, recipe.before, 1)
    due_utc_s = _beside_utc_s(flight, satellite, window, path, recipe.after, -1)
    # To see them all it must start by the time that the first is gone, and go on until the last has come.
    gone, come = math.inf, -math.inf
    for index in range(window.first_sighting, window.stop_sighting):
        sighting = ground.sightings[index]
        if sighting.first > due_utc_s * 1e3:
            break
        if ground.coverage.needs[sighting.cell].lack > 0 and sighting.last >= ready_utc_s * 1e3:
            if sighting.first - max(come, gone if gone < math.inf else come) > gap_ms:
                if sighting.first - focus > focus - come:
                    break
                gone = math.inf
            gone, come = min(gone, sighting.last), float(sighting.first)
    if gone == math.inf:
        return False
    if gone > come:  # One instant would do.
        gone = come = min(max(ready_utc_s * 1e3 if recipe.timing == EARLY else focus, come), gone)
    lead_s = min(ground.coverage.areas[window.area].spacing_km / max(window.orbit_km_s, 1.0), 2.0) + 0.05
    start_utc_s, stop_utc_s = max(gone / 1e3 - lead_s, ready_utc_s), min(come / 1e3 + lead_s, due_utc_s)
    span_utc_s = _shortened(start_utc_s, stop_utc_s, longest_s, recipe.keeps_front)
    start, duration = _on_the_grid(satellite, span_utc_s, ready_utc_s, longest_s)
    strip.first_start = strip.last_start = start
    set_roll(window, strip, 0.0, duration)
    return duration > 0 and window.first <= start and start + duration <= window.last
