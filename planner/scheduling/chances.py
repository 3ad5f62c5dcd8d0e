"""Windows, pins and strips as the search's table of chances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.access.trajectory import Arc, trajectory_of
from planner.scenario.plan import Activity
from planner.scenario.sensor import RollPointing, Sensor
from planner.scheduling.kernels.records import CHANCE, CURVE_TERMS, NEVER, Table
from planner.scheduling.kernels.sight import sights_km
from planner.scheduling.kernels.slews import CURVE_ERROR_RAD
from planner.scheduling.setting import Setting
from planner.support.arrays import Floats, Ints, norm, unit
from planner.support.parallel import in_parallel
from planner.support.task import Task

_FITTED_AT = np.polynomial.chebyshev.chebpts1(CURVE_TERMS)
_NODES = np.append(_FITTED_AT, [-1, 0, 1])  # A fit is worst at the last three.
_TO_POWERS = np.linalg.inv(np.vander(_FITTED_AT, increasing=True))
_TO_CHECKS = np.vander(_NODES[CURVE_TERMS:], CURVE_TERMS, increasing=True)
_BLOCK = 20_000


class Shot(NamedTuple):
    """An image by numbers, in UTC milliseconds."""

    sensor: int
    target: int
    start_ms: int
    stop_ms: int
    roll_deg: float | None = None

    @staticmethod
    def of(image: Activity, setting: Setting) -> "Shot":
        start_ms, stop_ms = (round(utc_s * 1e3) for utc_s in image.span_utc_s)
        sensor = setting.sensor_numbers[image.satellite, image.sensor]
        target = setting.target_numbers[image.target]
        return Shot(sensor, target, start_ms, stop_ms, None if setting.is_point[target] else image.roll_deg)


def bits(gbit: Floats | float) -> Floats:
    """Rounded first, so that 0.4 Gbit is not a bit short. Amounts beyond any satellite are capped."""
    return np.minimum(np.round(np.minimum(gbit, 1e10) * 1e9, 3), NEVER / 2)


def point_chances(setting: Setting, pins: Sequence[Shot], task: Task) -> Table:
    """The pins first, in their order. A chance's job is its target."""
    windows = setting.windows
    sensors, targets = windows.coded("sensor")[1], windows.coded("target")[1]
    rows = np.flatnonzero(setting.is_usable & setting.is_point[targets] & (setting.priorities[targets] > 0))
    start_ms, stop_ms, best_ms = (windows.raw(key)[rows] * 1e3 for key in ("start", "stop", "best_time"))
    lo, duration = np.ceil(start_ms), np.rint(np.minimum(setting.imaging_s[targets[rows]], 1e10) * 1e3)
    hi = np.floor(stop_ms) - duration
    # A sensor that cannot pitch takes a shorter window whole.
    whole = hi < lo
    lo[whole] = hi[whole] = np.rint(start_ms[whole])
    duration[whole] = np.rint(stop_ms[whole]) - lo[whole]
    free = _chances(setting, sensors[rows], lo, hi, duration, windows.raw("off_nadir_deg")[rows])
    free["job"] = targets[rows]
    if setting.scenario.planning.prefer == "off_nadir":
        free["ideal_start"] = best_ms - duration / 2
    pinned = fixed_chances(setting, pins)
    pinned["job"], pinned["is_pinned"] = [pin.target for pin in pins], 1
    return np.concatenate([_with_curves(setting, pinned, task), _with_curves(setting, free, task)])


def fixed_chances(setting: Setting, shots: Sequence[Shot]) -> Table:
    """With no job yet, and pointing at the roll that each has."""
    sensors, start_ms, stop_ms = np.array([(s.sensor, s.start_ms, s.stop_ms) for s in shots], np.int64).reshape(-1, 3).T
    roll_deg = np.array([shot.roll_deg or 0.0 for shot in shots])
    chances = _chances(setting, sensors, start_ms, start_ms, stop_ms - start_ms, np.abs(roll_deg))
    chances["curves"][:, :, 0] = _rolled(np.radians(roll_deg) * chances["is_steered"])[:, None]
    return chances


