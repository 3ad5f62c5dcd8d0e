"""One orbit restated in another form, so that an editor can switch between them."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from planner.orbits.analytic import averaged, osculating_excess_km
from planner.orbits.build import build_propagator
from planner.orbits.elements import Elements
from planner.orbits.summary import mean_motion
from planner.scenario.orbit import ElementsOrbit, Orbit, StateOrbit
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
        **_propagation(orbit),
    )


def as_elements(orbit: Orbit, epoch: datetime) -> ElementsOrbit:
    elements, propagation = _elements_teme(orbit, epoch), _propagation(orbit)
    if propagation["propagator"] == "j2" and not isinstance(orbit, ElementsOrbit):
        elements = averaged(elements)
    return ElementsOrbit(
        epoch=epoch,
        semi_major_axis_km=elements.semi_major_axis_km,
        eccentricity=elements.eccentricity,
        inclination_deg=math.degrees(elements.inclination_rad),
        raan_deg=math.degrees(elements.raan_rad) % 360,
        arg_perigee_deg=math.degrees(elements.arg_perigee_rad) % 360,
        mean_anomaly_deg=math.degrees(elements.mean_anomaly_rad) % 360,
        **propagation,
    )


def _elements_teme(orbit: Orbit, epoch: datetime) -> Elements:
    # At its own epoch a numerical orbit needs no integrating.
    is_given = isinstance(orbit, ElementsOrbit | StateOrbit) and epoch == orbit.epoch
    propagator, utc_s = mean_motion(orbit) if is_given else build_propagator(orbit), epoch.timestamp()
    if not propagator.life(utc_s, utc_s + 1).holds(utc_s):
        raise InputError(f"the satellite is not in orbit on {epoch:%Y-%m-%d}")
    position_km, velocity_km_s = propagator.states_teme(np.array([utc_s]))
    return Elements.from_state(position_km[0], velocity_km_s[0])


def _propagation(orbit: Orbit) -> dict[str, Any]:
    if isinstance(orbit, ElementsOrbit | StateOrbit):
        return {"propagator": orbit.propagator, "forces": orbit.forces, "drag": orbit.drag}
    return {"propagator": "j2"}
