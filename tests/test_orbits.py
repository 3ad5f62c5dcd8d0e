"""Propagators and frames against the sgp4 package, Skyfield and numerical integration."""

from datetime import datetime
from importlib.resources import files

import numpy as np
import oracle
import pytest
from cases import START, cone, elements, later, scenario, target, tle, windows_of
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from sgp4.api import Satrec
from sgp4.exporter import export_omm
from skyfield.api import EarthSatellite, load
from skyfield.data import iers
from skyfield.framelib import itrs
from skyfield.sgp4lib import TEME

from planner import InputError
from planner.earth.ellipsoid import ELLIPSOIDS
from planner.earth.frames import EarthRotation
from planner.earth.orientation import earth_orientation
from planner.orbits.build import build_propagator
from planner.orbits.convert import as_elements, as_state
from planner.orbits.design import sun_synchronous
from planner.orbits.summary import summarise
from planner.scenario.file import from_values
from planner.scenario.orbit import TleOrbit

T0 = oracle.seconds(START)
DAY = T0 + np.linspace(0, 86400, 49)


def orbit_of(values):
    return from_values(scenario(values)).satellites[0].orbit


def positions_km(values, utc_s=DAY):
    return build_propagator(orbit_of(values)).states_teme(utc_s)[0]


def state(position_km, velocity_km_s, frame="teme", propagator="kepler"):
    vectors = {"position_km": np.array(position_km).tolist(), "velocity_km_s": np.array(velocity_km_s).tolist()}
    return {"kind": "state", "epoch": START, "frame": frame, "propagator": propagator} | vectors


@pytest.fixture(scope="module")
def timescale():
    table, scale = oracle.finals(), load.timescale()
    tt, delta_t, leap_dates, leap_offsets = iers.build_timescale_arrays(table["utc_mjd"], table["dut1"])
    scale = type(scale)((tt, delta_t), leap_dates, leap_offsets)
    iers.install_polar_motion_table(scale, table)
    return scale


def test_the_verification_set_is_read_and_propagated_as_the_library_does():
    lines = [s[:69] for s in files("sgp4").joinpath("SGP4-VER.TLE").read_text().splitlines() if s[:2] in ("1 ", "2 ")]
    compared = 0
    for line1, line2 in zip(lines[::2], lines[1::2], strict=True):
        record = Satrec.twoline2rv(line1, line2)
        code, expected_km, _ = record.sgp4_tsince(20.0)
        if code == 0:
            propagator = build_propagator(TleOrbit(line1=line1, line2=line2))
            assert propagator.states_teme(np.array([propagator.epoch_utc_s + 1200]))[0][0] == pytest.approx(
                expected_km, abs=1e-4
            )
            compared += 1
    assert compared > 28


def test_an_omm_with_nine_digits_flies_like_its_tle():
    lines = tle()
    record = export_omm(Satrec.twoline2rv(lines["line1"], lines["line2"]), "any")
    keys = "EPOCH MEAN_MOTION ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY BSTAR"
    omm = {"kind": "omm", "NORAD_CAT_ID": 799501299} | {key: record[key] for key in keys.split()}
    assert positions_km(omm) == pytest.approx(oracle.states(lines, DAY)[0], abs=1e-4)


def test_spaces_lost_or_swapped_in_pasting_change_nothing():
    lines = tle()
    for mangle in (lambda s: " ".join(s.split())), (lambda s: s.replace(" ", "\u00a0")), (lambda s: s[:68]):
        mangled = {key: mangle(text) if key != "kind" else text for key, text in lines.items()}
        assert orbit_of(mangled).omm == orbit_of(lines).omm


def test_earth_fixed_positions_match_skyfield(timescale):
    lines = tle()
    expected = EarthSatellite(lines["line1"], lines["line2"]).at(timescale.utc(2026, 3, 1, 0, 0, DAY - T0))
    assert EarthRotation(DAY).to_itrf(positions_km(lines)) == pytest.approx(expected.frame_xyz(itrs).km.T, abs=1e-4)


def test_gcrf_elements_match_skyfield(timescale):
    values = elements(12000.0, 0.4, 50.0, raan_deg=40.0, arg_perigee_deg=10.0)
    turn = TEME.rotation_at(timescale.utc(2026, 3, 1, 0, 0, DAY - T0))
    expected_km = np.einsum("ijn,nj->ni", turn, oracle.states(values, DAY)[0])
    assert positions_km(values | {"frame": "gcrf"}) == pytest.approx(expected_km, abs=1e-3)
    assert positions_km(values | {"frame": "gcrf", "propagator": "j2"})[0] == pytest.approx(expected_km[0], abs=1e-3)


def test_orientation_holds_outside_the_table_and_jumps_at_a_leap_second():
    leap_s = oracle.seconds("2017-01-01T00:00Z")
    ut1_s = earth_orientation(np.array([6e9, 7e9, leap_s - 3600, leap_s + 3600]))[0]
    assert ut1_s[0] == ut1_s[1] == oracle.finals()["dut1"][-1]
    assert ut1_s[3] - ut1_s[2] == pytest.approx(1, abs=1e-3)


