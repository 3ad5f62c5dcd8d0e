"""What the kernels need to aim a sensor."""

import math
from collections.abc import Iterator

import numpy as np

from planner.access.trajectory import Arc, trajectory_of
from planner.earth.frames import EarthRotation
from planner.scenario.sensor import AgilePointing, RollPointing, Sensor
from planner.scheduling.problem import Problem
from planner.sensors.platform import Platform
from planner.support.arrays import Floats, Ints
from planner.support.task import Task

_BLOCK = 20_000


def roll_limits_rad(sensor: Sensor) -> tuple[float, float]:
    """Within which it follows a point. An agile one has none, and a fixed one keeps the satellite level."""
    if isinstance(pointing := sensor.pointing, RollPointing):
        return math.radians(pointing.min_deg), math.radians(pointing.max_deg)
    return (math.nan, math.nan) if isinstance(pointing, AgilePointing) else (0.0, 0.0)


def inertial_axes(problem: Problem, index: int) -> Floats | None:
    """Rows in TEME, if a satellite's slews are among the stars. Any would do; in these, y is across the track."""
    satellite = problem.scenario.satellites[index]
    if not (satellite.slew and satellite.slew.frame == "inertial"):
        return None
    platform = Platform(satellite, problem.scenario)
    pose = platform.pose(utc_s := np.array(platform.life.spans_utc_s[0][:1]))
    return EarthRotation(utc_s.repeat(3)).to_teme(np.vstack([pose.forward, pose.right, pose.down]))


def turning_sensors(problem: Problem, sensors: Ints) -> list[tuple[int, Ints]]:
    """Each sensor whose direction matters, with its rows."""
    order = np.argsort(sensors, kind="stable")
    numbers, firsts = np.unique(sensors[order], return_index=True)

    def matters(number: int) -> bool:
        index, sensor = problem.sensors[number]
        slew = problem.scenario.satellites[index].slew
        return slew is not None and (sensor.is_steered or slew.frame == "inertial")

    return [part for part in zip(numbers.tolist(), np.split(order, firsts[1:]), strict=False) if matters(part[0])]


def by_arc(problem: Problem, satellite: int, rows: Ints, utc_s: Floats, task: Task) -> Iterator[tuple[Arc, Ints]]:
    """Rows in blocks, each with the arc that holds their times."""
    arcs = trajectory_of(problem.scenario.satellites[satellite], problem.scenario, task, problem.cache).arcs
    arc_of = np.maximum(np.searchsorted([arc.edges_utc_s[0] - 0.01 for arc in arcs], utc_s) - 1, 0)
    for number in np.unique(arc_of):
        own = rows[arc_of == number]
        for block in np.array_split(own, math.ceil(len(own) / _BLOCK)):
            task.check()
            yield arcs[number], block
