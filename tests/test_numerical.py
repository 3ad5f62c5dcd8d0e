"""The numerical propagator against SciPy's integrator with separately written forces."""

import erfa
import numpy as np
import oracle
import pymsis
import pytest
from cases import START, cone, elements, scenario, target, windows_of
from scipy.integrate import solve_ivp

import planner
from planner.orbits.build import build_propagator
from planner.scenario.file import from_values

T0 = oracle.seconds(START)
DRAG = {"model": "exponential", "mass_kg": 500.0, "area_m2": 4.0, "coefficient": 2.2}
NONE = {"j2": False, "sun": False, "moon": False}


def numerical(axis_km=6778.0, eccentricity=0.001, **more):
    return elements(axis_km, eccentricity, 51.6, propagator="numerical", **more)


def built(orbit):
    return build_propagator(from_values(scenario(orbit)).satellites[0].orbit)


def by_scipy(orbit, times_s):
    """In GCRF, returned in TEME. The bulge is the numerical gradient of its potential."""
    forces, drag = {"j2": True, "j3": False, "sun": True, "moon": True} | orbit.get("forces", {}), orbit.get("drag")
    day = 2440587.5 + T0 / 86400
    to_date = erfa.pnm06a(day, 0)
    pole = to_date[2]

    def to_teme(elapsed_s):
        date = day, elapsed_s / 86400
        return erfa.rz(erfa.gst06a(*date, *date) - erfa.gmst82(*date), erfa.pnm06a(*date))

    def bulge(r):
        radius = np.linalg.norm(r, axis=-1)
        sine, ratio = r @ pole / radius, 6378.136 / radius
        zonal = forces["j2"] * 1082.62575e-6 * ratio**2 * (3 * sine**2 - 1) / 2
        return -oracle.MU / radius * (zonal - forces["j3"] * 2.53241e-6 * ratio**3 * (5 * sine**3 - 3 * sine) / 2)

    def motion(elapsed_s, y):
        r, v, date = y[:3], y[3:], (day, (elapsed_s + 69.184) / 86400)
        total = -oracle.MU * r / np.linalg.norm(r) ** 3 + (bulge(r + np.eye(3) / 10) - bulge(r - np.eye(3) / 10)) * 5
        bodies = {"sun": (1.32712440018e11, -erfa.epv00(*date)[0]["p"]), "moon": (4902.8, erfa.moon98(*date)["p"])}
        for mu, au in (bodies[name] for name in bodies if forces[name]):
            body = au * erfa.DAU / 1e3
            total += mu * ((body - r) / np.linalg.norm(body - r) ** 3 - body / np.linalg.norm(body) ** 3)
        if drag:
            lon, lat, height_km = erfa.gc2gde(
                *oracle.EARTHS["wgs84"], erfa.rz(erfa.gmst82(day, elapsed_s / 86400), to_date) @ r
            )
            density = 2e-10 * np.exp(-(height_km - 200) / 60)
            if drag["model"] == "msis":
                when, indices = (
                    np.datetime64(int(T0 + elapsed_s), "s"),
                    (drag["f107"], drag["f107"], [[drag["ap"]] * 7]),
                )
                density = float(
                    pymsis.calculate(when, np.degrees(lon), np.degrees(lat), height_km, *indices, version=0)[0, 0]
                )
            wind = v - 7.292115e-5 * np.cross(pole, r)
            total -= 500 * density * 2.2 * 4 / 500 * np.linalg.norm(wind) * wind
        return [*v, *total]

    first = np.ravel([vectors[0] for vectors in oracle.states(orbit, np.array([T0, T0]))])
    path_km = solve_ivp(motion, (0, times_s[-1]), first, "DOP853", times_s, rtol=1e-11, atol=1e-9).y[:3].T
    return erfa.rxp(to_teme(times_s), path_km)


@pytest.mark.parametrize(
    ("more", "hours", "tolerance_km"),
    [
        ({"forces": NONE}, 24, 1e-3),
        ({"drag": DRAG}, 12, 5e-3),
        ({"drag": DRAG}, -12, 5e-3),
        ({"forces": NONE | {"j3": True, "sun": True}}, 6, 1e-3),
        ({"axis_km": 26560.0, "eccentricity": 0.72}, 30, 1e-2),
        ({"drag": DRAG | {"model": "msis", "f107": 220.0, "ap": 30.0}}, 5, 1e-2),
    ],
)
def test_it_matches_scipy(more, hours, tolerance_km):
    orbit, times_s = numerical(frame="gcrf", **more), np.linspace(0, 3600 * hours, 50)
    assert built(orbit).states_teme(T0 + times_s)[0] == pytest.approx(by_scipy(orbit, times_s), abs=tolerance_km)


def test_with_no_forces_its_windows_are_keplers():
    places = [target(lat, 10) for lat in range(-50, 51, 20)]
    kepler = windows_of(scenario(numerical(frame="gcrf") | {"propagator": "kepler"}, cone(60), places))
    integrated = windows_of(scenario(numerical(frame="gcrf", forces=NONE), cone(60), places))
    assert len(kepler) > 5
    assert integrated.raw("start") == pytest.approx(kepler.raw("start"), abs=1e-3, rel=0)


def test_the_path_does_not_depend_on_how_far_it_was_asked_for():
    near, far = built(numerical(raan_deg=1.0)), built(numerical(raan_deg=361.0))
    far.states_teme(T0 + np.array([-2e5, 5e5]))
    assert near.states_teme(np.array([T0 + 43199.0]))[0] == pytest.approx(
        far.states_teme(np.array([T0 + 43199.0]))[0], abs=1e-5
    )


@pytest.mark.parametrize("model", ["exponential", "msis"])
def test_it_ends_at_re_entry_with_a_warning(model):
    values = scenario(
        numerical(6558.0, drag=DRAG | {"model": model}),
        cone(80),
        [target(0, lon) for lon in range(0, 360, 10)],
        hours=240,
    )
    windows, life = windows_of(values), built(values["satellites"][0]["orbit"]).life(T0, T0 + 864000)
    assert "re-enters at 2026-03-0" in windows.warnings[0]
    last_km = built(values["satellites"][0]["orbit"]).states_teme(np.array(life.spans_utc_s[0][1:]))[0]
    assert erfa.gc2gde(*oracle.EARTHS["wgs84"], last_km)[2] == pytest.approx(99, abs=1.5)
    assert windows.raw("stop").max() <= life.spans_utc_s[0][1]


def test_drag_under_another_propagator_is_refused_not_ignored():
    with pytest.raises(planner.InputError, match="j2 would ignore them"):
        from_values(scenario(elements(propagator="j2", drag=DRAG)))


def test_drift_shows_j2_far_nearer_the_integration_than_kepler():
    drift = planner.propagator_drift(from_values(scenario(numerical(7071.0))))
    assert drift["j2_to_numerical_km"][0] == pytest.approx(0, abs=1e-3)
    assert drift["j2_to_numerical_km"].max() < 40 < 400 < drift["kepler_to_numerical_km"][-1]
