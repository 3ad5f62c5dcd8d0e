"""Footprints, swaths, tracks and targets as features for a GIS."""

from collections.abc import Container, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from planner.access.windows import Windows
from planner.earth.ellipsoid import wrapped_lon_deg
from planner.earth.lonlat import outlines_to_area
from planner.earth.time import Span, iso_text
from planner.formats.colours import INK, satellite_colour
from planner.formats.export.product import MapFeature
from planner.formats.export.result_tables import windows_table
from planner.formats.export.table import BLOCK_ROWS
from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget
from planner.scenario.satellite import Satellite
from planner.sensors.detail import FINE
from planner.sensors.platform import Platform
from planner.sensors.track import track_lines
from planner.support.task import Task

# Short enough that a piece's times tell when a place on it is passed.
_PIECE_S = 1200.0


def footprints(windows: Windows, task: Task) -> Iterator[MapFeature]:
    """For each window, the field of view at the best time, turned towards the target."""
    from planner.sensors.aimed import aimed_footprints  # Needs the compiler, which tracks do not.

    scenario, sensor_number, done = windows.scenario, 0, 0
    for index, satellite in enumerate(scenario.satellites):
        platform = Platform(satellite, scenario)
        for sensor in satellite.sensors:
            rows, sensor_number = np.flatnonzero(windows.raw("sensor") == sensor_number), sensor_number + 1
            for first in range(0, len(rows), BLOCK_ROWS):
                own = windows.subset(rows[first : first + BLOCK_ROWS])
                targets_km = platform.earth.position_itrf_km(*own.best_places().T)
                outlines = aimed_footprints(platform, sensor, own.raw("best_time"), targets_km)
                for record, footprint in zip(windows_table(own).records(Task()), outlines, strict=True):
                    task.report("Writing footprints", (done := done + 1) / len(windows))
                    properties = {"name": f"{record['target']} by {satellite.name}"} | record
                    yield MapFeature(outlines_to_area(footprint), properties, satellite_colour(index))


def swaths(scenario: Scenario, names: Container[str] | None, task: Task) -> Iterator[MapFeature]:
    from planner.sensors.swath import swath_outlines

    for index, satellite, platform, span_utc_s in _pieces(scenario, names, task, "Writing swaths"):
        for sensor in satellite.sensors:
            constraints = scenario.constraints.overridden_by(sensor.constraints)
            if region := outlines_to_area(swath_outlines(platform, sensor, constraints, span_utc_s, FINE, task)):
                names_of = {
                    "name": f"{satellite.name} {sensor.name}",
                    "satellite": satellite.name,
                    "sensor": sensor.name,
                }
                yield MapFeature(region, names_of | _times(span_utc_s), satellite_colour(index))


def tracks(scenario: Scenario, names: Container[str] | None, task: Task) -> Iterator[MapFeature]:
    for index, satellite, platform, span_utc_s in _pieces(scenario, names, task, "Writing tracks"):
        properties = {"name": satellite.name, "satellite": satellite.name} | _times(span_utc_s)
        yield MapFeature(
            shapely.MultiLineString(track_lines(platform, span_utc_s, FINE)), properties, satellite_colour(index)
        )


def targets(scenario: Scenario, names: Container[str] | None, task: Task) -> Iterator[MapFeature]:
    for target in scenario.targets:
        task.check()
        if names is None or target.name in names:
            point = shapely.Point(wrapped_lon_deg(target.lon_deg), target.lat_deg)
            properties = {"name": target.name, "height_m": target.height_m, "priority": target.priority}
            yield MapFeature(target.geometry.region if isinstance(target, AreaTarget) else point, properties, INK)


def _pieces(
    scenario: Scenario, names: Container[str] | None, task: Task, stage: str
) -> Iterator[tuple[int, Satellite, Platform, Span]]:
    for index, satellite in enumerate(scenario.satellites):
        if names is None or satellite.name in names:
            platform = Platform(satellite, scenario)
            for utc_s in platform.even_times_utc_s(_PIECE_S):
                for span_utc_s in pairwise(utc_s.tolist()):
                    task.report(stage, index / len(scenario.satellites))
                    yield index, satellite, platform, span_utc_s


def _times(span_utc_s: Span) -> dict[str, Any]:
    return {"start": iso_text(span_utc_s[0]), "stop": iso_text(span_utc_s[1])}
