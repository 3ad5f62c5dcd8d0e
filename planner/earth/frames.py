"""Turning vectors between GCRF, TEME and the Earth-fixed frame (ITRF)."""

import erfa
import numpy as np

from planner.earth.ellipsoid import ROTATION_RAD_S
from planner.earth.orientation import earth_orientation
from planner.earth.slow import interpolated
from planner.earth.time import TT_MINUS_UTC_S, julian_date
from planner.support.arrays import Floats


class EarthRotation:
    """The turn from TEME to ITRF at each instant: GMST 1982 at UT1, then polar motion."""

    def __init__(self, utc_s: Floats) -> None:
        ut1_minus_utc_s, self._pole_x_rad, self._pole_y_rad = earth_orientation(utc_s)
        sidereal_rad = erfa.gmst82(*julian_date(utc_s, ut1_minus_utc_s))
        self._cos, self._sin = np.cos(sidereal_rad), np.sin(sidereal_rad)

    def to_itrf(self, teme: Floats) -> Floats:
        x = self._cos * teme[:, 0] + self._sin * teme[:, 1]
        y = self._cos * teme[:, 1] - self._sin * teme[:, 0]
        return np.stack(_tilt(x, y, teme[:, 2], self._pole_x_rad, self._pole_y_rad), axis=-1)

    def to_teme(self, itrf: Floats) -> Floats:
        x, y, z = _tilt(itrf[:, 0], itrf[:, 1], itrf[:, 2], -self._pole_x_rad, -self._pole_y_rad)
        return np.stack([self._cos * x - self._sin * y, self._sin * x + self._cos * y, z], axis=-1)


def _tilt(x: Floats, y: Floats, z: Floats, x_rad: Floats, y_rad: Floats) -> tuple[Floats, Floats, Floats]:
    # Polar motion is under 3e-6 rad, so first order is good to 0.2 mm at geostationary height.
    return x + x_rad * z, y - y_rad * z, z - x_rad * x + y_rad * y


def corotation_teme_km_s(position_teme_km: Floats) -> Floats:
    """ω × r about the true pole: the velocity of a point that turns with the Earth."""
    x, y = position_teme_km[:, 0], position_teme_km[:, 1]
    return ROTATION_RAD_S * np.stack([-y, x, np.zeros_like(x)], axis=-1)


def gcrf_to_teme(utc_s: Floats, *gcrf: Floats) -> list[Floats]:
    matrices = interpolated(_gcrf_to_teme_matrices, utc_s)
    return [np.einsum("nij,nj->ni", matrices, vectors) for vectors in gcrf]


def teme_to_gcrf(utc_s: Floats, *teme: Floats) -> list[Floats]:
    matrices = interpolated(_gcrf_to_teme_matrices, utc_s)
    return [np.einsum("nji,nj->ni", matrices, vectors) for vectors in teme]


def _gcrf_to_teme_matrices(utc_s: Floats) -> Floats:
    # Both frames reach the Earth by one turn about the pole; the two angles differ slowly.
    date = julian_date(utc_s)
    to_intermediate = erfa.c2i00b(*julian_date(utc_s, TT_MINUS_UTC_S))
    return erfa.rz(erfa.era00(*date) - erfa.gmst82(*date), to_intermediate)
