"""Mission presets, place names, and the `new` command that joins them with files."""

import csv
import io
import json
from datetime import UTC, datetime

import numpy as np
import pytest
from cases import START, scattered, tle

import planner
from planner.formats.gazetteer import find_places
from planner.formats.missions import OpticalSensor, RadarSensor, mission_of, missions
from planner.scenario.file import from_values
from planner.scenario.sensor import FixedPointing
from planner.sensors.edges import swath_edges
from planner.sensors.platform import Platform


def flying(mission, **more):
    satellite = mission.nominal_satellite(datetime.fromisoformat(START))
    return from_values({"format": 1, "start": START, "stop": "2026-03-02T00:00Z", "satellites": [satellite]} | more)


@pytest.mark.parametrize("name", missions())
def test_each_preset_sweeps_its_published_swath_and_names_a_source(name):
    mission = missions()[name]
    scenario, (published,) = flying(mission), mission.sensors
    satellite = scenario.satellites[0]
    sensor, constraints = satellite.sensors[0], scenario.constraints
    if sensor.pointing.mode != "fixed":
        middle_deg = 0.9 * np.mean(published.incidence_deg) if isinstance(published, RadarSensor) else 0.0
        sensor = sensor.changed(pointing=FixedPointing(roll_deg=float(middle_deg)))
    edges = swath_edges(Platform(satellite, scenario), sensor, constraints, np.array(scenario.span_utc_s[:1]))
    assert edges.width_km[0] == pytest.approx(
        published.swath_km, rel=0.01 if isinstance(published, OpticalSensor) else 0.06
    )
    assert mission.sources
    assert mission_of(satellite.name.removesuffix(" (nominal)")) is mission


def test_a_radar_ignores_the_sun_and_keeps_to_its_incidence():
    targets = scattered(np.random.default_rng(0), 300)
    windows = planner.find_windows(
        flying(missions()["TerraSAR-X"], targets=targets, constraints={"min_sun_elevation_deg": 30})
    )
    assert windows["sun_elevation_deg"].min() < 0
    assert set(windows["side"]) == {"right"}
    assert (windows["incidence_deg"].min(), windows["incidence_deg"].max()) == pytest.approx((19.7, 45.5), abs=1.5)


@pytest.mark.parametrize(
    ("name", "mission"),
    [
        ("PLEIADES NEO 3", "Pléiades Neo"),
        ("PLEIADES 1B", "Pléiades"),
        ("FLOCK 4G-4", "Dove"),
        ("TERRASAR-X", "TerraSAR-X"),
        ("SPOT 6 DEB", None),
        ("SENTINEL-6A", None),
    ],
)
def test_catalogue_names_find_their_mission(name, mission):
    assert getattr(mission_of(name), "name", None) == mission


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Львів", "Lviv, Ukraine"),
        ("sao paulo", "São Paulo, Brazil"),
        ("london, can", "London, Canada"),
        ("Швейцария", "Switzerland"),
    ],
)
def test_places_are_found_offline(text, title):
    assert find_places(text)[0].title == title


def test_new_builds_a_scenario_that_runs(command, tmp_path):
    lines = f"{tle()['line1']}\n{tle()['line2']}\n"
    (tmp_path / "o.txt").write_text(f"SENTINEL-2B\n{lines}MYSTERY\n{lines}OTHER\n{lines}")
    (tmp_path / "t.csv").write_text("name,lat,lon\nKyiv,80,0\nbad,x,0")
    flags = "--orbits", tmp_path / "o.txt", "--satellite", "sentinel*", "MYSTERY", "--targets", tmp_path / "t.csv"
    status, _, err = command(
        "new", *flags, "--mission", "iceye", "--place", "Kyiv", "Fiji", "--days", 2, "-o", tmp_path / "s.json"
    )
    scenario = planner.load(tmp_path / "s.json")
    assert status == 0
    assert [(s.name, s.sensors[0].name) for s in scenario.satellites] == [
        ("SENTINEL-2B", "MSI"),
        ("MYSTERY", "Assumed sensor"),
        ("ICEYE (nominal)", "Strip"),
    ]
    assert [(t.name, t.kind) for t in scenario.targets] == [("Kyiv", "point"), ("Kyiv (2)", "point"), ("Fiji", "area")]
    assert scenario.stop == datetime(2026, 3, 3, tzinfo=UTC)
    assert all(
        told in err for told in ("left out line 3", "no preset is known for MYSTERY", "the scenario starts then")
    )
    windows = planner.find_windows(scenario)
    assert len(windows) > 5
    assert command("new", *flags, "--strict")[0] == 2
    assert json.loads(command("new", *flags)[1])["format"] == 1


def test_orbits_and_targets_list_what_was_read(command, tmp_path):
    (tmp_path / "o").write_text(f"{tle()['line1']}\n{tle()['line2']}")
    assert command("orbits", tmp_path / "o")[1].splitlines() == [
        "name,catalog_number,epoch,inclination_deg,eccentricity",
        "Object 90001,90001,2026-03-01T00:00:00.000Z,98.5000,0.00010000",
    ]
    (tmp_path / "t").write_text("A;500000;0")
    status, _, err = command("targets", tmp_path / "t")
    assert (status, "--column" in err) == (2, True)
    out = command("targets", tmp_path / "t", "--column", "lon=2", "--column", "lat=3", "--crs", "EPSG:32636")[1]
    (row,) = csv.DictReader(io.StringIO(out))
    assert (row["name"], row["kind"], float(row["lon_deg"])) == ("A", "point", 33)
