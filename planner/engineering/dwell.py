"""Passes and dwell in closed form, with no propagation."""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS, ROTATION_RAD_S
from planner.earth.frames import EarthRotation
from planner.earth.time import DAY_S
from planner.engineering.choice import equipment
from planner.orbits.analytic import AnalyticPropagator
from planner.orbits.elements import true_from_mean_rad
from planner.orbits.summary import mean_motion
from planner.scenario.model import Scenario
from planner.scenario.places import PointTarget
from planner.scenario.sensor import Cone
from planner.sensors.field import half_angles_rad, sweep_of
from planner.sensors.limits import limits_of
from planner.support.arrays import Floats, norm
from planner.support.errors import InputError
from planner.support.task import Task

_MOST_PERIGEES = 24
_REVOLUTIONS_TRIED = (16, 300)
_SAMPLES_A_REVOLUTION = 90
_HALVINGS = 20


class Dwell(NamedTuple):
    """A row for each target; NaN where the closed form has no answer, and `remarks` say why."""

    columns: dict[str, Any]
    remarks: tuple[str, ...]


def closed_form_dwell(scenario: Scenario, satellite: str | None = None, sensor: str | None = None) -> Dwell:
    """For one sensor that looks straight down; by default the first. Raises `InputError`."""
    return dwell_of(scenario, *equipment(scenario, satellite, sensor), Task())


def dwell_of(scenario: Scenario, satellite_index: int, sensor_index: int, task: Task) -> Dwell:
    satellite = scenario.satellites[satellite_index]
    sensor, model = satellite.sensors[sensor_index], mean_motion(satellite.orbit)
    view, min_roll_rad, max_roll_rad, pitch_rad = sweep_of(sensor)
    if pitch_rad or min_roll_rad != -max_roll_rad:
        raise InputError("the closed form is for sensors that look straight down, or equally to both sides")
    is_round, half_angle_rad = isinstance(view, Cone) and not max_roll_rad, max_roll_rad + half_angles_rad(view)[0]
    remarks = (
        set() if is_round else {"Dwell is given only for a round footprint; passes follow from the swath's width."}
    )
    values, (start_utc_s, stop_utc_s) = np.full((5, len(scenario.targets)), np.nan), scenario.span_utc_s
    for index, target in enumerate(scenario.targets):
        task.report("Dwell in closed form", index / len(scenario.targets))
        if isinstance(target, PointTarget):
            limits = limits_of(scenario.constraints.overridden_by(sensor.constraints).overridden_by(target.constraints))
            if limits[1:] != (1, -1, 0, 0) or target.start or target.stop:
                remarks.add("The closed form leaves out limits on the Sun, side, direction, least incidence and time.")
            place = (np.array(value) for value in (target.lat_deg, target.lon_deg, target.height_m / 1e3))
            zone = _Zone(
                model, ELLIPSOIDS[scenario.earth].position_itrf_km(*place), half_angle_rad, limits.min_elevation_sine
            )
            passes_per_s, share = zone.averages(start_utc_s, stop_utc_s)
            values[0, index] = passes_per_s * DAY_S
            if is_round:
                values[1:3, index] = (
                    share / passes_per_s if passes_per_s else np.nan,
                    share * (stop_utc_s - start_utc_s),
                )
                values[3:, index] = zone.first_pass_utc_s(start_utc_s, stop_utc_s)
    keys = "passes_per_day", "mean_dwell_s", "total_dwell_s", "entry_utc_s", "exit_utc_s"
    columns: dict[str, Any] = {
        "target": [target.name for target in scenario.targets],
        **dict(zip(keys, values, strict=True)),
    }
    return Dwell(columns | {"duration_s": values[4] - values[3]}, tuple(sorted(remarks)))


