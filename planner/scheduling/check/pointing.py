"""Where one satellite points during its images, straight from the propagator."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.earth.frames import EarthRotation
from planner.scenario.plan import Activity
from planner.scenario.sensor import AgilePointing, RollPointing
from planner.scheduling.problem import Problem
from planner.sensors.platform import Platform, Pose
from planner.support.arrays import Floats, Ints, angle_between_rad, cross, dot, norm, runs_of, unit

_SAMPLE_STEP_S, _MOST_STEPS = 2.0, 600
_HALF_BASELINE_S = 0.01


class Aims(NamedTuple):
    """A row for each instant."""

    pose: Pose
    in_axes: Floats  # Where the satellite's z is turned to.
    line_in_axes: Floats  # The detector line, for a strip.
    sight: Floats  # These two in the frame of its slews.
    line: Floats


class Commands:
    """What each activity asks of the pointing. The arrays have a row for each."""

    def __init__(self, problem: Problem, activities: Sequence[Activity], sensors: Ints, targets: Ints) -> None:
        self.sensors, self.targets = sensors, targets
        self.roll_deg = np.array([each.roll_deg or 0.0 for each in activities])
        self.spans_utc_s = np.array([each.span_utc_s for each in activities]).reshape(-1, 2)
        self.is_scan = np.array([each.scan is not None for each in activities], dtype=bool) & (targets >= 0)
        self.is_scan[self.is_scan] = ~problem.is_point[targets[self.is_scan]]
        rows = np.flatnonzero(self.is_scan)
        ends_deg = np.array([activities[row].scan for row in rows.tolist()]).reshape(-1, 2, 2)
        heights_km, earth = problem.heights_km[targets[rows], None], problem.earth
        self._ends, self._radii_km = np.zeros((len(activities), 2, 3)), np.ones((len(activities), 3))
        self._ends[rows] = unit(earth.position_itrf_km(ends_deg[..., 0], ends_deg[..., 1], heights_km))
        self._radii_km[rows] = earth.radii_km + heights_km

    def scanned(self, rows: Ints, utc_s: Floats) -> tuple[Floats, Floats]:
        """The boresight's ground point in ITRF, and the direction in which it moves."""
        (first, last), (start_utc_s, stop_utc_s) = self._ends[rows].swapaxes(0, 1), self.spans_utc_s[rows].T
        pole, share = unit(cross(first, last)), (utc_s - start_utc_s) / np.maximum(stop_utc_s - start_utc_s, 1e-3)
        passed_rad = (share * angle_between_rad(first, last))[:, None]
        beneath = np.cos(passed_rad) * first + np.sin(passed_rad) * cross(pole, first)
        ground_km = beneath / norm(beneath / self._radii_km[rows])[:, None]
        return ground_km, unit(cross(pole, ground_km / self._radii_km[rows] ** 2))


