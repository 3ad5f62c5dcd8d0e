"""What the worker computes for a scenario, in the order the user needs it. No Qt here."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from planner.access.figures import TargetFigures, target_figures
from planner.access.precompile import compile_in_background
from planner.access.windows import Windows
from planner.earth.time import DAY_S
from planner.gui.map.shapes import Shapes
from planner.scenario.model import Scenario
from planner.scenario.places import Target
from planner.scenario.satellite import Satellite
from planner.scenario.sensor import Sensor
from planner.sensors.detail import DRAFT, FINE, Detail
from planner.sensors.platform import Platform, platform_key
from planner.sensors.track import track_lines
from planner.support.cache import Cache
from planner.support.kernel_cache import kernels_are_cached
from planner.support.task import Task

# More than this is a solid blot, and slow to draw.
_MOST_DRAWN_SENSOR_DAYS = 12
_LEAST_DRAWN_S = 1800.0


@dataclass(frozen=True)
class Findings:
    windows: Windows
    figures: TargetFigures

    def figures_for(self, targets: tuple[Target, ...]) -> TargetFigures:
        """The figures matched by name to targets that may since have been edited; NaN for a new one."""
        searched = self.windows.scenario.targets
        if targets is searched or targets == searched:
            return self.figures
        place = {target.name: index for index, target in enumerate(searched)}
        indices = np.array([place.get(target.name, -1) for target in targets], dtype=np.int64)
        return TargetFigures(*(np.append(values, np.nan)[indices] for values in self.figures))


@dataclass(frozen=True)
class Drawing:
    """Tracks by satellite, and swaths by satellite and sensor, from the start to `until_utc_s`."""

    scenario: Scenario
    until_utc_s: float
    tracks: list[Shapes]
    swaths: list[list[Shapes]]


def compute(scenario: Scenario, cache: Cache, task: Task) -> Iterator[Findings | Drawing]:
    if not kernels_are_cached():
        yield _draw(scenario, DRAFT, cache, task, with_swaths=False)
        compile_in_background(task)
    # Imported here, so that the window is up before the compiler loads.
    from planner.access.search import search

    is_refined = all(key in cache for key in _swath_keys(scenario, FINE))
    yield _draw(scenario, FINE if is_refined else DRAFT, cache, task)
    windows = search(scenario, task, cache)
    yield Findings(windows, target_figures(windows))
    if not is_refined:
        # Leave the processor to the map, and to the next edit of a drag.
        task.pause(0.15)
        yield _draw(scenario, FINE, cache, task)


def _drawn_until_utc_s(scenario: Scenario) -> float:
    start_utc_s, stop_utc_s = scenario.span_utc_s
    sensors = sum(max(len(satellite.sensors), 1) for satellite in scenario.satellites)
    half_hours = _MOST_DRAWN_SENSOR_DAYS * DAY_S / max(sensors, 1) // _LEAST_DRAWN_S
    return min(stop_utc_s, start_utc_s + max(half_hours, 1) * _LEAST_DRAWN_S)


def _swath_keys(scenario: Scenario, detail: Detail) -> Iterator[object]:
    until_utc_s = _drawn_until_utc_s(scenario)
    for satellite in scenario.satellites:
        for sensor in satellite.sensors:
            geometry = (
                sensor.field_of_view,
                sensor.pointing,
                scenario.constraints.overridden_by(sensor.constraints),
            )
            yield "swath", platform_key(satellite, scenario), geometry, until_utc_s, detail


def _draw(scenario: Scenario, detail: Detail, cache: Cache, task: Task, *, with_swaths: bool = True) -> Drawing:
    until_utc_s = _drawn_until_utc_s(scenario)

    def track(satellite: Satellite) -> Shapes:
        return Shapes.of(track_lines(Platform(satellite, scenario), until_utc_s, detail))

    def swath(satellite: Satellite, sensor: Sensor) -> Shapes:
        from planner.sensors.swath import swath_outlines

        platform, constraints = Platform(satellite, scenario), scenario.constraints.overridden_by(sensor.constraints)
        return Shapes.of(swath_outlines(platform, sensor, constraints, until_utc_s, detail, task)).wrapped()

    drawing, keys = Drawing(scenario, until_utc_s, [], []), _swath_keys(scenario, detail)
    for done, satellite in enumerate(scenario.satellites):
        task.report("Drawing swaths", done / len(scenario.satellites))
        track_key = "track", platform_key(satellite, scenario), until_utc_s, detail
        drawing.tracks.append(cache.get(track_key, partial(track, satellite)))
        sensors = satellite.sensors if with_swaths else ()
        drawing.swaths.append([cache.get(next(keys), partial(swath, satellite, sensor)) for sensor in sensors])
    return drawing
