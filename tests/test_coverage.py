"""Swept area, time to cover and maps of merit."""

import json
import math

import numpy as np
import pypdf
import pytest
import rasterio
import shapely
from cases import area, cone, elements, random_scenario, rectangle, saved, scenario, target, tle, windows_of
from driver import read_csv

import planner
from planner.access.figures import target_figures
from planner.coverage.study import EARTH, cover
from planner.scenario.file import from_values
from planner.support.cache import Cache
from planner.support.task import Task

R = 6371.0


def covered(values, resolution_km=None):
    loaded = from_values(values)
    return cover(loaded, (*loaded.targets, EARTH)[0], resolution_km, Task(), Cache(), maps=False)


def as_points(values, lon_lat_deg):
    places = [target(lat, lon, name=str(index)) for index, (lon, lat) in enumerate(lon_lat_deg)]
    return windows_of(values | {"targets": places})


def assert_maps_match_point_targets(values, **options):
    maps = planner.merit_maps(from_values(values), **options)
    inside = ~np.isnan(maps["looks"])
    windows = as_points(values, np.stack(np.meshgrid(maps["lon_deg"], maps["lat_deg"]), axis=-1)[inside])
    figures, best_deg = target_figures(windows), np.full(inside.sum(), np.nan)
    np.fmin.at(best_deg, windows.coded("target")[1], windows["off_nadir_deg"])
    assert np.array_equal(maps["looks"][inside], figures.passes)
    for key, expected, tolerance in (
        ("first_look_utc_s", figures.first_access_utc_s, 0.5),
        ("mean_gap_s", figures.mean_gap_s, 0.5),
        ("longest_gap_s", figures.longest_gap_s, 0.5),
        ("total_dwell_s", figures.total_dwell_s, 0.5),
        ("best_off_nadir_deg", best_deg, 0.02),
    ):
        np.testing.assert_allclose(maps[key][inside], expected, atol=tolerance, rtol=0, err_msg=key)
    return maps


@pytest.mark.parametrize("seed", range(30))
def test_a_cell_gets_the_figures_of_a_point_target_at_its_centre(seed):
    assert_maps_match_point_targets(random_scenario(seed, 0, 12), resolution_km=450)


def test_overlapping_satellites_and_a_narrow_cone_over_the_date_line():
    fiji = shapely.MultiPolygon([shapely.box(176, -20, 180, -15), shapely.box(-180, -19, -177, -16)])
    values = scenario(targets=[area(fiji)], hours=72)
    sensors = [cone(0.3), rectangle(20, 0.01, pitch_deg=-3) | {"name": "aft"}, rectangle(20, 1) | {"name": "fore"}]
    values["satellites"] = [
        {"name": str(lead), "orbit": tle(angles_deg=(30, 90, 200 + lead)), "sensors": sensors} for lead in (0, 0.1, 0.7)
    ]
    maps = assert_maps_match_point_targets(values, area="area", resolution_km=11)
    assert (len(maps["lon_deg"]), np.nanmax(maps["looks"]) >= 4) == (71, True)


@pytest.mark.parametrize("seed", range(16))
def test_a_point_is_covered_exactly_when_it_has_a_window_and_within_the_bounds(seed):
    values = random_scenario(seed, 0, 6)
    swept = covered(values, 200).swept
    touched, sampled, whole = (times[::4] for times in swept.looks)

    def first_utc_s(points_deg):
        return np.nan_to_num(target_figures(as_points(values, points_deg[::4])).first_access_utc_s, nan=np.inf)

    np.testing.assert_allclose(sampled, first_utc_s(swept.samples_deg), atol=0.01, rtol=0)
    at_corners = first_utc_s(swept.cells.corners_deg[:, seed % 3])
    assert ((touched - 0.01 <= at_corners) & (at_corners <= whole + 0.01)).all()