class Pointer:
    def __init__(self, problem: Problem, index: int, commands: Commands) -> None:
        self._problem, self._commands = problem, commands
        satellite = problem.scenario.satellites[index]
        self._platform = Platform(satellite, problem.scenario)
        self._is_inertial = bool(satellite.slew and satellite.slew.frame == "inertial")
        self.has_orbit = bool(self._platform.life.spans_utc_s)

    def pose(self, utc_s: Floats) -> Pose:
        return self._platform.pose(self._in_orbit_utc_s(utc_s))

    def aims(self, rows: Ints, utc_s: Floats) -> Aims:
        problem, commands, utc_s = self._problem, self._commands, self._in_orbit_utc_s(utc_s)
        pose, targets, sensors = self._platform.pose(utc_s), commands.targets[rows], commands.sensors[rows]
        is_point, sight = problem.is_point[targets], unit(problem.places_itrf_km[targets] - pose.position_km)
        forward, roll_deg = (
            dot(sight, pose.forward),
            np.degrees(np.arctan2(dot(sight, pose.right), dot(sight, pose.down))),
        )
        for number in np.unique(sensors):
            own, sensor = sensors == number, problem.sensors[number][1]
            if isinstance(sensor.pointing, RollPointing):
                roll_deg[own] = roll_deg[own].clip(sensor.pointing.min_deg, sensor.pointing.max_deg)
            roll_deg[own] = np.where(is_point, roll_deg, commands.roll_deg[rows])[own] * sensor.is_steered
            forward[own] *= is_point[own] * isinstance(sensor.pointing, AgilePointing)
        sine, cosine, level = np.sin(np.radians(roll_deg)), np.cos(np.radians(roll_deg)), np.sqrt(1 - forward**2)
        in_axes, line = np.stack([forward, level * sine, level * cosine], -1), np.stack([0 * sine, cosine, -sine], -1)
        axes = np.stack([pose.forward, pose.right, pose.down], axis=1)
        if (scans := commands.is_scan[rows]).any():
            ground_km, onward = commands.scanned(rows[scans], utc_s[scans])
            boresight = unit(ground_km - pose.position_km[scans])
            for own, values in (in_axes, boresight), (line, unit(cross(boresight, onward))):
                own[scans] = np.einsum("ijk,ik->ij", axes[scans], values)
        if not self._is_inertial:
            return Aims(pose, in_axes, line, in_axes, line)
        rotation = EarthRotation(utc_s)
        return Aims(pose, in_axes, line, *(rotation.to_teme(in_itrf(pose, each)) for each in (in_axes, line)))

    def fastest_deg_s(self, rows: Ints, start_utc_s: Floats, stop_utc_s: Floats) -> Floats:
        """For each image, the fastest that the line of sight turns."""
        steps = np.ceil((stop_utc_s - start_utc_s) / _SAMPLE_STEP_S).clip(1, _MOST_STEPS).astype(np.int64)
        holds_roll = ~(self._problem.is_point[self._commands.targets[rows]] | self._commands.is_scan[rows])
        steps[holds_roll] = 2
        image, step = runs_of(0 * steps, steps + 1)
        utc_s = start_utc_s[image] + ((stop_utc_s - start_utc_s) / steps)[image] * step
        early_utc_s, late_utc_s = (self._in_orbit_utc_s(utc_s + side * _HALF_BASELINE_S) for side in (-1, 1))
        turn_rad = angle_between_rad(
            self.aims(rows[image], early_utc_s).sight, self.aims(rows[image], late_utc_s).sight
        )
        rates_deg_s = np.degrees(turn_rad) / np.maximum(late_utc_s - early_utc_s, 1e-3)
        return np.maximum.reduceat(rates_deg_s, np.flatnonzero(step == 0))

    def _in_orbit_utc_s(self, utc_s: Floats) -> Floats:
        """An image at a time without an orbit breaks another rule."""
        nearest_utc_s = np.array([utc_s.clip(*span) for span in self._platform.life.spans_utc_s])
        return nearest_utc_s[np.abs(nearest_utc_s - utc_s).argmin(axis=0), np.arange(len(utc_s))]


def in_itrf(pose: Pose, in_axes: Floats) -> Floats:
    return in_axes[:, :1] * pose.forward + in_axes[:, 1:2] * pose.right + in_axes[:, 2:] * pose.down


def ground_hit_km(origin_km: Floats, ray: Floats, radii_km: Floats) -> Floats:
    """Where rays meet an ellipsoid; NaN for those that miss it."""
    origin, step = origin_km / radii_km, ray / radii_km
    with np.errstate(invalid="ignore"):
        reach = np.sqrt(dot(origin, step) ** 2 - dot(step, step) * (dot(origin, origin) - 1))
    distance_km = (-dot(origin, step) - reach) / dot(step, step)
    return origin_km + ray * np.where(distance_km > 0, distance_km, np.nan)[..., None]
