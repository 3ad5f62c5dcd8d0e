"""The Sun's apparent direction from the Earth's centre."""

import erfa

from planner.earth.frames import gcrf_to_teme
from planner.earth.slow import interpolated
from planner.earth.time import TT_MINUS_UTC_S, julian_date
from planner.support.arrays import Floats, unit


def sun_direction_teme(utc_s: Floats) -> Floats:
    """Unit vectors, with aberration. Parallax, under 0.0025°, is left out."""
    return unit(interpolated(_apparent_teme, utc_s))


def _apparent_teme(utc_s: Floats) -> Floats:
    # The bare ufunc does not warn outside 1900-2100, where the error grows only slowly.
    heliocentric, barycentric, _ = erfa.ufunc.epv00(*julian_date(utc_s, TT_MINUS_UTC_S))
    return gcrf_to_teme(utc_s, unit(-heliocentric["p"]) + barycentric["v"] / erfa.DC)[0]
