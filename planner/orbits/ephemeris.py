"""Interpolating an ephemeris, within its segments and never past their ends."""

import numpy as np

from planner.earth.frames import EarthRotation, corotation_teme_km_s, gcrf_to_teme
from planner.earth.time import iso_text
from planner.orbits.hermite import HermitePath
from planner.orbits.interface import Life
from planner.scenario.orbit import EphemerisOrbit, EphemerisSegment
from planner.support.arrays import Floats, angle_between_rad

_JOIN_S = 1e-3
_SPARSE_DEG = 45.0


class EphemerisPropagator:
    def __init__(self, orbit: EphemerisOrbit) -> None:
        self._segments = sorted(map(_Interpolant, orbit.segments), key=lambda segment: segment.start_utc_s)
        self.epoch_utc_s = self._segments[0].start_utc_s

    def states_teme(self, utc_s: Floats) -> tuple[Floats, Floats]:
        """Where segments overlap, the one that starts later holds."""
        states, chosen = np.full((2, len(utc_s), 3), np.nan), np.full(len(utc_s), -1)
        for index, segment in enumerate(self._segments):
            chosen[(utc_s >= segment.start_utc_s - 1e-6) & (utc_s <= segment.stop_utc_s + _JOIN_S)] = index
        for index in np.unique(chosen[chosen >= 0]):
            states[:, chosen == index] = self._segments[index].states_teme(utc_s[chosen == index])
        return states[0], states[1]

    def life(self, start_utc_s: float, stop_utc_s: float) -> Life:
        covered: list[tuple[float, float]] = []
        for segment in self._segments:
            joins = covered and segment.start_utc_s <= covered[-1][1] + _JOIN_S
            first_utc_s, last_utc_s = covered.pop() if joins else (segment.start_utc_s, segment.stop_utc_s)
            covered.append((first_utc_s, max(last_utc_s, segment.stop_utc_s)))
        life, warnings = Life(tuple(covered)).within(start_utc_s, stop_utc_s), []
        if life.spans_utc_s != ((start_utc_s, stop_utc_s),):
            gaps = f", with {len(covered) - 1} gap(s)" if len(covered) > 1 else ""
            extent = f"from {iso_text(covered[0][0])} to {iso_text(covered[-1][1])}{gaps}"
            warnings.append(f"its ephemeris runs {extent}; it has no track or windows outside that")
        if (step_deg := max(segment.widest_step_deg for segment in self._segments)) > _SPARSE_DEG:
            warnings.append(f"its ephemeris has samples {step_deg:.0f}° of orbit apart, too far to interpolate well")
        return Life(life.spans_utc_s, tuple(warnings))


class _Interpolant:
    """One segment, in TEME."""

    def __init__(self, segment: EphemerisSegment) -> None:
        samples, epoch_utc_s = np.array(segment.samples), segment.epoch.timestamp()
        self._utc_s, position_km, velocity_km_s = epoch_utc_s + samples[:, 0], samples[:, 1:4], samples[:, 4:]
        self._epoch_utc_s = epoch_utc_s
        if segment.frame == "gcrf":
            position_km, velocity_km_s = gcrf_to_teme(self._utc_s, position_km, velocity_km_s)
        elif segment.frame == "itrf":
            rotation = EarthRotation(self._utc_s)
            position_km = rotation.to_teme(position_km)
            velocity_km_s = rotation.to_teme(velocity_km_s) + corotation_teme_km_s(position_km)
        self._path = HermitePath(samples[:, 0], position_km, velocity_km_s)
        self.start_utc_s = max(float(self._utc_s[0]), segment.start.timestamp() if segment.start else -np.inf)
        self.stop_utc_s = min(float(self._utc_s[-1]), segment.stop.timestamp() if segment.stop else np.inf)
        turn_rad_s = angle_between_rad(position_km, position_km + velocity_km_s)
        self.widest_step_deg = float(np.degrees(np.diff(samples[:, 0]) * turn_rad_s[1:]).max())

    def states_teme(self, utc_s: Floats) -> Floats:
        return self._path.states(utc_s - self._epoch_utc_s)
