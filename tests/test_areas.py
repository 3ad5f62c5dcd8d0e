"""Windows of areas, against the windows of many points in them."""

import numpy as np
import pytest
import shapely
from cases import area, cone, elements, random_scenario, rectangle, scenario, target, windows_of

EQUATORIAL = elements(inclination_deg=0.0)
HOLED = shapely.box(-30, -20, 30, 20).difference(shapely.box(-10, -10, 10, 10))
REGIONS = {
    "holed": HOLED,
    "date line": shapely.MultiPolygon([shapely.box(170, -25, 180, -5), shapely.box(-180, -20, -172, -10)]),
    "pole": shapely.box(-180, 78, 180, 90),
    "field": shapely.box(20, 45, 20.004, 45.003),
}


def points_of(region, count):
    outline = shapely.line_interpolate_point(region.boundary, np.linspace(0, 1, count), normalized=True)
    inner = np.random.default_rng(0).uniform(*np.reshape(region.bounds, (2, 2)), (count, 2))
    places = np.vstack([shapely.get_coordinates([*outline, region]), inner[shapely.contains_xy(region, *inner.T)]])
    return [target(lat, lon, name=str(index)) for index, (lon, lat) in enumerate(places)]


def spans(windows):
    return np.column_stack([windows.raw("start"), windows.raw("stop")])


@pytest.mark.parametrize("seed", range(16))
def test_an_area_is_in_view_whenever_one_of_its_points_is(seed):
    region, values = list(REGIONS.values())[seed % 4], random_scenario(seed, 1, 12)
    whole = spans(windows_of(values | {"targets": [area(region)]}))
    for start, stop in spans(windows_of(values | {"targets": points_of(region, 500)})):
        assert ((whole[:, 0] <= start + 0.051) & (stop - 0.051 <= whole[:, 1])).any()


@pytest.mark.parametrize("name", REGIONS)
@pytest.mark.parametrize(
    "sensor",
    [cone(40), rectangle(35, 0.01), rectangle(30, 2, pitch_deg=20), cone(0.5, mode="roll", min_deg=-40, max_deg=40)],
)
def test_it_is_in_view_no_longer_than_its_points(name, sensor):
    values = scenario(elements(), sensor, hours=48, constraints={"min_sun_elevation_deg": -15})
    whole = windows_of(values | {"targets": [area(REGIONS[name])]})
    points = spans(windows_of(values | {"targets": points_of(REGIONS[name], 8000)}))
    assert len(whole)
    for start, stop in spans(whole):
        # The points inside are some 60 km apart, which takes 9 s.
        instants = np.linspace(start, stop, 30)[:, None]
        assert np.maximum(points[:, 0] - instants, instants - points[:, 1]).min(axis=1).max() < 9


@pytest.mark.parametrize("sensor", [cone(0.25), rectangle(0.25, 0.01), rectangle(30, 0.01)])
def test_a_hole_splits_the_window_and_a_continent_keeps_it_whole(sensor):
    values = scenario(EQUATORIAL | {"mean_anomaly_deg": 90.0}, sensor, hours=1, earth="sphere")
    ends = spans(windows_of(values | {"targets": [target(0, lon) for lon in (-30, -10, 10, 30)]}))
    found = spans(windows_of(values | {"targets": [area(HOLED)]}))
    assert found == pytest.approx(np.array([[ends[0, 0], ends[1, 1]], [ends[2, 0], ends[3, 1]]]), abs=0.051, rel=0)


def test_the_share_that_a_pass_sees_and_its_best_point():
    values = scenario(EQUATORIAL | {"mean_anomaly_deg": 90.0}, cone(30), hours=1, earth="sphere")
    regions = [area(shapely.box(0, 2, 10, 10), name="part"), area(shapely.box(12, -1, 13, 1), name="all")]
    windows, reach_deg = windows_of(values | {"targets": regions}), np.degrees(np.arcsin(7071 / 6371 / 2)) - 30
    low, edge, high = np.sin(np.radians([2, reach_deg, 10]))
    assert windows["seen_percent"] == pytest.approx([100 * (edge - low) / (high - low), 100], rel=0.02)
    nearest = windows_of(values | {"targets": [target(2, 5)]})[0]
    assert windows["off_nadir_deg"] == pytest.approx([nearest.off_nadir_deg, 0], abs=0.1)


def test_a_graze_of_20_metres_is_told_from_a_miss():
    values = scenario(EQUATORIAL, rectangle(30, 0.01), hours=2, earth="sphere")

    def seen(lat_deg):
        return len(windows_of(values | {"targets": [target(lat_deg, 0)]})) > 0

    low, high = 3.0, 4.0
    for _ in range(22):
        low, high = ((low + high) / 2, high) if seen((low + high) / 2) else (low, (low + high) / 2)
    counts = [
        len(windows_of(values | {"targets": [area(shapely.Polygon([(0, low + shift), (3, 9), (-3, 9)]))]}))
        for shift in (-0.00018, 0.00018)
    ]
    assert counts == [1, 0]
