"""Finding all windows of a scenario."""

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache as memoised

import numpy as np

from planner.access.kernels.best import describe_windows
from planner.access.kernels.edges import MIN_ELEVATION, find_edges
from planner.access.targets import TargetArrays
from planner.access.trajectory import Arc, Trajectory, fit_trajectory
from planner.access.windows import FIELDS, Windows
from planner.earth.ellipsoid import ELLIPSOIDS
from planner.scenario.constraints import Constraints
from planner.scenario.model import Scenario
from planner.scenario.places import AreaTarget
from planner.scenario.satellite import Satellite
from planner.sensors.field import FieldOfRegard, field_of_regard
from planner.sensors.platform import Platform, platform_key
from planner.support.arrays import Floats
from planner.support.cache import Cache
from planner.support.task import Task

_START = FIELDS.index("start")


def find_windows(scenario: Scenario) -> Windows:
    """Every window of every sensor on every target, sorted by start.

    Warnings, such as a decayed satellite, are logged and kept in the result's `warnings`.
    Raises `InputError` if an orbit is impossible.
    """
    windows = search(scenario, Task(), Cache())
    for warning in windows.warnings:
        logging.getLogger("planner").warning(warning)
    return windows


def search(scenario: Scenario, task: Task, cache: Cache) -> Windows:
    """`find_windows` with progress, cancelling, and trajectories kept from earlier searches."""
    area_count = sum(isinstance(target, AreaTarget) for target in scenario.targets)
    targets = TargetArrays(scenario.targets, ELLIPSOIDS[scenario.earth]) if len(scenario.targets) > area_count else None
    first_sensors = np.cumsum([0, *(len(satellite.sensors) for satellite in scenario.satellites)])

    @memoised
    def limits_under(sensor_constraints: Constraints) -> tuple[Floats, int]:
        assert targets
        return targets.limits(scenario.constraints.overridden_by(sensor_constraints))

    def search_satellite(index: int) -> tuple[list[Floats], list[str]]:
        satellite = scenario.satellites[index]
        trajectory = _trajectory(satellite, scenario, task, cache)
        blocks, warnings = [], list(trajectory.warnings)
        if targets:
            for number, sensor in enumerate(satellite.sensors, start=first_sensors[index]):
                limits, impossible = limits_under(sensor.constraints)
                if impossible:
                    warnings.append(f"the constraints on {sensor.name} exclude each other for {impossible} target(s)")
                field = field_of_regard(sensor)
                blocks += [_sensor_rows(number, arc, field, targets, limits, task) for arc in trajectory.arcs]
        return blocks, [f"{satellite.name}: {warning}" for warning in warnings]

    results = _in_parallel(search_satellite, len(scenario.satellites), task)
    values = _sorted_by_start([block for blocks, _ in results for block in blocks])
    warnings = [warning for _, own in results for warning in own]
    if area_count:
        warnings.append(f"{area_count:,} area target(s) were not searched: this version finds windows of points only")
    return Windows(scenario, values, tuple(warnings))


def _trajectory(satellite: Satellite, scenario: Scenario, task: Task, cache: Cache) -> Trajectory:
    key = "trajectory", platform_key(satellite, scenario)
    return cache.get(key, lambda: fit_trajectory(Platform(satellite, scenario), task))


def _sensor_rows(
    number: int,
    arc: Arc,
    field: FieldOfRegard,
    targets: TargetArrays,
    limits: Floats,
    task: Task,
) -> Floats:
    edges_utc_s, curves = arc
    reach = (
        field.max_off_nadir_rad,
        float(np.arcsin(limits[:, MIN_ELEVATION].min())),
        *targets.radius_range_km,
    )
    places = targets.positions_km, targets.normals, targets.directions
    found = find_edges(edges_utc_s, curves, field.cones, field.piece_starts, reach, places, limits, task.cancel_flag)
    described = describe_windows(edges_utc_s, curves, found, *places[:2], task.cancel_flag)
    task.check()
    clipped = (found[:, 1] <= edges_utc_s[0]) | (found[:, 2] >= edges_utc_s[-1])
    found[:, 0] = targets.indices[found[:, 0].astype(np.int64)]
    return np.column_stack([np.full(len(found), number), found, clipped, described])


def _in_parallel(
    work: Callable[[int], tuple[list[Floats], list[str]]], count: int, task: Task
) -> list[tuple[list[Floats], list[str]]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    results = []
    # One thread more than cores, since one is often waiting for the GIL that SGP4 holds.
    # But beside a window, a core is left to it.
    with ThreadPoolExecutor(max(cores - 1, 1) if task.give_way else cores + 1, thread_name_prefix="search") as pool:
        try:
            for result in pool.map(work, range(count)):
                results.append(result)
                task.report("Finding windows", len(results) / count)
        except KeyboardInterrupt:
            task.cancel()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
    return results


def _sorted_by_start(blocks: Sequence[Floats]) -> Floats:
    values = np.concatenate([np.empty((0, len(FIELDS))), *blocks])
    # Stable, so windows that start together stay in the scenario's order.
    return values.take(np.argsort(values[:, _START], kind="stable"), axis=0)
