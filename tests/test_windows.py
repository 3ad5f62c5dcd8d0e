"""The windows that a stepping search loses, and each constraint."""

import math
from datetime import UTC, datetime

import numpy as np
import pytest
from cases import START, cone, elements, later, rectangle, scattered, scenario, target, tle, windows_of
from oracle import MU, Flight, abeam_times, seconds
from scipy.optimize import brentq, minimize_scalar

from planner.access.figures import target_figures

T0 = seconds(START)
RATE_RAD_S = math.sqrt(MU / 7071.0**3) - 7.292115e-5


def equatorial(sensor, targets, **more):
    return scenario(elements(7071.0, inclination_deg=0.0), sensor, targets, earth="sphere", **more)


@pytest.mark.parametrize("along_deg", [0.01, 1e-5])
def test_every_pushbroom_crossing_is_found(along_deg):
    values = scenario(tle(), rectangle(40, along_deg), scattered(np.random.default_rng(2), 12))
    windows, crossings = windows_of(values), []
    for place in values["targets"]:
        for at in abeam_times(values, place, T0 + np.arange(0, 86401, 60.0)):
            view = Flight(values, at).view(place)
            if view["off_nadir_deg"] < 40 and view["incidence_deg"] < 90:
                crossings.append(at)
    assert len(crossings) > 10
    assert (windows.raw("start") + windows.raw("stop")) / 2 == pytest.approx(sorted(crossings), abs=1e-3, rel=0)
    assert windows["duration_s"].max() < 6 * along_deg


def test_a_pass_that_grazes_by_a_metre_is_told_from_one_that_misses_by_a_metre():
    values = scenario(elements(), cone(30), hours=0.5)

    def least_off_nadir_deg(lon_deg):
        def angle_deg(elapsed_s):
            return Flight(values, T0 + elapsed_s).view(target(30, lon_deg))["off_nadir_deg"][0]

        return minimize_scalar(angle_deg, bounds=(400, 600), options={"xatol": 1e-3}).fun

    edge_deg = brentq(lambda lon_deg: least_off_nadir_deg(lon_deg) - 30, -165, -158, xtol=1e-9)
    inside, outside = target(30, edge_deg - 1e-5), target(30, edge_deg + 1e-5)
    (window,) = windows_of(values | {"targets": [inside, outside]})
    assert window.target == inside["name"]
    assert 0.05 < window.duration_s < 0.5


def test_dwell_and_gaps_on_the_equator_match_the_closed_form():
    half_rad = math.asin(7071 / 6371 * 0.5) - math.radians(30)
    values = equatorial(cone(30), [target(0, 0), target(60, 0)])
    # A second sensor on the same passes must not count twice.
    values["satellites"][0]["sensors"].append(cone(10) | {"name": "narrow"})
    windows = windows_of(values)
    figures, dwell_s = target_figures(windows), 2 * half_rad / RATE_RAD_S
    assert figures.passes.tolist() == [len(windows) / 2, 0]
    assert figures.mean_dwell_s[0] == pytest.approx(dwell_s, abs=1e-3)
    assert figures.total_dwell_s.tolist() == pytest.approx([figures.passes[0] * dwell_s, 0], abs=0.02)
    assert figures.first_access_utc_s[0] == windows.raw("start")[0]
    for gap_s in figures.mean_gap_s, figures.longest_gap_s:
        assert gap_s[0] == pytest.approx(2 * math.pi / RATE_RAD_S - dwell_s, abs=1e-2)
        assert np.isnan(gap_s[1])


def test_windows_cut_by_the_scenarios_ends_are_flagged():
    values = equatorial(cone(30), [target(0, 0)])
    first, second, third = windows_of(values)[:3]
    cut = windows_of(values | {"start": first.best_time.isoformat(), "stop": third.best_time.isoformat()})
    assert cut["clipped"].tolist() == [True, False, True]
    assert (cut[0].start, cut[-1].stop) == (first.best_time, third.best_time)
    assert cut[1].duration_s == pytest.approx(second.duration_s, abs=1e-3)


