"""Designed orbits are flown, and their properties measured from the flight."""

from datetime import datetime

import numpy as np
import oracle
import pytest
from cases import START
from scipy.optimize import brentq

import planner
from planner.orbits.build import build_propagator

EPOCH, T0 = datetime.fromisoformat(START), oracle.seconds(START)
TUNED = pytest.mark.parametrize("propagator", ["j2", "numerical"])


def flights(kind, **parameters):
    return [build_propagator(each.orbit) for each in planner.design(kind, epoch=EPOCH, **parameters).satellites]


def lon_deg(flight, utc_s):
    utc_s = np.atleast_1d(utc_s)
    x, y, _ = np.einsum("nij,nj->in", oracle.teme_to_itrf(utc_s), flight.states_teme(utc_s)[0])
    return np.degrees(np.arctan2(y, x))


def nodes_utc_s(flight, days):
    utc_s = T0 + np.arange(-300, days * 86400 + 1500, 200.0)
    z_km = flight.states_teme(utc_s)[0][:, 2]
    rising = np.flatnonzero((z_km[:-1] < 0) & (z_km[1:] >= 0))
    return len(rising), [
        brentq(lambda t: flight.states_teme(np.array([t]))[0][0, 2], utc_s[k], utc_s[k + 1], xtol=1e-4)
        for k in rising[[0, -1]]
    ]


@TUNED
@pytest.mark.parametrize(
    ("revolutions", "days", "axis_km", "inclination_deg"), [(143, 10, 7164.3, 98.55), (233, 16, 7077.7, 98.2)]
)
def test_sentinel_2_and_landsat_close_their_tracks(propagator, revolutions, days, axis_km, inclination_deg):
    (flight,) = flights("repeat", revolutions=revolutions, days=days, propagator=propagator)
    count, (first, last) = nodes_utc_s(flight, days)
    assert count == revolutions + 1
    assert abs(lon_deg(flight, last) - lon_deg(flight, first)) * 111.32 < 2
    r, v = flight.states_teme(np.linspace(T0, T0 + 86400 * days / revolutions, 60, endpoint=False))
    assert np.mean(1 / (2 / np.linalg.norm(r, axis=1) - (v**2).sum(axis=1) / oracle.MU)) == pytest.approx(
        axis_km, abs=0.5
    )
    assert np.degrees(np.arccos(np.cross(r, v)[:, 2] / np.linalg.norm(np.cross(r, v), axis=1))).mean() == pytest.approx(
        inclination_deg, abs=0.04
    )


@pytest.mark.parametrize("propagator", ["kepler", "j2", "numerical"])
def test_an_inclined_repeat_closes_too(propagator):
    (flight,) = flights("repeat", revolutions=44, days=3, inclination_deg=50.0, propagator=propagator)
    turn_s = np.diff(nodes_utc_s(flight, 2)[1])[0] / (nodes_utc_s(flight, 2)[0] - 1)
    count, (first, last) = nodes_utc_s(flight, 44 * turn_s / 86400)
    assert count == 45
    assert abs(lon_deg(flight, last) - lon_deg(flight, first)) * 111.32 < 2


def test_the_cycles_near_a_height():
    cycles = planner.repeat_cycles(705)
    assert {(233, 16), (175, 12), (73, 5)} <= {cycle[:2] for cycle in cycles}
    assert all(abs(cycle.height_km - 705) <= 20 for cycle in cycles)


@TUNED
def test_a_sun_synchronous_orbit_keeps_its_local_time(propagator):
    (flight,) = flights("sun-synchronous", height_km=600.0, local_time_h=13.5, propagator=propagator)
    for utc_s in nodes_utc_s(flight, 90)[1]:
        assert (utc_s % 86400 / 3600 + lon_deg(flight, utc_s)[0] / 15) % 24 == pytest.approx(13.5, abs=1 / 60)


def test_a_frozen_orbit_keeps_its_height_over_each_latitude():
    def spread_km(flight):
        r = flight.states_teme(T0 + np.arange(0, 60 * 86400, 20.0))[0]
        radius_km = np.linalg.norm(r, axis=1)
        return max(np.ptp(radius_km[np.abs(r[:, 2] / radius_km - sine) < 0.002]) for sine in (-0.95, 0, 0.95))

    frozen = planner.design("frozen", epoch=EPOCH, height_km=700.0).satellites[0].orbit
    assert spread_km(build_propagator(frozen)) < 0.3
    assert spread_km(build_propagator(frozen.changed(eccentricity=0.0))) > 3


@pytest.mark.parametrize(("propagator", "tolerance_deg"), [("kepler", 1e-3), ("j2", 1e-3), ("numerical", 0.1)])
def test_a_geostationary_orbit_stays_over_its_longitude(propagator, tolerance_deg):
    (flight,) = flights("geostationary", lon_deg=-75.2, propagator=propagator)
    assert lon_deg(flight, T0 + np.linspace(0, 30 * 86400, 500)) == pytest.approx(-75.2, abs=tolerance_deg)


@TUNED
def test_a_molniya_orbit_keeps_its_apogee_over_one_place(propagator):
    (flight,) = flights("molniya", lon_deg=40.0, propagator=propagator)
    utc_s = T0 + 20 * 86164 + np.arange(-9000, 9000, 10.0)
    r = flight.states_teme(utc_s)[0]
    apogee = np.linalg.norm(r, axis=1).argmax()
    assert np.degrees(np.arcsin(r[apogee, 2] / np.linalg.norm(r[apogee]))) == pytest.approx(63.4, abs=0.15)
    assert lon_deg(flight, utc_s[apogee]) == pytest.approx(40, abs=0.5)


@pytest.mark.parametrize(("kind", "apart_deg"), [("walker-delta", 120), ("walker-star", 60)])
def test_walker_patterns(kind, apart_deg):
    orbits = [
        each.orbit for each in planner.design(kind, inclination_deg=56.0, satellites=6, planes=3, phasing=1).satellites
    ]
    assert [(orbit.raan_deg - orbits[0].raan_deg) % 360 for orbit in orbits] == pytest.approx(
        np.repeat([0, 1, 2], 2) * apart_deg
    )
    assert [orbit.mean_anomaly_deg for orbit in orbits] == [0, 180, 60, 240, 120, 300]


@TUNED
def test_a_train_keeps_its_spacing(propagator):
    crossings = [
        nodes_utc_s(flight, 10.03)[1][1]
        for flight in flights("train", satellites=3, spacing_s=300.0, propagator=propagator)
    ]
    assert np.diff(crossings) == pytest.approx(300, abs=1)


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        ("sun-synchronous", {"height_km": 7000}, "no orbit as high as 7,000 km is sun-synchronous"),
        ("sun-synchronous", {"propagator": "kepler"}, "nothing turns the node"),
        ("repeat", {"revolutions": 18, "days": 1}, "would need a height of -"),
        ("frozen", {"propagator": "j2"}, "held by J3"),
        ("walker-delta", {"satellites": 7}, "cannot be shared evenly"),
        ("train", {"inclination_deg": 200}, "inclination_deg"),
        ("molniya", {"perigee_height_km": -5}, "the perigee must be"),
    ],
)
def test_an_impossible_design_says_why(kind, parameters, message):
    with pytest.raises(planner.InputError, match=message):
        planner.design(kind, **parameters)
