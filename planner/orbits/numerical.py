"""Orbits integrated under the Earth's bulge, the Sun, the Moon and drag."""

import math
import threading

import numpy as np

from planner.earth.frames import gcrf_to_teme
from planner.earth.time import DAY_S, iso_text
from planner.orbits.hermite import HermitePath
from planner.orbits.interface import Life
from planner.orbits.surroundings import MOON_MU_KM3_S2, SUN_MU_KM3_S2, exponential_air, msis_air, sky_gcrf
from planner.scenario.forces import Drag, Forces
from planner.support.arrays import Floats

MAX_DAYS = 3660
# Whole blocks from the epoch, so that the path does not depend on the span that is asked for.
_BLOCK_S = DAY_S / 2
_TABLE_ROWS = 721
_MSIS_ROUNDS = 6
_MSIS_SETTLED_KM = 2.0
_MSIS_LOCK = threading.Lock()  # The model's Fortran keeps state.


class NumericalPropagator:
    """Integrates as far as it is asked to, and keeps the steps. Safe across threads."""

    def __init__(self, epoch_utc_s: float, state_gcrf: Floats, forces: Forces, drag: Drag | None) -> None:
        self.epoch_utc_s = epoch_utc_s
        self._drag = drag
        ballistic = drag.coefficient * drag.area_m2 / drag.mass_kg if drag else 0.0
        self._strengths = (
            float(forces.j2),
            float(forces.j3),
            SUN_MU_KM3_S2 * forces.sun,
            MOON_MU_KM3_S2 * forces.moon,
            ballistic,
        )
        # Forwards (1) and backwards (−1) from the epoch.
        self._blocks = {sign: [np.append(0.0, state_gcrf)[None]] for sign in (1, -1)}
        self._has_reentered = {1: False, -1: False}
        self._path: HermitePath | None = None
        self._lock = threading.Lock()

    def states_teme(self, utc_s: Floats) -> tuple[Floats, Floats]:
        elapsed_s = utc_s - self.epoch_utc_s
        path = self._reach(elapsed_s.min(initial=0), elapsed_s.max(initial=0))
        position_km, velocity_km_s = gcrf_to_teme(utc_s, *path.states(elapsed_s))
        return position_km, velocity_km_s

    def life(self, start_utc_s: float, stop_utc_s: float) -> Life:
        before_s, after_s = start_utc_s - self.epoch_utc_s, stop_utc_s - self.epoch_utc_s
        if max(-before_s, after_s) > MAX_DAYS * DAY_S:
            return Life((), (f"the span is over {MAX_DAYS:,} days from its epoch, too far to integrate",))
        first_utc_s, last_utc_s = self.epoch_utc_s + self._reach(before_s, after_s).times_s[[0, -1]]
        warnings = []
        if last_utc_s < stop_utc_s - 1e-3:
            warnings.append(f"decayed: it re-enters at {iso_text(last_utc_s)}, and has no track or windows after that")
            stop_utc_s = last_utc_s
        if first_utc_s > start_utc_s + 1e-3:
            warnings.append(f"traced back, it is in the atmosphere before {iso_text(first_utc_s)}; it starts there")
            start_utc_s = first_utc_s
        return Life(((start_utc_s, stop_utc_s),) if start_utc_s < stop_utc_s else (), tuple(warnings))

    def _reach(self, before_s: float, after_s: float) -> HermitePath:
        with self._lock:
            # An hour more, so that the samples round any asked instant are already the final ones.
            for sign, wanted_s in (1, after_s + 3600), (-1, -before_s + 3600):
                blocks = self._blocks[sign]
                while not self._has_reentered[sign] and len(blocks) <= math.ceil(wanted_s / _BLOCK_S):
                    rows, self._has_reentered[sign] = self._integrate_block(
                        blocks[-1][-1], sign * len(blocks) * _BLOCK_S
                    )
                    blocks.append(rows[1:])
                    self._path = None
            if self._path is None:
                rows = np.concatenate([np.concatenate(self._blocks[-1])[:0:-1], *self._blocks[1]])
                self._path = HermitePath(rows[:, 0], rows[:, 1:4], rows[:, 4:])
            return self._path

    def _integrate_block(self, first: Floats, stop_s: float) -> tuple[Floats, bool]:
        """MSIS cannot be called from the kernel, so it is tabulated along one try and the block flown again."""
        from planner.orbits.kernels.integrator import integrate  # Other orbits need no compiler.

        times_s, is_msis = np.linspace(first[0], stop_s, _TABLE_ROWS), self._drag and self._drag.model == "msis"
        sky, air, earlier_km = sky_gcrf(self.epoch_utc_s + times_s), exponential_air(_TABLE_ROWS), None
        for attempt in range(_MSIS_ROUNDS):
            strengths = (*self._strengths[:4], 0.0) if is_msis and not attempt else self._strengths
            rows, has_reentered = integrate(first.copy(), stop_s, strengths, (times_s, *sky, air))
            if not (self._drag and is_msis) or len(rows) < 2:
                break
            ordered = rows[np.argsort(rows[:, 0])]
            path_km = HermitePath(ordered[:, 0], ordered[:, 1:4], ordered[:, 4:]).states(
                times_s.clip(*ordered[[0, -1], 0])
            )[0]
            if earlier_km is not None and np.abs(path_km - earlier_km).max() < _MSIS_SETTLED_KM:
                break
            with _MSIS_LOCK:
                air, earlier_km = msis_air(self.epoch_utc_s + times_s, path_km, self._drag), path_km
        return rows, has_reentered
