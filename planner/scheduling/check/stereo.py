"""The views of each stereo order, and the angles between them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from planner.earth.ellipsoid import normal_at
from planner.scheduling.check.replay import Replay
from planner.support.arrays import Floats, angle_between_rad, dot

_FORGIVEN_DEG = 0.005
_PASS_STEP_S, _MOST_STEPS = 30.0, 5000


def views_of(replay: Replay) -> dict[int, list[int]]:
    """By target, the rows of its images."""
    views, images = defaultdict(list), np.flatnonzero(replay.is_known & replay.is_image)
    for row in images[replay.problem.views[replay.target[images]] > 1].tolist():
        views[int(replay.target[row])].append(row)
    return views


def convergences_deg(replay: Replay) -> Floats:
    """For each later view, from the one before it; NaN for any other activity."""
    found_deg = np.full(len(replay.activities), np.nan)
    for target, rows in views_of(replay).items():
        sights_km = replay.middle.position_km[rows] - replay.problem.places_itrf_km[target]
        found_deg[rows[1:]] = np.degrees(angle_between_rad(sights_km[:-1], sights_km[1:]))
    return found_deg


def stereo_faults(replay: Replay) -> Iterator[tuple[int, str]]:
    """Rows, with what is wrong."""
    angles_deg = convergences_deg(replay)
    for number, rows in views_of(replay).items():
        target = replay.problem.scenario.targets[number]
        stereo = target.stereo
        assert stereo
        if len(rows) != stereo.views:
            yield rows[-1], f"{target.name} asks for {stereo.views} views, and has {len(rows)}"
            continue
        least_deg, most_deg = stereo.min_convergence_deg, stereo.max_convergence_deg
        for earlier, row in pairwise(rows):
            if replay.sensor[earlier] != replay.sensor[row]:
                yield row, "its views are not by one sensor"
            elif not _stays_up(replay, earlier, row, normal_at(np.array(target.lat_deg), np.array(target.lon_deg))):
                yield row, "its views are not of one pass"
            elif not least_deg - _FORGIVEN_DEG <= angles_deg[row] <= most_deg + _FORGIVEN_DEG:
                yield row, f"its views converge at {angles_deg[row]:.2f}°, not from {least_deg:g}° to {most_deg:g}°"


def _stays_up(replay: Replay, earlier: int, later: int, up: Floats) -> bool:
    """Whether the satellite is above the target's horizon all the time between two views."""
    first_utc_s, last_utc_s = replay.stop_utc_s[earlier], replay.start_utc_s[later]
    if last_utc_s - first_utc_s < _PASS_STEP_S or not (pointer := replay.pointers.get(replay.satellite[later])):
        return True
    steps = min(math.ceil((last_utc_s - first_utc_s) / _PASS_STEP_S), _MOST_STEPS)
    positions_km = pointer.pose(np.linspace(first_utc_s, last_utc_s, steps + 1)[1:-1]).position_km
    return bool((dot(positions_km - replay.problem.places_itrf_km[replay.target[later]], up) > 0).all())