@given(
    eccentricity=st.sampled_from([0.0, 1e-9, 0.1, 0.9]),
    inclination_deg=st.sampled_from([0.0, 1e-6, 63.4, 90.0, 180.0]),
    angles_deg=st.tuples(*[st.floats(0, 360)] * 3),
    frame=st.sampled_from(["teme", "itrf", "pz90"]),
)
def test_a_state_vector_flies_the_orbit_it_was_taken_from(eccentricity, inclination_deg, angles_deg, frame):
    angles = dict(zip(("raan_deg", "arg_perigee_deg", "mean_anomaly_deg"), angles_deg, strict=True))
    values = elements(7000 / (1 - eccentricity), eccentricity, inclination_deg, **angles)
    expected_km, velocities = oracle.states(values, DAY)
    r, v = expected_km[0], velocities[0]
    if frame != "teme":
        turn = oracle.teme_to_itrf(DAY)[0]
        r, v = turn @ r, turn @ (v - np.cross(oracle.SPIN, r))
    assert positions_km(values) == pytest.approx(expected_km, abs=1e-5)
    assert positions_km(state(r, v, frame)) == pytest.approx(expected_km, abs=1e-3)


@pytest.mark.parametrize(
    "values", [elements(), elements(7200.0, 0.05, 51.6, arg_perigee_deg=70.0, mean_anomaly_deg=20.0)]
)
def test_j2_from_a_state_keeps_up_with_a_numerical_integration(values):
    def motion(_, y):
        r = np.linalg.norm(y[:3])
        bulge = 1.5 * 1082.62575e-6 * (6378.136 / r) ** 2 * (np.array([1, 1, 3]) - 5 * (y[2] / r) ** 2)
        return np.concatenate([y[3:], -oracle.MU / r**3 * y[:3] * (1 + bulge)])

    r, v = (vectors[0] for vectors in oracle.states(values, DAY))
    truth_km = solve_ivp(motion, (0, 86400), [*r, *v], "DOP853", DAY - T0, rtol=1e-10, atol=1e-9).y[:3].T
    assert np.linalg.norm(positions_km(state(r, v, propagator="j2")) - truth_km, axis=1).max() < 40
    assert np.linalg.norm(positions_km(state(r, v)) - truth_km, axis=1).max() > 400


def test_restating_an_orbit_keeps_it():
    orbit = orbit_of(elements(7200.0, 0.05, 51.6, propagator="j2", arg_perigee_deg=70.0, mean_anomaly_deg=20.0))
    back = as_elements(as_state(orbit, orbit.epoch), orbit.epoch)
    assert back.semi_major_axis_km == pytest.approx(7200, abs=0.02)
    assert (back.eccentricity, back.mean_anomaly_deg) == pytest.approx((0.05, 20), abs=1e-5)


def test_a_sun_synchronous_orbit_keeps_its_local_time():
    orbit = sun_synchronous(705, 22.2, datetime.fromisoformat(START))
    assert orbit.inclination_deg == pytest.approx(98.2, abs=0.02)  # Landsat's published figure.
    months_on = as_elements(orbit, datetime.fromisoformat(later(24 * 200)))
    assert summarise(months_on, ELLIPSOIDS["wgs84"]).node_local_time_h == pytest.approx(22.2, abs=0.002)


@pytest.mark.parametrize(
    ("orbit", "message"),
    [(elements(7000.0, 0.2), "sat: the perigee is 778 km underground"), (state([7000, 0, 0], [0, 11, 0]), "escapes")],
)
def test_an_impossible_orbit_says_why(orbit, message):
    with pytest.raises(InputError, match=message):
        windows_of(scenario(orbit))


DOOMED = tle(16.1, 1e-3, 70.0, bstar=3e-3)


def test_a_satellite_ends_at_its_decay_and_the_others_go_on():
    values = scenario(DOOMED, cone(80), [target(60, 0)], hours=24 * 12)
    values["satellites"].append({"name": "sound", "orbit": tle(), "sensors": [cone(80)]})
    record, minutes = Satrec.twoline2rv(DOOMED["line1"], DOOMED["line2"]), np.arange(0, 12 * 1440, 0.25)
    decay_s = T0 + 60 * next(minute for minute in minutes if record.sgp4_tsince(minute)[0])
    windows = windows_of(values)
    (warning,) = windows.warnings
    assert oracle.seconds(warning.split("decayed at ")[1][:24]) == pytest.approx(decay_s, abs=15, rel=0)
    doomed = windows["satellite"] == "sat"
    assert decay_s - 86400 < windows.raw("stop")[doomed].max() <= decay_s < windows.raw("start")[~doomed].max() - 86400


def test_a_decayed_satellite_does_not_come_back():
    orbit = tle(15.345, 1e-3, 70.0, bstar=3.3e-3)
    record = Satrec.twoline2rv(orbit["line1"], orbit["line2"])
    codes = [record.sgp4_tsince(day * 1440.0)[0] for day in range(2000)]
    back_day = codes.index(0, codes.index(6)) + 2
    values = scenario(orbit, cone(80), [target(60, 0)]) | {
        "start": later(24 * back_day),
        "stop": later(24 * back_day + 24),
    }
    windows = windows_of(values)
    assert len(windows) == 0
    assert "decayed" in windows.warnings[0]


@pytest.mark.parametrize(("first_day", "warned"), [(12.9, False), (13.1, True), (-13.9, False), (-14.1, True)])
def test_a_tle_far_from_its_epoch_is_a_warning(first_day, warned, caplog):
    windows = windows_of(scenario() | {"start": later(24 * first_day), "stop": later(24 * first_day + 24)})
    assert any("days from its epoch" in warning for warning in windows.warnings) == warned
    assert ("days from its epoch" in caplog.text) == warned
