"""Windows of areas, against the windows of many points in them."""

import numpy as np
import pytest
import shapely
from cases import START, area, cone, elements, later, random_scenario, rectangle, scenario, target, windows_of
from oracle import Flight, seconds

from planner.access import areas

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


SENSORS = {
    "agile": (rectangle(0.8, 0.01, mode="agile", max_off_nadir_deg=30), {}),
    "rolling": (rectangle(0.8, 1.0, mode="roll", min_deg=-10, max_deg=35), {}),
    "cone": (cone(12, roll_deg=15, pitch_deg=-10), {"min_sun_elevation_deg": -40}),
    "frame": (rectangle(20, 3, pitch_deg=20), {"max_off_nadir_deg": 24}),
    "radar": (cone(2, mode="roll", min_deg=-50, max_deg=50), {"min_incidence_deg": 20, "side": "right"}),
    "horizon": (cone(80), {"min_elevation_deg": 62}),
}


def beside_the_track(values, seed, count):
    """Small polygons along the first ten minutes of flight, in and out of view."""
    rng, regions = np.random.default_rng(seed), []
    for x, y, z in Flight(values, seconds(START) + rng.uniform(200, 400, count)).r:
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]) + rng.uniform(-4, 4, 2)
        regions.append(shapely.MultiPoint(centre + rng.normal(0, 10 ** rng.uniform(-2, -0.3), (6, 2))).convex_hull)
    return regions


@pytest.mark.parametrize("name", SENSORS)
def test_small_areas_against_a_dense_scan_of_their_outlines(name):
    (sensor, constraints), step_s = SENSORS[name], 0.04
    values = scenario(elements(), sensor, hours=1 / 6, constraints=constraints)
    regions = beside_the_track(values, 1, 16)
    windows = windows_of(values | {"targets": [area(region, str(k)) for k, region in enumerate(regions)]})
    flight = Flight(values, seconds(START) + np.arange(50, 550, step_s))
    assert len(windows) >= 3
    for index, region in enumerate(regions):
        own, seen, least_deg = windows.raw("target") == index, np.zeros(len(flight.t), dtype=bool), np.inf
        for lon, lat in shapely.get_coordinates(shapely.segmentize(region, region.length / 8)):
            inside = np.min(flight.margins_deg(sensor, target(lat, lon)), axis=0) > 0
            seen |= inside
            least_deg = flight.view(target(lat, lon))["off_nadir_deg"][inside].min(initial=least_deg)
        if seen.any():
            ((start, stop),) = spans(windows)[own]
            assert start - 0.051 <= flight.t[seen][0] <= flight.t[seen][-1] <= stop + 0.051
            assert windows["off_nadir_deg"][own] <= least_deg + 0.01
        for row in np.flatnonzero(own):
            lat, lon, _ = windows.best_places()[row]
            then = Flight(values, windows.raw("best_time")[row])
            assert region.distance(shapely.Point(lon, lat)) < 1e-9
            assert np.min(then.margins_deg(sensor, target(lat, lon))) > -0.002
            assert then.view(target(lat, lon))["off_nadir_deg"] == pytest.approx(windows[row].off_nadir_deg, abs=0.002)


@pytest.mark.parametrize("name", [*SENSORS, "pushbroom"])
def test_the_ends_and_the_share_of_small_areas_are_those_of_their_points(name):
    sensor, constraints = SENSORS.get(name, (rectangle(15, 0.01), {}))
    values = scenario(elements(), sensor, hours=1 / 6, constraints=constraints)
    regions, side = beside_the_track(values, 2, 40), 70
    windows = windows_of(values | {"targets": [area(region, str(k)) for k, region in enumerate(regions)]})
    # Those most evenly split between seen and unseen, and one that is wholly seen.
    for row in [*np.argsort(np.abs(windows["seen_percent"] - 50))[:2], windows["seen_percent"].argmax()]:
        region = regions[int(windows.raw("target")[row])]
        low, high = np.reshape(region.bounds, (2, 2))
        steps = np.indices((side, side)).reshape(2, -1).T + np.random.default_rng(0).random((side**2, 2))
        inner = low + (high - low) * steps / side
        inner = inner[shapely.contains_xy(region, *inner.T)]
        places = np.vstack([inner, shapely.get_coordinates(shapely.segmentize(region, 0.002))])
        points = windows_of(values | {"targets": [target(y, x, name=str(k)) for k, (x, y) in enumerate(places)]})
        ends = points.raw("start").min(), points.raw("stop").max()
        assert spans(windows)[row] == pytest.approx(ends, abs=0.1, rel=0)
        share = np.isin(np.arange(len(inner)), points.raw("target")).mean()
        assert windows["seen_percent"][row] == pytest.approx(100 * share, abs=1.5)


def test_an_edge_along_a_parallel_is_seen_where_it_bulges_past_its_corners():
    values = scenario(elements(inclination_deg=60.0), rectangle(0.05, 0.01), hours=0.5, earth="sphere")
    x, y, _ = Flight(values, seconds(START) + np.pi / 2 * np.sqrt(7071**3 / 398600.4418)).r[0]
    apex_deg = np.degrees(np.arctan2(y, x))
    found = [
        len(windows_of(values | {"targets": [area(shapely.box(apex_deg - 5, south, apex_deg + 6, 61))]}))
        for south in (60.0, 60.02)
    ]
    assert found == [1, 0]


def test_a_satellite_that_hangs_over_an_area_sees_it_best_at_the_nadir():
    values = scenario(elements(42164.17, inclination_deg=0.0), cone(5), hours=3)
    x, y, _ = Flight(values, seconds(START)).r[0]
    lon = np.degrees(np.arctan2(y, x))
    (window,) = windows_of(values | {"targets": [area(shapely.box(lon - 1, -0.4, lon + 0.3, 1))]})
    assert window.clipped
    assert window.off_nadir_deg < 0.001


def test_an_areas_own_span_cuts_its_window():
    values = scenario(EQUATORIAL, cone(30), hours=2)
    region = shapely.box(0, 0, 0.1, 0.1)
    start_s = windows_of(values | {"targets": [area(region)]}).raw("start")[0] - seconds(START)
    own = {"start": later((start_s + 20) / 3600), "stop": later((start_s + 30) / 3600)}
    found = windows_of(values | {"targets": [area(region) | own]})
    assert spans(found)[0] - seconds(START) == pytest.approx([start_s + 20, start_s + 30], abs=1e-3)
    assert found.raw("start") <= found.raw("best_time") <= found.raw("stop")


def test_tables_that_run_out_of_room_change_nothing(monkeypatch):
    values = scenario(elements(), rectangle(10, 0.01), [area(shapely.box(0, 60, 10, 70))], hours=120)
    roomy = windows_of(values)
    monkeypatch.setattr(areas, "_FIRST_ROOM", 1)
    assert len(roomy) > 4
    np.testing.assert_array_equal(windows_of(values).values, roomy.values)
