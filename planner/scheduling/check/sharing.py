"""The other orders that each image serves, where the scenario shares images."""

from collections.abc import Iterator

import numpy as np
import shapely

from planner.scenario.places import target_lon_lat_deg
from planner.scenario.sensor import AgilePointing, Cone, FixedPointing
from planner.scheduling.check.ground import ground_of, is_swept
from planner.scheduling.check.replay import Replay
from planner.scheduling.check.sweeps import Sweep, unmet_constraint
from planner.scheduling.check.validate import ROUNDING_S, is_banned
from planner.sensors.field import half_angles_rad, turned_axes
from planner.support.arrays import Flags, Floats, Ints, cross, dot, runs_of, unit
from planner.support.task import Task

_CROSSING_S = 0.05  # The doubt in the instant at which a detector line crosses a point.


def shared_images(replay: Replay, task: Task) -> list[tuple[int, int]]:
    """Rows of image and order, in order of time. For an area it means only that the strip meets its constraints."""
    problem, found = replay.problem, set[tuple[int, int]]()
    images = np.flatnonzero(replay.is_known & replay.is_image) if problem.can_share.any() else np.arange(0)
    for sensor in np.unique(replay.sensor[images]).tolist():
        task.check()
        rows, windows = _in_view(replay, sensor, images[replay.sensor[images] == sensor])
        is_strip = ~problem.is_point[replay.target[rows]]
        serves = problem.is_point[problem.windows.coded("target", windows)[1]] & ~is_strip
        serves[serves] = _in_scene(replay, sensor, rows[serves], windows[serves])
        serves[is_strip] = list(_in_strips(replay, rows[is_strip], windows[is_strip], task))
        orders = problem.windows.coded("target", windows[serves])[1]
        for row, window, order in zip(rows[serves].tolist(), windows[serves].tolist(), orders.tolist(), strict=True):
            if _meets_terms(replay, row, window, order):
                found.add((row, order))
    return sorted(found)


def _in_view(replay: Replay, sensor: int, images: Ints) -> tuple[Ints, Ints]:
    """Pairs of an image and another order's window that overlap."""
    problem, raw = replay.problem, replay.problem.windows.raw
    windows = np.flatnonzero(raw("sensor") == sensor)
    windows = windows[problem.can_share[problem.windows.coded("target", windows)[1]]]
    firsts = np.searchsorted(np.maximum.accumulate(replay.stop_utc_s[images]), raw("start")[windows] - ROUNDING_S)
    stops = np.searchsorted(replay.start_utc_s[images], raw("stop")[windows] + ROUNDING_S)
    window, image = runs_of(firsts, stops)
    is_other = raw("target")[windows[window]] != replay.target[images[image]]
    return images[image[is_other]], windows[window[is_other]]


def _in_scene(replay: Replay, number: int, rows: Ints, windows: Ints) -> Flags:
    """Whether each point is in the field of view at the image's middle, with a window then."""
    problem, pose, raw = replay.problem, replay.middle, replay.problem.windows.raw
    sensor, places_km = problem.sensors[number][1], problem.places_itrf_km[problem.windows.coded("target", windows)[1]]
    sight_km = places_km - pose.position_km[rows]
    sight_km = np.column_stack([dot(sight_km, axis[rows]) for axis in (pose.forward, pose.right, pose.down)])
    if isinstance(pointing := sensor.pointing, FixedPointing):
        x, y, z = turned_axes(*np.radians([pointing.roll_deg, pointing.pitch_deg])) @ sight_km.T
    else:
        boresight = replay.attitude[rows, 1]
        across = unit(cross(boresight, np.array([1.0, 0.0, 0.0])))
        x, y, z = (dot(sight_km, axis) for axis in (cross(across, boresight), across, boresight))
    cross_rad, along_rad = half_angles_rad(sensor.field_of_view)
    if isinstance(sensor.field_of_view, Cone):
        is_inside = np.arctan2(np.hypot(x, y), z) <= cross_rad
    else:
        is_inside = (np.abs(np.arctan2(y, z)) <= cross_rad) & (np.abs(np.arctan2(x, z)) <= along_rad)
    first_utc_s, last_utc_s = replay.start_utc_s[rows], replay.stop_utc_s[rows]
    if not isinstance(pointing, AgilePointing):  # Its view moves on, so the point need not stay in it.
        first_utc_s = last_utc_s = (first_utc_s + last_utc_s) / 2
    is_open = (raw("start")[windows] - ROUNDING_S <= first_utc_s) & (last_utc_s <= raw("stop")[windows] + ROUNDING_S)
    return is_inside & is_open


def _in_strips(replay: Replay, rows: Ints, windows: Ints, task: Task) -> Iterator[bool]:
    problem, swaths = replay.problem, dict[int, shapely.MultiPolygon]()
    swept = {row for row in np.unique(rows).tolist() if is_swept(replay, row)}
    for row, window in zip(rows.tolist(), windows.tolist(), strict=True):
        order = int(problem.windows.raw("target")[window])
        if not problem.is_point[order]:
            yield row not in swept or not unmet_constraint(problem, replay.sweeps[row], order)
        elif row in swept:
            half_rad = half_angles_rad(problem.sensors[replay.sensor[row]][1].field_of_view)[0]
            utc_s = _crossings_utc_s(replay.sweeps[row], problem.places_itrf_km[order], half_rad)
            start_utc_s, stop_utc_s = problem.windows.span_utc_s(window)
            yield bool(((start_utc_s - _CROSSING_S <= utc_s) & (utc_s <= stop_utc_s + _CROSSING_S)).any())
        elif not problem.sensors[replay.sensor[row]][1].is_steered:
            yield True  # A fixed sensor sees it whenever it has a window.
        else:
            if row not in swaths:
                (swaths[row],) = ground_of(replay, [(row, replay.target[row])], task)
            yield bool(shapely.contains_xy(swaths[row], *target_lon_lat_deg([problem.scenario.targets[order]])[0]))


def _crossings_utc_s(sweep: Sweep, place_km: Floats, half_rad: float) -> Floats:
    """When the detector line lies on a point."""
    sight_km = place_km - sweep.position_km
    ahead_km = dot(sight_km, cross(sweep.line, sweep.boresight))
    aside_rad = np.arctan2(dot(sight_km, sweep.line), dot(sight_km, sweep.boresight))
    steps = np.flatnonzero((ahead_km[:-1] > 0) != (ahead_km[1:] > 0))
    at, instants = steps - ahead_km[steps] / np.diff(ahead_km)[steps], np.arange(len(ahead_km))
    return np.interp(at, instants, sweep.utc_s)[np.abs(np.interp(at, instants, aside_rad)) <= half_rad]


def _meets_terms(replay: Replay, row: int, window: int, number: int) -> bool:
    """The order's dates, the imaging time that it names, and its forbidden windows."""
    problem, image = replay.problem, replay.activities[row]
    order, sensor = problem.scenario.targets[number], problem.sensors[replay.sensor[row]][1]
    needed_s = (order.imaging_s or 0) * problem.is_point[number]
    if not isinstance(sensor.pointing, AgilePointing):
        needed_s = min(needed_s, np.ptp(problem.windows.span_utc_s(window)))
    is_timely = (order.start or image.start) <= image.start and image.stop <= (order.stop or image.stop)
    return is_timely and replay.duration_s[row] >= needed_s - 2 * ROUNDING_S and not is_banned(problem, window)
