"""The ground that a sensor sweeps: where a target gets a window."""

import numpy as np
import shapely

from planner.earth.lonlat import rings_to_polygons
from planner.scenario.constraints import Constraints
from planner.scenario.sensor import Sensor
from planner.sensors.footprint import Cast, FootprintCaster
from planner.sensors.limits import limits_of
from planner.sensors.outline import outlines
from planner.sensors.platform import Platform
from planner.support.arrays import Flags, Floats, angle_between_rad, cross, dot, norm, true_runs, unit
from planner.support.task import Task

_CIRCLE_POINTS = 96
_LONGEST_STEP_S = 120.0
_HALVINGS = 10  # Down to about 0.1 s, where a constraint switches the sensor on or off.
_TOLERANCE_RAD = 0.2 / 6371
_TOLERANCE_PER_WIDTH = 1e-3
# A polygon shorter than half a great circle cannot hold both poles.
_LONGEST_PIECE_RAD = np.radians(85)


def swath_polygons(
    platform: Platform, sensor: Sensor, constraints: Constraints, until_utc_s: float, task: Task
) -> list[shapely.Polygon]:
    """Overlapping polygons in longitude and latitude, cut at 180°, whose union is the swath."""
    limits = limits_of(constraints)
    coarse_utc_s = platform.even_times_utc_s(_LONGEST_STEP_S, until_utc_s)
    if limits.are_impossible or not len(coarse_utc_s):
        return []
    rings = []
    for outline in outlines(sensor, limits, _CIRCLE_POINTS):
        caster = FootprintCaster(platform, outline, limits, _CIRCLE_POINTS)
        rings += _swept_rings(caster, *_follow_edges(caster, coarse_utc_s, task))
    return rings_to_polygons(rings, _TOLERANCE_RAD)


def _follow_edges(caster: FootprintCaster, utc_s: Floats, task: Task) -> tuple[Floats, Cast]:
    """Add instants until great circles between them follow both edges."""
    cast = caster.cast(utc_s)
    open_steps = np.arange(len(utc_s) - 1)
    for _ in range(_HALVINGS):
        task.check()
        if not len(open_steps):
            break
        middle_utc_s = (utc_s[open_steps] + utc_s[open_steps + 1]) / 2
        middle = caster.cast(middle_utc_s)
        coarse = _strays(cast.edges[open_steps], middle, cast.edges[open_steps + 1])
        utc_s = np.insert(utc_s, open_steps + 1, middle_utc_s)
        cast = Cast(*(np.insert(old, open_steps + 1, new, axis=0) for old, new in zip(cast[:3], middle, strict=False)), [])
        first_halves = (open_steps + np.arange(len(open_steps)))[coarse]
        open_steps = np.stack([first_halves, first_halves + 1], axis=-1).ravel()
    return utc_s, cast


def _strays(before: Floats, middle: Cast, after: Floats) -> Flags:
    seen = ~np.isnan([before[:, 0, 0], middle.edges[:, 0, 0], after[:, 0, 0]])
    off_chord_rad = np.abs(dot(unit(cross(before, after)), middle.edges)).max(axis=1)
    tolerance_rad = np.maximum(_TOLERANCE_RAD, -_TOLERANCE_PER_WIDTH * np.diff(middle.offsets_rad)[:, 0])
    # The middle is kept, which leaves a quarter of the error measured here.
    return (seen.any(axis=0) & ~seen.all(axis=0)) | (off_chord_rad > 4 * tolerance_rad)


def _swept_rings(caster: FootprintCaster, utc_s: Floats, cast: Cast) -> list[Floats]:
    """Ribbons between the edges, closed by the footprints at their ends, and footprints where needed."""
    runs = true_runs(~np.isnan(cast.edges[:, 0, 0]))
    ribbons = [ribbon for first, stop in runs for ribbon in _ribbon_spans(cast, first, stop - 1)]
    stamps = [index for first, stop in runs for index in _stamp_indices(cast, first, stop - 1)]
    needed = sorted({*stamps, *(end for ribbon in ribbons for end in ribbon)})
    ring_at = dict(zip(needed, caster.cast(utc_s[needed], keep_rings=True).rings, strict=True))

    def left_corner(index: int) -> int:
        return int(np.argmin(norm(ring_at[index] - cast.edges[index, 0])))

    rings = [ring_at[index] for index in stamps]
    for first, last in ribbons:
        right_edge, left_edge = cast.edges[first:last, 1], cast.edges[last:first:-1, 0]
        front, back = ring_at[last][: left_corner(last)], ring_at[first][left_corner(first) :]
        rings.append(np.vstack([right_edge, front, left_edge, back]))
    return [ring for ring in rings if len(ring) >= 3]


def _ribbon_spans(cast: Cast, first: int, last: int) -> list[tuple[int, int]]:
    beneath, edges = cast.beneath[first : last + 1], cast.edges[first : last + 1]
    room_rad = np.maximum(_LONGEST_PIECE_RAD - angle_between_rad(edges, beneath[:, None]).max(axis=1), 0.03)
    used = np.cumsum(angle_between_rad(beneath[:-1], beneath[1:]) / room_rad[1:])
    starts = [first, *(first + 1 + np.flatnonzero(np.diff(np.floor(used)))).tolist()]
    # Each reaches one step into the next, so that no hairline opens between them.
    return [(start, min(stop + 1, last)) for start, stop in zip(starts, [*starts[1:], last], strict=True)]


def _stamp_indices(cast: Cast, first: int, last: int) -> list[int]:
    """Where a footprint grows or turns faster than it moves on, its edges are not its envelope."""
    span = slice(first, last + 1)
    offsets_rad = cast.offsets_rad[span]
    width_rad = (offsets_rad[:, 0] - offsets_rad[:, 1])[1:]
    travel_rad = angle_between_rad(cast.beneath[span][:-1], cast.beneath[span][1:])
    growth_rad = np.abs(np.diff(offsets_rad, axis=0)).max(axis=1)
    swing_rad = width_rad * angle_between_rad(cast.leftward[span][:-1], cast.leftward[span][1:])
    unsteady = (growth_rad > 0.05 * travel_rad) | (swing_rad > 0.5 * travel_rad)
    change = np.where(unsteady, np.maximum(travel_rad / 0.03, growth_rad / 0.003), 0) / np.maximum(width_rad, 1e-9)
    stamped = first + 1 + np.flatnonzero(np.diff(np.floor(np.cumsum(change)), prepend=0))
    return sorted({first, *stamped.tolist(), last})
