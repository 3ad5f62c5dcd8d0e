"""Orbits built to have a property."""

import math
from datetime import datetime

from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.time import DAY_S
from planner.orbits.analytic import j2_rates
from planner.orbits.elements import Elements
from planner.orbits.summary import node_local_time_h
from planner.scenario.orbit import ElementsOrbit
from planner.support.errors import InputError

_MEAN_SUN_RAD_S = 2 * math.pi / (365.2421897 * DAY_S)


def sun_synchronous(height_km: float, local_time_h: float, epoch: datetime, phase_deg: float = 0.0) -> ElementsOrbit:
    """A circular orbit whose ascending node stays at a mean local time."""
    axis_km = ELLIPSOIDS["wgs84"].equatorial_radius_km + height_km
    cos_inclination = _MEAN_SUN_RAD_S / j2_rates(Elements(axis_km, 0, 0, 0, 0, 0)).raan_rad_s
    if cos_inclination < -1:
        raise InputError(f"no orbit as high as {height_km:g} km is sun-synchronous")
    return ElementsOrbit(
        epoch=epoch,
        semi_major_axis_km=axis_km,
        eccentricity=0.0,
        inclination_deg=round(math.degrees(math.acos(cos_inclination)), 4),
        raan_deg=round(15 * (local_time_h - node_local_time_h(0.0, epoch.timestamp())) % 360, 4),
        arg_perigee_deg=0.0,
        mean_anomaly_deg=phase_deg % 360,
        propagator="j2",
    )
