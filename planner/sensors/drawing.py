"""All tracks and swaths of a scenario, for a map."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import partial

from planner.earth.shapes import Shapes
from planner.earth.time import DAY_S, Span
from planner.scenario.model import Scenario
from planner.scenario.satellite import Satellite
from planner.scenario.sensor import Sensor
from planner.sensors.detail import Detail
from planner.sensors.platform import Platform, platform_key
from planner.sensors.track import track_lines
from planner.support.cache import Cache
from planner.support.task import Task

# More than this is a solid blot, and slow to draw.
_MOST_SENSOR_DAYS = 12
_LEAST_S = 1800.0


@dataclass(frozen=True)
class Drawing:
    """Tracks by satellite, and swaths by satellite and sensor, in longitude and latitude."""

    scenario: Scenario
    span_utc_s: Span
    tracks: list[Shapes]
    swaths: list[list[Shapes]]


def readable_span_utc_s(scenario: Scenario) -> Span:
    """As much from the scenario's start as one map can show."""
    start_utc_s, stop_utc_s = scenario.span_utc_s
    sensors = sum(max(len(satellite.sensors), 1) for satellite in scenario.satellites)
    half_hours = _MOST_SENSOR_DAYS * DAY_S / max(sensors, 1) // _LEAST_S
    return start_utc_s, min(stop_utc_s, start_utc_s + max(half_hours, 1) * _LEAST_S)


def swath_keys(scenario: Scenario, span_utc_s: Span, detail: Detail) -> Iterator[Hashable]:
    """What `draw` caches each swath under."""
    for satellite in scenario.satellites:
        for sensor in satellite.sensors:
            geometry = sensor.field_of_view, sensor.pointing, scenario.constraints.overridden_by(sensor.constraints)
            yield "swath", platform_key(satellite, scenario), geometry, span_utc_s, detail


def draw(
    scenario: Scenario, span_utc_s: Span, detail: Detail, cache: Cache, task: Task, *, with_swaths: bool = True
) -> Drawing:
    def track(satellite: Satellite) -> Shapes:
        return Shapes.of(track_lines(Platform(satellite, scenario), span_utc_s, detail))

    def swath(satellite: Satellite, sensor: Sensor) -> Shapes:
        from planner.sensors.swath import swath_outlines  # Only swaths need the compiler.

        platform, constraints = Platform(satellite, scenario), scenario.constraints.overridden_by(sensor.constraints)
        return Shapes.of(swath_outlines(platform, sensor, constraints, span_utc_s, detail, task)).wrapped()

    drawing, keys = Drawing(scenario, span_utc_s, [], []), swath_keys(scenario, span_utc_s, detail)
    for done, satellite in enumerate(scenario.satellites):
        task.report("Drawing swaths", done / len(scenario.satellites))
        track_key = "track", platform_key(satellite, scenario), span_utc_s, detail
        drawing.tracks.append(cache.get(track_key, partial(track, satellite)))
        sensors = satellite.sensors if with_swaths else ()
        drawing.swaths.append([cache.get(next(keys), partial(swath, satellite, sensor)) for sensor in sensors])
    return drawing
