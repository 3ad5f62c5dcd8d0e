"""Cutting areas into strips: pass by pass, at the roll that takes the most new ground."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from planner.earth.regions import united
from planner.earth.shapes import Shapes
from planner.earth.time import Span
from planner.scheduling.chances import Shot
from planner.scheduling.ground import Ground, held_at, roll_range_deg
from planner.scheduling.load import Load, loads_of
from planner.scheduling.setting import Setting
from planner.sensors.field import field_of_regard, half_angles_rad
from planner.support.arrays import Floats, Ints, runs_of
from planner.support.spans import merged_spans
from planner.support.task import Task

_LEAST_SHARE = 1e-6
_LONGEST_STRIP_S = 1200.0
_LEAD_S = 0.1  # Before and after the ground, for the outlines' own error.
_SHORTEST_PAUSE_S = 15.0  # A shorter stretch of old ground does not part a strip.
_SHORTEST_PART_S = 2.0  # Of a strip that the recorder or the orbit limit cuts short.
_MOST_TRIES = 30  # In one pass.
_EDGE_STEP_DEG = 0.2
_NEARLY_AS_GOOD = 0.9


class Strip(NamedTuple):
    shot: Shot
    share: float  # Of its area, that no other strip has.


def cut_strips(
    setting: Setting, taken: Sequence[Shot], senders: Ints, sending_utc_s: Floats, task: Task, *, rivals: bool
) -> list[Strip]:
    """The strips among `taken`, and new ones for the ground that they leave, in the time that all `taken` leave.

    With `rivals`, different areas may ask for the same time. The senders are as for `loads_of`.
    """
    strips: list[Strip] = []
    areas = sorted(np.flatnonzero(~setting.is_point).tolist(), key=lambda area: -setting.priorities[area])
    for done, area in enumerate(areas):
        task.report("Cutting strips", done / len(areas))
        ground = Ground(setting, area, task)
        own = sorted((shot for shot in taken if shot.target == area), key=lambda shot: shot.start_ms)
        outlines = [ground.strip(shot.sensor, shot.roll_deg, _span_utc_s(shot)) for shot in own]
        strips += map(Strip, own, ground.collected_shares(outlines))
        cutter = _Cutter(setting, area, ground, united([ground.region.difference(united(outlines))]))
        loads, fresh = loads_of(setting, taken, senders, sending_utc_s), list[Strip]()
        for row in np.flatnonzero((setting.windows.raw("target") == area) & ~setting.is_forbidden).tolist():
            if not setting.priorities[area] or ground.share(cutter.remaining) < _LEAST_SHARE:
                break
            task.report("Cutting strips", done / len(areas))
            fresh += cutter.cut(int(setting.windows.raw("sensor")[row]), setting.windows.span_utc_s(row), loads)
        strips += fresh
        taken = taken if rivals else [*taken, *(strip.shot for strip in fresh)]
    return strips


def _span_utc_s(shot: Shot) -> Span:
    return shot.start_ms / 1e3, shot.stop_ms / 1e3


class _Cutter:
    def __init__(self, setting: Setting, area: int, ground: Ground, remaining: shapely.MultiPolygon) -> None:
        self._setting, self._area, self._ground, self.remaining = setting, area, ground, remaining

    def cut(self, number: int, window_utc_s: Span, loads: list[Load]) -> Iterator[Strip]:
        index, tried = self._setting.sensors[number][0], set[Span]()
        for _ in range(_MOST_TRIES * math.ceil((window_utc_s[1] - window_utc_s[0]) / _LONGEST_STRIP_S)):
            if not (spans_utc_s := [span for span in _free_spans(loads[index], window_utc_s) if span not in tried]):
                return
            tried.add(span_utc_s := spans_utc_s[0])
            if strip := self._best_strip(number, span_utc_s, loads[index]):
                loads[index] = loads[index].with_shot(strip.shot)
                yield strip

    def _best_strip(self, number: int, span_utc_s: Span, load: Load) -> Strip | None:
        ground, sensor = self._ground, self._setting.sensors[number][1]
        if max(_longest_s(load, sensor.data_gbit_s, utc_s) for utc_s in span_utc_s) < 4 * _LEAD_S:
            return None
        reached = united([self.remaining.intersection(ground.swath(number, sensor, span_utc_s))])
        if ground.share(reached) < _LEAST_SHARE:
            return None
        roll_deg = self._best_roll_deg(number, reached, span_utc_s) if sensor.is_steered else None
        if sensor.is_steered:
            reached = united([reached.intersection(ground.strip(number, roll_deg, span_utc_s))])
        if reached.is_empty:
            return None
        start_utc_s, stop_utc_s = self._richest_run(number, roll_deg, reached, span_utc_s)
        start_ms = math.ceil(start_utc_s * 1e3)
        stop_ms = math.floor(min(stop_utc_s, start_utc_s + _longest_s(load, sensor.data_gbit_s, start_utc_s)) * 1e3)
        if stop_ms - start_ms < max(min(stop_utc_s - start_utc_s - 0.01, _SHORTEST_PART_S) * 1e3, 1):
            return None
        shot = Shot(number, self._area, start_ms, stop_ms, roll_deg)
        outline = ground.strip(number, roll_deg, _span_utc_s(shot))
        if (share := ground.share(united([self.remaining.intersection(outline)]))) < _LEAST_SHARE:
            return None
        self.remaining = united([self.remaining.difference(outline)])
        return Strip(shot, share)

    def _richest_run(self, number: int, roll_deg: float | None, ground: shapely.MultiPolygon, span_utc_s: Span) -> Span:
        parts = shapely.get_parts(ground)
        points, part = shapely.get_coordinates(shapely.segmentize(parts, _EDGE_STEP_DEG), return_index=True)
        utc_s, firsts = self._ground.abeam(number, points, span_utc_s)[0], np.searchsorted(part, np.arange(len(parts)))
        edges_utc_s = np.minimum.reduceat(utc_s, firsts), np.maximum.reduceat(utc_s, firsts)
        run, _, starts_utc_s, stops_utc_s = merged_spans(0 * firsts, *edges_utc_s, _SHORTEST_PAUSE_S)
        best = np.bincount(run, shapely.area(parts)).argmax()
        wanted, first_utc_s, last_utc_s = united(parts[run == best]), *span_utc_s
        # A long view sees ground that never crosses its middle, and may need longer for it.
        for lead_s in _LEAD_S * 5.0 ** np.arange(8):
            own_utc_s = max(starts_utc_s[best] - lead_s, first_utc_s), min(stops_utc_s[best] + lead_s, last_utc_s)
            is_inside = first_utc_s < starts_utc_s[best] and stops_utc_s[best] < last_utc_s
            if is_inside or own_utc_s == span_utc_s:
                break
            if (
                wanted.difference(self._ground.strip(number, roll_deg, own_utc_s)).area
                <= _LEAST_SHARE * self._ground.region.area
            ):
                break
        return own_utc_s

    def _best_roll_deg(self, number: int, reached: shapely.MultiPolygon, span_utc_s: Span) -> float:
        """Only a strip's core counts, so its margins come to lie on its neighbours or outside the area."""
        sensor, ground = self._setting.sensors[number][1], self._ground
        half_rad = half_angles_rad(held_at(sensor, 0).field_of_view)[0]
        core_rad = half_rad * (1 - self._setting.scenario.planning.strip_overlap_percent / 50)
        rings = Shapes.of_regions([reached]).densified(_EDGE_STEP_DEG)
        utc_s, roll_rad = ground.abeam(number, rings.points, span_utc_s)
        count = int(np.clip(np.ptp(roll_rad) / half_rad * 50, 50, 20_000))
        lines_rad = np.linspace(roll_rad.min(), roll_rad.max(), count + 1)
        lengths_s = _lengths_s(utc_s - span_utc_s[0], roll_rad, rings, (lines_rad[:-1] + lines_rad[1:]) / 2)
        sines = (ground.height_ratio(number, span_utc_s[0]) * np.sin(lines_rad)).clip(-1, 1)
        totals = np.append(0, np.cumsum(lengths_s * np.diff(np.arcsin(sines) - lines_rad).clip(0)))
        rolls_rad = np.concatenate([lines_rad - core_rad, lines_rad + core_rad, [lines_rad.mean()]])
        rolls_rad = np.unique(rolls_rad.clip(*np.radians(roll_range_deg(sensor))))

        def between(low_rad: float, high_rad: float) -> Floats:
            return np.interp(rolls_rad + high_rad, lines_rad, totals) - np.interp(
                rolls_rad + low_rad, lines_rad, totals
            )

        gains = between(-core_rad, core_rad) + 0.01 * between(-half_rad, half_rad)
        # Of those that are nearly as good, one that leaves the least beside it: a sliver would cost another pass.
        beside = np.minimum(between(-3 * half_rad, -core_rad), between(core_rad, 3 * half_rad))
        beside[gains < _NEARLY_AS_GOOD * gains.max()] = np.inf
        gains[beside > beside.min() + 1e-9 * totals[-1]] = -1
        best_rad = rolls_rad[gains >= gains.max() * (1 - 1e-9)]
        middle_rad = best_rad[np.abs(best_rad - best_rad.mean()).argmin()]
        return round(math.degrees(middle_rad), 4)  # As it is exported.