class _Zone:
    """The circle round a target within which the satellite sees it."""

    def __init__(
        self, model: AnalyticPropagator, target_km: Floats, half_angle_rad: float, elevation_sine: float
    ) -> None:
        self._model, self._target_km, self._radius_km = model, target_km, float(norm(target_km))
        self._half_angle_rad, self._least_rad = min(half_angle_rad, math.pi / 2), math.asin(elevation_sine)

    def _reach_rad(self, true_rad: Floats) -> Floats:
        elements = self._model.elements
        e = elements.eccentricity
        ratio = elements.semi_major_axis_km * (1 - e * e) / (1 + e * np.cos(true_rad)) / self._radius_km
        elevation_rad = np.maximum(np.arccos(np.minimum(ratio * math.sin(self._half_angle_rad), 1)), self._least_rad)
        return np.maximum(np.arccos(np.minimum(np.cos(elevation_rad) / ratio, 1)) - elevation_rad, 0)

    def averages(self, start_utc_s: float, stop_utc_s: float) -> tuple[float, float]:
        """Passes a second, and the share of time in view, over all longitudes of the node.

        At each point of the orbit an arc of the target's parallel is in view. Its share of the parallel
        is the chance of being seen, and the rate at which its ends gain new ground is that of passes.
        """
        elements, rates = self._model.elements, self._model.rates
        turned_rad = rates.arg_perigee_rad_s * (np.array([start_utc_s, stop_utc_s]) - self._model.epoch_utc_s)
        count = 1 + min(int(np.ptp(turned_rad) * 100 * elements.eccentricity**0.5), _MOST_PERIGEES - 1)
        perigee_rad = (
            elements.arg_perigee_rad + turned_rad[0] + np.diff(turned_rad) * (np.arange(count)[:, None] + 0.5) / count
        )
        samples = int(np.clip(60 / max(float(self._reach_rad(np.array(0.0))), 1e-4), 1024, 60_000))
        mean_rad = np.linspace(0, 2 * np.pi, samples + 1)
        true_rad, step_s = (
            true_from_mean_rad(mean_rad, elements.eccentricity),
            2 * math.pi / rates.mean_anomaly_rad_s / samples,
        )
        flown_rad = perigee_rad + true_rad + rates.arg_perigee_rad_s * step_s * np.arange(samples + 1)
        sine, target_sine = np.sin(flown_rad) * math.sin(elements.inclination_rad), self._target_km[2] / self._radius_km
        cosines = np.maximum(np.sqrt((1 - sine**2) * (1 - target_sine**2)), 1e-12)
        half_arc_rad = np.arccos(((np.cos(self._reach_rad(true_rad)) - sine * target_sine) / cosines).clip(-1, 1))
        lon_rad = np.unwrap(np.arctan2(np.sin(flown_rad) * math.cos(elements.inclination_rad), np.cos(flown_rad)))
        moved_rad, grown_rad = np.diff(lon_rad) - (ROTATION_RAD_S - rates.raan_rad_s) * step_s, np.diff(half_arc_rad)
        # An arc that is empty, or is the whole parallel, has no ends to move.
        moved_rad *= (half_arc_rad[:, :-1] % np.pi > 0) & (half_arc_rad[:, 1:] % np.pi > 0)
        gained_rad = np.maximum(grown_rad + moved_rad, 0) + np.maximum(grown_rad - moved_rad, 0)
        return float(gained_rad.mean() / step_s / (2 * np.pi)), float(half_arc_rad[:, :-1].mean() / np.pi)

    def first_pass_utc_s(self, start_utc_s: float, stop_utc_s: float) -> tuple[float, float]:
        """The ends of the first whole pass. The target turns and the zone breathes meanwhile, so they are roots."""
        period_s = min(2 * math.pi / self._model.rates.mean_anomaly_rad_s, DAY_S)
        for revolutions in _REVOLUTIONS_TRIED:
            last_utc_s = min(stop_utc_s, start_utc_s + revolutions * period_s)
            utc_s = np.linspace(start_utc_s, last_utc_s, revolutions * _SAMPLES_A_REVOLUTION)
            margin = self._margin(utc_s)
            peaks = np.flatnonzero((margin[1:-1] > margin[:-2]) & (margin[1:-1] > margin[2:]))
            # A short pass lies between samples, at the top of the parabola through the nearest three.
            before, top, after = (margin[peaks + offset] for offset in range(3))
            shift_s = (utc_s[1] - utc_s[0]) * (before - after) / (before - 2 * top + after) / 2
            utc_s = np.sort(np.append(utc_s, utc_s[peaks + 1] + shift_s))
            inside = self._margin(utc_s) > 0
            ends = np.flatnonzero(np.diff(inside))[int(inside[0]) :][:2]
            if len(ends) == 2:
                entry_utc_s, exit_utc_s = self._crossings_utc_s(
                    utc_s[np.add(ends, (1, 0))], utc_s[np.add(ends, (0, 1))]
                )
                return entry_utc_s, exit_utc_s
            if last_utc_s == stop_utc_s:
                break
        return math.nan, math.nan

    def _crossings_utc_s(self, inside_utc_s: Floats, outside_utc_s: Floats) -> Floats:
        for _ in range(_HALVINGS):
            middle_utc_s = (inside_utc_s + outside_utc_s) / 2
            seen = self._margin(middle_utc_s) > 0
            inside_utc_s = np.where(seen, middle_utc_s, inside_utc_s)
            outside_utc_s = np.where(seen, outside_utc_s, middle_utc_s)
        return inside_utc_s

    def _margin(self, utc_s: Floats) -> Floats:
        """cos β cos Δu − cos ψ: above zero on the chord."""
        elements, rates, elapsed_s = self._model.elements, self._model.rates, utc_s - self._model.epoch_utc_s
        x, y, z = EarthRotation(utc_s).to_teme(np.tile(self._target_km / self._radius_km, (len(utc_s), 1))).T
        node_rad = elements.raan_rad + rates.raan_rad_s * elapsed_s
        towards_node, across = x * np.cos(node_rad) + y * np.sin(node_rad), y * np.cos(node_rad) - x * np.sin(node_rad)
        onward = across * math.cos(elements.inclination_rad) + z * math.sin(elements.inclination_rad)
        mean_rad = elements.mean_anomaly_rad + rates.mean_anomaly_rad_s * elapsed_s
        true_rad = true_from_mean_rad(mean_rad, elements.eccentricity)
        flown_rad = elements.arg_perigee_rad + rates.arg_perigee_rad_s * elapsed_s + true_rad
        return towards_node * np.cos(flown_rad) + onward * np.sin(flown_rad) - np.cos(self._reach_rad(true_rad))