def _chances(setting: Setting, sensors: Ints, lo: Table, hi: Table, duration: Table, off_nadir_deg: Floats) -> Table:
    chances, scenario = np.zeros(len(sensors), CHANCE), setting.scenario
    own = np.array([(index, each.is_steered, each.data_gbit_s or 0) for index, each in setting.sensors]).reshape(-1, 3)
    chances["satellite"], chances["is_steered"], data_gbit_s = own[sensors].T
    chances["source"], chances["lo"], chances["hi"], chances["duration"] = sensors, lo, hi, duration
    # An endless recorder need not be followed.
    is_limited = np.array([each.storage_gbit is not None for each in scenario.satellites], dtype=bool)
    chances["data"] = np.ceil(bits(data_gbit_s * duration / 1e3)) * is_limited[chances["satellite"]]
    start_utc_s, stop_utc_s = scenario.span_utc_s
    lateness = (lo / 1e3 - start_utc_s) / (stop_utc_s - start_utc_s)
    chances["flaw"] = off_nadir_deg / 180 if scenario.planning.prefer == "off_nadir" else lateness
    chances["curves"][:, :, 0, 2] = 1
    return chances


def _with_curves(setting: Setting, chances: Table, task: Task) -> Table:
    """In the same order, unless some had to be split."""
    order = np.argsort(chances["source"], kind="stable")
    sources, firsts = np.unique(chances["source"][order], return_index=True)

    def fit(part: tuple[int, Ints]) -> list[Table]:
        (index, sensor), halves = setting.sensors[part[0]], []
        if sensor.is_steered:
            trajectory = trajectory_of(setting.scenario.satellites[index], setting.scenario, task, setting.cache)
            arc_starts_ms = [arc.edges_utc_s[0] * 1e3 - 2 for arc in trajectory.arcs]
            arc_of = np.maximum(np.searchsorted(arc_starts_ms, chances["lo"][part[1]]) - 1, 0)
            for number in np.unique(arc_of):
                rows = part[1][arc_of == number]
                for block in np.array_split(rows, math.ceil(len(rows) / _BLOCK)):
                    task.check()
                    chances[block], more = _fitted(setting, trajectory.arcs[number], sensor, chances[block])
                    halves += more
        return halves

    parts = list(zip(sources.tolist(), np.split(order, firsts[1:]), strict=False))
    extras = [table for tables in in_parallel(fit, parts, task, "Preparing the plan") for table in tables]
    return np.concatenate([chances, *extras]) if extras else chances


def _fitted(setting: Setting, arc: Arc, sensor: Sensor, chances: Table) -> tuple[Table, list[Table]]:
    """A chance whose direction is no cubic keeps its first half, and the rest comes back as further chances."""
    todo, extras = np.flatnonzero(setting.is_point[chances["job"]]), []
    while len(todo):
        own = chances[todo]
        starts_utc_s = ((own["lo"] + own["hi"])[:, None] + (own["hi"] - own["lo"])[:, None] * _NODES) / 2e3
        utc_s = np.hstack([starts_utc_s, starts_utc_s + own["duration"][:, None] / 1e3])
        sights = sights_km(*arc, utc_s, setting.places_itrf_km[own["job"]]).reshape(len(own), 2, len(_NODES), 3)
        if isinstance(pointing := sensor.pointing, RollPointing):
            roll_rad = np.arctan2(sights[..., 1], sights[..., 2])
            sights = _rolled(roll_rad.clip(math.radians(pointing.min_deg), math.radians(pointing.max_deg)))
        chances["curves"][todo] = curves = _TO_POWERS @ sights[:, :, :CURVE_TERMS]
        error_rad = norm(unit(_TO_CHECKS @ curves) - unit(sights[:, :, CURVE_TERMS:])).max(axis=(1, 2))
        todo = todo[(error_rad > CURVE_ERROR_RAD / 3) & (own["hi"] > own["lo"])]
        if len(todo):
            later = chances[todo]
            chances["hi"][todo] = (later["lo"] + later["hi"]) // 2
            later["lo"] = chances["hi"][todo] + 1
            later, more = _fitted(setting, arc, sensor, later)
            extras += [later, *more]
    return chances, extras


def across_range(chances: Table) -> tuple[Floats, Floats]:
    """About the least and the most y of each direction, with a little to spare."""
    powers = np.vander([-1, -0.5, 0, 0.5, 1], CURVE_TERMS, increasing=True).astype(np.float32)
    least, most = np.empty(len(chances)), np.empty(len(chances))
    for first in range(0, len(chances), _BLOCK):
        y = unit(powers @ chances["curves"][first : first + _BLOCK])[..., 1]
        spare = np.ptp(y, axis=(1, 2)) / 4
        least[first : first + _BLOCK], most[first : first + _BLOCK] = y.min((1, 2)) - spare, y.max((1, 2)) + spare
    return least, most


def _rolled(roll_rad: Floats) -> Floats:
    return np.stack([np.zeros_like(roll_rad), np.sin(roll_rad), np.cos(roll_rad)], axis=-1)
