"""One orbit restated in another form, so that an editor can switch between them."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np

from planner.orbits.analytic import averaged, osculating_excess_km
from planner.orbits.build import build_propagator
from planner.orbits.elements import Elements
from planner.scenario.orbit import ElementsOrbit, Orbit, PropagatorName, StateOrbit
from planner.support.errors import InputError


def as_state(orbit: Orbit, epoch: datetime) -> StateOrbit:
    elements = _elements_teme(orbit, epoch)
    if isinstance(orbit, ElementsOrbit) and orbit.propagator == "j2":
        elements = replace(elements, semi_major_axis_km=elements.semi_major_axis_km + osculating_excess_km(elements))
    position_km, velocity_km_s = elements.state()
    return StateOrbit(
        epoch=epoch,
        position_km=tuple(position_km.round(6).tolist()),
        velocity_km_s=tuple(velocity_km_s.round(9).tolist()),
        frame="teme",
        propagator=_nearest_propagator(orbit),
    )


def as_elements(orbit: Orbit, epoch: datetime) -> ElementsOrbit:
    elements, propagator = _elements_teme(orbit, epoch), _nearest_propagator(orbit)
    if propagator == "j2" and not isinstance(orbit, ElementsOrbit):
        elements = averaged(elements)
    return ElementsOrbit(
        epoch=epoch,
        semi_major_axis_km=elements.semi_major_axis_km,
        eccentricity=elements.eccentricity,
        inclination_deg=math.degrees(elements.inclination_rad),
        raan_deg=math.degrees(elements.raan_rad) % 360,
        arg_perigee_deg=math.degrees(elements.arg_perigee_rad) % 360,
        mean_anomaly_deg=math.degrees(elements.mean_anomaly_rad) % 360,
        propagator=propagator,
    )


def _elements_teme(orbit: Orbit, epoch: datetime) -> Elements:
    propagator, utc_s = build_propagator(orbit), epoch.timestamp()
    if not propagator.life(utc_s, utc_s + 1).holds(utc_s):
        raise InputError(f"the satellite is not in orbit on {epoch:%Y-%m-%d}")
    position_km, velocity_km_s = propagator.states_teme(np.array([utc_s]))
    return Elements.from_state(position_km[0], velocity_km_s[0])


def _nearest_propagator(orbit: Orbit) -> PropagatorName:
    return orbit.propagator if isinstance(orbit, ElementsOrbit | StateOrbit) else "j2"