@pytest.mark.parametrize("half_angle_deg", [0.245, 30])
def test_an_equatorial_band_has_its_closed_form_even_6_km_wide(half_angle_deg):
    half_rad = math.radians(half_angle_deg)
    band_km2 = 4 * math.pi * R**2 * math.sin(math.asin(7071 / R * math.sin(half_rad)) - half_rad)
    report = planner.find_coverage(
        from_values(scenario(elements(inclination_deg=0.0), cone(half_angle_deg), hours=4, earth="sphere"))
    )
    assert report["earth"]["inner_km2"] < band_km2 < report["earth"]["outer_km2"]
    assert report["swept_km2"] == pytest.approx(band_km2, rel=0.005)


@pytest.mark.parametrize(("gap_km", "is_complete"), [(0.03, False), (-0.03, True)])
def test_100_percent_is_not_claimed_while_a_sliver_is_left(gap_km, is_complete):
    roll_deg = 5 + math.degrees(gap_km / 2 / 700)
    values = scenario(
        elements(inclination_deg=0.0), targets=[area(shapely.box(0, -0.41, 0.5, 0.53))], hours=2, earth="sphere"
    )
    values["satellites"][0]["sensors"] = [
        rectangle(5, 0.01, roll_deg=sign * roll_deg) | {"name": str(sign)} for sign in (1, -1)
    ]
    record = covered(values, 20).record
    assert (bool(record["reached_90"]), bool(record["reached_100"])) == (True, is_complete)
    if is_complete:
        last = as_points(values, [(0.5, 0.53), (0.5, -0.41)])["start"].max()
        assert abs(np.datetime64(record["reached_100"][:-1]) - last) < np.timedelta64(1100, "ms")


def test_a_grid_too_large_is_refused_with_a_resolution_that_fits(command, tmp_path):
    from planner.coverage.grid import grid_over

    status, _, err = command("coverage", saved(scenario(), tmp_path), "--resolution-km", 0.1)
    assert status == 2
    fitting_km = float(err.split("a resolution of ")[1].split()[0])
    assert grid_over(from_values(scenario()), EARTH.geometry.region, fitting_km).rows > 1000


def test_every_export_tells_the_same_story(command, tmp_path):
    region = shapely.box(0, 30, 40, 60).difference(shapely.box(10, 40, 20, 50))
    path = saved(scenario(sensor=cone(1, mode="agile", max_off_nadir_deg=25), targets=[area(region)]), tmp_path)
    flags = "coverage", path, "--area", "area", "--resolution-km", 30
    report = json.loads(command(*flags)[1])
    for ending in "tif", "csv", "geojson", "pdf", "gpkg", "kmz", "xlsx":
        assert command(*flags, "-o", tmp_path / f"out.{ending}")[0] == 0
    rows, (record,) = read_csv(tmp_path / "out.csv"), report["areas"]
    with rasterio.open(tmp_path / "out.tif") as raster:
        assert (raster.crs.to_epsg(), raster.descriptions[0], math.isnan(raster.nodata)) == (4326, "looks", True)
        looks = [bands[0] for bands in raster.sample([(float(r["lon_deg"]), float(r["lat_deg"])) for r in rows[::37]])]
        assert math.isnan(next(raster.sample([(15, 45)]))[0])
    assert looks == [float(row["looks"]) for row in rows[::37]]
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [each["properties"]["area_km2"] for each in features] == pytest.approx(
        [record["covered_km2"], record["area_km2"] - record["covered_km2"]], rel=1e-3
    )
    assert command("windows", path, "-o", tmp_path / "briefing.pdf")[0] == 0
    for name in "out", "briefing":
        text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / f"{name}.pdf").pages)
        assert ("Could reach: " in text, "not covered in this span" in text) == (True, True)
    assert report["meaning"] == "could reach"


def test_with_no_satellite_nothing_is_covered_and_an_unknown_area_is_named(command, tmp_path):
    path = saved(scenario(satellites=[]), tmp_path)
    assert json.loads(command("coverage", path)[1])["swept_km2"] == 0
    assert command("coverage", path, "-o", tmp_path / "none.pdf")[0] == 0
    assert "no area target 'Atlantis'" in command("coverage", path, "--area", "Atlantis")[2]
