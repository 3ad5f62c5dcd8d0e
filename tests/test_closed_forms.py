"""Swath width and dwell in closed form, against published figures and the window search."""

import csv
import io
import math

import numpy as np
import pytest
from cases import cone, elements, rectangle, saved, scenario, target, windows_of

import planner
from planner.scenario.file import from_values


def widths(inclination_deg, sensor, propagator="kepler"):
    orbit = elements(7071.0, inclination_deg=inclination_deg, propagator=propagator)
    return planner.swath_width(from_values(scenario(orbit, sensor, earth="sphere")))


def test_the_worked_example_and_its_peak():
    found, reach_deg = widths(51.6, cone(30)), math.degrees(math.asin(7071 / 6371 / 2)) - 30
    at = {lat_deg: {key: values[90 + lat_deg] for key, values in found.columns.items()} for lat_deg in (0, 50, 56)}
    assert [at[lat][key] for lat in (0, 50) for key in ("still_deg", "turning_deg")] == pytest.approx(
        [9.46, 9.06, 35.29, 33.79], abs=0.01
    )
    assert (at[56]["still_deg"], found.crosses_pole) == (0, False)
    assert found.peak_lat_deg == pytest.approx(51.6 - reach_deg)
    assert found.peak_deg >= found.columns["still_deg"].max()
    assert at[0]["east_lon_deg"] - at[0]["west_lon_deg"] == pytest.approx(at[0]["j2_deg"])


@pytest.mark.parametrize("inclination_deg", [88.0, 92.0])
def test_a_swath_over_the_pole_stays_at_180(inclination_deg):
    found = widths(inclination_deg, cone(45))
    assert (found.crosses_pole, found.peak_deg) == (True, pytest.approx(180, abs=1e-3))
    beyond = found.columns["lat_deg"] > found.peak_lat_deg
    assert found.columns["still_deg"][beyond] == pytest.approx(180)
    assert found.columns["still_deg"][~beyond][-1] < 179


@pytest.mark.parametrize("inclination_deg", [30.0, 51.6, 98.0, 140.0])
@pytest.mark.parametrize(
    "sensor", [cone(30), rectangle(5, 0.01, roll_deg=30), rectangle(1, 0.01, mode="roll", min_deg=-35, max_deg=10)]
)
def test_the_formula_agrees_with_the_propagated_swath(inclination_deg, sensor):
    columns = widths(inclination_deg, sensor, "j2").columns
    inner = np.abs(columns["lat_deg"]) < min(inclination_deg, 180 - inclination_deg) - 8
    assert columns["measured_deg"][inner] == pytest.approx(columns["j2_deg"][inner], rel=0.01)


@pytest.mark.parametrize(
    ("inclination_deg", "eccentricity"),
    [(30.0, 0.0), (51.6, 0.0), (89.0, 0.0), (98.0, 0.0), (140.0, 0.0), (50.0, 0.1), (115.0, 0.2)],
)
def test_pass_rate_and_mean_dwell_are_within_3_percent_of_a_long_simulation(inclination_deg, eccentricity):
    turning_deg = min(inclination_deg, 180 - inclination_deg)
    latitudes = [*np.linspace(0, turning_deg, 6), turning_deg - 3.5]
    longitudes = np.arange(233) * 360 / 233  # Enough that a nearly repeating track cannot favour them.
    orbit = elements(7071 / (1 - eccentricity), eccentricity, inclination_deg, propagator="j2", arg_perigee_deg=40.0)
    values = scenario(orbit, cone(30), [target(lat, lon) for lat in latitudes for lon in longitudes], hours=24 * 60)
    windows = windows_of(values)
    columns = planner.closed_form_dwell(
        from_values(values | {"targets": [target(lat, 0) for lat in latitudes]})
    ).columns
    parallel = windows.raw("target").astype(int) // len(longitudes)
    counts, total_s = np.bincount(parallel), np.bincount(parallel, windows["duration_s"])
    assert columns["passes_per_day"] == pytest.approx(counts / 60 / len(longitudes), rel=0.03)
    assert columns["mean_dwell_s"] == pytest.approx(total_s / counts, rel=0.03)
    assert columns["total_dwell_s"] == pytest.approx(total_s / len(longitudes), rel=0.03)


@pytest.mark.parametrize(
    ("eccentricity", "half_angle_deg", "earth"),
    # The closed form's horizon is a sphere's, and from the high orbits the cone reaches it.
    [(0.0, 40, "wgs84"), (0.0, 12, "wgs84"), (0.2, 40, "sphere"), (0.7, 20, "sphere")],
)
def test_the_first_pass_in_closed_form_beside_the_simulated_one(command, tmp_path, eccentricity, half_angle_deg, earth):
    orbit = elements(7071 / (1 - eccentricity), eccentricity, 60.0, propagator="j2", arg_perigee_deg=40.0)
    places = [target(lat, 20, height_m=3000.0) for lat in range(-60, 61, 15)]
    path = saved(scenario(orbit, cone(half_angle_deg), places, hours=400, earth=earth), tmp_path)
    rows = list(csv.DictReader(io.StringIO(command("dwell", path)[1])))
    assert len(rows) == len(places)
    for row in rows:
        for key in "entry", "exit":
            assert abs(np.datetime64(row[key][:-1]) - np.datetime64(row[f"simulated_{key}"][:-1])) < np.timedelta64(
                200, "ms"
            )


def test_what_the_closed_forms_leave_out_is_said():
    values = scenario(sensor=rectangle(10, 0.01), targets=[target(0, 0)], constraints={"min_sun_elevation_deg": 10})
    dwell = planner.closed_form_dwell(from_values(values))
    assert (len(dwell.remarks), math.isnan(dwell.columns["mean_dwell_s"][0])) == (2, True)
    with pytest.raises(planner.InputError, match="nearly circular"):
        planner.swath_width(from_values(scenario(elements(12000.0, 0.3))))


def test_the_other_commands_write_their_tables(command, tmp_path):
    assert command("design", "repeat", "--revolutions", 233, "--days", 16, "-o", tmp_path / "s.json")[0] == 0
    assert "\n233,16,699.58" in command("cycles", "--height-km", 705)[1]
    status, out, err = command("swath-width", tmp_path / "s.json", "--step-deg", 10)
    assert (status, len(out.splitlines()), "peaks at" in err) == (0, 20, True)
    assert command("drift", tmp_path / "s.json")[1].startswith("time,kepler_to_j2_km,")
    assert "there is no satellite 'x'" in command("drift", tmp_path / "s.json", "--satellite", "x")[2]
