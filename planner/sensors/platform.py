"""Where a satellite is and how it is turned, in the Earth-fixed frame."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.frames import EarthRotation, corotation_teme_km_s
from planner.earth.sun import sun_direction_teme
from planner.orbits.build import build_propagator
from planner.scenario.model import Scenario
from planner.scenario.satellite import Satellite
from planner.support.arrays import Floats, cross, unit
from planner.support.errors import InputError


class Pose(NamedTuple):
    """One row per instant, all in ITRF."""

    position_km: Floats
    ground_velocity_km_s: Floats  # Relative to the Earth.
    forward: Floats
    right: Floats
    down: Floats
    sun: Floats


def platform_key(satellite: Satellite, scenario: Scenario) -> Hashable:
    """All that a satellite's poses depend on, to cache by."""
    return satellite.orbit, satellite.nadir, satellite.yaw_steering, scenario.earth, scenario.span_utc_s


class Platform:
    """A satellite in a scenario. Not for sharing between threads: SGP4 keeps state."""

    def __init__(self, satellite: Satellite, scenario: Scenario) -> None:
        try:
            self._propagator = build_propagator(satellite.orbit)
        except InputError as fault:
            raise InputError(f"{satellite.name}: {fault}") from None
        self._satellite = satellite
        self.earth = ELLIPSOIDS[scenario.earth]
        self.life = self._propagator.life(*scenario.span_utc_s)
        self.warnings = tuple(f"{satellite.name}: {warning}" for warning in self.life.warnings)

    def position_itrf_km(self, utc_s: Floats) -> Floats:
        return EarthRotation(utc_s).to_itrf(self._propagator.states_teme(utc_s)[0])

    def pose(self, utc_s: Floats) -> Pose:
        rotation = EarthRotation(utc_s)
        position_teme_km, velocity_teme_km_s = self._propagator.states_teme(utc_s)
        position_km = rotation.to_itrf(position_teme_km)
        ground_velocity_km_s = rotation.to_itrf(velocity_teme_km_s - corotation_teme_km_s(position_teme_km))
        geodetic = self._satellite.nadir == "geodetic"
        down = -(self.earth.normal_through(position_km) if geodetic else unit(position_km))
        steered = self._satellite.yaw_steering
        right = unit(cross(down, ground_velocity_km_s if steered else rotation.to_itrf(velocity_teme_km_s)))
        sun = rotation.to_itrf(sun_direction_teme(utc_s))
        return Pose(position_km, ground_velocity_km_s, cross(right, down), right, down, sun)

    def even_times_utc_s(self, longest_step_s: float, until_utc_s: float = np.inf) -> Floats:
        """Evenly spaced instants from one end of the satellite's life to the other, or to `until_utc_s`."""
        start_utc_s, stop_utc_s = self.life.start_utc_s, min(self.life.stop_utc_s, until_utc_s)
        if stop_utc_s <= start_utc_s:
            return np.empty(0)
        steps = int(np.ceil((stop_utc_s - start_utc_s) / longest_step_s))
        return np.linspace(start_utc_s, stop_utc_s, steps + 1)
