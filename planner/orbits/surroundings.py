"""Tables of what acts on a satellite: the Earth's pole, the Sun, the Moon and the air."""

import math

import erfa
import numpy as np

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.frames import EarthRotation, gcrf_to_teme, teme_to_gcrf
from planner.earth.slow import interpolated
from planner.earth.time import TT_MINUS_UTC_S, julian_date, to_datetime64
from planner.scenario.forces import Drag
from planner.support.arrays import Floats

SUN_MU_KM3_S2, MOON_MU_KM3_S2 = 1.32712440018e11, 4902.800066
_AU_KM = erfa.DAU / 1e3
_EXPONENTIAL_AIR = 200.0, math.log(2e-10), 1 / 60
_PROBE_KM = 5.0
_TOP_OF_AIR_KM = 2000.0


def sky_gcrf(utc_s: Floats) -> tuple[Floats, Floats, Floats]:
    """The pole of date, and the Sun and the Moon in km."""
    (pole,) = teme_to_gcrf(utc_s, np.tile([0.0, 0.0, 1.0], (len(utc_s), 1)))
    hours_utc_s = np.linspace(utc_s.min(), utc_s.max(), 2 + int(np.ptp(utc_s) // 1800))
    moon_km = erfa.moon98(*julian_date(hours_utc_s, TT_MINUS_UTC_S))["p"] * _AU_KM
    return pole, interpolated(_sun_km, utc_s), np.column_stack([np.interp(utc_s, hours_utc_s, km) for km in moon_km.T])


def _sun_km(utc_s: Floats) -> Floats:
    return -erfa.ufunc.epv00(*julian_date(utc_s, TT_MINUS_UTC_S))[0]["p"] * _AU_KM


def exponential_air(count: int) -> Floats:
    return np.tile(_EXPONENTIAL_AIR, (count, 1))


def msis_air(utc_s: Floats, position_gcrf_km: Floats, drag: Drag) -> Floats:
    """NRLMSISE-00 along a path, as the exponential that fits it at each point."""
    import pymsis  # Few orbits need it.

    (teme_km,) = gcrf_to_teme(utc_s, position_gcrf_km)
    lat_deg, lon_deg, height_km = ELLIPSOIDS["wgs84"].geodetic(EarthRotation(utc_s).to_itrf(teme_km))
    height_km, ones = height_km.clip(80, _TOP_OF_AIR_KM), np.ones(len(utc_s))
    # With all three indices given, the library downloads nothing.
    indices = drag.f107 * ones, (drag.f107_average or drag.f107) * ones, np.outer(ones, [drag.ap] * 7)
    here, above = (
        np.log(
            pymsis.calculate(to_datetime64(utc_s), lon_deg, lat_deg, km, *indices, version=0)[:, 0].astype(np.float64)
        )
        for km in (height_km, height_km + _PROBE_KM)
    )
    return np.column_stack([height_km, here, (here - above) / _PROBE_KM])