def _lengths_s(times_s: Floats, roll_rad: Floats, rings: Shapes, lines_rad: Floats) -> Floats:
    """For how long each line of constant roll lies inside the rings."""
    steps = np.flatnonzero(rings.joins)
    a_rad, b_rad = roll_rad[steps], roll_rad[steps + 1]
    step, line = runs_of(*np.searchsorted(lines_rad, [np.minimum(a_rad, b_rad), np.maximum(a_rad, b_rad)]))
    share = (lines_rad[line] - a_rad[step]) / (b_rad - a_rad)[step]
    crossed_s = times_s[steps][step] + share * np.diff(times_s)[steps][step]
    return np.abs(np.bincount(line, crossed_s * np.sign(b_rad - a_rad)[step], len(lines_rad)))


def _longest_s(load: Load, data_gbit_s: float | None, start_utc_s: float) -> float:
    at_utc_s = np.array([start_utc_s])
    recordable_s = load.recorder_room_gbit(at_utc_s)[0] / data_gbit_s if data_gbit_s else math.inf
    return min(recordable_s, load.orbit_room_s(at_utc_s)[0]) - 0.01


def _free_spans(load: Load, window_utc_s: Span) -> Iterator[Span]:
    """With time for the widest turn on each side."""
    satellite, turn_s = load.satellite, 0.01
    if satellite.slew and (steered := [each for each in satellite.sensors if each.is_steered]):
        widest_deg = 2 * math.degrees(max(field_of_regard(each).max_off_nadir_rad for each in steered))
        turn_s += satellite.slew.settle_s + widest_deg / satellite.slew.rate_deg_s
    starts_utc_s = np.maximum(np.append(-np.inf, load.spans_utc_s[:, 1] + turn_s), window_utc_s[0])
    stops_utc_s = np.minimum(np.append(load.spans_utc_s[:, 0] - turn_s, np.inf), window_utc_s[1])
    for gap in np.flatnonzero(stops_utc_s > starts_utc_s + 0.002):
        pieces = math.ceil((stops_utc_s[gap] - starts_utc_s[gap]) / _LONGEST_STRIP_S)
        yield from pairwise(np.linspace(starts_utc_s[gap], stops_utc_s[gap], pieces + 1).tolist())
