"""The ground that strips collect of areas."""

import math
from collections.abc import Sequence

import shapely

from planner.earth.lonlat import outlines_to_area
from planner.scenario.sensor import AgilePointing, Cone, FixedPointing, RollPointing, Sensor
from planner.scheduling.check.replay import Replay
from planner.scheduling.check.sweeps import swept_ground, unmet_constraint
from planner.sensors.detail import FINE
from planner.sensors.field import half_angles_rad
from planner.sensors.platform import Platform
from planner.sensors.swath import swath_outlines
from planner.support.task import Task


def is_swept(replay: Replay, row: int) -> bool:
    """Whether a strip is the ground that its detector line sweeps. Any other is its swath within the constraints."""
    if not (sweep := replay.sweeps.get(row)):
        return False
    is_rolling = isinstance(replay.problem.sensors[sweep.sensor][1].pointing, RollPointing)
    return sweep.is_scan or (is_rolling and not unmet_constraint(replay.problem, sweep, replay.target[row]))


def ground_of(replay: Replay, strips: Sequence[tuple[int, int]], task: Task) -> list[shapely.MultiPolygon]:
    """For each row and area: the strip's ground at the area's height, not cut to its outline."""
    problem, swept = replay.problem, {row for row in {row for row, _ in strips} if is_swept(replay, row)}
    keys = list(dict.fromkeys((row, problem.heights_km[area]) for row, area in strips if row in swept))
    found = swept_ground(problem, [replay.sweeps[row] for row, _ in keys], [height_km for _, height_km in keys])
    known = dict(zip(keys, found, strict=True))
    return [
        known[row, problem.heights_km[area]] if row in swept else _swath(replay, row, area, task)
        for row, area in strips
    ]


def _swath(replay: Replay, row: int, area: int, task: Task) -> shapely.MultiPolygon:
    problem, strip = replay.problem, replay.activities[row]
    (index, sensor), scenario = problem.sensors[replay.sensor[row]], problem.scenario
    platform = Platform(scenario.satellites[index], scenario).over_ground_at(scenario.targets[area].height_m)
    constraints = problem.constraints_of(replay.sensor[row], area)
    held = _held_at(sensor, strip.roll_deg or 0.0)
    return outlines_to_area(swath_outlines(platform, held, constraints, strip.span_utc_s, FINE, task))


def _held_at(sensor: Sensor, roll_deg: float) -> Sensor:
    if not sensor.is_steered:
        return sensor
    view, pointing = sensor.field_of_view, sensor.pointing
    if isinstance(pointing, AgilePointing) and math.degrees(half_angles_rad(view)[0]) > pointing.max_off_nadir_deg:
        key = "half_angle_deg" if isinstance(view, Cone) else "cross_half_angle_deg"
        view = view.changed(**{key: pointing.max_off_nadir_deg})
    return sensor.changed(field_of_view=view, pointing=FixedPointing(roll_deg=roll_deg))