@pytest.mark.parametrize("yaw_steering", [False, True])
def test_a_geostationary_window_never_ends(yaw_steering):
    orbit = elements(42164.17, inclination_deg=0.0)
    values = scenario(orbit, cone(8), [target(20, -150), target(20, 30)], 24 * 30, {"yaw_steering": yaw_steering})
    (window,) = windows_of(values)
    assert (window.duration_s, window.clipped) == (30 * 86400, True)


def test_a_molniya_pass_with_two_peaks_is_one_window_or_two_as_the_limit_decides():
    values = scenario(elements(26562.0, 0.74, 63.4, arg_perigee_deg=270.0), cone(85), [target(35, -158)], hours=12)
    times = T0 + np.arange(0, 43200, 5.0)
    elevation_deg = 90 - Flight(values, times).view(values["targets"][0])["incidence_deg"]
    dip_deg = elevation_deg[2000:6500].min()
    assert min(elevation_deg[:2000].max(), elevation_deg[6500:].max()) > dip_deg + 1
    assert len(windows_of(values | {"constraints": {"min_elevation_deg": dip_deg - 1e-3}})) == 1
    assert len(windows_of(values | {"constraints": {"min_elevation_deg": dip_deg + 1e-3}})) == 2


def test_the_poles_and_the_date_line_are_ordinary_places():
    places = [target(90, 0), target(90, 123), target(10, 180), target(10, -180), target(-90, 0)]
    windows = windows_of(scenario(elements(inclination_deg=90.0), cone(50), places))
    starts = [windows["start"][windows["target"] == place["name"]].tolist() for place in places]
    assert starts[0] == starts[1]
    assert starts[2] == starts[3] != []
    assert (len(starts[0]), len(starts[4])) == (15, 14)


def test_side_and_direction_are_reported_as_flown():
    # It starts over the equator at 158.8° W and flies north, so the east is to its right.
    values = scenario(elements(inclination_deg=90.0), cone(50), [target(20, -157), target(-20, 2)], hours=1.2)
    assert [(w.direction, w.side) for w in windows_of(values)] == [("ascending", "right"), ("descending", "right")]


def test_a_targets_value_replaces_the_sensors_which_replaces_the_scenarios():
    own = target(0, 10, constraints={"min_elevation_deg": 70})
    values = equatorial(cone(80), [target(0, 0), own], constraints={"min_elevation_deg": 10})
    values["satellites"][0]["sensors"].append(cone(80) | {"name": "strict", "constraints": {"min_elevation_deg": 40}})
    for window in windows_of(values)[:12]:
        limit_rad = math.radians(70 if window.target == own["name"] else 40 if window.sensor == "strict" else 10)
        half_rad = math.acos(6371 / 7071 * math.cos(limit_rad)) - limit_rad
        assert window.duration_s == pytest.approx(2 * half_rad / RATE_RAD_S, abs=2e-3)


def test_a_targets_own_span_cuts_its_windows():
    orbit = elements(42164.17, inclination_deg=0.0)
    (window,) = windows_of(scenario(orbit, cone(8), [target(20, -150, start=later(2), stop=later(3.5))]))
    assert (window.start, window.duration_s) == (datetime(2026, 3, 1, 2, tzinfo=UTC), pytest.approx(5400, abs=1e-4))
    assert not window.clipped


def test_constraints_that_exclude_each_other_are_a_warning():
    windows = windows_of(
        equatorial(cone(80), [target(0, 0)], constraints={"min_elevation_deg": 60, "min_incidence_deg": 40})
    )
    assert len(windows) == 0
    assert "exclude each other" in windows.warnings[0]


def test_a_leap_second_neither_splits_nor_loses_a_window():
    start = "2016-12-31T23:00:00Z"
    values = scenario(elements(42164.17, inclination_deg=0.0, epoch=start), cone(8), [target(0, -85)])
    assert len(windows_of(values | {"start": start, "stop": later(2, start)})) == 1


def test_the_result_reads_as_rows_and_as_columns():
    windows = windows_of(equatorial(cone(30), [target(0, 0)]))
    assert (
        [window.range_km for window in windows] == windows["range_km"].tolist() == pytest.approx([700] * len(windows))
    )
    assert windows[-1].start.replace(tzinfo=None) == windows["start"][-1].item()
    with pytest.raises(IndexError):
        windows[len(windows)]
    with pytest.raises(KeyError, match="there are satellite"):
        windows["range"]
